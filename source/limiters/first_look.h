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

    /// Each is positive in the lanes where it holds.
    struct Findings
    {
      Pack has_bad_mean, may_leave_set, may_be_troubled;
    };

    /// The view has entered the pack with these modes.
    virtual Findings at(const InvariantSet &set, const Pack *conserved) = 0;
  };

  /// The view and the detector, which may be null, must outlive the result.
  std::unique_ptr<FirstLook> make_first_look(PackView &view, Detector *detector, bool keeps_bounds);

  /// The same with the automatic indicator, in one piece. It is null unless the equation is the library's own
  /// Euler.
  std::unique_ptr<FirstLook> make_euler_first_look(PackView &view, bool keeps_bounds);
} // namespace fvsdg::internal
