#pragma once

#include <type_traits>

// As FVSDG_UNROLL, for a loop whose length may not be known.
#ifdef __OPTIMIZE__
#define FVSDG_UNROLL_ROW _Pragma("GCC unroll 8")
#else
#define FVSDG_UNROLL_ROW
#endif

namespace fvsdg::internal
{
  /// Calls `action(n)`. For the usual sizes of a system `n` is a compile-time constant, so that short loops
  /// unroll.
  template <int size = 8, typename Action>
  void with_fixed_size(const int n, const Action &action)
  {
    if constexpr (size == 1)
      action(n);
    else if (n == size)
      action(std::integral_constant<int, size>());
    else
      with_fixed_size<size - 1>(n, action);
  }
} // namespace fvsdg::internal
