#include "matrix_free/face_operation.h"
#include <fvsdg/base/numbers.h>

namespace fvsdg::internal
{
  template <int dim>
  FaceOperation::FaceOperation(const MatrixFreeSpace<dim> &space, const GridPhysics &physics,
                               const Problem &problem)
    : physics(physics), grid(*physics.grid), problem(problem), faces(space, grid, problem.boundaries),
      n_components(problem.equation->n_components),
      n_fields(n_components + (physics.offset != nullptr ? 1 : 0)), n_modes(grid.n_modes()),
      n_face_modes(grid.basis->face_modes.size()), n_points(grid.basis->face_rule.size()),
      given(problem.equation->given), boundaries(problem.boundary_models()), modes(n_fields * n_modes),
      inside((n_fields + problem.equation->given.n_components) * n_points), outside(inside), fluxes(inside),
      outer_fluxes(inside), moments(n_fields * n_face_modes), turned(moments)
  {
    for (const Via via : {Via::cell, Via::face_interior, Via::face_exterior})
    {
      inside_access.push_back(space.make_access(via));
      outside_access.push_back(space.make_access(via));
    }
    for (unsigned int f = 0; f < 2 * dim; ++f)
    {
      points.emplace_back(grid, grid.shape().on_face(f, grid.basis->face_rule.points));
      const Matrix &trace = grid.basis->traces[f];
      for (unsigned int m = 0; m < n_modes; ++m)
      {
        unsigned int largest = 0;
        for (unsigned int j = 1; j < n_face_modes; ++j)
          largest = std::abs(trace(j, m)) > std::abs(trace(largest, m)) ? j : largest;
        traces.push_back({largest, trace(largest, m)});
      }
    }
    for (unsigned int condition = 0; condition < boundaries.size(); ++condition)
      given_states.emplace_back(problem.boundary_state(condition));
  }

  void FaceOperation::operator()(const BatchRange &range, const StageInput &input,
                                 const DistributedVector &source, DistributedVector &destination)
  {
    for (unsigned int batch = range.first; batch < range.second; ++batch)
      if (faces.pack_at[batch] != none)
        add_pack(faces.pack_at[batch], input, source, destination);
  }

  void FaceOperation::add_omitted(const StageInput &input, const DistributedVector &source,
                                  DistributedVector &destination)
  {
    for (unsigned int p = faces.first_omitted; p < faces.packs.size(); ++p)
      add_pack(p, input, source, destination);
  }

  void FaceOperation::add_pack(const unsigned int number, const StageInput &input,
                               const DistributedVector &source, DistributedVector &destination)
  {
    const FaceBatches::FacePack &pack = faces.packs[number];
    const bool is_interior = pack.condition == none;
    const BoundaryModel *boundary = is_interior ? nullptr : boundaries[pack.condition].get();
    if (boundary != nullptr && boundary->is_closed)
      return;
    const Directions normals{pack.geometry.data(), pack.is_curved ? grid.dim() + 1 : 0};
    PackAccess &inner = *inside_access[static_cast<unsigned int>(pack.inside.via)];
    PackAccess &outer = *outside_access[static_cast<unsigned int>(pack.outside.via)];

    read(inner, pack.inside, source);
    grid.kernels->evaluate_trace(pack.inside.face, n_fields, modes.data(), inside.data());
    if (given)
    {
      const unsigned int first = n_fields * n_points;
      given.evaluate(number, points[pack.inside.face], pack.inside.cells, input.time, &inside[first],
                     input.faults.refusal);
      std::copy(inside.begin() + first, inside.end(), outside.begin() + first);
    }
    if (is_interior)
    {
      read(outer, pack.outside, source);
      evaluate_neighbor(pack);
    }
    else
      evaluate_boundary(number, normals, input);

    physics.face_flux(boundary != nullptr && boundary->flux ? *boundary->flux : *problem.flux,
                      {n_points, inside.data(), outside.data(), normals, input.global_speed}, fluxes.data(),
                      outer_fluxes.data());

    if (!kinds->empty())
      leave_out_subcells(pack);
    if (!is_interior && input.ledger != nullptr)
      input.ledger->record(physics,
                           {points[pack.inside.face], pack.inside.cells, pack.inside.face, pack.count,
                            grid.basis->face_rule.weights.data(), normals, fluxes.data(), inside.data()});

    grid.kernels->integrate_face(n_components, fluxes.data(), moments.data());
    inner.add(pack.count, lift(pack.inside.face, -1, moments.data()), destination);
    if (!is_interior)
      return;
    if (!physics.is_conservative)
      grid.kernels->integrate_face(n_components, outer_fluxes.data(), moments.data());
    if (pack.match != 0)
      grid.basis->to_neighbor[pack.match].apply(moments.data(), turned.data(), n_components);
    outer.add(pack.count, lift(pack.outside.face, 1, pack.match != 0 ? turned.data() : moments.data()),
              destination);
  }

  void FaceOperation::leave_out_subcells(const FaceBatches::FacePack &pack)
  {
    const Pack is_given = make_pack(
      [&](const unsigned int l)
      {
        const unsigned int other = (pack.condition == none ? pack.outside : pack.inside).cells[l];
        return std::max((*kinds)[pack.inside.cells[l]], (*kinds)[other]) == GivenFluxes::on_subcells ? 1.
                                                                                                     : 0.;
      });
    for (std::vector<Pack> *values : {&fluxes, &outer_fluxes})
      for (Pack &value : *values)
        value = math::if_less(Pack(0.), is_given, Pack(0.), value);
  }

  void FaceOperation::add_given(const GivenFluxes &of_subcells, const std::vector<unsigned int> &rows,
                                DistributedVector &destination) const
  {
    const double *face_modes = of_subcells.modes.data();
    for (const auto &[index, is_inside] : of_subcells.sides)
    {
      const Grid::Face &face = grid.faces[index];
      const unsigned int f = is_inside ? face.inside_face : face.outside_face;
      double *integrals = destination.begin() +
                          std::size_t(rows[is_inside ? face.inside : face.outside]) * n_components * n_modes;
      for (unsigned int c = 0; c < n_components; ++c, face_modes += n_face_modes)
        for (unsigned int m = 0; m < n_modes; ++m)
          *integrals++ -= grid.shape().sign_of(f) * traces[f * n_modes + m].factor *
                          face_modes[traces[f * n_modes + m].face_mode];
    }
  }

  void FaceOperation::read(PackAccess &access, const FaceBatches::Side &side, const DistributedVector &source)
  {
    access.read(side.batches, source, modes.data());
    if (physics.offset != nullptr)
      physics.load_offset(side.cells, modes.data(), &modes[n_components * n_modes]);
  }

  void FaceOperation::evaluate_neighbor(const FaceBatches::FacePack &pack)
  {
    if (pack.match == 0)
      return grid.kernels->evaluate_trace(pack.outside.face, n_fields, modes.data(), outside.data());
    grid.kernels->trace(pack.outside.face, n_fields, modes.data(), moments.data());
    grid.basis->from_neighbor[pack.match].apply(moments.data(), turned.data(), n_fields);
    grid.kernels->evaluate_face(n_fields, turned.data(), outside.data());
  }

  void FaceOperation::evaluate_boundary(const unsigned int number, const Directions &normals,
                                        const StageInput &input)
  {
    const FaceBatches::FacePack &pack = faces.packs[number];
    const BoundaryModel &boundary = *boundaries[pack.condition];
    if (boundary.extrapolates)
    {
      grid.basis->normal_means[pack.inside.face].apply(modes.data(), moments.data(), n_fields);
      grid.kernels->evaluate_face(n_fields, moments.data(), outside.data());
      return physics.continue_outwards(n_points, inside.data(), outside.data());
    }
    outside = inside;
    if (SampledField &state = given_states[pack.condition])
      state.evaluate(number, points[pack.inside.face], pack.inside.cells, input.time, outside.data(),
                     input.faults.refusal);
    boundary.outer_states({points[pack.inside.face], pack.inside.cells, normals, input.time,
                           physics.offset_in(inside.data(), n_points)},
                          inside.data(), outside.data());
  }

  const Pack *FaceOperation::lift(const unsigned int face, const double sign, const Pack *face_moments)
  {
    const unsigned int n = n_components, length = n_modes, face_length = n_face_modes;
    Pack *const result = modes.data();
    for (unsigned int m = 0; m < length; ++m)
    {
      const Trace trace = traces[face * length + m];
      for (unsigned int c = 0; c < n; ++c)
        result[c * length + m] = sign * trace.factor * face_moments[c * face_length + trace.face_mode];
    }
    return result;
  }

  template FaceOperation::FaceOperation(const MatrixFreeSpace<2> &, const GridPhysics &, const Problem &);
  template FaceOperation::FaceOperation(const MatrixFreeSpace<3> &, const GridPhysics &, const Problem &);
} // namespace fvsdg::internal
