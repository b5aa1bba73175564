#pragma once

#include "physics/grid_physics.h"
#include "physics/source_term.h"

namespace fvsdg::internal
{
  /// Is shown the new modes of each of the grid's packs in turn, while they are in the cache. They are null
  /// for a pack with no active cell; see GivenFluxes.
  using StageObserver = std::function<void(unsigned int pack, const Pack *modes)>;

  /// Fluxes that some cells take from a face in place of the operator's own.
  struct GivenFluxes
  {
    /// A face of the grid, and which of its cells.
    struct Side
    {
      unsigned int face;
      bool is_inside;
    };

    std::vector<Side> sides;

    /// By side, component and face mode, as in FaceSlots.
    std::vector<double> modes;

    /// What the operator may leave out. A cell that is `idle` is dry and stays so, and one `on_subcells` is
    /// updated by others. Their rows in the result are zeros, or else as they were.
    enum Kind : std::uint8_t
    {
      active,
      idle,
      on_subcells
    };

    /// By cell, ghosts included; or empty if all are active.
    std::vector<Kind> kinds;
    const SparseBlock *subcells = nullptr;

    /// The modes of the ghost cells, if they have been fetched already.
    const double *ghosts = nullptr;
  };

  /// What a stage reads, and where it notes what is wrong with that.
  struct StageInput
  {
    const double *owned, *ghosts;
    double time;

    /// For global Lax-Friedrichs splitting.
    double global_speed;

    DataFaults &faults;

    /// The factor on the derivative, if the stage is one of a step.
    double step = 0;

    /// As in StageEnd.
    double euler_step = 0;

    /// Takes what passes the sides, but for the cells that are `left_out`. Both may be null.
    Ledger *ledger = nullptr;
    const SparseBlock *left_out = nullptr;
  };

  /// The modes of some cells, a cell a lane: those of each component, and then the offset's if there is one.
  class LoadedCells
  {
  public:
    /// The physics must outlive the object.
    explicit LoadedCells(const GridPhysics &physics);

    /// Where the modes of the components are.
    Kernels::Rows rows(const Lanes<unsigned int> &cells, const StageInput &input) const;

    const Pack *load(const Lanes<unsigned int> &cells, const StageInput &input);

    /// Where load() puts them.
    const Pack *modes() const { return fields.data(); }

    const unsigned int row_length;

  private:
    const GridPhysics &physics;
    std::vector<Pack> fields;
  };
} // namespace fvsdg::internal
