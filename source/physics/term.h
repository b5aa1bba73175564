#pragma once

#include "grid/sampled_expression.h"
#include "physics/grid_physics.h"

namespace fvsdg::internal
{
  /// The points of each cell at which terms act: those of the quadrature, or the centres of the subcells.
  struct TermPoints
  {
    /// Those of the quadrature. The physics must outlive them.
    static TermPoints of_quadrature(const GridPhysics &physics);

    const GridPhysics &physics;
    Geometry geometry;

    /// For the points of a cell: their shares of its volume, and how fast the weight of the Symmetry grows
    /// with the radius, over that weight.
    std::function<std::vector<double>(unsigned int cell)> shares, spreading;

    bool are_subcells = false;

    unsigned int size() const { return geometry.size(); }
  };

  /// Numbers at the points of cells, each computed when it is first needed.
  class KeptAtPoints
  {
  public:
    KeptAtPoints(const unsigned int n_points, std::function<std::vector<double>(unsigned int cell)> compute)
      : compute(std::move(compute)), rows(n_points), packs(n_points)
    {
    }

    /// They last until the next call.
    const Pack *operator()(const Lanes<unsigned int> &cells);

  private:
    const std::function<std::vector<double>(unsigned int cell)> compute;
    SparseBlock rows;
    std::vector<Pack> packs;
  };

  /// A part of the right-hand side, on packs of cells. Arrays run by component and point. Its data may throw
  /// ExcBadInput.
  class Term
  {
  public:
    virtual ~Term() = default;

    virtual void add(const PackAt &where, const Pack *states, Pack *sources) = 0;

    /// A term that is linear and the same everywhere needs no points. If this is set, add() takes modes in
    /// place of values.
    bool acts_on_modes = false;
  };

  /// The end of a stage in a pack of cells.
  struct StageEnd
  {
    const PackAt &where;

    /// The factor on the derivative, and the length of the Euler step that the stage is a convex combination
    /// with.
    double step, euler_step;

    /// The states that the stage has started from.
    const Pack *old_states;
  };

  /// A part of the right-hand side that has to see the result of all the others, because it is stiff or may
  /// take only what is there.
  class LateTerm
  {
  public:
    virtual ~LateTerm() = default;

    /// Whether it does anything in a cell, and whether it may wet a dry one.
    virtual bool acts_in(unsigned int /*cell*/) const { return true; }
    bool brings_water = false;

    /// Changes the stage's new states.
    virtual void apply(const StageEnd &stage, Pack *states) = 0;

    /// The Ledger's accounts for the depth that it adds and takes, or none if it keeps the depth.
    unsigned int gains = none, losses = none;
  };

  /// A term before it meets a grid.
  template <typename Kind>
  struct Recipe
  {
    /// Collective. It may return null if there is nothing to do. The points must outlive the result.
    std::function<std::unique_ptr<Kind>(const TermPoints &)> make;

    /// What it adds at a single point, for the checks of a case; and a factor in time that this leaves out.
    /// Either may be empty.
    Source at_point = {};
    std::function<double(double)> time_factor = {};

    /// Whether it is the user's own, and so may be stiff or not finite.
    bool is_arbitrary = false;
  };
} // namespace fvsdg::internal
