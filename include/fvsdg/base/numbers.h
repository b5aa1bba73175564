#pragma once

// What lets a formula be written once for double, VectorizedArray, our pack and Sacado's types.

#include <fvsdg/internal/pack.h>

#include <Sacado_Traits.hpp>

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
    /// The type that holds a number, which for one of Sacado's expressions is another. It takes no part in
    /// deduction.
    template <typename Number>
    using Same = typename Sacado::BaseExprType<Number>::type;

    /// Lets a function take part if `Constant` is a plain number and `Number` is not.
    template <typename Constant, typename Number>
    using IfConstant =
      std::enable_if_t<std::is_arithmetic_v<Constant> && !std::is_arithmetic_v<Number>, Same<Number>>;

  } // namespace internal

  /// Functions without branches. The first argument sets the number type, or the second if that is a
  /// constant.
  namespace math
  {
    /// `a < b ? yes : no`, lane by lane.
    template <typename Number>
    FVSDG_INLINE internal::Same<Number> if_less(const Number &a, const internal::Same<Number> &b,
                                                const internal::Same<Number> &yes,
                                                const internal::Same<Number> &no)
    {
      return a < b ? yes : no;
    }

    /// @copydoc if_less
    template <typename Scalar, std::size_t width>
    FVSDG_INLINE auto if_less(const dealii::VectorizedArray<Scalar, width> &a,
                              const internal::Same<dealii::VectorizedArray<Scalar, width>> &b,
                              const internal::Same<dealii::VectorizedArray<Scalar, width>> &yes,
                              const internal::Same<dealii::VectorizedArray<Scalar, width>> &no)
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
    FVSDG_INLINE internal::Same<Number> max(const Number &a, const internal::Same<Number> &b)
    {
      using std::max;
      return max(a, b);
    }

    /// The smaller of two numbers.
    template <typename Number>
    FVSDG_INLINE internal::Same<Number> min(const Number &a, const internal::Same<Number> &b)
    {
      using std::min;
      return min(a, b);
    }

#ifdef __cpp_lib_experimental_parallel_simd
    // libstdc++'s own max and min pass finite-math-only on to a caller, which then inlines nothing else.

    /// @copydoc max
    FVSDG_INLINE internal::Pack max(const internal::Pack &a, const internal::Pack &b)
    {
#ifdef __AVX512F__
      return internal::Pack(_mm512_maskz_max_pd(0xff, static_cast<__m512d>(b), static_cast<__m512d>(a)));
#elif defined(__AVX__)
      return internal::Pack(_mm256_max_pd(static_cast<__m256d>(b), static_cast<__m256d>(a)));
#else
      return if_less(a, b, b, a);
#endif
    }

    /// @copydoc min
    FVSDG_INLINE internal::Pack min(const internal::Pack &a, const internal::Pack &b)
    {
#ifdef __AVX512F__
      return internal::Pack(_mm512_maskz_min_pd(0xff, static_cast<__m512d>(b), static_cast<__m512d>(a)));
#elif defined(__AVX__)
      return internal::Pack(_mm256_min_pd(static_cast<__m256d>(b), static_cast<__m256d>(a)));
#else
      return if_less(b, a, b, a);
#endif
    }
#endif

    /// @copydoc if_less
    template <typename Constant, typename Number>
    FVSDG_INLINE internal::IfConstant<Constant, Number> if_less(const Constant a, const Number &b,
                                                                const internal::Same<Number> &yes,
                                                                const internal::Same<Number> &no)
    {
      return math::if_less(internal::Same<Number>(a), b, yes, no);
    }

    /// @copydoc max
    template <typename Constant, typename Number>
    FVSDG_INLINE internal::IfConstant<Constant, Number> max(const Constant a, const Number &b)
    {
      return math::max(b, a);
    }

    /// @copydoc min
    template <typename Constant, typename Number>
    FVSDG_INLINE internal::IfConstant<Constant, Number> min(const Constant a, const Number &b)
    {
      return math::min(b, a);
    }

    /// The absolute value.
    template <typename Number>
    FVSDG_INLINE internal::Same<Number> abs(const Number &a)
    {
      using std::abs;
      return abs(a);
    }

    /// The square root.
    template <typename Number>
    FVSDG_INLINE internal::Same<Number> sqrt(const Number &a)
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

  } // namespace math

  namespace internal
  {
    /// math::tiny, or what takes its place in single precision.
    template <typename Number>
    inline constexpr double tiny_in = std::is_same_v<Number, float> ? 1e-18 : math::tiny;
    template <std::size_t width>
    inline constexpr double tiny_in<dealii::VectorizedArray<float, width>> = tiny_in<float>;
  } // namespace internal

  namespace math
  {
    /// `1 / a` for a > 0, and 0 where `a` vanishes.
    template <typename Number>
    FVSDG_INLINE internal::Same<Number> inverse_or_zero(const Number &a)
    {
      using Result = internal::Same<Number>;
      const Result least(internal::tiny_in<Result>);
      return if_less(a, least, Result(0.), Result(1. / math::max(a, least)));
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

    /// A bit for each lane that is above zero.
    FVSDG_INLINE unsigned int positive_lanes(const Pack &pack)
    {
#if defined(__cpp_lib_experimental_parallel_simd) && defined(__AVX512F__)
      return _mm512_cmp_pd_mask(static_cast<__m512d>(pack), _mm512_setzero_pd(), _CMP_GT_OQ);
#elif defined(__cpp_lib_experimental_parallel_simd) && defined(__AVX__)
      return _mm256_movemask_pd(_mm256_cmp_pd(static_cast<__m256d>(pack), _mm256_setzero_pd(), _CMP_GT_OQ));
#else
      unsigned int bits = 0;
      for (unsigned int l = 0; l < n_lanes; ++l)
        bits |= (pack[l] > 0 ? 1U : 0U) << l;
      return bits;
#endif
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

#ifdef __cpp_lib_experimental_parallel_simd
namespace fvsdg::internal
{
  template <typename Abi>
  using Simd = std::experimental::simd<double, Abi>;

  template <typename Abi>
  using IfPack = std::enable_if_t<std::is_same_v<Simd<Abi>, Pack>, Pack>;
} // namespace fvsdg::internal

// deal.II and Sacado put these functions of their numbers into std. With those of packs beside them, std::pow
// and the like serve every number that a flux is called with. They are templates so that no other type is
// tried for conversion to a pack, which for __float128 does not compile.
namespace std
{
#define FVSDG_LANE_BY_LANE(name)                                                                             \
  template <typename Abi>                                                                                    \
  fvsdg::internal::IfPack<Abi> name(const fvsdg::internal::Simd<Abi> &a)                                     \
  {                                                                                                          \
    return fvsdg::internal::make_pack([&](const unsigned int l) { return name(double(a[l])); });             \
  }
  FVSDG_LANE_BY_LANE(exp)
  FVSDG_LANE_BY_LANE(log)
  FVSDG_LANE_BY_LANE(sin)
  FVSDG_LANE_BY_LANE(cos)
  FVSDG_LANE_BY_LANE(tan)
#undef FVSDG_LANE_BY_LANE

  template <typename Abi>
  fvsdg::internal::IfPack<Abi> pow(const fvsdg::internal::Simd<Abi> &a, const double power)
  {
    return fvsdg::internal::make_pack([&](const unsigned int l) { return pow(double(a[l]), power); });
  }

  template <typename Abi>
  FVSDG_INLINE fvsdg::internal::IfPack<Abi> sqrt(const fvsdg::internal::Simd<Abi> &a)
  {
    return fvsdg::math::sqrt(a);
  }

  template <typename Abi>
  FVSDG_INLINE fvsdg::internal::IfPack<Abi> abs(const fvsdg::internal::Simd<Abi> &a)
  {
    return fvsdg::math::abs(a);
  }
} // namespace std
#endif

namespace fvsdg::math
{
  /// A power with a constant exponent.
  template <typename Number>
  FVSDG_INLINE internal::Same<Number> pow(const Number &a, const double power)
  {
    using std::pow;
    return pow(a, power);
  }

  /// The exponential function.
  template <typename Number>
  FVSDG_INLINE internal::Same<Number> exp(const Number &a)
  {
    using std::exp;
    return exp(a);
  }

  /// The natural logarithm.
  template <typename Number>
  FVSDG_INLINE internal::Same<Number> log(const Number &a)
  {
    using std::log;
    return log(a);
  }
} // namespace fvsdg::math
