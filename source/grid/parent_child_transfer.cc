#include "grid/parent_child_transfer.h"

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
    double volume_ratio(const double old_volume, const double new_volume)
    {
      return std::abs(old_volume - new_volume) < 1e-11 * new_volume ? 1 : old_volume / new_volume;
    }

  } // namespace

  RecordLayout::RecordLayout(const std::vector<const Block *> &blocks, const unsigned int n_modes)
    : n_modes(n_modes)
  {
    for (const Block *block : blocks)
    {
      Assert(block->kind == Block::Kind::given || volume == n_fields * n_modes,
             dealii::ExcMessage("Polynomials come first."));
      starts[block->name] = volume;
      volume += block->row_length;
      n_fields += block->kind == Block::Kind::polynomials ? block->row_length / n_modes : 0;
    }
    weights = volume + 1;
    length = weights + n_modes;
  }

  void RecordLayout::describe(const Grid &grid, const std::vector<const Block *> &blocks,
                              const unsigned int cell, double *record) const
  {
    record[volume] = grid.cells[cell].volume;
    if (const std::size_t row = grid.cells[cell].curved; row != none)
      std::copy_n(&grid.mean_weights[row * n_modes], n_modes, record + weights);
    else
      std::fill_n(record + weights, n_modes, 0.);
    for (const Block *block : blocks)
      std::copy_n(block->row(cell), block->row_length, record + starts.at(block->name));
  }

  double RecordLayout::mean(const double *record, const unsigned int field) const
  {
    double rest = 0;
    for (unsigned int m = 1; m < n_modes; ++m)
      rest += record[weights + m] * record[field * n_modes + m];
    return record[field * n_modes] + rest;
  }

  ParentChildTransfer::ParentChildTransfer(const Grid &grid, const RecordLayout &layout)
    : grid(grid), layout(layout), n_children(1U << grid.dim()), n_modes(grid.n_modes())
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

  std::pair<double, double> ParentChildTransfer::common_mean(const double *children,
                                                             const unsigned int field) const
  {
    const double first = layout.mean(children, field);
    double excess = 0, volume = 0;
    for (unsigned int child = 0; child < n_children; ++child, children += layout.length)
    {
      excess += children[layout.volume] * (layout.mean(children, field) - first);
      volume += children[layout.volume];
    }
    return {first + excess / volume, volume};
  }

  std::vector<double> ParentChildTransfer::split(const double *parent, double *children) const
  {
    for (unsigned int child = 0; child < n_children; ++child)
      to_child[child].apply(parent, children + child * layout.length, layout.n_fields);

    std::vector<double> means(layout.n_fields);
    for (unsigned int c = 0; c < layout.n_fields; ++c)
    {
      const auto [present, volume] = common_mean(children, c);
      means[c] = layout.mean(parent, c) * volume_ratio(parent[layout.volume], volume);
      for (unsigned int child = 0; child < n_children; ++child)
        children[child * layout.length + c * n_modes] += means[c] - present;
    }
    return means;
  }

  void ParentChildTransfer::project(const double *children, const std::size_t stride, const unsigned int n,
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

  void ParentChildTransfer::merge(const double *children, const unsigned int cell, double *parent) const
  {
    project(children, layout.length, layout.n_fields, cell, parent);

    for (unsigned int c = 0; c < layout.n_fields; ++c)
      keep_total(children, c, parent);
  }

  void ParentChildTransfer::keep_total(const double *children, const unsigned int field, double *parent) const
  {
    const auto [mean, volume] = common_mean(children, field);
    parent[field * n_modes] = 0;
    parent[field * n_modes] = mean * volume_ratio(volume, parent[layout.volume]) - layout.mean(parent, field);
  }
} // namespace fvsdg::internal
