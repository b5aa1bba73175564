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

    geometry.reserve(schedule.face_packs.size() * (shape.dim + 1));
    for (const Schedule::FacePack &pack : schedule.face_packs)
    {
      geometry_starts.push_back(geometry.size());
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
    }
  }

  void FaceTerms::compute(const unsigned int number, const StageInput &input, const LoadedCells &at_hand,
                          double *slots)
  {
    const Schedule::FacePack &pack = schedule.face_packs[number];
    const Directions normals{&geometry[geometry_starts[number]], pack.is_curved ? grid.dim() + 1 : 0};
    const bool is_interior = pack.condition == none;
    if (number + 3 < geometry_starts.size())
    {
      prefetch(&geometry[geometry_starts[number + 3]], grid.dim() + 1);
      prefetch(reinterpret_cast<const char *>(&pack + 3), sizeof(pack));
    }
    const auto modes_of = [&](const Lanes<unsigned int> &cells)
    { return at_hand.holds(cells) ? at_hand.modes() : side.load(cells, input); };
    const auto evaluate_trace = [&](const Lanes<unsigned int> &cells, const unsigned int face, Pack *values)
    {
      if (at_hand.holds(cells))
        grid.kernels->evaluate_trace(face, n_fields, at_hand.modes(), values);
      else if (physics.offset != nullptr)
        grid.kernels->evaluate_trace(face, n_fields, side.load(cells, input), values);
      else
        grid.kernels->evaluate_trace(face, n_fields, side.rows(cells, input), values);
    };

    evaluate_trace(pack.inside, pack.inside_face, inside.data());
    if (given)
    {
      const unsigned int first = n_fields * n_points;
      given.evaluate(number, points[pack.inside_face], pack.inside, input.time, &inside[first],
                     input.faults.refusal);
      std::copy(inside.begin() + first, inside.end(), outside.begin() + first);
    }
    if (!is_interior)
      evaluate_boundary(number, modes_of(pack.inside), normals, input);
    else if (pack.match == 0)
      evaluate_trace(pack.outside, pack.outside_face, outside.data());
    else
      evaluate_turned(pack, modes_of(pack.outside));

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

    const unsigned int slot_length = n_components * n_face_modes;
    grid.kernels->integrate_face(n_components, fluxes.data(), rows_of(slots, slot_length, pack.inside_slots));
    if (!is_interior || pack.shares_slots)
      return;

    grid.kernels->integrate_face(n_components, (physics.is_conservative ? fluxes : outer_fluxes).data(),
                                 moments.data());
    if (grid.shape().sign_of(pack.inside_face) == grid.shape().sign_of(pack.outside_face))
      for (Pack &moment : moments)
        moment = -moment;
    if (pack.match != 0)
      grid.basis->to_neighbor[pack.match].apply(moments.data(), turned.data(), n_components);
    store_rows(pack.match != 0 ? turned.data() : moments.data(), slot_length, pack.outside_slots, slots);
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
      grid.basis->normal_means[pack.inside_face].apply(modes, moments.data(), n_fields);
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
