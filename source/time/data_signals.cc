#include "time/data_signals.h"

#include "base/collective_errors.h"
#include "operator/schedule.h"

namespace fvsdg::internal
{
  namespace
  {
    /// About a second's worth.
    constexpr double most_evaluations = 1e7;
  } // namespace

  std::vector<double> generic_state(const EquationModel &equation, const Field &initial, const Position &x)
  {
    std::vector<double> state(equation.n_components);
    if (initial.evaluate)
      initial.evaluate(x, 0, state.data());
    for (unsigned int c = 0; c < state.size(); ++c)
      state[c] = state[c] == 0 && !equation.is_momentum(c) ? 1 : state[c];
    if (equation.is_gas())
    {
      const GasPoint gas = equation.gas_point(state.data());
      for (unsigned int c = equation.momentum; equation.is_momentum(c); ++c)
        state[c] = state[c] == 0 ? 0.1 * std::sqrt(gas.density * gas.pressure) : state[c];
    }
    return state;
  }

  DataSignals::DataSignals(const Grid &grid, const Problem &problem, const Field &initial,
                           const unsigned int n_times)
    : communicator(grid.communicator), lower(grid.lower),
      wave_numbers(moved({}, 1e5 / grid.extent(), {{1, M_SQRT2, M_E}}))
  {
    const EquationModel &equation = *problem.equation;
    const double most_points = most_evaluations / n_times;
    const bool takes_all = static_cast<double>(grid.n_global_cells) * grid.basis->rule.size() <= most_points;
    const Geometry points(grid, takes_all ? grid.basis->rule.points : std::vector{grid.shape().centre()});
    const auto add_in_cells = [&](Datum datum)
    {
      for (unsigned int cell = 0; cell < grid.n_owned; ++cell)
        add_points(datum, points, cell);
      data.push_back(std::move(datum));
    };

    if (const GivenField &given = equation.given; is_unsteady(given.field))
      add_in_cells({[&given](const Point &point, const double t, double *values)
                    { given.field.evaluate(point.x, t, values); },
                    given.n_components});
    if (const GivenField &given = equation.given; given.time_factor)
      data.push_back({[&given](const Point &, const double t, double *value) { *value = given.factor(t); },
                      1,
                      {Point{{}, 1, {}}}});
    for (const Datum &datum : data)
      n_given += datum.n_components;

    for (const Recipe<LateTerm> &term : problem.late_terms)
      if (term.time_factor)
        data.push_back({[&term](const Point &, const double t, double *value)
                        { *value = term.time_factor(t); },
                        1,
                        {Point{{}, 1, {}}}});
    if (const Source source = problem.whole_source(); source.evaluate && source.depends_on_time)
    {
      add_in_cells({[source](const Point &point, const double t, double *values)
                    { source.evaluate(point.x, t, point.state.data(), values); },
                    equation.n_components});
      set_states(data.back(), equation, initial);
    }
    add_boundaries(grid, problem, initial, most_points);
    for (const Datum &datum : data)
      size += datum.n_components;
  }

  void DataSignals::add_points(Datum &datum, const Geometry &geometry, const unsigned int cell) const
  {
    for (unsigned int q = 0; q < geometry.size(); ++q)
    {

      const Position x = geometry.position(cell, q);
      datum.points.push_back({x, 1 + 0.5 * std::sin(dot(moved(x, -1, lower), wave_numbers)), {}});
    }
  }

  void DataSignals::set_states(Datum &datum, const EquationModel &equation, const Field &initial) const
  {
    fail_together(communicator,
                  [&]
                  {
                    for (Point &point : datum.points)
                      point.state = generic_state(equation, initial, point.x);
                  });
  }

  void DataSignals::add_boundaries(const Grid &grid, const Problem &problem, const Field &initial,
                                   const double most_points)
  {
    const ConditionFinder condition_of(grid, problem.boundaries);
    std::vector<std::vector<const Grid::Face *>> faces(problem.boundaries.parts.size() + 1);
    fail_together(communicator,
                  [&]
                  {
                    for (const Grid::Face &face : grid.faces)
                      if (face.outside == none)
                        faces[condition_of(face)].push_back(&face);
                  });

    const ReferenceCell &shape = grid.shape();
    for (unsigned int condition = 0; condition + 1 < faces.size(); ++condition)
      if (const BoundaryCondition &part = problem.boundaries.parts[condition];
          part.outer_state || is_unsteady(problem.boundary_state(condition).field))
      {
        double n_points = static_cast<double>(faces[condition].size()) * grid.basis->face_rule.size();
        Reduction().sum(n_points).all_reduce(communicator);
        std::vector<Geometry> points;
        for (unsigned int f = 0; f < shape.n_faces(); ++f)
          points.emplace_back(grid, n_points <= most_points ? shape.on_face(f, grid.basis->face_rule.points)
                                                            : std::vector{shape.face_centres()[f]});
        const auto evaluate = [&part](const Point &point, const double t, double *values)
        {
          if (!part.outer_state)
            return part.state.evaluate(point.x, t, values);
          std::copy(point.state.begin(), point.state.end(), values);
          part.outer_state(point.x, t, point.normal, point.state.data(), values);
        };
        Datum &datum = data.emplace_back(Datum{evaluate, problem.equation->n_components});
        for (const Grid::Face *face : faces[condition])
        {
          const Geometry &on_face = points[face->inside_face];
          add_points(datum, on_face, face->inside);
          for (unsigned int q = 0; q < on_face.size(); ++q)
          {
            const Position row = on_face.metric(face->inside, q).rows[shape.axis_of(face->inside_face)];
            datum.points[datum.points.size() - on_face.size() + q].normal =
              moved({}, shape.sign_of(face->inside_face) / norm(row), row);
          }
        }
        if (part.outer_state)
          set_states(datum, *problem.equation, initial);
      }
  }

  std::vector<double> DataSignals::sample(const std::vector<double> &times) const
  {
    std::vector<double> signals(times.size() * size), values(size);
    const auto add_all = [&]
    {
      double *sums = signals.data();
      for (const double time : times)
        for (const Datum &datum : data)
        {
          for (const Point &point : datum.points)
          {
            datum.evaluate(point, time, values.data());
            for (unsigned int c = 0; c < datum.n_components; ++c)
              sums[c] += std::isfinite(values[c]) ? point.weight * values[c] : 0;
          }
          sums += datum.n_components;
        }
    };
    fail_together(communicator, add_all);
    MPI_Allreduce(MPI_IN_PLACE, signals.data(), static_cast<int>(signals.size()), MPI_DOUBLE, MPI_SUM,
                  communicator);
    return signals;
  }
} // namespace fvsdg::internal
