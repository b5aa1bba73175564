#pragma once

#include <deal.II/matrix_free/fe_evaluation.h>
#include <deal.II/matrix_free/matrix_free.h>

#include <algorithm>

namespace fvsdg
{
  /**
   * An FEEvaluation that is right for FE_DGP. It has the same template arguments and functions, is built from
   * a MatrixFree object, and serves other elements too.
   *
   * For FE_DGP, FEEvaluation may overwrite the values that it should add to. The functions here hide those of
   * the base class, so do not call them through a reference to that.
   */
  template <int dim, int fe_degree, int n_q_points_1d = fe_degree + 1, int n_components_ = 1,
            typename Number = double, typename Array = dealii::VectorizedArray<Number>>
  class DGPEvaluation
    : public dealii::FEEvaluation<dim, fe_degree, n_q_points_1d, n_components_, Number, Array>
  {
    using Base = dealii::FEEvaluation<dim, fe_degree, n_q_points_1d, n_components_, Number, Array>;
    using Flags = dealii::EvaluationFlags::EvaluationFlags;

  public:
    /// Takes the arguments of FEEvaluation.
    template <typename... Arguments>
    explicit DGPEvaluation(const dealii::MatrixFree<dim, Number, Array> &matrix_free,
                           const Arguments &...arguments)
      : Base(matrix_free, arguments...)
    {
    }

    /// Tests what was submitted, and leaves the result in the DoF values.
    void integrate(const Flags flags) { Base::integrate(flags); }

    /// The same into an array, or as an addition to it.
    void integrate(const Flags flags, Array *values, const bool sum_into_values = false)
    {
      if (!sum_into_values)
        return Base::integrate(flags, values);
      addends.resize_fast(this->dofs_per_cell);
      Base::integrate(flags, addends.data());
      for (unsigned int i = 0; i < addends.size(); ++i)
        values[i] += addends[i];
    }

    /// integrate() and distribute_local_to_global().
    template <typename VectorType>
    void integrate_scatter(const Flags flags, VectorType &destination)
    {
      integrate(flags);
      this->distribute_local_to_global(destination);
    }

  private:
    dealii::AlignedVector<Array> addends;
  };

  /**
   * An FEFaceEvaluation that is right for FE_DGP, for values and gradients. It has the same template
   * arguments and functions, and serves other elements too.
   *
   * Before version 9.7, deal.II's face kernels take the coefficients of FE_DGP for those of the whole tensor
   * product. This class gives them that product, with zeros beyond the total degree. It also orders the
   * points of a face whose cells are rotated against each other in 3D, for which deal.II has no table with
   * FE_DGP. The functions here hide those of the base class, so do not call them through a reference to that.
   */
  template <int dim, int fe_degree, int n_q_points_1d = fe_degree + 1, int n_components_ = 1,
            typename Number = double, typename Array = dealii::VectorizedArray<Number>>
  class DGPFaceEvaluation
    : public dealii::FEFaceEvaluation<dim, fe_degree, n_q_points_1d, n_components_, Number, Array>
  {
    using Base = dealii::FEFaceEvaluation<dim, fe_degree, n_q_points_1d, n_components_, Number, Array>;
    using Flags = dealii::EvaluationFlags::EvaluationFlags;

  public:
    /// Takes the arguments of FEFaceEvaluation.
    template <typename... Arguments>
    explicit DGPFaceEvaluation(const dealii::MatrixFree<dim, Number, Array> &matrix_free,
                               const Arguments &...arguments)
      : Base(matrix_free, arguments...), scalar(matrix_free, arguments...), places(this->dofs_per_component)
    {
      const auto &shapes = this->get_shape_info();
      const bool pads = !DEAL_II_VERSION_GTE(9, 7, 0) &&
                        shapes.element_type == dealii::internal::MatrixFreeFunctions::truncated_tensor;
      const unsigned int n = shapes.data.front().fe_degree + 1;
      unsigned int place = 0;
      for (unsigned int &of_coefficient : places)
      {
        while (pads && place % n + place / n % n + place / n / n >= n)
          ++place;
        of_coefficient = place++;
      }
      padded.resize(pads ? dealii::Utilities::pow(n, dim) : place);
      tested.resize(padded.size());
    }

    /// Moves to a batch of faces.
    void reinit(const unsigned int face_batch)
    {
      Base::reinit(face_batch);
      scalar.reinit(face_batch);
      widen_scratch();
      is_neighbor_of_cell = false;
      take_orientations();
    }

    /// Moves to one face of a batch of cells. The exterior side can then evaluate, but not integrate.
    void reinit(const unsigned int cell_batch, const unsigned int face_number)
    {
      Base::reinit(cell_batch, face_number);
      scalar.reinit(cell_batch, face_number);
      widen_scratch();
      is_neighbor_of_cell = !this->is_interior_face();
      take_orientations();
    }

    /// From the DoF values to the quadrature points.
    void evaluate(const Flags flags) { evaluate(this->begin_dof_values(), flags); }

    /// The same from an array.
    void evaluate(const Array *values, const Flags flags)
    {
      check(flags);
      const unsigned int n_points = this->n_q_points;
      for (unsigned int c = 0; c < n_components_; ++c)
      {
        for (const unsigned int place : places)
          padded[place] = *values++;
        scalar.evaluate(padded.data(), flags);
        if (flags & dealii::EvaluationFlags::values)
          copy_points<true, 1>(scalar.begin_values(), this->begin_values() + c * n_points);
        if (flags & dealii::EvaluationFlags::gradients)
          copy_points<true, dim>(scalar.begin_gradients(), this->begin_gradients() + c * dim * n_points);
      }
    }

    /// read_dof_values() and evaluate().
    template <typename VectorType>
    void gather_evaluate(const VectorType &source, const Flags flags)
    {
      this->read_dof_values(source);
      evaluate(flags);
    }

    /// Tests what was submitted, and leaves the result in the DoF values, or adds it to them.
    void integrate(const Flags flags, const bool sum_into_values = false)
    {
      integrate(flags, this->begin_dof_values(), sum_into_values);
    }

    /// The same with an array.
    void integrate(const Flags flags, Array *values, const bool sum_into_values = false)
    {
      check(flags);
      AssertThrow(!is_neighbor_of_cell,
                  dealii::ExcMessage(
                    "After reinit(cell, face), DGPFaceEvaluation integrates on the interior side only."));
      const unsigned int n_points = this->n_q_points;
      for (unsigned int c = 0; c < n_components_; ++c)
      {
        if (flags & dealii::EvaluationFlags::values)
          copy_points<false, 1>(this->begin_values() + c * n_points, scalar.begin_values());
        if (flags & dealii::EvaluationFlags::gradients)
          copy_points<false, dim>(this->begin_gradients() + c * dim * n_points, scalar.begin_gradients());
        scalar.integrate(flags, tested.data());
        for (const unsigned int place : places)
        {
          *values = sum_into_values ? *values + tested[place] : tested[place];
          ++values;
        }
      }
    }

    /// integrate() and distribute_local_to_global().
    template <typename VectorType>
    void integrate_scatter(const Flags flags, VectorType &destination)
    {
      integrate(flags);
      this->distribute_local_to_global(destination);
    }

#if !DEAL_II_VERSION_GTE(9, 5, 0)
    /// get_normal_vector() by its later name.
    dealii::Tensor<1, dim, Array> normal_vector(const unsigned int q) const
    {
      return this->get_normal_vector(q);
    }
#endif

    /// The halves of evaluate() and integrate() that later versions of deal.II have are wrong for FE_DGP.
    template <typename... Arguments>
    void project_to_face(const Arguments &...) = delete;

    /// See project_to_face().
    template <typename... Arguments>
    void collect_from_face(const Arguments &...) = delete;

  private:
    static void check(const Flags flags)
    {
      AssertThrow(!(flags & dealii::EvaluationFlags::hessians),
                  dealii::ExcMessage("DGPFaceEvaluation has values and gradients, but no Hessians."));
    }

    /// From version 9.7 the kernels do the padding, behind twice a cell's points in an array that is sized
    /// for a face's. With more points than modes they would write beyond its end.
    void widen_scratch()
    {
#if DEAL_II_VERSION_GTE(9, 7, 0)
      const auto &shapes = this->get_shape_info();
      if (scratch.empty())
        scratch.resize(scalar.scratch_data.size() +
                       2 * std::max(shapes.n_q_points, shapes.dofs_per_component_on_cell));
      scalar.scratch_data.reinit(scratch.data(), scratch.size());
#endif
    }

    /// Where deal.II lacks the table, its kernels are told of no orientation, and copy_points() applies it.
    void take_orientations()
    {
      namespace Internals = dealii::internal::MatrixFreeFunctions;
      const auto &shapes = this->get_shape_info();
      is_rotated = false;
      if (dim < 3 || shapes.element_type == Internals::tensor_none || !shapes.face_orientations_quad.empty())
        return;
      for (unsigned int l = 0; l < Array::size(); ++l)
      {
        // An empty lane has an invalid number.
        const unsigned int orientation = scalar.face_orientations[is_neighbor_of_cell ? l : 0];
        orientations[l] = orientation < 8 ? orientation : 0;
        is_rotated = is_rotated || orientations[l] != 0;
      }
      scalar.face_orientations.fill(0);
      if (is_rotated && face_points.empty())
        face_points =
          Internals::ShapeInfo<double>::compute_orientation_table(shapes.data.front().n_q_points_1d);
    }

    /// Copies `n` numbers a point from the cell's order of points to the face's, or back.
    template <bool to_face, unsigned int n>
    void copy_points(const Array *from, Array *to) const
    {
      const unsigned int n_points = this->n_q_points;
      if (!is_rotated)
      {
        std::copy_n(from, n * n_points, to);
        return;
      }
      const auto index = [&](const unsigned int q, const unsigned int d)
      { return DEAL_II_VERSION_GTE(9, 6, 0) ? q * n + d : d * n_points + q; };
      for (unsigned int l = 0; l < Array::size(); ++l)
        for (unsigned int q = 0; q < n_points; ++q)
          for (unsigned int d = 0; d < n; ++d)
          {
            const unsigned int in_cell = index(q, d), in_face = index(face_points(orientations[l], q), d);
            to[to_face ? in_face : in_cell][l] = from[to_face ? in_cell : in_face][l];
          }
    }

    /// The kernels step from component to component by the element's own size, so they get one at a time.
    using ScalarBase = dealii::FEFaceEvaluation<dim, fe_degree, n_q_points_1d, 1, Number, Array>;
    struct Scalar : ScalarBase
    {
      using ScalarBase::face_orientations;
      using ScalarBase::ScalarBase;
      using ScalarBase::scratch_data;
    };
    Scalar scalar;

    /// Where a component's coefficients are in the arrays that the kernels read and write.
    std::vector<unsigned int> places;
    dealii::AlignedVector<Array> padded, tested, scratch;

    /// By lane; and by orientation, the face's number of each of the cell's points.
    std::array<unsigned int, Array::size()> orientations{};
    dealii::Table<2, unsigned int> face_points;
    bool is_rotated = false;

    /// Then each lane has its own face and orientation.
    bool is_neighbor_of_cell = false;
  };
} // namespace fvsdg
