#include "operator/face_terms.h"
#include <fvsdg/base/numbers.h>

namespace fvsdg::internal
{
  FaceTerms::FaceTerms(const GridPhysics &physics, const Problem &problem, const Schedule &schedule)
    : physics(physics), grid(*physics.grid), problem(problem), schedule(schedule),
      n_components(problem.equation->n_components), n_fields(physics.n_fields()),
      n_points(grid.basis->face_rule.size()), n_face_modes(grid.basis->face_modes.size()),
      given(problem.equation->given), boundaries(problem.boundary_models()), side(physics),
      inside((n_fields + problem.equation->given.n_components) * n_points), outside(inside), fluxes(inside),
      outer_fluxes(inside), moments(n_fields * n_face_modes), turned(moments)
  {
    const ReferenceCell &shape = grid.shape();
    for (unsigned int f = 0; f < shape.n_faces(); ++f)
    {
      points.emplace_back(grid, shape.on_face(f, grid.basis->face_rule.points));
      for (const double weight : grid.basis->face_rule.weights)
        outward_weights.push_back(shape.sign_of(f) * weight);
    }
    for (unsigned int condition = 0; condition < boundaries.size(); ++condition)
      given_states.emplace_back(problem.boundary_state(condition));

    for (const Schedule::FacePack &pack : schedule.face_packs)
    {
      const double sign = shape.sign_of(pack.inside_face);
      for (unsigned int q = 0; q < (pack.is_curved ? n_points : 1); ++q)
      {
        Lanes<Position> rows;
        const Pack area = make_pack(
          [&](const unsigned int l)
          {
            const Metric metric = points[pack.inside_face].metric(pack.inside[l], q);
            rows[l] = metric.rows[shape.axis_of(pack.inside_face)];
            return metric.face_area(shape, pack.inside_face);
          });
        const Pack length = sign * make_pack([&](const unsigned int l) { return norm(rows[l]); });
        for (unsigned int d = 0; d < shape.dim; ++d)
          geometry.push_back(make_pack([&](const unsigned int l) { return rows[l][d]; }) / length);
        geometry.push_back(sign * area);
      }
      geometry.end_row();
    }
  }

  void FaceTerms::compute(const unsigned int number, const StageInput &input, const Pack *at_hand,
                          FaceSlots &slots)
  {
    const Schedule::FacePack &pack = schedule.face_packs[number];
    const Directions normals{geometry[number], pack.is_curved ? grid.dim() + 1 : 0};
    const bool is_interior = pack.condition == none;
    geometry.prefetch_row(number + 3, grid.dim() + 1);
    prefetch_after(schedule.face_packs, number);
    const Pack *const inner_modes = pack.at_hand == Schedule::FacePack::Side::inside ? at_hand : nullptr,
                      *const outer_modes =
                        pack.at_hand == Schedule::FacePack::Side::outside ? at_hand : nullptr;

    evaluate_side(pack, true, inner_modes, input);
    if (given)
    {
      const unsigned int first = n_fields * n_points;
      given.evaluate(number, points[pack.inside_face], pack.inside, input.time, &inside[first],
                     input.faults.refusal);
      std::copy(inside.begin() + first, inside.end(), outside.begin() + first);
    }
    if (!is_interior)
      evaluate_boundary(number, inner_modes, normals, input);
    else if (pack.match == 0)
      evaluate_side(pack, false, outer_modes, input);
    else
      evaluate_turned(pack, outer_modes != nullptr ? outer_modes : side.load(pack.outside, input));

    const BoundaryModel *boundary = is_interior ? nullptr : boundaries[pack.condition].get();
    if (boundary != nullptr && boundary->is_closed)
      std::fill(fluxes.begin(), fluxes.end(), Pack(0.));
    else
      physics.face_flux(boundary != nullptr && boundary->flux ? *boundary->flux : *problem.flux,
                        {n_points, inside.data(), outside.data(), normals, input.global_speed}, fluxes.data(),
                        outer_fluxes.data());

    if (!is_interior && input.ledger != nullptr)
      input.ledger->record(physics,
                           {points[pack.inside_face], pack.inside, pack.inside_face, pack.count,
                            &outward_weights[pack.inside_face * n_points], normals, fluxes.data(),
                            inside.data()},
                           input.left_out);

    Pack *const of_inside = slots.at(pack.inside_slot), *const of_outside = slots.at(pack.outside_slot);
    grid.kernels->integrate_face(n_components, fluxes.data(), of_inside);
    if (!is_interior || pack.shares_slot)
      return;

    if (!physics.is_conservative)
      grid.kernels->integrate_face(n_components, outer_fluxes.data(), moments.data());
    const Pack *const unsigned_modes = physics.is_conservative ? of_inside : moments.data();
    const double sign = -grid.shape().sign_of(pack.inside_face) * grid.shape().sign_of(pack.outside_face);
    std::transform(unsigned_modes, unsigned_modes + slots.length,
                   pack.match != 0 ? moments.data() : of_outside,
                   [&](const Pack &mode) { return sign * mode; });
    if (pack.match != 0)
      grid.basis->to_neighbor[pack.match].apply(moments.data(), of_outside, n_components);
  }

  FVSDG_INLINE void FaceTerms::evaluate_side(const Schedule::FacePack &pack, const bool is_inside,
                                             const Pack *modes, const StageInput &input)
  {
    const Lanes<unsigned int> &cells = is_inside ? pack.inside : pack.outside;
    const unsigned int face = is_inside ? pack.inside_face : pack.outside_face;
    Pack *const values = (is_inside ? inside : outside).data();
    if (modes != nullptr || physics.offset != nullptr)
      grid.kernels->evaluate_trace(face, n_fields, modes != nullptr ? modes : side.load(cells, input),
                                   values);
    else
      grid.kernels->evaluate_trace(
        face, n_fields,
        pack.needs_ghosts ? side.rows(cells, input) : rows_of(input.owned, side.row_length, cells), values);
  }

  void FaceTerms::evaluate_turned(const Schedule::FacePack &pack, const Pack *modes)
  {
    grid.kernels->trace(pack.outside_face, n_fields, modes, moments.data());
    grid.basis->from_neighbor[pack.match].apply(moments.data(), turned.data(), n_fields);
    grid.kernels->evaluate_face(n_fields, turned.data(), outside.data());
  }

  void FaceTerms::evaluate_boundary(const unsigned int number, const Pack *modes, const Directions &normals,
                                    const StageInput &input)
  {
    const Schedule::FacePack &pack = schedule.face_packs[number];
    AssertIndexRange(pack.condition, boundaries.size());
    const BoundaryModel &boundary = *boundaries[pack.condition];
    if (boundary.extrapolates)
    {
      grid.basis->normal_means[pack.inside_face].apply(
        modes != nullptr ? modes : side.load(pack.inside, input), moments.data(), n_fields);
      grid.kernels->evaluate_face(n_fields, moments.data(), outside.data());
      return physics.continue_outwards(n_points, inside.data(), outside.data());
    }
    outside = inside;
    if (SampledField &state = given_states[pack.condition])
      state.evaluate(number, points[pack.inside_face], pack.inside, input.time, outside.data(),
                     input.faults.refusal);
    boundary.outer_states({points[pack.inside_face], pack.inside, normals, input.time,
                           physics.offset_in(inside.data(), n_points)},
                          inside.data(), outside.data());
  }
} // namespace fvsdg::internal
