#pragma once

#include "physics/grid_physics.h"

#include <deal.II/base/types.h>

namespace fvsdg::internal
{
  /// What a Ledger is to hold.
  struct LedgerPlan
  {
    std::vector<dealii::types::boundary_id> sides;

    /// The first so many sides have their forces reported, with moments about the centre.
    unsigned int n_reported = 0;
    Position centre{};
  };

  /// What leaves through sides and what LateTerms bring: a unit of time, or over a span of it.
  class Ledger
  {
  public:
    /// The volumes of water that are gained in these ways.
    enum Account
    {
      rain,
      infiltration,
      inflow,
      n_accounts
    };

    /// The vectors that a side has beside its flows: the moment of the force, the area along the outward
    /// normal, and the moment of that.
    enum Vector
    {
      moment,
      area,
      area_moment,
      n_vectors
    };

    Ledger() = default;
    Ledger(LedgerPlan plan, const EquationModel &equation);

    /// By component.
    const double *flows(const unsigned int side) const { return &values[start(side)]; }

    Position vector(unsigned int side, Vector which) const;

    /// The flow of momentum, which is the fluid's force on the side.
    Position force(unsigned int side) const;

    /// The components of the forces on all reported sides.
    std::vector<double> forces() const;

    void clear() { std::fill(values.begin(), values.end(), 0.); }

    /// Adds a multiple of a ledger with the same plan.
    void add(double factor, const Ledger &other);

    /// What a checkpoint calls a value.
    std::string name(unsigned int value) const;

    /// The fluxes through the first `count` of some boundary faces, as GridPhysics::face_flux() leaves them,
    /// with the states inside. The `weights` of the points turn them outwards.
    struct Faces
    {
      const Geometry &points;
      const Lanes<unsigned int> &cells;
      unsigned int face, count;
      const double *weights;
      Directions normals;
      const Pack *fluxes, *inside;
    };

    /// Adds them, but for those of the cells that are `left_out`.
    void record(const GridPhysics &physics, const Faces &faces, const SparseBlock *left_out = nullptr);

    LedgerPlan plan;

    /// The accounts, and then each side's flows and vectors. Empty if nothing is kept.
    std::vector<double> values;

  private:
    std::size_t start(const unsigned int side) const
    {
      return n_accounts + std::size_t(side) * (n_components + 3 * n_vectors);
    }

    void record_lane(const Faces &faces, unsigned int lane, unsigned int side, const Pack *pressures);

    unsigned int dim = 0, n_components = 0, momentum = none;
    std::vector<Pack> omitted;
  };
} // namespace fvsdg::internal
