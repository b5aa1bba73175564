#pragma once

#include "physics/bottom.h"

namespace fvsdg::internal
{
  /// What a stage reads.
  struct StageInput
  {
    const double *owned, *ghosts;
    double time;

    /// The factor of the equation's coefficients at that time.
    double coefficient_factor;

    /// For global Lax-Friedrichs splitting.
    double global_speed;
  };

  /// The modes of some cells, a cell a lane: those of each component, and then the bottom's if there is one.
  class LoadedCells
  {
  public:
    /// The grid and the bottom, which may be null, must outlive the object.
    LoadedCells(const Grid &grid, unsigned int n_components, const Bottom *bottom);

    const Pack *load(const Lanes<unsigned int> &cells, const StageInput &input);

    bool holds(const Lanes<unsigned int> &cells) const
    {
      return std::equal(cells.begin(), cells.end(), loaded.begin(), std::equal_to<>());
    }
    const Pack *modes() const { return fields.data(); }

  private:
    const Grid &grid;
    const Bottom *const bottom;
    const std::size_t row_length;
    Lanes<unsigned int> loaded{};
    std::vector<Pack> fields;
  };
} // namespace fvsdg::internal
