#pragma once

#include "grid/geometry.h"

#include <exception>

namespace fvsdg::internal
{
  /// A GivenField at the points of packs. What does not depend on time is evaluated once.
  class SampledField
  {
  public:
    explicit SampledField(GivenField given) : given(std::move(given)) {}

    explicit operator bool() const { return static_cast<bool>(given.field.evaluate); }

    /// Writes the values by component and point. `site` is any small number that stands for this choice of
    /// points and cells.
    ///
    /// A stage is collective, so one rank cannot leave it. If the data throw ExcBadInput, the values are NaN
    /// and the exception is kept in `fault`, unless that holds one.
    void evaluate(unsigned int site, const Geometry &points, const Lanes<unsigned int> &cells, double time,
                  Pack *values, std::exception_ptr &fault);

  private:
    void sample(const Geometry &points, const Lanes<unsigned int> &cells, double time, Pack *values);

    GivenField given;
    std::vector<std::vector<Pack>> kept;
    std::vector<double> rows;

    /// The time factor, and the time that it is for.
    double factor = 1, factor_time = std::numeric_limits<double>::quiet_NaN();
  };
} // namespace fvsdg::internal
