#pragma once

#include "steady/block_ilu.h"
#include "steady/gmres.h"
#include "steady/steady_equations.h"

namespace fvsdg::internal
{
  /// The linear system (M - dF/du) x = F of an implicit Euler step, where M has a number a cell. Products are
  /// finite differences of F. So are the blocks of the preconditioner, which serves several steps.
  class LinearSystem
  {
  public:
    /// The arguments must outlive the object, and the equations must keep their degree.
    LinearSystem(SteadyEquations &equations, const Grid &grid, const CellGraph &graph);

    /// The bytes that a system of the grid's own degree needs on all ranks, about.
    static double bytes_needed(const Grid &grid, unsigned int n_components);

    /// The values are those of F at the solution, and not all zero. Collective.
    Gmres::Result solve(const dealii::Vector<double> &solution, const std::vector<double> &values,
                        const std::vector<double> &inertia, std::vector<double> &x);

    /// Has the next call build a new preconditioner.
    void renew() { is_stale = true; }

  private:
    /// What solve() was given.
    struct Point
    {
      const dealii::Vector<double> &solution;
      const std::vector<double> &values, &inertia;
    };

    void assemble(const Point &point);
    void multiply(const Point &point, Gmres::Vector &x);

    SteadyEquations &equations;
    const Grid &grid;
    const CellGraph &graph;
    BlockIlu ilu;
    Gmres gmres;

    /// A solution nearby, and F there.
    std::vector<double> shifted, shifted_values;

    /// The iterations of the first solve with the preconditioner, and how many more the later ones have
    /// needed.
    double fresh_iterations = 0, lost_iterations = 0;
    bool is_stale = true;
  };
} // namespace fvsdg::internal
