#pragma once

#include "limiters/invariant_set.h"
#include "subcells/law.h"

namespace fvsdg::internal
{
  /// The owned polynomials that need a closer look.
  struct Suspects
  {
    /// Their traces may differ from their neighbours'; they may leave the InvariantSet; they must go on
    /// subcells.
    std::vector<unsigned int> rough, near_bounds, troubled;

    /// A cell whose mean is not admissible, or none.
    unsigned int bad_cell = none;
  };

  /// Finds the Suspects from each cell's own modes. A jump in the cell or at a face feeds the highest modes
  /// within one stage.
  class SubcellScreen
  {
  public:
    /// The arguments must outlive the object.
    SubcellScreen(const SubcellSpace &space, SubcellLaw &law);

    /// Looks at those cells of one of the grid's packs that have no subcells, and are `chosen` if that is
    /// given.
    void add(unsigned int pack, const Pack *modes, const InvariantSet &set, const SparseBlock &subcells,
             Suspects &suspects, const std::uint8_t *chosen = nullptr);

  private:
    const SubcellSpace &space;
    SubcellLaw &law;

    /// The modes that show roughness, each with its weight.
    std::vector<std::pair<unsigned int, double>> high_modes;
    std::vector<Pack> means, centres, radii, offset, changes;
  };
} // namespace fvsdg::internal
