#pragma once

// Where physics meets the basis: equations and fluxes act on arrays of points, with one virtual call a pack.
// Arrays are indexed by component and then by point. A state has the conserved variables and then the
// equation's given fields.

#include <fvsdg/base/field.h>
#include <fvsdg/base/values.h>

#include <map>
#include <memory>
#include <string>

namespace fvsdg::internal
{
  /// Reads `n` packs that lie `stride` apart.
  template <int n>
  FVSDG_INLINE Values<Pack, n> read(const Pack *first, const std::size_t stride = 1)
  {
    return Values<Pack, n>::generate([&](const int c) { return first[c * stride]; });
  }

  template <int n>
  FVSDG_INLINE void write(const Values<Pack, n> &values, Pack *first, const std::size_t stride = 1)
  {
    FVSDG_UNROLL
    for (int c = 0; c < n; ++c)
      first[c * stride] = values[c];
  }

  /// Directions for the points of a pack: either one set for all points, or one set each.
  struct Directions
  {
    const Pack *data;

    /// The distance from one point's set to the next; 0 if they share one.
    unsigned int stride;

    const Pack *at(const unsigned int point) const { return data + std::size_t(point) * stride; }
  };

  /// A gas or shallow water at a point, for which pressure = constant · density^gamma along isentropes.
  struct GasPoint
  {
    double density, pressure;
    Position velocity;
  };

  class GridPhysics;
  struct GridPhysicsSetup;

  /// An equation, with its type erased.
  class EquationModel
  {
  public:
    virtual ~EquationModel() = default;

    unsigned int dim = 0, n_components = 0;
    std::vector<std::string> conserved_names, primitive_names, positive_names;

    /// The fields that follow the conserved variables in a state: a velocity, or steady coefficients.
    GivenField given;
    unsigned int state_size() const { return n_components + given.n_components; }

    /// Whether this is a scalar that the given field carries, so that its speeds do not depend on it.
    bool is_advection = false;

    /// Whether the flux depends on x in any other way. The states of to_fields() and its kin, and of
    /// average(), then need their coefficients.
    bool has_coefficients() const { return given.n_components > 0 && !is_advection; }

    /// The components that have a role, or none. The `dim` momenta follow each other.
    unsigned int density = none, momentum = none, energy = none;
    bool is_gas() const { return density != none; }
    bool is_momentum(const unsigned int c) const { return c >= momentum && c - momentum < dim; }

    /// For a gas, as in GasPoint.
    double gamma = 0;

    /// Whether the density may be zero, as on dry land.
    bool may_vanish = false;

    bool has_wall_state = false;

    /// Whether this is a scalar law in which a wave between two states can be faster than both.
    bool is_nonconvex = false;

    /// The flux that a parameter file gets unless it names one, and what to tell those who name certain
    /// others.
    std::string default_flux;
    std::map<std::string, std::string> flux_warnings;

    /// What expressions may name, where an empty field is 0; and what output shows beside the variables.
    std::map<std::string, Field> named_fields;
    std::map<std::string, std::function<double(const double *state, const Position &x)>> derived_fields;

    /// Set by an equation that needs more on a grid than its flux.
    std::function<std::shared_ptr<const GridPhysics>(const GridPhysicsSetup &)> make_physics;

    /// The fluxes along `dim` directions, indexed by component, direction and point. The components of the
    /// states are `stride` apart. They may lie where their first fluxes go.
    virtual void cell_flux(unsigned int n_points, const Pack *states, unsigned int stride,
                           Directions directions, Pack *fluxes) const = 0;

    /// By component and coordinate axis, if the equation has AxisFluxes: the component of the state that its
    /// flux equals, or else n_components plus its place among the `n_axis_fluxes` of axis_fluxes().
    std::vector<unsigned int> axis_flux_places;
    unsigned int n_axis_fluxes = 0;

    /// The fluxes may lie where the states do.
    virtual void axis_fluxes(unsigned int n_points, const Pack *states, Pack *fluxes) const = 0;

    /// The mirror images of states, if there are any.
    virtual void wall_states(unsigned int n_points, const Pack *inside, Directions normals,
                             Pack *outside) const = 0;

    /// A state of a gas in its own terms.
    virtual GasPoint gas_point(const double *state) const = 0;

    /// The fastest wave between two states along each axis of a row of Grid::axes. Unless the flux is
    /// nonconvex, only the first state counts.
    virtual void axis_speeds(const Pack *state, const Pack *other, unsigned int n_axes, const Pack *axes,
                             Pack *speeds) const = 0;

    /// Replaces `n_vectors` vectors by their characteristic fields at a state, and gives the fields' scales.
    virtual void to_fields(const Pack *state, const Pack *normal, unsigned int n_vectors, Pack *vectors,
                           Pack *scales) const = 0;

    /// For a system: by axis, how far a characteristic field of the deviations exceeds the axis's threshold
    /// times its scale. The deviations run by component, axis and `per_axis` faces. Where fields come from
    /// FromFlux, the components stand in for them.
    virtual void field_excess(const Pack *state, unsigned int n_axes, const Pack *axes, unsigned int per_axis,
                              const Pack *deviations, const Pack *thresholds, Pack *excess) const = 0;

    /// The reverse of to_fields().
    virtual void from_fields(const Pack *state, const Pack *normal, unsigned int n_vectors,
                             Pack *vectors) const = 0;

    /// Roe's average if it is asked for and the equation has one, else the arithmetic mean.
    virtual void average(bool roe, const Pack *a, const Pack *b, Pack *result) const = 0;

    /// The quantities of positive_names.
    virtual void positive_quantities(const Pack *state, Pack *quantities) const = 0;
    virtual void positive_quantities(const double *state, double *quantities) const = 0;

    /// 1 in the lanes whose states are finite and have their positive quantities positive, else 0.
    virtual Pack is_admissible(const Pack *states, unsigned int n_points = 1) const = 0;

    /// 1 in the lanes where admissible_theta() is sure to be 1 for any states within `radii` of `centre`.
    virtual Pack is_well_inside(const Pack *mean, const Pack *centre, const Pack *radii) const = 0;

    /// The largest θ ≤ 1 for which mean + θ (state - mean) is safely admissible at all points.
    virtual Pack admissible_theta(const Pack *mean, unsigned int n_points, const Pack *states) const = 0;

    /// Conversions of one state, which may be in place. Without primitive variables they copy.
    virtual void to_primitive(const double *conserved, double *primitive) const = 0;
    virtual void to_conserved(const double *primitive, double *conserved) const = 0;

    /// The same for states at points.
    virtual void to_primitive(unsigned int n_points, const Pack *states, Pack *primitives) const = 0;

    /// The pressure of a gas at points.
    virtual void pressures(unsigned int n_points, const Pack *states, Pack *values) const = 0;

    /// The flux along a direction, of a state with its given fields.
    virtual void point_flux(const double *state, const double *direction, double *flux) const = 0;

    /// The lowest eigenvalue along a unit normal.
    virtual double slowest_speed(const double *state, const double *normal) const = 0;
  };

  /// A numerical flux for one equation, with its type erased.
  class FluxModel
  {
  public:
    virtual ~FluxModel() = default;

    /// The stable step, as a fraction of that of upwind advection.
    double stability = 1;

    /// The speed by which it damps beyond that of the waves.
    double added_speed = 0;

    /// Whether face_flux() wants the fastest wave of the domain, and the speed that it was given instead.
    bool needs_global_speed = false;
    double fixed_speed = 0;

    /// The flux times the area. Each set of `normals` is the unit normal and then the area.
    virtual void face_flux(unsigned int n_points, const Pack *inside, const Pack *outside, Directions normals,
                           double global_speed, Pack *fluxes) const = 0;
  };
} // namespace fvsdg::internal
