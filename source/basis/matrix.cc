#include "basis/matrix.h"

#include <deal.II/lac/full_matrix.h>

#include <cmath>

namespace fvsdg::internal
{
  namespace
  {
    /// Several rows and vectors at once, so that the sums do not wait for each other and share their loads.
    template <unsigned int height, unsigned int width, typename Number>
    FVSDG_INLINE void multiply_block(const double *rows, const std::size_t m, const std::size_t n,
                                     const Number *in, Number *out)
    {
      Number sums[height][width];
      FVSDG_UNROLL
      for (unsigned int k = 0; k < height * width; ++k)
        sums[k / width][k % width] = 0.;
      for (std::size_t j = 0; j < n; ++j)
      {
        FVSDG_UNROLL
        for (unsigned int k = 0; k < height * width; ++k)
          sums[k % height][k / height] += rows[k % height * n + j] * in[k / height * n + j];
      }
      FVSDG_UNROLL
      for (unsigned int k = 0; k < height * width; ++k)
        out[k % width * m + k / width] = sums[k / width][k % width];
    }

    /// Multiplies `width` vectors by the rows from `first` on, in blocks that are as high as may be.
    template <unsigned int height, unsigned int width, typename Number>
    FVSDG_INLINE void multiply_rows(const double *entries, std::size_t first, const std::size_t m,
                                    const std::size_t n, const Number *in, Number *out)
    {
      for (; first + height <= m; first += height)
        multiply_block<height, width>(entries + first * n, m, n, in, out + first);
      if constexpr (height > 1)
        if (first < m)
          multiply_rows<height - 1, width>(entries, first, m, n, in, out);
    }

    template <unsigned int height, unsigned int width, typename Number>
    __attribute__((noinline)) void multiply_by(const double *entries, const std::size_t m,
                                               const std::size_t n, const Number *in, Number *out)
    {
      multiply_rows<height, width>(entries, 0, m, n, in, out);
    }

    template <typename Number>
    void multiply(const double *entries, const std::size_t m, const std::size_t n, const Number *in,
                  Number *out, unsigned int n_vectors)
    {
      Assert(in + n * n_vectors <= out || out + m * n_vectors <= in,
             dealii::ExcMessage("The arrays overlap."));
      for (; n_vectors >= 4; n_vectors -= 4, in += 4 * n, out += 4 * m)
        multiply_by<3, 4>(entries, m, n, in, out);
      for (; n_vectors > 0; --n_vectors, in += n, out += m)
        if (m <= 3)
          multiply_by<3, 1>(entries, m, n, in, out);
        else
          multiply_by<8, 1>(entries, m, n, in, out);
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
    multiply(entries.data(), n_rows, n_columns, in, out, n_vectors);
  }

  void Matrix::apply(const double *in, double *out, const unsigned int n_vectors) const
  {
    multiply(entries.data(), n_rows, n_columns, in, out, n_vectors);
  }
} // namespace fvsdg::internal
