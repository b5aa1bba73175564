#include <fvsdg/discretization/make_grid.h>
#include <fvsdg/simulation/checkpoint.h>
#include <fvsdg/simulation/domain.h>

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

      int base_level() const override { return mesh.base_level(); }

      bool is_simplex() const override { return mesh.is_simplex(); }

      std::shared_ptr<const Grid> make_grid(std::shared_ptr<const Basis> basis) const override
      {
        return internal::make_grid<dim>(mesh.mapping(), mesh.triangulation(),
                                        owned_cells<dim>(mesh.triangulation()), std::move(basis));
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
