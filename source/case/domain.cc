#include "case/domain.h"
#include "adaptivity/grid_transfer.h"
#include "adaptivity/subcell_transfer.h"
#include "checkpoint/checkpoint.h"
#include "grid/make_grid.h"
#include "matrix_free/back_end.h"
#include "mesh/forest.h"

namespace fvsdg::internal
{
  namespace
  {
    /// The offset is sampled anew.
    unsigned int stored_subcell_values(const State &state)
    {
      return state.physics->equation->n_components * state.grid().basis->n_subcells();
    }

    /// As a refinement with no flags, for which p4est would check the balance of all levels.
    template <int dim>
    void repartition(dealii::Triangulation<dim> &triangulation)
    {
      if constexpr (dim > 1)
        if (auto *forest = dynamic_cast<Forest<dim> *>(&triangulation))
          return forest->repartition();
      triangulation.execute_coarsening_and_refinement();
    }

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
        GridShape shape = mesh.shape();
        shape.highest_degree = highest_mapping_degree(dim, basis->degree, shape.symmetry.n_angles);
        return internal::make_grid<dim>(mesh.mapping(), mesh.triangulation(),
                                        owned_cells<dim>(mesh.triangulation()), std::move(basis), shape);
      }

      OperatorFactory matrix_free_back_end() const override
      {
        return internal::matrix_free_back_end<dim>(mesh.mapping(), mesh.triangulation());
      }

      Flagged flag(const Grid &grid, const std::vector<int> &levels) override
      {
        // Siblings have one owner, and follow each other in the grid.
        constexpr unsigned int n_children = 1U << dim;
        const auto cell = [&](const unsigned int c)
        { return iterator_of<dim>(mesh.triangulation(), grid.cells[c]); };
        Flagged counts{};
        for (unsigned int c = 0, in_a_row = 0; c < grid.n_owned; ++c)
        {
          const int level = grid.cells[c].level;
          if (levels[c] > level)
          {
            cell(c)->set_refine_flag();
            ++counts.to_split;
          }
          in_a_row = levels[c] >= level                                           ? 0
                     : in_a_row > 0 && cell(c)->parent() == cell(c - 1)->parent() ? in_a_row + 1
                                                                                  : 1;
          if (in_a_row == n_children)
          {
            for (unsigned int child = 0; child < n_children; ++child)
              cell(c - child)->set_coarsen_flag();
            ++counts.to_merge;
          }
        }
        Reduction().sum(counts.to_split).sum(counts.to_merge).all_reduce(grid.communicator);
        return counts;
      }

      void refine() override { mesh.triangulation().execute_coarsening_and_refinement(); }

      void adapt(State &state, const InvariantSet &set, const bool has_flags) override
      {
        GridTransfer<dim> transfer(mesh.triangulation(), set);
        transfer.prepare(state);
        SubcellTransfer<dim> subcells(mesh.triangulation(), state);
        has_flags ? refine() : repartition(mesh.triangulation());
        state.evolving.clear();
        state = transfer.interpolate(make_grid(state.grid().basis));
        subcells.interpolate(set, state);
      }

      void save(const std::string &directory, const CheckpointHeader &header,
                const State &state) const override
      {
        const std::vector<unsigned int> numbers = numbers_by_active_index(state.grid());
        const auto subcells = [&](const Cell &cell)
        {
          const unsigned int c = numbers[cell->active_cell_index()];
          return state.subcells.has(c) ? state.subcells.row(c) : nullptr;
        };
        write_checkpoint<dim>(directory, header, mesh, state.row_length(),
                              [&](const Cell &cell, double *values)
                              { state.get_rows(numbers[cell->active_cell_index()], values); },
                              {stored_subcell_values(state), subcells});
      }

      void restore_cells(const Checkpoint &checkpoint) override { checkpoint.restore_mesh(mesh); }

      void restore_rows(const Checkpoint &checkpoint, State &state) const override
      {
        const std::vector<unsigned int> numbers = numbers_by_active_index(state.grid());
        checkpoint.read_cells<dim>(mesh, state.row_length(),
                                   [&](const Cell &cell, const double *values)
                                   { state.set_rows(numbers[cell->active_cell_index()], values); },
                                   {stored_subcell_values(state), [&](const Cell &cell)
                                    { return state.subcells.add(numbers[cell->active_cell_index()]); }});
      }

    private:
      std::vector<unsigned int> numbers_by_active_index(const Grid &grid) const
      {
        std::vector<unsigned int> numbers(mesh.triangulation().n_active_cells());
        for (unsigned int c = 0; c < grid.n_owned; ++c)
          numbers[iterator_of<dim>(mesh.triangulation(), grid.cells[c])->active_cell_index()] = c;
        return numbers;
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
