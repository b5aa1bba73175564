#pragma once

#include <fvsdg/internal/pack.h>

#include <vector>

namespace fvsdg::internal
{
  /// A small dense matrix of doubles that acts on doubles and on packs.
  class Matrix
  {
  public:
    Matrix() = default;

    Matrix(const unsigned int rows, const unsigned int columns)
      : n_rows(rows), n_columns(columns), entries(std::size_t(rows) * columns)
    {
    }

    /// The matrix with the entries `entry(row, column)`.
    template <typename Function>
    Matrix(const unsigned int rows, const unsigned int columns, const Function &entry) : Matrix(rows, columns)
    {
      for (unsigned int i = 0; i < rows; ++i)
        for (unsigned int j = 0; j < columns; ++j)
          (*this)(i, j) = entry(i, j);
    }

    static Matrix identity(unsigned int n);

    unsigned int rows() const { return n_rows; }
    unsigned int columns() const { return n_columns; }

    double &operator()(const unsigned int i, const unsigned int j) { return entries[index(i, j)]; }
    const double &operator()(const unsigned int i, const unsigned int j) const
    {
      return entries[index(i, j)];
    }

    Matrix transposed() const;

    /// The matrix must be regular. Positive diagonal entries are scaled to one first.
    Matrix inverse() const;

    Matrix operator*(const Matrix &other) const;

    /// Adds `factor * other`.
    Matrix &add(double factor, const Matrix &other);

    /// Multiplies `n_vectors` vectors that lie one after the other. `in` and `out` must not overlap.
    void apply(const Pack *in, Pack *out, unsigned int n_vectors = 1) const;
    void apply(const double *in, double *out, unsigned int n_vectors = 1) const;

  private:
    unsigned int index(const unsigned int i, const unsigned int j) const
    {
      AssertIndexRange(i, n_rows);
      AssertIndexRange(j, n_columns);
      return i * n_columns + j;
    }

    unsigned int n_rows = 0, n_columns = 0;
    std::vector<double> entries;
  };
} // namespace fvsdg::internal
