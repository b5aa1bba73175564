#pragma once

#include "grid/geometry.h"
#include "operator/face_slots.h"
#include <fvsdg/discretization/boundary_conditions.h>

namespace fvsdg::internal
{
  /// A solution up to this size stays in the caches of today's processors, and prefetching it only costs.
  constexpr std::size_t cached_bytes = 512 << 10;

  /**
   * The order in which a stage visits faces and cells.
   *
   * A pack of faces leaves its fluxes in FaceSlots, and runs just before the first pack of cells that needs
   * one. Slots are used again, so they stay in the cache. All faces of a cell are done before the cell, so
   * the solution can be updated in place.
   */
  struct Schedule
  {
    /// Faces of one kind. Lanes from `count` on repeat the last face.
    struct FacePack
    {
      Lanes<unsigned int> inside, outside;
      unsigned int inside_slot, outside_slot, count;

      /// None inside the domain. At the boundary, the index in BoundaryConditions::parts, or their number.
      unsigned int condition;

      std::uint8_t inside_face, outside_face, match;
      bool is_curved, needs_ghosts;

      /// Whether the outside cell reads the inside's slot.
      bool shares_slot;

      /// The side whose cells are the pack that these faces precede.
      enum class Side : std::uint8_t
      {
        neither,
        inside,
        outside
      } at_hand;
    };

    /// The first place takes up the second: the faces of two smaller neighbours become one.
    using Merge = std::array<unsigned int, 2>;

    /// How far to go in the face packs and the merges before a pack of cells, and how far that reads.
    struct Step
    {
      unsigned int end_of_faces, end_of_merges, end_of_reads = 0;
    };

    /// Where a face has been put.
    struct FacePosition
    {
      unsigned int pack = none, lane = 0;
    };

    /// Unless `is_conservative`, the two sides of a face get different fluxes.
    Schedule(const Grid &grid, const BoundaryConditions &conditions, bool is_conservative,
             std::size_t row_length);

    /// Where one of a face's cells finds its flux.
    unsigned int place_of(const unsigned int face, const bool is_inside) const
    {
      const FacePack &pack = face_packs[positions[face].pack];
      return (is_inside ? pack.inside_slot : pack.outside_slot) * n_lanes + positions[face].lane;
    }

    std::vector<FacePack> face_packs;
    std::vector<Merge> merges;
    std::vector<Step> steps;

    /// The owned cells in the order in which they are first read, if there are enough to be worth
    /// prefetching.
    std::vector<unsigned int> reads;

    /// By face of the grid.
    std::vector<FacePosition> positions;

    /// By pack of cells and face.
    std::vector<FaceSlots::Side> sides;

    /// Slot 0 takes what nobody reads.
    unsigned int n_slots = 1;
  };

  /// Finds the condition of a boundary face, as Schedule::FacePack::condition.
  class ConditionFinder
  {
  public:
    ConditionFinder(const Grid &grid, const BoundaryConditions &conditions);

    unsigned int operator()(const Grid::Face &face) const;

  private:
    const BoundaryConditions &conditions;
    const Geometry face_centres;
  };
} // namespace fvsdg::internal
