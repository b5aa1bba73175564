#pragma once

#include <map>
#include <memory>
#include <string>

namespace fvsdg::internal
{
  class Case;
  class StoredStart;

  /// How a run goes from its start to its end, if it is not in time from an expression.
  struct Course
  {
    /// The end time of a steady run is the number of steps after which it gives up.
    bool is_steady = false;

    /// See Settling.
    double tolerance = 0;

    /// Whether a steady run may also give up earlier, when it makes no progress.
    bool may_stall = false;

    /// Null unless the run starts from a checkpoint. It is loaded with the mesh.
    std::shared_ptr<StoredStart> start;
  };

  /// By entry, the values that say what the numbers of a solution mean, apart from its degree.
  std::map<std::string, std::string> state_settings(const Case &setup);

  /// Throws ExcBadInput if a steady case has a plugin's data that depend on the time.
  void require_steady_data(const Case &setup);
} // namespace fvsdg::internal
