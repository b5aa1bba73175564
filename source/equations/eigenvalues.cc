// The QR algorithm with a matrix in each lane, after Golub and Van Loan, Matrix Computations, sections 7.4
// and 7.5.

#include "base/fixed_size.h"
#include <fvsdg/base/numbers.h>
#include <fvsdg/internal/eigensystem.h>

#include <deal.II/base/exceptions.h>
#include <deal.II/lac/lapack_templates.h>

#include <algorithm>
#include <limits>
#include <vector>

namespace fvsdg::internal
{
  namespace
  {
    // Fractions of the fastest speed. Rounding splits a repeated eigenvalue by about Mach² · 1e-16, and a
    // defective one, as at zero pressure, by up to the cube root of that precision.
    constexpr double same_speed = 1e-7, real_speed = 1e-4;

    /// An entry below the diagonal counts as zero below this fraction of the largest entry.
    constexpr double negligible = 1e-15;

    /// Far more passes than balancing, or a real eigenvalue, usually takes.
    constexpr int most_passes = 24;

    /// A plane rotation.
    struct Givens
    {
      Pack cosine, sine;

      /// The one that zeroes `b`, in the lanes where `is_wanted` is positive; elsewhere the identity.
      static FVSDG_INLINE Givens zeroing(const Pack &a, const Pack &b, const Pack &is_wanted)
      {
        const Pack length = math::sqrt(Pack(a * a + b * b)), inverse = 1. / math::max(length, math::tiny),
                   acts = is_wanted * length;
        return {math::if_less(math::tiny, acts, a * inverse, 1.),
                math::if_less(math::tiny, acts, b * inverse, 0.)};
      }

      /// Turns `count` pairs of entries.
      FVSDG_INLINE void apply(Pack *first, Pack *second, const int count, const std::ptrdiff_t stride) const
      {
        for (int i = 0; i < count; ++i, first += stride, second += stride)
        {
          const Pack a = *first, b = *second;
          *first = cosine * a + sine * b;
          *second = cosine * b - sine * a;
        }
      }
    };

    /// Changes a matrix, and keeps its eigenvalues, until they are on the diagonal.
    template <typename Size>
    class QrAlgorithm
    {
    public:
      QrAlgorithm(const Size n, Pack *entries) : n(n), entries(entries) {}

      /// The size of the entries as a speed, whatever the units. It sets the rounding error, and exceeds the
      /// eigenvalues by far in a fast flow along a face.
      Pack speed_of_entries() const
      {
        Pack square = 0.;
        for (int i = 0; i < n; ++i)
          for (int j = 0; j <= i; ++j)
            square = math::max(square, math::abs(Pack(at(i, j) * at(j, i))));
        return math::sqrt(square);
      }

      /// Removes the units, as Osborne does (J. ACM 7, 1960), until no row or column is far above the speed.
      void balance(const Pack &speed) const
      {
        bool has_changed = true;
        for (int pass = 0; has_changed && pass < most_passes; ++pass)
        {
          has_changed = false;
          for (int i = 0; i < n; ++i)
            has_changed = balance_index(i, speed) || has_changed;
        }
      }

      /// Writes the real parts in any order, and returns the largest imaginary part.
      Pack solve(Pack *values)
      {
        Pack size = math::tiny;
        for (int i = 0; i < n * n; ++i)
          size = math::max(size, math::abs(entries[i]));
        const Pack inverse = 1. / size;
        for (int i = 0; i < n * n; ++i)
          entries[i] *= inverse;

        make_hessenberg();
        for (int last = n - 1; last > 0; --last)
          deflate(last);
        for (int i = 0; i < n; ++i)
          values[i] = size * at(i, i);
        return size * imaginary;
      }

    private:
      Pack &at(const int i, const int j) const { return entries[i * n + j]; }

      bool balance_index(const int i, const Pack &speed) const
      {
        Pack row = 0., column = 0.;
        for (int j = 0; j < n; ++j)
          if (j != i)
          {
            row = math::max(row, math::abs(at(i, j)));
            column = math::max(column, math::abs(at(j, i)));
          }
        const Pack excess = math::max(row, column) - 4. * math::max(math::min(row, column), speed);
        if (!any_positive(excess))
          return false;

        // If one of the two vanishes, the other has no effect on the eigenvalues.
        const Pack mean = math::sqrt(Pack(row * column)), diagonal = at(i, i);
        const Pack for_row = math::if_less(0., excess, mean * math::inverse_or_zero(row), 1.),
                   for_column = math::if_less(0., excess, mean * math::inverse_or_zero(column), 1.);
        for (int j = 0; j < n; ++j)
        {
          at(i, j) *= for_row;
          at(j, i) *= for_column;
        }
        at(i, i) = diagonal;
        return true;
      }

      void make_hessenberg() const
      {
        for (int j = 0; j + 2 < n; ++j)
          for (int i = j + 2; i < n; ++i)
          {
            const Givens turn =
              Givens::zeroing(at(j + 1, j), at(i, j), math::if_less(0., math::abs(at(i, j)), 1., 0.));
            turn.apply(&at(j + 1, j), &at(i, j), n - j, 1);
            turn.apply(&at(0, j + 1), &at(0, i), n, n);
          }
      }

      /// Isolates the last eigenvalue of the leading block, with Wilkinson's shift.
      void deflate(const int last)
      {
        for (int pass = 0;; ++pass)
        {
          Pack &a = at(last - 1, last - 1), &below = at(last, last - 1), &d = at(last, last);
          Pack is_open = math::if_less(negligible, math::abs(below), 1., 0.);
          if (!any_positive(is_open))
            return;
          const Pack half = 0.5 * (a - d), discriminant = half * half + at(last - 1, last) * below,
                     root = math::sqrt(math::abs(discriminant));
          const Pack change =
                       half + math::if_less(discriminant, 0., 0., math::if_less(half, 0., root, -root)),
                     shift = d + change;

          // A block of two that stands alone is solved by now, even if it has a complex pair.
          const Pack is_pair =
            last == 1 ? is_open : math::if_less(negligible, math::abs(at(last - 1, last - 2)), 0., is_open);
          imaginary = math::max(imaginary, math::if_less(discriminant, 0., is_pair * root, 0.));
          a -= is_pair * change;
          d += is_pair * change;
          below *= 1. - is_pair;
          is_open -= is_pair;
          if (!any_positive(is_open))
            return;
          if (pass == most_passes)
            return leave_to_lapack(last + 1, is_open);
          sweep(last + 1, is_open * shift, is_open);
        }
      }

      /// Replaces the leading block shift + QR by shift + RQ.
      void sweep(const int size, const Pack &shift, const Pack &is_open) const
      {
        std::array<Givens, max_eigensystem_size> turns;
        for (int i = 0; i < size; ++i)
          at(i, i) -= shift;
        for (int i = 0; i + 1 < size; ++i)
        {
          turns[i] = Givens::zeroing(at(i, i), at(i + 1, i), is_open);
          turns[i].apply(&at(i, i), &at(i + 1, i), size - i, 1);
        }
        for (int i = 0; i + 1 < size; ++i)
          turns[i].apply(&at(0, i), &at(0, i + 1), i + 2, n);
        for (int i = 0; i < size; ++i)
          at(i, i) += shift;
      }

      /// Real shifts may fail among complex eigenvalues. This makes the leading block diagonal in the open
      /// lanes.
      void leave_to_lapack(const int size, const Pack &is_open)
      {
        const dealii::types::blas_int rows = size, work_size = 8 * rows;
        std::vector<double> copy(std::size_t(size) * size), real_parts(size), imaginary_parts(size),
          work(work_size);
        for (unsigned int l = 0; l < n_lanes; ++l)
          if (is_open[l] > 0)
          {
            for (int i = 0; i < size * size; ++i)
              copy[i] = at(i / size, i % size)[l];
            dealii::types::blas_int info = 0;
            double unused = 0;
            dealii::geev("N", "N", &rows, copy.data(), &rows, real_parts.data(), imaginary_parts.data(),
                         &unused, &rows, &unused, &rows, work.data(), &work_size, &info);
            for (int i = 0; i < size * size; ++i)
              at(i / size, i % size)[l] = i / size == i % size ? real_parts[i / size] : 0;
            imaginary[l] =
              info != 0 ? 1
                        : std::max<double>(imaginary[l],
                                           *std::max_element(imaginary_parts.begin(), imaginary_parts.end()));
          }
      }

      const Size n;
      Pack *const entries;
      Pack imaginary = 0.;
    };

    /// Sorts the values, and replaces each run of nearly equal ones by its mean, which is more accurate than
    /// any of them.
    void sort_and_merge(const int n, const Pack &tolerance, Pack *values)
    {
      for (int end = 1; end < n; ++end)
        for (int i = end; i > 0; --i)
        {
          const Pack low = math::min(values[i - 1], values[i]);
          values[i] = math::max(values[i - 1], values[i]);
          values[i - 1] = low;
        }

      // The length of each value's run so far, and its sum.
      std::array<Pack, max_eigensystem_size> counts, sums;
      counts[0] = 1.;
      sums[0] = values[0];
      for (int i = 1; i < n; ++i)
      {
        const Pack continues = math::if_less(tolerance, Pack(values[i] - values[i - 1]), 0., 1.);
        counts[i] = 1. + continues * counts[i - 1];
        sums[i] = values[i] + continues * sums[i - 1];
      }
      values[n - 1] = sums[n - 1] / counts[n - 1];
      for (int i = n - 2; i >= 0; --i)
        values[i] = math::if_less(1., counts[i + 1], values[i + 1], sums[i] / counts[i]);
    }
  } // namespace

  void real_eigenvalues(const int n, const Pack *matrix, Pack *values)
  {
    AssertIndexRange(n - 1, max_eigensystem_size);

    // Given a NaN, LAPACK may end the program or loop for ever, depending on its version.
    constexpr double huge = 1 / math::tiny;
    Pack sum = 0.;
    for (int i = 0; i < n * n; ++i)
      sum += math::abs(matrix[i]);
    std::array<Pack, std::size_t{max_eigensystem_size} * max_eigensystem_size> copy;
    for (int i = 0; i < n * n; ++i)
      copy[i] = math::if_less(sum, huge, matrix[i], 0.);

    Pack fastest, imaginary;
    with_fixed_size(n,
                    [&](const auto size)
                    {
                      QrAlgorithm algorithm(size, copy.data());
                      fastest = algorithm.speed_of_entries();
                      algorithm.balance(fastest);
                      imaginary = algorithm.solve(values);
                    });
    const Pack undefined = std::numeric_limits<double>::quiet_NaN();
    for (int i = 0; i < n; ++i)
      fastest = math::max(fastest, math::abs(values[i]));
    sort_and_merge(n, same_speed * fastest, values);
    for (int i = 0; i < n; ++i)
      values[i] = math::if_less(
        sum, huge, math::if_less(Pack(real_speed * fastest), imaginary, undefined, values[i]), undefined);
  }
} // namespace fvsdg::internal
