#include "steady/cell_graph.h"

#include <deal.II/base/mpi.h>

#include <algorithm>
#include <bitset>

namespace fvsdg::internal
{
  namespace
  {
    /// Gives each cell the first colour that none within two faces of it has.
    class GreedyColoring
    {
    public:
      explicit GreedyColoring(const Grid &grid)
        : grid(grid), colors(grid.cells.size(), -1), nearby(grid.cells.size())
      {
        std::vector<unsigned int> border;
        for (const Partner &partner : grid.partners)
          border.insert(border.end(), partner.sent.begin(), partner.sent.end());

        // The ranks take turns at their borders.
        Exchange exchange(grid.communicator, grid.partners, 1);
        for (unsigned int rank = 0; rank < dealii::Utilities::MPI::n_mpi_processes(grid.communicator); ++rank)
        {
          if (rank == dealii::Utilities::MPI::this_mpi_process(grid.communicator))
          {
            for (const unsigned int cell : border)
              choose(cell);
            for (const unsigned int cell : border)
              publish(cell);
          }
          exchange.complete(colors.data(), grid.n_owned);
          exchange.complete(nearby.data(), grid.n_owned);
        }
        for (unsigned int cell = 0; cell < grid.n_owned; ++cell)
          choose(cell);
      }

      unsigned int color_of(const unsigned int cell) const { return static_cast<unsigned int>(colors[cell]); }

      /// An owned cell and its neighbours, ghosts included.
      static std::vector<unsigned int> around(const Grid &grid, const unsigned int cell)
      {
        std::vector<unsigned int> cells{cell};
        for (unsigned int f = 0; f < grid.shape().n_faces(); ++f)
          for (const Grid::Link &link : grid.links(cell, f))
            if (link.neighbor != none && std::count(cells.begin(), cells.end(), link.neighbor) == 0)
              cells.push_back(link.neighbor);
        return cells;
      }

    private:
      /// The colours that fit into a double as bits. A clash of later ones only blurs a preconditioner.
      static constexpr unsigned int n_bits = 52;

      void choose(const unsigned int cell)
      {
        if (colors[cell] >= 0)
          return;
        std::vector<double> taken;
        std::bitset<n_bits> abroad;
        for (const unsigned int next : around(grid, cell))
          if (next >= grid.n_owned)
            abroad |= static_cast<std::uint64_t>(nearby[next]);
          else
            for (const unsigned int other : around(grid, next))
              taken.push_back(colors[other]);
        unsigned int color = 0;
        while (std::count(taken.begin(), taken.end(), color) > 0 || (color < n_bits && abroad[color]))
          ++color;
        colors[cell] = color;
      }

      void publish(const unsigned int cell)
      {
        std::bitset<n_bits> bits;
        for (const unsigned int next : around(grid, cell))
          if (colors[next] >= 0 && colors[next] < n_bits)
            bits.set(color_of(next));
        nearby[cell] = static_cast<double>(bits.to_ullong());
      }

      const Grid &grid;

      /// By cell, ghosts included: its colour or -1, and the bits of the colours around it.
      std::vector<double> colors, nearby;
    };
  } // namespace

  CellGraph::CellGraph(const Grid &grid) : stencils(grid.n_owned)
  {
    const GreedyColoring coloring(grid);
    for (unsigned int cell = 0; cell < grid.n_owned; ++cell)
    {
      for (const unsigned int next : GreedyColoring::around(grid, cell))
        if (next < grid.n_owned)
          stencils[cell].push_back(next);
      colors.resize(std::max<std::size_t>(colors.size(), coloring.color_of(cell) + 1));
      colors[coloring.color_of(cell)].push_back(cell);
    }
    colors.resize(dealii::Utilities::MPI::max(static_cast<unsigned int>(colors.size()), grid.communicator));
  }
} // namespace fvsdg::internal
