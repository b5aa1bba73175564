#include "mesh/cell_list.h"
#include <fvsdg/base/exceptions.h>

#include <algorithm>
#include <cmath>

namespace fvsdg::internal
{
  namespace
  {
    using Index = std::array<std::size_t, 3>;

    /// Equal cells, numbered with x running fastest.
    struct Lattice
    {
      unsigned int dim;
      CellList::Position lower = {}, upper = {};
      Index n = {{1, 1, 1}};

      double size() const { return 1. * n[0] * n[1] * n[2]; }
      std::size_t number(const Index &i) const { return i[0] + n[0] * (i[1] + n[1] * i[2]); }
      Index index(const std::size_t c) const { return {{c % n[0], c / n[0] % n[1], c / n[0] / n[1]}}; }

      CellList::Position position(const Index &i, const double offset) const
      {
        CellList::Position x = {};
        for (unsigned int d = 0; d < dim; ++d)
          x[d] = i[d] == n[d] ? upper[d] : lower[d] + (upper[d] - lower[d]) * (i[d] + offset) / n[d];
        return x;
      }
    };

    Lattice requested_lattice(const MeshDescription &description, const unsigned int dim)
    {
      const auto entry = [dim](const auto &values, const unsigned int d, const char *name)
      {
        AssertThrow(values.size() == dim,
                    ExcBadInput(concat("The mesh's ", name, " must have ", dim, " entries in ", dim,
                                       "D, not ", values.size(), ".")));
        return values[d];
      };
      Lattice box{dim};
      for (unsigned int d = 0; d < dim; ++d)
      {
        box.lower[d] =
          description.lower_corner.empty() ? 0. : entry(description.lower_corner, d, "lower corner");
        box.upper[d] =
          description.upper_corner.empty() ? 1. : entry(description.upper_corner, d, "upper corner");
        box.n[d] =
          description.cells.size() == 1 ? description.cells[0] : entry(description.cells, d, "cells");
        AssertThrow(box.n[d] > 0, ExcBadInput("The mesh needs at least one cell in each direction."));
        AssertThrow(box.lower[d] < box.upper[d] && std::isfinite(box.upper[d] - box.lower[d]),
                    ExcBadInput(concat("The mesh's upper corner must lie above its lower corner, but ",
                                       "xyz"[d], " runs from ", box.lower[d], " to ", box.upper[d], ".")));
      }
      return box;
    }

    /// How often cells can be merged with their siblings without mixing kept and removed ones.
    unsigned int n_mergers(const Lattice &box, const std::vector<bool> &removed)
    {
      unsigned int k = 31;
      for (unsigned int d = 0; d < box.dim; ++d)
        while (box.n[d] % (1U << k) != 0)
          --k;
      for (std::size_t c = 0; c < removed.size(); ++c)
      {
        const Index i = box.index(c);
        while (removed[c] != removed[box.number({{i[0] >> k << k, i[1] >> k << k, i[2] >> k << k}})])
          --k;
      }
      return k;
    }

    CellList cells_of_lattice(const Lattice &box)
    {
      AssertThrow(box.size() < 5e8, ExcBadInput(concat("A coarse mesh of ", box.size(),
                                                       " cells is too large. "
                                                       "Ask for fewer cells and more global refinements.")));
      CellList list;
      list.dim = box.dim;
      Lattice corners = box;
      for (unsigned int d = 0; d < box.dim; ++d)
        ++corners.n[d];
      for (std::size_t v = 0; v < static_cast<std::size_t>(corners.size()); ++v)
        list.vertices.push_back(box.position(corners.index(v), 0.));

      list.cells.resize(static_cast<std::size_t>(box.size()));
      for (std::size_t c = 0; c < list.cells.size(); ++c)
      {
        const Index i = box.index(c);
        for (unsigned int v = 0; v < list.vertices_per_cell(); ++v)
          list.cells[c].vertices[v] = corners.number({{i[0] + v % 2, i[1] + v / 2 % 2, i[2] + v / 4}});
        for (unsigned int f = 0; f < 2 * box.dim; ++f)
          if (i[f / 2] == f % 2 * (box.n[f / 2] - 1))
            list.boundary_ids[CellList::key(list.face(list.cells[c], f))] = f;
      }
      const std::array<const char *, 6> names = {{"left", "right", "bottom", "top", "back", "front"}};
      for (unsigned int f = 0; f < 2 * box.dim; ++f)
        list.names[f] = names[f];
      return list;
    }
  } // namespace

  CellList make_box(const MeshDescription &description, const unsigned int dim, unsigned int &n_refinements)
  {
    const Lattice box = requested_lattice(description, dim);
    std::vector<bool> removed;
    if (description.cut_out)
    {
      if (box.size() > 1e7)
        announce_size(description, dim, box.size(), 0);
      AssertThrow(box.size() < 1e10, ExcBadInput(concat(box.size(), " cells are too many for a cut-out.")));
      removed.resize(static_cast<std::size_t>(box.size()));
      for (std::size_t c = 0; c < removed.size(); ++c)
        removed[c] = description.cut_out(box.position(box.index(c), 0.5));
    }
    const unsigned int k = n_refinements = n_mergers(box, removed);
    const double n_kept = box.size() - static_cast<double>(std::count(removed.begin(), removed.end(), true));
    announce_size(description, dim, n_kept, n_kept / std::pow(2., 1. * dim * k));

    Lattice coarse = box;
    for (unsigned int d = 0; d < dim; ++d)
      coarse.n[d] >>= k;
    CellList list = cells_of_lattice(coarse);
    if (description.cut_out)
    {
      std::vector<bool> coarse_removed(list.cells.size());
      for (std::size_t c = 0; c < list.cells.size(); ++c)
      {
        const Index i = coarse.index(c);
        coarse_removed[c] = removed[box.number({{i[0] << k, i[1] << k, i[2] << k}})];
      }
      remove_cells(list, coarse_removed);
    }
    return list;
  }
} // namespace fvsdg::internal
