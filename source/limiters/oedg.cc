#include "limiters/other_limiters.h"
#include "limiters/stage_copy.h"

#include <algorithm>

namespace fvsdg::internal
{
  namespace
  {
    /// Peng, Sun and Wu's oscillation-eliminating damping. Derivatives are numbered like the modes whose
    /// exponents are their orders.
    class Damping final : public FieldLimiting
    {
    public:
      explicit Damping(PackView &view)
        : view(view), grid(view.grid), basis(*grid.basis), n(view.n_components), n_modes(view.n_modes),
          n_orders(basis.degree + 1), copy(view), waves(view),
          derivatives(grid.cells.size() * n * n_modes * n_modes),
          exchange(grid.communicator, grid.partners, n * n_modes * n_modes), inverse_amplitudes(n),
          jumps(grid.faces.size() * n * n_orders), factors(std::size_t(grid.n_owned) * n_orders)
      {
        for (unsigned int i = 1; i < n_modes; ++i)
        {
          std::array<unsigned int, 3> orders = basis.modes.exponents(i);
          const unsigned int direction = orders[0] > 0 ? 0 : orders[1] > 0 ? 1 : 2;
          --orders[direction];
          unsigned int lower = 0;
          while (basis.modes.exponents(lower) != orders)
            ++lower;
          recipes.push_back({lower, direction});
        }
        tabulate_gradients();
      }

      void prepare(const double *solution, const Stage &stage) override
      {
        copy.update(solution);
        waves.update(stage.time);
        differentiate();
        measure_amplitudes();
        for (unsigned int face = 0; face < grid.faces.size(); ++face)
          if (grid.faces[face].outside != none)
            measure_jumps(face);
        for (unsigned int cell = 0; cell < grid.n_owned; ++cell)
          set_factors(cell, stage.step);
      }

      void limit() override
      {
        std::array<Pack, Basis::max_degree(1) + 1> by_degree;
        load_rows(factors.data(), n_orders, view.pack.cells, by_degree.data());
        for (unsigned int c = 0; c < n; ++c)
          for (unsigned int m = 1; m < n_modes; ++m)
            view.modes[c * n_modes + m] *= by_degree[basis.modes.degree_of(m)];
      }

    private:
      /// A derivative is that of an earlier one along a direction.
      struct Recipe
      {
        unsigned int lower, direction;
      };

      /// On a curved cell the gradient is no polynomial, and is projected.
      void tabulate_gradients()
      {
        const Geometry geometry(grid, basis.rule.points);
        std::vector<Matrix> slopes;
        for (unsigned int e = 0; e < grid.dim(); ++e)
          slopes.push_back(basis.modes.slopes(basis.rule.points, e));
        for (unsigned int cell = 0; cell < grid.n_owned; ++cell)
        {
          std::vector<Matrix> at_points(grid.dim(), Matrix(geometry.size(), n_modes));
          for (unsigned int q = 0; q < geometry.size(); ++q)
          {
            const Metric metric = geometry.metric(cell, q);
            for (unsigned int d = 0; d < grid.dim(); ++d)
              for (unsigned int e = 0; e < grid.dim(); ++e)
                for (unsigned int m = 0; m < n_modes; ++m)
                  at_points[d](q, m) += metric.rows[e][d] / metric.volume * slopes[e](q, m);
          }
          for (const Matrix &matrix : at_points)
            gradients.push_back(basis.projection * matrix);
        }
      }

      double *derivative(const unsigned int cell, const unsigned int c, const unsigned int number)
      {
        return &derivatives[((std::size_t(cell) * n + c) * n_modes + number) * n_modes];
      }

      void differentiate()
      {
        for (unsigned int cell = 0; cell < grid.n_owned; ++cell)
          for (unsigned int c = 0; c < n; ++c)
          {
            std::copy_n(copy.modes(cell, c), n_modes, derivative(cell, c, 0));
            for (unsigned int i = 1; i < n_modes; ++i)
              gradients[std::size_t(cell) * grid.dim() + recipes[i - 1].direction].apply(
                derivative(cell, c, recipes[i - 1].lower), derivative(cell, c, i));
          }
        exchange.complete(derivatives.data(), grid.n_owned);
      }

      /// The largest distance of each component from its mean over the cells that may be limited.
      void measure_amplitudes()
      {
        constexpr double lowest = std::numeric_limits<double>::lowest();
        double volume = 0, speed = 0;
        std::vector<double> totals(n), lows(n, -lowest), highs(n, lowest), largest_fluxes(n);
        std::vector<double> values(basis.rule.size()), flux(n);
        for (unsigned int cell = 0; cell < grid.n_owned; ++cell)
        {
          if (view.is_exempt && view.is_exempt(cell))
            continue;
          const Position along_x{{1, 0, 0}};
          view.equation.point_flux(waves.state(cell), along_x.data(), flux.data());
          speed = std::max(speed, fastest(cell, 0));
          volume += grid.cells[cell].volume;
          for (unsigned int c = 0; c < n; ++c)
          {
            basis.values.apply(copy.modes(cell, c), values.data());
            const auto [low, high] = std::minmax_element(values.begin(), values.end());
            totals[c] += grid.cells[cell].volume * grid.mean(cell, copy.modes(cell, c));
            highs[c] = std::max(highs[c], *high);
            lows[c] = std::min(lows[c], *low);
            largest_fluxes[c] = std::max(largest_fluxes[c], std::abs(flux[c]));
          }
        }
        Reduction()
          .sum(volume)
          .sum(totals)
          .min(lows)
          .max(highs)
          .max(largest_fluxes)
          .max(speed)
          .all_reduce(grid.communicator);

        for (unsigned int c = 0; c < n; ++c)
        {
          // A momentum that vanishes is round-off on the scale of the flux of momentum along x.
          const double high = highs[c], low = lows[c], range = high - low;
          // Without roles, a system is taken to have its vector where a gas has.
          const unsigned int along_x = c >= 1 && c <= grid.dim() ? 1 : c;
          const double size = std::max({high, -low, speed > 0 ? largest_fluxes[along_x] / speed : 0});
          inverse_amplitudes[c] = 0;
          if (range > std::sqrt(std::numeric_limits<double>::epsilon()) * size)
          {
            // Rounding hides the order of the sum, which depends on the number of ranks.
            const double share = std::round((totals[c] / volume - low) / range * 1024) / 1024;
            inverse_amplitudes[c] = 1 / (range * std::max(share, 1 - share));
          }
        }
      }

      /// For each component and order, the face's mean of the summed sizes of the jumps.
      void measure_jumps(const unsigned int number)
      {
        const Grid::Face &face = grid.faces[number];
        std::array<double, Basis::max_modes> jump;
        face_values.resize(basis.face_rule.size());
        double *sums = &jumps[std::size_t(number) * n * n_orders];
        std::fill_n(sums, n * n_orders, 0.);
        for (unsigned int c = 0; c < n; ++c, sums += n_orders)
          for (unsigned int i = 0; inverse_amplitudes[c] > 0 && i < n_modes; ++i)
          {
            copy.jump(face, derivative(face.inside, c, i), derivative(face.outside, c, i), jump.data());
            basis.face_values.apply(jump.data(), face_values.data());
            for (unsigned int q = 0; q < face_values.size(); ++q)
              sums[basis.modes.degree_of(i)] += basis.face_rule.weights[q] * std::abs(face_values[q]);
          }
      }

      double fastest(const unsigned int cell, const unsigned int face) const
      {
        const auto [low, high] = waves.speeds(cell, face);
        return std::max(-low, high);
      }

      void set_factors(const unsigned int cell, const double step)
      {
        std::array<double, Basis::max_degree(1) + 1> rates{};
        for (unsigned int f = 0; f < view.n_faces; ++f)
        {
          const Grid::Links links = grid.links(cell, f);
          const double width = 1 / grid.inverse_width(cell, grid.shape().axis_of(f));
          double taylor = fastest(cell, f) / (width * (4 * basis.degree - 2) * links.size());
          for (unsigned int order = 0; order < n_orders; taylor *= width / ++order)
          {
            double largest = 0;
            for (unsigned int c = 0; c < n; ++c)
            {
              double sum = 0;
              for (const Grid::Link &link : links)
                sum += jumps[(std::size_t(link.face) * n + c) * n_orders + order];
              largest = std::max(largest, sum * inverse_amplitudes[c]);
            }
            rates[order] += (2 * order + 1) * taylor * largest;
          }
        }
        double rate = 0;
        for (unsigned int order = 0; order < n_orders; ++order)
          factors[std::size_t(cell) * n_orders + order] = std::exp(-step * (rate += rates[order]));
      }

      PackView &view;
      const Grid &grid;
      const Basis &basis;
      const unsigned int n, n_modes, n_orders;
      StageCopy copy;
      MeanWaves waves;
      std::vector<Recipe> recipes;

      /// By cell and direction: from modes to those of the derivative.
      std::vector<Matrix> gradients;

      std::vector<double> derivatives;
      Exchange exchange;
      std::vector<double> inverse_amplitudes, face_values, jumps;

      /// By cell and degree.
      std::vector<double> factors;
    };
  } // namespace

  std::unique_ptr<FieldLimiting> make_limiting(PackView &view, const Oedg &)
  {
    return std::make_unique<Damping>(view);
  }
} // namespace fvsdg::internal
