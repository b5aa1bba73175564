#include "limiters/grid_limiter.h"
#include "limiters/inflections.h"
#include "limiters/other_limiters.h"
#include <fvsdg/base/exceptions.h>
#include <fvsdg/base/numbers.h>

namespace fvsdg::internal
{
  namespace
  {
    std::unique_ptr<FieldLimiting> make_limiting(PackView &view, const IsL2 &type)
    {
      const LimiterSettings &settings = view.settings;
      const bool has_axis_frames =
        view.n_components == 1 || (settings.characteristic && settings.freezing == Freezing::own_mean &&
                                   settings.transform == Transform::moments);
      if (settings.indicator == Indicator::automatic && has_axis_frames && !view.grid.shape().is_triangle)
        return limit_flagged_fields(view, type);
      return limit_all_fields(view, std::make_unique<IsL2Reconstruction>(view.grid, type));
    }

    std::unique_ptr<FieldLimiting> make_limiting(PackView &, const NoLimiter &)
    {
      return nullptr;
    }

    std::unique_ptr<FieldLimiting> make_limiting(PackView &, const Subcells &)
    {
      throw ExcBadInput("Subcells take part in the stages, which a Limiter does not. Step with a Stepper.");
    }

    std::unique_ptr<FieldLimiting> make_limiting(PackView &view, const CustomLimiter &type)
    {
      return limit_all_fields(view, make_reconstruction(view.grid, type));
    }
  } // namespace

  GridLimiter::GridLimiter(std::shared_ptr<const GridPhysics> on_grid, const LimiterType &type,
                           const LimiterSettings &choices)
    : physics(std::move(on_grid)), grid(*physics->grid), equation(*physics->equation), settings(choices),
      view(*physics, settings), conserved(view.modes), means(view.means), troubled(grid.n_owned)
  {
    AssertThrow(settings.tvb_constant >= 0, ExcBadInput("The TVB constant must not be negative."));
    if (grid.basis->degree > 0)
      limiting = std::visit([&](const auto &chosen) { return make_limiting(view, chosen); }, type);
    const Indicator kind = std::holds_alternative<Oedg>(type) ? Indicator::all_cells : settings.indicator;
    if (limiting)
      detector = make_detector(view, kind);
    watches_inflections =
      kind == Indicator::automatic && equation.n_components == 1 && !equation.is_advection;
    if (InvariantSet(equation, settings, {}).is_bounded() && settings.preserve_bounds)
      bounds.emplace(grid, equation);
    if (!limiting || kind != Indicator::automatic)
      return;
    if (bounds && equation.is_gas() && !equation.may_vanish)
      density_floor.emplace(view);
    if (std::holds_alternative<IsL2>(type) && grid.basis->degree > 1)
      shares.resize(grid.n_owned);
  }

  void GridLimiter::apply(double *solution, const Stage &stage)
  {
    const auto show_all = [&](const StageObserver &observer)
    {
      for (unsigned int p = 0; observer && p < grid.packs.size(); ++p)
      {
        load_rows(solution, conserved.size(), grid.packs[p].cells, conserved.data());
        observer(p, conserved.data());
      }
    };
    apply_to_result(show_all, solution, stage);
  }

  void GridLimiter::apply_to_result(const std::function<void(const StageObserver &)> &produce,
                                    double *solution, const Stage &stage)
  {
    if (!is_active())
      return produce({});
    std::fill(troubled.begin(), troubled.end(), 0);
    troubled_count = 0;
    inadmissible_cell = none;

    // A scale that has to come from the means is 0 until all are known, so that any slope may be troubled.
    view.scalar_scale =
      settings.scalar_scale > 0 ? settings.scalar_scale : InvariantSet(equation, settings, {}).diameter();
    Screening screening{{equation, settings, stage}};
    produce([&](const unsigned int p, const Pack *modes) { screen(p, modes, screening); });
    AssertDimension(screening.n_packs, grid.packs.size());

    if (limiting)
    {
      view.neighborhood.start_update();
      if (view.scalar_scale == 0 && equation.n_components == 1)
        view.scalar_scale = spread_of_means();
      detector->prepare(solution, stage.time);
      limiting->prepare(solution, stage);
      limit_troubled(screening, solution);
    }
    enforce_bounds(screening, solution);
  }

  Pack GridLimiter::may_violate_bounds(const InvariantSet &set) const
  {
    return bounds ? set.may_be_left(view.means.data(), view.centres.data(), view.conserved_radii.data())
                  : Pack(0.);
  }

  void GridLimiter::screen(const unsigned int p, const Pack *modes, Screening &screening)
  {
    AssertDimension(p, screening.n_packs);
    ++screening.n_packs;
    if (p <= grid.n_inner_packs)
      screening.n_inner = screening.may_be_troubled.size();

    if (modes == nullptr)
      return;

    view.summarize(p, modes);
    const Pack bad = 1. - equation.is_admissible(view.means.data()),
               outside = may_violate_bounds(screening.set);
    Pack trouble = 0.;
    if (limiting)
    {
      view.publish();
      trouble = detector->may_be_troubled(modes);
      if (equation.may_vanish)
        trouble = math::if_less(view.means[0], Pack(math::tiny), Pack(0.), trouble);
    }
    has_suspects = any_positive(math::max(bad, math::max(outside, trouble)));
    if (!has_suspects)
      return;
    for (unsigned int l = 0; l < view.pack.count; ++l)
      if (is_exempt && is_exempt(view.pack.cells[l]))
        continue;
      else if (bad[l] > 0)
        inadmissible_cell = view.pack.cells[l];
      else if (trouble[l] > 0)
        screening.may_be_troubled.push_back(view.pack.cells[l]);
      else if (outside[l] > 0)
        screening.may_violate_bounds.push_back(view.pack.cells[l]);
  }

  double GridLimiter::spread_of_means() const
  {
    double low = std::numeric_limits<double>::max(), high = -low;
    for (unsigned int cell = 0; cell < grid.n_owned; ++cell)
    {
      low = std::min(low, *view.neighborhood.means(cell));
      high = std::max(high, *view.neighborhood.means(cell));
    }
    Reduction().min(low).max(high).all_reduce(grid.communicator);
    return std::max(high - low, indicator::least_scale * std::abs(high));
  }

  void GridLimiter::note_trouble(const unsigned int cell, const double share)
  {
    troubled_count += 1 - std::exchange(troubled[cell], 1);
    if (!shares.empty())
      shares[cell] = std::min(share, 1.);
  }

  // The suspects are too scattered for the processor to guess.
  void GridLimiter::prefetch_suspect(const double *solution, const std::vector<unsigned int> &suspects,
                                     const unsigned int next) const
  {
    if (next + 2 * n_lanes >= suspects.size())
      return;
    const std::size_t cell = suspects[next + 2 * n_lanes];
    prefetch(solution + cell * conserved.size(), conserved.size());
    prefetch(&grid.axes[cell * grid.axes_length()], grid.axes_length());
    view.neighborhood.prefetch_sides(cell);
    view.neighborhood.prefetch_beyond(suspects[next + n_lanes]);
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

  // The cells that still need work are packed anew for each part of it.
  void GridLimiter::limit_troubled(Screening &screening, double *solution)
  {
    const auto change = [&](const Grid::CellPack &pack)
    {
      view.load(pack, solution);
      const Pack share = make_pack([&](const unsigned int l) { return share_of(pack.cells[l]); });
      if (any_positive(share))
        limit_pack(share);
      if (density_floor)
        density_floor->enforce();
      view.get_conserved(conserved.data());
      store_rows(conserved.data(), conserved.size(), pack.cells, solution);
      const Pack outside =
        bounds ? bounds->doubt(screening.set, view.means.data(), conserved.data()) : Pack(0.);
      for (unsigned int l = 0; l < pack.count; ++l)
        if (outside[l] > 0)
          screening.may_violate_bounds.push_back(pack.cells[l]);
    };
    PackFiller to_limit(grid, change), to_raise(grid, change);

    // A gas that would lose its positivity gets the limiter's whole change. Left to the scaling alone, its
    // high modes would take its slopes down with them, and a blast wave would run ahead.
    const auto check_bounds = [&](const Grid::CellPack &pack)
    {
      view.load(pack, solution);
      view.get_conserved(conserved.data());
      const Pack theta = bounds->theta(screening.set, view.means.data(), conserved.data()),
                 of_floor = density_floor->theta();
      for (unsigned int l = 0; l < pack.count; ++l)
      {
        if (theta[l] < 1)
          note_trouble(pack.cells[l], 1);
        if (is_troubled(pack.cells[l]))
          to_limit.add(pack.cells[l]);
        else if (of_floor[l] < 1)
          to_raise.add(pack.cells[l]);
      }
    };
    PackFiller to_check(grid, check_bounds);

    const auto examine = [&](const Grid::CellPack &pack)
    {
      view.load(pack, solution);
      const Pack trouble = detector->is_troubled();
      Pack outside = may_violate_bounds(screening.set);
      if (density_floor && any_positive(math::min(outside, 1. - trouble)))
        outside = math::min(outside, bounds->doubt(screening.set, view.means.data(), view.modes.data()));
      const Pack is_unsure = density_floor && !shares.empty() ? math::min(outside, 1. - trouble) : Pack(0.);
      const Pack theta = density_floor ? density_floor->theta(math::max(trouble, is_unsure)) : Pack(1.);
      if (!any_positive(math::max(math::max(outside, trouble), 1. - theta)))
        return;
      for (unsigned int l = 0; l < pack.count; ++l)
      {
        if (trouble[l] > 0)
          note_trouble(pack.cells[l], trouble[l]);
        if (is_unsure[l] > 0)
          to_check.add(pack.cells[l]);
        else if (trouble[l] > 0)
          to_limit.add(pack.cells[l]);
        else if (theta[l] < 1)
          to_raise.add(pack.cells[l]);
        else if (outside[l] > 0)
          screening.may_violate_bounds.push_back(pack.cells[l]);
      }
    };
    PackFiller uniform(grid, examine), others(grid, examine);
    const auto add_to_examine = [&](const unsigned int cell)
    { (view.neighborhood.is_uniform(cell) ? uniform : others).add(cell); };

    const auto sift = [&](const Grid::CellPack &pack)
    {
      view.load(pack, solution);
      const Pack outside = may_violate_bounds(screening.set), trouble = detector->may_overshoot();
      for (unsigned int l = 0; l < pack.count; ++l)
        if (trouble[l] > 0)
          add_to_examine(pack.cells[l]);
        else if (outside[l] > 0)
          screening.may_violate_bounds.push_back(pack.cells[l]);
    };
    PackFiller to_sift(grid, sift);
    const bool sifts = detector->is_costly();

    for (unsigned int i = 0; i < screening.may_be_troubled.size(); ++i)
    {
      if (i == screening.n_inner)
        view.neighborhood.finish_update();
      prefetch_suspect(solution, screening.may_be_troubled, i);
      if (sifts)
        to_sift.add(screening.may_be_troubled[i]);
      else
        add_to_examine(screening.may_be_troubled[i]);
    }
    view.neighborhood.finish_update();
    to_sift.flush();
    uniform.flush();
    others.flush();
    to_check.flush();
    to_limit.flush();
    to_raise.flush();
  }

  void GridLimiter::enforce_bounds(const Screening &screening, double *solution)
  {
    const auto scale = [&](const Grid::CellPack &pack)
    {
      load_rows(solution, conserved.size(), pack.cells, conserved.data());
      grid.means(pack, equation.n_components, conserved.data(), means.data());
      bounds->enforce(screening.set, means.data(), conserved.data());
      store_rows(conserved.data(), conserved.size(), pack.cells, solution);
    };
    PackFiller to_scale(grid, scale);
    for (const unsigned int cell : screening.may_violate_bounds)
      to_scale.add(cell);
    to_scale.flush();
  }
} // namespace fvsdg::internal
