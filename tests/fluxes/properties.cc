// Seeded properties of the equations, their eigenvectors and the numerical fluxes.

#include <fvsdg/equations/euler.h>
#include <fvsdg/equations/scalar.h>
#include <fvsdg/equations/shallow_water.h>

#include "checks.h"
#include "laws.h"

DEAL_II_DISABLE_EXTRA_DIAGNOSTICS
#include <Sacado_Fad_DFad.hpp>
DEAL_II_ENABLE_EXTRA_DIAGNOSTICS

using namespace fvsdg;

constexpr int n_samples = 400;

/// Compares to round-off, measured by `size`. What is not finite fails.
void check_same(const Vector &value, const Vector &expected, const Vector &size, const std::string &what)
{
  check(value.size() == size.size(), what, ": the number of components");
  for (std::size_t c = 0; c < value.size(); ++c)
    check_near(value[c], expected[c], 1e-13 * size[c], what, ", component ", c);
}

void check_flux(const Vector &value, const Vector &expected, const Face &face, const std::string &what)
{
  check_same(value, expected, face.speed * face.size, what);
}

/// Reflects the entries from `first` on in the plane normal to `axis`.
Vector reflected(Vector u, const Vector &axis, const std::size_t first)
{
  const std::slice part(first, axis.size(), 1);
  if (u.size() >= first + axis.size())
    u[part] -= Vector(2 * dot(u[part], axis) * axis);
  return u;
}

void check_face(const Law &law, const NumericalFlux &flux, const Face &face, const std::string &what)
{
  const auto &[a, b, normal, size, speed] = face;
  const Vector value = flux.scalar(face), physical = law.flux(a, normal);
  check_flux(flux.scalar({a, a, normal, size, speed}), physical, face, what + "consistency");
  check_flux(-flux.scalar({b, a, -normal, size, speed}), value, face, what + "conservation");
  if (flux.outgoing)
    check_flux(flux.outgoing(face) - flux.outgoing({a, a, -normal, size, speed}), physical, face,
               what + "F+ + F-");

  // The second reflection completes a rotation.
  Face turned = face;
  Vector expected = value;
  for (int i = 0; i < 2 && law.is_isotropic; ++i)
  {
    const Vector axis = random_direction(law.dim);
    turned = {reflected(turned.inside, axis, 1), reflected(turned.outside, axis, 1),
              reflected(turned.normal, axis, 0), size, speed};
    expected = reflected(expected, axis, 1);
    check_flux(flux.scalar(turned), expected, face, what + "rotation");
  }
}

void check_number_types(const NumericalFlux &flux, std::vector<Face> faces, const std::string &what)
{
  for (Face &face : faces)
    face.speed = faces[0].speed;
  for (const BatchFunction &batched : flux.batched)
  {
    const std::vector<Vector> values = batched(faces);
    for (std::size_t i = 0; i < faces.size(); ++i)
      check_flux(values[i], flux.scalar(faces[i]), faces[i], what + "SIMD");
  }
}

void check_monotone(const Law &law, const NumericalFlux &flux, const Face &face, const std::string &what)
{
  // Osher's condition for an E-flux follows from monotonicity, and is enough for the bounds and the entropy.
  const double value = flux.scalar(face)[0];
  const Vector jump = face.outside - face.inside;
  for (int i = 0; i <= 20; ++i)
    check((value - law.flux(face.inside + i / 20. * jump, face.normal)[0]) * jump[0] <= 1e-13, what,
          "not an E-flux between ", face.inside[0], " and ", face.outside[0]);
  if (!law.has_exact_speeds)
    return;

  Face more_inside = face, more_outside = face;
  more_inside.inside[0] += 1e-3;
  more_outside.outside[0] += 1e-3;
  check(flux.scalar(more_inside)[0] >= value - 1e-13 && flux.scalar(more_outside)[0] <= value + 1e-13, what,
        "not monotone between ", face.inside[0], " and ", face.outside[0]);
}

void check_law(const Law &law)
{
  std::string names;
  for (const auto &[name, flux] : law.fluxes)
  {
    const std::string what = internal::concat(law.name, " in ", law.dim, "D, ", name, ": ");
    const std::vector<Face> hard_faces = law.hard_faces();
    for (const Face &face : hard_faces)
      check_face(law, flux, face, what);
    check_number_types(flux, hard_faces, what);

    // Faces in one pack share the speed of the flux, so they have to be in like units.
    std::map<long, std::vector<Face>> by_speed;
    for (int i = 0; i < 10 * n_samples; ++i)
    {
      Face face = law.random_face();
      check_face(law, flux, face, what);
      if (face.size.size() == 1)
        check_monotone(law, flux, face, what);
      by_speed[std::lround(std::log2(face.speed))].push_back(std::move(face));
    }
    for (const auto &group : by_speed)
      check_number_types(flux, group.second, what);
    names += (names.empty() ? "" : ", ") + name;
  }
  passed(law.name, " in ", law.dim, "D with ", names);
}

/// The derivative of the flux along `change`, by automatic differentiation.
template <typename E>
Vector jacobian_times(const E &equation, const Vector &u, const Vector &normal, const Vector &change)
{
  using Dual = Sacado::Fad::DFad<double>;
  std::vector<Dual> state(std::begin(u), std::end(u));
  const std::vector<Dual> direction(std::begin(normal), std::end(normal));
  for (int c = 0; c < E::n_components; ++c)
  {
    state[c].diff(0, 1);
    state[c].fastAccessDx(0) = change[c];
  }
  const auto flux = equation.flux(state, direction);
  return to_vector(Values<double, E::n_components>::generate([&](const int c) { return flux[c].dx(0); }));
}

template <typename E>
void check_eigenvectors(const E &equation, const Law &law, const Face &face)
{
  constexpr int n = E::n_components;
  const auto waves = equation.characteristics(face.inside, face.normal);
  const Vector speeds = to_vector(waves.speeds);
  check(std::is_sorted(std::begin(speeds), std::end(speeds)), law.name, ": the order of the eigenvalues");
  check_flux(to_vector(equation.flux(face.inside, Vector(3. * face.normal))) / 3.,
             law.flux(face.inside, face.normal), face, law.name + ": flux");
  for (int c = 0; c < n; ++c)
  {
    Vector unit(n);
    unit[c] = 1;
    check_same(to_vector(waves.project(waves.expand(unit))), unit, Vector(10., n), law.name + ": L R");
    const Vector change = unit * face.size;
    check_same(to_vector(waves.expand(Vector(speeds * to_vector(waves.project(change))))),
               jacobian_times(equation, face.inside, face.normal, change), 100 * face.speed * face.size,
               law.name + ": R Lambda L");
  }
  if constexpr (internal::has<internal::RoeAverage, E>)
    check_flux(jacobian_times(equation, to_vector(equation.roe_average(face.inside, face.outside)),
                              face.normal, face.outside - face.inside),
               law.flux(face.outside, face.normal) - law.flux(face.inside, face.normal), face,
               law.name + ": Roe's jump condition");
}

template <typename E>
Law check_equation(const E &equation, const Law &description)
{
  Law law = with_fluxes(description, equation);
  for (int i = 0; i < n_samples; ++i)
  {
    Face face = law.random_face();
    check_eigenvectors(equation, law, face);

    // The tangents of a normal along an axis are the ones that a formula may divide by zero for.
    face.normal = 0;
    face.normal[i % law.dim] = i / law.dim % 2 == 0 ? 1 : -1;
    check_eigenvectors(equation, law, face);
  }
  check_law(law);
  return law;
}

using WallState = std::function<Vector(const Vector &u, const Vector &normal)>;

void check_walls(const Fluid &fluid, const Law &law, const WallState &wall_state)
{
  for (const auto &[name, flux] : law.fluxes)
    for (int quarters = -40; quarters <= 40; ++quarters)
    {
      const Vector normal = random_direction(law.dim), slip = random_direction(law.dim);
      const Vector u = fluid.state(1, slip + (quarters / 4. - dot(slip, normal)) * normal, 1);
      const Face face = fluid.face(u, wall_state(u, normal), normal, 12);
      const Vector value = flux.scalar(face);

      const std::slice momentum(1, law.dim, 1);
      Vector pressure_alone(value.size());
      pressure_alone[momentum] = Vector(dot(value[momentum], normal) * normal);
      check_flux(value, pressure_alone, face, internal::concat(name, " at a wall, Mach ", quarters / 4.));
    }
}

void check_upwinding(const Fluid &fluid, const Law &law)
{
  const Vector normal = random_direction(law.dim);
  const Face fast = fluid.face(fluid.state(1, 3. * normal, 1), fluid.state(2, 2. * normal, 0.7), normal, 4);
  for (const std::string name : {"steger warming", "van leer", "ausm", "roe", "hll", "hllc"})
    check_flux(law.fluxes.at(name).scalar(fast), law.flux(fast.inside, normal), fast, name + ", supersonic");

  // A jump of the tangential velocity and, in a gas, of the density at equal pressure.
  const Vector any = random_direction(law.dim), slip = any - dot(any, normal) * normal;
  const Face contact =
    fluid.face(fluid.state(1, slip + 0.1 * normal, 1),
               fluid.state(4, 0.1 * normal - slip, fluid.gravity > 0 ? 1 : 0.5), normal, 4);
  for (const std::string name : {"roe", "hllc"})
    check_flux(law.fluxes.at(name).scalar(contact), law.flux(contact.inside, normal), contact,
               name + ", contact");
}

template <typename E>
void check_fluid(const E &equation, const Fluid &fluid)
{
  const Law law = check_equation(equation, fluid.law());
  check_walls(fluid, law,
              [&](const Vector &u, const Vector &normal)
              { return to_vector(equation.wall_state(u, normal)); });
  check_upwinding(fluid, law);

  const Vector u = fluid.state(2, Vector(0.3, law.dim), 1), ones(1., u.size());
  Vector primitive(0.3, u.size());
  primitive[0] = u[0];
  if (E::has_energy)
    primitive[law.dim + 1] = 2 / fluid.gamma;
  check_same(to_vector(equation.to_primitive(u)), primitive, ones, "primitive variables");
  check_same(to_vector(equation.to_conserved(primitive)), u, ones, "conserved variables");
}

void check_scalar_laws()
{
  check_equation(Burgers<2>(), scalar_law("Burgers",
                                          [](const Vector &u, const Vector &normal) -> Vector
                                          { return u * u / 2. * normal.sum(); }));

  const Field unused{[](const Position &, double, double *) {}};
  check_equation(Advection<2>(unused), scalar_law(
                                         "advection",
                                         [](const Vector &u, const Vector &normal)
                                         { return Vector{u[0] * (u[1] * normal[0] + u[2] * normal[1])}; },
                                         true));

  check_equation(BuckleyLeverett<2>(),
                 scalar_law("Buckley-Leverett",
                            [](const Vector &u, const Vector &normal) -> Vector
                            { return u * u / (u * u + (1. - u) * (1. - u) / 4.) * normal.sum(); }));

  // The flux of Kurganov, Petrova and Popov, which is not convex along any direction.
  const ScalarLaw<2> rotating(
    [](const double u, double *f)
    {
      f[0] = std::sin(u);
      f[1] = std::cos(u);
    });
  Law law = scalar_law("scalar law",
                       [](const Vector &u, const Vector &normal) -> Vector
                       { return std::sin(u) * normal[0] + std::cos(u) * normal[1]; });
  for (int i = 0; i < n_samples; ++i)
  {
    const auto [u, outside, normal, size, speed] = law.random_face();
    check_near(rotating.characteristics(u, normal).speeds[0],
               std::cos(u[0]) * normal[0] - std::sin(u[0]) * normal[1], 1e-9, "a speed from differences");
  }
  law.has_exact_speeds = false;
  check_law(with_fluxes(law, rotating));
}

int main()
{
  check_fluid(Euler<1>(1.4), {1, 1.4, 0});
  check_fluid(Euler<2>(5. / 3), {2, 5. / 3, 0});
  check_fluid(Euler<3>(1.1), {3, 1.1, 0});
  check_fluid(ShallowWater<1>(1), {1, 2, 1});
  check_fluid(ShallowWater<2>(9.81), {2, 2, 9.81});
  check_scalar_laws();
}
