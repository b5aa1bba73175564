#pragma once

#include "output/collection.h"
#include "output/field_names.h"
#include "output/patch.h"

#include <optional>

namespace fvsdg::internal
{
  /// The VTK files of a run. A frame is `solution-00007.vtu` or, in several pieces, `solution-00007.pvtu`
  /// with `solution-00007.0000.vtu` and so on. `solution.pvd` lists the frames that are complete.
  ///
  /// DataOut is not used because it writes single precision, which loses small cells far from the origin and
  /// values in extreme units, and because it refuses most characters in names. No function communicates.
  class Frames
  {
  public:
    /// On resuming, takes over the frames that solution.pvd lists up to `resume_time`.
    Frames(std::string directory, FieldRow fields, std::optional<double> resume_time);

    /// The time of the last frame, or minus infinity.
    double last_time() const;

    /// Removes the files of all frames that were not taken over. For one rank.
    void remove_stale_files() const;

    /// Writes one of the `n_pieces` pieces of the next frame.
    void write_piece(const Patch &patch, const PatchValues &values, double time, unsigned int piece,
                     unsigned int n_pieces) const;

    /// Counts the next frame as complete.
    void add_frame(double time, unsigned int n_pieces);

    /// Adds the last frame to solution.pvd and, if it has several pieces, lists them. For one rank.
    void write_records(unsigned int n_pieces) const;

  private:
    std::string directory;
    FieldRow fields;
    std::vector<CollectionEntry> frames;
  };
} // namespace fvsdg::internal
