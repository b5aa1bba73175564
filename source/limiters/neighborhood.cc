#include "limiters/neighborhood.h"

#include <fvsdg/base/numbers.h>

namespace fvsdg::internal
{
  FVSDG_FLATTEN void Neighborhood::publish(const Own &own)
  {
    const Lanes<double *> rows = rows_of(table.data(), row_length, own.pack.cells);
    const Pack *const own_means = own.means, *const lifts = own.lifts, *const deviations = own.deviations;
    const std::size_t faces = row_length > n_components ? n_faces : 0;
    with_fixed_size<5>(n_components,
                       [&](const auto n)
                       {
                         scatter(own_means, n, rows);
                         for (std::size_t f = 0; f < faces; ++f)
                           scatter_values([&](const std::size_t c)
                                          { return lifts[c] + deviations[c * faces + f]; },
                                          n, rows, (1 + f) * n);
                       });
  }

  template <bool are_traces>
  FVSDG_INLINE void Neighborhood::load_sides(const Lanes<unsigned int> &cells, const unsigned int face,
                                             Pack *result)
  {
    const auto row_of = [&](const Side &side)
    { return are_traces ? face_deviations(side.cell, side.face) : means(side.cell); };
    Lanes<const double *> rows;
    bool is_any_divided = false;
    FVSDG_UNROLL
    for (unsigned int l = 0; l < n_lanes; ++l)
    {
      const Side &side = sides[std::size_t(cells[l]) * n_faces + face];
      rows[l] = row_of(side);
      is_any_divided |= side.is_divided;
    }
    for (unsigned int l = 0; is_any_divided && l < n_lanes; ++l)
      if (sides[std::size_t(cells[l]) * n_faces + face].is_divided)
      {
        const Grid::Links links = grid.links(cells[l], face);
        const double share = 1. / links.size();
        double *average = &averages[l * n_components];
        for (const Grid::Link &link : links)
        {
          const double *part = are_traces ? row_of(side_of(cells[l], link, true)) : means(link.neighbor);
          for (unsigned int c = 0; c < n_components; ++c)
            average[c] = (&link == links.first ? 0 : average[c]) + share * part[c];
        }
        rows[l] = average;
      }
    gather(rows, n_components, result);
  }

  void Neighborhood::load_beyond(const Lanes<unsigned int> &cells, const unsigned int face, Pack *result)
  {
    load_sides<false>(cells, face, result);
  }

  void Neighborhood::estimate(const Own &own, Pack *estimates)
  {
    const Lanes<unsigned int> &cells = own.pack.cells;
    for (unsigned int f = 0; f < n_faces; ++f)
    {
      Pack *difference = &differences[f * n_components];
      load_beyond(cells, f, difference);
      for (unsigned int c = 0; c < n_components; ++c)
        difference[c] -= own.means[c];
      if (physics.offset != nullptr)
        difference[0] += make_pack(
          [&](const unsigned int l)
          {
            const Grid::Links links = grid.links(cells[l], f);
            double rise = 0;
            for (const Grid::Link &link : links)
              rise += link.neighbor == none
                        ? 0
                        : physics.mean_offset(link.neighbor) - physics.mean_offset(cells[l]);
            return rise / links.size();
          });
    }

    Lanes<unsigned int> rows;
    unsigned int any_row = 0;
    for (unsigned int l = 0; l < n_lanes; ++l)
      any_row |= rows[l] = weight_rows[cells[l]];
    if (any_row != 0)
      load_rows(weights.data(), lane_weights.size(), rows, lane_weights.data());
    for (unsigned int c = 0; c < n_components; ++c)
      for (unsigned int f = 0; f < n_faces; ++f, estimates += 2)
        if (any_row == 0)
        {
          estimates[0] = differences[f * n_components + c];
          estimates[1] = -differences[(f ^ 1) * n_components + c];
        }
        else
          for (unsigned int side = 0; side < 2; ++side)
          {
            const Pack *weight = &lane_weights[(2 * f + side) * (n_faces + 1)];
            Pack sum = weight[n_faces] * own.deviations[c * n_faces + f];
            for (unsigned int g = 0; g < n_faces; ++g)
              sum += weight[g] * differences[g * n_components + c];
            estimates[side] = sum;
          }
  }

  FVSDG_FLATTEN void Neighborhood::load_published(const Lanes<unsigned int> &cells, Pack *own_means,
                                                  Pack *deviations) const
  {
    const Lanes<const double *> rows = rows_of(table.data(), row_length, cells);
    const std::size_t faces = n_faces;
    with_fixed_size<5>(n_components,
                       [&](const auto n)
                       {
                         gather(rows, n, own_means);
                         for (std::size_t f = 0; f < faces; ++f)
                           gather(rows, n, deviations + f, (1 + f) * n, faces);
                       });
  }

  Pack Neighborhood::least_difference(const unsigned int c) const
  {
    Pack least = 0.;
    for (unsigned int f = 0; f < n_faces; ++f)
      least = math::min(least, differences[f * n_components + c]);
    return least;
  }

  void Neighborhood::find_jumps(const Own &own, Pack *jumps)
  {
    const Lanes<unsigned int> &cells = own.pack.cells;
    for (unsigned int f = 0; f < n_faces; ++f)
    {
      load_sides<true>(cells, f, beyond.data());
      const auto is_shared = [&](const unsigned int l)
      { return sides[std::size_t(cells[l]) * n_faces + f].is_shared; };
      bool are_all_shared = true;
      FVSDG_UNROLL
      for (unsigned int l = 0; l < n_lanes; ++l)
        are_all_shared &= is_shared(l);
      const Pack weight = are_all_shared ? Pack(1.) : make_pack(is_shared);
      for (unsigned int c = 0; c < n_components; ++c)
        jumps[c * n_faces + f] = weight * (differences[f * n_components + c] + beyond[c] -
                                           (own.lifts[c] + own.deviations[c * n_faces + f]));
    }
  }
} // namespace fvsdg::internal
