#pragma once

#include "grid/projection.h"
#include "output/sampling.h"

namespace fvsdg::internal
{
  /// A rank's part of a solution, which outlives its run to be compared with a solution on another mesh, or
  /// to start one.
  class KeptSolution
  {
  public:
    explicit KeptSolution(const Snapshot &snapshot);

    /// Collective: the kept cells, of any rank, that lie on or near this rank's cells of another grid.
    KeptSolution near(const Grid &other) const;

    /// Collective: the kept cells of all ranks.
    KeptSolution whole(MPI_Comm communicator) const;

    /// The solution in the cells on this rank, with their subcells if `like` tells how to read those. A place
    /// just outside the kept mesh, as on a curved side, takes the polynomial of the nearest cell. Farther out
    /// the field throws ExcRunFailed. The object must outlive it.
    Field field(const SubcellValues &like = {}) const;

    /// For each owned cell of another grid, the finest level of the cells on this rank that have their centre
    /// in or near it; else 0.
    std::vector<int> finest_levels(const Grid &other) const;

    /// Collective: the norms of `other` less this solution.
    std::vector<Norms> distance_to(const Snapshot &other) const;

    /// The cells on this rank.
    std::size_t n_cells() const { return grid.n_owned; }

  private:
    /// With no cells.
    KeptSolution(const Grid &like, unsigned int n_components);

    /// Cells on their way to another rank.
    struct Parcel;
    void pack(unsigned int cell, Parcel &parcel) const;
    void unpack(const Parcel &parcel);

    void append(bool is_curved, int level, const Position *nodes, const double *cell_modes);

    /// Only the basis, the cells with their levels, and their nodes are set.
    Grid grid;
    unsigned int n_components, row_length;
    std::vector<double> modes;
    SparseBlock subcells;
  };
} // namespace fvsdg::internal
