#pragma once

#include <fvsdg/discretization/geometry.h>
#include <fvsdg/simulation/sampling.h>

#include <map>

namespace fvsdg::internal
{
  /// A whole solution on every rank, to be evaluated anywhere. It does not depend on the run that made it.
  class GatheredSolution
  {
  public:
    /// Collective.
    explicit GatheredSolution(const Snapshot &snapshot);

    /// A place just outside the mesh, as on a curved side, takes the polynomial of the nearest cell. Farther
    /// out this throws ExcRunFailed. Nearby places in a row are the fastest.
    void evaluate(const Position &x, double *conserved);

  private:
    using Bin = std::array<double, 3>;

    void sort_into_bins();
    Position locate(const Position &x);

    /// Only the cells, their nodes and the basis are set.
    Grid grid;
    const unsigned int n_components;
    std::vector<double> modes;

    /// By the width of the bins, which is about that of their cells: the cells that may reach into each.
    std::map<double, std::map<Bin, std::vector<unsigned int>>> bins;
    unsigned int last_cell = 0;
  };
} // namespace fvsdg::internal
