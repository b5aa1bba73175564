#include "adaptivity/subcell_transfer.h"

#include "base/heuristics.h"
#include "base/reduction.h"
#include "grid/make_grid.h"
#include "subcells/subcell_projection.h"

#include <deal.II/base/mpi.h>
#include <deal.II/distributed/tria_base.h>

#include <cstring>

namespace fvsdg::internal
{
  namespace
  {
    /// What a polynomial and a dry cell cost.
    constexpr unsigned int polynomial_weight = 16, dry_weight = 4;

    unsigned int weight_of(const State &state, const unsigned int cell)
    {
      const Basis &basis = *state.grid().basis;
      if (state.subcells.has(cell))
        return static_cast<unsigned int>(polynomial_weight * subcell::cost * basis.n_subcells() /
                                         basis.modes.size());
      return state.physics->equation->may_vanish && *state.evolving.front().row(cell) == 0
               ? dry_weight
               : polynomial_weight;
    }
  } // namespace

  double work_of(const State &state)
  {
    double work = 0;
    for (unsigned int cell = 0; cell < state.grid().n_owned; ++cell)
      work += weight_of(state, cell);
    return work / polynomial_weight;
  }

  template <int dim>
  SubcellTransfer<dim>::SubcellTransfer(dealii::Triangulation<dim> &triangulation, const State &state)
    : triangulation(triangulation)
  {
    const Grid &grid = state.grid();
    const SparseBlock &block = state.subcells;
    for (const unsigned int cell : block.cells())
      rows[iterator_of(triangulation, grid.cells[cell])->id()].assign(block.row(cell),
                                                                      block.row(cell) + block.row_length);
    bool has_any = !rows.empty();
    Reduction().any(has_any).all_reduce(grid.communicator);
    if (!has_any || dealii::Utilities::MPI::n_mpi_processes(grid.communicator) == 1)
      return;

    auto *forest = dynamic_cast<dealii::parallel::DistributedTriangulationBase<dim> *>(&triangulation);
    if (forest == nullptr)
    {
      using List = std::vector<std::pair<dealii::CellId, std::vector<double>>>;
      for (const List &list :
           dealii::Utilities::MPI::all_gather(grid.communicator, List(rows.begin(), rows.end())))
        rows.insert(list.begin(), list.end());
      return;
    }

    const auto pack = [this](const auto &cell, const auto /*status*/)
    {
      const auto found = rows.find(cell->id());
      std::vector<char> bytes(found != rows.end() ? found->second.size() * sizeof(double) : 0);
      if (!bytes.empty())
        std::memcpy(bytes.data(), found->second.data(), bytes.size());
      return bytes;
    };
    handle = forest->register_data_attach(pack, true);
    std::vector<unsigned int> weights(triangulation.n_active_cells());
    for (unsigned int cell = 0; cell < grid.n_owned; ++cell)
      weights[iterator_of(triangulation, grid.cells[cell])->active_cell_index()] = weight_of(state, cell);
    weighing = triangulation.signals.weight.connect(
      [weights = std::move(weights)](const auto &cell, const auto /*status*/)
      { return weights[(cell->is_active() ? cell : cell->child(0))->active_cell_index()]; });
  }

  template <int dim>
  void SubcellTransfer<dim>::interpolate(const InvariantSet &set, State &state)
  {
    if (handle)
    {
      rows.clear();
      const auto unpack = [&](const auto &cell, const auto /*status*/, const auto &bytes)
      {
        if (std::vector<double> row(bytes.size() / sizeof(double)); !row.empty())
        {
          std::memcpy(row.data(), &*bytes.begin(), bytes.size());
          rows.emplace(cell->id(), std::move(row));
        }
      };
      dynamic_cast<dealii::parallel::DistributedTriangulationBase<dim> &>(triangulation)
        .notify_ready_to_unpack(*handle, unpack);
    }
    if (rows.empty())
      return;

    const Grid &grid = state.grid();
    std::map<dealii::CellId, std::vector<unsigned int>> families;
    for (unsigned int c = 0; c < grid.n_owned; ++c)
    {
      const auto cell = iterator_of(triangulation, grid.cells[c]);
      if (const auto kept = rows.find(cell->id()); kept != rows.end())
        std::copy(kept->second.begin(), kept->second.end(), state.subcells.add(c));
      else if (const auto split = cell->level() > 0 ? rows.find(cell->parent()->id()) : rows.end();
               split != rows.end())
      {
        std::vector<unsigned int> &children =
          families.try_emplace(split->first, 1U << dim, none).first->second;
        for (unsigned int child = 0; child < children.size(); ++child)
          if (cell->parent()->child_index(child) == cell->index())
            children[child] = c;
      }
    }
    if (families.empty())
      return;

    SubcellSpace space(*state.physics);
    SubcellProjection projection(space);
    for (const auto &[parent, children] : families)
    {
      AssertThrow(std::count(children.begin(), children.end(), none) == 0, dealii::ExcInternalError());
      projection.from_parent(rows.at(parent).data(), children, set, state.subcells);
      for (const unsigned int child : children)
        space.set_constant(child, state.subcells.row(child), state.modes().begin());
    }
  }

  template class SubcellTransfer<1>;
  template class SubcellTransfer<2>;
  template class SubcellTransfer<3>;
} // namespace fvsdg::internal
