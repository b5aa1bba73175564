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

    /// Positive in the lanes that may be troubled, as far as the loaded pack tells without its neighbours.
    virtual Pack may_be_troubled() { return 1.; }

    /// Positive in the troubled lanes of the pack that the view has loaded.
    virtual Pack is_troubled() = 0;
  };

  /// The view must outlive the detector.
  std::unique_ptr<Detector> make_detector(PackView &view, Indicator kind);
} // namespace fvsdg::internal
