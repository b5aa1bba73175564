#pragma once

// Equations and fluxes behind std::function, so that each property is written and compiled once.

#include <fvsdg/fluxes/riemann_solvers.h>
#include <fvsdg/fluxes/splitting.h>

#include <functional>
#include <map>
#include <random>
#include <valarray>

using Vector = std::valarray<double>;

/// Uniform between the bounds, and the same with every standard library.
inline double uniform(const double low, const double high)
{
  static std::mt19937 generator(1);
  return low + (high - low) * static_cast<double>(generator()) / 4294967296.;
}

inline double dot(const Vector &a, const Vector &b)
{
  return (a * b).sum();
}

inline Vector random_direction(const int dim)
{
  Vector direction(dim);
  for (double &entry : direction)
    entry = uniform(-1, 1);
  return direction / std::sqrt(dot(direction, direction));
}

template <int n>
Vector to_vector(const fvsdg::Values<double, n> &values)
{
  return {values.entries.data(), n};
}

/// A face between two states. `speed` bounds its waves, and `size` the components of its states.
struct Face
{
  Vector inside, outside, normal, size;
  double speed;
};

using FaceFunction = std::function<Vector(const Face &)>;

/// The results of a function on many faces, which it takes from consecutive lanes.
using BatchFunction = std::function<std::vector<Vector>(const std::vector<Face> &)>;

struct NumericalFlux
{
  FaceFunction scalar;
  std::vector<BatchFunction> batched;

  /// F⁺ of the inside state; empty unless the flux is a Splitting.
  FaceFunction outgoing;
};

struct Law
{
  std::string name;
  int dim;

  /// Whether the entries 1 to `dim` of a state are a vector that turns with the normal.
  bool is_isotropic;

  /// The flux as the textbooks have it, written without the library.
  std::function<Vector(const Vector &u, const Vector &normal)> flux;

  std::function<Face()> random_face;
  std::function<std::vector<Face>()> hard_faces;
  std::map<std::string, NumericalFlux> fluxes = {};

  /// False if the fastest wave between two states is only sampled, which makes it waver as they move.
  bool has_exact_speeds = true;
};

/// `function(inside, outside, normal, speed)` in SIMD. All faces get the speed of the first.
template <typename Number, typename Function>
BatchFunction in_lanes(const Function &function)
{
  return [function](const std::vector<Face> &faces)
  {
    std::vector<Vector> results;
    for (std::size_t first = 0; first < faces.size(); first += Number::size())
    {
      const auto pack = [&](const Vector Face::*member)
      {
        std::array<Number, 5> packed{};
        for (std::size_t l = 0; l < Number::size(); ++l)
          for (std::size_t c = 0; c < (faces[0].*member).size(); ++c)
            packed[c][l] = (faces[(first + l) % faces.size()].*member)[c];
        return packed;
      };
      const auto values =
        function(pack(&Face::inside), pack(&Face::outside), pack(&Face::normal), faces[0].speed);
      for (std::size_t l = 0; l < Number::size() && results.size() < faces.size(); ++l)
      {
        Vector &result = results.emplace_back(values.entries.size());
        for (std::size_t c = 0; c < result.size(); ++c)
          result[c] = values[c][l];
      }
    }
    return results;
  };
}

/// The flux for a face whose waves are no faster than `speed`.
template <typename Flux>
Flux make_flux(const double speed, const bool smooth)
{
  if constexpr (std::is_same_v<Flux, fvsdg::StegerWarming>)
    return Flux(smooth ? speed / 10 : 0);
  else if constexpr (std::is_same_v<Flux, fvsdg::GlobalLaxFriedrichs>)
    return {speed};
  else
    return {};
}

template <typename Flux, typename E>
void add_flux(Law &law, const E &equation, const std::string &name, const bool smooth = false)
{
  if constexpr (Flux::template suits<E>)
  {
    const auto evaluate = [=](const auto &inside, const auto &outside, const auto &normal, const double speed)
    { return make_flux<Flux>(speed, smooth)(equation, inside, outside, normal); };
    NumericalFlux &flux = law.fluxes[name];
    flux.scalar = [=](const Face &f) { return to_vector(evaluate(f.inside, f.outside, f.normal, f.speed)); };
    flux.batched = {in_lanes<dealii::VectorizedArray<double>>(evaluate),
                    in_lanes<fvsdg::internal::Pack>(evaluate)};
    if constexpr (std::is_base_of_v<fvsdg::Splitting<Flux>, Flux>)
      flux.outgoing = [=](const Face &f)
      { return to_vector(make_flux<Flux>(f.speed, smooth).outgoing(equation, f.inside, f.normal)); };
  }
}

template <typename E>
Law with_fluxes(Law law, const E &equation)
{
  using namespace fvsdg;
  add_flux<StegerWarming>(law, equation, "steger warming");
  add_flux<StegerWarming>(law, equation, "smoothed steger warming", true);
  add_flux<VanLeer>(law, equation, "van leer");
  add_flux<Ausm>(law, equation, "ausm");
  add_flux<LocalLaxFriedrichs>(law, equation, "local lax friedrichs");
  add_flux<GlobalLaxFriedrichs>(law, equation, "global lax friedrichs");
  add_flux<Roe>(law, equation, "roe");
  add_flux<Hll>(law, equation, "hll");
  add_flux<Hllc>(law, equation, "hllc");
  return law;
}

/// An ideal gas or, if there is a gravity, shallow water.
struct Fluid
{
  int dim;
  double gamma, gravity;

  /// For water the speed of sound sets the depth, and the density is ignored.
  Vector state(const double density, const Vector &velocity, const double sound) const
  {
    Vector u(dim + (gravity > 0 ? 1 : 2));
    u[0] = gravity > 0 ? sound * sound / gravity : density;
    u[std::slice(1, dim, 1)] = Vector(u[0] * velocity);
    if (gravity == 0)
      u[dim + 1] = density * (sound * sound / (gamma * (gamma - 1)) + dot(velocity, velocity) / 2);
    return u;
  }

  Vector flux(const Vector &u, const Vector &normal) const
  {
    if (u[0] == 0)
      return 0. * u;
    const Vector velocity = Vector(u[std::slice(1, dim, 1)]) / u[0];
    const double q = dot(velocity, normal);
    const double pressure = gravity > 0 ? gravity * u[0] * u[0] / 2
                                        : (gamma - 1) * (u[dim + 1] - u[0] * dot(velocity, velocity) / 2);
    Vector f = q * u;
    f[std::slice(1, dim, 1)] += Vector(pressure * normal);
    if (gravity == 0)
      f[dim + 1] += q * pressure;
    return f;
  }

  Face face(const Vector &inside, const Vector &outside, const Vector &normal, const double speed) const
  {
    Vector size(std::max(inside[0], outside[0]) * speed, inside.size());
    size[0] /= speed;
    if (gravity == 0)
      size[dim + 1] *= speed;
    return {inside, outside, normal, size, speed};
  }

  /// Subsonic and supersonic, in units that vary by many powers of ten.
  Face random_face() const
  {
    const double mass = std::pow(10, uniform(-20, 20)), speed = std::pow(10, uniform(-10, 10));
    const auto draw = [&]
    {
      const double density = mass * std::pow(10, uniform(-1, 1)), sound = speed * uniform(0.3, 1);
      const Vector direction = random_direction(dim);
      return state(density, sound * uniform(0, 3) * direction, sound);
    };
    const Vector inside = draw(), outside = draw();
    return face(inside, outside, random_direction(dim), 4 * speed);
  }

  /// All pairs of states at rest, at sonic points, without sound, and nearly or wholly empty.
  std::vector<Face> hard_faces() const
  {
    std::vector<Face> faces;
    for (const bool is_oblique : {false, true})
    {
      Vector normal = is_oblique ? random_direction(dim) : Vector(0., dim);
      if (!is_oblique)
        normal[dim - 1] = -1;
      std::vector<Vector> states = {state(1, 0. * normal, 0), state(1e-100, 0. * normal, 1e-50)};
      for (const double mach : {0., -1., 1., -std::sqrt(0.5), std::sqrt(0.5), -3., 3.})
        for (const auto &[density, sound] : {std::pair(1., 1.), {1e-14, 1.}, {1e-14, 1e-7}})
          states.push_back(state(density, mach * sound * normal, sound));
      for (const Vector &inside : states)
        for (const Vector &outside : states)
          faces.push_back(face(inside, outside, normal, 4));
    }
    return faces;
  }

  Law law() const
  {
    return {gravity > 0 ? "shallow water" : "Euler",
            dim,
            true,
            [*this](const Vector &u, const Vector &normal) { return flux(u, normal); },
            [*this] { return random_face(); },
            [*this] { return hard_faces(); }};
  }
};

/// A scalar law in 2D with u between -1 and 2. An advected state also holds the velocity.
inline Law scalar_law(const std::string &name, const decltype(Law::flux) &flux,
                      const bool is_advected = false)
{
  const auto face = [=](const double a, const double b, const Vector &normal, const Vector &velocity)
  {
    const auto state = [&](const double u) {
      return is_advected ? Vector{u, velocity[0], velocity[1]} : Vector{u};
    };
    return Face{state(a), state(b), normal, {2.}, 6};
  };
  const auto random_face = [=]
  {
    const double a = uniform(-1, 2), b = uniform(-1, 2);
    const Vector normal = random_direction(2);
    return face(a, b, normal, random_direction(2));
  };
  const auto hard_faces = [=]
  {
    std::vector<Face> faces;
    for (const Vector &normal : {Vector{1, 0}, Vector{std::sqrt(0.5), -std::sqrt(0.5)}})
      for (const double velocity : {0., 1.})
        for (const double a : {-1., 0., 1e-200, 1.})
          for (const double b : {-1., 0., 1e-200, 1.})
            faces.push_back(face(a, b, normal, {velocity, velocity}));
    return faces;
  };
  return {name, 2, is_advected, flux, random_face, hard_faces};
}
