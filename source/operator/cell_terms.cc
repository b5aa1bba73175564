#include "operator/cell_terms.h"

namespace fvsdg::internal
{
  namespace
  {
    Field as_constant_field(const Source &source, const unsigned int n_components)
    {
      if (!source.evaluate || source.depends_on_time || source.depends_on_state)
        return {};
      return {[evaluate = source.evaluate, unused = std::vector<double>(n_components)](
                const Position &x, const double t, double *values) { evaluate(x, t, unused.data(), values); },
              false};
    }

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

  CellTerms::CellTerms(const Grid &grid, const Problem &problem, const Schedule &schedule,
                       const Bottom *bottom)
    : grid(grid), problem(problem), schedule(schedule), bottom(bottom), dim(grid.dim()),
      n_components(problem.equation->n_components), n_modes(grid.n_modes()),
      n_points(grid.basis->rule.size()), points(grid, grid.basis->rule.points),
      coefficients(problem.equation->coefficients, problem.equation->n_coefficients),
      constant_source(as_constant_field(problem.source, n_components), n_components),
      states((n_components + problem.equation->n_coefficients) * n_points),
      fluxes(n_components * dim * n_points),
      face_fluxes(grid.shape().n_faces() * n_components * grid.basis->face_modes.size()),
      sources(n_components * n_points), rates(n_components * n_modes), work(n_components * n_modes + n_points)
  {
    const CellIntegrals integrals(grid);
    geometry.reserve(grid.packs.size() * (dim * dim + 1));
    for (const Grid::CellPack &pack : grid.packs)
      add_geometry(pack, integrals);
  }

  void CellTerms::add_geometry(const Grid::CellPack &pack, const CellIntegrals &integrals)
  {
    geometry_starts.push_back(geometry.size());
    for (unsigned int q = 0; q < (pack.is_curved ? n_points : 1); ++q)
    {
      Lanes<std::array<Position, 3>> rows;
      const Pack volume = make_pack(
        [&](const unsigned int l)
        {
          const Metric metric = points.metric(pack.cells[l], q);
          rows[l] = metric.rows;
          return metric.volume;
        });
      const Pack scale = pack.is_curved ? Pack(1.) : 1. / volume;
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

  Pack *CellTerms::compute(const unsigned int number, const StageInput &input, const Pack *modes,
                           const double *slots)
  {
    const Grid::CellPack &pack = grid.packs[number];
    const unsigned int last = dim * dim, n_faces = grid.shape().n_faces(),
                       slot_length = face_fluxes.size() / n_faces;
    const Directions metric{&geometry[geometry_starts[number]], pack.is_curved ? last + 1 : 0};

    for (unsigned int f = 0; f < n_faces; ++f)
      load_rows(slots, slot_length, schedule.cell_slots[number * n_faces + f], &face_fluxes[f * slot_length]);
    grid.kernels->evaluate(n_components, modes, states.data());
    if (coefficients)
    {
      const Pack *values = coefficients.at(number, points, pack.cells, input.time);
      for (unsigned int i = n_components * n_points; i < states.size(); ++i)
        states[i] = input.coefficient_factor * *values++;
    }
    problem.equation->cell_flux(n_points, states.data(), metric, fluxes.data());

    const bool has_sources = problem.source.evaluate || bottom != nullptr;
    if (has_sources)
    {
      evaluate_source(number, input.time);
      for (unsigned int i = 0; pack.is_curved && i < sources.size(); ++i)
        sources[i] *= metric.at(i % n_points)[last];
      if (bottom != nullptr)
        move_pressure_to_source(modes, metric);
    }

    grid.kernels->integrate(n_components, fluxes.data(), face_fluxes.data(),
                            pack.is_curved ? Pack(1.) : metric.data[last], rates.data());
    if (has_sources)
    {
      grid.basis->projection.apply(sources.data(), work.data(), n_components);
      for (unsigned int i = 0; i < rates.size(); ++i)
        rates[i] += work[i];
    }
    if (pack.is_curved)
    {
      unsigned int c = 0;
      for (; c + 4 <= n_components; c += 4)
        multiply<4>(metric.at(n_points), n_modes, &rates[c * n_modes], &work[c * n_modes]);
      for (; c < n_components; ++c)
        multiply<1>(metric.at(n_points), n_modes, &rates[c * n_modes], &work[c * n_modes]);
    }
    Pack *result = pack.is_curved ? work.data() : rates.data();
    if (bottom != nullptr)
      bottom->fill_from_below(pack, n_components, modes, result);
    return result;
  }

  void CellTerms::evaluate_source(const unsigned int number, const double time)
  {
    const Grid::CellPack &pack = grid.packs[number];
    if (constant_source)
      std::copy_n(constant_source.at(number, points, pack.cells, time), sources.size(), sources.begin());
    else
      std::fill(sources.begin(), sources.end(), Pack(0.));
    if (constant_source || !problem.source.evaluate)
      return;

    std::vector<double> state(n_components), values(n_components);
    for (unsigned int l = 0; l < n_lanes; ++l)
      for (unsigned int q = 0; q < n_points; ++q)
      {
        for (unsigned int c = 0; c < n_components; ++c)
          state[c] = states[c * n_points + q][l];
        problem.source.evaluate(points.position(pack.cells[l], q), time, state.data(), values.data());
        for (unsigned int c = 0; c < n_components; ++c)
          sources[c * n_points + q][l] = values[c];
      }
  }

  // The pressure and the bottom's push add up to -g h grad(surface).
  void CellTerms::move_pressure_to_source(const Pack *modes, const Directions &metric)
  {
    Pack *surface = work.data(), *slope_modes = surface + n_modes, *slope = slope_modes + n_modes;
    for (unsigned int m = 0; m < n_modes; ++m)
      surface[m] = modes[n_components * n_modes + m] + modes[m];

    for (unsigned int d = 0; d < dim; ++d)
    {
      grid.basis->derivatives[d].apply(surface, slope_modes);
      grid.kernels->evaluate(1, slope_modes, slope);
      for (unsigned int q = 0; q < n_points; ++q)
        for (unsigned int e = 0; e < dim; ++e)
        {
          const Pack weight = problem.equation->gravity * states[q] * metric.at(q)[d * dim + e];
          fluxes[((1 + e) * dim + d) * n_points + q] -= 0.5 * weight * states[q];
          sources[(1 + e) * n_points + q] -= weight * slope[q];
        }
    }
  }
} // namespace fvsdg::internal
