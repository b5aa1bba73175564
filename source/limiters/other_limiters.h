#pragma once

// The limiters that IS/L2 is compared with. The view must outlive each.

#include "limiters/characteristic_limiting.h"

namespace fvsdg::internal
{
  std::unique_ptr<FieldLimiting> make_limiting(PackView &view, const Minmod &type);
  std::unique_ptr<FieldLimiting> make_limiting(PackView &view, const LeastSquares &type);
  std::unique_ptr<FieldLimiting> make_limiting(PackView &view, const SimpleWeno &type);

  /// Throws ExcBadInput on all ranks unless the grid is a line of equal cells.
  std::unique_ptr<FieldLimiting> make_limiting(PackView &view, const WenoJs &type);

  std::unique_ptr<FieldLimiting> make_limiting(PackView &view, const Oedg &type);
} // namespace fvsdg::internal
