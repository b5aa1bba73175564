// FromFlux against the closed forms of the built-in equations, and against systems with known eigenvalues.

#include <fvsdg/equations/euler.h>
#include <fvsdg/equations/from_flux.h>
#include <fvsdg/equations/shallow_water.h>
#include <fvsdg/fluxes/splitting.h>

#include <checks.h>

#include <random>

using namespace fvsdg;

namespace
{
  /// Hides all of an equation but its flux.
  template <typename E>
  struct Bare : Equation<E::dimension, E::n_components>
  {
    static constexpr int homogeneity = E::homogeneity;

    template <typename State, typename Normal>
    auto flux(const State &u, const Normal &normal) const
    {
      return E().flux(u, normal);
    }
  };

  /// u_t + A u_x = 0.
  template <int n>
  struct Linear : Equation<1, n>
  {
    using Matrix = std::vector<std::vector<double>>;

    explicit Linear(Matrix matrix) : matrix(std::move(matrix)) {}

    template <typename State, typename Normal>
    auto flux(const State &u, const Normal &normal) const
    {
      using Number = NumberOf<State>;
      return Values<Number, n>::generate([&](const int i)
                                         { return Number(math::dot<n>(u, matrix[i]) * normal[0]); });
    }

    Matrix matrix;
  };

  /// A scalar law with a coefficient.
  struct Cubic : Equation<1, 1>
  {
    static constexpr int n_coefficients = 1;

    template <typename State, typename Normal>
    Result<State> flux(const State &u, const Normal &normal) const
    {
      return {{{u[1] * u[0] * u[0] * u[0] * normal[0]}}};
    }
  };

  /// Offers a bound in place of its speed.
  struct BoundedCubic : Cubic
  {
    template <typename State, typename Normal>
    Result<State> speeds(const State &, const Normal &normal) const
    {
      return {{{100. * normal[0]}}};
    }
  };

  using Full = FromFlux<Euler<2>>;
  static_assert(internal::has<internal::WallState, Full> && internal::has<internal::RoeAverage, Full> &&
                internal::has<internal::Primitives, Full> && Full::n_positive == 2 && Full::homogeneity == 1);
  static_assert(!internal::has<internal::WallState, FromFlux<Bare<Euler<2>>>>);

  double uniform(const double low, const double high)
  {
    static std::mt19937 generator(7);
    return std::uniform_real_distribution<>(low, high)(generator);
  }

  /// Ordinary values, and the zeros and rounding errors that a run is full of.
  double awkward(const double size)
  {
    const double kind = uniform(0, 1), value = uniform(-size, size);
    return kind < 0.25 ? 0 : kind < 0.5 ? value * std::pow(10., uniform(-40, -8)) : value;
  }

  template <typename E>
  struct Sample
  {
    static constexpr int dim = E::dimension, n = E::n_components;

    explicit Sample(const double top_velocity = 3)
    {
      u = E().to_conserved(Values<double, n>::generate(
        [&](const int c) { return c == 0 || c > dim ? uniform(0.5, 2) : awkward(top_velocity); }));
      v = Values<double, n>::generate([](int) { return uniform(-1, 1); });
      normal = Values<double, dim>::generate([](int) { return awkward(1); });
      normal[static_cast<int>(uniform(0, dim))] = uniform(0, 1) < 0.5 ? 1 : -1;
      normal = 1 / std::sqrt(math::dot<dim>(normal, normal)) * normal;
    }

    Values<double, n> u, v;
    Values<double, dim> normal;
  };

  template <int n>
  void check_all(const Values<double, n> &values, const Values<double, n> &expected, const double tolerance,
                 const std::string &what)
  {
    for (int c = 0; c < n; ++c)
      check_near(values[c], expected[c], tolerance * (1 + std::abs(expected[c])), what, ", entry ", c);
  }

  /// The part of `v` in the fields `first` to `last`, which does not depend on their basis.
  template <typename Waves, int n>
  Values<double, n> part_in(const Waves &waves, const Values<double, n> &v, const int first, const int last)
  {
    const auto w = waves.project(v);
    return waves.expand(
      Values<double, n>::generate([&](const int k) { return k < first || k > last ? 0 : w[k]; }));
  }

  template <typename E>
  void test_closed_forms(const std::string &name)
  {
    constexpr int n = E::n_components;
    const FromFlux<Bare<E>> derived;
    for (int trial = 0; trial < 2000; ++trial)
    {
      const auto [u, v, normal] = Sample<E>();
      const auto waves = derived.characteristics(u, normal);
      const auto exact = E().characteristics(u, normal);
      check_all(waves.speeds, exact.speeds, 1e-11, name + " eigenvalues");
      check_all(derived.speeds(u, normal), exact.speeds, 1e-11, name + " speeds");
      check_all(waves.expand(waves.project(v)), v, 1e-11, name + " R L");
      check_all(waves.project(waves.expand(v)), v, 1e-9, name + " L R");
      for (const auto &[first, last] : {std::pair{0, 0}, {1, n - 2}, {n - 1, n - 1}})
        check_all(part_in(waves, v, first, last), part_in(exact, v, first, last), 1e-9, name + " eigenspace");
      for (const int k : {0, n - 1})
      {
        check_near(waves.project(v)[k], exact.project(v)[k], 1e-9, name, " sound in units of density");
        double scale = 0;
        for (int c = 0; c < n; ++c)
          scale += std::abs(exact.project(
            Values<double, n>::generate([&, &u = u](const int i) { return i == c ? u[c] : 0; }))[k]);
        check_near(waves.scales[k], scale, 1e-9 * scale, name, " scale");
      }
      if constexpr (E::homogeneity > 0)
        check_all(StegerWarming().outgoing(derived, u, normal), StegerWarming().outgoing(E(), u, normal),
                  1e-10, name + " Steger-Warming");
    }
    passed(name, " agrees with its closed forms");
  }

  /// Each single field counts here, also of a repeated eigenvalue, since a limiter treats each by itself.
  void test_units()
  {
    const FromFlux<Bare<Euler<3>>> derived;
    for (int trial = 0; trial < 2000; ++trial)
    {
      const auto [u, v, normal] = Sample<Euler<3>>();
      const double mass = std::pow(10., uniform(-20, 20)), speed = std::pow(10., uniform(-12, 12));
      const Values<double, 5> unit{{{mass, mass * speed, mass * speed, mass * speed, mass * speed * speed}}};
      const auto convert = [&](const Values<double, 5> &x, const int power)
      { return Values<double, 5>::generate([&](const int c) { return x[c] * std::pow(unit[c], power); }); };

      const auto plain = derived.characteristics(u, normal),
                 scaled = derived.characteristics(convert(u, 1), normal);
      check_all(1 / speed * scaled.speeds, plain.speeds, 1e-11, "speeds in other units");
      for (int k = 0; k < 5; ++k)
      {
        check_all(convert(part_in(scaled, convert(v, 1), k, k), -1), part_in(plain, v, k, k), 1e-9,
                  "a field in other units");
        const auto typical = [&](const auto &waves)
        {
          return waves.expand(
            Values<double, 5>::generate([&](const int j) { return j == k ? waves.scales[k] : 0; }));
        };
        check_all(convert(typical(scaled), -1), typical(plain), 1e-9, "a scale in other units");
      }
    }
    passed("units");
  }

  /// The Jacobian hides the pressure behind the kinetic energy, so rounding grows with Mach⁴.
  void test_high_mach_numbers()
  {
    for (int trial = 0; trial < 500; ++trial)
    {
      const auto [u, v, normal] = Sample<Euler<2>>(300);
      const auto waves = FromFlux<Bare<Euler<2>>>().characteristics(u, normal);
      const auto exact = Euler<2>().characteristics(u, normal);
      check_all(waves.speeds, exact.speeds, 1e-6, "hypersonic speeds");
      check_all(waves.expand(waves.project(u)), u, 1e-6, "hypersonic R L");
    }
    // The Jacobian has lost the pressure by Mach 1e6, but the splitting must not. A supersonic one is the
    // flux.
    for (const double mach : {30., 100., 3e3, 1e4, 1e6})
      for (int trial = 0; trial < 200; ++trial)
      {
        const double density = std::pow(10., uniform(-9, 9)), sound = std::pow(10., uniform(-9, 9)),
                     angle = uniform(0, 7), across = uniform(-0.9, 0.9);
        const Values<double, 2> along{{{std::cos(angle), std::sin(angle)}}}, normal{{{-along[1], along[0]}}};
        const auto velocity = sound * (mach * along + across * normal);
        const auto u = Euler<2>().to_conserved(
          Values<double, 4>{{{density, velocity[0], velocity[1], density * sound * sound / 1.4}}});
        const FromFlux<Bare<Euler<2>>> gas;
        const auto out = StegerWarming().outgoing(gas, u, along), flux = Euler<2>().flux(u, along);
        for (int c = 0; c < 4; ++c)
          check_near(out[c] / flux[c], 1, mach < 1e3 ? 1e-6 : 1e-14, "the supersonic splitting at Mach ",
                     mach);

        // Across the flow, F⁺ is a positive multiple of an admissible state, and F⁺ + F⁻ = F. The speeds
        // there err by 1e-16 Mach³.
        if (mach > 1e4)
          continue;
        const auto up = StegerWarming().outgoing(gas, u, normal),
                   down = StegerWarming().outgoing(gas, u, -1 * normal);
        check(up[0] > 0 && Euler<2>().gas(up).pressure > 0, "the splitting across the flow at Mach ", mach);
        check_near((up[0] - down[0]) / (density * sound), across, 1e-7 + 1e-16 * std::pow(mach, 3),
                   "the mass flux at Mach ", mach);
      }
    passed("high Mach numbers");
  }

  template <typename Number>
  void test_lanes(const std::string &name)
  {
    const FromFlux<Bare<Euler<2>>> derived;
    const std::vector<Sample<Euler<2>>> samples(Number::size());
    Values<Number, 4> u{}, v{};
    Values<Number, 2> normal{};
    for (unsigned int l = 0; l < Number::size(); ++l)
    {
      internal::set_lane(u, l, samples[l].u);
      internal::set_lane(v, l, samples[l].v);
      internal::set_lane(normal, l, samples[l].normal);
    }
    constexpr unsigned int spoilt = 1;
    if constexpr (spoilt < Number::size())
      u[0][spoilt] = std::nan("");

    const auto waves = derived.characteristics(u, normal);
    for (unsigned int l = 0; l < Number::size(); ++l)
    {
      const auto exact = Euler<2>().characteristics(samples[l].u, samples[l].normal);
      const auto speeds = internal::get_lane<4>(derived.speeds(u, normal), l);
      if (l == spoilt)
      {
        check(std::isnan(speeds[0]), "a NaN stays in its lane");
        continue;
      }
      check_all(speeds, exact.speeds, 1e-11, name + " speeds");
      check_near(waves.project(v)[0][l], exact.project(samples[l].v)[0], 1e-9, name, " L");
      check_all(internal::get_lane<4>(waves.expand(waves.project(v)), l), samples[l].v, 1e-11, name + " R L");
    }
    passed(name);
  }

  template <typename E, int n>
  void check_not_a_number(const E &equation, const Values<double, n> &u, const std::string &what)
  {
    const Values<double, E::dimension> normal{{{1}}};
    const auto waves = equation.characteristics(u, normal);
    for (int k = 0; k < n; ++k)
      check(std::isnan(equation.speeds(u, normal)[k]) && std::isnan(waves.speeds[k]) &&
              std::isnan(waves.project(u)[k]) && std::isnan(waves.expand(u)[k]),
            what, " gives NaN");
  }

  void test_bad_states()
  {
    const FromFlux<Bare<Euler<2>>> gas;
    const double nan = std::nan(""), infinity = std::numeric_limits<double>::infinity();
    check_not_a_number(gas, Values<double, 4>{{{1, nan, 0, 1}}}, "NaN");
    check_not_a_number(gas, Values<double, 4>{{{1, 0, 0, infinity}}}, "infinity");
    check_not_a_number(gas, Values<double, 4>{{{0, 0, 0, 0}}}, "vacuum");
    check_not_a_number(gas, Values<double, 4>{{{1, 1, 0, 0.1}}}, "a negative pressure");
    check_not_a_number(FromFlux<Linear<2>>(Linear<2>::Matrix{{0, 1}, {-1, 0}}), Values<double, 2>{},
                       "an elliptic system");
    check_not_a_number(FromFlux<Linear<3>>(Linear<3>::Matrix{{0, 0, 1}, {1, 0, 0}, {0, 1, 0}}),
                       Values<double, 3>{}, "a cycle, on which real shifts stall,");
    check_not_a_number(FromFlux<Linear<1>>(Linear<1>::Matrix{{1}}), Values<double, 1>{{{nan}}},
                       "NaN in a linear law");
    passed("bad states");
  }

  void test_degenerate_systems()
  {
    const Values<double, 3> v{{{0.3, -0.7, 0.2}}}, zero{};
    const auto dry = FromFlux<Bare<ShallowWater<2>>>().characteristics(zero, Values<double, 2>{{{0.6, 0.8}}});
    check_all(dry.speeds, zero, 0, "speeds on dry land");
    check_all(dry.expand(dry.project(v)), v, 1e-15, "R L on dry land");

    // The eigenvalues of a triangular matrix are on its diagonal.
    for (const double gap : {0., 1e-12, 1e-8, 1e-6, 1e-3})
    {
      const FromFlux<Linear<3>> close(Linear<3>::Matrix{{1 + gap, 0, 0}, {0.3 * gap, 1, 0}, {5, -4, -2}});
      const auto waves = close.characteristics(v, Values<double, 1>{{{1}}});
      check_all(waves.speeds, {{{-2, 1, 1 + gap}}}, 1e-8, "close eigenvalues");
      auto w = waves.project(v);
      check_all(waves.expand(w), v, 1e-13, "R L for close eigenvalues");
      for (int k = 0; k < 3; ++k)
        w[k] *= waves.speeds[k];
      check_all(waves.expand(w), close.flux(v, Values<double, 1>{{{1}}}), 1e-7,
                "R Λ L for close eigenvalues");
    }
    passed("degenerate systems");
  }

  void test_optional_parts()
  {
    const Values<double, 2> u{{{2, 0.5}}};
    const Values<double, 1> normal{{{-1}}};
    check_near(FromFlux<Cubic>().speeds(u, normal)[0], -6, 1e-14, "the speed with a coefficient");
    check_near(FromFlux<BoundedCubic>().speeds(u, normal)[0], -100, 0, "the equation's own speeds");
    check_near(FromFlux<Euler<1>>(Euler<1>(3)).speeds(Values<double, 3>{{{1, 0, 1.5}}}, normal)[2], 3, 1e-14,
               "the speed of sound with gamma = 3");
    passed("optional parts");
  }
} // namespace

int main()
{
  test_closed_forms<Euler<1>>("Euler in 1D");
  test_closed_forms<Euler<2>>("Euler in 2D");
  test_closed_forms<Euler<3>>("Euler in 3D");
  test_closed_forms<ShallowWater<1>>("shallow water in 1D");
  test_closed_forms<ShallowWater<2>>("shallow water in 2D");
  test_units();
  test_high_mach_numbers();
  test_lanes<internal::Pack>("packs");
  test_lanes<dealii::VectorizedArray<double>>("VectorizedArray");
  test_bad_states();
  test_degenerate_systems();
  test_optional_parts();
}
