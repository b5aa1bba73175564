#pragma once

// Some loops are so short that counting takes longer than their work. These helpers let the usual sizes be
// known at compile time.

#include <fvsdg/internal/pack.h>

#include <type_traits>

// As FVSDG_UNROLL, for a loop whose length may not be known.
#ifdef __OPTIMIZE__
#define FVSDG_UNROLL_ROW _Pragma("GCC unroll 8")
#else
#define FVSDG_UNROLL_ROW
#endif

namespace fvsdg::internal
{
  template <int size>
  using Fixed = std::integral_constant<int, size>;

  /// Calls `action(n)`. From 2 to `size`, `n` is Fixed.
  template <int size = 8, typename Action>
  void with_fixed_size(const int n, const Action &action)
  {
    if constexpr (size == 1)
      action(n);
    else if (n == size)
      action(Fixed<size>());
    else
      with_fixed_size<size - 1>(n, action);
  }

  /// Calls `action(n_components, n_faces)`. For the built-in systems on boxes they are Fixed.
  template <typename Action>
  FVSDG_INLINE auto with_fixed_sizes(const unsigned int n_components, const unsigned int n_faces,
                                     const Action &action)
  {
    const auto are = [&](const unsigned int n, const unsigned int faces)
    { return n_components == n && n_faces == faces; };
    return are(4, 4)   ? action(Fixed<4>(), Fixed<4>())
           : are(3, 4) ? action(Fixed<3>(), Fixed<4>())
           : are(3, 2) ? action(Fixed<3>(), Fixed<2>())
           : are(5, 6) ? action(Fixed<5>(), Fixed<6>())
                       : action(n_components, n_faces);
  }

  /// Calls `body(i)` for i < count, and unrolls the loop if that is Fixed.
  template <typename Count, typename Body>
  FVSDG_INLINE void repeat(const Count count, const Body &body)
  {
    if constexpr (std::is_integral_v<Count>)
      for (std::size_t i = 0; i < count; ++i)
        body(i);
    else
    {
      FVSDG_UNROLL
      for (std::size_t i = 0; i < Count::value; ++i)
        body(i);
    }
  }
} // namespace fvsdg::internal
