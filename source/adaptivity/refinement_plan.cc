#include "adaptivity/refinement.h"

#include "base/heuristics.h"

#include <deque>

namespace fvsdg::internal
{
  namespace
  {

    /**
     * Spreads a demand for levels from face to face. It falls by one over each `buffer_width`, and by one at
     * most across a cell, as neighbours differ by no more. The result is the largest over all paths, so the
     * order of the visits does not matter.
     */
    class LevelField
    {
    public:
      LevelField(const Grid &grid, const double nothing, const double buffer_width)
        : grid(grid), n_faces(grid.shape().n_faces()), buffer_width(buffer_width),
          within(grid.n_owned, nothing), at_faces(grid.cells.size() * n_faces, nothing),
          is_waiting(grid.n_owned)
      {
      }

      void raise(const unsigned int cell, const double level)
      {
        within[cell] = std::max(within[cell], level);
        for (unsigned int f = 0; f < n_faces; ++f)
          raise_face(cell, f, level);
      }

      /// Collective. Returns the highest demand in each owned cell.
      const std::vector<double> &spread()
      {
        Exchange exchange(grid.communicator, grid.partners, n_faces);
        for (has_risen = true; has_risen;)
        {
          exchange.complete(at_faces.data(), grid.n_owned);
          for (const Partner &partner : grid.partners)
            for (const unsigned int cell : partner.sent)
              enqueue(cell);
          has_risen = false;
          for (; !waiting.empty(); waiting.pop_front())
            cross(waiting.front());
          Reduction().any(has_risen).all_reduce(grid.communicator);
        }
        return within;
      }

    private:
      void enqueue(const unsigned int cell)
      {
        if (cell < grid.n_owned && is_waiting[cell] == 0)
        {
          is_waiting[cell] = 1;
          waiting.push_back(cell);
        }
      }

      void raise_face(const unsigned int cell, const unsigned int f, const double level)
      {
        if (double &known = at_faces[std::size_t(cell) * n_faces + f]; level > known)
        {
          known = level;
          has_risen = true;
          for (const Grid::Link &link : grid.links(cell, f))
            enqueue(link.neighbor);
        }
      }

      void cross(const unsigned int cell)
      {
        is_waiting[cell] = 0;
        std::array<double, 3> falls;
        for (unsigned int a = 0; a < grid.dim(); ++a)
          falls[a] = 1 / std::max(buffer_width * grid.inverse_width(cell, a), 1.);

        std::array<double, 6> entering;
        for (unsigned int f = 0; f < n_faces; ++f)
        {
          entering[f] = 0;
          for (const Grid::Link &link : grid.links(cell, f))
            if (const Grid::Face &face = grid.faces[link.face]; link.neighbor != none)
              entering[f] =
                std::max(entering[f], at_faces[std::size_t(link.neighbor) * n_faces +
                                               (link.is_inside ? face.outside_face : face.inside_face)]);
          within[cell] = std::max(within[cell], entering[f]);
        }

        // With this price for a turn, a step along a cell's diagonal costs no more than one along an axis.
        const double turn = 0.5 / grid.dim();
        for (unsigned int f = 0; f < n_faces; ++f)
        {
          double leaving = entering[f ^ 1] - falls[f / 2];
          for (unsigned int g = 0; g < n_faces; ++g)
            if (g / 2 != f / 2)
              leaving = std::max(leaving, entering[g] - turn * (falls[f / 2] + falls[g / 2]));
          raise_face(cell, f, leaving);
        }
      }

      const Grid &grid;
      const unsigned int n_faces;
      const double buffer_width;
      std::vector<double> within, at_faces;
      std::vector<std::uint8_t> is_waiting;
      std::deque<unsigned int> waiting;
      bool has_risen = false;
    };
  } // namespace

  unsigned int sampling_depth(const Grid &start, const unsigned int levels)
  {
    const double n_points =
      static_cast<double>(start.n_global_cells) * std::pow(start.basis->degree + 3., start.dim());
    return static_cast<unsigned int>(
      std::clamp(std::log2(refinement::most_samples / n_points) / start.dim(), 0., 1. * levels));
  }

  RefinementPlan::RefinementPlan(const Grid &grid, const std::vector<double> &roughness, const int coarsest,
                                 const int finest, const double buffer_width)
    : levels(grid.n_owned)
  {
    LevelField demand(grid, coarsest, buffer_width);

    for (unsigned int cell = 0; cell < grid.n_owned; ++cell)
    {
      const int level = grid.cells[cell].level;
      if (roughness[cell] > refinement::merge_below)
        demand.raise(cell, std::min(level + (roughness[cell] > refinement::split_above ? 1 : 0), finest));
      if (roughness[cell] > refinement::discontinuity && level + 1 < finest)
        is_behind = true;
    }
    Reduction().any(is_behind).all_reduce(grid.communicator);

    // The margin keeps round-off in the widths from telling equal cells apart.
    const std::vector<double> &wanted = demand.spread();
    for (unsigned int cell = 0; cell < grid.n_owned; ++cell)
      levels[cell] = std::clamp(static_cast<int>(std::ceil(wanted[cell] - 1e-6)), grid.cells[cell].level - 1,
                                grid.cells[cell].level + 1);
  }
} // namespace fvsdg::internal
