#include "limiters/stage_copy.h"

#include <algorithm>

namespace fvsdg::internal
{
  StageCopy::StageCopy(const PackView &view)
    : view(view), rows(view.grid.cells.size() * view.modes.size()),
      exchange(view.grid.communicator, view.grid.partners, view.modes.size())
  {
  }

  void StageCopy::update(const double *solution)
  {
    const std::size_t row_length = view.modes.size();
    std::copy_n(solution, view.grid.n_owned * row_length, rows.begin());
    for (unsigned int cell = 0; view.physics.offset != nullptr && cell < view.grid.n_owned; ++cell)
      view.physics.add_offset(cell, &rows[cell * row_length]);
    exchange.complete(rows.data(), view.grid.n_owned);
  }

  void StageCopy::jump(const Grid::Face &face, const double *inside, const double *outside,
                       double *result) const
  {
    const Basis &basis = *view.grid.basis;
    std::array<double, Basis::max_modes> beyond, matched;
    basis.traces[face.inside_face].apply(inside, result);
    basis.traces[face.outside_face].apply(outside, beyond.data());
    basis.from_neighbor[face.match].apply(beyond.data(), matched.data());
    std::transform(result, result + basis.face_modes.size(), matched.begin(), result, std::minus<>());
  }

  MeanWaves::MeanWaves(const PackView &view)
    : view(view), length(view.equation.state_size()), states(std::size_t(view.grid.n_owned) * length)
  {
  }

  void MeanWaves::update(const double time)
  {
    const Grid &grid = view.grid;
    const GivenField &given = view.equation.given;
    const std::size_t n_given = given.n_components;
    if (n_given > 0 && (given_values.empty() || given.field.depends_on_time))
    {
      given_values.resize(grid.n_owned * n_given);
      const Geometry centres(grid, {grid.shape().centre()});
      for (unsigned int cell = 0; cell < grid.n_owned; ++cell)
        given.field.evaluate(centres.position(cell, 0), time, &given_values[cell * n_given]);
    }

    const double factor = given.factor(time);
    double *next = states.data();
    for (unsigned int cell = 0; cell < grid.n_owned; ++cell)
    {
      next = std::copy_n(view.neighborhood.means(cell), view.n_components, next);
      for (unsigned int i = 0; i < n_given; ++i)
        *next++ = factor * given_values[cell * n_given + i];
    }
  }

  std::array<double, 2> MeanWaves::speeds(const unsigned int cell, const unsigned int face) const
  {
    const Grid &grid = view.grid;
    Position axis{};
    std::copy_n(
      &grid.axes[std::size_t(cell) * grid.axes_length() + grid.shape().axis_of(face) * (grid.dim() + 1)],
      grid.dim(), axis.begin());
    const auto slowest = [&](const double sign)
    { return view.equation.slowest_speed(state(cell), moved({}, sign, axis).data()); };
    return {{slowest(grid.shape().sign_of(face)), -slowest(-grid.shape().sign_of(face))}};
  }
} // namespace fvsdg::internal
