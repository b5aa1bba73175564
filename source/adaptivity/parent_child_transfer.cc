#include "adaptivity/parent_child_transfer.h"
#include <fvsdg/base/numbers.h>

namespace fvsdg::internal
{
  namespace
  {
    /// Points of a child in the coordinates of its parent.
    std::vector<Position> in_parent(const unsigned int child, std::vector<Position> points)
    {
      for (Position &x : points)
        for (unsigned int d = 0; d < 3; ++d)
          x[d] = (x[d] + (child >> d & 1)) / 2;
      return points;
    }

    /// The factor on a mean that keeps the total. It differs from 1 where refinement moves a curved wall.
    /// Round-off in the volumes is let pass, so that a constant stays one.
    double dilution(const double old_volume, const double new_volume)
    {
      return std::abs(old_volume - new_volume) < 1e-11 * new_volume ? 1 : old_volume / new_volume;
    }

    /// Turns a depth over the whole relief of the bottom into that over the part which is `felt`.
    void fit_to_shore(const RecordLayout &layout, const std::vector<double> &felt, double *record)
    {
      for (unsigned int m = 0; m < layout.n_modes; ++m)
        record[m] += record[layout.bottom + m] - felt[m];
    }
  } // namespace

  RecordLayout::RecordLayout(const unsigned int n_components, const unsigned int n_modes,
                             const bool has_bottom)
    : n_components(n_components), n_modes(n_modes), volume(n_components * n_modes), weights(volume + 1),
      bottom(weights + n_modes), length(bottom + (has_bottom ? n_modes + 2 : 0))
  {
  }

  void RecordLayout::describe(const Grid &grid, const Bottom *elevation, const unsigned int cell,
                              double *record) const
  {
    record[volume] = grid.cells[cell].volume;
    if (const std::size_t row = grid.cells[cell].curved; row != none)
      std::copy_n(&grid.mean_weights[row * n_modes], n_modes, record + weights);
    else
      std::fill_n(record + weights, n_modes, 0.);
    if (elevation != nullptr)
      std::copy(elevation->row(cell), elevation->row(cell) + (length - bottom), record + bottom);
  }

  double RecordLayout::mean(const double *record, const unsigned int component) const
  {
    double rest = 0;
    for (unsigned int m = 1; m < n_modes; ++m)
      rest += record[weights + m] * record[component * n_modes + m];
    return record[component * n_modes] + rest;
  }

  Family::Family(const Grid &grid, const RecordLayout &layout, const TransferBounds &bounds)
    : grid(grid), layout(layout), bounds(bounds), n_children(1U << grid.dim()), n_modes(grid.n_modes())
  {
    const Basis &basis = *grid.basis;
    for (unsigned int child = 0; child < n_children; ++child)
    {
      // A mode has no part in those of higher degree, and constants are to pass without round-off.
      const Matrix table = basis.projection * basis.modes.values(in_parent(child, basis.rule.points));
      to_child.emplace_back(n_modes, n_modes,
                            [&](const unsigned int i, const unsigned int j) {
                              return i + j == 0 ? 1 : std::abs(table(i, j)) < 1e-13 ? 0 : table(i, j);
                            });
      from_child.push_back(Matrix(n_modes, n_modes).add(1. / n_children, to_child.back().transposed()));
    }
    if (grid.mean_weights.empty())
      return;

    const CellIntegrals whole(grid);
    Rule rule;
    for (unsigned int child = 0; child < n_children; ++child)
    {
      const std::vector<Position> points = in_parent(child, whole.rule.points);
      rule.points.insert(rule.points.end(), points.begin(), points.end());
      for (const double weight : whole.rule.weights)
        rule.weights.push_back(weight / n_children);
    }
    pieces.emplace(grid, std::move(rule));
    child_values = whole.values;
  }

  std::vector<double> Family::felt_bottom(const double *record) const
  {
    std::vector<double> modes(n_modes);
    Bottom::add_felt(record + layout.bottom, n_modes, layout.mean(record, 0), modes.data());
    return modes;
  }

  std::pair<double, double> Family::common_mean(const double *children, const unsigned int component) const
  {
    const double first = layout.mean(children, component);
    double excess = 0, volume = 0;
    for (unsigned int child = 0; child < n_children; ++child, children += layout.length)
    {
      excess += children[layout.volume] * (layout.mean(children, component) - first);
      volume += children[layout.volume];
    }
    return {first + excess / volume, volume};
  }

  void Family::split(const double *parent, double *children) const
  {
    for (unsigned int child = 0; child < n_children; ++child)
      to_child[child].apply(parent, children + child * layout.length, layout.n_components);

    std::vector<double> means(layout.n_components);
    for (unsigned int c = 0; c < layout.n_components; ++c)
    {
      const auto [present, volume] = common_mean(children, c);
      means[c] = layout.mean(parent, c) * dilution(parent[layout.volume], volume);
      for (unsigned int child = 0; child < n_children; ++child)
        children[child * layout.length + c * n_modes] += means[c] - present;
    }
    keep_means_admissible(means, children);
    if (has_bottom() && means[0] > math::tiny)
      keep_surface(parent, means, children);
  }

  void Family::keep_means_admissible(const std::vector<double> &means, double *children) const
  {
    const unsigned int n = layout.n_components;
    std::vector<Pack> centre(means.begin(), means.end()), states(n * n_children);
    for (unsigned int c = 0; c < n; ++c)
      for (unsigned int child = 0; child < n_children; ++child)
        states[c * n_children + child] = layout.mean(children + child * layout.length, c);

    double share = 1;
    if (bounds.equation && !bounds.equation->positive_names.empty())
      share = bounds.equation->admissible_share(centre.data(), n_children, states.data())[0];
    for (unsigned int child = 0; bounds.range && n == 1 && child < n_children; ++child)
    {
      const double mean = states[child][0],
                   allowed = std::clamp(mean, (*bounds.range)[0], (*bounds.range)[1]);
      if (mean != allowed && mean != means[0])
        share = std::clamp((allowed - means[0]) / (mean - means[0]), 0., share);
    }

    for (unsigned int child = 0; share < 1 && child < n_children; ++child)
      for (unsigned int c = 0; c < n; ++c)
      {
        double *modes = children + child * layout.length + c * n_modes;
        modes[0] = means[c] + share * (modes[0] - means[c]);
        for (unsigned int m = 1; m < n_modes; ++m)
          modes[m] *= share;
      }
  }

  // The children see more of the bottom. Water moves among them, at the mean velocity, until the surface is
  // the parent's. If that would leave a child with less than none, the depths stay as they are.
  void Family::keep_surface(const double *parent, const std::vector<double> &means, double *children) const
  {
    std::vector<double> surface = felt_bottom(parent);
    std::transform(surface.begin(), surface.end(), parent, surface.begin(), std::plus<>());
    std::vector<double> levelled(children, children + n_children * layout.length);
    for (unsigned int child = 0; child < n_children; ++child)
    {
      double *record = &levelled[child * layout.length];
      to_child[child].apply(surface.data(), record);
      std::transform(record, record + n_modes, record + layout.bottom, record, std::minus<>());
    }
    const double lack = means[0] - common_mean(levelled.data(), 0).first;
    for (unsigned int child = 0; child < n_children; ++child)
    {
      double *record = &levelled[child * layout.length];
      record[0] += lack;
      if (!(layout.mean(record, 0) > 0))
        return;
      fit_to_shore(layout, felt_bottom(record), record);
    }

    for (unsigned int child = 0; child < n_children; ++child, children += layout.length)
      for (unsigned int m = 0; m < n_modes; ++m)
      {
        const double depth = levelled[child * layout.length + m];
        for (unsigned int c = 1; c < layout.n_components; ++c)
          children[c * n_modes + m] += means[c] / means[0] * (depth - children[m]);
        children[m] = depth;
      }
  }

  void Family::project(const double *children, const std::size_t stride, const unsigned int n,
                       const unsigned int cell, double *modes) const
  {
    if (grid.cells[cell].curved != none)
    {
      const std::size_t n_points = child_values.rows();
      std::vector<double> values(n_points * n * n_children);
      for (unsigned int c = 0; c < n; ++c)
        for (unsigned int child = 0; child < n_children; ++child)
          child_values.apply(children + child * stride + c * n_modes,
                             &values[(c * n_children + child) * n_points]);
      return pieces->project(cell, n, values.data(), modes);
    }

    // Sums of differences to the first child's mode 0 keep a constant exact.
    std::array<double, Basis::max_modes> own, part;
    for (unsigned int c = 0; c < n; ++c, modes += n_modes, children += n_modes)
    {
      std::fill_n(modes, n_modes, 0.);
      for (unsigned int child = 0; child < n_children; ++child)
      {
        std::copy_n(children + child * stride, n_modes, own.begin());
        own[0] -= children[0];
        from_child[child].apply(own.data(), part.data());
        std::transform(modes, modes + n_modes, part.begin(), modes, std::plus<>());
      }
      modes[0] += children[0];
    }
  }

  void Family::merge(const double *children, const unsigned int cell, double *parent) const
  {
    project(children, layout.length, layout.n_components, cell, parent);

    bool is_under_water = has_bottom();
    std::vector<double> surfaces;
    for (unsigned int child = 0; is_under_water && child < n_children; ++child)
    {
      const double *record = children + child * layout.length;
      const std::vector<double> floor = felt_bottom(record);
      std::transform(floor.begin(), floor.end(), record, std::back_inserter(surfaces), std::plus<>());
      is_under_water = layout.mean(record, 0) > math::tiny;
    }
    if (is_under_water)
    {
      project(surfaces.data(), n_modes, 1, cell, parent);
      std::transform(parent, parent + n_modes, parent + layout.bottom, parent, std::minus<>());
    }

    for (unsigned int c = 0; c < layout.n_components; ++c)
    {
      const auto [mean, volume] = common_mean(children, c);
      parent[c * n_modes] = 0;
      parent[c * n_modes] = mean * dilution(volume, parent[layout.volume]) - layout.mean(parent, c);
    }
    if (is_under_water)
      fit_to_shore(layout, felt_bottom(parent), parent);
  }
} // namespace fvsdg::internal
