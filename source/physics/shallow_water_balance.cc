#include "physics/shallow_water.h"
#include <fvsdg/base/numbers.h>

namespace fvsdg::internal
{
  // Where a cell holds a shoreline, its water keeps its surface.
  void WaterOverBottom::balance_projection(Projector &projector, const unsigned int cell,
                                           const std::vector<double> &samples, double *modes) const
  {
    const std::vector<double> weights = projector.integrals(cell).weights(cell);
    const std::vector<double> &heights = projector.sample(cell, 1, offset_field);
    double wet_area = 0, surface = 0, lowest_dry = std::numeric_limits<double>::infinity();
    for (unsigned int q = 0; q < weights.size(); ++q)
      if (samples[q] > 0)
      {
        wet_area += weights[q];
        surface += weights[q] * (samples[q] + heights[q]);
      }
      else
        lowest_dry = std::min(lowest_dry, heights[q]);

    // Dry land below the surface is no shore: it lies behind a dam.
    const double projected = grid->mean(cell, modes);
    const bool has_shoreline =
      wet_area > 0 && std::isfinite(lowest_dry) && surface / wet_area <= lowest_dry + 0.1 * shore_depth(cell);
    const double depth = has_shoreline ? std::max(surface / wet_area - mean_offset(cell), 0.) : projected;
    const double scaling = bathymetry_scaling(depth, shore_depth(cell));
    if (!has_shoreline && scaling == 1)
      return;

    // The water keeps its mean velocity, and the slope of its depth shrinks with that of the bottom.
    std::vector<double> shape(modes, modes + n_modes);
    if (has_shoreline)
      std::transform(bottom.row(cell), bottom.row(cell) + n_modes, shape.begin(), std::negate<>());
    shape[0] -= grid->mean(cell, shape.data());
    for (unsigned int c = 0; c < n_components; ++c, modes += n_modes)
    {
      const double factor = projected > 0 ? grid->mean(cell, modes) / projected : 0;
      for (unsigned int m = 0; m < n_modes; ++m)
        modes[m] = factor * (scaling * shape[m] + (m == 0 ? depth : 0));
    }
  }

  std::vector<double> WaterOverBottom::effective_bathymetry(const RecordLayout &layout,
                                                            const double *record) const
  {
    std::vector<double> modes(n_modes);
    add_effective_bathymetry(record + layout.starts.at(bottom.name), layout.mean(record, 0), modes.data());
    return modes;
  }

  void WaterOverBottom::fit_to_shore(const RecordLayout &layout, double *record) const
  {
    const std::vector<double> effective = effective_bathymetry(layout, record);
    const double *whole = record + layout.starts.at(bottom.name);
    for (unsigned int m = 0; m < n_modes; ++m)
      record[m] += whole[m] - effective[m];
  }

  // The children see more of the bottom. Water moves among them, at the mean velocity, until the surface is
  // the parent's. If that would leave a child with less than none, the depths stay as they are.
  void WaterOverBottom::balance_children(const ParentChildTransfer &transfer, const double *parent,
                                         const std::vector<double> &means, double *children) const
  {
    if (!(means[0] > math::tiny))
      return;
    const RecordLayout &layout = transfer.layout;
    std::vector<double> surface = effective_bathymetry(layout, parent);
    std::transform(surface.begin(), surface.end(), parent, surface.begin(), std::plus<>());

    std::vector<double> levelled(children, children + transfer.n_children * layout.length);
    for (unsigned int child = 0; child < transfer.n_children; ++child)
    {
      double *record = &levelled[child * layout.length];
      transfer.to_child[child].apply(surface.data(), record);
      std::transform(record, record + n_modes, record + layout.starts.at(bottom.name), record,
                     std::minus<>());
    }

    const double lack = means[0] - transfer.common_mean(levelled.data(), 0).first;
    for (unsigned int child = 0; child < transfer.n_children; ++child)
    {
      double *record = &levelled[child * layout.length];
      record[0] += lack;
      if (!(layout.mean(record, 0) > 0))
        return;
      fit_to_shore(layout, record);
    }

    for (unsigned int child = 0; child < transfer.n_children; ++child, children += layout.length)
      for (unsigned int m = 0; m < n_modes; ++m)
      {
        const double depth = levelled[child * layout.length + m];
        for (unsigned int c = 1; c < n_components; ++c)
          children[c * n_modes + m] += means[c] / means[0] * (depth - children[m]);
        children[m] = depth;
      }
  }

  // If all children are wet, it is their surface that is projected.
  void WaterOverBottom::balance_parent(const ParentChildTransfer &transfer, const double *children,
                                       const unsigned int cell, double *parent) const
  {
    const RecordLayout &layout = transfer.layout;
    std::vector<double> surfaces;
    for (unsigned int child = 0; child < transfer.n_children; ++child)
    {
      const double *record = children + child * layout.length;
      if (!(layout.mean(record, 0) > math::tiny))
        return;
      const std::vector<double> floor = effective_bathymetry(layout, record);
      std::transform(floor.begin(), floor.end(), record, std::back_inserter(surfaces), std::plus<>());
    }

    transfer.project(surfaces.data(), n_modes, 1, cell, parent);
    std::transform(parent, parent + n_modes, parent + layout.starts.at(bottom.name), parent, std::minus<>());
    transfer.keep_total(children, 0, parent);
    fit_to_shore(layout, parent);
  }
} // namespace fvsdg::internal
