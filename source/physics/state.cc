#include "physics/state.h"

namespace fvsdg::internal
{
  State::State(std::shared_ptr<const GridPhysics> on_grid)
    : physics(std::move(on_grid)), subcells(physics->n_fields() * grid().basis->n_subcells())
  {
    evolving.emplace_back("modes", Block::Kind::polynomials,
                          physics->equation->n_components * grid().n_modes(), grid());
  }

  std::vector<const Block *> State::blocks() const
  {
    std::vector<const Block *> all = physics->given_blocks;
    for (auto block = evolving.rbegin(); block != evolving.rend(); ++block)
      all.insert(all.begin(), &*block);
    return all;
  }

  unsigned int State::row_length() const
  {
    unsigned int length = 0;
    for (const Block &block : evolving)
      length += block.row_length;
    return length;
  }

  void State::get_rows(const unsigned int cell, double *values) const
  {
    for (const Block &block : evolving)
      values = std::copy_n(block.row(cell), block.row_length, values);
  }

  void State::set_rows(const unsigned int cell, const double *values)
  {
    for (Block &block : evolving)
    {
      std::copy_n(values, block.row_length, block.row(cell));
      values += block.row_length;
    }
  }
} // namespace fvsdg::internal
