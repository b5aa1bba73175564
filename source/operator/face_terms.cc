#include "operator/face_terms.h"
#include <fvsdg/base/numbers.h>

namespace fvsdg::internal
{
  FaceTerms::FaceTerms(const Grid &grid, const Problem &problem, const Schedule &schedule,
                       const Bottom *bottom)
    : grid(grid), problem(problem), schedule(schedule), bottom(bottom),
      n_components(problem.equation->n_components), n_fields(n_components + (bottom != nullptr ? 1 : 0)),
      n_points(grid.basis->face_rule.size()), n_face_modes(grid.basis->face_modes.size()),
      coefficients(problem.equation->coefficients, problem.equation->n_coefficients),
      side(grid, n_components, bottom), inside((n_fields + problem.equation->n_coefficients) * n_points),
      outside(inside), fluxes(inside), moments(n_fields * n_face_modes), turned(moments)
  {
    const ReferenceCell &shape = grid.shape();
    for (unsigned int f = 0; f < shape.n_faces(); ++f)
      points.emplace_back(grid, shape.on_face(f, grid.basis->face_rule.points));
    for (const BoundaryCondition &part : problem.boundaries.parts)
      given_states.emplace_back(part.state, n_components);

    geometry.reserve(schedule.face_packs.size() * (shape.dim + 1));
    for (const Schedule::FacePack &pack : schedule.face_packs)
    {
      geometry_starts.push_back(geometry.size());
      const double sign = shape.sign_of(pack.inside_face);
      for (unsigned int q = 0; q < (pack.is_curved ? n_points : 1); ++q)
      {
        Lanes<Position> rows;
        for (unsigned int l = 0; l < n_lanes; ++l)
          rows[l] = points[pack.inside_face].metric(pack.inside[l], q).rows[shape.axis_of(pack.inside_face)];
        const Pack length = sign * make_pack([&](const unsigned int l) { return norm(rows[l]); });
        for (unsigned int d = 0; d < shape.dim; ++d)
          geometry.push_back(make_pack([&](const unsigned int l) { return rows[l][d]; }) / length);
        geometry.push_back(shape.is_triangle ? 2. * length : length);
      }
    }
  }

  void FaceTerms::compute(const unsigned int number, const StageInput &input, const LoadedCells &at_hand,
                          double *slots)
  {
    const Schedule::FacePack &pack = schedule.face_packs[number];
    const Directions normals{&geometry[geometry_starts[number]], pack.is_curved ? grid.dim() + 1 : 0};
    const bool is_interior = pack.condition == none;
    const auto modes_of = [&](const Lanes<unsigned int> &cells)
    { return at_hand.holds(cells) ? at_hand.modes() : side.load(cells, input); };

    const Pack *modes = modes_of(pack.inside);
    grid.kernels->evaluate_trace(pack.inside_face, n_fields, modes, inside.data());
    if (coefficients)
    {
      const Pack *values = coefficients.at(number, points[pack.inside_face], pack.inside, input.time);
      for (unsigned int i = n_components * n_points; i < inside.size(); ++i)
        inside[i] = outside[i] = input.coefficient_factor * *values++;
    }
    if (is_interior)
      evaluate_neighbor(pack, modes_of(pack.outside));
    else
      evaluate_boundary(number, modes, normals, input.time);

    if (bottom != nullptr)
    {
      lower_to_common_bottom(inside.data(), outside.data());
      lower_to_common_bottom(outside.data(), inside.data());
    }
    if (!is_interior && problem.boundary_type(pack.condition) == BoundaryType::wall &&
        !problem.equation->has_wall_state)
      std::fill(fluxes.begin(), fluxes.end(), Pack(0.));
    else
      problem.flux->face_flux(n_points, inside.data(), outside.data(), normals, input.global_speed,
                              fluxes.data());

    if (bottom != nullptr)
      subtract_pressure(inside.data(), normals, 1, fluxes.data());
    grid.kernels->integrate_face(n_components, fluxes.data(), moments.data());
    store(pack.inside_slots, moments.data(), slots);
    if (!is_interior || pack.shares_slots)
      return;

    if (bottom != nullptr)
    {
      subtract_pressure(inside.data(), normals, -1, fluxes.data());
      subtract_pressure(outside.data(), normals, 1, fluxes.data());
      grid.kernels->integrate_face(n_components, fluxes.data(), moments.data());
    }
    if (grid.shape().sign_of(pack.inside_face) == grid.shape().sign_of(pack.outside_face))
      for (Pack &moment : moments)
        moment = -moment;
    if (pack.match != 0)
      grid.basis->to_neighbor[pack.match].apply(moments.data(), turned.data(), n_components);
    store(pack.outside_slots, pack.match != 0 ? turned.data() : moments.data(), slots);
  }

  void FaceTerms::evaluate_neighbor(const Schedule::FacePack &pack, const Pack *modes)
  {
    if (pack.match == 0)
      return grid.kernels->evaluate_trace(pack.outside_face, n_fields, modes, outside.data());
    grid.kernels->trace(pack.outside_face, n_fields, modes, moments.data());
    grid.basis->from_neighbor[pack.match].apply(moments.data(), turned.data(), n_fields);
    grid.kernels->evaluate_face(n_fields, turned.data(), outside.data());
  }

  void FaceTerms::evaluate_boundary(const unsigned int number, const Pack *modes, const Directions &normals,
                                    const double time)
  {
    const Schedule::FacePack &pack = schedule.face_packs[number];
    const BoundaryType type = problem.boundary_type(pack.condition);
    if (type == BoundaryType::outflow)
    {
      grid.basis->normal_means[pack.inside_face].apply(modes, moments.data(), n_fields);
      return grid.kernels->evaluate_face(n_fields, moments.data(), outside.data());
    }
    outside = inside;
    if (Problem::has_given_state(type))
      std::copy_n(given_states[pack.condition].at(number, points[pack.inside_face], pack.inside, time),
                  n_components * n_points, outside.begin());
    if (type != BoundaryType::prescribed)
      problem.equation->boundary_state(type, n_points, inside.data(), normals, outside.data());
  }

  // Audusse's hydrostatic reconstruction: only the water above the higher bottom meets the other side.
  void FaceTerms::lower_to_common_bottom(Pack *states, const Pack *other) const
  {
    for (unsigned int q = 0; q < n_points; ++q)
    {
      const unsigned int floor = n_components * n_points + q;
      const Pack step = math::max(other[floor] - states[floor], Pack(0.));

      // A film that is lost in the round-off of the elevation would race about at random. It stays put.
      const Pack film = 1e-8 * math::max(math::abs(other[floor]), math::abs(states[floor]));
      const Pack above = states[q] - step,
                 flowing = math::max(math::min(above, 2. * (above - film)), Pack(0.));
      const Pack share = flowing * math::inverse_or_zero(states[q]);
      for (unsigned int c = 0; c < n_components; ++c)
        states[c * n_points + q] *= share;
    }
  }

  // Over a bottom the pressure acts inside the cells, as -g h grad(surface), which vanishes for still water.
  void FaceTerms::subtract_pressure(const Pack *states, const Directions &normals, const double sign,
                                    Pack *result) const
  {
    const unsigned int dim = grid.dim();
    for (unsigned int q = 0; q < n_points; ++q)
    {
      const Pack force = 0.5 * sign * problem.equation->gravity * states[q] * states[q] * normals.at(q)[dim];
      for (unsigned int d = 0; d < dim; ++d)
        result[(1 + d) * n_points + q] -= force * normals.at(q)[d];
    }
  }

  void FaceTerms::store(const Lanes<unsigned int> &targets, const Pack *values, double *slots) const
  {
    store_rows(values, n_components * n_face_modes, targets, slots);
  }
} // namespace fvsdg::internal
