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

  /// The pack whose lane l holds `value_of(l)`. If the loop were unrolled, the compiler might round each lane
  /// in its own way, and results would depend on the partition.
  template <typename Function>
  FVSDG_INLINE Pack make_pack(const Function &value_of)
  {
    Lanes<double> values;
    for (unsigned int l = 0; l < n_lanes; ++l)
      values[l] = value_of(l);
    return load_pack(values.data());
  }

  // A transpose takes half as many columns as there are lanes. Loads and stores of half a pack then do the
  // first round of its shuffles.
  constexpr unsigned int n_columns = std::max(n_lanes / 2, 1U);
  using Columns = std::array<Pack, n_columns>;

#if defined(__cpp_lib_experimental_parallel_simd) && defined(__AVX512VL__)
  // GCC 12 warns of most of these intrinsics unless they have a mask.
  FVSDG_INLINE Columns load_columns(const Lanes<const double *> &rows, const std::size_t first,
                                    const unsigned int count)
  {
    const auto row = [&](const unsigned int l) __attribute__((always_inline))
    {
      return count == n_columns ? _mm256_loadu_pd(rows[l] + first)
                                : _mm256_maskz_loadu_pd((1U << count) - 1, rows[l] + first);
    };
    const auto pair = [&](const unsigned int l) __attribute__((always_inline))
    {
      return _mm512_maskz_insertf64x4(0xff, _mm512_castpd256_pd512(row(l)), row(l + 2), 1);
    };
    const __m512d a = pair(0), b = pair(1), c = pair(4), d = pair(5);
    const __m512d even[2] = {_mm512_maskz_unpacklo_pd(0xff, a, b), _mm512_maskz_unpacklo_pd(0xff, c, d)},
                  odd[2] = {_mm512_maskz_unpackhi_pd(0xff, a, b), _mm512_maskz_unpackhi_pd(0xff, c, d)};
    return {{Pack(_mm512_maskz_shuffle_f64x2(0xff, even[0], even[1], 0x88)),
             Pack(_mm512_maskz_shuffle_f64x2(0xff, odd[0], odd[1], 0x88)),
             Pack(_mm512_maskz_shuffle_f64x2(0xff, even[0], even[1], 0xdd)),
             Pack(_mm512_maskz_shuffle_f64x2(0xff, odd[0], odd[1], 0xdd))}};
  }

  FVSDG_INLINE void store_columns(const Columns &columns, const Lanes<double *> &rows,
                                  const std::size_t first, const unsigned int count)
  {
    const auto column = [&](const unsigned int i) { return static_cast<__m512d>(columns[i]); };
    const auto store = [&](const unsigned int l, const __m256d row) __attribute__((always_inline))
    {
      count == n_columns ? _mm256_storeu_pd(rows[l] + first, row)
                         : _mm256_mask_storeu_pd(rows[l] + first, (1U << count) - 1, row);
    };
    const auto store_pair = [&](const unsigned int l, const __m512d pair) __attribute__((always_inline))
    {
      store(l, _mm512_maskz_extractf64x4_pd(0xf, pair, 0));
      store(l + 2, _mm512_maskz_extractf64x4_pd(0xf, pair, 1));
    };
    const __m512i low = _mm512_setr_epi64(0, 1, 8, 9, 2, 3, 10, 11),
                  high = _mm512_setr_epi64(4, 5, 12, 13, 6, 7, 14, 15);
    const __m512d a = _mm512_maskz_unpacklo_pd(0xff, column(0), column(1)),
                  b = _mm512_maskz_unpackhi_pd(0xff, column(0), column(1)),
                  c = _mm512_maskz_unpacklo_pd(0xff, column(2), column(3)),
                  d = _mm512_maskz_unpackhi_pd(0xff, column(2), column(3));
    store_pair(0, _mm512_permutex2var_pd(a, low, c));
    store_pair(1, _mm512_permutex2var_pd(b, low, d));
    store_pair(4, _mm512_permutex2var_pd(a, high, c));
    store_pair(5, _mm512_permutex2var_pd(b, high, d));
  }
#elif defined(__cpp_lib_experimental_parallel_simd) && defined(__AVX__) && !defined(__AVX512F__)
  FVSDG_INLINE Columns load_columns(const Lanes<const double *> &rows, const std::size_t first,
                                    const unsigned int count)
  {
    const auto row = [&](const unsigned int l) __attribute__((always_inline))
    {
      return count == n_columns ? _mm_loadu_pd(rows[l] + first) : _mm_load_sd(rows[l] + first);
    };
    const __m256d a = _mm256_set_m128d(row(2), row(0)), b = _mm256_set_m128d(row(3), row(1));
    return {{Pack(_mm256_unpacklo_pd(a, b)), Pack(_mm256_unpackhi_pd(a, b))}};
  }

  FVSDG_INLINE void store_columns(const Columns &columns, const Lanes<double *> &rows,
                                  const std::size_t first, const unsigned int count)
  {
    const auto store = [&](const unsigned int l, const __m128d row) __attribute__((always_inline))
    {
      count == n_columns ? _mm_storeu_pd(rows[l] + first, row) : _mm_store_sd(rows[l] + first, row);
    };
    const auto left = static_cast<__m256d>(columns[0]), right = static_cast<__m256d>(columns[1]);
    const __m256d a = _mm256_unpacklo_pd(left, right), b = _mm256_unpackhi_pd(left, right);
    store(0, _mm256_castpd256_pd128(a));
    store(1, _mm256_castpd256_pd128(b));
    store(2, _mm256_extractf128_pd(a, 1));
    store(3, _mm256_extractf128_pd(b, 1));
  }

#define FVSDG_STORES_SQUARES
  /// Stores are slower than shuffles, and a square of columns needs half as many.
  FVSDG_INLINE void store_square(const Lanes<Pack> &columns, const Lanes<double *> &rows,
                                 const std::size_t first)
  {
    const auto column = [&](const unsigned int i) { return static_cast<__m256d>(columns[i]); };
    const __m256d a = _mm256_unpacklo_pd(column(0), column(1)), b = _mm256_unpackhi_pd(column(0), column(1)),
                  c = _mm256_unpacklo_pd(column(2), column(3)), d = _mm256_unpackhi_pd(column(2), column(3));
    _mm256_storeu_pd(rows[0] + first, _mm256_insertf128_pd(a, _mm256_castpd256_pd128(c), 1));
    _mm256_storeu_pd(rows[1] + first, _mm256_insertf128_pd(b, _mm256_castpd256_pd128(d), 1));
    _mm256_storeu_pd(rows[2] + first, _mm256_permute2f128_pd(a, c, 0x31));
    _mm256_storeu_pd(rows[3] + first, _mm256_permute2f128_pd(b, d, 0x31));
  }
#else
  /// Lane l of column i is `rows[l][first + i]` for i < count, and zero beyond.
  FVSDG_INLINE Columns load_columns(const Lanes<const double *> &rows, const std::size_t first,
                                    const unsigned int count)
  {
    Columns columns;
    for (unsigned int i = 0; i < n_columns; ++i)
      columns[i] = make_pack([&](const unsigned int l) { return i < count ? rows[l][first + i] : 0.; });
    return columns;
  }

  /// The reverse, for i < count.
  FVSDG_INLINE void store_columns(const Columns &columns, const Lanes<double *> &rows,
                                  const std::size_t first, const unsigned int count)
  {
    for (unsigned int i = 0; i < count; ++i)
      for (unsigned int l = 0; l < n_lanes; ++l)
        rows[l][first + i] = columns[i][l];
  }
#endif

  /// Asks for `n` items ahead of their use, into the second cache: the first has no room to spare. If this is
  /// not inlined, GCC takes it for a function without effect.
  template <typename T>
  FVSDG_INLINE void prefetch(const T *first, const std::size_t n)
  {
    constexpr std::size_t cache_line = 64;
    for (std::size_t i = 0; i < n; i += std::max<std::size_t>(cache_line / sizeof(T), 1))
      __builtin_prefetch(first + i, 0, 2);
  }

  /// Where the rows of some cells start in a table.
  template <typename Number>
  FVSDG_INLINE Lanes<Number *> rows_of(Number *table, const unsigned int row_length,
                                       const Lanes<unsigned int> &cells)
  {
    Lanes<Number *> rows;
    FVSDG_UNROLL
    for (unsigned int l = 0; l < n_lanes; ++l)
      rows[l] = table + std::size_t(cells[l]) * row_length;
    return rows;
  }

  /// Calls `block(first, count)` for `n` columns in blocks, with a constant count for the full ones.
  template <typename Block>
  FVSDG_INLINE void for_each_block(const unsigned int n, const Block &block)
  {
    const std::size_t whole = n - n % n_columns;
    for (std::size_t first = 0; first < whole; first += n_columns)
      block(first, n_columns);
    if (whole < n)
      block(whole, n % n_columns);
  }

  /// Lane l of `packs[i * stride]` becomes `rows[l][start + i]`, for i < n. A copy of the rows' addresses can
  /// stay in registers.
  FVSDG_INLINE void gather(const Lanes<const double *> rows, const unsigned int n, Pack *packs,
                           const std::size_t start = 0, const std::size_t stride = 1)
  {
    for_each_block(
      n, [&](const std::size_t first, const unsigned int count) __attribute__((always_inline)) {
        Columns columns = load_columns(rows, start + first, count); // GCC would keep a const one in memory.
        FVSDG_UNROLL
        for (unsigned int i = 0; i < n_columns; ++i)
          if (i < count)
            packs[(first + i) * stride] = columns[i];
      });
  }

  /// `rows[l][start + i]` becomes lane l of `value_of(i)`, for i < n.
  template <typename Function>
  FVSDG_INLINE void scatter_values(const Function &value_of, const unsigned int n, const Lanes<double *> rows,
                                   const std::size_t start = 0)
  {
    std::size_t done = 0;
#ifdef FVSDG_STORES_SQUARES
    for (; done < n - n % n_lanes; done += n_lanes)
    {
      Lanes<Pack> columns;
      FVSDG_UNROLL
      for (unsigned int i = 0; i < n_lanes; ++i)
        columns[i] = value_of(done + i);
      store_square(columns, rows, start + done);
    }
#endif
    for_each_block(
      n - done, [&](const std::size_t first, const unsigned int count) __attribute__((always_inline)) {
        Columns columns;
        FVSDG_UNROLL
        for (unsigned int i = 0; i < n_columns; ++i)
          columns[i] = i < count ? value_of(done + first + i) : Pack(0.);
        store_columns(columns, rows, start + done + first, count);
      });
  }

  /// The same for `packs[i * stride]`.
  FVSDG_INLINE void scatter(const Pack *packs, const unsigned int n, const Lanes<double *> rows,
                            const std::size_t start = 0, const std::size_t stride = 1)
  {
    scatter_values([=](const std::size_t i) { return packs[i * stride]; }, n, rows, start);
  }
} // namespace fvsdg::internal
