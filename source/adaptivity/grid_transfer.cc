#include "adaptivity/grid_transfer.h"
#include "grid/make_grid.h"
#include <fvsdg/base/exceptions.h>

#include <deal.II/distributed/tria_base.h>

#include <cstring>

namespace fvsdg::internal
{
  namespace
  {
    template <int dim>
    using Distributed = dealii::parallel::DistributedTriangulationBase<dim>;

    bool has_other_ranks(const Grid &grid)
    {
      return dealii::Utilities::MPI::job_supports_mpi() &&
             dealii::Utilities::MPI::n_mpi_processes(grid.communicator) > 1;
    }

    /// Completes a table of which each rank has filled a part, and left the rest zero.
    void share(const Grid &grid, std::vector<double> &table)
    {
      constexpr std::size_t piece = 1 << 27;
      for (std::size_t start = 0; has_other_ranks(grid) && start < table.size(); start += piece)
        MPI_Allreduce(MPI_IN_PLACE, &table[start], static_cast<int>(std::min(piece, table.size() - start)),
                      MPI_UINT64_T, MPI_BOR, grid.communicator);
    }

    /// Scales the children towards their common means, until the means of each are in the set.
    void keep_means_in(const InvariantSet &set, const ParentChildTransfer &transfer,
                       const std::vector<double> &means, double *children)
    {
      const RecordLayout &layout = transfer.layout;
      const std::vector<Pack> centre(means.begin(), means.end());
      std::vector<Pack> states;
      for (unsigned int c = 0; c < means.size(); ++c)
        for (unsigned int child = 0; child < transfer.n_children; ++child)
          states.emplace_back(layout.mean(children + child * layout.length, c));
      const double theta = set.theta(centre.data(), transfer.n_children, states.data())[0];
      for (unsigned int child = 0; theta < 1 && child < transfer.n_children; ++child)
        for (unsigned int c = 0; c < means.size(); ++c)
          scale_towards_mean(theta, means[c], layout.n_modes,
                             children + child * layout.length + c * layout.n_modes);
    }

    /// Visits the cells depth first, and the children of those for which `visit` returns true.
    template <typename Cell, typename Visit>
    void descend(const Cell &cell, const Visit &visit)
    {
      if (visit(cell))
        for (unsigned int child = 0; child < cell->n_children(); ++child)
          descend(cell->child(child), visit);
    }
  } // namespace

  template <int dim>
  GridTransfer<dim>::GridTransfer(dealii::Triangulation<dim> &triangulation, const InvariantSet &set)
    : triangulation(triangulation), set(set)
  {
  }

  template <int dim>
  void GridTransfer<dim>::prepare(const State &state)
  {
    const Grid &grid = state.grid();
    AssertThrow(!grid.shape().is_triangle, ExcBadInput("Triangles cannot be adapted."));
    AssertThrow(!handle, ExcBadInput("A transfer was prepared twice, with no interpolation between."));
    const std::vector<const Block *> blocks = state.blocks();
    layout.emplace(blocks, grid.n_modes());
    setup = {nullptr, state.physics->equation, state.physics->finest_level, {}, state.physics->data_spacing};
    const std::size_t length = layout->length;
    auto *forest = has_other_ranks(grid) ? dynamic_cast<Distributed<dim> *>(&triangulation) : nullptr;
    starts.resize(triangulation.n_active_cells());
    old_levels.clear();
    if (forest == nullptr)
      for (const Cell &root : triangulation.cell_iterators_on_level(0))
        descend(root,
                [&](const Cell &cell)
                {
                  if (cell->has_children())
                    return true;
                  starts[cell->active_cell_index()] = old_levels.size() * length;
                  old_levels.push_back(cell->level());
                  return false;
                });

    records.assign((forest == nullptr ? old_levels.size() : grid.n_owned) * length, 0.);
    for (unsigned int c = 0; c < grid.n_owned; ++c)
    {
      std::size_t &start = starts[iterator_of(triangulation, grid.cells[c])->active_cell_index()];
      start = forest == nullptr ? start : c * length;
      layout->describe(grid, blocks, c, &records[start]);
    }
    if (forest == nullptr)
      return share(grid, records);

    // Only the parent of cells that merge is asked for while it has children.
    const auto pack = [this, size = length * sizeof(double)](const Cell &cell, const auto /*status*/)
    {
      std::vector<char> bytes(size * std::max(cell->n_children(), 1U));
      for (unsigned int i = 0; i * size < bytes.size(); ++i)
        std::memcpy(&bytes[i * size],
                    &records[starts[(cell->has_children() ? cell->child(i) : cell)->active_cell_index()]],
                    size);
      return bytes;
    };
    handle = forest->register_data_attach(pack, true);
  }

  template <int dim>
  std::vector<typename GridTransfer<dim>::CellStatus> GridTransfer<dim>::compare_trees() const
  {
    std::vector<CellStatus> statuses;
    statuses.reserve(old_levels.size());
    std::size_t next = 0;
    const auto visit = [&](const Cell &cell)
    {
      AssertThrow(next < old_levels.size(),
                  ExcBadInput("The mesh has changed more than once in a transfer."));
      const bool was_active = old_levels[next] == cell->level();
      if (!was_active && cell->has_children())
        return true;
      const auto kind = !was_active            ? CellStatus::merged
                        : cell->has_children() ? CellStatus::split
                                               : CellStatus::kept;
      statuses.push_back({kind, cell, next * layout->length});
      next += was_active ? 1 : 1U << dim;
      bool is_one_step =
        next <= old_levels.size() && (was_active || old_levels[next - 1] == cell->level() + 1);
      for (unsigned int child = 0; kind == CellStatus::split && child < 1U << dim; ++child)
        is_one_step = is_one_step && cell->n_children() == 1U << dim && cell->child(child)->is_active();
      AssertThrow(is_one_step, ExcBadInput("A transfer follows one isotropic refinement or coarsening."));
      return false;
    };
    for (const Cell &root : triangulation.cell_iterators_on_level(0))
      descend(root, visit);
    return statuses;
  }

  template <int dim>
  std::vector<typename GridTransfer<dim>::CellStatus> GridTransfer<dim>::receive()
  {
    std::vector<CellStatus> statuses;
    records.clear();
    const auto unpack = [&](const Cell &cell, const auto /*status*/, const auto &bytes)
    {
      const std::size_t start = records.size(), length = bytes.size() / sizeof(double);
      statuses.push_back({length > layout->length ? CellStatus::merged
                          : cell->has_children()  ? CellStatus::split
                                                  : CellStatus::kept,
                          cell, start});
      records.resize(start + length);
      std::memcpy(&records[start], &*bytes.begin(), bytes.size());
    };
    dynamic_cast<Distributed<dim> &>(triangulation).notify_ready_to_unpack(*handle, unpack);
    return statuses;
  }

  template <int dim>
  State GridTransfer<dim>::interpolate(const std::shared_ptr<const Grid> &new_grid)
  {
    const Grid &grid = *new_grid;
    AssertThrow(layout, ExcBadInput("A transfer has to be prepared before the mesh changes."));
    const std::vector<CellStatus> statuses = handle ? receive() : compare_trees();
    const std::size_t length = layout->length;
    std::vector<unsigned int> numbers(triangulation.n_active_cells(), none);
    for (unsigned int c = 0; c < grid.n_owned; ++c)
      numbers[iterator_of(triangulation, grid.cells[c])->active_cell_index()] = c;
    const auto number_of = [&](const Cell &cell) { return numbers[cell->active_cell_index()]; };

    std::vector<const double *> kept(grid.n_owned);
    std::vector<unsigned int> children;
    for (const CellStatus &status : statuses)
      if (status.kind == CellStatus::split)
        for (unsigned int child = 0; child < 1U << dim; ++child)
          children.push_back(number_of(status.cell->child(child)));
      else if (const unsigned int c = number_of(status.cell); status.kind == CellStatus::kept && c != none)
        kept[c] = &records[status.start];

    const auto known_row = [&](const Block &block, const unsigned int c)
    { return kept[c] != nullptr ? kept[c] + layout->starts.at(block.name) : nullptr; };
    State state(
      GridPhysics::create({new_grid, setup.equation, setup.finest_level, known_row, setup.data_spacing}));
    const GridPhysics &physics = *state.physics;
    for (unsigned int c = 0; c < grid.n_owned; ++c)
      if (kept[c] != nullptr)
        state.set_rows(c, kept[c]);

    // A shared triangulation may give siblings to different ranks.
    std::vector<double> offspring(children.size() * length), parent(length);
    for (std::size_t i = 0; i < children.size(); ++i)
      if (children[i] != none)
        layout->describe(grid, physics.given_blocks, children[i], &offspring[i * length]);
    if (!handle)
      share(grid, offspring);

    const ParentChildTransfer transfer(grid, *layout);
    std::size_t next = 0;
    for (const CellStatus &status : statuses)
      if (status.kind == CellStatus::split)
      {
        double *family = &offspring[next * length];
        const std::vector<double> means = transfer.split(&records[status.start], family);
        keep_means_in(set, transfer, means, family);
        physics.balance_children(transfer, &records[status.start], means, family);
        next += 1U << dim;
      }
      else if (const unsigned int c = number_of(status.cell); status.kind == CellStatus::merged && c != none)
      {
        layout->describe(grid, physics.given_blocks, c, parent.data());
        transfer.merge(&records[status.start], c, parent.data());
        physics.balance_parent(transfer, &records[status.start], c, parent.data());
        state.set_rows(c, parent.data());
      }
    for (std::size_t i = 0; i < children.size(); ++i)
      if (children[i] != none)
        state.set_rows(children[i], &offspring[i * length]);

    layout.reset();
    handle.reset();
    records = std::vector<double>();
    return state;
  }

  template class GridTransfer<1>;
  template class GridTransfer<2>;
  template class GridTransfer<3>;
} // namespace fvsdg::internal
