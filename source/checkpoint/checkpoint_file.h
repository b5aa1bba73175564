#pragma once

/// @file
/// The bytes of a checkpoint, whose layout checkpoint.h describes.

#include <mpi.h>

#include <cstdint>
#include <fstream>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <tuple>
#include <vector>

namespace fvsdg::internal
{
  /// What a run stores besides its cells.
  struct CheckpointHeader
  {
    /// What has to stay the same for the run to be resumed.
    std::map<std::string, std::string> settings;

    /// These come back to the last bit.
    std::map<std::string, double> numbers;

    /// So do these. Only the first rank's are written.
    std::map<std::string, std::vector<double>> arrays = {};
  };

  /// What tells one starting mesh from another.
  struct MeshFingerprint
  {
    std::uint32_t dim = 0, base_level = 0;
    std::uint64_t n_coarse_cells = 0;
    std::uint32_t periodic_directions = 0;
    double largest_coordinate = 0, weighted_sum = 0;

    std::uint64_t n_cells() const { return n_coarse_cells << dim * base_level; }
  };

  /// All of a checkpoint that precedes its blocks.
  struct CheckpointContents
  {
    MeshFingerprint mesh;
    std::uint64_t n_cells = 0;
    std::uint32_t values_per_cell = 0;
    CheckpointHeader header;

    /// The subcell means of a cell that has any. 0 if none has, which is format 1.
    std::uint32_t values_on_subcells = 0;
  };

  /// A cell's place in the forest. Keys are ordered by where their cells start on the Z-curve.
  struct CellKey
  {
    std::uint32_t coarse_cell = 0, level = 0;
    std::uint64_t path = 0;

    bool operator<(const CellKey &other) const
    {
      return std::tie(coarse_cell, path) < std::tie(other.coarse_cell, other.path);
    }
  };

  /// Reads a checkpoint on one rank, a block at a time. Damage throws ExcBadInput.
  class CheckpointReader
  {
  public:
    /// The newest format.
    static constexpr std::uint32_t current_format = 2;

    /// What precedes the body of a block.
    struct Block
    {
      std::uint32_t n_cells = 0;
      CellKey first, last;
      std::uint32_t checksum = 0, n_on_subcells = 0;
    };

    /// Reads the preamble and, unless the format is newer, the header.
    explicit CheckpointReader(const std::string &path);

    std::uint32_t format() const { return format_number; }
    const CheckpointContents &contents() const { return stored; }

    /// Moves to the next block, if there is one.
    std::optional<Block> next_block();

    /// The keys of the current block.
    std::vector<CellKey> read_keys();

    /// The values of the current block.
    std::vector<double> read_values();

    /// The subcell means of the current block, by the place of their cell in it.
    std::map<std::uint32_t, std::vector<double>> read_subcells();

    /// Compares the current block with its checksum.
    void verify_block();

  private:
    std::string read(std::uint64_t offset, std::uint64_t length);

    std::ifstream stream;
    std::uint32_t format_number = 0;
    CheckpointContents stored;
    Block block;
    std::uint64_t size = 0, body_start = 0, body_end = 0, n_cells_seen = 0;
  };

  /// What the ranks, sharing the work, find a file to be.
  struct CheckpointVerdict
  {
    std::uint32_t format = 0;

    /// Empty if the file is whole, or of a newer format.
    std::string damage;
  };

  /// Checks every byte of a file. Collective.
  CheckpointVerdict examine_checkpoint(const std::string &path, MPI_Comm communicator);

  /// Writes a new file and waits until it is on the disk. Each rank gives its cells' keys in ascending
  /// order, and `get` gives the values of the cell with that index, and `subcells` its subcell means or null.
  /// Collective.
  void write_checkpoint_file(const std::string &path, const CheckpointContents &contents,
                             const std::vector<CellKey> &keys,
                             const std::function<void(std::size_t index, double *values)> &get,
                             const std::vector<const double *> &subcells, MPI_Comm communicator);
} // namespace fvsdg::internal
