#include "adaptivity/characteristic_norm.h"
#include "adaptivity/refinement.h"
#include "base/collective_errors.h"
#include "base/heuristics.h"
#include "operator/schedule.h"
#include <fvsdg/base/exceptions.h>
#include <fvsdg/base/numbers.h>

#include <numeric>

namespace fvsdg::internal
{
  namespace
  {
    class RefinementIndicator
    {
    public:
      RefinementIndicator(const State &state, const Problem &problem)
        : physics(*state.physics), grid(state.grid()), problem(problem), equation(*problem.equation),
          solution(state.modes().begin()), n(equation.n_components), n_modes(grid.n_modes()),
          length(std::size_t(n) * n_modes), ghosts((grid.cells.size() - grid.n_owned) * length),
          means(grid.cells.size() * n), roughness(grid.n_owned)
      {
        Exchange(grid.communicator, grid.partners, length).start(solution, ghosts.data());
        double densest = 0;
        for (unsigned int cell = 0; cell < grid.cells.size(); ++cell)
        {
          for (unsigned int c = 0; c < n; ++c)
            means[std::size_t(cell) * n + c] = grid.mean(cell, row(cell) + c * n_modes);
          densest = std::max(densest, *mean(cell));
        }
        if (equation.may_vanish)
          Reduction().max(densest).all_reduce(grid.communicator);
        film = refinement::film * densest;
      }

      std::vector<double> compute(const double time, const double look_ahead)
      {
        const std::vector<double> variations = physics.offset != nullptr
                                                 ? find_variations_by_depth()
                                                 : std::vector<double>(grid.n_owned, find_variation());
        if (grid.basis->degree > 1)
          add_top_modes();
        add_jumps();
        fail_together(grid.communicator, [&] { add_boundaries(time, look_ahead); });
        std::transform(roughness.begin(), roughness.end(), variations.begin(), roughness.begin(),
                       std::divides<>());
        return std::move(roughness);
      }

    private:
      const double *row(const unsigned int cell) const
      {
        return cell < grid.n_owned ? solution + cell * length : &ghosts[(cell - grid.n_owned) * length];
      }

      const double *mean(const unsigned int cell) const { return &means[std::size_t(cell) * n]; }

      bool is_vacuum(const unsigned int cell) const { return equation.may_vanish && *mean(cell) <= film; }

      /// The mean of a limited variable.
      double level(const unsigned int cell, const unsigned int c) const
      {
        return mean(cell)[c] + (c == 0 ? physics.mean_offset(cell) : 0);
      }

      /// Likewise a mode.
      double mode(const unsigned int cell, const unsigned int c, const unsigned int m) const
      {
        return row(cell)[c * n_modes + m] +
               (c == 0 && physics.offset != nullptr ? physics.offset->row(cell)[m] : 0);
      }

      void mark_front(const unsigned int cell)
      {
        if (cell < grid.n_owned)
          roughness[cell] = std::numeric_limits<double>::infinity();
      }

      /// How much the means differ over the whole mesh, as a share of the scale. Sets a scalar's scale.
      double find_variation()
      {
        std::vector<double> lows(n, std::numeric_limits<double>::max()), highs(n, -lows[0]);
        for (unsigned int cell = 0; cell < grid.n_owned; ++cell)
          for (unsigned int c = 0; c < n && !is_vacuum(cell); ++c)
          {
            lows[c] = std::min(lows[c], level(cell, c));
            highs[c] = std::max(highs[c], level(cell, c));
          }
        Reduction().min(lows).max(highs).all_reduce(grid.communicator);
        scalar_scale = std::max({2 * std::abs(lows[0]), 2 * std::abs(highs[0]), 10 * math::tiny});

        std::vector<double> distances(grid.n_owned);
        CharacteristicNorm sizes(physics, scalar_scale, 1, distances);
        for (unsigned int cell = 0; cell < grid.n_owned; ++cell)
          if (!is_vacuum(cell))
          {
            double *twice_from_middle = std::copy_n(mean(cell), n, sizes.next());
            for (unsigned int c = 0; c < n; ++c)
              twice_from_middle[c] = 2 * level(cell, c) - lows[c] - highs[c];
            sizes.add(cell, 0);
          }
        sizes.flush();
        distances.push_back(refinement::least_variation);
        double largest = *std::max_element(distances.begin(), distances.end());
        Reduction().max(largest).all_reduce(grid.communicator);
        return std::min(largest, 1.);
      }

      /// The same for each cell of water over a bottom, against its own scale. Water that is far shallower
      /// does not count, or a shelf, a river or a shore would hide a wave in the deep.
      std::vector<double> find_variations_by_depth()
      {
        constexpr unsigned int n_classes = 16;

        // Each class is half as deep as the one before, and takes in all that are deeper.
        const auto class_of = [&](const unsigned int cell) {
          return std::min<unsigned int>(std::ilogb(film / refinement::film / *mean(cell) + 1), n_classes - 2);
        };
        std::vector<double> lows(std::size_t(n_classes) * n, std::numeric_limits<double>::max()),
          highs(lows.size(), -lows[0]);
        for (unsigned int cell = 0; cell < grid.n_owned; ++cell)
          for (unsigned int c = 0; c < n && !is_vacuum(cell) && !physics.holds_front(cell, mean(cell)); ++c)
          {
            const unsigned int i = class_of(cell) * n + c;
            lows[i] = std::min(lows[i], level(cell, c));
            highs[i] = std::max(highs[i], level(cell, c));
          }
        Reduction().min(lows).max(highs).all_reduce(grid.communicator);
        for (unsigned int i = n; i < lows.size(); ++i)
        {
          lows[i] = std::min(lows[i], lows[i - n]);
          highs[i] = std::max(highs[i], highs[i - n]);
        }

        std::vector<double> variations(grid.n_owned, refinement::least_variation);
        CharacteristicNorm sizes(physics, scalar_scale, 1, variations);
        for (unsigned int cell = 0; cell < grid.n_owned; ++cell)
          if (!is_vacuum(cell))
          {
            double *range = std::copy_n(mean(cell), n, sizes.next());
            for (unsigned int c = 0, i = (class_of(cell) + 1) * n; c < n; ++c, ++i)
              range[c] = highs[i] > lows[i] ? highs[i] - lows[i] : 0;
            sizes.add(cell, 0);
          }
        sizes.flush();
        for (double &variation : variations)
          variation = std::min(variation, 1.);
        return variations;
      }

      void add_top_modes()
      {
        std::vector<unsigned int> top;
        for (unsigned int m = 0; m < n_modes; ++m)
          if (grid.basis->modes.degree_of(m) == grid.basis->degree)
            top.push_back(m);
        CharacteristicNorm sizes(physics, scalar_scale, top.size(), roughness);
        for (unsigned int cell = 0; cell < grid.n_owned; ++cell)
          if (!is_vacuum(cell))
          {
            double *next = std::copy_n(mean(cell), n, sizes.next());
            for (unsigned int c = 0; c < n; ++c)
              for (const unsigned int m : top)
                *next++ = mode(cell, c, m);
            sizes.add(cell, 0);
          }
        sizes.flush();
      }

      /// The first row of `trace` gives a mean on a face.
      double face_mean(const Matrix &trace, const unsigned int cell, const unsigned int c,
                       const bool with_offset) const
      {
        const double *weights = &trace(0, 0);
        double sum = std::inner_product(weights, weights + n_modes, row(cell) + c * n_modes, 0.);
        if (with_offset && c == 0 && physics.offset != nullptr)
          sum += std::inner_product(weights, weights + n_modes, physics.offset->row(cell), 0.);
        return sum;
      }

      void add_jumps()
      {
        const Basis &basis = *grid.basis;
        std::vector<Matrix> outer_traces(grid.shape().n_faces() * FaceMatch::n_codes);
        CharacteristicNorm sizes(physics, scalar_scale, 1, roughness);
        for (const Grid::Face &face : grid.faces)
        {
          for (const unsigned int cell : {face.inside, face.outside})
            if (cell != none && !is_vacuum(cell) && physics.holds_front(cell, mean(cell)))
              mark_front(cell);
          if (face.outside == none || (is_vacuum(face.inside) && is_vacuum(face.outside)))
            continue;
          if (is_vacuum(face.inside) || is_vacuum(face.outside))
          {
            mark_front(face.inside);
            mark_front(face.outside);
            continue;
          }

          Matrix &outer = outer_traces[face.outside_face * FaceMatch::n_codes + face.match];
          if (outer.rows() == 0)
            outer = basis.from_neighbor[face.match] * basis.traces[face.outside_face];
          double *state = sizes.next();
          for (unsigned int c = 0; c < n; ++c)
          {
            state[c] = 0.5 * (mean(face.inside)[c] + mean(face.outside)[c]);
            state[n + c] = face_mean(outer, face.outside, c, true) -
                           face_mean(basis.traces[face.inside_face], face.inside, c, true);
          }
          const bool is_hanging = grid.cells[face.inside].level > grid.cells[face.outside].level;
          sizes.add(face.outside, face.outside_face / 2, is_hanging ? none : face.inside);
        }
        sizes.flush();
      }

      /// The state beyond a boundary face, from the means of the trace and of the given state.
      std::vector<double> beyond(const Grid::Face &face, const unsigned int condition, const Geometry &points,
                                 const std::vector<double> &trace, const double time) const
      {
        const Field &given = given_states[condition];
        std::vector<double> state = given.evaluate ? std::vector<double>(n) : trace, values(n);
        for (unsigned int q = 0; given.evaluate && q < points.size(); ++q)
        {
          given.evaluate(points.position(face.inside, q), time, values.data());
          for (unsigned int c = 0; c < n; ++c)
            state[c] += grid.basis->face_rule.weights[q] * values[c];
        }

        Position normal{};
        for (unsigned int q = 0; q < points.size(); ++q)
          normal = moved(normal, grid.shape().sign_of(face.inside_face) * grid.basis->face_rule.weights[q],
                         points.metric(face.inside, q).rows[face.inside_face / 2]);
        normal = moved({}, 1 / norm(normal), normal);
        const std::array<Pack, 4> direction{{normal[0], normal[1], normal[2], 0.}};
        Lanes<unsigned int> cells;
        cells.fill(face.inside);
        std::vector<Pack> inside(equation.state_size());
        physics.load_coefficients(cells, inside.data());
        std::vector<Pack> outside = inside;
        std::copy(trace.begin(), trace.end(), inside.begin());
        std::copy(state.begin(), state.end(), outside.begin());
        const Matrix &on_face = grid.basis->traces[face.inside_face];
        const Pack offset =
          face_mean(on_face, face.inside, 0, true) - face_mean(on_face, face.inside, 0, false);
        boundaries[condition]->outer_states(
          {face_centres[face.inside_face], cells, {direction.data(), 0}, time, &offset}, inside.data(),
          outside.data());
        for (unsigned int c = 0; c < n; ++c)
          state[c] = outside[c][0];
        return state;
      }

      void add_boundaries(const double time, const double look_ahead)
      {
        const ConditionFinder condition_of(grid, problem.boundaries);
        boundaries = problem.boundary_models();
        for (unsigned int condition = 0; condition < boundaries.size(); ++condition)
          given_states.push_back(problem.boundary_state(condition).field);
        for (const Position &centre : grid.shape().face_centres())
          face_centres.emplace_back(grid, std::vector{centre});
        std::vector<Geometry> face_points;
        for (unsigned int f = 0; f < grid.shape().n_faces(); ++f)
          face_points.emplace_back(grid, grid.shape().on_face(f, grid.basis->face_rule.points));

        CharacteristicNorm sizes(physics, scalar_scale, 2, roughness);
        std::vector<double> trace(n);
        for (const Grid::Face &face : grid.faces)
        {
          if (face.outside != none)
            continue;
          const unsigned int condition = condition_of(face);
          if (boundaries[condition]->extrapolates || boundaries[condition]->is_closed)
            continue;
          for (unsigned int c = 0; c < n; ++c)
            trace[c] = face_mean(grid.basis->traces[face.inside_face], face.inside, c, false);
          const auto at = [&](const double share) {
            return beyond(face, condition, face_points[face.inside_face], trace, time + share * look_ahead);
          };
          const bool changes = is_unsteady(given_states[condition]);
          std::vector<double> now, soon, later;
          try
          {
            now = at(0);
            soon = changes ? at(0.5) : now;
            later = changes ? at(1) : now;
          }
          catch (const ExcBadInput &)
          {
            continue; // The stage that meets these data reports them.
          }
          if (is_vacuum(face.inside))
          {
            if (std::max({now[0], soon[0], later[0]}) > std::max(trace[0], film))
              mark_front(face.inside);
            continue;
          }

          // A change at a steady rate is no roughness.
          double *state = sizes.next();
          for (unsigned int c = 0; c < n; ++c)
          {
            state[c] = mean(face.inside)[c];
            state[n + 2 * c] = now[c] - trace[c];
            state[n + 2 * c + 1] = 0.5 * (now[c] + later[c]) - soon[c];
          }
          sizes.add(face.inside, face.inside_face / 2);
        }
        sizes.flush();
      }

      const GridPhysics &physics;
      const Grid &grid;
      const Problem &problem;
      const EquationModel &equation;
      const double *const solution;
      const unsigned int n, n_modes;
      const std::size_t length;
      std::vector<double> ghosts, means, roughness;
      double scalar_scale = 0, film = 0;
      std::vector<std::unique_ptr<BoundaryModel>> boundaries;
      std::vector<Field> given_states;
      std::vector<Geometry> face_centres;
    };
  } // namespace

  std::vector<double> refinement_indicator(const State &state, const Problem &problem, const double time,
                                           const double look_ahead)
  {
    std::vector<double> roughness = RefinementIndicator(state, problem).compute(time, look_ahead);
    for (const unsigned int cell : state.subcells.cells())
      roughness[cell] = std::max(roughness[cell], refinement::split_above);
    return roughness;
  }
} // namespace fvsdg::internal
