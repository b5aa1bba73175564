#pragma once

/// @file
/// Checkpoints that depend neither on the number of ranks nor on deal.II's serialization.
///
/// A checkpoint is one file, `checkpoint-NNNNNN.fvsdg`, and the highest number is the newest. In format 1
/// every number is little-endian, `f64` is IEEE 754, a string is a `u32` length and its bytes, and a
/// checksum is zlib's CRC-32.
///
/// | Part     | Content |
/// |----------|---------|
/// | preamble | `FVSDGCKP`; `u32` format; `u32` length and `u32` checksum of the header; checksum of these |
/// | header   | the starting mesh: `u32` dimension and base level, `u64` coarse cells, `u32` periodic |
/// |          | directions as bits, `f64` largest coordinate and fingerprint; |
/// |          | `u64` cells; `u32` values a cell; |
/// |          | `u32` count, and the settings as two strings each; |
/// |          | `u32` count, and the numbers as a string and an `f64` each |
/// | blocks   | `u32` cells; first and last key; checksum of the body; checksum of these; |
/// |          | the body: the cells' keys in ascending order, then their `f64` values, cell by cell |
///
/// The preamble is the same in every format. Blocks follow in any order up to the end of the file. A key
/// is the `u32` index of the coarse cell, the `u32` level, and a `u64` with the numbers of the children
/// that lead to the cell, `dim` bits each, from the highest bit down. The fingerprint sums the coordinates
/// of the coarse cells' vertices with the weights `2 r / 2147483647 - 1`, `r` from `std::minstd_rand`.
///
/// Format 2 is written only if a cell is on subcells, and is format 1 with three additions. The header ends
/// with the `u32` number of values on the subcells of one cell. Before its own checksum, the head of a block
/// has the `u32` number of its cells that are on subcells. The body ends with those cells: the `u32` place in
/// the block, and the `f64` means by component and subcell, with x running fastest.
///
/// In either format the header may go on with arrays: the string `arrays`, a `u32` count, and for each its
/// name, its `u32` length and its `f64` values. They hold the maps of a flood.
///
/// Both have room to grow. A reader passes over numbers that it does not know, and over bytes at the end
/// of the header; a number that a file lacks starts as in a new run. A setting that only one side has is a
/// difference, so a new one may be stored only where it departs from what earlier releases did. Anything else
/// needs a new format, which earlier releases refuse by its number.

#include "checkpoint/checkpoint_file.h"
#include "mesh/mesh.h"

#include <functional>

namespace fvsdg::internal
{
  /// The subcell means of the locally owned cells: how many a cell has, and a function that gives them or
  /// null. For reading it gives the room for them.
  template <int dim, typename Number>
  struct StoredSubcells
  {
    unsigned int n_values = 0;
    std::function<Number *(const typename dealii::Triangulation<dim>::active_cell_iterator &)> of = {};
  };

  /// Stores the active cells, with the values that `get` gives for the locally owned ones. Collective.
  ///
  /// The file gets its name only once it is on the disk. Then all older ones are removed but the newest
  /// that is whole. A failure throws ExcRunFailed on all ranks and leaves the older ones as they were.
  template <int dim>
  void
  write_checkpoint(const std::string &directory, const CheckpointHeader &header, const Mesh<dim> &mesh,
                   unsigned int values_per_cell,
                   const std::function<void(const typename dealii::Triangulation<dim>::active_cell_iterator &,
                                            double *values)> &get,
                   const StoredSubcells<dim, const double> &subcells = {});

  /// Whether the directory holds any checkpoint, whole or not. Does not communicate.
  bool has_checkpoints(const std::string &directory);

  /// Removes all checkpoints, and what interrupted writes have left. For one rank to call.
  void remove_checkpoints(const std::string &directory);

  /// The newest whole checkpoint of a directory. Whatever it throws, it throws on all ranks.
  class Checkpoint
  {
  public:
    /// Collective. The place may also be one file. Throws ExcBadInput if there is no whole checkpoint, or one
    /// of a newer format.
    Checkpoint(const std::string &place, MPI_Comm communicator);

    /// The file that was chosen.
    const std::string &path() const { return file; }

    /// A sentence for each newer file that was passed over.
    const std::vector<std::string> &warnings() const { return passed_over; }

    /// What was given to write_checkpoint().
    const CheckpointHeader &header() const { return contents.header; }

    /// The cells of the mesh that its run has started from.
    std::uint64_t n_starting_cells() const { return contents.mesh.n_cells(); }

    /// Throws ExcBadInput, with each difference, unless these are the stored settings.
    void require_settings(const std::map<std::string, std::string> &now) const;

    /// Refines a newly built mesh to the stored cells. Collective.
    template <int dim>
    void restore_mesh(Mesh<dim> &mesh) const;

    /// Calls `set` once for each locally owned cell of the restored mesh. Collective.
    template <int dim>
    void
    read_cells(const Mesh<dim> &mesh, unsigned int values_per_cell,
               const std::function<void(const typename dealii::Triangulation<dim>::active_cell_iterator &,
                                        const double *values)> &set,
               const StoredSubcells<dim, double> &subcells = {}) const;

  private:
    MPI_Comm communicator;
    std::string file;
    std::vector<std::string> passed_over;
    CheckpointContents contents;
  };
} // namespace fvsdg::internal
