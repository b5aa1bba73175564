#include <fvsdg/internal/eigensystem.h>

#include <deal.II/base/exceptions.h>
#include <deal.II/lac/lapack_templates.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <numeric>

namespace fvsdg::internal
{
  namespace
  {
    using Row = std::array<double, max_eigensystem_size>;
    using Square = std::array<double, std::size_t{max_eigensystem_size} * max_eigensystem_size>;

    constexpr double undefined = std::numeric_limits<double>::quiet_NaN();

    // Fractions of the fastest speed. Rounding splits a repeated eigenvalue by about Mach² · 1e-16, and a
    // defective one, as at zero pressure, by up to the cube root of that precision.
    constexpr double same_speed = 1e-7, real_speed = 1e-4;

    /// Writes the real parts in any order, and returns the largest imaginary part.
    double solve_for_eigenvalues(const int n, const double *matrix, double *values)
    {
      if (n == 1)
      {
        values[0] = matrix[0];
        return 0;
      }
      if (n == 2)
      {
        const double mean = 0.5 * (matrix[0] + matrix[3]), half_gap = 0.5 * (matrix[0] - matrix[3]);
        const double discriminant = half_gap * half_gap + matrix[1] * matrix[2];
        const double root = std::sqrt(std::max(discriminant, 0.));
        values[0] = mean - root;
        values[1] = mean + root;
        return std::sqrt(std::max(-discriminant, 0.));
      }

      // LAPACK sees the transpose, which has the same eigenvalues, and balances it, which removes the units.
      Square copy, work;
      Row imaginary;
      std::copy_n(matrix, n * n, copy.begin());
      const dealii::types::blas_int size = n, work_size = work.size();
      dealii::types::blas_int info = 0;
      double unused = 0;
      dealii::geev("N", "N", &size, copy.data(), &size, values, imaginary.data(), &unused, &size, &unused,
                   &size, work.data(), &work_size, &info);
      return info == 0 ? *std::max_element(imaginary.begin(), imaginary.begin() + n) : undefined;
    }

    /// The size of the entries as a speed, whatever the units. It sets the rounding error, and exceeds the
    /// eigenvalues by far in a fast flow along a face.
    double speed_of_entries(const int n, const double *matrix)
    {
      double square = 0;
      for (int i = 0; i < n; ++i)
        for (int j = 0; j <= i; ++j)
          square = std::max(square, std::abs(matrix[i * n + j] * matrix[j * n + i]));
      return std::sqrt(square);
    }

    /// Replaces each run of nearly equal values by its mean, which is more accurate than any of them.
    void merge_repeated(const int n, const double tolerance, double *values)
    {
      for (int first = 0, end = 1; first < n; first = end++)
      {
        while (end < n && values[end] - values[end - 1] <= tolerance)
          ++end;
        std::fill(values + first, values + end,
                  std::accumulate(values + first, values + end, 0.) / (end - first));
      }
    }

    /// The projector on the eigenspace of `values[k]`: the product of (A - λ) / (values[k] - λ) over the
    /// other distinct eigenvalues λ (Sylvester's formula).
    void eigenspace_projector(const int n, const double *matrix, const double *values, const int k,
                              Square &projector)
    {
      std::fill_n(projector.begin(), n * n, 0.);
      for (int i = 0; i < n; ++i)
        projector[i * n + i] = 1;
      for (int other = 0; other < n; ++other)
      {
        if (values[other] == values[k] || (other > 0 && values[other] == values[other - 1]))
          continue;
        const double inverse_gap = 1 / (values[k] - values[other]);
        for (int i = 0; i < n; ++i)
        {
          Row row;
          for (int j = 0; j < n; ++j)
          {
            row[j] = -values[other] * projector[i * n + j];
            for (int m = 0; m < n; ++m)
              row[j] += projector[i * n + m] * matrix[m * n + j];
          }
          for (int j = 0; j < n; ++j)
            projector[i * n + j] = row[j] * inverse_gap;
        }
      }
    }

    /// A large entry of the diagonal, which has no units. The margin keeps rounding from deciding a tie.
    int choose_pivot(const int n, const Square &projector)
    {
      constexpr double margin = 1.37;
      int pivot = 0;
      for (int i = 1; i < n; ++i)
        if (std::abs(projector[i * n + i]) > margin * std::abs(projector[pivot * n + pivot]))
          pivot = i;
      return pivot;
    }

    /// Takes eigenvectors `k` out of `projector`. Clearing them of the earlier ones, as Gram and Schmidt do,
    /// keeps L the inverse of R even where close eigenvalues spoil the vectors.
    void take_field(const int n, const int k, Square &projector, double *lefts, double *rights)
    {
      const auto dot = [n](const double *a, const double *b) { return std::inner_product(a, a + n, b, 0.); };
      double *left = lefts + std::ptrdiff_t{k} * n, *right = rights + std::ptrdiff_t{k} * n;
      const int pivot = choose_pivot(n, projector);
      for (int i = 0; i < n; ++i)
      {
        left[i] = projector[pivot * n + i];
        right[i] = projector[i * n + pivot];
      }
      for (; lefts != left; lefts += n, rights += n)
      {
        const double in_left = dot(left, rights), in_right = dot(lefts, right);
        for (int i = 0; i < n; ++i)
        {
          left[i] -= in_left * lefts[i];
          right[i] -= in_right * rights[i];
        }
      }

      const double length = right[pivot], overlap = dot(left, right);
      for (int i = 0; i < n; ++i)
      {
        right[i] *= 1 / length;
        left[i] *= length / overlap;
      }
      for (int i = 0; i < n; ++i)
        for (int j = 0; j < n; ++j)
          projector[i * n + j] -= right[i] * left[j];
    }
  } // namespace

  void real_eigenvalues(const int n, const double *matrix, double *values)
  {
    AssertIndexRange(n - 1, max_eigensystem_size);
    const auto is_finite = [](const double number) { return std::isfinite(number); };

    // Given a NaN, LAPACK may end the program or loop for ever, depending on its version.
    if (std::all_of(matrix, matrix + std::ptrdiff_t{n} * n, is_finite))
    {
      const double imaginary = solve_for_eigenvalues(n, matrix, values);
      if (is_finite(imaginary) && std::all_of(values, values + n, is_finite))
      {
        std::sort(values, values + n);
        const double fastest = std::max({-values[0], values[n - 1], speed_of_entries(n, matrix)});
        if (imaginary <= real_speed * fastest)
          return merge_repeated(n, same_speed * fastest, values);
      }
    }
    std::fill_n(values, n, undefined);
  }

  // LAPACK's own vectors will not do. Those of a repeated eigenvalue may be parallel, and depend on rounding
  // and on units; and balancing spoils them for a fluid that is nearly at rest. Sums of products, in
  // contrast, round alike in all units.
  void real_eigenvectors(const int n, const double *matrix, const double *values, double *left, double *right)
  {
    AssertIndexRange(n - 1, max_eigensystem_size);
    Assert(std::is_sorted(values, values + n), dealii::ExcMessage("The eigenvalues must rise."));
    if (std::isnan(values[0]))
    {
      std::fill_n(left, n * n, undefined);
      std::fill_n(right, n * n, undefined);
      return;
    }
    Square projector;
    for (int k = 0; k < n; ++k)
    {
      if (k == 0 || values[k] != values[k - 1])
        eigenspace_projector(n, matrix, values, k, projector);
      take_field(n, k, projector, left, right);
    }
  }

  void scale_fields(const int n, const double *u, double *left, double *right, double *scales)
  {
    constexpr double noticeable = 1e-3;
    for (int k = 0; k < n; ++k, left += n, right += n)
    {
      scales[k] = 0;
      for (int c = 0; c < n; ++c)
        scales[k] += std::abs(left[c] * u[c]);

      const double first = right[0];
      if (u[0] != 0 && std::abs(first) * scales[k] > noticeable * std::abs(u[0]))
      {
        scales[k] *= std::abs(first);
        for (int c = 0; c < n; ++c)
        {
          left[c] *= first;
          right[c] *= 1 / first;
        }
      }
    }
  }
} // namespace fvsdg::internal
