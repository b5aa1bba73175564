#pragma once

#include "matrix_free/space.h"
#include "operator/schedule.h"

namespace fvsdg::internal
{
  /**
   * MatrixFree's face batches in packs of one kind, each within one range of the loop.
   *
   * The grid says which side is the inside, and how the sides' coordinates match: deal.II's codes for that
   * change from version to version.
   */
  struct FaceBatches
  {
    /// Collective. Throws ExcBadInput unless each face is visited once.
    template <int dim>
    FaceBatches(const MatrixFreeSpace<dim> &space, const Grid &grid, const BoundaryConditions &conditions);

    /// The cells on one side of a pack. Lanes from the pack's `count` on repeat the last.
    struct Side
    {
      Lanes<unsigned int> cells, batches;
      Via via;
      unsigned int face;
    };

    /// The members are as in Schedule::FacePack.
    struct FacePack
    {
      Side inside, outside;
      unsigned int count, condition, match;
      bool is_curved;

      /// For the pack, or for each of its points: the outward unit normal and the area.
      std::vector<Pack> geometry;
    };

    std::vector<FacePack> packs;

    /// By batch: the pack that starts with it, or none.
    std::vector<unsigned int> pack_at;

    /// The packs from here on are not in the loop. MatrixFree omits a periodic face between two levels if one
    /// rank owns both sides.
    unsigned int first_omitted = 0;
  };
} // namespace fvsdg::internal
