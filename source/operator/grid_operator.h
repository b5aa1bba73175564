#pragma once

#include "operator/stage_input.h"
#include "operator/statistics.h"

namespace fvsdg::internal
{
  /// The DG operator L, with the inverse mass matrix, on solutions in the layout of one Grid. Each back end
  /// derives from it.
  class GridOperator
  {
  public:
    GridOperator(const GridOperator &) = delete;
    GridOperator &operator=(const GridOperator &) = delete;
    virtual ~GridOperator() = default;

    /// result = base + alpha · (u - base) + step · L(time, u), or step · L(time, u) if `base` is null.
    /// `result` may be `u` or `base`. It is of no use if there is a refusal among the faults. Collective.
    [[nodiscard]] DataFaults stage(double time, const double *u, const double *base, double alpha,
                                   double step, double *result, const StageObserver &observer = {},
                                   const GivenFluxes &given = {});

    /// Whether stage() heeds `given`.
    virtual bool takes_given_fluxes() const { return false; }

    const std::shared_ptr<const GridPhysics> physics;
    const Grid &grid;
    const Problem problem;

  protected:
    /// Collective.
    GridOperator(std::shared_ptr<const GridPhysics> physics, Problem problem);

    /// The arguments of stage() that say what becomes of L.
    struct Update
    {
      const double *u, *base;
      double alpha, step;
      double *result;
      const StageObserver &observer;
      const GivenFluxes &given;
    };

    /// Calls update_pack() for each of the grid's packs in turn. The input has no ghosts yet.
    virtual void run_stage(StageInput input, const Update &update) = 0;

    /// Writes the result of a pack from its modes and their time derivative, which it overwrites.
    void update_pack(unsigned int pack, const Update &update, const Pack *modes, Pack *rates);

    const unsigned int row_length;
    const Schedule schedule;

  public:
    StatisticsCollector statistics;

  private:
    std::vector<Pack> new_modes;
  };

  /// Builds the operator of a back end. Collective.
  using OperatorFactory =
    std::function<std::unique_ptr<GridOperator>(const std::shared_ptr<const GridPhysics> &, const Problem &)>;

  /// The back end that visits faces and cells by a Schedule, and updates the solution in the same pass.
  std::unique_ptr<GridOperator> make_native_operator(const std::shared_ptr<const GridPhysics> &physics,
                                                     const Problem &problem);
} // namespace fvsdg::internal
