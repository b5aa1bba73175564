#pragma once

#include "physics/grid_physics.h"
#include <fvsdg/base/numbers.h>

namespace fvsdg::internal
{
  /// Finds the sizes of differences between states, a pack at a time.
  class CharacteristicNorm
  {
  public:
    /// Each difference consists of `n_vectors` vectors. The result is the largest size for each owned cell.
    CharacteristicNorm(const GridPhysics &physics, const double scalar_scale, const unsigned int n_vectors,
                       std::vector<double> &largest)
      : physics(physics), grid(*physics.grid), equation(*physics.equation), n(equation.n_components),
        n_vectors(n_vectors), length(n * (1 + n_vectors) + grid.dim()), rows(n_lanes * length), packs(length),
        frame(equation.state_size()), scales(n, scalar_scale), largest(largest)
    {
    }

    /// Where to put the next state, followed by its difference by component and vector.
    double *next() { return &rows[count * length]; }

    /// Takes the fields along an axis of the cell, and counts the size for that cell and for `other`.
    void add(const unsigned int cell, const unsigned int axis, const unsigned int other = none)
    {
      std::copy_n(&grid.axes[std::size_t(cell) * grid.axes_length() + axis * (grid.dim() + 1)], grid.dim(),
                  next() + length - grid.dim());
      cells[count++] = {{cell, other}};
      if (count == n_lanes)
        flush();
    }

    void flush()
    {
      if (count == 0)
        return;
      const Lanes<unsigned int> lanes = first_lanes(count);
      Lanes<unsigned int> places;
      for (unsigned int l = 0; l < n_lanes; ++l)
        places[l] = cells[lanes[l]][0];
      load_rows(rows.data(), length, lanes, packs.data());
      std::copy_n(packs.begin(), n, frame.begin());
      physics.load_coefficients(places, frame.data());
      equation.to_fields(frame.data(), &packs[length - grid.dim()], n_vectors, &packs[n], scales.data());
      Pack squares = 0.;
      for (unsigned int c = 0; c < n; ++c)
      {
        const Pack inverse = math::inverse_or_zero(scales[c]);
        for (unsigned int v = 0; v < n_vectors; ++v)
        {
          const Pack share = inverse * packs[n + c * n_vectors + v];
          squares += share * share;
        }
      }
      const Pack norms = math::sqrt(squares);
      for (unsigned int l = 0; l < count; ++l)
        for (const unsigned int cell : cells[l])
          if (cell < grid.n_owned)
            largest[cell] = std::max<double>(largest[cell], norms[l]);
      count = 0;
    }

  private:
    const GridPhysics &physics;
    const Grid &grid;
    const EquationModel &equation;
    const unsigned int n, n_vectors, length;
    std::vector<double> rows;
    std::vector<Pack> packs, frame, scales;
    std::vector<double> &largest;
    Lanes<std::array<unsigned int, 2>> cells{};
    unsigned int count = 0;
  };
} // namespace fvsdg::internal
