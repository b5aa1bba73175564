// LAPACK's own vectors will not do. Those of a repeated eigenvalue may be parallel, and depend on rounding
// and on units; and balancing spoils them for a fluid that is nearly at rest. Sums of products, in
// contrast, round alike in all units.

#include "base/fixed_size.h"
#include <fvsdg/base/numbers.h>
#include <fvsdg/internal/eigensystem.h>

#include <deal.II/base/exceptions.h>

#include <algorithm>
#include <vector>

namespace fvsdg::internal
{
  namespace
  {
    using PackRow = std::array<Pack, max_eigensystem_size>;

    FVSDG_INLINE Pack dot_product(const int n, const Pack *a, const Pack *b,
                                  const std::ptrdiff_t stride_of_b = 1)
    {
      Pack sum = a[0] * b[0];

      FVSDG_UNROLL_ROW
      for (int i = 1, end = n; i < end; ++i)
        sum += a[i] * b[i * stride_of_b];
      return sum;
    }

    /**
     * Sylvester's formula: the projector on the eigenspace of λ_k is the product of (A - λ) / (λ_k - λ) over
     * the other distinct eigenvalues λ. The products over those below and over those above are shared between
     * the fields, and only the diagonal, a row and a column of a projector are formed.
     */
    template <typename Size>
    class Projectors
    {
    public:
      Projectors(const Size n, const Pack *matrix, const Pack *values)
        : n(n), matrix(matrix), values(values),
          slowness(math::inverse_or_zero(Pack(values[n - 1] - values[0])))
      {
        thread_local std::vector<Pack> room;
        room.resize(2 * n * size);
        below = room.data();
        above = below + n * size;
        accumulate(0, 1, below, divisors_below);
        accumulate(n - 1, -1, above, divisors_above);
      }

      /// Writes the vectors of field `k`, once those before it are known.
      void take_field(const int k, Pack *lefts, Pack *rights) const
      {
        const Pack *first = below + k * size, *second = above + k * size,
                   pivot = choose_pivot(k, lefts, rights);
        PackRow row, column;
        for (int j = 0; j < n; ++j)
        {
          row[j] = entry_at(pivot, first + j, n);
          column[j] = entry_at(pivot, second + j * n, 1);
        }
        Pack *left = lefts + k * n, *right = rights + k * n;
        for (int i = 0; i < n; ++i)
        {
          left[i] = dot_product(n, row.data(), second + i, n);
          right[i] = dot_product(n, column.data(), first + i * n);
        }

        // Clearing them of the earlier ones, as Gram and Schmidt do, tells the fields of a repeated
        // eigenvalue apart, and keeps L the inverse of R even where close eigenvalues spoil the vectors.
        for (; lefts != left; lefts += n, rights += n)
        {
          const Pack in_left = dot_product(n, left, rights), in_right = dot_product(n, lefts, right);
          for (int i = 0; i < n; ++i)
          {
            left[i] -= in_left * lefts[i];
            right[i] -= in_right * rights[i];
          }
        }
        const Pack length = entry_at(pivot, right, 1), for_right = 1. / length,
                   for_left = length / dot_product(n, left, right);
        for (int i = 0; i < n; ++i)
        {
          right[i] *= for_right;
          left[i] *= for_left;
        }
      }

    private:
      FVSDG_INLINE Pack entry_at(const Pack &index, const Pack *entries, const std::ptrdiff_t stride) const
      {
        Pack entry = entries[0];

        FVSDG_UNROLL_ROW
        for (int i = 1, end = n; i < end; ++i)
          entry = math::if_less(index, double(i), entry, entries[i * stride]);
        return entry;
      }

      /// A row times A. All its sums are in flight at once.
      FVSDG_INLINE void times_matrix(const Pack *row, PackRow &result) const
      {
        FVSDG_UNROLL_ROW
        for (int j = 0, end = n; j < end; ++j)
          result[j] = row[0] * matrix[j];
        for (int m = 1; m < n; ++m)
        {
          FVSDG_UNROLL_ROW
          for (int j = 0, end = n; j < end; ++j)
            result[j] += row[m] * matrix[m * n + j];
        }
      }

      /// For each eigenvalue: the product of the numerators for those from `start` up to it, and of the
      /// denominators.
      void accumulate(const int start, const int step, Pack *products, PackRow &divisors) const
      {
        Pack *product = products + start * size;
        std::fill_n(product, size, Pack(0.));
        for (int i = 0; i < n; ++i)
          product[i * n + i] = 1.;
        std::fill_n(divisors.begin(), int(n), Pack(1.));
        for (int k = start + step; k >= 0 && k < n; k += step, product += step * size)
        {
          const Pack passed = values[k - step], gap = math::abs(Pack(values[k] - passed));

          // The factor is slowness · (A - λ), or 1 for a repeated eigenvalue.
          const Pack of_matrix = math::if_less(0., gap, slowness, 0.),
                     of_identity = math::if_less(0., gap, -slowness * passed, 1.);
          for (int i = 0; i < n; ++i)
          {
            PackRow row;
            if (k == start + step)
              std::copy_n(matrix + i * n, int(n), row.begin());
            else
              times_matrix(product + i * n, row);
            FVSDG_UNROLL_ROW
            for (int j = 0, end = n; j < end; ++j)
              product[step * size + i * n + j] = of_matrix * row[j] + of_identity * product[i * n + j];
          }
          for (int later = k; later >= 0 && later < n; later += step)
            divisors[later] *= math::if_less(0., gap, slowness * (values[later] - passed), 1.);
        }
      }

      /// A large entry of the diagonal, which has no units, of what earlier fields have left of the
      /// projector. The margin keeps rounding from deciding a tie.
      Pack choose_pivot(const int k, const Pack *lefts, const Pack *rights) const
      {
        constexpr double margin = 1.37;
        const Pack inverse = 1. / (divisors_below[k] * divisors_above[k]);
        Pack pivot = 0., largest = 0.;
        for (int i = 0; i < n; ++i)
        {
          Pack entry = inverse * dot_product(n, below + k * size + i * n, above + k * size + i, n);
          for (int j = 0; j < k; ++j)
            entry -= math::if_less(values[j], values[k], 0., lefts[j * n + i] * rights[j * n + i]);
          entry = math::abs(entry);
          pivot = math::if_less(Pack(margin * largest), entry, double(i), pivot);
          largest = math::if_less(Pack(margin * largest), entry, entry, largest);
        }
        return pivot;
      }

      const Size n;
      const std::ptrdiff_t size = n * n;
      const Pack *const matrix, *const values;

      /// Each factor has this, so that no product overflows.
      const Pack slowness;
      Pack *below, *above;
      PackRow divisors_below, divisors_above;
    };
  } // namespace

  void real_eigenvectors(const int n, const Pack *matrix, const Pack *values, Pack *left, Pack *right)
  {
    AssertIndexRange(n - 1, max_eigensystem_size);
    with_fixed_size(n,
                    [&](const auto size)
                    {
                      const Projectors projectors(size, matrix, values);
                      for (int k = 0; k < n; ++k)
                        projectors.take_field(k, left, right);
                    });

    // Where the eigenvalues are NaN, so are the vectors.
    const Pack zero = 0. * values[0];
    for (int i = 0; i < n * n; ++i)
    {
      left[i] += zero;
      right[i] += zero;
    }
  }

  void scale_fields(const int n, const Pack *u, Pack *left, Pack *right, Pack *scales)
  {
    constexpr double noticeable = 1e-3;
    for (int k = 0; k < n; ++k, left += n, right += n)
    {
      Pack scale = 0.;
      for (int c = 0; c < n; ++c)
        scale += math::abs(Pack(left[c] * u[c]));

      const Pack size = math::abs(u[0]),
                 moves_first = math::min(size, math::abs(right[0]) * scale - noticeable * size);
      const Pack factor = math::if_less(0., moves_first, right[0], 1.), inverse = 1. / factor;
      scales[k] = scale * math::abs(factor);
      for (int c = 0; c < n; ++c)
      {
        left[c] *= factor;
        right[c] *= inverse;
      }
    }
  }
} // namespace fvsdg::internal
