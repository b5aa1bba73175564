#pragma once

#include "limiters/bounds.h"
#include "limiters/characteristic_limiting.h"
#include "limiters/indicators.h"
#include "operator/stage_observer.h"
#include <fvsdg/base/stage.h>

namespace fvsdg::internal
{
  /// Indicator, limiter and bounds for solutions in the layout of one Grid.
  class GridLimiter
  {
  public:
    /// `bottom` is null unless the equation has one. Throws ExcBadInput if the choices do not fit the grid.
    GridLimiter(std::shared_ptr<const Grid> grid, std::shared_ptr<const EquationModel> equation,
                std::shared_ptr<const Bottom> bottom, const LimiterType &type,
                const LimiterSettings &settings);

    /// Keeps every cell's mean. Collective.
    void apply(double *solution, const Stage &stage);

    /// Given to the stage whose result apply() gets next, this saves it its pass over all cells.
    StageObserver observer();

    /// Whether the last call found an owned cell troubled, and how many.
    bool is_troubled(const unsigned int cell) const { return troubled[cell] != 0; }
    unsigned int n_troubled() const { return troubled_count; }

    /// An owned cell whose mean the last call found inadmissible, or none.
    unsigned int bad_cell() const { return inadmissible_cell; }

  private:
    /// Sorts out the cells of a pack that the view has loaded: most need nothing.
    void screen(unsigned int pack);

    void treat_screened(double *solution);
    void update_scalar_scale();
    Pack find_trouble();
    void limit_troubled(const Grid::CellPack &pack, double *solution);

    const std::shared_ptr<const Grid> grid;
    const std::shared_ptr<const EquationModel> equation;
    const std::shared_ptr<const Bottom> bottom;
    const LimiterSettings settings;
    PackView view;

    /// Each may be missing.
    std::unique_ptr<Detector> detector;
    std::unique_ptr<FieldLimiting> limiting;
    std::optional<Bounds> bounds;

    bool watches_inflections = false;

    /// The cells that may be troubled, the first `n_inner_suspects` with no neighbour on another rank; and
    /// those that can only be out of bounds.
    std::vector<unsigned int> suspects, doubtful;
    unsigned int n_inner_suspects = 0, n_screened_packs = 0;

    std::vector<std::uint8_t> troubled;
    unsigned int troubled_count = 0, inadmissible_cell = none;
  };
} // namespace fvsdg::internal
