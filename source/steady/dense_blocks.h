#pragma once

#include <fvsdg/internal/pack.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>
#include <numeric>
#include <vector>

/// Small square matrices of size n in single precision, stored by columns.
namespace fvsdg::internal::dense_blocks
{
  /// subtract_product() for the rows from `first` on, as far as they fill strips of this height.
  template <std::size_t height>
  FVSDG_INLINE void subtract_strips(const std::size_t n, const float *a, const float *x, float *y,
                                    std::size_t &first)
  {
    for (; first + height <= n; first += height)
    {
      using Strip [[gnu::vector_size(height * sizeof(float))]] = float;
      Strip sum, column;
      std::memcpy(&sum, y + first, sizeof(Strip));
      for (std::size_t j = 0; j < n; ++j)
      {
        std::memcpy(&column, a + j * n + first, sizeof(Strip));
        sum -= column * x[j];
      }
      std::memcpy(y + first, &sum, sizeof(Strip));
    }
  }

  /// y -= A x.
  FVSDG_INLINE void subtract_product(const std::size_t n, const float *a, const float *x, float *y)
  {
    std::size_t first = 0;
    subtract_strips<2 * n_lanes>(n, a, x, y, first);
    if constexpr (n_lanes > 4)
      subtract_strips<8>(n, a, x, y, first);
    if constexpr (n_lanes > 2)
      subtract_strips<4>(n, a, x, y, first);
    subtract_strips<1>(n, a, x, y, first);
  }

  /// The scalar product of two arrays, in partial sums that the compiler may keep in lanes.
  inline double sum_of_products(const std::size_t length, const float *a, const float *b)
  {
    constexpr std::size_t width = 32;
    std::array<float, width> sums{};
    std::size_t i = 0;
    for (; i + width <= length; i += width)
      for (std::size_t l = 0; l < width; ++l)
        sums[l] += a[i + l] * b[i + l];
    return std::inner_product(a + i, a + length, b + i, std::accumulate(sums.begin(), sums.end(), 0.));
  }

  /// C -= A B.
  inline void subtract_matrix_product(const std::size_t n, const float *a, const float *b, float *c)
  {
    for (std::size_t j = 0; j < n; ++j)
      subtract_product(n, a, b + j * n, c + j * n);
  }

  /// Replaces A by its inverse, by Gauss-Jordan elimination on columns with partial pivoting.
  inline void invert(const std::size_t n, float *a)
  {
    std::vector<std::size_t> pivots(n);
    std::vector<float> column(n);
    for (std::size_t k = 0; k < n; ++k)
    {
      std::size_t &p = pivots[k] = k;
      for (std::size_t j = k + 1; j < n; ++j)
        p = std::abs(a[j * n + k]) > std::abs(a[p * n + k]) ? j : p;
      if (p != k)
        std::swap_ranges(a + k * n, a + (k + 1) * n, a + p * n);

      const float inverse = 1 / a[k * n + k];
      for (std::size_t i = 0; i < n; ++i)
        column[i] = inverse * a[k * n + i];
      for (std::size_t j = 0; j < n; ++j)
      {
        const float factor = a[j * n + k];
        for (std::size_t i = 0; i < n; ++i)
          a[j * n + i] -= factor * column[i];
        a[j * n + k] = -factor * inverse;
      }
      column[k] = inverse;
      std::copy(column.begin(), column.end(), a + k * n);
    }
    for (std::size_t k = n; k-- > 0;)
      for (std::size_t j = 0; j < n; ++j)
        std::swap(a[j * n + k], a[j * n + pivots[k]]);
  }
} // namespace fvsdg::internal::dense_blocks
