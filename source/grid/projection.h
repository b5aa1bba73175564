#pragma once

#include "grid/geometry.h"
#include "grid/subcell_values.h"

#include <map>
#include <optional>

namespace fvsdg::internal
{
  /// A rule, repeated on `n` equal pieces a direction.
  Rule composite_rule(const ReferenceCell &shape, const Rule &rule, unsigned int n);

  /// Samples and projects given functions on the cells of a grid.
  class Projector
  {
  public:
    /// A cell above `finest_level` is sampled as all its descendants on that level would be. Then the means
    /// of children add up to their parent's, whatever the function.
    ///
    /// With a scalar `guide`, more than a few levels are gone down only where that is not smooth. With a
    /// `spacing`, that of a raster, the points are about so close.
    explicit Projector(const Grid &grid, const int finest_level = 0, Field guide = {},
                       const double spacing = 0)
      : grid(grid), finest_level(finest_level), guide(std::move(guide)), spacing(spacing)
    {
    }

    const CellIntegrals &integrals(unsigned int cell);

    /// The `n` components of a field at the points of integrals(), one component after the other.
    std::vector<double> &sample(unsigned int cell, unsigned int n, const Field &field, double time = 0);

    void project(unsigned int cell, unsigned int n, const Field &field, double *modes, double time = 0);

  private:
    const CellIntegrals &uniform(int depth);

    /// Halves the pieces of a cell from depth `first` to `last` where the guide needs it. Empty if it never
    /// does.
    Rule guided_rule(unsigned int cell, int first, int last) const;

    const Grid &grid;
    const int finest_level;
    const Field guide;
    const double spacing;
    std::map<int, CellIntegrals> by_depth;

    /// For the last cell that was asked for.
    std::optional<CellIntegrals> guided;
    unsigned int guided_cell = none;
    std::vector<double> samples;
  };

  /// Norms of one component, not divided by the size of the domain.
  struct Norms
  {
    double L1 = 0, L2 = 0, Linf = 0;
  };

  /// The norms of a solution with `n` components less a field, over all ranks.
  std::vector<Norms> error_norms(const Grid &grid, unsigned int n, const double *solution, const Field &exact,
                                 double time, const SubcellValues &subcells = {});
} // namespace fvsdg::internal
