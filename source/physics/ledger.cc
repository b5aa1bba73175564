#include "physics/ledger.h"

#include <fvsdg/base/exceptions.h>

namespace fvsdg::internal
{
  namespace
  {
    void add_moment(const Position &arm, const Position &force, double *sum)
    {
      const Position moment = cross(arm, force);
      for (unsigned int d = 0; d < 3; ++d)
        sum[d] += moment[d];
    }
  } // namespace

  Ledger::Ledger(LedgerPlan chosen, const EquationModel &equation)
    : plan(std::move(chosen)), dim(equation.dim), n_components(equation.n_components),
      momentum(equation.momentum)
  {
    if (!plan.sides.empty() || equation.may_vanish)
      values.resize(start(plan.sides.size()));
  }

  Position Ledger::vector(const unsigned int side, const Vector which) const
  {
    Position result;
    std::copy_n(flows(side) + n_components + 3 * which, 3, result.begin());
    return result;
  }

  Position Ledger::force(const unsigned int side) const
  {
    Position result{};
    if (momentum != none)
      std::copy_n(flows(side) + momentum, dim, result.begin());
    return result;
  }

  std::vector<double> Ledger::forces() const
  {
    std::vector<double> all;
    for (unsigned int side = 0; momentum != none && side < plan.n_reported; ++side)
      std::copy_n(flows(side) + momentum, dim, std::back_inserter(all));
    return all;
  }

  void Ledger::add(const double factor, const Ledger &other)
  {
    AssertDimension(values.size(), other.values.size());
    for (std::size_t i = 0; i < values.size(); ++i)
      values[i] += factor * other.values[i];
  }

  std::string Ledger::name(const unsigned int value) const
  {
    const std::size_t length = start(1) - start(0);
    return value < n_accounts ? concat("account ", value)
                              : concat("side ", plan.sides[(value - n_accounts) / length], " value ",
                                       (value - n_accounts) % length);
  }

  void Ledger::record(const GridPhysics &physics, const Faces &faces, const SparseBlock *left_out)
  {
    if (plan.sides.empty())
      return;

    // A flux that is not conservative lacks the inner side's own pressure.
    omitted.assign(faces.points.size(), 0.);
    if (!physics.is_conservative)
      physics.equation->pressures(omitted.size(), faces.inside, omitted.data());
    const Grid &grid = *physics.grid;
    for (unsigned int l = 0; l < faces.count; ++l)
    {
      const unsigned int id = grid.faces[grid.links(faces.cells[l], faces.face).first->face].label;
      const auto side = std::find(plan.sides.begin(), plan.sides.end(), id);
      if (side != plan.sides.end() && !(left_out != nullptr && left_out->has(faces.cells[l])))
        record_lane(faces, l, side - plan.sides.begin(), omitted.data());
    }
  }

  void Ledger::record_lane(const Faces &faces, const unsigned int lane, const unsigned int side,
                           const Pack *pressures)
  {
    const unsigned int n_points = faces.points.size();
    double *const sums = &values[start(side)], *const vectors = sums + n_components;
    for (unsigned int q = 0; q < n_points; ++q)
    {
      for (unsigned int c = 0; c < n_components; ++c)
        sums[c] += faces.weights[q] * faces.fluxes[c * n_points + q][lane];
      if (momentum == none || side >= plan.n_reported)
        continue;

      Position piece{}, force{};
      for (unsigned int d = 0; d < dim; ++d)
      {
        piece[d] = faces.weights[q] * faces.normals.at(q)[dim][lane] * faces.normals.at(q)[d][lane];
        force[d] = faces.weights[q] * faces.fluxes[(momentum + d) * n_points + q][lane] +
                   pressures[q][lane] * piece[d];
        sums[momentum + d] += pressures[q][lane] * piece[d];
        vectors[3 * area + d] += piece[d];
      }
      const Position arm = moved(faces.points.position(faces.cells[lane], q), -1, plan.centre);
      add_moment(arm, force, vectors + 3 * moment);
      add_moment(arm, piece, vectors + 3 * area_moment);
    }
  }
} // namespace fvsdg::internal
