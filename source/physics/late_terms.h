#pragma once

#include "physics/source_term.h"

namespace fvsdg::internal
{
  /// A problem's LateTerms at some points of packs of cells.
  class LateTerms
  {
  public:
    /// Collective.
    LateTerms(TermPoints points, const Problem &problem);

    bool act_in(const Grid::CellPack &pack) const;

    /// Whether they may wet a dry cell.
    bool feed(unsigned int cell) const;

    /// Where the terms note what they do. The cells that are `left_out` do not count.
    struct Books
    {
      Ledger &ledger;
      DataFaults &faults;
      const SparseBlock *left_out;
    };

    /// Changes the values at the points.
    void apply(const StageEnd &stage, const Books &books, Pack *states);

    /// The same for polynomials, if the points are those of the quadrature. The old states may be null, and
    /// then come from the `old_modes`.
    void apply_to_modes(StageEnd stage, const Books &books, const Pack *old_modes, Pack *modes);

  private:
    void book(const StageEnd &stage, const Books &books, const LateTerm &term, const Pack *depths);
    void lift_to_zero(const Pack *means, Pack *modes);
    const Pack *shares_of(const Grid::CellPack &pack);

    const TermPoints points;
    const Grid &grid;
    const unsigned int n_components;
    std::vector<std::unique_ptr<LateTerm>> terms;

    /// The first component that any term changes.
    unsigned int first_changed = 1;

    KeptAtPoints curved_shares;
    std::vector<Pack> affine_shares, old_states, before, after, depths_before, means;
  };
} // namespace fvsdg::internal
