#pragma once

#include "case/case.h"
#include "checkpoint/checkpoint.h"
#include "output/kept_solution.h"

namespace fvsdg::internal
{
  /// The state in another run's checkpoint, as the initial condition of a case. Every rank keeps all of it.
  /// Cells that were on subcells give their fits, which have the same means.
  class StoredStart
  {
  public:
    /// Builds the stored mesh from the description of the case's own, which has the given grid, and reads the
    /// state on it. Collective. Throws ExcBadInput if the checkpoint does not suit the case.
    void load(const Case &setup, const MeshDescription &description, const Domain &domain, const Grid &grid);

    /// The checkpoint, if the case can take its cells and their rows as they are, subcells included; else
    /// null.
    const Checkpoint *as_it_is() const { return fits ? &*checkpoint : nullptr; }

    /// The state at a place.
    void evaluate(const Position &x, double *conserved) const { field.evaluate(x, 0, conserved); }

    /// The L2 projection on the owned cells of a grid of the case, with a rule for each stored cell. Does not
    /// communicate.
    void project(const Grid &grid, double *solution) const;

  private:
    std::optional<Checkpoint> checkpoint;
    bool fits = false;
    std::optional<KeptSolution> kept;
    Field field;
    unsigned int n_components = 0, degree = 0;

    /// What to add to the level of a stored cell for that of an equal cell of the case.
    int level_shift = 0;
  };
} // namespace fvsdg::internal
