#include "case/domain.h"
#include "adaptivity/grid_transfer.h"
#include "checkpoint/checkpoint.h"
#include "grid/make_grid.h"

namespace fvsdg::internal
{
  namespace
  {
    template <int dim>
    class DomainOf final : public Domain
    {
      using Cell = typename dealii::Triangulation<dim>::active_cell_iterator;

    public:
      DomainOf(const MeshDescription &description, const MPI_Comm communicator)
        : mesh(description, communicator)
      {
      }

      dealii::types::boundary_id find_side(const std::string &name_or_id) const override
      {
        return mesh.find_side(name_or_id);
      }

      const std::map<std::string, dealii::types::boundary_id> &sides() const override { return mesh.sides(); }

      int base_level() const override { return mesh.base_level(); }

      bool is_simplex() const override { return mesh.is_simplex(); }

      std::shared_ptr<const Grid> make_grid(std::shared_ptr<const Basis> basis) const override
      {
        return internal::make_grid<dim>(mesh.mapping(), mesh.triangulation(),
                                        owned_cells<dim>(mesh.triangulation()), std::move(basis));
      }

      Flagged flag(const Grid &grid, const std::vector<int> &levels) override
      {
        // Siblings have one owner, and follow each other in the grid.
        constexpr unsigned int n_children = 1U << dim;
        const auto cell = [&](const unsigned int c)
        { return iterator_of<dim>(mesh.triangulation(), grid.cells[c]); };
        std::vector<double> counts(2);
        for (unsigned int c = 0, in_a_row = 0; c < grid.n_owned; ++c)
        {
          const int level = grid.cells[c].level;
          if (levels[c] > level)
          {
            cell(c)->set_refine_flag();
            ++counts[0];
          }
          in_a_row = levels[c] >= level                                           ? 0
                     : in_a_row > 0 && cell(c)->parent() == cell(c - 1)->parent() ? in_a_row + 1
                                                                                  : 1;
          if (in_a_row == n_children)
          {
            for (unsigned int child = 0; child < n_children; ++child)
              cell(c - child)->set_coarsen_flag();
            ++counts[1];
          }
        }
        reduce_sums_and_maxima(grid.communicator, counts, 2);
        return {counts[0], counts[1]};
      }

      void refine() override { mesh.triangulation().execute_coarsening_and_refinement(); }

      Adapted adapt(const Grid &grid, const Bottom *bottom, const TransferBounds &bounds,
                    const double *solution, const std::function<double *(const Grid &)> &storage) override
      {
        GridTransfer<dim> transfer(mesh.triangulation(), bounds);
        transfer.prepare(grid, bounds.equation->n_components, solution, bottom);
        refine();
        const std::shared_ptr<const Grid> new_grid = make_grid(grid.basis);
        return {new_grid, transfer.interpolate(*new_grid, storage(*new_grid))};
      }

      void save(const std::string &directory, const CheckpointHeader &header, const Grid &grid,
                const unsigned int row_length, const double *solution) const override
      {
        const std::vector<std::size_t> rows = rows_by_active_index(grid);
        write_checkpoint<dim>(
          directory, header, mesh, row_length,
          [&](const Cell &cell, double *values)
          { std::copy_n(solution + rows[cell->active_cell_index()] * row_length, row_length, values); });
      }

      void restore_cells(const Checkpoint &checkpoint) override { checkpoint.restore_mesh(mesh); }

      void restore_solution(const Checkpoint &checkpoint, const Grid &grid, const unsigned int row_length,
                            double *solution) const override
      {
        const std::vector<std::size_t> rows = rows_by_active_index(grid);
        checkpoint.read_cells<dim>(
          mesh, row_length,
          [&](const Cell &cell, const double *values)
          { std::copy_n(values, row_length, solution + rows[cell->active_cell_index()] * row_length); });
      }

    private:
      std::vector<std::size_t> rows_by_active_index(const Grid &grid) const
      {
        std::vector<std::size_t> rows(mesh.triangulation().n_active_cells());
        for (unsigned int c = 0; c < grid.n_owned; ++c)
          rows[iterator_of<dim>(mesh.triangulation(), grid.cells[c])->active_cell_index()] = c;
        return rows;
      }

      Mesh<dim> mesh;
    };
  } // namespace

  std::unique_ptr<Domain> Domain::create(const unsigned int dim, const MeshDescription &description,
                                         const MPI_Comm communicator)
  {
    if (dim == 1)
      return std::make_unique<DomainOf<1>>(description, communicator);
    if (dim == 2)
      return std::make_unique<DomainOf<2>>(description, communicator);
    return std::make_unique<DomainOf<3>>(description, communicator);
  }
} // namespace fvsdg::internal
