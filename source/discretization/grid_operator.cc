#include <fvsdg/discretization/grid_operator.h>

namespace fvsdg::internal
{
  GridOperator::GridOperator(std::shared_ptr<const Grid> on_grid, Problem of_problem,
                             std::shared_ptr<const Bottom> over_bottom)
    : grid(std::move(on_grid)), problem(std::move(of_problem)), bottom(std::move(over_bottom)),
      schedule(*grid, problem.boundaries, bottom == nullptr), survey(*grid, problem, schedule),
      row_length(problem.equation->n_components * grid->n_modes()),
      slot_length(problem.equation->n_components * grid->basis->face_modes.size()),
      face_terms(*grid, problem, schedule, bottom.get()), cell_terms(*grid, problem, schedule, bottom.get()),
      ghosts((grid->cells.size() - grid->n_owned) * row_length),
      slots(std::size_t(schedule.n_slots) * slot_length),
      exchange(grid->communicator, grid->partners, row_length)
  {
    problem.check();
  }

  void GridOperator::stage(const double time, const double *u, const double *base, const double share,
                           const double step, double *result)
  {
    const auto &factor = problem.equation->coefficient_factor;
    const StageInput input{u, ghosts.data(), time, factor ? factor(time) : 1,
                           problem.flux->needs_global_speed ? survey(u, time).speed
                                                            : problem.flux->fixed_speed};
    exchange.start(u, ghosts.data());

    unsigned int face = 0, merge = 0;
    for (unsigned int p = 0; p < grid->packs.size(); ++p)
    {
      for (; face < schedule.steps[p].end_of_faces; ++face)
      {
        if (schedule.face_packs[face].needs_ghosts)
          exchange.finish();
        face_terms.compute(face, input, slots.data());
      }
      for (; merge < schedule.steps[p].end_of_merges; ++merge)
      {
        double *sum = &slots[std::size_t(schedule.merges[merge][0]) * slot_length];
        std::transform(sum, sum + slot_length, &slots[std::size_t(schedule.merges[merge][1]) * slot_length],
                       sum, std::plus<>());
      }

      // Written as a change to the base, a state that is steady stays so to the last bit.
      const Grid::CellPack &pack = grid->packs[p];
      Lanes<std::size_t> rows;
      for (unsigned int l = 0; l < n_lanes; ++l)
        rows[l] = std::size_t(pack.cells[l]) * row_length;
      for_each_row_piece(
        cell_terms.compute(p, input, slots.data()), row_length,
        [&, count = pack.count ](const unsigned int l, const unsigned int first, const Pack &rate,
                                 const unsigned int n) __attribute__((always_inline)) {
          if (l >= count)
            return;
          const std::size_t i = rows[l] + first;
          Pack value = step * rate;
          if (base != nullptr)
          {
            const Pack start = load_first(base + i, n);
            value = start + (share * (load_first(u + i, n) - start) + value);
          }
          store_first(value, result + i, n);
        });
    }
    exchange.finish();
  }
} // namespace fvsdg::internal
