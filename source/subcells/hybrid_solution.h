#pragma once

#include "operator/stage_input.h"
#include "subcells/subcell_space.h"

namespace fvsdg::internal
{
  /// Reads a solution of polynomials and subcells, in the owned cells and their ghosts.
  class HybridSolution
  {
  public:
    /// The space must outlive the object.
    explicit HybridSolution(const SubcellSpace &space);

    /// Fetches the ghosts. The arguments must live while they are read. Collective.
    void read(const double *owned_modes, const SparseBlock &owned_subcells);

    /// The same, if only the subcells have changed since.
    void read_subcells();

    const double *modes_of_ghosts() const { return ghost_modes.data(); }

    /// The subcell means of a cell, or null if it has a polynomial.
    const double *subcells(const unsigned int cell) const
    {
      const SparseBlock &block = cell < grid.n_owned ? *owned : ghosts;
      return block.has(cell) ? block.row(cell) : nullptr;
    }

    const double *modes_of(const unsigned int cell) const
    {
      return cell < grid.n_owned ? modes + cell * row_length
                                 : &ghost_modes[(cell - grid.n_owned) * row_length];
    }

    /// The owned cells on subcells.
    const SparseBlock &owned_subcells() const { return *owned; }

    /// As in LoadedCells, until the next call.
    const Pack *load_modes(const Lanes<unsigned int> &cells);

    /// The faces of owned cells that have subcells on either side, each once.
    const std::vector<unsigned int> &faces_with_subcells() const { return faces; }

  private:
    void list_faces();

    const Grid &grid;
    const std::size_t row_length;
    const double *modes = nullptr;
    const SparseBlock *owned = nullptr;
    std::vector<double> ghost_modes;
    SparseBlock ghosts;
    Exchange exchange;
    LoadedCells loaded;
    std::vector<unsigned int> faces;
  };
} // namespace fvsdg::internal
