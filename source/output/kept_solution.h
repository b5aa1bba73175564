#pragma once

#include "grid/projection.h"
#include "output/sampling.h"

namespace fvsdg::internal
{
  /// A rank's part of a solution, which outlives its run to be compared with a solution on another mesh.
  class KeptSolution
  {
  public:
    explicit KeptSolution(const Snapshot &snapshot);

    /// Collective: the kept cells, of any rank, that lie on or near this rank's cells of another grid.
    KeptSolution near(const Grid &other) const;

    /// Collective: the norms of `other` less this solution. A place just outside the kept mesh, as on a
    /// curved side, takes the polynomial of the nearest cell. Farther out this throws ExcRunFailed.
    std::vector<Norms> distance_to(const Snapshot &other) const;

    /// The cells on this rank.
    std::size_t n_cells() const { return grid.n_owned; }

  private:
    /// With no cells.
    KeptSolution(const Grid &like, unsigned int n_components);

    void append(bool is_curved, const Position *nodes, const double *cell_modes);

    /// Only the basis, the cells and their nodes are set.
    Grid grid;
    unsigned int n_components, row_length;
    std::vector<double> modes;
    SparseBlock subcells;
  };
} // namespace fvsdg::internal
