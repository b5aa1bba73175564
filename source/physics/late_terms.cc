#include "physics/late_terms.h"

#include <fvsdg/base/exceptions.h>
#include <fvsdg/base/numbers.h>

namespace fvsdg::internal
{
  LateTerms::LateTerms(TermPoints at, const Problem &problem)
    : points(std::move(at)), grid(*points.physics.grid), n_components(problem.equation->n_components),
      curved_shares(points.size(), points.shares), old_states(std::size_t(n_components) * points.size()),
      before(old_states), after(old_states), depths_before(points.size()),
      means(std::size_t(2) * n_components)
  {
    for (const Recipe<LateTerm> &recipe : problem.late_terms)
      if (terms.emplace_back(recipe.make(points))->gains != none)
        first_changed = 0;
  }

  bool LateTerms::act_in(const Grid::CellPack &pack) const
  {
    for (const auto &term : terms)
      for (const unsigned int cell : pack.cells)
        if (term->acts_in(cell))
          return true;
    return false;
  }

  bool LateTerms::feed(const unsigned int cell) const
  {
    return std::any_of(terms.begin(), terms.end(),
                       [&](const auto &term) { return term->brings_water && term->acts_in(cell); });
  }

  const Pack *LateTerms::shares_of(const Grid::CellPack &pack)
  {
    if (pack.is_curved)
      return curved_shares(pack.cells);
    if (affine_shares.empty() && points.are_subcells)
      affine_shares.assign(points.size(), 1. / points.size());
    else if (affine_shares.empty())
      affine_shares.assign(grid.basis->rule.weights.begin(), grid.basis->rule.weights.end());
    return affine_shares.data();
  }

  void LateTerms::book(const StageEnd &stage, const Books &books, const LateTerm &term, const Pack *depths)
  {
    const Grid::CellPack &pack = stage.where.pack;
    const Pack *shares = shares_of(pack);
    Pack gain = 0., loss = 0.;
    for (unsigned int q = 0; q < points.size(); ++q)
    {
      const Pack change = shares[q] * (depths[q] - depths_before[q]);
      gain += math::max(change, Pack(0.));
      loss += math::min(change, Pack(0.));
    }
    for (unsigned int l = 0; l < pack.count; ++l)
      if (books.left_out == nullptr || !books.left_out->has(pack.cells[l]))
      {
        const double factor = grid.cells[pack.cells[l]].volume / stage.step;
        books.ledger.values[term.gains] += factor * gain[l];
        books.ledger.values[term.losses] += factor * loss[l];
      }
  }

  void LateTerms::apply(const StageEnd &stage, const Books &books, Pack *states)
  {
    try
    {
      for (const auto &term : terms)
      {
        if (term->gains != none)
          std::copy_n(states, points.size(), depths_before.begin());
        term->apply(stage, states);
        if (term->gains != none)
          book(stage, books, *term, states);
      }
    }
    catch (const ExcBadInput &)
    {
      books.faults.note_refusal();
    }
  }

  // Where a depth is negative, a loss at the other points could take more than the cell has.
  void LateTerms::lift_to_zero(const Pack *cell_means, Pack *modes)
  {
    Pack deficit = 0.;
    for (unsigned int q = 0; q < points.size(); ++q)
      deficit = math::max(deficit, -before[q]);
    if (!any_positive(deficit))
      return;
    const Pack depth = math::max(cell_means[0], Pack(0.)),
               theta = math::if_less(Pack(0.), deficit, depth * math::inverse_or_zero(Pack(depth + deficit)),
                                     Pack(1.));
    for (unsigned int c = 0; c < n_components; ++c)
      scale_towards_mean(theta, cell_means[c], grid.n_modes(), modes + c * grid.n_modes());
    grid.kernels->evaluate(n_components, modes, before.data());
  }

  void LateTerms::apply_to_modes(StageEnd stage, const Books &books, const Pack *old_modes, Pack *modes)
  {
    const Grid::CellPack &pack = stage.where.pack;
    const unsigned int n_points = points.size(), n_modes = grid.n_modes();
    if (stage.old_states == nullptr)
    {
      grid.kernels->evaluate(n_components, old_modes, old_states.data());
      stage.old_states = old_states.data();
    }
    Pack *const old_means = means.data(), *const new_means = old_means + n_components;
    if (pack.is_curved || first_changed == 0)
      grid.means(pack, n_components, modes, old_means);
    grid.kernels->evaluate(n_components, modes, before.data());
    if (first_changed == 0)
      lift_to_zero(old_means, modes);

    after = before;
    apply(stage, books, after.data());
    for (unsigned int i = first_changed * n_points; i < after.size(); ++i)
      after[i] -= before[i];
    grid.kernels->add_projection(n_components - first_changed, &after[first_changed * n_points],
                                 modes + first_changed * n_modes);

    // That was the projection of the reference cell, which misses the mean of a curved one.
    if (pack.is_curved)
    {
      const Pack *shares = shares_of(pack);
      grid.means(pack, n_components, modes, new_means);
      for (unsigned int c = first_changed; c < n_components; ++c)
        modes[c * n_modes] += std::inner_product(shares, shares + n_points, &after[c * n_points], Pack(0.)) -
                              (new_means[c] - old_means[c]);
    }
    if (first_changed > 0)
      return;

    // A cell that has lost all its water but for round-off is dry.
    grid.means(pack, 1, modes, new_means);
    const Pack excess = 1e-13 * old_means[0] - math::abs(new_means[0]);
    for (unsigned int i = 0; any_positive(excess) && i < n_components * n_modes; ++i)
      modes[i] = math::if_less(Pack(0.), excess, Pack(0.), modes[i]);
  }
} // namespace fvsdg::internal
