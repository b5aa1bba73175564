#pragma once

#include <fvsdg/base/exceptions.h>

#include <deal.II/fe/fe_dgp.h>
#include <deal.II/matrix_free/fe_evaluation.h>
#include <deal.II/matrix_free/matrix_free.h>

namespace fvsdg
{
  /**
   * The inverse mass matrix of FE_DGP, or of an FESystem of one FE_DGP, on the cells of a MatrixFree object.
   *
   * On an affine cell the matrix is the volume times the identity. On any other it is integrated by the
   * object's quadrature, and its Cholesky factor is stored. Build it anew after MatrixFree::reinit().
   */
  template <int dim, typename Number = double, typename Array = dealii::VectorizedArray<Number>>
  class DGPInverseMassMatrix
  {
  public:
    /// The MatrixFree object must outlive this one. Throws ExcBadInput for another element, or for fewer
    /// points a direction than the degree plus one.
    explicit DGPInverseMassMatrix(const dealii::MatrixFree<dim, Number, Array> &matrix_free,
                                  unsigned int dof_index = 0, unsigned int quadrature_index = 0);

    /// On one batch of cells, for arrays in the layout of FEEvaluation::begin_dof_values(). `out` may be
    /// `in`.
    void apply(unsigned int cell_batch, unsigned int n_components, const Array *in, Array *out) const;

    /// On all locally owned cells. `destination` may be `source`.
    template <typename VectorType>
    void vmult(VectorType &destination, const VectorType &source) const;

  private:
    using Evaluation = dealii::FEEvaluation<dim, -1, 0, 1, Number, Array>;

    void add_factor(const Evaluation &cell, const dealii::Table<2, Number> &shapes);

    const dealii::MatrixFree<dim, Number, Array> *matrix_free;
    unsigned int dof_index, quadrature_index, n_modes;

    /// For each batch the inverse volume, or else the rows of the lower factor with inverted diagonal
    /// entries.
    dealii::AlignedVector<Array> factors;
    std::vector<std::size_t> starts;
  };

  template <int dim, typename Number, typename Array>
  DGPInverseMassMatrix<dim, Number, Array>::DGPInverseMassMatrix(
    const dealii::MatrixFree<dim, Number, Array> &matrix_free, const unsigned int dof_index,
    const unsigned int quadrature_index)
    : matrix_free(&matrix_free), dof_index(dof_index), quadrature_index(quadrature_index), starts{0}
  {
    const auto &elements = matrix_free.get_dof_handler(dof_index).get_fe_collection();
    const dealii::FiniteElement<dim> &element = elements[0].base_element(0);
    bool fits = elements.size() == 1 && dynamic_cast<const dealii::FE_DGP<dim> *>(&element) != nullptr;
    for (unsigned int b = 1; b < elements[0].n_base_elements(); ++b)
      fits = fits && elements[0].base_element(b).get_name() == element.get_name();
    AssertThrow(fits, ExcBadInput("DGPInverseMassMatrix needs an FESystem of one FE_DGP, not " +
                                  elements[0].get_name() + "."));
    const dealii::Quadrature<dim> &rule = matrix_free.get_quadrature(quadrature_index);
    AssertThrow(rule.size() >= dealii::Utilities::pow(element.degree + 1, dim),
                ExcBadInput("DGPInverseMassMatrix needs at least the degree plus one points a direction."));

    n_modes = element.n_dofs_per_cell();
    dealii::Table<2, Number> shapes(n_modes, rule.size());
    for (unsigned int i = 0; i < n_modes; ++i)
      for (unsigned int q = 0; q < rule.size(); ++q)
        shapes(i, q) = element.shape_value(i, rule.point(q));

    Evaluation cell(matrix_free, dof_index, quadrature_index);
    for (unsigned int batch = 0; batch < matrix_free.n_cell_batches(); ++batch)
    {
      cell.reinit(batch);
      if (n_modes > 1 && cell.get_cell_type() > dealii::internal::MatrixFreeFunctions::affine)
        add_factor(cell, shapes);
      else
      {
        Array volume = 0;
        for (unsigned int q = 0; q < rule.size(); ++q)
          volume += cell.JxW(q);
        factors.push_back(Number(1) / volume);
      }
      starts.push_back(factors.size());
    }
  }

  template <int dim, typename Number, typename Array>
  void DGPInverseMassMatrix<dim, Number, Array>::add_factor(const Evaluation &cell,
                                                            const dealii::Table<2, Number> &shapes)
  {
    const auto row = [&](const unsigned int i) { return starts.back() + i * (i + 1) / 2; };
    for (unsigned int i = 0; i < n_modes; ++i)
      for (unsigned int j = 0; j <= i; ++j)
      {
        Array entry = 0;
        for (unsigned int q = 0; q < cell.n_q_points; ++q)
          entry += shapes(i, q) * shapes(j, q) * cell.JxW(q);
        for (unsigned int k = 0; k < j; ++k)
          entry -= factors[row(i) + k] * factors[row(j) + k];
        factors.push_back(j < i ? entry * factors[row(j) + j] : Number(1) / std::sqrt(entry));
      }
  }

  template <int dim, typename Number, typename Array>
  void DGPInverseMassMatrix<dim, Number, Array>::apply(const unsigned int cell_batch,
                                                       const unsigned int n_components, const Array *in,
                                                       Array *out) const
  {
    AssertIndexRange(cell_batch, starts.size() - 1);
    const Array *const factor = &factors[starts[cell_batch]];
    if (starts[cell_batch + 1] == starts[cell_batch] + 1)
    {
      for (unsigned int i = 0; i < n_components * n_modes; ++i)
        out[i] = *factor * in[i];
      return;
    }
    for (unsigned int c = 0; c < n_components; ++c, in += n_modes, out += n_modes)
    {
      const Array *row = factor;
      for (unsigned int i = 0; i < n_modes; row += ++i)
      {
        Array rest = in[i];
        for (unsigned int j = 0; j < i; ++j)
          rest -= row[j] * out[j];
        out[i] = rest * row[i];
      }
      for (unsigned int i = n_modes; i-- > 0;)
      {
        row -= i + 1;
        out[i] *= row[i];
        for (unsigned int j = 0; j < i; ++j)
          out[j] -= row[j] * out[i];
      }
    }
  }

  template <int dim, typename Number, typename Array>
  template <typename VectorType>
  void DGPInverseMassMatrix<dim, Number, Array>::vmult(VectorType &destination,
                                                       const VectorType &source) const
  {
    for (unsigned int c = 0; c < matrix_free->get_dof_handler(dof_index).get_fe().n_components(); ++c)
    {
      Evaluation cell(*matrix_free, dof_index, quadrature_index, c);
      for (unsigned int batch = 0; batch < matrix_free->n_cell_batches(); ++batch)
      {
        cell.reinit(batch);
        cell.read_dof_values(source);
        apply(batch, 1, cell.begin_dof_values(), cell.begin_dof_values());
        cell.set_dof_values(destination);
      }
    }
  }
} // namespace fvsdg
