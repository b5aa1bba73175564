#pragma once

#include <fvsdg/base/numbers.h>

DEAL_II_NAMESPACE_OPEN
template <int rank, int dim, typename Number>
class Tensor;
DEAL_II_NAMESPACE_CLOSE

namespace fvsdg
{
  /// A state, a flux or a direction: `n` numbers that add and scale, and convert to deal.II's Tensor.
  template <typename Number, int n>
  struct Values
  {
    /// The numbers.
    std::array<Number, n> entries;

    /// The values `entry(0)` to `entry(n - 1)`.
    template <typename Function>
    static FVSDG_INLINE Values generate(const Function &entry)
    {
      Values result;
      FVSDG_UNROLL
      for (int i = 0; i < n; ++i)
        result[i] = entry(i);
      return result;
    }

    /// A copy of the first `n` entries of anything indexable.
    template <typename Indexable>
    static FVSDG_INLINE Values from(const Indexable &other)
    {
      return generate([&](const int i) { return Number(other[i]); });
    }

    /// Entry `i`.
    FVSDG_INLINE Number &operator[](const std::size_t i) { return entries[i]; }

    /// Entry `i`.
    FVSDG_INLINE const Number &operator[](const std::size_t i) const { return entries[i]; }

    /// Lets FEEvaluation::submit_value() take a flux as it is.
    operator dealii::Tensor<1, n, Number>() const
    {
      dealii::Tensor<1, n, Number> tensor;
      for (int i = 0; i < n; ++i)
        tensor[i] = entries[i];
      return tensor;
    }

    /// The sum, entry by entry.
    friend FVSDG_INLINE Values operator+(const Values &a, const Values &b)
    {
      return generate([&](const int i) { return Number(a[i] + b[i]); });
    }

    /// The difference, entry by entry.
    friend FVSDG_INLINE Values operator-(const Values &a, const Values &b)
    {
      return generate([&](const int i) { return Number(a[i] - b[i]); });
    }

    /// All entries times a number.
    friend FVSDG_INLINE Values operator*(const Number &factor, const Values &a)
    {
      return generate([&](const int i) { return Number(factor * a[i]); });
    }
  };

  namespace math
  {
    /// `a < b ? yes : no`, for all entries.
    template <typename Number, int n>
    FVSDG_INLINE Values<Number, n> if_less(const internal::Same<Number> &a, const internal::Same<Number> &b,
                                           const Values<Number, n> &yes, const Values<Number, n> &no)
    {
      return Values<Number, n>::generate([&](const int i) { return if_less(a, b, yes[i], no[i]); });
    }
  } // namespace math
} // namespace fvsdg
