#include "subcells/subcell_geometry.h"

#include "grid/projection.h"

#include <fvsdg/base/exceptions.h>

#include <numeric>

namespace fvsdg::internal
{
  namespace
  {
    unsigned int n_metric_points(const Grid &grid)
    {
      return grid.mean_weights.empty() ? 1 : (grid.dim() + grid.symmetry.n_angles) * grid.mapping_degree;
    }

    /// Multiplies the fastest index of a tensor by a matrix, and makes the result its slowest.
    std::vector<double> contract(const Matrix &matrix, const std::vector<double> &tensor)
    {
      const std::size_t rest = tensor.size() / matrix.columns();
      std::vector<double> result(rest * matrix.rows());
      for (unsigned int i = 0; i < matrix.rows(); ++i)
        for (std::size_t r = 0; r < rest; ++r)
          result[i * rest + r] = std::inner_product(&matrix(i, 0), &matrix(i, 0) + matrix.columns(),
                                                    &tensor[r * matrix.columns()], 0.);
      return result;
    }
  } // namespace

  SubcellGeometry::SubcellGeometry(const Grid &grid, const SubcellBasis &basis, GivenField given_fields)
    : grid(grid), basis(basis), given(std::move(given_fields)),
      equal_shares(basis.n_subcells, 1. / basis.n_subcells),
      metric_points(grid, grid.shape().gauss(n_metric_points(grid)).points)
  {
    const Modes line(ReferenceCell{1}, n_metric_points(grid) - 1);
    const Matrix to_modes = line.projection(line.shape.gauss(line.size()));
    to_means = interval_means(line.degree, basis.n) * to_modes;
    to_places = line.values(line.shape.lattice(basis.n)) * to_modes;
    if (given.n_components == 0)
      return;

    const ReferenceCell face{basis.dim - 1};
    const Rule on_face = composite_rule(face, face.gauss(2), basis.n);
    std::vector<Position> points;
    for (unsigned int axis = 0; axis < basis.dim; ++axis)
      for (unsigned int place = 0; place <= basis.n; ++place)
        for (const Position &s : on_face.points)
          points.emplace_back(grid.shape().on_face(2 * axis, s))[axis] = 1. * place / basis.n;
    given_points.emplace(grid, std::move(points));
  }

  SubcellGeometry::Entry &SubcellGeometry::entry(const unsigned int cell)
  {
    const auto [place, is_new] = entries.try_emplace(cell);
    if (is_new && grid.cells[cell].curved != none)
      measure(cell, place->second);
    place->second.is_used = true;
    return place->second;
  }

  void SubcellGeometry::forget_unused()
  {
    for (auto place = entries.begin(); place != entries.end();)
      place = std::exchange(place->second.is_used, false) ? std::next(place) : entries.erase(place);
  }

  void SubcellGeometry::measure(const unsigned int cell, Entry &result) const
  {
    const unsigned int dim = basis.dim, n = basis.n, per_axis = (n + 1) * basis.n_subfaces;
    std::vector<Metric> metrics;
    for (unsigned int q = 0; q < metric_points.size(); ++q)
      metrics.push_back(metric_points.metric(cell, q));

    // Means along every axis but `across`.
    const auto integrate = [&](const unsigned int across, const auto &value_of)
    {
      std::vector<double> tensor(metrics.size());
      std::transform(metrics.begin(), metrics.end(), tensor.begin(), value_of);
      for (unsigned int d = 0; d < dim; ++d)
        tensor = contract(d == across ? to_places : to_means, tensor);
      return tensor;
    };

    result.shares = integrate(none, [](const Metric &metric) { return metric.volume * metric.weight; });
    if (grid.symmetry)
    {
      result.spreading = integrate(none, [&](const Metric &metric)
                                   { return metric.volume * grid.symmetry.slope_at(metric.weight); });
      std::transform(result.spreading.begin(), result.spreading.end(), result.shares.begin(),
                     result.spreading.begin(), std::divides<>());
    }
    const double sum = std::accumulate(result.shares.begin(), result.shares.end(), 0.);
    for (double &share : result.shares)
      share /= sum;

    const double least_weight = grid.symmetry ? 1e-13 * metrics.back().weight : 0;
    result.normals.resize(std::size_t(dim) * per_axis * (dim + 1));
    for (unsigned int axis = 0, stride = 1; axis < dim; ++axis, stride *= n)
    {
      std::vector<Position> vectors(per_axis);
      for (unsigned int d = 0; d < dim; ++d)
      {
        const std::vector<double> means =
          integrate(axis,
                    [&](const Metric &metric)
                    {
                      // On the axis a subface has no area, and keeps a trace of one for its normal.
                      return metric.rows[axis][d] * (metric.weight + least_weight);
                    });
        for (unsigned int i = 0; i < per_axis; ++i)
          vectors[i / stride % (n + 1) * basis.n_subfaces + i / stride / (n + 1) * stride + i % stride][d] =
            means[i];
      }
      double *next = &result.normals[axis * per_axis * (dim + 1)];
      for (const Position &vector : vectors)
      {
        const double length = norm(vector);
        next = std::transform(vector.begin(), vector.begin() + dim, next,
                              [&](const double x) { return x / length; });
        *next++ = length / basis.n_subfaces;
      }
    }
  }

  const double *SubcellGeometry::shares(const unsigned int cell)
  {
    return grid.cells[cell].curved == none ? equal_shares.data() : entry(cell).shares.data();
  }

  const double *SubcellGeometry::curved_normals(const unsigned int cell, const unsigned int axis)
  {
    Assert(grid.cells[cell].curved != none, dealii::ExcMessage("The cell is affine."));
    return &entry(cell).normals[axis * (basis.n + 1) * basis.n_subfaces * (basis.dim + 1)];
  }

  void SubcellGeometry::face_normals(const unsigned int cell, const unsigned int face, double *normals)
  {
    const unsigned int dim = basis.dim, axis = face / 2;
    const bool is_curved = grid.cells[cell].curved != none;
    const double *from = is_curved ? curved_normals(cell, axis) + face % 2 * basis.n_subcells * (dim + 1)
                                   : &grid.axes[std::size_t(cell) * grid.axes_length() + axis * (dim + 1)];
    const double sign = grid.shape().sign_of(face),
                 to_area = is_curved ? 1 : grid.cells[cell].volume / basis.n_subfaces;
    for (unsigned int j = 0; j < basis.n_subfaces; ++j, from += is_curved ? dim + 1 : 0)
      for (unsigned int d = 0; d <= dim; ++d)
        *normals++ = (d < dim ? sign : to_area) * from[d];
  }

  // A velocity that is free of divergence stays so to fourth order, as it would not at the centres alone.
  std::vector<double> SubcellGeometry::sample_given(const unsigned int cell, const double time) const
  {
    const unsigned int per_subface = 1U << (basis.dim - 1), n_subfaces = given_points->size() / per_subface;
    std::vector<double> means(std::size_t(given.n_components) * n_subfaces), values(given.n_components);
    for (unsigned int q = 0; q < given_points->size(); ++q)
    {
      given.field.evaluate(given_points->position(cell, q), time, values.data());
      for (unsigned int c = 0; c < values.size(); ++c)
        means[c * n_subfaces + q / per_subface] += values[c] / per_subface;
    }
    return means;
  }

  void SubcellGeometry::given_fields(const unsigned int cell, const unsigned int axis,
                                     const unsigned int first, const unsigned int n_places, const double time,
                                     double *values, std::exception_ptr &fault)
  {
    const unsigned int length = n_places * basis.n_subfaces;
    try
    {
      Entry &own = entry(cell);
      if (own.given.empty() || (given.field.depends_on_time && own.given_time != time))
        own.given = sample_given(cell, time);
      own.given_time = time;
      const double factor = given.factor(time);
      for (unsigned int c = 0; c < given.n_components; ++c)
      {
        const double *from = &own.given[((c * basis.dim + axis) * (basis.n + 1) + first) * basis.n_subfaces];
        std::transform(from, from + length, values + c * length,
                       [&](const double value) { return factor * value; });
      }
    }
    catch (const ExcBadInput &)
    {
      fault = fault ? fault : std::current_exception();
      std::fill_n(values, given.n_components * length, std::numeric_limits<double>::quiet_NaN());
    }
  }
} // namespace fvsdg::internal
