#include "operator/statistics.h"
#include <fvsdg/base/numbers.h>

namespace fvsdg::internal
{
  namespace
  {
    /// By degree: the largest stable CFL number of upwind advection with the third-order TVD scheme. At
    /// degree 0 it is the largest that keeps bounds.
    constexpr std::array<double, 7> upwind_limits{{1., 0.409, 0.209, 0.130, 0.089, 0.066, 0.051}};

    /// How far below these limits a step stays, as waves are faster at some points than at the mean.
    constexpr double safety = 0.92;

    /// A box has no mode of full degree along two axes. Fourier analysis shows that the axes other than the
    /// fastest then limit the step by no more than this share of their rates.
    constexpr double cross_share = 0.4;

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

  Surveyor::Surveyor(const Grid &grid, const Problem &problem, const Schedule &schedule)
    : grid(grid), problem(problem), schedule(schedule), equation(*problem.equation),
      points(grid, grid.basis->rule.points)
  {
    for (const Position &centre : grid.shape().face_centres())
      face_centres.emplace_back(grid, std::vector<Position>{centre});
    for (const BoundaryCondition &part : problem.boundaries.parts)
      given_states.emplace_back(part.state, equation.n_components);
    for (unsigned int p = 0; p < schedule.face_packs.size(); ++p)
      if (const unsigned int condition = schedule.face_packs[p].condition;
          condition != none && Problem::has_given_state(problem.boundary_type(condition)))
        given_packs.push_back(p);
  }

  template <typename Visit>
  void Surveyor::for_each_given_state(const double time, const Visit &visit)
  {
    for (unsigned int i = 0; i < given_packs.size(); ++i)
    {
      const Schedule::FacePack &pack = schedule.face_packs[given_packs[i]];
      visit(pack.inside,
            given_states[pack.condition].at(i, face_centres[pack.inside_face], pack.inside, time));
    }
  }

  void Surveyor::add_rates(const Pack *state, const Pack *other, const Pack *axes, Rates &rates) const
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
      rates[2] = math::max(rates[2], speeds[a]);
    }
    rates[0] = math::max(rates[0], sum);
    rates[1] = math::max(rates[1], grid.shape().is_triangle ? sum : largest + cross_share * (sum - largest));
  }

  void Surveyor::add_boundary_rates(const double time, Rates &rates)
  {
    std::array<Pack, 13> axes;
    for_each_given_state(time,
                         [&](const Lanes<unsigned int> &cells, const Pack *state)
                         {
                           load_rows(grid.axes.data(), grid.axes_length(), cells, axes.data());
                           add_rates(state, state, axes.data(), rates);
                         });
  }

  // An equation with coefficients is linear, so its speeds do not depend on the solution.
  Surveyor::Rates Surveyor::coefficient_rates(const double time)
  {
    Rates rates = steady_rates.value_or(Rates{});
    if (!steady_rates)
    {
      SampledField coefficients({equation.coefficients.evaluate, true}, equation.n_coefficients);
      std::vector<Pack> state(equation.n_components + equation.n_coefficients);
      for (unsigned int p = 0; p < grid.packs.size(); ++p)
      {
        const Pack *values = coefficients.at(0, points, grid.packs[p].cells, time);
        for (unsigned int q = 0; q < points.size(); ++q)
        {
          for (unsigned int c = 0; c < equation.n_coefficients; ++c)
            state[equation.n_components + c] = values[c * points.size() + q];
          add_rates(state.data(), state.data(), grid.axes_of_pack(p), rates);
        }
      }
      if (!equation.coefficients.depends_on_time)
        steady_rates = rates;
    }
    for (Pack &rate : rates)
      rate *= equation.coefficient_factor ? std::abs(equation.coefficient_factor(time)) : 1.;
    return rates;
  }

  std::array<double, 2> Surveyor::range_of_means(const double *solution, const double time)
  {
    Pack below = std::numeric_limits<double>::lowest(), above = below, mean;
    const auto include = [&](const Lanes<unsigned int> &, const Pack *value)
    {
      below = math::max(below, -*value);
      above = math::max(above, *value);
    };
    for (const Grid::CellPack &pack : grid.packs)
    {
      grid.load_means(pack, 1, solution, &mean);
      include(pack.cells, &mean);
    }
    for_each_given_state(time, include);
    std::vector<double> range{largest_lane(below), largest_lane(above)};
    reduce_sums_and_maxima(grid.communicator, range, 0);
    return {{-range[0], range[1]}};
  }

  Survey Surveyor::operator()(const double *solution, const double time, const double look_ahead,
                              const std::vector<double> &riders)
  {
    const unsigned int n = equation.n_components, n_positive = equation.positive_names.size();
    const unsigned int n_minima = n_positive > 0 ? n_positive : n == 1 ? 1 : 0;
    std::vector<Pack> mean(n), quantities(n_positive),
      highest(n_minima, std::numeric_limits<double>::lowest());
    std::vector<CompensatedSum> totals(n);
    Rates rates{};

    const std::array<double, 2> range =
      equation.has_hidden_waves ? range_of_means(solution, time) : std::array<double, 2>{};
    const Pack low = range[0], high = range[1], lane = make_pack([](const unsigned int l) { return l; });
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
      if (equation.has_hidden_waves)
        add_rates(&low, &high, axes, rates);
      else if (equation.n_coefficients == 0)
        add_rates(mean.data(), mean.data(), axes, rates);

      const Pack volume =
        math::if_less(lane, Pack(1. * pack.count), 1. / axes[grid.axes_length() - 1], Pack(0.));
      for (unsigned int c = 0; c < n; ++c)
        totals[c].add(volume * mean[c]);
      equation.positive_quantities(mean.data(), quantities.data());
      for (unsigned int i = 0; i < n_minima; ++i)
        highest[i] = math::max(highest[i], -(n_positive > 0 ? quantities : mean)[i]);
    }

    const unsigned int n_ahead = look_ahead > 0 && problem.depends_on_time() ? 2 : 0;
    for (unsigned int i = 0; i <= n_ahead; ++i)
      if (const double then = time + 0.5 * i * look_ahead; equation.n_coefficients == 0)
        add_boundary_rates(then, rates);
      else
      {
        const Rates given = coefficient_rates(then);
        std::transform(rates.begin(), rates.end(), given.begin(), rates.begin(),
                       [](const Pack &a, const Pack &b) { return math::max(a, b); });
      }

    std::vector<double> all = riders;
    for (const CompensatedSum &total : totals)
      all.push_back(total.total());
    const unsigned int n_sums = all.size();
    all.push_back(first_bad_cell == none ? 0 : 1);
    std::transform(rates.begin(), rates.end(), std::back_inserter(all), largest_lane);
    std::transform(highest.begin(), highest.end(), std::back_inserter(all), largest_lane);
    reduce_sums_and_maxima(grid.communicator, all, n_sums);

    Survey survey;
    survey.riders.assign(all.begin(), all.begin() + (n_sums - n));
    survey.totals.assign(all.begin() + (n_sums - n), all.begin() + n_sums);
    survey.is_admissible = all[n_sums] == 0;
    survey.rate = all[n_sums + 1];
    survey.speed = all[n_sums + 3];
    std::transform(all.end() - n_minima, all.end(), std::back_inserter(survey.minima), std::negate<>());

    // A global speed damps every face as if the fastest wave ran across it.
    double limiting_rate = all[n_sums + 2];
    if (problem.flux->needs_global_speed || problem.flux->fixed_speed > 0)
    {
      survey.speed = std::max(survey.speed, problem.flux->fixed_speed);
      limiting_rate = survey.rate = survey.speed * grid.largest_inverse_width_sum;
    }
    const double limit = safety * upwind_limits[grid.basis->degree];
    survey.transport_step = limit / (grid.basis->degree == 0 ? survey.rate : limiting_rate);
    survey.damping_step = problem.flux->stability * limit / limiting_rate;
    return survey;
  }
} // namespace fvsdg::internal
