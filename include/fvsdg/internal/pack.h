#pragma once

// The SIMD type of the kernels, and the transposes between it and one array a cell.

#include <deal.II/base/vectorization.h>

#include <algorithm>
#include <array>

#if __has_include(<experimental/simd>)
#include <experimental/simd>
#endif
#ifdef __AVX__
#include <immintrin.h>
#endif

// Without the optimiser, forced inlining only makes huge functions, and GCC warns of loops that it leaves.
#ifdef __OPTIMIZE__
#define FVSDG_INLINE inline __attribute__((always_inline))
#define FVSDG_FLATTEN __attribute__((flatten))
#define FVSDG_UNROLL _Pragma("GCC unroll 64")
#else
#define FVSDG_INLINE inline
#define FVSDG_FLATTEN
#define FVSDG_UNROLL
#endif

namespace fvsdg::internal
{
#ifdef __cpp_lib_experimental_parallel_simd
  // Packaged builds of deal.II have one lane in VectorizedArray, whatever the machine can do.
  using Pack = std::experimental::native_simd<double>;

  FVSDG_INLINE Pack load_pack(const double *source)
  {
    return {source, std::experimental::element_aligned};
  }

  FVSDG_INLINE void store_pack(const Pack &value, double *target)
  {
    value.copy_to(target, std::experimental::element_aligned);
  }
#else
  using Pack = dealii::VectorizedArray<double>;

  FVSDG_INLINE Pack load_pack(const double *source)
  {
    Pack value;
    value.load(source);
    return value;
  }

  FVSDG_INLINE void store_pack(const Pack &value, double *target)
  {
    value.store(target);
  }
#endif

  constexpr unsigned int n_lanes = Pack::size();

  /// One value a lane.
  template <typename T>
  using Lanes = std::array<T, n_lanes>;

  /// The pack whose lane l holds `value_of(l)`.
  template <typename Function>
  FVSDG_INLINE Pack make_pack(const Function &value_of)
  {
    Lanes<double> values;
    for (unsigned int l = 0; l < n_lanes; ++l)
      values[l] = value_of(l);
    return load_pack(values.data());
  }

#if defined(__cpp_lib_experimental_parallel_simd) && defined(__AVX512F__)
  FVSDG_INLINE Pack load_first(const double *source, const unsigned int n)
  {
    return Pack(_mm512_maskz_loadu_pd(static_cast<__mmask8>((1U << n) - 1), source));
  }

  FVSDG_INLINE void store_first(const Pack &value, double *target, const unsigned int n)
  {
    _mm512_mask_storeu_pd(target, static_cast<__mmask8>((1U << n) - 1), static_cast<__m512d>(value));
  }

  FVSDG_INLINE void transpose(Lanes<Pack> &square)
  {
    // Round s swaps the off-diagonal blocks of size s. GCC 12 warns of the plain unpack intrinsics.
    const __m512i low[3] = {_mm512_setr_epi64(0, 8, 2, 10, 4, 12, 6, 14),
                            _mm512_setr_epi64(0, 1, 8, 9, 4, 5, 12, 13),
                            _mm512_setr_epi64(0, 1, 2, 3, 8, 9, 10, 11)};
    FVSDG_UNROLL
    for (unsigned int round = 0; round < 3; ++round)
    {
      const unsigned int s = 1U << round;
      const __m512i high = _mm512_add_epi64(low[round], _mm512_set1_epi64(s));
      FVSDG_UNROLL
      for (unsigned int i = 0; i < 8; ++i)
        if ((i & s) == 0)
        {
          const auto a = static_cast<__m512d>(square[i]), b = static_cast<__m512d>(square[i + s]);
          square[i] = Pack(_mm512_permutex2var_pd(a, low[round], b));
          square[i + s] = Pack(_mm512_permutex2var_pd(a, high, b));
        }
    }
  }
#elif defined(__cpp_lib_experimental_parallel_simd) && defined(__AVX__)
  FVSDG_INLINE __m256i mask_of_first(const unsigned int n)
  {
    return _mm256_castpd_si256(_mm256_cmp_pd(_mm256_setr_pd(0, 1, 2, 3), _mm256_set1_pd(n), _CMP_LT_OQ));
  }

  FVSDG_INLINE Pack load_first(const double *source, const unsigned int n)
  {
    return n == n_lanes ? load_pack(source) : Pack(_mm256_maskload_pd(source, mask_of_first(n)));
  }

  FVSDG_INLINE void store_first(const Pack &value, double *target, const unsigned int n)
  {
    if (n == n_lanes)
      store_pack(value, target);
    else // Masked stores are slow on many AVX2 processors.
      for (unsigned int l = 0; l < n; ++l)
        target[l] = value[l];
  }

  FVSDG_INLINE void transpose(Lanes<Pack> &square)
  {
    const auto row = [&](const unsigned int i) { return static_cast<__m256d>(square[i]); };
    const __m256d a = _mm256_unpacklo_pd(row(0), row(1)), b = _mm256_unpackhi_pd(row(0), row(1));
    const __m256d c = _mm256_unpacklo_pd(row(2), row(3)), d = _mm256_unpackhi_pd(row(2), row(3));
    square = {{Pack(_mm256_permute2f128_pd(a, c, 0x20)), Pack(_mm256_permute2f128_pd(b, d, 0x20)),
               Pack(_mm256_permute2f128_pd(a, c, 0x31)), Pack(_mm256_permute2f128_pd(b, d, 0x31))}};
  }
#else
  /// Loads `n` values, and zeros in the other lanes.
  FVSDG_INLINE Pack load_first(const double *source, const unsigned int n)
  {
    return make_pack([&](const unsigned int l) { return l < n ? source[l] : 0.; });
  }

  /// Stores the first `n` lanes.
  FVSDG_INLINE void store_first(const Pack &value, double *target, const unsigned int n)
  {
    for (unsigned int l = 0; l < n; ++l)
      target[l] = value[l];
  }

  /// Lane j of pack i becomes lane i of pack j.
  FVSDG_INLINE void transpose(Lanes<Pack> &square)
  {
    const Lanes<Pack> old = square;
    for (unsigned int i = 0; i < n_lanes; ++i)
      square[i] = make_pack([&](const unsigned int l) { return old[l][i]; });
  }
#endif

  /// Asks for `n` items ahead of their use. If this is not inlined, GCC takes it for a function without
  /// effect.
  template <typename T>
  FVSDG_INLINE void prefetch(const T *first, const std::size_t n)
  {
    constexpr std::size_t cache_line = 64;
    for (std::size_t i = 0; i < n; i += std::max<std::size_t>(cache_line / sizeof(T), 1))
      __builtin_prefetch(first + i);
  }

  /// Calls `block(first, count)` for `n` values in blocks, with a constant count for the full ones.
  template <typename Block>
  FVSDG_INLINE void for_each_block(const unsigned int n, const Block &block)
  {
    const std::size_t whole = n - n % n_lanes;
    for (std::size_t first = 0; first < whole; first += n_lanes)
      block(first, n_lanes);
    if (whole < n)
      block(whole, n % n_lanes);
  }

  /// Lane l of `packs[i]` becomes `rows[l][i]`, for i < n.
  FVSDG_INLINE void gather(const Lanes<const double *> &rows, const unsigned int n, Pack *packs)
  {
    for_each_block(
      n, [&](const std::size_t first, const unsigned int count) __attribute__((always_inline)) {
        Lanes<Pack> square;
        FVSDG_UNROLL
        for (unsigned int l = 0; l < n_lanes; ++l)
          square[l] = load_first(rows[l] + first, count);
        transpose(square);
        FVSDG_UNROLL
        for (unsigned int i = 0; i < n_lanes; ++i)
          if (i < count)
            packs[first + i] = square[i];
      });
  }

  /// `rows[l][i]` becomes lane l of `packs[i]`, for i < n.
  FVSDG_INLINE void scatter(const Pack *packs, const unsigned int n, const Lanes<double *> &rows)
  {
    for_each_block(
      n, [&](const std::size_t first, const unsigned int count) __attribute__((always_inline)) {
        Lanes<Pack> square;
        FVSDG_UNROLL
        for (unsigned int i = 0; i < n_lanes; ++i)
          square[i] = i < count ? packs[first + i] : Pack(0.);
        transpose(square);
        FVSDG_UNROLL
        for (unsigned int l = 0; l < n_lanes; ++l)
          store_first(square[l], rows[l] + first, count);
      });
  }
} // namespace fvsdg::internal
