#include "matrix_free/cell_operation.h"

#include <deal.II/matrix_free/fe_evaluation.h>

namespace fvsdg::internal
{
  template <int dim>
  CellOperation::CellOperation(const MatrixFreeSpace<dim> &space, const GridPhysics &physics,
                               const Problem &problem)
    : physics(physics), grid(*physics.grid), problem(problem), batches(space.batches),
      n_components(problem.equation->n_components), n_modes(grid.n_modes()),
      n_points(grid.basis->rule.size()), access(space.make_access(Via::cell)), pack_at(grid.n_owned, none),
      points(grid, grid.basis->rule.points), given(problem.equation->given),
      source_term(TermPoints::of_quadrature(physics), problem), modes((n_components + 1) * n_modes),
      states(problem.equation->state_size() * n_points), fluxes(n_components * dim * n_points),
      no_face_fluxes(n_components * grid.basis->face_modes.size(), 0.), sources(n_components * n_points),
      tested(n_components * n_modes), work(modes.size() + n_points)
  {
    for (unsigned int i = 0; i < n_components * dim; ++i)
      flux_modes.push_back(&fluxes[i * n_modes]);
    dealii::FEEvaluation<dim, -1, 0, 1, double, OneLane> cell(space.matrix_free);
    const CellIntegrals integrals(grid);
    for (const Grid::CellPack &pack : grid.packs)
    {
      pack_at[batches[pack.cells[0]]] = geometry_starts.size();
      geometry_starts.push_back(geometry.size());
      const unsigned int n_sets = pack.is_curved ? n_points : 1;
      geometry.resize(geometry.size() + n_sets * (dim * dim + 1) + (pack.is_curved ? n_modes * n_modes : 0));
      for (unsigned int l = 0; l < n_lanes; ++l)
      {
        Pack *next = &geometry[geometry_starts.back()];
        cell.reinit(batches[pack.cells[l]]);
        for (unsigned int q = 0; q < n_sets; ++q)
        {
          const double volume = cell.JxW(q)[0] / grid.basis->rule.weights[q];
          const dealii::Tensor<2, dim, OneLane> transposed_inverse = cell.inverse_jacobian(q);
          for (unsigned int d = 0; d < dim; ++d)
            for (unsigned int e = 0; e < dim; ++e)
              (*next++)[l] = volume * transposed_inverse[e][d][0];
          (*next++)[l] = volume;
        }

        // Means and totals are conserved only with the exact mass matrix, which needs more points.
        const Matrix inverse = pack.is_curved ? integrals.inverse_mass(pack.cells[l]) : Matrix();
        for (unsigned int i = 0; i < inverse.rows(); ++i)
          for (unsigned int j = 0; j < inverse.columns(); ++j)
            (*next++)[l] = inverse(i, j);
      }
    }
  }

  void CellOperation::operator()(const BatchRange &range, const StageInput &input,
                                 const DistributedVector &source, DistributedVector &destination)
  {
    for (unsigned int batch = range.first; batch < range.second; ++batch)
      if (const unsigned int p = pack_at[batch]; p != none)
      {
        access->read(look_up(batches, grid.packs[p].cells), source, modes.data());
        integrate(p, input);
        access->add(grid.packs[p].count, tested.data(), destination);
      }
  }

  void CellOperation::integrate(const unsigned int number, const StageInput &input)
  {
    const Grid::CellPack &pack = grid.packs[number];
    const unsigned int volume = grid.dim() * grid.dim();
    const Directions metric{&geometry[geometry_starts[number]], pack.is_curved ? volume + 1 : 0};

    if (physics.offset != nullptr)
      physics.load_offset(pack.cells, modes.data(), &modes[n_components * n_modes]);
    grid.kernels->evaluate(n_components, modes.data(), states.data());
    if (given)
      given.evaluate(number, points, pack.cells, input.time, &states[n_components * n_points],
                     input.faults.refusal);
    problem.equation->cell_flux(n_points, states.data(), n_points, metric, fluxes.data());

    if (source_term)
    {
      source_term.evaluate({number, pack, input.time}, input.step, input.euler_step, states.data(),
                           sources.data(), input.faults);
      for (unsigned int c = 0; c < n_components; ++c)
        for (unsigned int q = 0; q < n_points; ++q)
          sources[c * n_points + q] *= metric.at(q)[volume];
    }
    else if (!physics.is_conservative)
      std::fill(sources.begin(), sources.end(), Pack(0.));
    if (!physics.is_conservative)
      physics.add_volume_terms(
        {modes.data(), states.data(), metric, fluxes.data(), sources.data(), work.data()});

    std::array<MixedPacks, 6> no_faces;
    no_faces.fill({no_face_fluxes.data()});
    const std::array<Pack, 3> ones{{1., 1., 1.}};
    grid.kernels->project_below_top(flux_modes.size(), fluxes.data(), fluxes.data());
    grid.kernels->divergence(n_components, {flux_modes.data(), ones.data(), no_faces.data()}, 1.,
                             tested.data());
    if (source_term || !physics.is_conservative)
      grid.kernels->add_projection(n_components, sources.data(), tested.data());
  }

  void CellOperation::apply_inverse_mass(const unsigned int pack, const Pack *integrals, Pack *rates) const
  {
    const unsigned int n = n_modes, length = n_components * n;
    if (!grid.packs[pack].is_curved)
    {
      const Pack inverse_volume = grid.axes_of_pack(pack)[grid.axes_length() - 1];
      for (unsigned int i = 0; i < length; ++i)
        rates[i] = inverse_volume * integrals[i];
      return;
    }
    const Pack *inverse = &geometry[geometry_starts[pack] + n_points * (grid.dim() * grid.dim() + 1)];
    for (unsigned int first = 0; first < length; first += n)
      for (unsigned int i = 0; i < n; ++i)
      {
        Pack sum = 0.;
        for (unsigned int j = 0; j < n; ++j)
          sum += inverse[i * n + j] * integrals[first + j];
        rates[first + i] = sum;
      }
  }

  template CellOperation::CellOperation(const MatrixFreeSpace<2> &, const GridPhysics &, const Problem &);
  template CellOperation::CellOperation(const MatrixFreeSpace<3> &, const GridPhysics &, const Problem &);
} // namespace fvsdg::internal
