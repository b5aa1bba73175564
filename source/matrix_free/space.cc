#include "matrix_free/space.h"

#include "grid/make_grid.h"

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/matrix_free/fe_evaluation.h>

namespace fvsdg::internal
{
  namespace
  {
    /// An evaluator has a fixed number of components, so the system is taken in blocks of that size.
    template <typename Evaluation>
    class EvaluatorAccess final : public PackAccess
    {
    public:
      /// The arguments are those of the evaluator before its first component.
      template <typename... Arguments>
      explicit EvaluatorAccess(const unsigned int n_components, const Arguments &...arguments)
      {
        for (unsigned int c = 0; c < n_components; c += Evaluation::n_components)
          for (unsigned int l = 0; l < n_lanes; ++l)
            evaluators.push_back(std::make_unique<Evaluation>(arguments..., c));
      }

      FVSDG_FLATTEN void read(const Lanes<unsigned int> &batches, const DistributedVector &source,
                              Pack *modes) override
      {
        const unsigned int length = evaluators[0]->dofs_per_cell;
        for (std::size_t first = 0; first < evaluators.size(); first += n_lanes, modes += length)
        {
          Lanes<const double *> rows;
          for (unsigned int l = 0; l < n_lanes; ++l)
          {
            Evaluation &evaluator = *evaluators[first + l];
            if (l > 0 && batches[l] == batches[l - 1])
            {
              rows[l] = rows[l - 1];
              continue;
            }
            evaluator.reinit(batches[l]);
            evaluator.read_dof_values(source);
            rows[l] = values_of(evaluator);
          }
          gather(rows, length, modes);
        }
      }

      FVSDG_FLATTEN void add(const unsigned int count, const Pack *modes,
                             DistributedVector &destination) override
      {
        const unsigned int length = evaluators[0]->dofs_per_cell;
        for (std::size_t first = 0; first < evaluators.size(); first += n_lanes, modes += length)
        {
          Lanes<double *> rows;
          for (unsigned int l = 0; l < n_lanes; ++l)
            rows[l] = values_of(*evaluators[first + l]);
          scatter(modes, length, rows);
          for (unsigned int l = 0; l < count; ++l)
            evaluators[first + l]->distribute_local_to_global(destination);
        }
      }

    private:
      static double *values_of(Evaluation &evaluator)
      {
        static_assert(sizeof(OneLane) == sizeof(double));
        return &evaluator.begin_dof_values()[0][0];
      }

      /// By block and lane.
      std::vector<std::unique_ptr<Evaluation>> evaluators;
    };

    template <int block, int dim>
    std::unique_ptr<PackAccess> access_in_blocks(const dealii::MatrixFree<dim, double, OneLane> &matrix_free,
                                                 const Via via)
    {
      using OnCells = EvaluatorAccess<dealii::FEEvaluation<dim, -1, 0, block, double, OneLane>>;
      using OnFaces = EvaluatorAccess<dealii::FEFaceEvaluation<dim, -1, 0, block, double, OneLane>>;
      const unsigned int n = matrix_free.get_dof_handler().get_fe().n_components();
      if (via == Via::cell)
        return std::make_unique<OnCells>(n, matrix_free, 0U, 0U);
      return std::make_unique<OnFaces>(n, matrix_free, via == Via::face_interior, 0U, 0U);
    }
  } // namespace

  template <int dim>
  MatrixFreeSpace<dim>::MatrixFreeSpace(const dealii::Mapping<dim> &mapping,
                                        const dealii::Triangulation<dim> &triangulation,
                                        const dealii::FiniteElement<dim> &element, const Grid &grid)
    : dof_handler(triangulation), batches(grid.n_owned), rows(grid.n_owned),
      numbers(triangulation.n_active_cells(), none)
  {
    dof_handler.distribute_dofs(element);
    typename dealii::MatrixFree<dim, double, OneLane>::AdditionalData data;
    data.tasks_parallel_scheme = decltype(data)::none;
    data.mapping_update_flags = dealii::update_gradients | dealii::update_JxW_values;
    data.mapping_update_flags_inner_faces = data.mapping_update_flags_boundary_faces =
      dealii::update_normal_vectors | dealii::update_JxW_values |
      (grid.mean_weights.empty() ? dealii::update_default : dealii::update_quadrature_points);
    dealii::AffineConstraints<double> no_constraints;
    no_constraints.close();
    matrix_free.reinit(mapping, dof_handler, no_constraints, dealii::QGauss<1>(grid.basis->n_points_1d),
                       data);

    for (unsigned int c = 0; c < grid.cells.size(); ++c)
      numbers[iterator_of(triangulation, grid.cells[c])->active_cell_index()] = c;
    AssertDimension(matrix_free.n_cell_batches(), grid.n_owned);
    std::vector<dealii::types::global_dof_index> indices(element.n_dofs_per_cell());
    for (unsigned int batch = 0; batch < matrix_free.n_cell_batches(); ++batch)
    {
      const auto cell = matrix_free.get_cell_iterator(batch, 0);
      const unsigned int c = numbers[cell->active_cell_index()];
      cell->get_dof_indices(indices);
      AssertDimension(indices.back() + 1 - indices.front(), indices.size());
      batches[c] = batch;
      rows[c] = matrix_free.get_vector_partitioner()->global_to_local(indices[0]) / indices.size();
    }
  }

  template <int dim>
  std::unique_ptr<PackAccess> MatrixFreeSpace<dim>::make_access(const Via via) const
  {
    // One call for the whole system is faster, but each size takes seconds to compile.
    return dof_handler.get_fe().n_components() == dim + 2 ? access_in_blocks<dim + 2>(matrix_free, via)
                                                          : access_in_blocks<1>(matrix_free, via);
  }

  template <int dim>
  std::pair<unsigned int, unsigned int> MatrixFreeSpace<dim>::side_of(const unsigned int face_batch,
                                                                      const bool is_interior) const
  {
    const auto [cell, face] = matrix_free.get_face_iterator(face_batch, 0, is_interior);
    return {numbers[cell->active_cell_index()], face};
  }

  template <int dim>
  void MatrixFreeSpace<dim>::loop(const Operation &on_cells, const Operation &on_faces,
                                  DistributedVector &destination, const DistributedVector &source) const
  {
    const auto with_range = [](const Operation &operation) {
      return [&operation](const auto &, auto &, const auto &, const BatchRange &range) { operation(range); };
    };
    matrix_free.template loop<DistributedVector, DistributedVector>(
      with_range(on_cells), with_range(on_faces), with_range(on_faces), destination, source);
  }

  template class MatrixFreeSpace<2>;
  template class MatrixFreeSpace<3>;
} // namespace fvsdg::internal
