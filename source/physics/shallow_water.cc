#include "physics/shallow_water.h"
#include <fvsdg/equations/shallow_water.h>

namespace fvsdg::internal
{
  namespace
  {
    /// Still water that is deeper than the highest point by this factor is clear of the positivity floor.
    constexpr double clearance = 1.1;

    /// Only the water above the higher bottom meets the other side: the hydrostatic reconstruction of Audusse
    /// and others, SIAM J. Sci. Comput. 25 (2004).
    void lower_to_common_bottom(const unsigned int n_components, const unsigned int n_points, Pack *states,
                                const Pack *other)
    {
      for (unsigned int q = 0; q < n_points; ++q)
      {
        const unsigned int floor = n_components * n_points + q;
        const Pack step = math::max(other[floor] - states[floor], Pack(0.));

        // A film that is lost in the round-off of the elevation would race about at random. It stays put.
        const Pack film = 1e-8 * math::max(math::abs(other[floor]), math::abs(states[floor]));
        const Pack above = states[q] - step,
                   flowing = math::max(math::min(above, 2. * (above - film)), Pack(0.));
        const Pack fraction = flowing * math::inverse_or_zero(states[q]);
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

    Projector projector(*grid, finest_level, offset_field);
    const Matrix at_points = grid->basis->modes.values(grid->basis->check_points(true));
    std::vector<double> heights(at_points.rows());
    for (unsigned int cell = 0; cell < grid->n_owned; ++cell)
    {
      double *own = bottom.row(cell);
      if (const double *old = setup.known_row ? setup.known_row(bottom, cell) : nullptr)
      {
        std::copy_n(old, bottom.row_length, own);
        continue;
      }
      projector.project(cell, 1, offset_field, own);
      at_points.apply(own, heights.data());
      own[n_modes] = grid->mean(cell, own);
      own[n_modes + 1] = clearance * (*std::max_element(heights.begin(), heights.end()) - own[n_modes]);
    }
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
    const auto subtract_pressure = [&](const Pack *depths, const double sign, Pack *result)
    {
      for (unsigned int q = 0; q < n_points; ++q)
      {
        const Pack force = 0.5 * sign * gravity * depths[q] * depths[q] * face.normals.at(q)[dim];
        for (unsigned int d = 0; d < dim; ++d)
          result[(1 + d) * n_points + q] -= force * face.normals.at(q)[d];
      }
    };

    lower_to_common_bottom(n_components, n_points, face.inside, face.outside);
    lower_to_common_bottom(n_components, n_points, face.outside, face.inside);
    GridPhysics::face_flux(flux, face, inner, outer);
    subtract_pressure(face.inside, 1, inner);
    std::copy_n(inner, n_components * n_points, outer);
    subtract_pressure(face.inside, -1, outer);
    subtract_pressure(face.outside, 1, outer);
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
