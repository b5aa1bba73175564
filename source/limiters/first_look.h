#pragma once

#include "limiters/indicators.h"
#include "limiters/invariant_set.h"

namespace fvsdg::internal
{
  /// Tells from a pack alone, without its neighbours, which cells need a closer look.
  class FirstLook
  {
  public:
    virtual ~FirstLook() = default;

    /// Each has a bit for the lanes where it holds.
    struct Findings
    {
      unsigned int has_bad_mean : 16, may_leave_set : 16, may_be_troubled : 16;
    };

    /// For one of the grid's packs, with these modes.
    virtual Findings at(unsigned int pack, const InvariantSet &set, const Pack *conserved) = 0;

    /// Has the view enter that pack, unless at() has done so.
    virtual void enter(unsigned int pack, const Pack *conserved) = 0;
  };

  /// The view and the detector, which may be null, must outlive the result. The library's own Euler has a
  /// look in one piece for the automatic indicator, which finds the same.
  std::unique_ptr<FirstLook> make_first_look(PackView &view, Detector *detector, bool keeps_bounds);
} // namespace fvsdg::internal
