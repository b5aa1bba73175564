#include "grid/sampled_field.h"

namespace fvsdg::internal
{
  const Pack *SampledField::at(const unsigned int site, const Geometry &points,
                               const Lanes<unsigned int> &cells, const double time)
  {
    const std::size_t place = field.depends_on_time ? 0 : site;
    if (place >= kept.size())
      kept.resize(place + 1);
    std::vector<Pack> &values = kept[place];
    if (!values.empty() && !field.depends_on_time)
      return values.data();

    values.resize(std::size_t(n_components) * points.size());
    rows.resize(std::size_t(n_lanes) * n_components);
    for (unsigned int q = 0; q < points.size(); ++q)
    {
      for (unsigned int l = 0; l < n_lanes; ++l)
        field.evaluate(points.position(cells[l], q), time, &rows[l * n_components]);
      for (unsigned int c = 0; c < n_components; ++c)
        values[c * points.size() + q] =
          make_pack([&](const unsigned int l) { return rows[l * n_components + c]; });
    }
    return values.data();
  }
} // namespace fvsdg::internal
