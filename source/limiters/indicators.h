#pragma once

#include "limiters/pack_view.h"

namespace fvsdg::internal
{
  /// Finds troubled cells.
  class Detector
  {
  public:
    virtual ~Detector() = default;

    /// Sees the whole solution before any cell changes. Collective.
    virtual void prepare(const double * /*solution*/, double /*time*/) {}

    /// Positive in the lanes that may be troubled, as far as a pack tells without its neighbours. The view
    /// has measured it from these modes.
    virtual Pack may_be_troubled(const Pack * /*conserved*/) { return 1.; }

    virtual bool is_automatic() const { return false; }

    /// Whether is_troubled() may cost so much that a look at the neighbours should come first.
    virtual bool is_costly() const { return false; }

    /// That look, at the pack that the view has loaded.
    virtual Pack may_overshoot() { return 1.; }

    /// Whether PackView::load_outline() is enough for is_troubled(), in uniform cells.
    virtual bool judges_outlines() const { return false; }

    /// Positive in the troubled lanes of the pack that the view has loaded. For the automatic indicator the
    /// value is also the share of the limiter's change that a cell needs, if it is below 1.
    virtual Pack is_troubled() = 0;
  };

  /// The view must outlive the detector.
  std::unique_ptr<Detector> make_detector(PackView &view, Indicator kind);
  std::unique_ptr<Detector> make_automatic_detector(PackView &view);
} // namespace fvsdg::internal
