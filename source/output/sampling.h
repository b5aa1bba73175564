#pragma once

#include "grid/subcell_values.h"
#include "output/field_names.h"
#include "output/patch.h"

#include <mpi.h>

#include <functional>

namespace fvsdg::internal
{
  struct Grid;

  /// How far a point lies outside the reference cell, with round-off counted as inside.
  double distance_outside(const ReferenceCell &shape, const std::array<double, 3> &unit_point);

  /// The state of a run at one time.
  struct Snapshot
  {
    const Grid &grid;
    unsigned int n_components;
    const double *solution;
    double time;

    /// Asked for owned cells only. If it is empty, no cell is troubled.
    std::function<bool(unsigned int cell)> is_troubled = {};

    SubcellValues subcells = {};

    /// Writes `n_more` fields that the state at a point does not tell.
    unsigned int n_more = 0;
    std::function<void(unsigned int cell, const Position &unit_point, double *values)> more_fields = {};
  };

  /// What output needs to know of a snapshot besides its values.
  struct SnapshotInfo
  {
    unsigned int dim, degree;
    bool has_triangles;
  };

  /// A point in a locally owned cell, with all that evaluating there takes. Valid until the mesh changes.
  struct LocatedPoint
  {
    /// Its place in the list of points that were sought.
    std::size_t index;

    std::vector<double> shape_values;
    unsigned int cell;
    Position unit_point, place;
  };

  /// Reads a snapshot into plain arrays.
  class Sampler
  {
  public:
    explicit Sampler(const Snapshot &snapshot) : snapshot(snapshot) {}

    SnapshotInfo info() const;

    double time() const;

    /// Hands the values on the locally owned cells to `consume`, for as many whole cells at a time as have at
    /// most `most_points`. Cells on subcells get a piece for each. Levels count from `base_level`.
    void for_each_batch(const Patch &patch, unsigned int base_level, std::size_t most_points,
                        const std::function<void(const PatchValues &)> &consume) const;

    /// The cell before which each of those batches ends.
    std::vector<unsigned int> batch_ends(const Patch &patch, std::size_t most_points) const;

    /// A row for each locally owned cell: centroid, volume and the means of the conserved variables.
    std::vector<double> cell_means() const;

    /// Collective: the points that fall to this rank. A point that several cells share belongs to the one
    /// with the lexicographically smallest centre, however the mesh is partitioned. A point outside the mesh
    /// belongs to the nearest cell within `slack` in reference coordinates, or else to no rank.
    std::vector<LocatedPoint> locate(const std::vector<std::array<double, 3>> &points, double slack,
                                     MPI_Comm communicator) const;

    LocatedPoint point_in(unsigned int cell, const Position &unit_point) const;

    /// Writes a row of fields.
    void evaluate(const LocatedPoint &point, const FieldRow &fields, double *row) const;

    /// Writes the conserved variables at a point.
    void evaluate(const LocatedPoint &point, double *conserved) const;

  private:
    const Snapshot &snapshot;
  };
} // namespace fvsdg::internal
