#pragma once

#include "checkpoint/checkpoint_file.h"
#include "limiters/invariant_set.h"
#include "mesh/mesh_description.h"
#include "operator/grid_operator.h"
#include "physics/state.h"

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

    /// See matrix_free_back_end(). It serves the grids of this domain, as long as that lives.
    virtual OperatorFactory matrix_free_back_end() const = 0;

    /// The numbers of cells on all ranks that are to be split, and of families that ask to be merged.
    struct Flagged
    {
      double to_split, to_merge;
    };

    /// Flags the cells of the present grid towards these levels.
    virtual Flagged flag(const Grid &grid, const std::vector<int> &levels) = 0;

    /// Acts on the flags.
    virtual void refine() = 0;

    /// Acts on the flags if it `has_flags`, shares the cells out by their work, and carries a state over; see
    /// GridTransfer.
    virtual void adapt(State &state, const InvariantSet &set, bool has_flags) = 0;

    /// Writes a checkpoint of a state on the present grid.
    virtual void save(const std::string &directory, const CheckpointHeader &header,
                      const State &state) const = 0;

    /// Refines the starting mesh to the cells of a checkpoint.
    virtual void restore_cells(const Checkpoint &checkpoint) = 0;

    /// Reads the rows of a state on the grid of those cells.
    virtual void restore_rows(const Checkpoint &checkpoint, State &state) const = 0;
  };
} // namespace fvsdg::internal
