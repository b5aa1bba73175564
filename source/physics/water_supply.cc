#include "base/collective_errors.h"
#include "physics/ledger.h"
#include "physics/region.h"
#include "physics/terms.h"

#include <fvsdg/base/numbers.h>

namespace fvsdg::internal
{
  namespace
  {
    /// What arrives is at rest, and what leaves takes its momentum along.
    FVSDG_INLINE void change_depth(const Pack &change, const unsigned int n_components,
                                   const unsigned int stride, Pack *state)
    {
      const Pack depth = state[0];
      state[0] = math::max(depth + change, math::min(depth + math::max(change, Pack(0.)), Pack(0.)));
      if (!any_positive(-change))
        return;
      const Pack kept = math::if_less(state[0], depth, state[0] * math::inverse_or_zero(depth), Pack(1.));
      for (unsigned int c = 1; c < n_components; ++c)
        state[c * stride] *= kept;
    }

    class Rain final : public LateTerm
    {
    public:
      Rain(const Expression &rate, const TermPoints &points)
        : n_components(points.physics.equation->n_components), sampled(rate, points.geometry),
          rates(points.size())
      {
        brings_water = true;
        gains = Ledger::rain;
        losses = Ledger::infiltration;
      }

      void apply(const StageEnd &stage, Pack *states) override
      {
        sampled.evaluate(stage.where, nullptr, rates.data());
        for (unsigned int q = 0; q < rates.size(); ++q)
          change_depth(stage.step * rates[q], n_components, rates.size(), states + q);
      }

    private:
      const unsigned int n_components;
      SampledExpression sampled;
      std::vector<Pack> rates;
    };

    /// A polynomial takes its part evenly, and subcells each their own.
    class Spring final : public LateTerm
    {
    public:
      Spring(std::shared_ptr<const Region> places, Field discharge, const TermPoints &points)
        : region(std::move(places)), discharge(std::move(discharge)), points(points),
          densities(points.size(), [this](const unsigned int cell) { return densities_in(cell); })
      {
        brings_water = true;
        gains = losses = Ledger::inflow;
      }

      bool acts_in(const unsigned int cell) const override { return region->shares.has(cell); }

      void apply(const StageEnd &stage, Pack *states) override
      {
        double volume = 0;
        discharge.evaluate({}, stage.where.time, &volume);
        const Pack *density = densities(stage.where.pack.cells);
        for (unsigned int q = 0; q < points.size(); ++q)
          change_depth(stage.step * volume * density[q], points.physics.equation->n_components, points.size(),
                       states + q);
      }

    private:
      std::vector<double> densities_in(const unsigned int cell) const
      {
        std::vector<double> result(points.size());
        if (!acts_in(cell))
          return result;
        const double *own = region->shares.row(cell),
                     whole = std::accumulate(own, own + region->shares.row_length, 0.);
        const std::vector<double> shares = points.shares(cell);
        const double all = std::accumulate(shares.begin(), shares.end(), 0.);
        for (unsigned int q = 0; q < result.size(); ++q)
          result[q] = (points.are_subcells ? own[q] / shares[q] : whole / all) /
                      points.physics.grid->cells[cell].volume;
        return result;
      }

      const std::shared_ptr<const Region> region;
      const Field discharge;
      const TermPoints &points;
      KeptAtPoints densities;
    };

    /// Finds a Region once for all Springs on a grid: that of the polynomials, and that of the subcells.
    class SharedRegion
    {
    public:
      explicit SharedRegion(Expression condition) : condition(std::move(condition)) {}

      /// Collective.
      std::shared_ptr<const Region> on(const std::shared_ptr<const Grid> &grid)
      {
        std::shared_ptr<const Region> region = last_region.lock();
        if (!region || last_grid.lock() != grid)
          last_region = region = std::make_shared<const Region>(*grid, condition);
        last_grid = grid;
        return region;
      }

    private:
      const Expression condition;
      std::weak_ptr<const Grid> last_grid;
      std::weak_ptr<const Region> last_region;
    };
  } // namespace

  Recipe<LateTerm> rainfall(const Expression &rate, const unsigned int n_components)
  {
    const auto at_point = [=](const Position &x, const double t, const double *, double *values)
    {
      std::fill_n(values, n_components, 0.);
      evaluate_at(rate, x, t, values);
    };
    return {[rate](const TermPoints &points) { return std::make_unique<Rain>(rate, points); },
            {at_point, rate.depends_on("t"), false}};
  }

  Recipe<LateTerm> spring(const Expression &condition, const Field &discharge,
                          const std::function<void()> &refuse)
  {
    const auto places = std::make_shared<SharedRegion>(condition);
    Recipe<LateTerm> recipe{[=](const TermPoints &points)
                            {
                              const std::shared_ptr<const Region> region = places->on(points.physics.grid);
                              if (region->is_empty)
                                refuse();
                              return std::make_unique<Spring>(region, discharge, points);
                            }};
    if (discharge.depends_on_time)
      recipe.time_factor = [discharge](const double t)
      {
        double volume = 0;
        discharge.evaluate({}, t, &volume);
        return volume;
      };
    return recipe;
  }
} // namespace fvsdg::internal
