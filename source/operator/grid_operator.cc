#include "operator/grid_operator.h"

#include "operator/cell_terms.h"

#include <fvsdg/base/exceptions.h>

namespace fvsdg::internal
{
  namespace
  {
    /// MPI moves a long message only while it is called. This is rare enough to cost nothing.
    constexpr unsigned int packs_between_polls = 16;

    /// Collective. A wall that no face has, as on a periodic mesh, does no harm.
    void check_walls(const Grid &grid, const Problem &problem, const Schedule &schedule)
    {
      if (!lacks_wall_state(BoundaryType::wall, *problem.equation))
        return;
      bool has_wall = std::any_of(schedule.face_packs.begin(), schedule.face_packs.end(),
                                  [&](const Schedule::FacePack &pack) {
                                    return pack.condition != none &&
                                           problem.boundary_type(pack.condition) == BoundaryType::wall;
                                  });
      Reduction().any(has_wall).all_reduce(grid.communicator);
      AssertThrow(!has_wall, ExcBadInput("A wall needs the mirror image of a state. Give the equation a "
                                         "wall_state(u, normal), or choose another type of boundary."));
    }

    /// Whether an active cell reads the operator's own flux through any of the faces.
    bool is_needed(const Schedule::FacePack &pack, const std::vector<GivenFluxes::Kind> &kinds)
    {
      for (unsigned int l = 0; l < pack.count && !kinds.empty(); ++l)
        if (kinds[pack.inside[l]] + kinds[pack.condition == none ? pack.outside[l] : pack.inside[l]] <=
            GivenFluxes::idle)
          return true;
      return kinds.empty();
    }

    class NativeOperator final : public GridOperator
    {
    public:
      NativeOperator(const std::shared_ptr<const GridPhysics> &on_grid, const Problem &of_problem)
        : GridOperator(on_grid, of_problem), old_modes(*physics), face_terms(*physics, problem, schedule),
          cell_terms(*physics, problem, schedule, old_modes),
          ghosts((grid.cells.size() - grid.n_owned) * row_length),
          slots(schedule.n_slots, problem.equation->n_components * grid.basis->face_modes.size(),
                grid.shape().n_faces()),
          exchange(grid.communicator, grid.partners, row_length)
      {
      }

    private:
      void run_stage(StageInput input, const Update &update) override;

      /// The packs of the given fluxes' faces, each with the number of its side, from the last to the first.
      std::vector<std::array<unsigned int, 2>> in_falling_order(const GivenFluxes &given) const;

      void skip_pack(unsigned int pack, const Update &update);

      LoadedCells old_modes;
      FaceTerms face_terms;
      CellTerms cell_terms;
      std::vector<double> ghosts;
      FaceSlots slots;
      Exchange exchange;
    };
  } // namespace

  GridOperator::GridOperator(std::shared_ptr<const GridPhysics> on_grid, Problem of_problem)
    : physics(std::move(on_grid)), grid(*physics->grid), problem(std::move(of_problem)),
      ledger(problem.ledger, *problem.equation), row_length(problem.equation->n_components * grid.n_modes()),
      schedule(grid, problem.boundaries, physics->is_conservative, row_length),
      statistics(grid, problem, schedule), new_modes(row_length),
      source(TermPoints::of_quadrature(*physics), problem),
      late_terms(TermPoints::of_quadrature(*physics), problem)
  {
    Assert(problem.equation == physics->equation, dealii::ExcInternalError());
    problem.check();
    check_walls(grid, problem, schedule);
    for (const auto &[condition, rule] : problem.side_rules)
    {
      if (ruled_faces.empty() || ruled_faces.back().first != rule.get())
        ruled_faces.emplace_back().first = rule.get();
      for (unsigned int i = 0; i < grid.faces.size(); ++i)
        if (schedule.face_packs[schedule.positions[i].pack].condition == condition)
          ruled_faces.back().second.push_back(grid.faces[i]);
    }
  }

  void GridOperator::prepare_sides(const double *solution, const double time) const
  {
    for (const auto &[rule, faces] : ruled_faces)
      rule->prepare(*physics, faces, solution, time);
  }

  bool GridOperator::is_fed(const unsigned int cell) const
  {
    for (unsigned int f = 0; f < grid.shape().n_faces(); ++f)
      if (const Grid::Link &link = *grid.links(cell, f).first; link.neighbor == none)
        if (const BoundaryType type =
              problem.boundary_type(schedule.face_packs[schedule.positions[link.face].pack].condition);
            type != BoundaryType::wall && type != BoundaryType::outflow)
          return true;
    return problem.source.evaluate ||
           std::any_of(problem.terms.begin(), problem.terms.end(),
                       [](const Recipe<Term> &term) { return term.is_arbitrary; }) ||
           late_terms.feed(cell);
  }

  DataFaults GridOperator::stage(const double time, const double *u, const double *base, const double alpha,
                                 const double step, double *result, const StageObserver &observer,
                                 const GivenFluxes &given)
  {
    DataFaults faults;
    const double speed =
      problem.flux->needs_global_speed ? statistics(u, time).speed : problem.flux->fixed_speed;
    const double length = base != nullptr ? step : 0;
    const StageInput input{
      u, nullptr, time, speed, faults, length, alpha > 0 ? length / alpha : length, &ledger, given.subcells};
    ledger.clear();
    run_stage(input, {u, base, alpha, step, result, observer, given, input});
    return faults;
  }

  void GridOperator::update_pack(const unsigned int pack, const Update &update, const Pack *modes,
                                 Pack *rates, const Pack *states)
  {
    const Lanes<unsigned int> &cells = grid.packs[pack].cells;
    const StageInput &input = update.input;
    const PackAt where{pack, grid.packs[pack], input.time};
    source.add_to_modes(where, modes, rates, input.faults);
    if (!correction.empty())
    {
      load_rows(correction.data(), row_length, cells, new_modes.data());
      std::transform(new_modes.begin(), new_modes.end(), rates, rates, std::plus<>());
    }

    const bool has_own_base = update.base != nullptr && update.base != update.u;
    Pack *const next = has_own_base ? new_modes.data() : rates;
    if (has_own_base)
      load_rows(update.base, row_length, cells, next);

    const auto &kinds = update.given.kinds;
    const Pack kind =
      kinds.empty() ? Pack(0.) : make_pack([&](const unsigned int l) { return kinds[cells[l]]; });
    const bool has_late_terms = input.step > 0 && late_terms.act_in(where.pack),
               is_final = !has_late_terms && !any_positive(kind), is_kept = !is_final || update.observer;
    const unsigned int n = row_length;
    const auto write = [&](const auto &entry)
    {
      const auto keep = [=](const std::size_t i) __attribute__((always_inline))
      {
        Pack value = entry(i);
        if (is_kept)
          next[i] = value;
        return value;
      };
      if (is_final)
        return scatter_values(keep, n, rows_of(update.result, n, cells));
      for (unsigned int i = 0; i < n; ++i)
        next[i] = entry(i);
    };

    // Written as a change to the base, a state that is steady stays so to the last bit.
    const Pack alpha = update.alpha, step = update.step;
    if (has_own_base)
      write([=](const std::size_t i) { return (next[i] + alpha * (modes[i] - next[i])) + step * rates[i]; });
    else if (update.base != nullptr)
      write([=](const std::size_t i) { return modes[i] + step * rates[i]; });
    else
      write([=](const std::size_t i) { return step * rates[i]; });

    if (has_late_terms)
      late_terms.apply_to_modes({where, input.step, input.euler_step, states},
                                {ledger, input.faults, input.left_out}, modes, next);
    for (unsigned int i = 0; any_positive(kind) && i < n; ++i)
      next[i] = math::if_less(Pack(0.), kind, Pack(0.), next[i]);
    if (!is_final)
      store_rows(next, n, cells, update.result);
    if (update.observer)
      update.observer(pack, next);
  }

  std::vector<std::array<unsigned int, 2>> NativeOperator::in_falling_order(const GivenFluxes &given) const
  {
    std::vector<std::array<unsigned int, 2>> order;
    for (unsigned int i = 0; i < given.sides.size(); ++i)
      order.push_back({{schedule.positions[given.sides[i].face].pack, i}});
    std::sort(order.rbegin(), order.rend());
    return order;
  }

  void NativeOperator::skip_pack(const unsigned int pack, const Update &update)
  {
    for (const unsigned int cell : grid.packs[pack].cells)
      if (update.result != update.u)
        std::fill_n(update.result + std::size_t(cell) * row_length, row_length, 0.);
    if (update.observer)
      update.observer(pack, nullptr);
  }

  void NativeOperator::run_stage(StageInput input, const Update &update)
  {
    const double *const u = update.u;
    const bool has_ghosts = update.given.ghosts != nullptr;
    input.ghosts = has_ghosts ? update.given.ghosts : ghosts.data();
    if (!has_ghosts)
      exchange.start(u, ghosts.data());

    std::vector<std::array<unsigned int, 2>> waiting = in_falling_order(update.given);
    unsigned int face = 0, merge = 0;
    for (unsigned int p = 0; p < grid.packs.size(); ++p)
    {
      if (p % packs_between_polls == 0)
        exchange.make_progress();
      prefetch_after(grid.packs, p);
      prefetch_after(schedule.steps, p);
      prefetch_after(schedule.reads, schedule.steps[p].end_of_reads);
      const Lanes<unsigned int> &cells = grid.packs[p].cells;
      const std::vector<GivenFluxes::Kind> &kinds = update.given.kinds;
      const bool is_active = kinds.empty() || std::any_of(cells.begin(), cells.end(),
                                                          [&](const unsigned int cell)
                                                          { return kinds[cell] == GivenFluxes::active; });
      const bool has_own_base = update.base != nullptr && update.base != u;
      if (const double *other = has_own_base ? update.base : update.result; other != u && is_active)
        for (const unsigned int cell : cells)
          prefetch(other + std::size_t(cell) * row_length, row_length);

      const Pack *modes = is_active ? old_modes.load(cells, input) : nullptr;

      for (; face < schedule.steps[p].end_of_faces; ++face)
      {
        if (schedule.face_packs[face].needs_ghosts)
          exchange.finish();
        if (is_needed(schedule.face_packs[face], kinds))
          face_terms.compute(face, input, modes, slots);
        for (; !waiting.empty() && waiting.back()[0] == face; waiting.pop_back())
        {
          const std::size_t number = waiting.back()[1];
          const GivenFluxes::Side &side = update.given.sides[number];
          slots.set(schedule.place_of(side.face, side.is_inside), &update.given.modes[number * slots.length]);
        }
      }
      for (; merge < schedule.steps[p].end_of_merges; ++merge)
        slots.add(schedule.merges[merge][0], schedule.merges[merge][1]);

      // Rows that come in the order of a mesh defeat the processor's own guesses.
      if (is_active && p + 2 < grid.packs.size())
        for (unsigned int i = schedule.steps[p + 1].end_of_reads, end = schedule.steps[p + 2].end_of_reads;
             i < end; ++i)
          prefetch(u + std::size_t(schedule.reads[i]) * row_length, row_length);
      if (is_active)
        update_pack(p, update, modes, cell_terms.compute(p, input, slots), cell_terms.point_states());
      else
        skip_pack(p, update);
    }
    AssertDimension(face, schedule.face_packs.size());
    exchange.finish();
  }

  std::unique_ptr<GridOperator> make_native_operator(const std::shared_ptr<const GridPhysics> &physics,
                                                     const Problem &problem)
  {
    return std::make_unique<NativeOperator>(physics, problem);
  }
} // namespace fvsdg::internal
