#pragma once

#include "adaptivity/parent_child_transfer.h"
#include "checkpoint/checkpoint_file.h"
#include "mesh/mesh_description.h"

#include <deal.II/base/types.h>

namespace fvsdg::internal
{
  class Checkpoint;

  /// The Mesh of a run, with its dimension erased. All that builds or changes something is collective.
  class Domain
  {
  public:
    static std::unique_ptr<Domain> create(unsigned int dim, const MeshDescription &description,
                                          MPI_Comm communicator);

    virtual ~Domain() = default;

    /// See Mesh.
    virtual dealii::types::boundary_id find_side(const std::string &name_or_id) const = 0;
    virtual const std::map<std::string, dealii::types::boundary_id> &sides() const = 0;
    virtual int base_level() const = 0;
    virtual bool is_simplex() const = 0;

    /// The grid of the present cells.
    virtual std::shared_ptr<const Grid> make_grid(std::shared_ptr<const Basis> basis) const = 0;

    /// The numbers of cells on all ranks that are to be split, and of families that ask to be merged.
    struct Flagged
    {
      double to_split, to_merge;
    };

    /// Flags the cells of the present grid towards these levels.
    virtual Flagged flag(const Grid &grid, const std::vector<int> &levels) = 0;

    /// Acts on the flags.
    virtual void refine() = 0;

    struct Adapted
    {
      std::shared_ptr<const Grid> grid;
      std::shared_ptr<const Bottom> bottom;
    };

    /// Acts on the flags, and carries a solution over to the place that `storage` gives; see GridTransfer.
    virtual Adapted adapt(const Grid &grid, const Bottom *bottom, const TransferBounds &bounds,
                          const double *solution, const std::function<double *(const Grid &)> &storage) = 0;

    /// Writes a checkpoint of a solution with rows of `row_length` on the present grid.
    virtual void save(const std::string &directory, const CheckpointHeader &header, const Grid &grid,
                      unsigned int row_length, const double *solution) const = 0;

    /// Refines the starting mesh to the cells of a checkpoint.
    virtual void restore_cells(const Checkpoint &checkpoint) = 0;

    /// Reads the solution on the grid of those cells.
    virtual void restore_solution(const Checkpoint &checkpoint, const Grid &grid, unsigned int row_length,
                                  double *solution) const = 0;
  };
} // namespace fvsdg::internal
