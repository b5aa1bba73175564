// Exact solutions against published values, jump conditions, invariants and closed forms.

#include "exact/exact_riemann.h"
#include "exact/exact_solution.h"

#include "checks.h"

#include <random>

using namespace fvsdg::internal;
using fvsdg::Position;
using Gas = ExactEulerRiemann::State;
using Water = ExactShallowWaterRiemann::State;

constexpr double pi = dealii::numbers::PI;

Gas gas(const double density, const double velocity, const double pressure)
{
  return {density, {{velocity, 0, 0}}, pressure};
}

// Toro, Riemann Solvers and Numerical Methods for Fluid Dynamics, tests 1 to 5 of chapter 4.
void check_toro()
{
  const struct
  {
    Gas left, right;
    double pressure, velocity, density_left, density_right;
  } tubes[] = {
    {gas(1, 0, 1), gas(0.125, 0, 0.1), 0.30313, 0.92745, 0.42632, 0.26557},
    {gas(1, -2, 0.4), gas(1, 2, 0.4), 0.00189, 0, 0.02185, 0.02185},
    {gas(1, 0, 1000), gas(1, 0, 0.01), 460.894, 19.5975, 0.57506, 5.99924},
    {gas(1, 0, 0.01), gas(1, 0, 100), 46.0950, -6.19633, 5.99242, 0.57511},
    {gas(5.99924, 19.5975, 460.894), gas(5.99242, -6.19633, 46.0950), 1691.64, 8.68975, 14.2823, 31.0426}};
  const auto check_digits = [](const double value, const double expected)
  { check_near(value, expected, 1e-5 * std::max(1., std::abs(expected)), "star state"); };
  for (const auto &tube : tubes)
  {
    const ExactEulerRiemann solution(1.4, tube.left, tube.right);
    check_digits(solution.star_pressure(), tube.pressure);
    check_digits(solution.star_velocity(), tube.velocity);
    check_digits(solution.sample(tube.velocity - 1e-3).density, tube.density_left);
    check_digits(solution.sample(tube.velocity + 1e-3).density, tube.density_right);
  }
  passed("Toro's star states");
}

/// Across a shock the Hugoniot relations hold, across a fan the entropy and a Riemann invariant.
void check_wave(const double gamma, const Gas &outer, const Gas &star, const double side)
{
  const auto sound = [&](const Gas &state) { return std::sqrt(gamma * state.pressure / state.density); };
  const double du = side * (star.velocity[0] - outer.velocity[0]);
  const double speeds = std::abs(star.velocity[0]) + std::abs(outer.velocity[0]) + sound(star) + sound(outer);
  if (star.pressure > outer.pressure)
  {
    const double dv = 1 / outer.density - 1 / star.density;
    const double de = (star.pressure / star.density - outer.pressure / outer.density) / (gamma - 1);
    check_near(du, std::sqrt((star.pressure - outer.pressure) * dv), 1e-10 * speeds, "momentum jump");
    check_near(de, (star.pressure + outer.pressure) / 2 * dv, 1e-10 * speeds * speeds, "energy jump");
  }
  else
  {
    check_near(std::pow(star.density / outer.density, gamma) * outer.pressure / star.pressure, 1, 1e-10,
               "entropy");
    check_near(du, 2 * (sound(star) - sound(outer)) / (gamma - 1), 1e-10 * speeds, "invariant");
  }
}

void check_extreme_gases()
{
  std::mt19937 generator(1);
  const auto random = [&] { return generator() / 2147483648. - 1; };
  for (int i = 0; i < 2000; ++i)
  {
    const double gamma = 2 + 0.9 * random(), mass = std::pow(1e30, random()),
                 speed = std::pow(1e15, random());
    const auto draw = [&]
    {
      return gas(mass * std::pow(1e6, random()), speed * random(),
                 mass * speed * speed * std::pow(1e6, random()));
    };
    const Gas left = draw(), right = draw();
    const ExactEulerRiemann solution(gamma, left, right);
    if (solution.star_pressure() == 0)
      continue;
    check_wave(gamma, left, solution.sample(solution.star_velocity()), -1);
    check_wave(gamma, right, solution.sample(std::nextafter(solution.star_velocity(), 1e300)), 1);
  }

  const ExactEulerRiemann noh(5. / 3, gas(1, 1, 0), gas(1, -1, 0));
  check_near(noh.sample(0.333).density, 4, 1e-13, "behind Noh's shock");
  check_near(noh.sample(0.334).density, 1, 0, "ahead of Noh's shock");

  // With gamma = 3 and c = 1, the density falls linearly from 1 at x / t = -1 to 0 at x / t = 1.
  const Gas still = {3, {{0, 7, 8}}, 1};
  check_near(ExactEulerRiemann(3, still, {}).sample(0.5).density, 0.75, 1e-14, "vacuum on the right");
  check_near(ExactEulerRiemann(3, {}, still).sample(-0.5).velocity[0], -0.75, 1e-14, "vacuum on the left");
  const ExactEulerRiemann parting(3, still, gas(3, 5, 1));
  check(parting.sample(1.1).density == 0 && parting.sample(3.9).pressure == 0, "a vacuum opens");
  check(parting.sample(0.9).velocity[2] == 8 && parting.sample(4.1).velocity[2] == 0, "tangential velocity");
  check_refused([] { ExactEulerRiemann(1.4, gas(1, 0, -1), gas(1, 0, 1)); }, "negative density or pressure");
  passed("Extreme gases");
}

void check_shallow_water()
{
  const double g = 9.81, c = std::sqrt(2 * g);
  const ExactShallowWaterRiemann ritter(g, {2, {}}, {}), mirror(g, {}, {2, {}});
  for (double s = -0.99 * c; s < 2 * c; s += 0.1)
  {
    check_near(ritter.sample(s).depth, (2 * c - s) * (2 * c - s) / (9 * g), 1e-14, "Ritter's depth");
    check_near(mirror.sample(-s).velocity[0], -2 * (c + s) / 3, 1e-13, "Ritter's velocity");
  }
  check(ritter.sample(2.01 * c).depth == 0 && ritter.sample(-1.01 * c).depth == 2, "beyond Ritter's fan");

  const ExactShallowWaterRiemann stoker(g, {2, {}}, {0.5, {}});
  const Water star = stoker.sample(2);
  const double h = star.depth, u = star.velocity[0], bore = h * u / (h - 0.5);
  check_near(u + 2 * std::sqrt(g * h), 2 * c, 1e-13, "invariant");
  check_near(bore * h * u, h * u * u + g / 2 * (h * h - 0.25), 1e-12, "momentum jump");
  check(stoker.sample(bore - 1e-10).depth == h && stoker.sample(bore + 1e-10).depth == 0.5, "bore speed");

  const ExactShallowWaterRiemann drying(1, {1, {{-3, 0, 0}}}, {1, {{3, 0, 0}}});
  check(drying.sample(0.99).depth == 0, "the middle falls dry");
  check_near(drying.sample(2.5).depth, 0.25, 1e-15, "beside the dry middle");
  passed("Shallow water");
}

double buckley_leverett(const double u)
{
  return u * u / (u * u + (1 - u) * (1 - u));
}

double buckley_leverett_speed(const double u)
{
  return 2 * u * (1 - u) / std::pow(u * u + (1 - u) * (1 - u), 2);
}

void check_scalar_riemann()
{
  for (const double unit : {1., 1e-20, 1e20})
  {
    const auto burgers = [](const double u) { return u * u / 2; };
    const ExactScalarRiemann fan(burgers, -unit, 2 * unit), shock(burgers, 2 * unit, -unit);
    for (double s = -1.5; s < 2.5; s += 0.0137)
      check_near(fan.sample(s * unit) / unit, std::clamp(s, -1., 2.), 1e-9, "Burgers' fan");
    check(shock.sample(0.4999999999 * unit) == 2 * unit && shock.sample(0.5000000001 * unit) == -unit,
          "shock");
  }

  // Welge's tangent touches at u = 1 / sqrt(2).
  const ExactScalarRiemann flood(buckley_leverett, 1, 0);
  const double front = (1 + std::sqrt(2.)) / 2;
  for (double u = 0.71; u < 1; u += 0.0007)
    check_near(flood.sample(buckley_leverett_speed(u)), u, 1e-9, "Buckley-Leverett fan");
  check_near(flood.sample(front - 1e-10), std::sqrt(0.5), 1e-9, "behind the front");
  check(flood.sample(front + 1e-10) == 0, "ahead of the front");

  const ExactScalarRiemann kink([](const double u) { return std::abs(u - 0.3); }, 0, 1);
  check_near(kink.sample(0.6), 0.3, 1e-12, "a flux with a kink");
  const ExactScalarRiemann contact([](const double u) { return 0.7 * u; }, 0.1, 0.9);
  check(contact.sample(0.699999) == 0.1 && contact.sample(0.700001) == 0.9, "a linear flux");
  check(ExactScalarRiemann(buckley_leverett, 0.4, 0.4).sample(1) == 0.4, "no jump");
  passed("Scalar Riemann problems");
}

void check_planar_jump()
{
  const DomainBox box{3, {{0, -1e-9, 5}}, {{1, 1e-9, 6}}};
  const auto find = [&](bool (*is_left)(const Position &)) {
    return find_planar_jump([&](const Position &x) { return std::vector{1., is_left(x) ? 2. : 3.}; }, box);
  };
  const PlanarJump jump = find([](const Position &x) { return x[1] < 3e-10; });
  check(jump.axis == 1 && jump.position == 3e-10 && jump.left[1] == 2 && jump.right[1] == 3, "the jump");
  check_refused([&] { find([](const Position &) { return true; }); }, "not two constant states");
  check_refused([&] { find([](const Position &x) { return x[0] + x[2] < 6; }); }, "not two constant states");
  check_refused([&] { find([](const Position &x) { return x[0] < 0.2 || (x[0] > 0.5 && x[0] < 0.501); }); },
                "not two constant states");
  passed("Planar jumps");
}

Characteristics burgers(const DomainBox &box, const std::function<double(const Position &)> &initial_value)
{
  const double y = box.dim - 1;
  return {box, initial_value,
          [y](const double u) {
            return Position{{u * u / 2, y * u * u / 2, 0}};
          },
          [y](const double u) {
            return Position{{u, y * u, 0}};
          }};
}

// A characteristic from y carries its value until it meets the shock, which by symmetry moves with the mean.
void check_characteristics()
{
  const DomainBox line{1, {}, {{2 * pi, 0, 0}}, {{true, false, false}}};
  const DomainBox square{2, {}, {{4 * pi, 4 * pi, 0}}, {{true, true, false}}};
  const auto wave_1d = burgers(line, [](const Position &x) { return 0.5 + std::sin(x[0]); });
  const auto wave_2d = burgers(square, [](const Position &x) { return 0.5 + std::sin((x[0] + x[1]) / 2); });
  for (const double t : {0., 0.5, 0.95, 1.01, 1.5, 20.})
    for (double y = -3.14; y < pi; y += 0.0031)
      if (std::abs(y + t * std::sin(y)) < pi)
      {
        const double u = 0.5 + std::sin(y), x = y + t * u;
        check_near(wave_1d.value({{x, 0, 0}}, t), u, 1e-13, "1D Burgers at t = ", t, " from ", y);
        check_near(wave_2d.value({{x + 1, x - 1, 0}}, t), u, 1e-13, "2D Burgers at t = ", t, " from ", y);
      }

  // The fan of a unit box catches its shock at t = 2, after which the shock is at sqrt(2 t).
  const DomainBox open{1, {{-1, 0, 0}}, {{5, 0, 0}}};
  const auto pulse = [](const Position &x) { return x[0] > 0 && x[0] < 1 ? 1. : 0.; };
  const auto box_wave = burgers(open, pulse);
  for (const double x : {-0.5, 0.3, 1.2, 1.4999999, 1.5000001, 3.9999999, 4.0000001})
  {
    check_near(box_wave.value({{x, 0, 0}}, 1), x < 1.5 ? std::clamp(x, 0., 1.) : 0, 1e-14, "box at ", x);
    check_near(box_wave.value({{x, 0, 0}}, 8), x > 0 && x < 4 ? x / 8 : 0, 1e-14, "triangle at ", x);
  }
  check_near(burgers(open, [](const Position &x) { return -x[0]; }).value({{4, 0, 0}}, 0.5), -8, 1e-13,
             "a foot outside the box");

  const auto flux = [](const double u) { return Position{{buckley_leverett(u), 0, 0}}; };
  const auto speed = [](const double u) { return Position{{buckley_leverett_speed(u), 0, 0}}; };
  const Characteristics smooth(
    line, [](const Position &x) { return 0.5 + 0.4 * std::sin(x[0]); }, flux, speed);
  check_near(smooth.value({{pi / 6 + 0.1 * buckley_leverett_speed(0.7), 0, 0}}, 0.1), 0.7, 1e-14,
             "not convex");
  check_refused([&] { smooth.check_time(2); }, "until shocks form");
  check_refused([&] { Characteristics(open, pulse, flux, speed).check_time(1e-6); }, "until shocks form");
  passed("Characteristics");
}

void check_transport()
{
  const auto hill = [](const Position &x) { return 2 + std::sin(x[0]) * std::cos(x[1]); };
  const DomainBox line{1, {}, {{2 * pi, 0, 0}}, {{true, false, false}}},
    square{2, {{-1, -1, 0}}, {{1, 1, 0}}};
  const Transport rotation(
    square, hill,
    [](const Position &x, double) {
      return Position{{-x[1], x[0], 0}};
    },
    8);
  const Transport pulsing(
    line, hill,
    [](const Position &, double t) {
      return Position{{std::cos(t), 0, 0}};
    },
    99);
  const Transport gathering(
    line, [](const Position &) { return 1.; },
    [](const Position &x, double) {
      return Position{{std::sin(x[0]), 0, 0}};
    },
    1);
  for (double x = 0.01; x < 6; x += 0.1)
  {
    check_near(rotation.value({{x / 6, 0.3, 0}}, 2.5 * pi), hill({{0.3, -x / 6, 0}}), 1e-11, "rotation");
    check_near(pulsing.value({{x, 0, 0}}, 24 * pi), 2 + std::sin(x), 1e-10,
               "a velocity that depends on time");
    check_near(gathering.value({{x, 0, 0}}, 1), 1 / (std::cosh(1.) + std::sinh(1.) * std::cos(x)), 1e-10,
               "a velocity with divergence");
  }
  const Transport broken(
    line, hill,
    [](const Position &, double) {
      return Position{{NAN, 0, 0}};
    },
    1);
  check_refused([&] { broken.value({}, 1); }, "cannot follow the velocity");
  passed("Transport");
}

int main()
{
  check_toro();
  check_extreme_gases();
  check_shallow_water();
  check_scalar_riemann();
  check_planar_jump();
  check_characteristics();
  check_transport();
}
