#pragma once

#include "limiters/bounds.h"
#include "limiters/characteristic_limiting.h"
#include "limiters/density_floor.h"
#include "limiters/indicators.h"
#include "operator/stage_input.h"

namespace fvsdg::internal
{
  /// Indicator, limiter and bounds for solutions in the layout of one Grid.
  class GridLimiter
  {
  public:
    /// Throws ExcBadInput if the choices do not fit the grid.
    GridLimiter(std::shared_ptr<const GridPhysics> physics, const LimiterType &type,
                const LimiterSettings &settings);

    /// Keeps every cell's mean. Collective.
    void apply(double *solution, const Stage &stage);

    /// The same for the solution that `produce` writes. That shows each of the grid's packs in turn to the
    /// observer, as it is to stay, which saves a pass over all cells.
    void apply_to_result(const std::function<void(const StageObserver &)> &produce, double *solution,
                         const Stage &stage);

    /// Whether the pack that the observer saw last has to be written to the solution. Others may be left out.
    bool needs_last_pack() const { return has_suspects || (limiting && !limiting->is_local()); }

    /// If it is set, the cells that meet it are left as they are.
    std::function<bool(unsigned int cell)> is_exempt;

    /// Whether any cell can ever be changed.
    bool is_active() const { return limiting || bounds; }

    /// Whether the last call found an owned cell troubled, and how many.
    bool is_troubled(const unsigned int cell) const { return troubled[cell] != 0; }
    unsigned int n_troubled() const { return troubled_count; }

    /// An owned cell whose mean the last call found inadmissible, or none.
    unsigned int bad_cell() const { return inadmissible_cell; }

  private:
    /// The few cells that need a closer look.
    struct Screening
    {
      InvariantSet set;

      /// The first `n_inner` of those that may be troubled have no neighbour on another rank.
      std::vector<unsigned int> may_be_troubled = {}, may_violate_bounds = {};
      unsigned int n_inner = 0, n_packs = 0;
    };

    void screen(unsigned int pack, const Pack *modes, Screening &screening);
    Pack may_violate_bounds(const InvariantSet &set) const;
    void limit_troubled(Screening &screening, double *solution);
    void enforce_bounds(const Screening &screening, double *solution);
    double spread_of_means() const;
    void note_trouble(unsigned int cell, double share);
    void prefetch_suspect(const double *solution, const std::vector<unsigned int> &suspects,
                          unsigned int next) const;
    double share_of(unsigned int cell) const;
    void limit_pack(const Pack &share);

    const std::shared_ptr<const GridPhysics> physics;
    const Grid &grid;
    const EquationModel &equation;
    const LimiterSettings settings;
    PackView view;

    /// Each may be missing.
    std::unique_ptr<Detector> detector;
    std::unique_ptr<FieldLimiting> limiting;
    std::optional<Bounds> bounds;
    std::optional<DensityFloor> density_floor;
    bool watches_inflections = false;

    /// Of the pack that was screened last.
    bool has_suspects = false;

    /// By troubled cell: how much of the limiter's change it gets. Empty if that is always all of it.
    std::vector<double> shares;

    /// Of one pack.
    std::vector<Pack> conserved, means, unlimited;

    std::vector<std::uint8_t> troubled;
    unsigned int troubled_count = 0, inadmissible_cell = none;
  };
} // namespace fvsdg::internal
