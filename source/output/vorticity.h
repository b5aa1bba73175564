#pragma once

#include "grid/geometry.h"

#include <fvsdg/internal/model.h>

#include <map>

namespace fvsdg::internal
{
  /// The curl of a gas's velocity: one component in 2D, and three in 3D. A cell on subcells gives that of its
  /// fit.
  class Vorticity
  {
  public:
    /// The arguments must outlive the object.
    Vorticity(const Grid &grid, const EquationModel &gas, const double *solution)
      : grid(grid), gas(gas), solution(solution)
    {
    }

    static std::vector<std::string> names(unsigned int dim);

    void operator()(unsigned int cell, const Position &unit_point, double *values);

  private:
    /// From modes to the value at a point, and to the derivatives along the reference coordinates.
    struct Tables
    {
      Geometry geometry;
      std::vector<Matrix> maps;
    };

    const Grid &grid;
    const EquationModel &gas;
    const double *solution;
    std::map<Position, Tables> known;
  };
} // namespace fvsdg::internal
