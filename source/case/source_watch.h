#pragma once

#include "output/sampling.h"
#include <fvsdg/internal/problem.h>

namespace fvsdg::internal
{
  /// Notes where a source first turns a finite state into a value that is not finite. It throws nothing,
  /// since a stage is collective, and since a shorter step may avoid that state.
  class SourceWatch
  {
  public:
    SourceWatch() = default;
    SourceWatch(const SourceWatch &) = delete;
    SourceWatch &operator=(const SourceWatch &) = delete;

    /// Makes the problem's source, if there is one, report to this object, which must outlive its use.
    void attach(Problem &problem);

    /// Evaluates the source where a step from this state would do so first.
    void sample(const Snapshot &snapshot) const;

    /// The component, the place, the state and a remedy; empty if this rank has seen no fault.
    const std::string &fault() const { return first_fault; }

    /// Forgets the fault, unless the source is constant: the operator keeps those values.
    void reset();

  private:
    Source watched;
    std::string first_fault;
  };
} // namespace fvsdg::internal
