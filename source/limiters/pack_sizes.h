#pragma once

// The limiter's loops over components and faces are so short that counting takes longer than their work.

#include <fvsdg/internal/pack.h>

#include <type_traits>

namespace fvsdg::internal
{
  template <unsigned int size>
  using Fixed = std::integral_constant<unsigned int, size>;

  /// Calls `action(n_components, n_faces)`. For the built-in systems on boxes they are Fixed.
  template <typename Action>
  FVSDG_INLINE auto with_sizes(const unsigned int n_components, const unsigned int n_faces,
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
