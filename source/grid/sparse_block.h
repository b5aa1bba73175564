#pragma once

#include <fvsdg/base/field.h>
#include <fvsdg/internal/pack.h>

#include <deal.II/base/exceptions.h>

#include <vector>

namespace fvsdg::internal
{
  /// A table with rows for some of a grid's cells, and no memory for the others but an index.
  class SparseBlock
  {
  public:
    explicit SparseBlock(const unsigned int row_length = 0) : row_length(row_length) {}

    /// The cells that have a row, in the order of the rows.
    const std::vector<unsigned int> &cells() const { return listed; }

    bool has(const unsigned int cell) const { return cell < places.size() && places[cell] != none; }

    /// The number of a cell's row, and where that starts in `rows`.
    std::size_t place(const unsigned int cell) const
    {
      Assert(has(cell), dealii::ExcMessage("The cell has no row."));
      return places[cell];
    }
    std::size_t start(const unsigned int cell) const { return place(cell) * row_length; }

    double *row(const unsigned int cell) { return &rows[start(cell)]; }
    const double *row(const unsigned int cell) const { return &rows[start(cell)]; }

    /// Appends a row of zeros, unless the cell has one. The other rows keep their start().
    double *add(unsigned int cell);

    /// The last row takes the place of this cell's.
    void remove(unsigned int cell);

    void clear();

    unsigned int row_length;
    std::vector<double> rows;

  private:
    std::vector<unsigned int> listed, places;
  };

  /// Lane l of `packs[i]` becomes entry i of the row of `cells[l]`, and back.
  void load_rows(const SparseBlock &block, const Lanes<unsigned int> &cells, Pack *packs);
  void store_rows(const Pack *packs, const Lanes<unsigned int> &cells, SparseBlock &block);
} // namespace fvsdg::internal
