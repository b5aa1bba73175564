#include "time/stages.h"

#include "base/collective_errors.h"
#include "base/reduction.h"
#include "base/stopwatch.h"
#include "limiters/grid_limiter.h"
#include "subcells/activity.h"
#include "subcells/subcell_detector.h"
#include "subcells/subcell_operator.h"
#include "subcells/subcell_projection.h"

#include <fvsdg/base/exceptions.h>

namespace fvsdg::internal
{
  namespace
  {
    /**
     * After Sonntag and Munz (Finite Volumes for Complex Applications VII, 2014), but a cell keeps its
     * subcell means for as long as no polynomial fits them.
     *
     * A cell may turn to subcells after any stage, and then does so in all vectors of the scheme, whose
     * combinations thus act on modes and on subcell means alike. It returns only at the end of a step.
     */
    class SubcellStages final : public Stages
    {
    public:
      SubcellStages(GridOperator &dg, const LimiterSettings &choices, const LimiterType *open_water)
        : dg(dg), space(*dg.physics), settings(without_idle_range(choices, space.equation)),
          law(SubcellLaw::create(space, dg.problem, settings)), boundary(space, dg.problem), solution(space),
          screen(space, *law), detector(space, *law, boundary, solution),
          finite_volumes(space, *law, boundary, dg.problem), projection(space), activity(dg),
          ledger(dg.ledger)
      {
        subcells = SparseBlock(space.row_length);

        if (open_water == nullptr)
          return;
        limiter.emplace(dg.physics, *open_water, choices);
        limiter->exempt([this](const unsigned int cell) { return activity.is_at_edge[cell] != 0; });
      }

      void limit(State &state, const double time, const Field &data) override
      {
        double *modes = state.modes().begin();
        const InvariantSet set(space.equation, settings, {time, 0});
        subcells = state.subcells;
        law->calibrate(modes);
        solution.read(modes, subcells);
        activity.sort(solution);
        Suspects suspects = suspect_all(modes, set);
        if (data.evaluate)
          sample(std::exchange(suspects, {}), set, data, time, modes);
        finish(suspects, set, time, modes);
        state.subcells = subcells;
        if (!limiter)
          return;
        solution.read(modes, subcells);
        activity.sort(solution);
        limiter->apply(modes, {time, 0});
      }

      void complete(State &state) override
      {
        for (const unsigned int cell : state.subcells.cells())
          projection.set_offset(cell, state.subcells.row(cell));
      }

      void resume(const State &state) override { subcells = state.subcells; }

      Attempt run(const Scheme scheme, const State &state, const double start, const double step,
                  Loop &loop) override
      {
        subcells = state.subcells;

        law->calibrate(state.modes().begin());
        space.geometry.forget_unused();

        Attempt attempt;
        attempt.ledger = Ledger(dg.problem.ledger, space.equation);
        const std::vector<double> weights = weights_of_stages(scheme);
        Suspects suspects;
        Stage last_stage;
        bool has_memory = false;
        const StageRow *row = row_of(scheme).stages.data();
        const auto update = [&](const double time, const dealii::Vector<double> &from,
                                const dealii::Vector<double> &base, const double alpha, const double length,
                                const Stage &stage)
        {
          const bool is_first = &from != &loop.result;
          if (is_first)
            solution.read(from.begin(), subcells);
          else
            turn_troubled(suspects, {space.equation, settings, last_stage}, time, state, loop, has_memory);

          const InvariantSet set(space.equation, settings, last_stage = stage);
          DataFaults own_faults, faults;
          const SubcellInput input{solution, time,       alpha > 0 ? length / alpha : length,
                                   set,      own_faults, ledger};
          const GivenFluxes &given = compute_faces(input, !is_first);
          suspects = {activity.exposed, {}, {}};
          const auto produce = [&](const StageObserver &for_limiter)
          {
            const auto observer = [&](const unsigned int pack, const Pack *modes)
            {
              if (modes != nullptr)
                look_at(pack, modes, set, suspects);
              if (for_limiter)
                for_limiter(pack, modes);
            };
            faults =
              dg.stage(time, from.begin(), base.begin(), alpha, length, loop.result.begin(), observer, given);
          };

          // A rank with many polynomials has few subcells, so the ranks must not meet between the two.
          unsigned int bad_cell = none;
          const auto update_subcells = [&]
          {
            next.resize(subcells.rows.size());
            const double *own_base = is_first || row->base == StageRow::w ? nullptr
                                     : row->base == StageRow::u           ? first.data()
                                                                          : memory.data();
            bad_cell = finite_volumes.update(
              input, {own_base, alpha, length, next.data(), loop.result.begin(), dg.correction});
          };
          attempt.operator_seconds +=
            limiter ? limiter->apply_to_result(produce, loop.result.begin(), stage,
                                               GridLimiter::Packs::are_final, update_subcells)
                    : seconds_of([&] { produce({}); });
          if (!limiter)
            update_subcells();
          attempt.note(faults, limiter ? limiter->bad_cell() : none, 0);
          subcells.rows.swap(next);
          if (is_first)
            first.swap(next);
          attempt.note(own_faults, std::min(bad_cell, suspects.bad_cell), n_troubled());

          ledger.add(1, dg.ledger);
          attempt.ledger.add(weights[row - row_of(scheme).stages.data()], ledger);

          if (row->keep != 0)
          {
            memory.resize(first.size());
            remember(*row, std::exchange(has_memory, true), std::as_const(first).data(),
                     std::as_const(first).data() + first.size(), subcells.rows.data(), memory.data());
          }
          ++row;
        };
        loop.run(scheme, state.modes(), start, step, update);
        finish(suspects, {space.equation, settings, last_stage}, start + step, loop.result.begin());
        return attempt;
      }

      Ledger measure(const State &state, const double time, double *work) override
      {
        DataFaults left_to_the_stages;
        const InvariantSet set(space.equation, settings, {time, 0});
        law->calibrate(state.modes().begin());
        solution.read(state.modes().begin(), state.subcells);
        const GivenFluxes &given = compute_faces({solution, time, 0, set, left_to_the_stages, ledger}, false);
        std::ignore = dg.stage(time, state.modes().begin(), nullptr, 0, 1, work, {}, given);
        ledger.add(1, dg.ledger);
        return ledger;
      }

      bool is_troubled(const unsigned int cell) const override
      {
        return subcells.has(cell) || (limiter && limiter->is_troubled(cell));
      }
      unsigned int n_troubled() const override
      {
        return subcells.cells().size() + (limiter ? limiter->n_troubled() : 0);
      }

    private:
      const GivenFluxes &compute_faces(const SubcellInput &input, const bool continues)
      {
        ledger.clear();
        activity.sort(solution, continues);
        GivenFluxes &given = finite_volumes.compute_faces(input);
        given.kinds = activity.kinds;
        given.subcells = &solution.owned_subcells();
        given.ghosts = solution.modes_of_ghosts();
        return given;
      }

      /// Screens a pack. Open water is left to its limiter, and a cell that has become too shallow is at the
      /// edge from now on.
      void look_at(const unsigned int number, const Pack *modes, const InvariantSet &set, Suspects &suspects)
      {
        if (!limiter)
          return screen.add(number, modes, set, subcells, suspects);
        const Grid::CellPack &pack = space.grid.packs[number];
        Pack depths;
        space.grid.means(pack, 1, modes, &depths);
        bool has_edge = false;
        for (unsigned int l = 0; l < pack.count; ++l)
        {
          const double depth = depths[l];
          if (space.physics.holds_front(pack.cells[l], &depth))
            activity.is_at_edge[pack.cells[l]] = 1;
          has_edge = has_edge || activity.is_at_edge[pack.cells[l]] != 0;
        }
        if (has_edge)
          screen.add(number, modes, set, subcells, suspects, activity.is_at_edge.data());
      }

      /// With no stage behind it, a jump at a face has left no trace in the modes.
      Suspects suspect_all(const double *modes, const InvariantSet &set)
      {
        const Grid &grid = space.grid;
        Suspects suspects;
        std::vector<Pack> packs(std::size_t(space.n_components) * grid.n_modes());
        for (unsigned int p = 0; p < grid.packs.size(); ++p)
        {
          load_rows(modes, packs.size(), grid.packs[p].cells, packs.data());
          look_at(p, packs.data(), set, suspects);
        }
        suspects.rough.clear();
        for (unsigned int cell = 0; cell < grid.n_owned; ++cell)
          if (!subcells.has(cell) && (!limiter || activity.is_at_edge[cell] != 0))
            suspects.rough.push_back(cell);
        return suspects;
      }

      /// Adds the cells whose projection had to be changed for a state of rest.
      void add_balanced(const Field &data, const double time, const double *modes,
                        std::vector<unsigned int> &cells) const
      {
        const std::size_t length = std::size_t(space.n_components) * space.grid.n_modes();
        std::vector<double> plain(length * space.grid.n_owned);
        space.physics.project(data, time, space.physics.finest_level, false, plain.data());
        for (unsigned int cell = 0; cell < space.grid.n_owned; ++cell)
          if (!std::equal(modes + cell * length, modes + (cell + 1) * length, &plain[cell * length]))
            cells.push_back(cell);
      }

      /// Troubled cells take their subcell means from the data, which may show that their neighbours are
      /// troubled too.
      void sample(Suspects suspects, const InvariantSet &set, const Field &data, const double time,
                  double *modes)
      {
        if (space.physics.offset != nullptr)
          fail_together(space.grid.communicator, [&] { add_balanced(data, time, modes, suspects.troubled); });
        for (bool has_more = true; has_more;)
        {
          const std::vector<unsigned int> cells =
            detector.judge(std::exchange(suspects, {}), set, false, time, modes, subcells).to_subcells;
          const auto take_data = [&]
          {
            projection.add_rows(cells, subcells);
            for (const unsigned int cell : cells)
            {
              projection.from_field(cell, data, time, subcells.row(cell));
              space.set_constant(cell, subcells.row(cell), modes);
            }
          };
          fail_together(space.grid.communicator, take_data);
          has_more = !cells.empty();
          Reduction().any(has_more).all_reduce(space.grid.communicator);
        }
      }

      /// Leaves the loop's result as the `solution`.
      void turn_troubled(const Suspects &suspects, const InvariantSet &set, const double time,
                         const State &state, Loop &loop, const bool has_memory)
      {
        const std::vector<unsigned int> cells =
          detector.judge(suspects, set, false, time, loop.result.begin(), subcells).to_subcells;
        projection.add_rows(cells, subcells);
        const auto convert = [&](const dealii::Vector<double> &modes, std::vector<double> &rows)
        {
          rows.resize(subcells.rows.size());
          projection.from_modes(cells, modes.begin(), set, subcells, rows.data());
        };
        convert(loop.result, subcells.rows);
        convert(state.modes(), first);
        if (has_memory)
          convert(loop.memory, memory);
        solution.read_subcells();
      }

      /// Lets cells change either way, and leaves those on subcells their fits as modes.
      void finish(const Suspects &suspects, const InvariantSet &set, const double time, double *modes)
      {
        const SubcellDetector::Verdict verdict = detector.judge(suspects, set, true, time, modes, subcells);
        for (const unsigned int cell : verdict.to_polynomials)
          subcells.remove(cell);
        projection.add_rows(verdict.to_subcells, subcells);
        projection.from_modes(verdict.to_subcells, modes, set, subcells, subcells.rows.data());
        detector.write_fits(verdict.to_subcells, set, subcells, modes);
      }

      GridOperator &dg;
      SubcellSpace space;
      const LimiterSettings settings;
      const std::unique_ptr<SubcellLaw> law;
      SubfaceBoundary boundary;
      HybridSolution solution;
      SubcellScreen screen;
      SubcellDetector detector;
      SubcellOperator finite_volumes;
      SubcellProjection projection;
      Activity activity;

      /// For open water, if that is not left to the subcells.
      std::optional<GridLimiter> limiter;

      /// Of one stage.
      Ledger ledger;

      /// Rows in the order of `subcells`: of the step's first vector, of the scheme's memory, and of a
      /// stage's result.
      std::vector<double> first, memory, next;
    };
  } // namespace

  std::unique_ptr<Stages> make_subcell_stages(GridOperator &dg, const LimiterSettings &settings,
                                              const LimiterType *open_water)
  {
    return std::make_unique<SubcellStages>(dg, settings, open_water);
  }
} // namespace fvsdg::internal
