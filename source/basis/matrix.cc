#include "basis/matrix.h"

#include <deal.II/lac/full_matrix.h>

#include <cmath>

namespace fvsdg::internal
{
  namespace
  {
    /// Several rows at once, so that the sums do not wait for each other.
    template <unsigned int height, typename Number>
    FVSDG_INLINE void multiply_rows(const double *rows, const unsigned int n, const Number *in, Number *out)
    {
      std::array<Number, height> sums;
      FVSDG_UNROLL
      for (unsigned int i = 0; i < height; ++i)
        sums[i] = 0.;
      for (unsigned int j = 0; j < n; ++j)
      {
        FVSDG_UNROLL
        for (unsigned int i = 0; i < height; ++i)
          sums[i] += rows[i * n + j] * in[j];
      }
      FVSDG_UNROLL
      for (unsigned int i = 0; i < height; ++i)
        out[i] = sums[i];
    }

    /// The same for any `count` up to that height.
    template <unsigned int height, typename Number>
    FVSDG_INLINE void multiply_rows(const unsigned int count, const double *rows, const unsigned int n,
                                    const Number *in, Number *out)
    {
      if (count == height)
        multiply_rows<height>(rows, n, in, out);
      else if constexpr (height > 1)
        multiply_rows<height - 1>(count, rows, n, in, out);
    }

    template <typename Number>
    void multiply(const Matrix &matrix, const Number *in, Number *out, const unsigned int n_vectors)
    {
      const unsigned int m = matrix.rows(), n = matrix.columns();
      Assert(in + n * n_vectors <= out || out + m * n_vectors <= in,
             dealii::ExcMessage("The arrays overlap."));
      for (unsigned int v = 0; v < n_vectors; ++v, in += n, out += m)
        for (unsigned int i = 0; i < m; i += 8)
          multiply_rows<8>(std::min(m - i, 8U), &matrix(i, 0), n, in, out + i);
    }
  } // namespace

  Matrix Matrix::identity(const unsigned int n)
  {
    return {n, n, [](const unsigned int i, const unsigned int j) { return i == j ? 1. : 0.; }};
  }

  Matrix Matrix::transposed() const
  {
    return {n_columns, n_rows, [&](const unsigned int i, const unsigned int j) { return (*this)(j, i); }};
  }

  Matrix Matrix::inverse() const
  {
    AssertDimension(n_rows, n_columns);
    std::vector<double> scale(n_rows);
    for (unsigned int i = 0; i < n_rows; ++i)
      scale[i] = (*this)(i, i) > 0 ? 1 / std::sqrt((*this)(i, i)) : 1;
    dealii::FullMatrix<double> scaled(n_rows, n_rows);
    for (unsigned int i = 0; i < n_rows; ++i)
      for (unsigned int j = 0; j < n_rows; ++j)
        scaled(i, j) = scale[i] * (*this)(i, j) * scale[j];
    if (n_rows > 0)
      scaled.gauss_jordan();
    return {n_rows, n_rows,
            [&](const unsigned int i, const unsigned int j) { return scale[i] * scaled(i, j) * scale[j]; }};
  }

  Matrix Matrix::operator*(const Matrix &other) const
  {
    AssertDimension(n_columns, other.n_rows);
    Matrix product(n_rows, other.n_columns);
    for (unsigned int i = 0; i < n_rows; ++i)
      for (unsigned int l = 0; l < n_columns; ++l)
        for (unsigned int j = 0; j < other.n_columns; ++j)
          product(i, j) += (*this)(i, l) * other(l, j);
    return product;
  }

  Matrix &Matrix::add(const double factor, const Matrix &other)
  {
    AssertDimension(n_rows, other.n_rows);
    AssertDimension(n_columns, other.n_columns);
    for (std::size_t i = 0; i < entries.size(); ++i)
      entries[i] += factor * other.entries[i];
    return *this;
  }

  void Matrix::apply(const Pack *in, Pack *out, const unsigned int n_vectors) const
  {
    multiply(*this, in, out, n_vectors);
  }

  void Matrix::apply(const double *in, double *out, const unsigned int n_vectors) const
  {
    multiply(*this, in, out, n_vectors);
  }
} // namespace fvsdg::internal
