#include "limiters/grid_limiter.h"
#include "limiters/inflections.h"
#include "limiters/other_limiters.h"
#include <fvsdg/base/exceptions.h>
#include <fvsdg/base/numbers.h>

namespace fvsdg::internal
{
  namespace
  {
    /// 0 if the scale depends on the means. Until those are known, every slope then counts as suspect.
    double given_scalar_scale(const LimiterSettings &settings)
    {
      return settings.scalar_scale > 0 || !settings.range ? settings.scalar_scale
                                                          : (*settings.range)[1] - (*settings.range)[0];
    }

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

    std::unique_ptr<FieldLimiting> make_limiting(PackView &view, const CustomLimiter &type)
    {
      return limit_all_fields(view, make_reconstruction(view.grid, type));
    }
  } // namespace

  GridLimiter::GridLimiter(std::shared_ptr<const Grid> on_grid,
                           std::shared_ptr<const EquationModel> of_equation,
                           std::shared_ptr<const Bottom> over_bottom, const LimiterType &type,
                           const LimiterSettings &choices)
    : grid(std::move(on_grid)), equation(std::move(of_equation)), bottom(std::move(over_bottom)),
      settings(choices), view(*grid, *equation, settings, bottom.get()), troubled(grid->n_owned)
  {
    AssertThrow(settings.tvb_constant >= 0, ExcBadInput("The TVB constant must not be negative."));
    if (grid->basis->degree > 0)
      limiting = std::visit([&](const auto &chosen) { return make_limiting(view, chosen); }, type);
    const Indicator indicator =
      std::holds_alternative<Oedg>(type) ? Indicator::all_cells : settings.indicator;
    if (limiting)
      detector = make_detector(view, indicator);
    watches_inflections =
      indicator == Indicator::automatic && equation->n_components == 1 && equation->n_coefficients == 0;
    view.scalar_scale = given_scalar_scale(settings);
    if (Bounds::exist(*equation, settings))
      bounds.emplace(view);
  }

  void GridLimiter::update_scalar_scale()
  {
    if (view.scalar_scale > 0 || equation->n_components > 1)
      return;
    std::vector<double> range(2, std::numeric_limits<double>::lowest());
    for (unsigned int cell = 0; cell < grid->n_owned; ++cell)
    {
      const double mean = *view.neighborhood.means(cell);
      range = {std::max(range[0], -mean), std::max(range[1], mean)};
    }
    reduce_sums_and_maxima(grid->communicator, range, 0);
    // The floor keeps the round-off on a constant from counting as its variation.
    view.scalar_scale = std::max(range[0] + range[1], 1e-3 * std::abs(range[1]));
  }

  Pack GridLimiter::find_trouble()
  {
    // A straight line can cross a shock without the overshoot by which the detector knows it.
    const Pack trouble = detector->trouble();
    return watches_inflections && grid->basis->degree == 1
             ? math::max(trouble, 1. - share_at_inflections(view))
             : trouble;
  }

  void GridLimiter::limit_troubled(const Grid::CellPack &pack, double *solution)
  {
    view.load(pack, solution);
    view.add_bottom(1);
    limiting->limit();
    if (watches_inflections)
      flatten_at_inflections(view);
    view.add_bottom(-1);
    view.restore_means();
    if (bounds)
    {
      view.refresh();
      if (any_positive(bounds->doubt()))
        bounds->enforce();
    }
    view.store(solution);
  }

  StageObserver GridLimiter::observer()
  {
    if (!limiting && !bounds)
      return {};
    return {view.modes.data(), [this](const unsigned int p)
            {
              view.adopt(p);
              screen(p);
            }};
  }

  void GridLimiter::screen(const unsigned int p)
  {
    if (p == 0)
    {
      suspects.clear();
      doubtful.clear();
      inadmissible_cell = none;
    }
    n_screened_packs = p + 1;
    if (p <= grid->n_inner_packs)
      n_inner_suspects = suspects.size();

    const Pack bad = 1. - equation->is_admissible(view.means.data());
    const Pack doubt = bounds ? bounds->doubt() : Pack(0.);
    Pack suspicion = 0.;
    if (limiting)
    {
      view.neighborhood.set_means(view.pack.cells, view.means.data());
      view.add_bottom(1);
      suspicion = detector->suspicion();
      if (equation->is_water)
        suspicion = math::if_less(view.means[0], Pack(math::tiny), Pack(0.), suspicion);
    }
    if (!any_positive(math::max(bad, math::max(doubt, suspicion))))
      return;
    for (unsigned int l = 0; l < view.pack.count; ++l)
      if (bad[l] > 0)
        inadmissible_cell = view.pack.cells[l];
      else if (suspicion[l] > 0)
        suspects.push_back(view.pack.cells[l]);
      else if (doubt[l] > 0)
        doubtful.push_back(view.pack.cells[l]);
  }

  // At each step the cells that still need work are packed anew.
  void GridLimiter::treat_screened(double *solution)
  {
    PackFiller to_limit(*grid, [&](const Grid::CellPack &pack) { limit_troubled(pack, solution); });
    PackFiller to_examine(*grid,
                          [&](const Grid::CellPack &pack)
                          {
                            view.load(pack, solution);
                            const Pack doubt = bounds ? bounds->doubt() : Pack(0.);
                            view.add_bottom(1);
                            const Pack trouble = find_trouble();
                            for (unsigned int l = 0; l < pack.count; ++l)
                              if (trouble[l] > 0)
                              {
                                troubled[pack.cells[l]] = 1;
                                ++troubled_count;
                                to_limit.add(pack.cells[l]);
                              }
                              else if (doubt[l] > 0)
                                doubtful.push_back(pack.cells[l]);
                          });
    for (unsigned int i = 0; i < suspects.size(); ++i)
    {
      if (i == n_inner_suspects)
        view.neighborhood.finish_update();
      to_examine.add(suspects[i]);
    }
    view.neighborhood.finish_update();
    to_examine.flush();
    to_limit.flush();

    PackFiller to_bound(*grid,
                        [&](const Grid::CellPack &pack)
                        {
                          view.load(pack, solution);
                          bounds->enforce();
                          view.store(solution);
                        });
    for (const unsigned int cell : doubtful)
      to_bound.add(cell);
    to_bound.flush();
  }

  void GridLimiter::apply(double *solution, const Stage &stage)
  {
    if (!limiting && !bounds)
      return;
    for (unsigned int p = n_screened_packs; p < grid->packs.size(); ++p)
    {
      view.load(grid->packs[p], solution);
      screen(p);
    }
    n_screened_packs = 0;

    std::fill(troubled.begin(), troubled.end(), 0);
    troubled_count = 0;
    if (limiting)
    {
      view.neighborhood.start_update();
      update_scalar_scale();
      detector->prepare(solution, stage.time);
      limiting->prepare(solution, stage);
    }
    if (bounds)
      bounds->set_stage(stage);
    treat_screened(solution);
    if (bounds)
      bounds->set_stage({});
    view.scalar_scale = given_scalar_scale(settings);
  }
} // namespace fvsdg::internal
