#include "grid/sparse_block.h"

#include <algorithm>

namespace fvsdg::internal
{
  double *SparseBlock::add(const unsigned int cell)
  {
    if (cell >= places.size())
      places.resize(cell + 1, none);
    if (places[cell] == none)
    {
      places[cell] = listed.size();
      listed.push_back(cell);
      rows.resize(rows.size() + row_length);
    }
    return row(cell);
  }

  void SparseBlock::remove(const unsigned int cell)
  {
    const unsigned int last = listed.back();
    if (cell != last)
      std::copy_n(row(last), row_length, row(cell));
    listed[places[cell]] = last;
    places[last] = places[cell];
    places[cell] = none;
    listed.pop_back();
    rows.resize(rows.size() - row_length);
  }

  void SparseBlock::clear()
  {
    for (const unsigned int cell : listed)
      places[cell] = none;
    listed.clear();
    rows.clear();
  }

  void load_rows(const SparseBlock &block, const Lanes<unsigned int> &cells, Pack *packs)
  {
    Lanes<const double *> rows;
    for (unsigned int l = 0; l < n_lanes; ++l)
      rows[l] = block.row(cells[l]);
    gather(rows, block.row_length, packs);
  }

  void store_rows(const Pack *packs, const Lanes<unsigned int> &cells, SparseBlock &block)
  {
    Lanes<double *> rows;
    for (unsigned int l = 0; l < n_lanes; ++l)
      rows[l] = block.row(cells[l]);
    scatter(packs, block.row_length, rows);
  }

} // namespace fvsdg::internal
