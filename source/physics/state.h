#pragma once

#include "grid/sparse_block.h"
#include "physics/grid_physics.h"

namespace fvsdg::internal
{
  /// All that a run knows of its cells at one time.
  struct State
  {
    State() = default;

    /// The modes get their size, and no values.
    explicit State(std::shared_ptr<const GridPhysics> physics);

    std::shared_ptr<const GridPhysics> physics;

    /// The blocks that evolve. The first holds the modes of the conserved variables.
    std::vector<Block> evolving;

    /// The owned cells that are on subcells. A row has each component's subcell means, with x running
    /// fastest, and then the offset's if there is one. The modes of such a cell are only a fit with the same
    /// mean.
    SparseBlock subcells;

    const Grid &grid() const { return *physics->grid; }
    dealii::Vector<double> &modes() { return evolving.front().rows; }
    const dealii::Vector<double> &modes() const { return evolving.front().rows; }

    /// Those that evolve, and then the given ones.
    std::vector<const Block *> blocks() const;

    /// The rows of a cell in all blocks that evolve, one after the other.
    unsigned int row_length() const;
    void get_rows(unsigned int cell, double *values) const;
    void set_rows(unsigned int cell, const double *values);
  };
} // namespace fvsdg::internal
