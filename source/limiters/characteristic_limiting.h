#pragma once

#include "limiters/is_l2.h"
#include "limiters/pack_view.h"
#include <fvsdg/base/stage.h>

namespace fvsdg::internal
{
  /// Applies a Reconstruction to the pack of troubled cells that a view has loaded.
  class FieldLimiting
  {
  public:
    virtual ~FieldLimiting() = default;

    /// Sees the whole solution before any cell changes. Collective.
    virtual void prepare(const double * /*solution*/, const Stage & /*stage*/) {}

    /// Whether that reads nothing, and neither does the detector that goes with it.
    virtual bool is_local() const { return false; }

    virtual void limit() = 0;
  };

  /// For boxes: limits the modes along each axis in that axis's fields, and only the fields that are flagged.
  std::unique_ptr<FieldLimiting> limit_flagged_fields(PackView &view, const IsL2 &type);

  /// Limits all fields in the frame of each face, and averages the results with the neighbours' volumes as
  /// weights. Conserved variables and scalars have one frame.
  std::unique_ptr<FieldLimiting> limit_all_fields(PackView &view,
                                                  std::unique_ptr<Reconstruction> reconstruction);

  /// Hands the lanes to the callback one by one. The grid must outlive the result.
  std::unique_ptr<Reconstruction> make_reconstruction(const Grid &grid, const CustomLimiter &type);
} // namespace fvsdg::internal
