#include "operator/cell_terms.h"

namespace fvsdg::internal
{
  namespace
  {
    /// Multiplies `count` vectors by a matrix that differs from lane to lane. Two rows at once keep enough
    /// sums in flight; the last may be done twice.
    template <unsigned int count>
    void multiply(const Pack *matrix, const std::size_t n, const Pack *in, Pack *out)
    {
      for (std::size_t i = 0; i < n; i += 2)
      {
        const std::size_t next = std::min(i + 1, n - 1);
        Pack first[count] = {}, second[count] = {};
        for (std::size_t j = 0; j < n; ++j)
        {
          FVSDG_UNROLL
          for (unsigned int v = 0; v < count; ++v)
          {
            first[v] += matrix[i * n + j] * in[v * n + j];
            second[v] += matrix[next * n + j] * in[v * n + j];
          }
        }
        FVSDG_UNROLL
        for (unsigned int v = 0; v < count; ++v)
        {
          out[v * n + i] = first[v];
          out[v * n + next] = second[v];
        }
      }
    }
  } // namespace

  CellTerms::CellTerms(const GridPhysics &physics, const Problem &problem, const Schedule &schedule,
                       const LoadedCells &cells)
    : physics(physics), grid(*physics.grid), problem(problem), schedule(schedule), modes(cells.modes()),
      dim(grid.dim()), n_faces(grid.shape().n_faces()), n_components(problem.equation->n_components),
      n_modes(grid.n_modes()), n_points(grid.basis->rule.size()), points(grid, grid.basis->rule.points),
      has_axis_fluxes(problem.equation->n_axis_fluxes > 0 && grid.is_cartesian && physics.is_conservative),
      given(problem.equation->given), source(TermPoints::of_quadrature(physics), problem),
      keeps_states(given || source || !physics.is_conservative),
      states(problem.equation->state_size() * n_points), fluxes(n_components * (dim * n_points + n_modes)),
      sources(n_components * n_points), work(n_components * n_modes + n_points)
  {
    for (unsigned int i = 0; i < n_components * dim; ++i)
      flux_modes.push_back(&fluxes[i * n_modes]);
    for (const unsigned int place : problem.equation->axis_flux_places)
      axis_flux_modes.push_back(place < n_components ? modes + place * n_modes
                                                     : flux_modes[place - n_components]);

    const CellIntegrals integrals(grid);
    for (const Grid::CellPack &pack : grid.packs)
    {
      add_geometry(pack, integrals);
      geometry.end_row();
    }
  }

  void CellTerms::add_geometry(const Grid::CellPack &pack, const CellIntegrals &integrals)
  {
    for (unsigned int i = 0; pack.is_curved && i <= dim; ++i)
      geometry.push_back(1.);
    for (unsigned int q = 0; q < (pack.is_curved ? n_points : 1); ++q)
    {
      Lanes<std::array<Position, 3>> rows;
      const Pack volume = make_pack(
        [&](const unsigned int l)
        {
          const Metric metric = points.metric(pack.cells[l], q);
          for (unsigned int d = 0; d < dim; ++d)
            rows[l][d] = moved({}, metric.weight, metric.rows[d]);
          return metric.weight * metric.volume;
        });
      const Pack scale = pack.is_curved ? Pack(1.) : 1. / volume;
      if (!pack.is_curved)
        geometry.push_back(scale);
      for (unsigned int d = 0; !pack.is_curved && d < dim; ++d)
        geometry.push_back(has_axis_fluxes ? make_pack([&](const unsigned int l) { return rows[l][d][d]; })
                                           : volume);
      if (takes_axis_fluxes(pack))
        return;
      for (unsigned int d = 0; d < dim; ++d)
        for (unsigned int e = 0; e < dim; ++e)
          geometry.push_back(scale * make_pack([&](const unsigned int l) { return rows[l][d][e]; }));
      geometry.push_back(pack.is_curved ? volume : scale);
    }
    if (!pack.is_curved)
      return;
    Lanes<Matrix> inverses;
    for (unsigned int l = 0; l < n_lanes; ++l)
      inverses[l] = integrals.inverse_mass(pack.cells[l]);
    for (unsigned int i = 0; i < n_modes; ++i)
      for (unsigned int j = 0; j < n_modes; ++j)
        geometry.push_back(make_pack([&](const unsigned int l) { return inverses[l](i, j); }));
  }

  Pack *CellTerms::compute(const unsigned int number, const StageInput &input, FaceSlots &slots)
  {
    const Grid::CellPack &pack = grid.packs[number];
    const unsigned int last = dim * dim;
    const Pack *const scales = geometry[number];
    const Directions metric{scales + 1 + dim, pack.is_curved ? last + 1 : 0};
    const EquationModel &equation = *problem.equation;
    const bool along_axes = takes_axis_fluxes(pack);

    geometry.prefetch_row(number + 2, 1 + dim + (along_axes ? 0 : last + 1));
    for (unsigned int f = 0; f < n_faces; f += 2)
      prefetch_after(schedule.sides, std::size_t(number) * n_faces + f);

    const unsigned int n_fluxes = along_axes ? equation.n_axis_fluxes : n_components * dim,
                       stride = keeps_states || along_axes ? n_points : dim * n_points;
    Pack *const values = keeps_states ? states.data() : fluxes.data();
    Pack *const rates = &fluxes[n_fluxes * n_modes];
    grid.kernels->evaluate_apart(n_components, modes, values, stride);
    if (given)
      given.evaluate(number, points, pack.cells, input.time, &states[n_components * n_points],
                     input.faults.refusal);
    if (along_axes)
      equation.axis_fluxes(n_points, values, fluxes.data());
    else
      equation.cell_flux(n_points, values, stride, metric, fluxes.data());

    const bool has_sources = source || !physics.is_conservative;
    if (has_sources)
    {
      if (source)
        source.evaluate({number, pack, input.time}, input.step, input.euler_step, states.data(),
                        sources.data(), input.faults);
      else
        std::fill(sources.begin(), sources.end(), Pack(0.));
      for (unsigned int c = 0; pack.is_curved && source && c < n_components; ++c)
        for (unsigned int q = 0; q < n_points; ++q)
          sources[c * n_points + q] *= metric.at(q)[last];
      physics.add_volume_terms({modes, states.data(), metric, fluxes.data(), sources.data(), work.data()});
    }

    for (unsigned int f = 0; f < n_faces; ++f)
      face_fluxes[f] = slots.read(schedule.sides[number * n_faces + f], f);
    grid.kernels->project_below_top(n_fluxes, fluxes.data(), fluxes.data());
    grid.kernels->divergence(
      n_components, {(along_axes ? axis_flux_modes : flux_modes).data(), scales + 1, face_fluxes.data()},
      *scales, rates);
    if (has_sources)
      grid.kernels->add_projection(n_components, sources.data(), rates);
    if (pack.is_curved)
    {
      unsigned int c = 0;
      for (; c + 4 <= n_components; c += 4)
        multiply<4>(metric.at(n_points), n_modes, &rates[c * n_modes], &work[c * n_modes]);
      for (; c < n_components; ++c)
        multiply<1>(metric.at(n_points), n_modes, &rates[c * n_modes], &work[c * n_modes]);
    }
    Pack *result = pack.is_curved ? work.data() : rates;
    if (!physics.is_conservative)
      physics.adjust_rates(pack, modes, result);
    return result;
  }
} // namespace fvsdg::internal
