#pragma once

#include "operator/stage_input.h"
#include "operator/statistics.h"
#include "physics/late_terms.h"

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

    /// The largest SourceRate on this rank.
    double source_rate(const double *solution, const double time)
    {
      return source.largest_rate(solution, time);
    }

    /// Whether a dry cell may get water other than from a neighbour.
    bool is_fed(unsigned int cell) const;

    /// Tells the problem's SideRules of the solution that a step starts from. Collective.
    void prepare_sides(const double *solution, double time) const;

    const std::shared_ptr<const GridPhysics> physics;
    const Grid &grid;
    const Problem problem;

    /// The rates of the last stage on this rank.
    Ledger ledger;

    /// A row for each cell that is added to L; or empty.
    std::vector<double> correction;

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
      const StageInput &input;
    };

    /// Calls update_pack() for each of the grid's packs in turn. The input has no ghosts yet.
    virtual void run_stage(StageInput input, const Update &update) = 0;

    /// Writes the result of a pack from its modes and their time derivative, which it overwrites. `states`
    /// may have the modes' values at the quadrature points.
    void update_pack(unsigned int pack, const Update &update, const Pack *modes, Pack *rates,
                     const Pack *states = nullptr);

    const unsigned int row_length;
    const Schedule schedule;

  public:
    StatisticsCollector statistics;

  private:
    std::vector<Pack> new_modes;
    SourceTerm source;
    LateTerms late_terms;

    /// The rules in the order of their conditions, each once and with its faces.
    std::vector<std::pair<SideRule *, std::vector<Grid::Face>>> ruled_faces;
  };

  /// Builds the operator of a back end. Collective.
  using OperatorFactory =
    std::function<std::unique_ptr<GridOperator>(const std::shared_ptr<const GridPhysics> &, const Problem &)>;

  /// The back end that visits faces and cells by a Schedule, and updates the solution in the same pass.
  std::unique_ptr<GridOperator> make_native_operator(const std::shared_ptr<const GridPhysics> &physics,
                                                     const Problem &problem);
} // namespace fvsdg::internal
