#pragma once

#include "steady/cell_graph.h"

namespace fvsdg::internal
{
  /// A matrix with a dense block for each pair of coupled cells of this rank, and its incomplete
  /// factorisation (D + L) D⁻¹ (D + U), in which only the diagonal blocks change. Nothing here communicates.
  class BlockIlu
  {
  public:
    /// The graph must outlive the object.
    BlockIlu(const CellGraph &graph, unsigned int block_size);

    /// The block in the rows of one cell and the columns of another in its stencil, by columns.
    float *block(unsigned int row_cell, unsigned int column_cell);

    /// Replaces the blocks by the factors.
    void factorize();

    /// Applies the inverse of the factors' product.
    void solve(std::vector<float> &x) const;

  private:
    /// Sorts the cells by the minimum discarded fill (Persson and Peraire, SIAM J. Sci. Comput. 30, 2008).
    void choose_order();

    /// Moves the blocks into the order in which solve() reads them, which bounds its speed.
    void sort_blocks();

    /// The number of a block.
    std::size_t find(unsigned int row_cell, unsigned int column_cell) const;

    const std::vector<std::vector<unsigned int>> &stencils;
    const std::size_t n;

    /// The blocks are numbered by row, and in a row as in its stencil. This has the first number of each row.
    std::vector<std::size_t> starts;

    /// The blocks, which become the factors -D⁻¹, L and D⁻¹ U, and by number the slot that each has among
    /// them.
    std::vector<float> entries;
    std::vector<std::size_t> slots;

    /// By slot: the row and the column of its block.
    std::vector<std::array<unsigned int, 2>> sweep;

    /// The cells in the order of elimination, and the place of each in it.
    std::vector<unsigned int> order, places;
  };
} // namespace fvsdg::internal
