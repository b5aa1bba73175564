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

  /// As gather() from column `first` on, but unrolled, so that the packs can stay in registers.
  template <unsigned int n>
  FVSDG_INLINE void gather_unrolled(const Lanes<const double *> &rows, const std::size_t first, Pack *packs)
  {
    constexpr unsigned int count = std::min(n, n_columns);
    FVSDG_UNROLL
    for (unsigned int done = 0; done < n; done += count)
    {
      const unsigned int start = std::min(done, n - count);
      Columns columns = load_columns(rows, first + start, count);
      FVSDG_UNROLL
      for (unsigned int i = done - start; i < count; ++i)
        packs[start + i] = columns[i];
    }
  }
} // namespace fvsdg::internal
