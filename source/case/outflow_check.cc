#include "case/outflow_check.h"
#include "base/reduction.h"
#include "operator/schedule.h"
#include <fvsdg/base/exceptions.h>

namespace fvsdg::internal
{
  namespace
  {
    /// A drive that changes the state by less than this share in the whole run does no harm.
    constexpr double harmless_change = 1e-3;

    /// The intervals of the run at whose ends a source is tried.
    constexpr unsigned int n_source_times = 16;

    class OutflowJudge
    {
    public:
      OutflowJudge(const Grid &grid, const Problem &problem, const Field &initial, const double end_time)
        : grid(grid), problem(problem), equation(*problem.equation), initial(initial), end_time(end_time),
          centres(grid, {grid.shape().centre()}), face_centres(grid, grid.shape().face_centres()),
          state(equation.n_components)
      {
        if (const auto found = equation.named_fields.find("bottom");
            equation.may_vanish && found != equation.named_fields.end())
          bottom = found->second;
      }

      bool has_drive() const
      {
        return equation.n_components > 1 && (problem.source.evaluate || bottom.evaluate);
      }

      /// The height to which the water of this rank's cells can climb: Bernoulli's head.
      double highest_head()
      {
        double head = std::numeric_limits<double>::lowest();
        for (unsigned int cell = 0; bottom.evaluate && cell < grid.n_owned; ++cell)
          if (const Position x = load(cell); state[equation.density] > 0)
          {
            const GasPoint water = equation.gas_point(state.data());
            head = std::max(head, elevation(x) + water.density +
                                    dot(water.velocity, water.velocity) / (2 * gravity()));
          }
        return head;
      }

      void judge(const Grid::Face &face, const double head, OutflowFaults &faults)
      {
        const ReferenceCell &shape = grid.shape();
        const Position x = load(face.inside),
                       row = face_centres.metric(face.inside, face.inside_face)
                               .rows[shape.axis_of(face.inside_face)],
                       normal = moved({}, shape.sign_of(face.inside_face) / norm(row), row);
        faults.has_source = faults.has_source || (problem.source.evaluate && source_drives(x, normal));
        faults.has_slope =
          faults.has_slope ||
          (bottom.evaluate &&
           slope_drives(face_centres.position(face.inside, face.inside_face), x, normal, head));
      }

    private:
      /// Sets `state` to the initial one at a cell's centre, and returns that place.
      Position load(const unsigned int cell)
      {
        const Position x = centres.position(cell, 0);
        initial.evaluate(x, 0, state.data());
        return x;
      }

      double elevation(const Position &x) const
      {
        double value = 0;
        bottom.evaluate(x, 0, &value);
        return value;
      }

      double gravity() const
      {
        const std::array<double, 4> unit_depth{{1}};
        return 2 * equation.gas_point(unit_depth.data()).pressure;
      }

      /// Whether the slowest wave enters, and the source feeds it.
      bool source_drives(const Position &x, const Position &normal) const
      {
        if (!(equation.slowest_speed(state.data(), normal.data()) < 0))
          return false;
        const std::vector<Pack> frame(state.begin(), state.end()), direction(normal.begin(), normal.end());
        std::vector<double> rates(state.size());
        std::vector<Pack> scales(state.size());
        for (unsigned int i = 0; i <= (problem.source.depends_on_time ? n_source_times : 0); ++i)
        {
          problem.source.evaluate(x, end_time * i / n_source_times, state.data(), rates.data());
          std::vector<Pack> fields(rates.begin(), rates.end());
          equation.to_fields(frame.data(), direction.data(), 1, fields.data(), scales.data());
          const double rate = fields[0][0], scale = scales[0][0];
          if (scale > 0 && std::abs(rate) * end_time > harmless_change * scale)
            return true;
        }
        return false;
      }

      /// Whether water can reach the face, and the bottom slopes across it. Even a supercritical stream then
      /// meets a step, as the bottom beyond is the cell's mean.
      bool slope_drives(const Position &on_face, const Position &centre, const Position &normal,
                        const double head) const
      {
        // The points stay off the boundary, where an expression may end.
        const double reach = dot(moved(on_face, -1, centre), normal);
        const double near = elevation(moved(on_face, -0.1 * reach, normal)),
                     slope = (near - elevation(moved(on_face, -reach, normal))) / (0.9 * reach);
        const bool is_fed =
          problem.source.evaluate ||
          std::any_of(problem.boundaries.parts.begin(), problem.boundaries.parts.end(),
                      [](const BoundaryCondition &part) { return has_given_state(part.type); });
        const double depth = state[equation.density] > 0 ? state[equation.density] : head - near;
        if (depth <= 0)
          return is_fed && slope * reach < -1e-12 * std::abs(near);
        return gravity() * std::abs(slope) * end_time > harmless_change * std::sqrt(gravity() * depth);
      }

      const Grid &grid;
      const Problem &problem;
      const EquationModel &equation;
      const Field &initial;
      const double end_time;
      const Geometry centres, face_centres;
      Field bottom;
      std::vector<double> state;
    };
  } // namespace

  std::map<unsigned int, OutflowFaults> find_outflow_faults(const Grid &grid, const Problem &problem,
                                                            const Field &initial, const double end_time,
                                                            const std::vector<unsigned int> &sides)
  {
    std::map<unsigned int, OutflowFaults> faults;
    Reduction of_faults;
    for (const unsigned int side : sides)
      of_faults.any(faults[side].has_source).any(faults[side].has_slope);
    OutflowJudge judge(grid, problem, initial, end_time);
    if (!judge.has_drive())
      return faults;

    // Data that are bad at a point which the run may never use are left to the run.
    const auto attempt = [](const std::function<void()> &action)
    {
      try
      {
        action();
      }
      catch (const ExcBadInput &)
      {
        return;
      }
    };
    double head = std::numeric_limits<double>::lowest();
    attempt([&] { head = judge.highest_head(); });
    Reduction().max(head).all_reduce(grid.communicator);

    const ConditionFinder condition_of(grid, problem.boundaries);
    for (const Grid::Face &face : grid.faces)
      if (face.outside == none && problem.boundary_type(condition_of(face)) == BoundaryType::outflow)
        attempt([&] { judge.judge(face, head, faults.at(face.label)); });
    of_faults.all_reduce(grid.communicator);
    return faults;
  }
} // namespace fvsdg::internal
