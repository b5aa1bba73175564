#include "grid/sampled_field.h"
#include <fvsdg/base/exceptions.h>

namespace fvsdg::internal
{
  void SampledField::sample(const Geometry &points, const Lanes<unsigned int> &cells, const double time,
                            Pack *values)
  {
    const unsigned int n = given.n_components;
    rows.resize(std::size_t(n_lanes) * n);
    for (unsigned int q = 0; q < points.size(); ++q)
    {
      for (unsigned int l = 0; l < n_lanes; ++l)
        given.field.evaluate(points.position(cells[l], q), time, &rows[l * n]);
      for (unsigned int c = 0; c < n; ++c)
        values[c * points.size() + q] = make_pack([&](const unsigned int l) { return rows[l * n + c]; });
    }
  }

  void SampledField::evaluate(const unsigned int site, const Geometry &points,
                              const Lanes<unsigned int> &cells, const double time, Pack *values,
                              std::exception_ptr &fault)
  {
    Assert(*this, dealii::ExcNotInitialized());
    const std::size_t size = std::size_t(given.n_components) * points.size();
    try
    {
      if (time != factor_time)
        factor = given.factor(time);
      factor_time = time;

      const Pack *samples = values;
      if (given.field.depends_on_time)
        sample(points, cells, time, values);
      else
      {
        kept.resize(std::max<std::size_t>(kept.size(), site + 1));
        if (kept[site].empty())
        {
          sample(points, cells, time, values);
          kept[site].assign(values, values + size);
        }
        AssertDimension(kept[site].size(), size);
        samples = kept[site].data();
      }
      for (std::size_t i = 0; i < size; ++i)
        values[i] = factor * samples[i];
    }
    catch (const ExcBadInput &)
    {
      fault = fault ? fault : std::current_exception();
      std::fill_n(values, size, Pack(std::numeric_limits<double>::quiet_NaN()));
    }
  }
} // namespace fvsdg::internal
