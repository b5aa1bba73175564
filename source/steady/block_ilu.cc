#include "steady/block_ilu.h"

#include "steady/dense_blocks.h"

#include <numeric>
#include <set>

namespace fvsdg::internal
{
  BlockIlu::BlockIlu(const CellGraph &graph, const unsigned int block_size)
    : stencils(graph.stencils), n(block_size), starts{0}
  {
    for (const std::vector<unsigned int> &stencil : stencils)
      starts.push_back(starts.back() + stencil.size());
    entries.resize(starts.back() * n * n);
    slots.resize(starts.back());
    std::iota(slots.begin(), slots.end(), 0);
  }

  std::size_t BlockIlu::find(const unsigned int row_cell, const unsigned int column_cell) const
  {
    const std::vector<unsigned int> &stencil = stencils[row_cell];
    return starts[row_cell] + (std::find(stencil.begin(), stencil.end(), column_cell) - stencil.begin());
  }

  float *BlockIlu::block(const unsigned int row_cell, const unsigned int column_cell)
  {
    return &entries[slots[find(row_cell, column_cell)] * n * n];
  }

  void BlockIlu::choose_order()
  {
    std::vector<double> squares(starts.back());
    for (std::size_t b = 0; b < squares.size(); ++b)
      squares[b] =
        dense_blocks::sum_of_products(n * n, &entries[slots[b] * n * n], &entries[slots[b] * n * n]);
    const auto coupling = [&](const unsigned int i, const unsigned int j)
    { return squares[find(i, j)] / squares[starts[i]]; };

    places.assign(stencils.size(), none);
    const auto discarded_fill = [&](const unsigned int k)
    {
      double sum = 0;
      for (const unsigned int i : stencils[k])
        for (const unsigned int j : stencils[k])
          if (i != j && i != k && j != k && places[i] == none && places[j] == none)
            sum += coupling(i, k) * coupling(k, j);
      return std::isfinite(sum) ? sum : 0;
    };

    std::vector<double> fills(stencils.size());
    std::set<std::pair<double, unsigned int>> waiting;
    for (unsigned int cell = 0; cell < stencils.size(); ++cell)
      waiting.emplace(fills[cell] = discarded_fill(cell), cell);
    for (order.clear(); !waiting.empty();)
    {
      const unsigned int cell = waiting.begin()->second;
      places[cell] = order.size();
      order.push_back(cell);
      for (const unsigned int next : stencils[cell])
        if (waiting.erase({fills[next], next}) > 0 && next != cell)
          waiting.emplace(fills[next] = discarded_fill(next), next);
    }
  }

  void BlockIlu::sort_blocks()
  {
    sweep.clear();
    for (const unsigned int i : order)
    {
      for (const unsigned int j : stencils[i])
        if (places[j] < places[i])
          sweep.push_back({{i, j}});
      sweep.push_back({{i, i}});
    }
    for (auto i = order.rbegin(); i != order.rend(); ++i)
      for (const unsigned int j : stencils[*i])
        if (places[j] > places[*i])
          sweep.push_back({{*i, j}});

    std::vector<std::size_t> targets(slots.size());
    for (std::size_t slot = 0; slot < sweep.size(); ++slot)
      targets[std::exchange(slots[find(sweep[slot][0], sweep[slot][1])], slot)] = slot;
    for (std::size_t slot = 0; slot < targets.size(); ++slot)
      while (targets[slot] != slot)
      {
        float *here = &entries[slot * n * n];
        std::swap_ranges(here, here + n * n, &entries[targets[slot] * n * n]);
        std::swap(targets[slot], targets[targets[slot]]);
      }
  }

  void BlockIlu::factorize()
  {
    choose_order();
    sort_blocks();
    std::vector<float> product(n * n);
    for (const unsigned int i : order)
    {
      float *diagonal = block(i, i);
      for (const unsigned int j : stencils[i])
        if (places[j] < places[i])
          dense_blocks::subtract_matrix_product(n, block(i, j), block(j, i), diagonal);
      dense_blocks::invert(n, diagonal);
      std::transform(diagonal, diagonal + n * n, diagonal, std::negate<>());
      for (const unsigned int j : stencils[i])
        if (places[j] > places[i])
        {
          std::fill(product.begin(), product.end(), 0.F);
          dense_blocks::subtract_matrix_product(n, diagonal, block(i, j), product.data());
          std::copy(product.begin(), product.end(), block(i, j));
        }
    }
  }

  void BlockIlu::solve(std::vector<float> &x) const
  {
    std::vector<float> rest(n);
    const float *block = entries.data();
    for (const auto &[i, j] : sweep)
    {
      float *row = &x[i * n];
      if (i == j)
      {
        std::copy_n(row, n, rest.begin());
        std::fill_n(row, n, 0.F);
      }
      dense_blocks::subtract_product(n, block, i == j ? rest.data() : &x[j * n], row);
      block += n * n;
    }
  }
} // namespace fvsdg::internal
