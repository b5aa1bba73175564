#include "case/density_interfaces.h"
#include "base/reduction.h"
#include "grid/geometry.h"
#include <fvsdg/base/exceptions.h>

#include <optional>

namespace fvsdg::internal
{
  namespace
  {
    /// A smaller ratio of densities makes little sound.
    constexpr double least_ratio = 1.05;

    /// After this many halvings of the way between two centres, a parabola has kept less than a quarter of
    /// its change, and a jump all of it.
    constexpr unsigned int n_bisections = 4;
    constexpr double least_kept_change = 0.4;

    /// Beside the relative jump of the density, those of pressure and velocity count as none below this
    /// share.
    constexpr double largest_other_jump = 0.05;

    struct GasSample
    {
      Position x;
      GasPoint gas;
    };

    double ratio_of(const GasSample &a, const GasSample &b)
    {
      return std::max(a.gas.density / b.gas.density, b.gas.density / a.gas.density);
    }

    class InterfaceFinder
    {
    public:
      InterfaceFinder(const Problem &problem, const Field &initial)
        : equation(*problem.equation), flux(*problem.flux), initial(initial), state(equation.state_size())
      {
      }

      /// Empty where the data are singular. The projection has other points, and judges them there.
      std::optional<GasSample> sample(const Position &x)
      {
        try
        {
          initial.evaluate(x, 0, state.data());
          return GasSample{x, equation.gas_point(state.data())};
        }
        catch (const ExcBadInput &)
        {
          return {};
        }
      }

      /// The ratio at a noisy interface between two points, or 0.
      double ratio_between(GasSample a, GasSample b)
      {
        if (ratio_of(a, b) < least_ratio)
          return 0;
        const Position way = moved(b.x, -1, a.x), normal = moved({}, 1 / norm(way), way);
        const auto change = [](const GasSample &p, const GasSample &q)
        { return std::abs(p.gas.density - q.gas.density); };
        double largest_change = change(a, b);
        for (unsigned int i = 0; i < n_bisections; ++i)
        {
          // Off the middle, where a face lies and the data may have neither side's value.
          const std::optional<GasSample> inner = sample(moved(a.x, 0.49, moved(b.x, -1, a.x)));
          if (!inner)
            return 0;
          (change(a, *inner) > change(*inner, b) ? b : a) = *inner;
          largest_change = std::max(largest_change, change(a, b));
        }

        const double allowed = largest_other_jump * (1 - 1 / ratio_of(a, b));
        const double sound_speed =
          std::sqrt(equation.gamma * a.gas.pressure / std::max(a.gas.density, b.gas.density));
        const bool is_interface =
          ratio_of(a, b) >= least_ratio && change(a, b) >= least_kept_change * largest_change &&
          std::abs(std::log(a.gas.pressure / b.gas.pressure)) < allowed &&
          std::abs(dot(moved(a.gas.velocity, -1, b.gas.velocity), normal)) < allowed * sound_speed;
        return is_interface && makes_sound(a.gas, b.gas.density, normal, sound_speed) ? ratio_of(a, b) : 0;
      }

    private:
      std::vector<Pack> state_of(const GasPoint &gas, const double density) const
      {
        std::vector<Pack> u(equation.state_size(), Pack(0.));
        u[equation.density] = density;
        for (unsigned int d = 0; d < equation.dim; ++d)
          u[equation.momentum + d] = density * gas.velocity[d];
        u[equation.energy] =
          gas.pressure / (equation.gamma - 1) + 0.5 * density * dot(gas.velocity, gas.velocity);
        return u;
      }

      /// Pressure and velocity stay uniform if the flux is m [1, v, |v|² / 2] + p [0, n, γ v · n / (γ - 1)]
      /// with any mass flux m. Trying the flux itself also serves those of plugins.
      bool makes_sound(const GasPoint &gas, const double other_density, const Position &normal,
                       const double sound_speed) const
      {
        std::vector<Pack> face(normal.begin(), normal.begin() + equation.dim), f(equation.n_components);
        face.emplace_back(1.);
        flux.face_flux(1, state_of(gas, gas.density).data(), state_of(gas, other_density).data(),
                       {face.data(), 0}, sound_speed, f.data());

        const double mass = f[equation.density][0], p = gas.pressure;
        const Position &v = gas.velocity;
        Position force = moved(moved({}, -mass, v), -p, normal);
        for (unsigned int d = 0; d < equation.dim; ++d)
          force[d] += f[equation.momentum + d][0];
        const double energy = f[equation.energy][0];
        const double heat =
          energy - 0.5 * mass * dot(v, v) - equation.gamma / (equation.gamma - 1) * p * dot(v, normal);
        return norm(force) + std::abs(heat) / sound_speed > 1e-3 * p;
      }

      const EquationModel &equation;
      const FluxModel &flux;
      const Field &initial;
      std::vector<double> state;
    };
  } // namespace

  double noisy_density_ratio(const Grid &grid, const Problem &problem, const Field &initial)
  {
    if (problem.equation->energy == none)
      return 0;
    InterfaceFinder finder(problem, initial);
    const Geometry centres(grid, {grid.shape().centre()});
    std::vector<std::optional<GasSample>> samples;
    samples.reserve(grid.cells.size());
    for (unsigned int cell = 0; cell < grid.cells.size(); ++cell)
      samples.push_back(finder.sample(centres.position(cell, 0)));

    double ratio = 0, pressure_jump = 0;
    for (const Grid::Face &face : grid.faces)
      if (face.outside != none && face.label == none)
        if (const auto &a = samples[face.inside], &b = samples[face.outside]; a && b)
        {
          ratio = std::max(ratio, finder.ratio_between(*a, *b));
          pressure_jump = std::max(pressure_jump, std::abs(std::log(a->gas.pressure / b->gas.pressure)));
        }
    Reduction().max(ratio).max(pressure_jump).all_reduce(grid.communicator);
    return ratio > std::exp(pressure_jump) ? ratio : 0;
  }
} // namespace fvsdg::internal
