#include "time/atmosphere.h"

#include "base/collective_errors.h"
#include "physics/terms.h"

#include <fvsdg/base/exceptions.h>

namespace fvsdg::internal
{
  namespace
  {
    /// An imbalance below this share of the weight is the error of the differences.
    constexpr double least_imbalance = 1e-7;

    /// The correction that any smooth layering may need, as a share of its weight, if it is hydrostatic.
    constexpr double correction_of_layers = 0.02;

    class Atmosphere
    {
    public:
      Atmosphere(const Grid &grid, const Method &method)
        : grid(grid), method(method), gas(*method.problem.equation), state(gas.n_components)
      {
      }

      /// The method's gas with its velocity taken away.
      Field at_rest() const
      {
        return {[given = method.atmosphere, &gas = gas](const Position &x, double, double *u)
                {
                  given.evaluate(x, 0, u);
                  gas.to_primitive(u, u);
                  std::fill_n(u + gas.momentum, gas.dim, 0.);
                  gas.to_conserved(u, u);
                },
                false};
      }

      /// Adds the projection of ρ g - ∇p to a cell's row.
      void add_imbalance(const CellIntegrals &integrals, const unsigned int cell, double *row)
      {
        const unsigned int n_points = integrals.rule.size();
        std::vector<double> forces(std::size_t(gas.dim) * n_points),
          modes(std::size_t(gas.dim) * grid.n_modes());
        for (unsigned int q = 0; q < n_points; ++q)
        {
          const Position x = integrals.geometry.position(cell, q), force = imbalance(x, 1e-3 * width(cell));
          for (unsigned int d = 0; d < gas.dim; ++d)
            forces[d * n_points + q] = force[d];
        }
        integrals.project(cell, gas.dim, forces.data(), modes.data());
        row += gas.momentum * grid.n_modes();
        std::transform(modes.begin(), modes.end(), row, row, std::plus<>());
      }

      /// Notes how a cell's correction compares with its weight, and with the truncation error of an
      /// exponential of the local scale height.
      void judge(const unsigned int cell, const Position &centre, const double *row)
      {
        const GasPoint here = gas_at(centre);
        const double weight = here.density * norm(gravity(centre)),
                     speed = std::sqrt(here.pressure / here.density);
        double size = 0;
        for (unsigned int c = 0; c < gas.n_components; ++c)
          for (unsigned int m = 0; m < grid.n_modes(); ++m)
            size = std::max(size, std::abs(*row++) * (c == gas.density  ? speed
                                                      : c == gas.energy ? 1 / speed
                                                                        : 1));
        size = std::max(size - 1e-10 * here.pressure / width(cell), 0.);
        largest = std::max(largest, size);
        heaviest = std::max(heaviest, weight);
        const unsigned int degree = grid.basis->degree;
        is_unexplained =
          is_unexplained ||
          size >
            weight * (1e-6 + 3. / (degree + 1) * std::pow(2 * width(cell) * weight / here.pressure, degree));
      }

      /// Collective.
      bool is_smooth()
      {
        Reduction()
          .any(is_unexplained)
          .any(is_unbalanced)
          .max(largest)
          .max(heaviest)
          .all_reduce(grid.communicator);
        return !is_unexplained || (!is_unbalanced && largest <= correction_of_layers * heaviest);
      }

    private:
      double width(const unsigned int cell) const
      {
        double least = grid.inverse_width(cell, 0);
        for (unsigned int a = 1; a < grid.shape().n_axes(); ++a)
          least = std::min(least, grid.inverse_width(cell, a));
        return 1 / least;
      }

      GasPoint gas_at(const Position &x)
      {
        method.atmosphere.evaluate(x, 0, state.data());
        return gas.gas_point(state.data());
      }

      Position gravity(const Position &x) const
      {
        Position g{};
        evaluate_at(method.acceleration, x, 0, g.data());
        return g;
      }

      /// By central differences of fourth order.
      Position imbalance(const Position &x, const double step)
      {
        const GasPoint here = gas_at(x);
        const Position weight = moved({}, here.density, gravity(x));
        Position force = weight;
        for (unsigned int d = 0; d < gas.dim; ++d)
        {
          const auto rise = [&](const double shift)
          {
            Position ahead = x, behind = x;
            ahead[d] += shift;
            behind[d] -= shift;
            return (gas_at(ahead).pressure - gas_at(behind).pressure) / (ahead[d] - behind[d]);
          };
          force[d] -= (4 * rise(step) - rise(2 * step)) / 3;
        }
        if (norm(force) <= least_imbalance * norm(weight) + 1e-14 * here.pressure / step)
          return {};
        is_unbalanced = true;
        return force;
      }

      const Grid &grid;
      const Method &method;
      const EquationModel &gas;
      std::vector<double> state;
      bool is_unexplained = false, is_unbalanced = false;
      double largest = 0, heaviest = 0;
    };

    /// The problem with nothing that could drive the gas but its weight.
    Problem undisturbed(Problem problem, const Field &rest)
    {
      problem.source = {};
      problem.late_terms.clear();
      problem.side_rules.clear();
      problem.ledger = {};
      problem.terms.erase(std::remove_if(problem.terms.begin(), problem.terms.end(),
                                         [](const Recipe<Term> &term) { return term.is_arbitrary; }),
                          problem.terms.end());
      for (BoundaryCondition &part : problem.boundaries.parts)
        if (part.type != BoundaryType::wall && part.type != BoundaryType::outflow)
          part = {part.id, part.type == BoundaryType::custom ? BoundaryType::prescribed : part.type, rest,
                  part.where};
      return problem;
    }
  } // namespace

  void balance_atmosphere(GridOperator &dg, const Method &method)
  {
    const Grid &grid = dg.grid;
    Atmosphere atmosphere(grid, method);
    const Field rest = atmosphere.at_rest();
    const std::size_t length = std::size_t(dg.problem.equation->n_components) * grid.n_modes();
    std::vector<double> rows(length * grid.n_owned);
    fail_together(grid.communicator, [&] { dg.physics->project(rest, 0, 0, false, rows.data()); });
    std::ignore = method.make_operator(dg.physics, undisturbed(dg.problem, rest))
                    ->stage(0, rows.data(), nullptr, 0, -1, rows.data());

    const CellIntegrals integrals(grid, grid.basis->degree + 2);
    const Geometry centres(grid, {grid.shape().centre()});
    fail_together(grid.communicator,
                  [&]
                  {
                    for (unsigned int cell = 0; cell < grid.n_owned; ++cell)
                    {
                      atmosphere.add_imbalance(integrals, cell, &rows[cell * length]);
                      atmosphere.judge(cell, centres.position(cell, 0), &rows[cell * length]);
                    }
                  });
    bool is_broken = !std::isfinite(std::accumulate(rows.begin(), rows.end(), 0.));
    Reduction().any(is_broken).all_reduce(grid.communicator);
    if (atmosphere.is_smooth() && !is_broken)
      dg.correction = std::move(rows);
  }
} // namespace fvsdg::internal
