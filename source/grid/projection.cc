#include "grid/projection.h"

namespace fvsdg::internal
{
  namespace
  {
    /// A rule repeated on `n` equal pieces a direction.
    Rule repeated(const ReferenceCell &shape, const Rule &rule, const unsigned int n)
    {
      std::vector<double> starts;
      for (unsigned int i = 0; i < n; ++i)
        starts.push_back(1. * i / n);
      const std::vector<Position> corners = shape.tensor_product(starts);
      Rule result;
      for (const Position &corner : corners)
        for (unsigned int q = 0; q < rule.size(); ++q)
        {
          result.points.push_back(moved(corner, 1. / n, rule.points[q]));
          result.weights.push_back(rule.weights[q] / static_cast<double>(corners.size()));
        }
      return result;
    }

    void sample_field(const Geometry &points, const unsigned int cell, const unsigned int n,
                      const Field &field, const double time, std::vector<double> &samples)
    {
      samples.resize(std::size_t(n) * points.size());
      std::vector<double> values(n);
      for (unsigned int q = 0; q < points.size(); ++q)
      {
        field.evaluate(points.position(cell, q), time, values.data());
        for (unsigned int c = 0; c < n; ++c)
          samples[c * points.size() + q] = values[c];
      }
    }
  } // namespace

  const CellIntegrals &Projector::integrals(const unsigned int cell)
  {
    const int depth = std::max(finest_level - grid.cells[cell].level, 0);
    if (by_depth.count(depth) == 0)
      by_depth.try_emplace(
        depth, grid, repeated(grid.shape(), CellIntegrals(grid, grid.basis->degree + 3).rule, 1U << depth));
    return by_depth.at(depth);
  }

  std::vector<double> &Projector::sample(const unsigned int cell, const unsigned int n, const Field &field,
                                         const double time)
  {
    sample_field(integrals(cell).geometry, cell, n, field, time, samples);
    return samples;
  }

  void Projector::project(const unsigned int cell, const unsigned int n, const Field &field, double *modes,
                          const double time)
  {
    integrals(cell).project(cell, n, sample(cell, n, field, time).data(), modes);
  }

  std::vector<Norms> error_norms(const Grid &grid, const unsigned int n, const double *solution,
                                 const Field &exact, const double time)
  {
    // The size of an error has kinks, and a shock may lie anywhere. Lines can afford the points for that.
    const CellIntegrals integrals(grid, grid.basis->degree + (grid.dim() == 1 ? 16 : 3));
    const unsigned int n_points = integrals.rule.size();
    std::vector<double> expected, computed(std::size_t(n) * n_points);
    std::vector<Norms> norms(n);
    for (unsigned int cell = 0; cell < grid.n_owned; ++cell, solution += std::size_t(n) * grid.n_modes())
    {
      sample_field(integrals.geometry, cell, n, exact, time, expected);
      integrals.values.apply(solution, computed.data(), n);
      const std::vector<double> weights = integrals.weights(cell);
      for (unsigned int c = 0; c < n; ++c)
        for (unsigned int q = 0; q < n_points; ++q)
        {
          const double error = std::abs(computed[c * n_points + q] - expected[c * n_points + q]);
          norms[c].L1 += weights[q] * error;
          norms[c].L2 += weights[q] * error * error;
          norms[c].Linf = std::max(norms[c].Linf, error);
        }
    }

    Reduction reduction;
    for (Norms &component : norms)
      reduction.sum(component.L1).sum(component.L2).max(component.Linf);
    reduction.all_reduce(grid.communicator);
    for (Norms &component : norms)
      component.L2 = std::sqrt(component.L2);
    return norms;
  }
} // namespace fvsdg::internal
