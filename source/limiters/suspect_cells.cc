// What a GridLimiter does with the cells that need a closer look.

#include "limiters/grid_limiter.h"
#include "limiters/inflections.h"

namespace fvsdg::internal
{
  namespace
  {
    /// Calls `visit(lane)` for the cells of a pack that have a positive flag.
    template <typename Visit>
    FVSDG_INLINE void for_each_flagged(const Grid::CellPack &pack, const Pack &flags, const Visit &visit)
    {
      for_each_lane(pack, positive_lanes(flags), visit);
    }
  } // namespace

  Pack GridLimiter::may_violate_bounds(const InvariantSet &set) const
  {
    return bounds ? set.may_be_left(view.means.data(), view.centres, view.radii.data()) : Pack(0.);
  }

  void GridLimiter::note_trouble(const unsigned int cell, const double share)
  {
    troubled_count += 1 - std::exchange(troubled[cell], 1);
    if (!shares.empty())
      shares[cell] = std::min(share, 1.);
  }

  double GridLimiter::share_of(const unsigned int cell) const
  {
    if (!is_troubled(cell))
      return 0;
    return shares.empty() ? 1 : shares[cell];
  }

  // A cell that barely overshoots changes little. The full change would leave jumps at its faces that
  // trouble its neighbours in turn, until a whole vortex is flat.
  void GridLimiter::limit_pack(const Pack &share)
  {
    if (shares.empty())
      limiting->limit();
    else
    {
      unlimited = view.modes;
      limiting->limit();
      for (unsigned int i = 0; i < unlimited.size(); ++i)
        view.modes[i] += (1. - share) * (unlimited[i] - view.modes[i]);
    }
    if (watches_inflections)
      flatten_at_inflections(view);
  }

  void GridLimiter::add_to_examine(const unsigned int cell, Pass &pass) const
  {
    (view.neighborhood.is_uniform(cell) ? pass.uniform : pass.others).add(cell);
  }

  void GridLimiter::sift(const Grid::CellPack &pack, Pass &pass)
  {
    view.load(pack, pass.solution);
    const Pack outside = may_violate_bounds(pass.set), trouble = detector->may_overshoot();
    for (unsigned int l = 0; l < pack.count; ++l)
      if (trouble[l] > 0)
        add_to_examine(pack.cells[l], pass);
      else if (outside[l] > 0)
        pass.to_scale.add(pack.cells[l]);
  }

  // These cells are safe from any scaling, and most are not troubled. Their modes need not be read.
  void GridLimiter::examine_outlines(const Grid::CellPack &pack, Pass &pass)
  {
    view.load_outline(pack);
    const Pack trouble = detector->is_troubled();
    for_each_flagged(pack, trouble,
                     [&](const unsigned int l)
                     {
                       note_trouble(pack.cells[l], trouble[l]);
                       pass.to_limit.add(pack.cells[l]);
                     });
  }

  void GridLimiter::examine(const Grid::CellPack &pack, Pass &pass)
  {
    view.load(pack, pass.solution);
    const Pack trouble = detector->is_troubled();
    Pack outside = may_violate_bounds(pass.set);
    if (density_floor && any_positive(math::min(outside, 1. - trouble)))
      outside = math::min(outside, bounds->doubt(pass.set, view.means.data(), view.modes.data()));
    const Pack is_unsure = density_floor && !shares.empty() ? math::min(outside, 1. - trouble) : Pack(0.);
    const Pack theta = density_floor ? density_floor->theta(math::max(trouble, is_unsure)) : Pack(1.);
    for_each_flagged(pack, math::max(math::max(outside, trouble), 1. - theta),
                     [&](const unsigned int l)
                     {
                       if (trouble[l] > 0)
                         note_trouble(pack.cells[l], trouble[l]);
                       (is_unsure[l] > 0 ? pass.to_check
                        : trouble[l] > 0 ? pass.to_limit
                        : theta[l] < 1   ? pass.to_raise
                                         : pass.to_scale)
                         .add(pack.cells[l]);
                     });
  }

  // A gas that would lose its positivity gets the limiter's whole change. Left to the scaling alone, its
  // high modes would take its slopes down with them, and a blast wave would run ahead.
  void GridLimiter::check_bounds(const Grid::CellPack &pack, Pass &pass)
  {
    view.load(pack, pass.solution);
    const Pack theta = bounds->theta(pass.set, view.means.data(), view.modes.data()),
               of_floor = density_floor->theta();
    for (unsigned int l = 0; l < pack.count; ++l)
    {
      if (theta[l] < 1)
        note_trouble(pack.cells[l], 1);
      if (is_troubled(pack.cells[l]))
        pass.to_limit.add(pack.cells[l]);
      else if (of_floor[l] < 1)
        pass.to_raise.add(pack.cells[l]);
    }
  }

  void GridLimiter::change(const Grid::CellPack &pack, Pass &pass)
  {
    view.load(pack, pass.solution);
    const Pack share = make_pack([&](const unsigned int l) { return share_of(pack.cells[l]); });
    if (any_positive(share))
      limit_pack(share);
    if (density_floor)
      density_floor->enforce();
    view.get_conserved(conserved.data());
    store_rows(conserved.data(), conserved.size(), pack.cells, pass.solution);
    if (bounds)
      for_each_flagged(pack, bounds->doubt(pass.set, view.means.data(), conserved.data()),
                       [&](const unsigned int l) { pass.to_scale.add(pack.cells[l]); });
  }

  void GridLimiter::scale(const Grid::CellPack &pack, Pass &pass)
  {
    load_rows(pass.solution, conserved.size(), pack.cells, conserved.data());
    grid.means(pack, equation.n_components, conserved.data(), means.data());
    bounds->enforce(pass.set, means.data(), conserved.data());
    store_rows(conserved.data(), conserved.size(), pack.cells, pass.solution);
  }
} // namespace fvsdg::internal
