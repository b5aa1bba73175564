#pragma once

#include "grid/grid.h"

#include <deal.II/lac/vector.h>

namespace fvsdg::internal
{
  /// A named table with a row for each cell of a grid.
  struct Block
  {
    /// How the rows are exchanged, adapted and stored.
    enum class Kind
    {
      /// The modes of fields that evolve. They are projected to children and to parents, and checkpoints hold
      /// them.
      polynomials,
      /// Derived from given data. New cells compute theirs, ghost cells have rows too, and nothing is stored.
      given
    };

    Block(std::string name, const Kind kind, const unsigned int row_length, const Grid &grid)
      : name(std::move(name)), kind(kind), row_length(row_length)
    {
      rows.reinit(row_length * (kind == Kind::given ? grid.cells.size() : grid.n_owned), true);
    }

    double *row(const unsigned int cell)
    {
      AssertIndexRange(std::size_t(cell) * row_length, rows.size());
      return rows.begin() + std::size_t(cell) * row_length;
    }

    const double *row(const unsigned int cell) const { return const_cast<Block &>(*this).row(cell); }

    std::string name;
    Kind kind;
    unsigned int row_length;
    dealii::Vector<double> rows;
  };
} // namespace fvsdg::internal
