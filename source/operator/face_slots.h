#pragma once

#include "basis/mixed_packs.h"

#include <vector>

namespace fvsdg::internal
{
  /// Holds the fluxes of packs of faces until their cells have read them. A slot has the face modes of one
  /// pack, by component. The "place" of a face is its slot times n_lanes, plus its lane.
  class FaceSlots
  {
  public:
    FaceSlots(unsigned int n_slots, unsigned int length, unsigned int n_faces);

    Pack *at(const unsigned int slot) { return &table[slot * stride]; }

    void set(unsigned int place, const double *modes);
    void add(unsigned int place, unsigned int other_place);

    /// Where one side of a pack of cells has its faces.
    class Side
    {
    public:
      explicit Side(const Lanes<unsigned int> &places);

    private:
      friend FaceSlots;
      Lanes<unsigned int> places;

      /// Whether it is more than MixedPacks can take from the slots of its first and last lane.
      bool is_scattered;
      Lanes<std::uint8_t> lanes;
    };

    /// The face modes of a side. They last until the next call for that face of the cells.
    MixedPacks read(const Side &side, const unsigned int face)
    {
      if (side.is_scattered)
        return {collect(side.places, face)};
      return {at(side.places.front() / n_lanes), at(side.places.back() / n_lanes), side.lanes.data()};
    }

    const unsigned int length;

  private:
    const Pack *collect(const Lanes<unsigned int> &places, unsigned int face);

    const std::size_t stride;
    std::vector<Pack> table, collected;
  };
} // namespace fvsdg::internal
