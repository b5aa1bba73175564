#include "operator/statistics.h"
#include "base/heuristics.h"
#include <fvsdg/base/numbers.h>

namespace fvsdg::internal
{
  namespace
  {
    /// By degree: the largest stable CFL number of upwind advection with the third-order TVD scheme. At
    /// degree 0 it is the largest that keeps bounds. Beyond degree 6 it falls as the limit of a flux's
    /// damping does, with 1 / ((k + 1) (k + 2)), which is a little faster.
    constexpr std::array<double, Basis::max_degree(1) + 1> upwind_limits{
      {1., 0.409, 0.209, 0.130, 0.089, 0.066, 0.051, 0.0396, 0.0317}};

    /// How far below these limits a step stays, as waves are faster at some points than at the mean.
    constexpr double safety = 0.92;

    /// A box has no mode of full degree along two axes. Fourier analysis shows that the axes other than the
    /// fastest then limit the step by no more than this fraction of their rates.
    constexpr double cross_weight = 0.4;

    /// Kahan's sum: the totals of a million cells are wanted to 1e-14.
    struct CompensatedSum
    {
      Pack sum = 0., lost = 0.;

      void add(const Pack &term)
      {
        const Pack corrected = term - lost, next = sum + corrected;
        lost = (next - sum) - corrected;
        sum = next;
      }

      double total() const
      {
        double result = 0;
        for (unsigned int l = 0; l < n_lanes; ++l)
          result += sum[l] - lost[l];
        return result;
      }
    };
  } // namespace

  StatisticsCollector::StatisticsCollector(const Grid &grid, const Problem &problem, const Schedule &schedule)
    : grid(grid), problem(problem), schedule(schedule), equation(*problem.equation),
      points(grid, grid.basis->rule.points), boundaries(problem.boundary_models()),
      cell_coefficients(equation.given), face_coefficients(equation.given),
      coefficients(equation.given.n_components * points.size())
  {
    for (const Position &centre : grid.shape().face_centres())
      face_centres.emplace_back(grid, std::vector<Position>{centre});
    for (unsigned int condition = 0; condition < problem.boundaries.parts.size(); ++condition)
      given_states.emplace_back(problem.boundary_state(condition));
    for (unsigned int p = 0; p < schedule.face_packs.size(); ++p)
      if (const unsigned int condition = schedule.face_packs[p].condition;
          condition != none && (has_given_state(problem.boundary_type(condition)) ||
                                problem.boundary_type(condition) == BoundaryType::custom))
        given_packs.push_back(p);

    for (const unsigned int p : given_packs)
    {
      const Schedule::FacePack &pack = schedule.face_packs[p];
      Lanes<Position> normals;
      for (unsigned int l = 0; l < n_lanes; ++l)
        normals[l] = face_centres[pack.inside_face]
                       .metric(pack.inside[l], 0)
                       .rows[grid.shape().axis_of(pack.inside_face)];
      for (unsigned int d = 0; d < grid.dim(); ++d)
        given_normals.push_back(
          grid.shape().sign_of(pack.inside_face) *
          make_pack([&](const unsigned int l) { return normals[l][d] / norm(normals[l]); }));
    }
  }

  template <typename Visit>
  void StatisticsCollector::for_each_boundary_state(const double *solution, const double time,
                                                    const Visit &visit)
  {
    std::vector<Pack> state(given_packs.empty() ? 0 : equation.state_size()), mean(state);
    std::exception_ptr left_to_the_stages;
    for (unsigned int i = 0; i < given_packs.size(); ++i)
    {
      const Schedule::FacePack &pack = schedule.face_packs[given_packs[i]];
      grid.load_means({pack.inside, n_lanes, !grid.mean_weights.empty()}, equation.n_components, solution,
                      mean.data());
      if (equation.has_coefficients())
        face_coefficients.evaluate(i, face_centres[pack.inside_face], pack.inside, time,
                                   &mean[equation.n_components], left_to_the_stages);
      state = mean;
      if (SampledField &given = given_states[pack.condition])
        given.evaluate(i, face_centres[pack.inside_face], pack.inside, time, state.data(),
                       left_to_the_stages);
      boundaries[pack.condition]->outer_states(
        {face_centres[pack.inside_face], pack.inside, {&given_normals[i * grid.dim()], 0}, time}, mean.data(),
        state.data());
      visit(pack.inside, mean.data(), state.data());
    }
  }

  template <typename Visit>
  void StatisticsCollector::for_each_subcell(const SparseBlock &subcells, const double time,
                                             const Visit &visit) const
  {
    if (subcells.cells().empty())
      return;
    const unsigned int n = equation.n_components, n_subcells = grid.basis->n_subcells();
    const Geometry centre(grid, {grid.shape().centre()});
    SampledField at_centre({{equation.given.field.evaluate, true}, equation.given.n_components});
    std::exception_ptr left_to_the_stages;
    std::vector<Pack> values(subcells.row_length), state(equation.state_size());
    std::array<Pack, 13> axes;
    for_each_pack(grid, subcells.cells(),
                  [&](const Grid::CellPack &pack)
                  {
                    load_rows(subcells, pack.cells, values.data());
                    load_rows(grid.axes.data(), grid.axes_length(), pack.cells, axes.data());
                    if (equation.has_coefficients())
                      at_centre.evaluate(0, centre, pack.cells, time, &state[n], left_to_the_stages);
                    for (unsigned int s = 0; s < n_subcells; ++s)
                    {
                      for (unsigned int c = 0; c < n; ++c)
                        state[c] = values[c * n_subcells + s];
                      visit(state.data(), axes.data());
                    }
                  });
  }

  void StatisticsCollector::add_rates(const Pack *state, const Pack *other, const Pack *axes,
                                      Rates &rates) const
  {
    const unsigned int n_axes = grid.shape().n_axes(), dim = grid.dim();
    std::array<Pack, 3> speeds;
    equation.axis_speeds(state, other, n_axes, axes, speeds.data());
    Pack sum = 0., largest = 0.;
    for (unsigned int a = 0; a < n_axes; ++a)
    {
      const Pack rate = speeds[a] * axes[a * (dim + 1) + dim];
      sum += rate;
      largest = math::max(largest, rate);
      rates.speed = math::max(rates.speed, speeds[a]);
    }
    rates.sum = math::max(rates.sum, sum);
    rates.limiting =
      math::max(rates.limiting, grid.shape().is_triangle ? sum : largest + cross_weight * (sum - largest));
  }

  // The coefficients are those of each point in turn. Only a nonconvex flux, which is a scalar's, heeds
  // `other`.
  void StatisticsCollector::add_rates_with_coefficients(const unsigned int pack, const Pack &other,
                                                        std::vector<Pack> &state, Rates &rates)
  {
    std::exception_ptr left_to_the_stages;
    cell_coefficients.evaluate(pack, points, grid.packs[pack].cells, 0, coefficients.data(),
                               left_to_the_stages);
    std::vector<Pack> other_state(state.size(), other);
    for (unsigned int q = 0; q < points.size(); ++q)
    {
      for (unsigned int c = equation.n_components, i = q; c < state.size(); ++c, i += points.size())
        other_state[c] = state[c] = coefficients[i];
      add_rates(state.data(), other_state.data(), grid.axes_of_pack(pack), rates);
    }
  }

  void StatisticsCollector::add_boundary_rates(const double *solution, const double time, Rates &rates)
  {
    std::array<Pack, 13> axes;
    for_each_boundary_state(solution, time,
                            [&](const Lanes<unsigned int> &cells, const Pack *mean, const Pack *state)
                            {
                              load_rows(grid.axes.data(), grid.axes_length(), cells, axes.data());
                              add_rates(state, mean, axes.data(), rates);
                            });
  }

  // The speeds of advection do not depend on the solution.
  void StatisticsCollector::add_linear_rates(const double time, Rates &rates)
  {
    const GivenField &given = equation.given;
    Rates own = steady_rates.value_or(Rates());
    if (!steady_rates)
    {
      SampledField field({{given.field.evaluate, true}, given.n_components});
      std::vector<Pack> values(given.n_components * points.size()), state(equation.state_size());
      std::exception_ptr left_to_the_stages;
      for (unsigned int p = 0; p < grid.packs.size(); ++p)
      {
        field.evaluate(0, points, grid.packs[p].cells, time, values.data(), left_to_the_stages);
        for (unsigned int q = 0; q < points.size(); ++q)
        {
          for (unsigned int c = 0; c < given.n_components; ++c)
            state[equation.n_components + c] = values[c * points.size() + q];
          add_rates(state.data(), state.data(), grid.axes_of_pack(p), own);
        }
      }
      if (!given.field.depends_on_time)
        steady_rates = own;
    }

    const double factor = std::abs(given.factor(time));
    for (Pack Rates::*rate : {&Rates::sum, &Rates::limiting, &Rates::speed})
      rates.*rate = math::max(rates.*rate, factor * own.*rate);
  }

  std::array<double, 2> StatisticsCollector::extreme_means(const double *solution,
                                                           const SparseBlock &subcells, const double time)
  {
    Pack below = std::numeric_limits<double>::lowest(), above = below, mean;
    const auto include = [&](const Pack *value)
    {
      below = math::max(below, -*value);
      above = math::max(above, *value);
    };
    for (const Grid::CellPack &pack : grid.packs)
    {
      grid.load_means(pack, 1, solution, &mean);
      include(&mean);
    }
    for_each_boundary_state(
      solution, time, [&](const Lanes<unsigned int> &, const Pack *, const Pack *state) { include(state); });
    for_each_subcell(subcells, time, [&](const Pack *state, const Pack *) { include(state); });
    double least = -largest_lane(below), largest = largest_lane(above);
    Reduction().min(least).max(largest).all_reduce(grid.communicator);
    return {{least, largest}};
  }

  SolutionStatistics StatisticsCollector::operator()(const double *solution, const double time,
                                                     const double look_ahead, Reduction reduction,
                                                     const SparseBlock &subcells)
  {
    const unsigned int n = equation.n_components, n_positive = equation.positive_names.size();
    const unsigned int n_minima = n_positive > 0 ? n_positive : n == 1 ? 1 : 0;
    std::vector<Pack> mean(n), state(equation.state_size()), quantities(n_positive),
      highest(n_minima, std::numeric_limits<double>::lowest());
    std::vector<CompensatedSum> totals(n);
    Rates rates{};

    const std::array<double, 2> extremes =
      equation.is_nonconvex ? extreme_means(solution, subcells, time) : std::array<double, 2>{};
    const Pack low = extremes[0], high = extremes[1],
               lane = make_pack([](const unsigned int l) { return l; });
    const auto add_minima = [&](const Pack *of_state)
    {
      equation.positive_quantities(of_state, quantities.data());
      for (unsigned int i = 0; i < n_minima; ++i)
        highest[i] = math::max(highest[i], -(n_positive > 0 ? quantities[i] : of_state[i]));
    };
    first_bad_cell = none;
    for (unsigned int p = 0; p < grid.packs.size(); ++p)
    {
      const Grid::CellPack &pack = grid.packs[p];
      const Pack *axes = grid.axes_of_pack(p);
      if (p + 2 < grid.packs.size())
        for (const unsigned int cell : grid.packs[p + 2].cells)
          prefetch(solution + std::size_t(cell) * n * grid.n_modes(), (n - 1) * grid.n_modes() + 1);
      grid.load_means(pack, n, solution, mean.data());
      if (const Pack bad = 1. - equation.is_admissible(mean.data()); any_positive(bad))
        for (unsigned int l = 0; l < n_lanes; ++l)
          first_bad_cell = bad[l] > 0 ? pack.cells[l] : first_bad_cell;
      if (equation.has_coefficients())
      {
        std::copy_n(equation.is_nonconvex ? &low : mean.data(), n, state.begin());
        add_rates_with_coefficients(p, high, state, rates);
      }
      else if (equation.is_nonconvex)
        add_rates(&low, &high, axes, rates);
      else if (!equation.is_advection)
        add_rates(mean.data(), mean.data(), axes, rates);

      const Pack volume =
        math::if_less(lane, Pack(1. * pack.count), 1. / axes[grid.axes_length() - 1], Pack(0.));
      for (unsigned int c = 0; c < n; ++c)
        totals[c].add(volume * mean[c]);
      add_minima(mean.data());
    }
    for_each_subcell(subcells, time,
                     [&](const Pack *of_subcell, const Pack *axes)
                     {
                       if (!equation.is_nonconvex && !equation.is_advection)
                         add_rates(of_subcell, of_subcell, axes, rates);
                       add_minima(of_subcell);
                     });

    const unsigned int n_ahead = look_ahead > 0 && problem.depends_on_time() ? 2 : 0;
    for (unsigned int i = 0; i <= n_ahead; ++i)
      if (const double then = time + 0.5 * i * look_ahead; !equation.is_advection)
        add_boundary_rates(solution, then, rates);
      else
        add_linear_rates(then, rates);

    SolutionStatistics result;
    for (const CompensatedSum &total : totals)
      result.totals.push_back(total.total());
    for (const Pack &negated : highest)
      result.minima.push_back(-largest_lane(negated));
    result.rate = largest_lane(rates.sum);
    result.speed = largest_lane(rates.speed);
    double limiting_rate = largest_lane(rates.limiting);
    bool has_bad_cell = first_bad_cell != none, has_subcells = !subcells.cells().empty();
    reduction.sum(result.totals)
      .min(result.minima)
      .max(result.rate)
      .max(result.speed)
      .max(limiting_rate)
      .any(has_bad_cell)
      .any(has_subcells)
      .all_reduce(grid.communicator);
    result.is_admissible = !has_bad_cell;

    // A global speed damps every face as if the fastest wave ran across it.
    if (problem.flux->needs_global_speed || problem.flux->fixed_speed > 0)
    {
      result.speed = std::max(result.speed, problem.flux->fixed_speed);
      limiting_rate = result.rate = result.speed * grid.largest_inverse_width_sum;
    }
    const double limit = safety * upwind_limits[grid.basis->degree];
    result.transport_step = limit / (grid.basis->degree == 0 ? result.rate : limiting_rate);
    const double added_rate = problem.flux->added_speed * grid.largest_inverse_width_sum;
    result.damping_step = problem.flux->stability * limit / (limiting_rate + added_rate);
    result.damping_rate = (result.rate + added_rate) / problem.flux->stability;

    // No wave of a system runs along all axes at its full speed, but a scalar's may.
    if (has_subcells)
      result.subcell_step =
        subcell::euler_cfl / (grid.basis->n_subcells_1d() * (n == 1 ? result.damping_rate : limiting_rate));
    return result;
  }
} // namespace fvsdg::internal
