#pragma once

#include "grid/geometry.h"

namespace fvsdg::internal
{
  /// A Field at the points of packs. What does not depend on time is evaluated once.
  class SampledField
  {
  public:
    SampledField(Field field, unsigned int n_components) : field(std::move(field)), n_components(n_components)
    {
    }

    explicit operator bool() const { return static_cast<bool>(field.evaluate); }

    /// The values by component and point, valid until the next call. `site` is any small number that stands
    /// for this choice of points and cells.
    const Pack *at(unsigned int site, const Geometry &points, const Lanes<unsigned int> &cells, double time);

  private:
    Field field;
    unsigned int n_components;
    std::vector<std::vector<Pack>> kept;
    std::vector<double> rows;
  };
} // namespace fvsdg::internal
