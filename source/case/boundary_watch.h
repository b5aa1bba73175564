#pragma once

#include <fvsdg/internal/problem.h>

namespace fvsdg::internal
{
  /// Notes where boundary data are first refused during a run. The rank that meets them goes on with the last
  /// valid state, so that all ranks can finish the step, discard it and save the state before it.
  class BoundaryWatch
  {
  public:
    BoundaryWatch() = default;
    BoundaryWatch(const BoundaryWatch &) = delete;
    BoundaryWatch &operator=(const BoundaryWatch &) = delete;

    /// Makes the problem's given states report to this object, which must outlive their use.
    void attach(Problem &problem);

    /// Until this call a refusal is thrown, since there is nothing to save yet.
    void start() { has_started = true; }

    /// The message of the refusal; empty if this rank has met none.
    const std::string &fault() const { return first_fault; }

  private:
    bool has_started = false;
    std::string first_fault;
  };
} // namespace fvsdg::internal
