#pragma once

// Sum factorisation over the index set of P_k, one direction at a time. The modes of degree k in dim
// dimensions are, for each exponent j of the last coordinate, those of degree k - j in one dimension less.

#include <fvsdg/internal/pack.h>

namespace fvsdg::internal
{
  constexpr int count_modes(const int dim, const int degree)
  {
    return dim == 0 ? (degree >= 0 ? 1 : 0) : count_modes(dim - 1, degree) * (degree + dim) / dim;
  }

  constexpr int count_points(const int dim, const int n)
  {
    return dim == 0 ? 1 : n * count_points(dim - 1, n);
  }

  /// Legendre's polynomials at `n` symmetric points, by degree and point. Only the first half of the points
  /// is used: a polynomial is even or odd about the centre.
  template <int n>
  struct SumFactorization
  {
    using Table = std::array<std::array<double, n>, n>;

    /// The values; and the values times the weights, as multiples of that at the first point.
    Table value, tested;

    /// Values at the n^dim points, x running fastest.
    template <int dim, int degree>
    FVSDG_INLINE void evaluate(const Pack *modes, Pack *values) const
    {
      if constexpr (dim == 0)
        values[0] = modes[0];
      else if constexpr (dim == 1)
        expand<degree, 1>(modes, values);
      else
      {
        constexpr int layer = count_points(dim - 1, n);
        Pack layers[(degree + 1) * layer];
        evaluate_layers<dim, degree, 0>(modes, layers);
        for_points<layer>([&](const int p) __attribute__((always_inline)) {
          expand<degree, layer>(layers + p, values + p);
        });
      }
    }

    /// The mean of the values times each mode. It lacks a factor for each direction, the value times the
    /// weight at the first point, which saves a product in every sum.
    template <int dim, int degree>
    FVSDG_INLINE void integrate(const Pack *values, Pack *modes) const
    {
      if constexpr (dim == 0)
        modes[0] = values[0];
      else if constexpr (dim == 1)
        contract<degree, 1>(values, modes);
      else
      {
        constexpr int layer = count_points(dim - 1, n);
        Pack layers[(degree + 1) * layer];
        for_points<layer>([&](const int p) __attribute__((always_inline)) {
          contract<degree, layer>(values + p, layers + p);
        });
        integrate_layers<dim, degree, 0>(layers, modes);
      }
    }

  private:
    /// A small layer is unrolled, so that it stays in registers. A large one would only make long code.
    template <int count, typename Function>
    static FVSDG_INLINE void for_points(const Function &function)
    {
      if constexpr (count <= 5)
      {
        FVSDG_UNROLL
        for (int p = 0; p < count; ++p)
          function(p);
      }
      else
        for (int p = 0; p < count; ++p)
          function(p);
    }

    /// The first mode whose last exponent is j.
    static constexpr int layer_start(const int dim, const int degree, const int j)
    {
      return count_modes(dim, degree) - count_modes(dim, degree - j);
    }

    template <int dim, int degree, int j>
    FVSDG_INLINE void evaluate_layers(const Pack *modes, Pack *layers) const
    {
      if constexpr (j <= degree)
      {
        constexpr int first = layer_start(dim, degree, j), layer = count_points(dim - 1, n);
        evaluate<dim - 1, degree - j>(modes + first, layers + j * layer);
        evaluate_layers<dim, degree, j + 1>(modes, layers);
      }
    }

    template <int dim, int degree, int j>
    FVSDG_INLINE void integrate_layers(const Pack *layers, Pack *modes) const
    {
      if constexpr (j <= degree)
      {
        constexpr int first = layer_start(dim, degree, j), layer = count_points(dim - 1, n);
        integrate<dim - 1, degree - j>(layers + j * layer, modes + first);
        integrate_layers<dim, degree, j + 1>(layers, modes);
      }
    }

    /// From coefficients to points along one line.
    template <int degree, int stride>
    FVSDG_INLINE void expand(const Pack *in, Pack *out) const
    {
      Pack c[degree + 1];
      FVSDG_UNROLL
      for (int i = 0; i <= degree; ++i)
        c[i] = in[i * stride];
      FVSDG_UNROLL
      for (int q = 0; 2 * q < n; ++q)
      {
        Pack even = c[0];
        FVSDG_UNROLL
        for (int i = 2; i <= degree; i += 2)
          even += value[i][q] * c[i];
        out[q * stride] = out[(n - 1 - q) * stride] = even;
        if constexpr (degree > 0)
          if (2 * q + 1 < n)
          {
            Pack odd = value[1][q] * c[1];
            FVSDG_UNROLL
            for (int i = 3; i <= degree; i += 2)
              odd += value[i][q] * c[i];
            out[q * stride] = even + odd;
            out[(n - 1 - q) * stride] = even - odd;
          }
      }
    }

    /// From points to coefficients along one line.
    template <int degree, int stride>
    FVSDG_INLINE void contract(const Pack *in, Pack *out) const
    {
      Pack even[(n + 1) / 2], odd[(n + 1) / 2];
      FVSDG_UNROLL
      for (int q = 0; 2 * q < n; ++q)
      {
        const Pack low = in[q * stride], high = in[(n - 1 - q) * stride];
        even[q] = 2 * q + 1 < n ? low + high : low;
        odd[q] = low - high;
      }
      FVSDG_UNROLL
      for (int i = 0; i <= degree; ++i)
      {
        const bool is_odd = i % 2 == 1;
        const Pack *part = is_odd ? odd : even;
        Pack sum = part[0];
        const int n_terms = is_odd ? n / 2 : (n + 1) / 2;
        FVSDG_UNROLL
        for (int q = 1; q < n_terms; ++q)
          sum += tested[i][q] * part[q];
        out[i * stride] = sum;
      }
    }
  };
} // namespace fvsdg::internal
