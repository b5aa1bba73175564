#include "case/source_quadrature.h"

#include "base/collective_errors.h"

#include <fvsdg/base/exceptions.h>

namespace fvsdg::internal
{
  namespace
  {
    /// The points of the finer rule on the whole mesh and at all times, and the error that is let pass.
    constexpr double n_fine_points = 4e6, most_cell_points = 1e5, tolerated_error = 0.02;

    /// Integrals of a source over a cell at a fixed state, by component.
    class SourceIntegral
    {
    public:
      SourceIntegral(const Grid &grid, Rule rule)
        : grid(grid), rule(std::move(rule)), points(grid, this->rule.points)
      {
      }

      void compute(const Source &source, const unsigned int cell, const double time,
                   const std::vector<double> &state)
      {
        totals = sizes = values = std::vector<double>(state.size());
        for (unsigned int q = 0; q < rule.size(); ++q)
        {
          source.evaluate(points.position(cell, q), time, state.data(), values.data());
          for (unsigned int c = 0; c < values.size(); ++c)
            if (const double part = rule.weights[q] * grid.cells[cell].volume * values[c];
                std::isfinite(part))
            {
              totals[c] += part;
              sizes[c] += std::abs(part);
            }
        }
      }

      std::vector<double> totals, sizes;

    private:
      const Grid &grid;
      const Rule rule;
      const Geometry points;
      std::vector<double> values;
    };
  } // namespace

  std::vector<std::string> check_source_quadrature(const Grid &grid, const Method &method,
                                                   const Field &initial)
  {
    const Source source = method.problem.whole_source();
    const EquationModel &equation = *method.problem.equation;
    if (!source.evaluate)
      return {};

    // The middles of the spans in which the source is resolved, thinned out if they are many.
    const std::vector<double> ends = source.depends_on_time && method.end_time > 0
                                       ? method.history->resolving_times(32)
                                       : std::vector{0., 0.};
    std::vector<double> times;
    for (std::size_t i = 1; i < ends.size(); i += 1 + ends.size() / 64)
      times.push_back((ends[i - 1] + ends[i]) / 2);

    const double per_cell =
      std::min(n_fine_points / static_cast<double>(grid.n_global_cells * times.size()), most_cell_points);
    const auto n_pieces =
      std::max(static_cast<unsigned int>(std::pow(per_cell, 1. / grid.dim()) / 2), grid.basis->degree + 1);
    SourceIntegral coarse(grid, grid.basis->rule),
      fine(grid, composite_rule(grid.shape(), grid.shape().gauss(2), n_pieces));
    const Geometry centres(grid, {grid.shape().centre()});
    const unsigned int n = equation.n_components;
    std::vector<double> errors(n), sizes(n), worst(n);
    std::vector<Position> places(n);
    const auto compare = [&]
    {
      for (unsigned int cell = 0; cell < grid.n_owned; ++cell)
      {
        const std::vector<double> state = generic_state(equation, initial, centres.position(cell, 0));
        for (const double time : times)
        {
          coarse.compute(source, cell, time, state);
          fine.compute(source, cell, time, state);
          for (unsigned int c = 0; c < n; ++c)
          {
            const double error = coarse.totals[c] - fine.totals[c];
            errors[c] += error;
            sizes[c] += fine.sizes[c];
            places[c] = std::abs(error) > worst[c] ? centres.position(cell, 0) : places[c];
            worst[c] = std::max(worst[c], std::abs(error));
          }
        }
      }
    };
    fail_together(grid.communicator, compare);

    Reduction().sum(errors).sum(sizes).all_reduce(grid.communicator);

    std::vector<std::string> warnings;
    for (unsigned int c = 0; c < n; ++c)
      if (std::abs(errors[c]) > tolerated_error * sizes[c])
      {
        struct
        {
          double error;
          int rank;
        } owner{worst[c], 0};
        MPI_Comm_rank(grid.communicator, &owner.rank);
        MPI_Allreduce(MPI_IN_PLACE, &owner, 1, MPI_DOUBLE_INT, MPI_MAXLOC, grid.communicator);
        MPI_Bcast(places[c].data(), 3, MPI_DOUBLE, owner.rank, grid.communicator);
        warnings.push_back(
          concat(method.source_name, " is too fine for the starting mesh: its total for ",
                 equation.conserved_names[c], " is off by ",
                 std::round(100 * std::abs(errors[c]) / std::max(sizes[c], std::abs(errors[c]))),
                 "%, most in the cell at ", to_text(places[c], grid.dim()),
                 ". Spread it smoothly over two cells or more, or refine the mesh there."));
      }
    return warnings;
  }
} // namespace fvsdg::internal
