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
  GridTransfer<dim>::GridTransfer(dealii::Triangulation<dim> &triangulation, TransferBounds bounds)
    : triangulation(triangulation), bounds(std::move(bounds))
  {
  }

  template <int dim>
  void GridTransfer<dim>::prepare(const Grid &grid, const unsigned int n_components, const double *solution,
                                  const Bottom *bottom)
  {
    AssertThrow(!grid.shape().is_triangle, ExcBadInput("Triangles cannot be adapted."));
    AssertThrow(!handle, ExcBadInput("A transfer was prepared twice, with no interpolation between."));
    Assert(bottom == nullptr || bounds.equation, dealii::ExcInternalError());
    layout.emplace(n_components, grid.n_modes(), bottom != nullptr);
    bottom_level = bottom != nullptr ? bottom->finest_level : 0;
    const std::size_t length = layout->length, row_length = layout->volume;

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
      std::copy_n(solution + c * row_length, row_length, &records[start]);
      layout->describe(grid, bottom, c, &records[start]);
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
  std::vector<typename GridTransfer<dim>::Fate> GridTransfer<dim>::compare_trees() const
  {
    std::vector<Fate> fates;
    fates.reserve(old_levels.size());
    std::size_t next = 0;
    const auto visit = [&](const Cell &cell)
    {
      AssertThrow(next < old_levels.size(),
                  ExcBadInput("The mesh has changed more than once in a transfer."));
      const bool was_active = old_levels[next] == cell->level();
      if (!was_active && cell->has_children())
        return true;
      const auto kind = !was_active ? Fate::merged : cell->has_children() ? Fate::split : Fate::kept;
      fates.push_back({kind, cell, next * layout->length});
      next += was_active ? 1 : 1U << dim;
      bool is_one_step =
        next <= old_levels.size() && (was_active || old_levels[next - 1] == cell->level() + 1);
      for (unsigned int child = 0; kind == Fate::split && child < 1U << dim; ++child)
        is_one_step = is_one_step && cell->n_children() == 1U << dim && cell->child(child)->is_active();
      AssertThrow(is_one_step, ExcBadInput("A transfer follows one isotropic refinement or coarsening."));
      return false;
    };
    for (const Cell &root : triangulation.cell_iterators_on_level(0))
      descend(root, visit);
    return fates;
  }

  template <int dim>
  std::vector<typename GridTransfer<dim>::Fate> GridTransfer<dim>::receive()
  {
    std::vector<Fate> fates;
    records.clear();
    const auto unpack = [&](const Cell &cell, const auto /*status*/, const auto &bytes)
    {
      const std::size_t start = records.size(), length = bytes.size() / sizeof(double);
      fates.push_back({length > layout->length ? Fate::merged
                       : cell->has_children()  ? Fate::split
                                               : Fate::kept,
                       cell, start});
      records.resize(start + length);
      std::memcpy(&records[start], &*bytes.begin(), bytes.size());
    };
    dynamic_cast<Distributed<dim> &>(triangulation).notify_ready_to_unpack(*handle, unpack);
    return fates;
  }

  template <int dim>
  std::shared_ptr<const Bottom> GridTransfer<dim>::interpolate(const Grid &grid, double *solution)
  {
    AssertThrow(layout, ExcBadInput("A transfer has to be prepared before the mesh changes."));
    const std::vector<Fate> fates = handle ? receive() : compare_trees();
    const std::size_t length = layout->length, row_length = layout->volume;
    std::vector<unsigned int> numbers(triangulation.n_active_cells(), none);
    for (unsigned int c = 0; c < grid.n_owned; ++c)
      numbers[iterator_of(triangulation, grid.cells[c])->active_cell_index()] = c;
    const auto number_of = [&](const Cell &cell) { return numbers[cell->active_cell_index()]; };

    std::vector<const double *> kept(grid.n_owned);
    std::vector<unsigned int> children;
    for (const Fate &fate : fates)
      if (fate.kind == Fate::split)
        for (unsigned int child = 0; child < 1U << dim; ++child)
          children.push_back(number_of(fate.cell->child(child)));
      else if (const unsigned int c = number_of(fate.cell); fate.kind == Fate::kept && c != none)
      {
        kept[c] = &records[fate.start];
        std::copy_n(kept[c], row_length, solution + c * row_length);
      }
    std::shared_ptr<const Bottom> bottom;
    if (length > layout->bottom)
      bottom = std::make_shared<Bottom>(grid, bounds.equation->bottom, bottom_level,
                                        [&](const unsigned int c)
                                        { return kept[c] != nullptr ? kept[c] + layout->bottom : nullptr; });

    // A shared triangulation may give siblings to different ranks.
    std::vector<double> offspring(children.size() * length), parent(length);
    for (std::size_t i = 0; i < children.size(); ++i)
      if (children[i] != none)
        layout->describe(grid, bottom.get(), children[i], &offspring[i * length]);
    if (!handle)
      share(grid, offspring);

    const Family family(grid, *layout, bounds);
    std::size_t next = 0;
    for (const Fate &fate : fates)
      if (fate.kind == Fate::split)
      {
        family.split(&records[fate.start], &offspring[next * length]);
        next += 1U << dim;
      }
      else if (const unsigned int c = number_of(fate.cell); fate.kind == Fate::merged && c != none)
      {
        layout->describe(grid, bottom.get(), c, parent.data());
        family.merge(&records[fate.start], c, parent.data());
        std::copy_n(parent.begin(), row_length, solution + c * row_length);
      }
    for (std::size_t i = 0; i < children.size(); ++i)
      if (children[i] != none)
        std::copy_n(&offspring[i * length], row_length, solution + children[i] * row_length);

    layout.reset();
    handle.reset();
    records = std::vector<double>();
    return bottom;
  }

  template class GridTransfer<1>;
  template class GridTransfer<2>;
  template class GridTransfer<3>;
} // namespace fvsdg::internal
