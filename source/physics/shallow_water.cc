#include "physics/shallow_water.h"
#include "base/collective_errors.h"
#include <fvsdg/equations/shallow_water.h>

namespace fvsdg::internal
{
  namespace
  {
    /// Still water that is deeper than the highest point by this factor is clear of the positivity floor.
    constexpr double clearance = 1.1;

    void lower_to_common_bottom(const unsigned int n_components, const unsigned int n_points, Pack *states,
                                const Pack *other)
    {
      for (unsigned int q = 0; q < n_points; ++q)
      {
        const unsigned int floor = n_components * n_points + q;
        const Pack fraction =
          depth_above_step(states[q], states[floor], other[floor]) * math::inverse_or_zero(states[q]);
        for (unsigned int c = 0; c < n_components; ++c)
          states[c * n_points + q] *= fraction;
      }
    }
  } // namespace

  void describe_water(EquationModel &model, const double gravity, const Field &bottom)
  {
    model.default_flux = "van leer";
    model.flux_warnings["steger warming"] = "Steger-Warming splitting of shallow water is unstable at Froude "
                                            "numbers of 0.71 to 1; van leer is not.";
    model.named_fields["bottom"] = bottom;
    if (!bottom.evaluate)
      return;

    const auto elevation = [bottom](const double *, const Position &x)
    {
      double value = 0;
      bottom.evaluate(x, 0, &value);
      return value;
    };
    model.derived_fields["bottom"] = elevation;
    model.derived_fields["surface"] = [elevation](const double *u, const Position &x)
    { return u[0] + elevation(u, x); };
    model.make_physics = [=](const GridPhysicsSetup &setup)
    { return std::make_shared<WaterOverBottom>(setup, gravity, bottom); };
  }

  WaterOverBottom::WaterOverBottom(const GridPhysicsSetup &setup, const double gravity, Field elevation)
    : GridPhysics(setup), gravity(gravity), n_components(equation->n_components), n_modes(grid->n_modes()),
      bottom("bottom", Block::Kind::given, n_modes + 2, *grid)
  {
    given_blocks = {offset = &bottom};
    offset_field = std::move(elevation);
    is_conservative = false;

    Projector projector(*grid, finest_level, offset_field, data_spacing);
    const Matrix at_points = grid->basis->modes.values(grid->basis->check_points(true));
    std::vector<double> heights(at_points.rows());
    const auto sample = [&](const unsigned int cell)
    {
      double *own = bottom.row(cell);
      if (const double *old = setup.known_row ? setup.known_row(bottom, cell) : nullptr)
      {
        std::copy_n(old, bottom.row_length, own);
        return;
      }
      projector.project(cell, 1, offset_field, own);
      at_points.apply(own, heights.data());
      own[n_modes] = grid->mean(cell, own);
      own[n_modes + 1] = clearance * (*std::max_element(heights.begin(), heights.end()) - own[n_modes]);
    };
    fail_together(grid->communicator,
                  [&]
                  {
                    for (unsigned int cell = 0; cell < grid->n_owned; ++cell)
                      sample(cell);
                  });
    Exchange(grid->communicator, grid->partners, bottom.row_length)
      .complete(bottom.rows.begin(), grid->n_owned);
  }

  void WaterOverBottom::add_effective_bathymetry(const double *row, const double depth, double *modes) const
  {
    const double scaling = bathymetry_scaling(depth, row[n_modes + 1]);
    modes[0] += row[0] - (1 - scaling) * (row[0] - row[n_modes]);
    for (unsigned int m = 1; m < n_modes; ++m)
      modes[m] += scaling * row[m];
  }

  void WaterOverBottom::add_offset(const unsigned int cell, double *modes) const
  {
    add_effective_bathymetry(bottom.row(cell), grid->mean(cell, modes), modes);
  }

  // The surface is the cell's own. A shore cell has it over a flatter bottom, and any other over a smoother
  // one.
  void WaterOverBottom::correct_point(const unsigned int cell, const double *modes,
                                      const double *shape_values, const Position &x, double *state) const
  {
    const double mean = grid->mean(cell, modes);
    if (!(mean > math::tiny) || n_modes == 1)
      return;
    std::array<double, Basis::max_modes> effective{};
    add_effective_bathymetry(bottom.row(cell), mean, effective.data());
    double elevation = 0;
    offset_field.evaluate(x, 0, &elevation);
    const double depth =
      std::max(state[0] + (std::inner_product(shape_values, shape_values + n_modes, effective.begin(), 0.) -
                           elevation),
               0.);
    for (unsigned int c = 1; c < n_components && (mean < shore_depth(cell) || depth < 0.5 * state[0]); ++c)
      state[c] = depth * grid->mean(cell, modes + c * n_modes) / mean;
    state[0] = depth;
  }

  void WaterOverBottom::load_offset(const Lanes<unsigned int> &cells, const Pack *modes, Pack *result) const
  {
    std::array<Pack, Basis::max_modes + 2> own;
    load_rows(bottom.rows.begin(), bottom.row_length, cells, own.data());
    Pack depth;
    grid->means({cells, n_lanes, !grid->mean_weights.empty()}, 1, modes, &depth);
    std::copy_n(own.begin(), n_modes, result);
    if (!any_positive(own[n_modes + 1] - depth))
      return;

    const Pack scaling =
      make_pack([&](const unsigned int l) { return bathymetry_scaling(depth[l], own[n_modes + 1][l]); });
    result[0] -= (1. - scaling) * (own[0] - own[n_modes]);
    for (unsigned int m = 1; m < n_modes; ++m)
      result[m] *= scaling;
  }

  // The pressure g h² / 2 leaves the flux, and joins the bottom's force as -g h grad(h + b), which vanishes
  // for still water.
  void WaterOverBottom::add_volume_terms(const VolumeTerms &terms) const
  {
    const unsigned int dim = grid->dim(), n_points = grid->basis->rule.size();
    Pack *surface = terms.work, *slope_modes = surface + n_modes, *slope = slope_modes + n_modes;
    for (unsigned int m = 0; m < n_modes; ++m)
      surface[m] = terms.modes[n_components * n_modes + m] + terms.modes[m];
    for (unsigned int d = 0; d < dim; ++d)
    {
      grid->basis->derivatives[d].apply(surface, slope_modes);
      grid->kernels->evaluate(1, slope_modes, slope);
      for (unsigned int q = 0; q < n_points; ++q)
        for (unsigned int e = 0; e < dim; ++e)
        {
          const Pack weight = gravity * terms.states[q] * terms.metric.at(q)[d * dim + e];
          terms.fluxes[((1 + e) * dim + d) * n_points + q] -= 0.5 * weight * terms.states[q];
          terms.sources[(1 + e) * n_points + q] -= weight * slope[q];
        }
    }
  }

  // Each side takes its own pressure out of the flux, as add_volume_terms() does within the cell.
  void WaterOverBottom::face_flux(const FluxModel &flux, const FaceStates &face, Pack *inner,
                                  Pack *outer) const
  {
    const unsigned int dim = grid->dim(), n_points = face.n_points;
    const Pack *inner_bottom = face.inside + n_components * n_points,
               *outer_bottom = face.outside + n_components * n_points;
    drops.resize(n_points);
    for (unsigned int q = 0; q < n_points; ++q)
    {
      const Pack step = inner_bottom[q] - outer_bottom[q];
      drops[q] = math::max(step - math::max(face.outside[q], Pack(0.)), Pack(0.)) +
                 math::min(step + math::max(face.inside[q], Pack(0.)), Pack(0.));
    }

    lower_to_common_bottom(n_components, n_points, face.inside, face.outside);
    lower_to_common_bottom(n_components, n_points, face.outside, face.inside);
    GridPhysics::face_flux(flux, face, inner, outer);
    std::copy_n(inner, n_points, outer);
    for (unsigned int q = 0; q < n_points; ++q)
    {
      const Pack *normal = face.normals.at(q);
      const Pack of_inside = gravity * normal[dim] * own_thrust(face.inside[q], drops[q]),
                 of_outside = gravity * normal[dim] * own_thrust(face.outside[q], -drops[q]);
      for (unsigned int d = 0, i = n_points + q; d < dim; ++d, i += n_points)
      {
        outer[i] = inner[i] - of_outside * normal[d];
        inner[i] -= of_inside * normal[d];
      }
    }
  }

  // The bottom goes on without a step. The depth changes only as far as it would both in a lake and in a
  // uniform stream.
  void WaterOverBottom::continue_outwards(const unsigned int n_points, const Pack *inside,
                                          Pack *outside) const
  {
    for (unsigned int q = 0, floor = n_components * n_points; q < n_points; ++q, ++floor)
    {
      const Pack in_stream = outside[q] - inside[q], in_lake = in_stream + (outside[floor] - inside[floor]);
      const Pack change = math::max(math::min(in_stream, in_lake),
                                    math::min(math::max(in_stream, in_lake), Pack(0.))),
                 depth = inside[q] + change;
      const Pack thinning =
        math::if_less(depth, outside[q], depth * math::inverse_or_zero(outside[q]), Pack(1.));
      for (unsigned int c = 1; c < n_components; ++c)
        outside[c * n_points + q] *= thinning;
      outside[q] = depth;
      outside[floor] = inside[floor];
    }
  }

  // The water that a shore cell gains or loses fills it from its low side, so that the change of the
  // bathymetry's scaling does not tilt the surface.
  void WaterOverBottom::adjust_rates(const Grid::CellPack &pack, const Pack *modes, Pack *rates) const
  {
    Pack depth, rise, mean;
    grid->means(pack, 1, modes, &depth);
    const Pack threshold = make_pack([&](const unsigned int l) { return shore_depth(pack.cells[l]); });
    if (!any_positive(threshold - depth))
      return;

    std::array<Pack, Basis::max_modes + 2> variation;
    load_rows(bottom.rows.begin(), bottom.row_length, pack.cells, variation.data());
    variation[0] -= variation[n_modes];
    grid->means(pack, 1, rates, &rise);
    rise = math::if_less(depth, threshold, rise * math::inverse_or_zero(threshold), Pack(0.));
    for (unsigned int c = 0; c < n_components; ++c)
    {
      grid->means(pack, 1, modes + c * n_modes, &mean);
      const Pack factor = c == 0 ? rise : rise * mean * math::inverse_or_zero(depth);
      for (unsigned int m = 0; m < n_modes; ++m)
        rates[c * n_modes + m] -= factor * variation[m];
    }
  }
} // namespace fvsdg::internal
