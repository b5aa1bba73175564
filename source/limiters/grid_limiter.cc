// The set-up of a GridLimiter, and its pass over all cells. See suspect_cells.cc for the rest.

#include "limiters/grid_limiter.h"

#include "base/stopwatch.h"
#include "limiters/other_limiters.h"
#include <fvsdg/base/exceptions.h>
#include <fvsdg/base/numbers.h>

namespace fvsdg::internal
{
  namespace
  {
    /// Suspects are handed on after so many packs, whose rows are then still in the second cache.
    constexpr unsigned int packs_in_batch = Neighborhood::near_packs;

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
      view(*physics, settings), suspects(2 * grid.packs.size()), conserved(view.modes), means(view.means),
      troubled(grid.n_owned)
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
    first_look = make_first_look(view, detector.get(), bounds.has_value());
    if (!detector || !detector->is_automatic())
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

  GridLimiter::Pass::Pass(GridLimiter &limiter, double *solution, const Stage &stage,
                          const bool publishes_all)
    : set(limiter.equation, limiter.settings, stage), solution(solution),
      is_wanted(limiter.grid.packs.size(), publishes_all ? 1 : 0),
      waiting(limiter.grid.packs.size() / packs_in_batch + 2, none),
      to_sift(limiter.grid, [&](const Grid::CellPack &pack) { limiter.sift(pack, *this); }),
      outlines(limiter.grid, [&](const Grid::CellPack &pack) { limiter.examine_outlines(pack, *this); }),
      uniform(limiter.grid, [&](const Grid::CellPack &pack) { limiter.examine(pack, *this); }),
      others(uniform),
      to_check(limiter.grid, [&](const Grid::CellPack &pack) { limiter.check_bounds(pack, *this); }),
      to_limit(limiter.grid, [&](const Grid::CellPack &pack) { limiter.change(pack, *this); }),
      to_raise(to_limit),
      to_scale(limiter.grid, [&](const Grid::CellPack &pack) { limiter.scale(pack, *this); })
  {
    std::fill(is_wanted.begin() + limiter.grid.n_inner_packs, is_wanted.end(), 1);
  }

  double GridLimiter::apply_to_result(const std::function<void(const StageObserver &)> &produce,
                                      double *solution, const Stage &stage, const Packs packs,
                                      const std::function<void()> &meanwhile)
  {
    if (!is_active())
    {
      const double seconds = seconds_of([&] { produce({}); });
      meanwhile();
      return seconds;
    }
    std::fill(troubled.begin(), troubled.end(), 0);
    troubled_count = 0;
    inadmissible_cell = none;

    // A scale that has to come from the means is 0 until all are known, so that any slope may be troubled.
    view.scalar_scale =
      settings.scalar_scale > 0 ? settings.scalar_scale : InvariantSet(equation, settings, {}).diameter();
    const bool lacks_scale = view.scalar_scale == 0 && equation.n_components == 1,
               starts_early =
                 packs == Packs::are_final && (!limiting || (limiting->is_local() && !lacks_scale));
    Pass pass(*this, solution, stage, !starts_early);
    const Stopwatch watch;
    double on_suspects = 0;
    produce(
      [&](const unsigned int p, const Pack *modes)
      {
        if (modes != nullptr)
          screen(p, modes, pass);
        if (!starts_early || (p + 1) % packs_in_batch != 0 || pass.waiting[p / packs_in_batch] == none)
          return;
        const TimedScope scope(on_suspects);
        hand_on(std::exchange(pass.waiting[p / packs_in_batch], none), pass);
      });
    const double seconds = watch.seconds() - on_suspects;

    if (limiting)
    {
      view.neighborhood.start_update();
      if (lacks_scale)
        view.scalar_scale = spread_of_means();
      detector->prepare(solution, stage.time);
      limiting->prepare(solution, stage);
    }
    for (std::size_t batch = 0; batch + 1 < pass.waiting.size(); ++batch)
      hand_on(pass.waiting[batch], pass);
    meanwhile();
    if (limiting)
      view.neighborhood.finish_update();
    hand_on(pass.waiting.back(), pass);
    for (Queue *queue : {&pass.to_sift, &pass.outlines, &pass.uniform, &pass.others, &pass.to_check,
                         &pass.to_limit, &pass.to_raise, &pass.to_scale})
      queue->flush();
    return seconds;
  }

  FVSDG_INLINE void GridLimiter::screen(const unsigned int p, const Pack *modes, Pass &pass)
  {
    const FirstLook::Findings found = first_look->at(p, pass.set, modes);
    has_suspects = (found.has_bad_mean | found.may_leave_set | found.may_be_troubled) != 0;
    if (limiting && (has_suspects || pass.is_wanted[p] != 0))
      publish(p, modes, pass);
    if (has_suspects)
      note_suspects(p, found, pass);
  }

  void GridLimiter::publish(const unsigned int p, const Pack *modes, Pass &pass)
  {
    view.neighborhood.prefetch_links(p);
    first_look->enter(p, modes);
    view.publish(modes);
    pass.is_wanted[p] = 1;
  }

  void GridLimiter::note_suspects(const unsigned int p, const FirstLook::Findings found, Pass &pass)
  {
    const Grid::CellPack &pack = grid.packs[p];
    unsigned int kept = ~0U;
    for (unsigned int l = 0; view.is_exempt && l < pack.count; ++l)
      kept &= ~((view.is_exempt(pack.cells[l]) ? 1U : 0U) << l);
    for_each_lane(pack, found.has_bad_mean & kept,
                  [&](const unsigned int l) { inadmissible_cell = pack.cells[l]; });
    kept &= ~found.has_bad_mean;

    // A cell that only has to be scaled needs no neighbours, and counts as near.
    unsigned int to_scale = found.may_leave_set & ~found.may_be_troubled & kept;
    const unsigned int steep =
      found.may_leave_set | (density_floor ? positive_lanes(density_floor->doubt()) : 0);
    for (unsigned int i = 0; i < 2; ++i, to_scale = 0)
    {
      const auto [lanes, last_pack] = view.neighborhood.reaches(p)[i];
      const unsigned int to_examine = found.may_be_troubled & kept & lanes;
      unsigned int &first =
        pass.waiting[std::min<std::size_t>(last_pack / packs_in_batch, pass.waiting.size() - 1)];
      suspects[2 * p + i] = {static_cast<std::uint16_t>(to_examine),
                             static_cast<std::uint16_t>(to_scale | (to_examine & steep)), first};
      first = (to_examine | to_scale) != 0 ? 2 * p + i : first;
    }
    if (found.may_be_troubled != 0)
      publish_around(p, pass);
  }

  // Only suspects look at their neighbours. A pack that was passed over had none, and is as it was shown.
  void GridLimiter::publish_around(const unsigned int pack, Pass &pass)
  {
    for (const unsigned int other : view.neighborhood.packs_around(pack))
    {
      if (std::exchange(pass.is_wanted[other], 1) != 0)
        continue;
      if (other > pack)
      {
        view.neighborhood.prefetch_pack(other);
        prefetch(&suspects[2 * std::size_t(other)], 1);
        continue;
      }
      load_rows(pass.solution, conserved.size(), grid.packs[other].cells, conserved.data());
      view.enter(other, conserved.data());
      view.publish(conserved.data());
    }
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

  void GridLimiter::hand_on(const unsigned int first, Pass &pass)
  {
    const bool has_outlines = detector && detector->judges_outlines();
    listed.clear();
    for (unsigned int i = first; i != none; i = suspects[i].next)
    {
      const Grid::CellPack &pack = grid.packs[i / 2];
      const Suspects some = suspects[i];
      for_each_lane(pack, some.may_be_troubled,
                    [&](const unsigned int l)
                    {
                      const std::size_t cell = pack.cells[l];
                      view.prefetch_cell(cell);
                      if (has_outlines && (some.may_be_scaled >> l & 1) == 0 &&
                          view.neighborhood.is_uniform(cell))
                        return pass.outlines.add(cell);
                      listed.push_back(cell);

                      // The rows of those that have waited long are no longer in the cache.
                      if (i % 2 == 1)
                        prefetch(pass.solution + cell * conserved.size(), conserved.size());
                    });
      for_each_lane(pack, some.may_be_scaled & ~some.may_be_troubled,
                    [&](const unsigned int l) { pass.to_scale.add(pack.cells[l]); });
    }

    const bool sifts = detector && detector->is_costly();
    for (const unsigned int cell : listed)
      if (sifts)
        pass.to_sift.add(cell);
      else
        add_to_examine(cell, pass);
  }

} // namespace fvsdg::internal
