#pragma once

// What lets a formula be written once for double, VectorizedArray, our pack and Sacado's types.

#include <fvsdg/internal/pack.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <type_traits>

namespace fvsdg
{
  /// The number type of an indexable state or direction.
  template <typename Indexable>
  using NumberOf = std::decay_t<decltype(std::declval<const Indexable &>()[0])>;

  namespace internal
  {
    /// The type itself, in a form that takes no part in deduction.
    template <typename Number>
    using Same = std::common_type_t<Number>;
  } // namespace internal

  /// Functions without branches. Only the first argument sets the number type.
  namespace math
  {
    /// `a < b ? yes : no`, lane by lane.
    template <typename Number>
    FVSDG_INLINE Number if_less(const Number &a, const internal::Same<Number> &b,
                                const internal::Same<Number> &yes, const internal::Same<Number> &no)
    {
      return a < b ? yes : no;
    }

    /// @copydoc if_less
    template <std::size_t width>
    FVSDG_INLINE auto if_less(const dealii::VectorizedArray<double, width> &a,
                              const internal::Same<dealii::VectorizedArray<double, width>> &b,
                              const internal::Same<dealii::VectorizedArray<double, width>> &yes,
                              const internal::Same<dealii::VectorizedArray<double, width>> &no)
    {
      return dealii::compare_and_apply_mask<dealii::SIMDComparison::less_than>(a, b, yes, no);
    }

#ifdef __cpp_lib_experimental_parallel_simd
    /// @copydoc if_less
    FVSDG_INLINE internal::Pack if_less(const internal::Pack &a, const internal::Pack &b,
                                        const internal::Pack &yes, internal::Pack no)
    {
      where(a < b, no) = yes;
      return no;
    }
#endif

    /// The larger of two numbers.
    template <typename Number>
    FVSDG_INLINE Number max(const Number &a, const internal::Same<Number> &b)
    {
      using std::max;
      return max(a, b);
    }

    /// The smaller of two numbers.
    template <typename Number>
    FVSDG_INLINE Number min(const Number &a, const internal::Same<Number> &b)
    {
      using std::min;
      return min(a, b);
    }

#ifdef __cpp_lib_experimental_parallel_simd
    // libstdc++'s own max and min pass finite-math-only on to a caller, which then inlines nothing else.

    /// @copydoc max
    FVSDG_INLINE internal::Pack max(const internal::Pack &a, const internal::Pack &b)
    {
      return if_less(a, b, b, a);
    }

    /// @copydoc min
    FVSDG_INLINE internal::Pack min(const internal::Pack &a, const internal::Pack &b)
    {
      return if_less(b, a, b, a);
    }
#endif

    /// The absolute value.
    template <typename Number>
    FVSDG_INLINE Number abs(const Number &a)
    {
      using std::abs;
      return abs(a);
    }

    /// The square root.
    template <typename Number>
    FVSDG_INLINE Number sqrt(const Number &a)
    {
      using std::sqrt;
      return sqrt(a);
    }

#if defined(__cpp_lib_experimental_parallel_simd) && defined(__AVX512F__)
    /// @copydoc sqrt
    FVSDG_INLINE internal::Pack sqrt(const internal::Pack &a)
    {
      // GCC 12 warns of the intrinsic without a mask.
      return internal::Pack(_mm512_maskz_sqrt_pd(0xff, static_cast<__m512d>(a)));
    }
#endif

    /// Guards divisions. It is set by the range of double, not by any problem: its square is representable.
    constexpr double tiny = 1e-140;

    /// `1 / a` for a > 0, and 0 where `a` vanishes.
    template <typename Number>
    FVSDG_INLINE Number inverse_or_zero(const Number &a)
    {
      return if_less(a, Number(tiny), Number(0.), Number(1. / math::max(a, Number(tiny))));
    }

    /// The dot product of the first `n` entries.
    template <int n, typename A, typename B>
    FVSDG_INLINE NumberOf<A> dot(const A &a, const B &b)
    {
      NumberOf<A> sum = a[0] * b[0];
      FVSDG_UNROLL
      for (int i = 1; i < n; ++i)
        sum += a[i] * b[i];
      return sum;
    }
  } // namespace math

  namespace internal
  {
    FVSDG_INLINE double largest_lane(const Pack &pack)
    {
      double largest = pack[0];
      for (unsigned int l = 1; l < n_lanes; ++l)
        largest = std::max<double>(largest, pack[l]);
      return largest;
    }

    /// Whether any lane is above zero.
    FVSDG_INLINE bool any_positive(const Pack &pack)
    {
#ifdef __cpp_lib_experimental_parallel_simd
      return any_of(pack > 0.);
#else
      return largest_lane(pack) > 0;
#endif
    }
  } // namespace internal
} // namespace fvsdg
