#include <fvsdg/base/exceptions.h>
#include <fvsdg/base/numbers.h>
#include <fvsdg/limiters/grid_limiter.h>
#include <fvsdg/limiters/rivals.h>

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
    if (limiting)
      detector =
        make_detector(view, std::holds_alternative<Oedg>(type) ? Indicator::all_cells : settings.indicator);
    if (Bounds::exist(*equation, settings))
      bounds.emplace(view);
  }

  void GridLimiter::update_scalar_scale()
  {
    view.scalar_scale = settings.scalar_scale > 0 || !settings.range
                          ? settings.scalar_scale
                          : (*settings.range)[1] - (*settings.range)[0];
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

  void GridLimiter::limit_troubled(const Grid::CellPack &pack, double *solution)
  {
    view.load(pack, solution);
    view.add_bottom(1);
    limiting->limit();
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

  void GridLimiter::apply(double *solution, const Stage &stage)
  {
    std::fill(troubled.begin(), troubled.end(), 0);
    troubled_count = 0;
    inadmissible_cell = none;
    if (!limiting && !bounds)
      return;
    if (limiting)
    {
      view.neighborhood.start_update(solution);
      update_scalar_scale();
      detector->prepare(solution, stage.time);
      limiting->prepare(solution, stage);
    }

    // Few cells need work. They are packed anew, and treated while they are still in the cache.
    PackFiller to_limit(*grid, [&](const Grid::CellPack &pack) { limit_troubled(pack, solution); });
    PackFiller to_bound(*grid,
                        [&](const Grid::CellPack &pack)
                        {
                          view.load(pack, solution);
                          bounds->enforce();
                          view.store(solution);
                        });
    for (unsigned int p = 0; p < grid->packs.size(); ++p)
    {
      if (p == grid->n_inner_packs)
        view.neighborhood.finish_update();
      const Grid::CellPack &pack = grid->packs[p];
      view.load(pack, solution);
      const Pack bad = 1. - equation->is_admissible(view.means.data());
      const Pack doubt = bounds ? bounds->doubt() : Pack(0.);
      Pack trouble = 0.;
      if (limiting)
      {
        view.add_bottom(1);
        trouble = detector->trouble();
        if (bounds && equation->is_water)
          trouble = math::if_less(Pack(0.), math::max(bounds->at_shore(), math::tiny - view.means[0]),
                                  Pack(0.), trouble);
      }
      if (!any_positive(math::max(bad, math::max(doubt, trouble))))
        continue;

      for (unsigned int l = 0; l < pack.count; ++l)
        if (bad[l] > 0)
          inadmissible_cell = pack.cells[l];
        else if (trouble[l] > 0)
        {
          troubled[pack.cells[l]] = 1;
          ++troubled_count;
          to_limit.add(pack.cells[l]);
        }
        else if (doubt[l] > 0)
          to_bound.add(pack.cells[l]);
    }
    view.neighborhood.finish_update();
    to_limit.flush();
    to_bound.flush();
  }
} // namespace fvsdg::internal
