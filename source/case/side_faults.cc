#include "case/side_faults.h"
#include "base/reduction.h"
#include "base/text.h"
#include "operator/schedule.h"
#include "physics/shallow_water.h"
#include <fvsdg/base/exceptions.h>
#include <fvsdg/base/numbers.h>

namespace fvsdg::internal
{
  namespace
  {
    /// Why the condition on a side may not give the right flow.
    struct SideFaults
    {
      /// `outflow` takes the waves that enter from the cell itself, which is right only if nothing drives
      /// them.
      bool has_source = false, has_slope = false;

      /// A system whose exact waves are unknown meets its given state in the numerical flux, which is right
      /// only if no large jump stays at the face.
      bool has_jump = false;
    };

    /// A drive that changes the state by less than this share in the whole run does no harm.
    constexpr double harmless_change = 1e-3;

    /// A numerical flux errs in the second order of a jump, so by about 1% at this share of a field's scale.
    constexpr double harmless_jump = 0.1;

    /// The intervals of the run at whose ends a source or a given state is tried.
    constexpr unsigned int n_times = 16;

    class SideJudge
    {
    public:
      SideJudge(const Grid &grid, const Problem &problem, const Field &initial, const double end_time)
        : grid(grid), problem(problem), equation(*problem.equation), source(problem.whole_source()),
          initial(initial), end_time(end_time), centres(grid, {grid.shape().centre()}),
          face_centres(grid, grid.shape().face_centres()), state(equation.state_size())
      {
        if (is_water(equation))
          bottom = equation.named_fields.at("bottom");
      }

      bool has_doubts() const
      {
        return equation.n_components > 1 && (source.evaluate || bottom.evaluate || !equation.is_gas());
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

      void judge(const Grid::Face &face, const unsigned int condition, const double head, SideFaults &faults)
      {
        const ReferenceCell &shape = grid.shape();
        const Position x = load(face.inside),
                       row = face_centres.metric(face.inside, face.inside_face)
                               .rows[shape.axis_of(face.inside_face)],
                       normal = moved({}, shape.sign_of(face.inside_face) / norm(row), row);
        const Position on_face = face_centres.position(face.inside, face.inside_face);
        const BoundaryType type = problem.boundary_type(condition);
        if (type == BoundaryType::outflow && source.evaluate && source_drives(x, normal))
          faults.has_source = true;
        if (type == BoundaryType::outflow && bottom.evaluate && slope_drives(on_face, x, normal, head))
          faults.has_slope = true;
        if (has_given_state(type) && !equation.is_gas() &&
            jump_stays(problem.boundaries.parts[condition].state, on_face, normal))
          faults.has_jump = true;
      }

    private:
      /// Sets `state` to the initial one at a cell's centre, and returns that place.
      Position load(const unsigned int cell)
      {
        const Position x = centres.position(cell, 0);
        initial.evaluate(x, 0, state.data());
        if (equation.has_coefficients())
          equation.given.field.evaluate(x, 0, &state[equation.n_components]);
        return x;
      }

      double elevation(const Position &x) const
      {
        double value = 0;
        bottom.evaluate(x, 0, &value);
        return value;
      }

      double gravity() const { return gravity_of(equation); }

      /// The characteristic fields of a vector at a state, over their scales. Those without a scale are 0.
      std::vector<double> fields_of(std::vector<double> vector, const std::vector<double> &at,
                                    const Position &normal) const
      {
        const std::vector<Pack> frame(at.begin(), at.end()), direction(normal.begin(), normal.end());
        std::vector<Pack> fields(vector.begin(), vector.end()), scales(fields);
        equation.to_fields(frame.data(), direction.data(), 1, fields.data(), scales.data());
        for (unsigned int k = 0; k < vector.size(); ++k)
          vector[k] = Pack(fields[k] * math::inverse_or_zero(scales[k]))[0];
        return vector;
      }

      /// Whether the slowest wave enters, and the source feeds it.
      bool source_drives(const Position &x, const Position &normal) const
      {
        if (!(equation.slowest_speed(state.data(), normal.data()) < 0))
          return false;
        std::vector<double> rates(equation.n_components);
        for (unsigned int i = 0; i <= (source.depends_on_time ? n_times : 0); ++i)
        {
          source.evaluate(x, end_time * i / n_times, state.data(), rates.data());
          if (std::abs(fields_of(rates, state, normal)[0]) * end_time > harmless_change)
            return true;
        }
        return false;
      }

      /// Whether the slowest wave changes its own speed, as it does not in a linear system.
      bool steepens(const Position &normal) const
      {
        const std::vector<Pack> frame(state.begin(), state.end()), direction(normal.begin(), normal.end());
        std::vector<Pack> wave(equation.n_components, 0.), scales(wave);
        equation.to_fields(frame.data(), direction.data(), 1, wave.data(), scales.data());
        wave[0] = harmless_jump * scales[0];
        equation.from_fields(frame.data(), direction.data(), 1, wave.data());
        std::vector<double> behind = state;
        for (unsigned int c = 0; c < wave.size(); ++c)
          behind[c] += wave[c][0];
        const double speed = equation.slowest_speed(state.data(), normal.data());
        return std::abs(equation.slowest_speed(behind.data(), normal.data()) - speed) >
               harmless_change * std::abs(speed);
      }

      /// Whether a nonlinear wave enters, and a large part of the jump runs outwards.
      bool jump_stays(const Field &given, const Position &x, const Position &normal) const
      {
        if (!(equation.slowest_speed(state.data(), normal.data()) < 0) || !steepens(normal))
          return false;
        std::vector<double> outer = state, middle = state, jump(equation.n_components), flux(jump),
                            flux_jump(jump);
        equation.point_flux(state.data(), normal.data(), flux.data());
        for (unsigned int i = 0; i <= (given.depends_on_time ? n_times : 0); ++i)
        {
          given.evaluate(x, end_time * i / n_times, outer.data());
          equation.point_flux(outer.data(), normal.data(), flux_jump.data());
          for (unsigned int c = 0; c < jump.size(); ++c)
          {
            middle[c] = (outer[c] + state[c]) / 2;
            jump[c] = outer[c] - state[c];
            flux_jump[c] -= flux[c];
          }
          const std::vector<double> sizes = fields_of(jump, middle, normal),
                                    carried = fields_of(flux_jump, middle, normal);
          for (unsigned int k = 0; k < sizes.size(); ++k)
            if (std::abs(sizes[k]) > harmless_jump && sizes[k] * carried[k] > 0)
              return true;
        }
        return false;
      }

      /// Whether water can reach the face, the bottom slopes across it, and a wave can enter.
      bool slope_drives(const Position &on_face, const Position &centre, const Position &normal,
                        const double head) const
      {
        // The points stay off the boundary, where an expression may end.
        const double reach = dot(moved(on_face, -1, centre), normal);
        const double near = elevation(moved(on_face, -0.1 * reach, normal)),
                     slope = (near - elevation(moved(on_face, -reach, normal))) / (0.9 * reach);
        const bool is_fed =
          source.evaluate ||
          std::any_of(problem.boundaries.parts.begin(), problem.boundaries.parts.end(),
                      [](const BoundaryCondition &part) { return has_given_state(part.type); });
        const double depth = state[equation.density] > 0 ? state[equation.density] : head - near;
        if (depth <= 0)
          return is_fed && slope * reach < -1e-12 * std::abs(near);
        return equation.slowest_speed(state.data(), normal.data()) <= 0 &&
               gravity() * std::abs(slope) * end_time > harmless_change * std::sqrt(gravity() * depth);
      }

      const Grid &grid;
      const Problem &problem;
      const EquationModel &equation;
      const Source source;
      const Field &initial;
      const double end_time;
      const Geometry centres, face_centres;
      Field bottom;
      std::vector<double> state;
    };

    std::map<unsigned int, SideFaults> find_side_faults(const Grid &grid, const Problem &problem,
                                                        const Field &initial, const double end_time,
                                                        const std::vector<unsigned int> &sides)
    {
      std::map<unsigned int, SideFaults> faults;
      Reduction of_faults;
      for (const unsigned int side : sides)
        of_faults.any(faults[side].has_source).any(faults[side].has_slope).any(faults[side].has_jump);
      SideJudge judge(grid, problem, initial, end_time);
      if (!judge.has_doubts())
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
        if (face.outside == none)
          attempt([&] { judge.judge(face, condition_of(face), head, faults.at(face.label)); });
      of_faults.all_reduce(grid.communicator);
      return faults;
    }
  } // namespace

  std::vector<std::string> side_warnings(const std::map<std::string, dealii::types::boundary_id> &sides,
                                         const Grid &grid, const Problem &problem, const Field &initial,
                                         const double end_time, const std::string &source_name)
  {
    std::vector<unsigned int> ids;
    ids.reserve(sides.size());
    for (const auto &side : sides)
      ids.push_back(side.second);
    const auto faults = find_side_faults(grid, problem, initial, end_time, ids);

    std::vector<std::string> warnings;
    const auto warn = [&](bool SideFaults::*fault, const std::string &text)
    {
      std::vector<std::string> names;
      for (const auto &[name, id] : sides)
        if (faults.at(id).*fault)
          names.push_back(in_quotes(name));
      if (!names.empty())
        warnings.push_back(concat("At ", join(names, ", "), ", ", text));
    };
    const std::string remedy =
      ", so with the condition outflow the flow may drift or run away. Choose the Type wall, "
      "or far field with the state outside as Expression.";
    warn(&SideFaults::has_source, concat(source_name, " acts on a wave that enters") + remedy);
    warn(&SideFaults::has_slope, "the bottom slopes" + remedy + " At a drop, choose free outfall.");
    warn(&SideFaults::has_jump,
         "a large part of the jump to the given state runs outwards. For this equation the flux there may "
         "be wrong on any mesh. Move the side outwards, so that the jump starts inside the domain.");
    return warnings;
  }
} // namespace fvsdg::internal
