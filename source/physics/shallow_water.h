#pragma once

#include "physics/grid_physics.h"
#include <fvsdg/base/numbers.h>

namespace fvsdg::internal
{
  /// Whether this is a model of shallow water, with a bottom or without.
  inline bool is_water(const EquationModel &model)
  {
    return model.may_vanish && model.named_fields.count("bottom") > 0;
  }

  /// The acceleration of gravity in such a model.
  inline double gravity_of(const EquationModel &water)
  {
    const std::array<double, 4> unit_depth{{1}};
    return 2 * water.gas_point(unit_depth.data()).pressure;
  }

  /// Only the water above the higher bottom meets the other side of a face: the hydrostatic reconstruction of
  /// Audusse and others, SIAM J. Sci. Comput. 25 (2004). A film that is lost in the round-off of the
  /// elevation would race about at random, and stays put.
  FVSDG_INLINE Pack depth_above_step(const Pack &depth, const Pack &bottom, const Pack &other_bottom)
  {
    const Pack above = depth - math::max(other_bottom - bottom, Pack(0.)),
               film = 1e-8 * math::max(math::abs(other_bottom), math::abs(bottom));
    return math::max(math::min(above, 2. * (above - film)), Pack(0.));
  }

  /// What one side of a face takes out of the flux, over g: its own pressure, and what it gains by the `drop`
  /// from its bottom to the other surface. Without that a thin sheet would not feel a slope (Chen and Noelle,
  /// SIAM J. Numer. Anal. 55, 2017).
  FVSDG_INLINE Pack own_thrust(const Pack &depth, const Pack &drop)
  {
    return depth * (0.5 * depth + math::max(drop, Pack(0.)));
  }

  /**
   * Shallow water over a bottom b, which is a polynomial in each cell and the offset from depth to surface.
   *
   * A cell whose water would not cover that polynomial is a shore cell. Its bottom counts as flatter, in
   * proportion to the mean depth, and as level when it is dry. So still water has one surface in all cells.
   */
  class WaterOverBottom final : public GridPhysics
  {
  public:
    /// Collective.
    WaterOverBottom(const GridPhysicsSetup &setup, double gravity, Field elevation);

    void load_offset(const Lanes<unsigned int> &cells, const Pack *modes, Pack *result) const override;
    void add_offset(unsigned int cell, double *modes) const override;
    bool holds_front(const unsigned int cell, const double *mean) const override
    {
      return *mean < shore_depth(cell);
    }

    void correct_point(unsigned int cell, const double *modes, const double *shape_values, const Position &x,
                       double *state) const override;

    void add_volume_terms(const VolumeTerms &terms) const override;
    void adjust_rates(const Grid::CellPack &pack, const Pack *modes, Pack *rates) const override;
    void face_flux(const FluxModel &flux, const FaceStates &face, Pack *inner, Pack *outer) const override;

    void continue_outwards(unsigned int n_points, const Pack *inside, Pack *outside) const override;

    void balance_children(const ParentChildTransfer &transfer, const double *parent,
                          const std::vector<double> &means, double *children) const override;
    void balance_parent(const ParentChildTransfer &transfer, const double *children, unsigned int cell,
                        double *parent) const override;

  private:
    void balance_projection(Projector &projector, unsigned int cell, const std::vector<double> &samples,
                            double *modes) const override;

    /// The mean depth below which this is a shore cell.
    double shore_depth(const unsigned int cell) const { return bottom.row(cell)[n_modes + 1]; }

    /// The factor on the variation of a bottom under water of a mean depth.
    static double bathymetry_scaling(const double depth, const double shore_depth)
    {
      return depth < shore_depth && shore_depth > 0 ? std::max(depth, 0.) / shore_depth : 1;
    }

    /// Adds the bottom of a row, as it counts under water of a mean depth.
    void add_effective_bathymetry(const double *row, double depth, double *modes) const;

    /// The same for the record of a transfer, by itself.
    std::vector<double> effective_bathymetry(const RecordLayout &layout, const double *record) const;

    /// Turns a record's depth over the whole bottom into that over the effective one.
    void fit_to_shore(const RecordLayout &layout, double *record) const;

    const double gravity;
    const unsigned int n_components, n_modes;

    /// A row has the modes, the mean and the shore depth.
    Block bottom;

    /// By point of a pack of faces: how far the inner bottom is above the outer surface, or the negative of
    /// the reverse.
    mutable std::vector<Pack> drops;
  };
} // namespace fvsdg::internal
