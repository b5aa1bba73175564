#include "case/data_range.h"

#include "adaptivity/refinement.h"
#include "case/case.h"
#include "case/source_quadrature.h"
#include "operator/schedule.h"

namespace fvsdg::internal
{
  namespace
  {
    /// The checkpoints of water have this number, unless their run has begun in release 1.0. Those without a
    /// bottom need it too, since a resumed run may have one.
    constexpr const char *shores_marker = "true shores";

    /// Data on a cell or on one of its faces over a span of time, as a function on the unit cube. A face has
    /// the time as its last coordinate.
    struct Piece
    {
      const Field &field;
      unsigned int cell, face;
      double start, duration;
    };

    /// The points at which a Projector samples a cell that is `depth` levels above its finest.
    std::vector<Position> sample_points(const Grid &grid, const unsigned int depth)
    {
      const unsigned int n = grid.basis->degree + 3, n_pieces = 1U << depth;
      if (depth == 0)
        return grid.shape().gauss(n).points;
      const Rule line = ReferenceCell{1}.gauss(n);
      std::vector<double> coordinates;
      for (unsigned int piece = 0; piece < n_pieces; ++piece)
        for (const Position &point : line.points)
          coordinates.push_back((piece + point[0]) / n_pieces);
      return grid.shape().tensor_product(coordinates);
    }

    /// Finds the least and the largest value of the first component of given data.
    class RangeFinder
    {
    public:
      RangeFinder(const Grid &grid, const unsigned int n_components, const unsigned int depth)
        : grid(grid), values(n_components), points(sample_points(grid, depth)), cells(grid, points),
          face_points(grid.shape().face_gauss(grid.basis->degree + 1).points)
      {
        for (unsigned int f = 0; f < grid.shape().n_faces(); ++f)
          faces.emplace_back(grid, grid.shape().on_face(f, face_points));
      }

      void sample(const Piece &piece)
      {
        const bool is_face = piece.face != none;
        const Geometry &geometry = is_face ? faces[piece.face] : cells;
        const unsigned int n_times = piece.duration > 0 ? 2 : 0;
        std::array<Peak, 2> own{{{piece, -1}, {piece, 1}}};
        for (unsigned int i = 0; i <= n_times; ++i)
          for (unsigned int q = 0; q < geometry.size(); ++q)
          {
            Position where = is_face ? face_points[q] : points[q];
            const double progress = i == 0 ? 0 : 1. * i / n_times;
            if (is_face)
              where[grid.dim() - 1] = progress;
            piece.field.evaluate(geometry.position(piece.cell, q), piece.start + progress * piece.duration,
                                 values.data());
            for (Peak &peak : own)
              peak.offer(values[0], where);
          }
        const double variation = own[0].height + own[1].height;
        for (unsigned int side = 0; side < 2; ++side)
        {
          highest[side] = std::max(highest[side], own[side].height);
          if (variation == 0)
            plateaus[side] = std::max(plateaus[side], own[side].height);
          own[side].variation = variation;
          if (variation > 0 && own[side].height + variation > highest[side] && values.size() == 1)
            peaks.push_back(own[side]);
        }
      }

      /// Sets the range, and widens it for inner stages where only a smooth extremum reaches it. Collective.
      void set_range(LimiterSettings &settings)
      {
        Reduction().max(highest).all_reduce(grid.communicator);

        // A smooth extremum lies between the samples, and bounds that cut it off would cost the order.
        std::vector<double> smooth(2, std::numeric_limits<double>::lowest()), rough = plateaus;
        fail_together(grid.communicator,
                      [&]
                      {
                        for (Peak &peak : peaks)
                          if (const unsigned int side = peak.sign > 0 ? 1 : 0;
                              peak.height + peak.variation > highest[side])
                          {
                            climb(peak);
                            double &best =
                              (peak.fall > 0 && peak.fall < 1e-3 * peak.variation ? smooth : rough)[side];
                            best = std::max(best, peak.height);
                          }
                      });
        Reduction().max(smooth).max(rough).all_reduce(grid.communicator);
        const double below = std::max(smooth[0], rough[0]), above = std::max(smooth[1], rough[1]),
                     slack = 0.01 * (below + above);
        settings.range = std::array<double, 2>{{-below, above}};
        settings.inner_stage_range = std::array<double, 2>{
          {-below - (smooth[0] > rough[0] ? slack : 0), above + (smooth[1] > rough[1] ? slack : 0)}};
      }

    private:
      /// The largest value of `sign` times the data that is known on a piece.
      struct Peak
      {
        Piece piece;
        double sign;
        double height = std::numeric_limits<double>::lowest(), variation = 0, fall = 0;
        Position where{};

        bool offer(const double value, const Position &point)
        {
          if (sign * value <= height)
            return false;
          height = sign * value;
          where = point;
          return true;
        }
      };

      /// A compass search that stays inside the piece. It notes how far the data fall a short way from the
      /// top.
      void climb(Peak &peak)
      {
        const Piece &piece = peak.piece;
        const bool is_face = piece.face != none;
        for (double stride = 0.25; stride > 1e-7;)
        {
          bool has_risen = false;
          double fall = 0;
          for (unsigned int move = 0; move < 2 * grid.dim(); ++move)
          {
            Position where = peak.where;
            const double next = where[move / 2] += move % 2 == 0 ? stride : -stride;
            if (next <= 0 || next >= 1 || (grid.shape().is_triangle && !is_face && where[0] + where[1] >= 1))
              continue;
            const Geometry here(grid, {is_face ? grid.shape().on_face(piece.face, where) : where});
            piece.field.evaluate(here.position(piece.cell, 0),
                                 piece.start + where[grid.dim() - 1] * piece.duration, values.data());
            has_risen = peak.offer(values[0], where) || has_risen;
            fall = std::max(fall, peak.height - peak.sign * values[0]);
          }
          if (stride > 4e-3)
            peak.fall = fall;
          stride /= has_risen ? 1.1 : 2;
        }
      }

      const Grid &grid;
      std::vector<double> values;
      const std::vector<Position> points;
      const Geometry cells;
      const std::vector<Position> face_points;
      std::vector<Geometry> faces;
      std::vector<double> highest = std::vector<double>(2, std::numeric_limits<double>::lowest()),
                          plateaus = highest;
      std::vector<Peak> peaks;
    };

    /// Finds out whether a velocity compresses or expands.
    class DivergenceTest
    {
    public:
      DivergenceTest(const Grid &grid, const Field &velocity)
        : grid(grid), velocity(velocity), points(grid, grid.shape().gauss(2).points),
          rule(grid.shape().face_gauss(6))
      {
        for (unsigned int f = 0; f < grid.shape().n_faces(); ++f)
          faces.emplace_back(grid, grid.shape().on_face(f, rule.points));
      }

      bool finds_any(const double time) const
      {
        for (unsigned int cell = 0; cell < grid.n_owned; ++cell)
          if (has_net_outflow(cell, time) || diverges_at_points(cell, time))
            return true;
        return false;
      }

    private:
      /// This sees a jump, wherever it lies.
      bool has_net_outflow(const unsigned int cell, const double time) const
      {
        double net = 0, gross = 0;
        for (unsigned int f = 0; f < faces.size(); ++f)
          for (unsigned int q = 0; q < rule.size(); ++q)
          {
            Position a{};
            velocity.evaluate(faces[f].position(cell, q), time, a.data());
            const Position area = faces[f].metric(cell, q).rows[grid.shape().axis_of(f)];
            net += grid.shape().sign_of(f) * rule.weights[q] * dot(a, area);
            gross += rule.weights[q] * norm(a) * norm(area);
          }
        return std::abs(net) > 1e-3 * gross;
      }

      /// This sees a slight divergence, by central differences.
      bool diverges_at_points(const unsigned int cell, const double time) const
      {
        const double step = 1e-3 / grid.inverse_width(cell, 0);
        for (unsigned int q = 0; q < points.size(); ++q)
        {
          double change = 0, size = 0, speed = 0;
          for (unsigned int d = 0; d < grid.dim(); ++d)
          {
            Position x = points.position(cell, q), ahead{}, behind{};
            x[d] += step;
            velocity.evaluate(x, time, ahead.data());
            x[d] -= 2 * step;
            velocity.evaluate(x, time, behind.data());
            change += ahead[d] - behind[d];
            size += norm(moved(ahead, -1, behind));
            speed += norm(ahead);
          }
          if (std::abs(change) > 1e-4 * size + 1e-12 * speed)
            return true;
        }
        return false;
      }

      const Grid &grid;
      const Field &velocity;
      const Geometry points;
      const Rule rule;
      std::vector<Geometry> faces;
    };
  } // namespace

  void Case::sample_data()
  {
    method.history = std::make_shared<DataHistory>(*grid, problem, initial, end_time);
    const std::vector<double> times = method.history->resolving_times(64);
    const bool is_scalar = problem.equation->n_components == 1;
    RangeFinder finder(*grid, problem.equation->n_components,
                       is_scalar ? sampling_depth(*grid, adaptive_levels) : 0);
    bool leaves_range = problem.is_forced() || grid->symmetry;
    std::vector<double> n_faces(problem.boundaries.parts.size());
    fail_together(
      communicator,
      [&]
      {
        for (unsigned int cell = 0; is_scalar && cell < grid->n_owned; ++cell)
          finder.sample({initial, cell, none, 0, 0});
        const ConditionFinder condition_of(*grid, problem.boundaries);
        for (const Grid::Face &face : grid->faces)
          if (face.outside == none)
          {
            const unsigned int condition = condition_of(face);
            if (condition < n_faces.size())
              ++n_faces[condition];
            const BoundaryType type = problem.boundary_type(condition);
            const Field *state = has_given_state(type) ? &problem.boundaries.parts[condition].state : nullptr;
            if (state != nullptr)
              finder.sample({*state, face.inside, face.inside_face, 0, 0});
            for (std::size_t i = 1; state != nullptr && state->depends_on_time && i < times.size(); ++i)
              finder.sample({*state, face.inside, face.inside_face, times[i - 1], times[i] - times[i - 1]});
            if (type == BoundaryType::wall || type == BoundaryType::custom)
              leaves_range = true;
          }
        if (const Field &velocity = problem.equation->given.field; problem.equation->is_advection)
        {
          const DivergenceTest test(*grid, velocity);
          for (const double time :
               velocity.depends_on_time ? method.history->resolving_times(4) : std::vector{0.})
            leaves_range = leaves_range || test.finds_any(time);
        }
      });
    check_parts(n_faces);
    for (const std::string &warning : check_source_quadrature(*grid, method, initial))
      warnings.push_back(warning);
    if (!is_scalar)
      return;

    finder.set_range(limiter);
    const std::array<double, 2> range = *limiter.range;
    Reduction().any(leaves_range).all_reduce(communicator);
    if (leaves_range)
      limiter.range.reset();
    if (const double size = std::max(-range[0], range[1]); size > 0)
      read_equation(size);
  }

  // Inner stages may pass the range by 1%, and the means with them.
  bool has_left_bounds(const State &state, const LimiterSettings &limiter)
  {
    if (!limiter.range || !limiter.preserve_bounds)
      return false;
    const auto [low, high] = *limiter.range;
    const double margin = 0.02 * (high - low) + 1e-9 * std::max(high, -low);
    for (unsigned int cell = 0; cell < state.grid().n_owned; ++cell)
      if (const double mean = state.grid().mean(cell, state.evolving.front().row(cell));
          mean < low - margin || mean > high + margin)
        return true;
    return false;
  }

  void give_up_bounds(LimiterSettings &limiter)
  {
    limiter.range.reset();
  }

  void store_method(const Method &method, std::map<std::string, double> &numbers)
  {
    const LimiterSettings &limiter = method.limiter;
    constexpr double infinity = std::numeric_limits<double>::infinity();
    if (method.problem.equation->may_vanish && !method.keeps_old_shores)
      numbers[shores_marker] = 1;
    numbers["lower bound"] = limiter.range ? (*limiter.range)[0] : -infinity;
    numbers["upper bound"] = limiter.range ? (*limiter.range)[1] : infinity;
  }

  void admit_stored_method(Method &method, const std::map<std::string, double> &numbers)
  {
    LimiterSettings &limiter = method.limiter;
    // A lake that is at rest with flattened shore cells is not on subcells.
    method.keeps_old_shores = numbers.count(shores_marker) == 0;
    method.has_subcell_shores = method.has_subcell_shores && !method.keeps_old_shores;
    if (numbers.count("lower bound") == 0)
      return;
    const double lower = numbers.at("lower bound"), upper = numbers.at("upper bound");
    if (std::isinf(lower))
      limiter.range.reset();
    else
      for (auto *range : {&limiter.range, &limiter.inner_stage_range})
        if (*range)
          **range = {{std::min((**range)[0], lower), std::max((**range)[1], upper)}};
  }
} // namespace fvsdg::internal
