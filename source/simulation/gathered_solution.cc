#include <fvsdg/base/exceptions.h>
#include <fvsdg/simulation/gathered_solution.h>

#include <numeric>

namespace fvsdg::internal
{
  namespace
  {
    /// The rows of all ranks, in their order.
    template <typename Entry>
    std::vector<Entry> gather_rows(const Entry *rows, const std::size_t n_rows, const std::size_t row_length,
                                   const MPI_Comm communicator)
    {
      int n_ranks = 1, count = static_cast<int>(n_rows);
      MPI_Comm_size(communicator, &n_ranks);
      std::vector<int> counts(n_ranks), starts(n_ranks + 1);
      MPI_Allgather(&count, 1, MPI_INT, counts.data(), 1, MPI_INT, communicator);
      std::partial_sum(counts.begin(), counts.end(), starts.begin() + 1);

      std::vector<Entry> all(starts.back() * row_length);
      MPI_Datatype row;
      MPI_Type_contiguous(static_cast<int>(row_length * sizeof(Entry)), MPI_BYTE, &row);
      MPI_Type_commit(&row);
      MPI_Allgatherv(rows, count, row, all.data(), counts.data(), starts.data(), row, communicator);
      MPI_Type_free(&row);
      return all;
    }

    unsigned int count_nodes(const Grid &grid, const Grid::Cell &cell)
    {
      return cell.curved == none ? grid.dim() + 1
                                 : static_cast<unsigned int>(std::pow(grid.mapping_degree + 1, grid.dim()));
    }
  } // namespace

  GatheredSolution::GatheredSolution(const Snapshot &snapshot) : n_components(snapshot.n_components)
  {
    const Grid &own = snapshot.grid;
    std::vector<Position> nodes;
    for (unsigned int cell = 0; cell < own.n_owned; ++cell)
      std::copy_n(&own.nodes[own.cells[cell].first_node], count_nodes(own, own.cells[cell]),
                  std::back_inserter(nodes));

    grid.basis = own.basis;
    grid.mapping_degree = own.mapping_degree;
    grid.cells = gather_rows(own.cells.data(), own.n_owned, 1, own.communicator);
    grid.nodes = gather_rows(nodes.data(), nodes.size(), 1, own.communicator);
    modes = gather_rows(snapshot.solution, own.n_owned, n_components * own.n_modes(), own.communicator);

    unsigned int next_node = 0;
    for (Grid::Cell &cell : grid.cells)
    {
      cell.first_node = next_node;
      next_node += count_nodes(grid, cell);
      // Geometry takes these weights for the sign that there are curved cells.
      if (cell.curved != none)
        grid.mean_weights.resize(1);
    }
    sort_into_bins();
  }

  void GatheredSolution::sort_into_bins()
  {
    const Geometry lattice(grid, grid.shape().lattice(2));
    for (unsigned int cell = 0; cell < grid.cells.size(); ++cell)
    {
      Position low = lattice.position(cell, 0), high = low;
      for (unsigned int q = 1; q < lattice.size(); ++q)
        for (unsigned int d = 0; d < grid.dim(); ++d)
        {
          low[d] = std::min(low[d], lattice.position(cell, q)[d]);
          high[d] = std::max(high[d], lattice.position(cell, q)[d]);
        }

      // With a margin for curved sides, a cell meets at most two bins a direction.
      const double margin = norm(moved(high, -1, low)) / 4;
      const double width = std::exp2(std::ceil(std::log2(6.1 * margin)));
      for (const Position &corner : ReferenceCell{grid.dim()}.lattice(1))
      {
        Bin bin{};
        for (unsigned int d = 0; d < grid.dim(); ++d)
          bin[d] = std::floor((corner[d] > 0 ? high[d] + margin : low[d] - margin) / width);
        if (std::vector<unsigned int> &cells = bins[width][bin]; cells.empty() || cells.back() != cell)
          cells.push_back(cell);
      }
    }
  }

  Position GatheredSolution::locate(const Position &x)
  {
    Position best{};
    double least = std::numeric_limits<double>::infinity();
    const auto is_inside = [&](const unsigned int cell)
    {
      const Position point = reference_point(grid, cell, x);
      if (const double distance = distance_outside(grid.shape(), point); distance < least)
      {
        least = distance;
        best = point;
        last_cell = cell;
      }
      return least == 0;
    };

    if (is_inside(last_cell))
      return best;
    for (const auto &[width, of_width] : bins)
      if (const auto bin =
            of_width.find({{std::floor(x[0] / width), std::floor(x[1] / width), std::floor(x[2] / width)}});
          bin != of_width.end() && std::any_of(bin->second.begin(), bin->second.end(), is_inside))
        break;
    AssertThrow(least < 1, ExcRunFailed("The coarser mesh does not cover " + to_text(x, grid.dim()) +
                                        ". Start from a finer one."));
    return best;
  }

  void GatheredSolution::evaluate(const Position &x, double *conserved)
  {
    const Matrix shapes = grid.basis->modes.values({locate(x)});
    shapes.apply(&modes[std::size_t(last_cell) * n_components * grid.n_modes()], conserved, n_components);
  }
} // namespace fvsdg::internal
