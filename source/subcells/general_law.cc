#include "subcells/law.h"
#include "subcells/weno.h"

#include "base/heuristics.h"
#include "base/reduction.h"

#include <fvsdg/base/exceptions.h>

namespace fvsdg::internal
{
  namespace
  {
    /// An equation's flux along one direction, a point at a time.
    class NormalFlux
    {
    public:
      explicit NormalFlux(const EquationModel &equation)
        : state(equation.state_size()), equation(equation),
          along(std::size_t(equation.n_components) * equation.dim)
      {
      }

      /// Takes the state from an array with `stride` points.
      void evaluate(const Pack *states, const unsigned int stride, const Pack *normal)
      {
        for (unsigned int c = 0; c < state.size(); ++c)
          state[c] = states[c * stride];
        std::copy_n(normal, equation.dim, directions.begin());
        equation.cell_flux(1, state.data(), 1, {directions.data(), 0}, along.data());
      }

      const Pack &operator[](const unsigned int c) const { return along[c * equation.dim]; }

      std::vector<Pack> state;

    private:
      const EquationModel &equation;
      std::array<Pack, 9> directions{};
      std::vector<Pack> along;
    };

    /// LocalLaxFriedrichs, for an equation whose type is not known.
    class ErasedLaxFriedrichs final : public FluxModel
    {
    public:
      explicit ErasedLaxFriedrichs(const EquationModel &equation) : equation(equation) {}

      void face_flux(const unsigned int n_points, const Pack *inside, const Pack *outside,
                     const Directions normals, double, Pack *fluxes) const override
      {
        NormalFlux left(equation), right(equation);
        for (unsigned int q = 0; q < n_points; ++q)
        {
          const Pack *normal = normals.at(q);
          left.evaluate(inside + q, n_points, normal);
          right.evaluate(outside + q, n_points, normal);
          Pack forth, back;
          equation.axis_speeds(left.state.data(), right.state.data(), 1, normal, &forth);
          equation.axis_speeds(right.state.data(), left.state.data(), 1, normal, &back);
          for (unsigned int c = 0; c < equation.n_components; ++c)
            fluxes[c * n_points + q] =
              0.5 * normal[equation.dim] *
              (left[c] + right[c] - math::max(forth, back) * (right.state[c] - left.state[c]));
        }
      }

    private:
      const EquationModel &equation;
    };

    /// Any equation, through its model: WENO-Z in the characteristic fields of the conserved variables, and
    /// the problem's own flux.
    class GeneralLaw final : public SubcellLaw
    {
    public:
      GeneralLaw(const SubcellSpace &space, const Problem &problem, const LimiterSettings &settings)
        : SubcellLaw(space), equation(space.equation), bounds(equation, settings, {}),
          scalar_scale(settings.scalar_scale), n(space.n_components), normal_flux(equation), typical(n),
          state(equation.state_size()), scales(n)
      {
        AssertThrow(
          space.physics.is_conservative,
          ExcBadInput(
            "Subcells know a bottom only under ShallowWater itself, and not under a type derived from it."));

        safe_flux = std::make_shared<ErasedLaxFriedrichs>(equation);
        flux = problem.flux->needs_global_speed || problem.flux->fixed_speed > 0 ? safe_flux : problem.flux;
      }

      void calibrate(const double *solution) override
      {
        if (n == 1)
          typical[0] = scalar_scale;
        if (n == 1 ? typical[0] > 0 : !equation.positive_names.empty())
          return;

        std::vector<double> lows(n, std::numeric_limits<double>::max()), highs(n, -lows[0]);
        for (unsigned int cell = 0; cell < space.grid.n_owned; ++cell)
          for (unsigned int c = 0; c < n; ++c, solution += space.grid.n_modes())
          {
            lows[c] = std::min(lows[c], space.grid.mean(cell, solution));
            highs[c] = std::max(highs[c], space.grid.mean(cell, solution));
          }
        Reduction().min(lows).max(highs).all_reduce(space.grid.communicator);
        for (unsigned int c = 0; c < n; ++c)
          typical[c] = std::max(highs[c] - lows[c], indicator::least_scale * std::abs(highs[c]));
      }

      // A system's fields along x, over their scales. With no positive quantity to give them one where the
      // state is zero, the spread of each component counts too.
      Pack size(const Lanes<unsigned int> &cells, const Pack *mean, const unsigned int n_changes,
                const Pack *changes) override
      {
        const auto largest = [&](const Pack *values)
        {
          Pack result = 0.;
          for (unsigned int i = 0; i < n_changes; ++i)
            result = math::max(result, math::abs(values[i]));
          return result;
        };
        if (n == 1)
          return largest(changes) / std::max(typical[0], math::tiny);

        Pack excess = 0.;
        for (unsigned int c = 0; c < n; ++c)
          excess = math::max(excess, largest(changes + c * n_changes) - subcell::tolerance /
                                                                          indicator::largest_amplification *
                                                                          (math::abs(mean[c]) + typical[c]));
        if (!any_positive(excess))
          return 0.;

        const unsigned int length = n_changes + n;
        vectors.assign(std::size_t(n) * length, 0.);
        for (unsigned int c = 0; c < n; ++c)
          std::copy_n(changes + c * n_changes, n_changes, &vectors[c * length])[c] = typical[c];
        std::copy_n(mean, n, state.begin());
        space.physics.load_coefficients(cells, state.data());
        const std::array<Pack, 3> along_x{{1., 0., 0.}};
        equation.to_fields(state.data(), along_x.data(), length, vectors.data(), scales.data());

        Pack result = 0.;
        for (unsigned int k = 0; k < n; ++k)
        {
          for (unsigned int c = 0; c < n; ++c)
            scales[k] += math::abs(vectors[k * length + n_changes + c]);
          result = math::max(result, largest(&vectors[k * length]) * math::inverse_or_zero(scales[k]));
        }
        return math::if_less(Pack(0.), excess, result, Pack(0.));
      }

      void reconstruct(const SubcellLines &lines) override
      {
        const unsigned int n_lines = lines.n_lines, length = lines.n_places + 5,
                           n_points = lines.n_places * n_lines;
        space.physics.load_coefficients(lines.cells, state.data());
        vectors.resize(std::size_t(6) * n);
        Pack *steps = vectors.data(), *faces = steps + 4 * n;
        for (unsigned int j = 0; j < n_lines; ++j)
          for (unsigned int i = 2; i + 2 < length; ++i)
          {
            for (unsigned int c = 0; c < n; ++c)
            {
              const Pack *mean = lines.means + (c * length + i - 2) * n_lines + j;
              state[c] = mean[2 * n_lines];
              for (unsigned int d = 0; d < 4; ++d, mean += n_lines)
                steps[4 * c + d] = mean[n_lines] - *mean;
            }
            if (n == 1)
              scalar_faces(lines.normals.at(j), steps, faces);
            else
              system_faces(lines.normals.at(j), steps, faces);
            for (unsigned int c = 0; i > 2 && c < n; ++c)
              lines.right[c * n_points + (i - 3) * n_lines + j] = faces[2 * c];
            for (unsigned int c = 0; i + 3 < length && c < n; ++c)
              lines.left[c * n_points + (i - 2) * n_lines + j] = faces[2 * c + 1];
          }
      }

      void find_unsafe(const Subfaces &faces, const Pack &ratio, const Pack *fluxes, Pack *is_unsafe) override
      {
        std::fill_n(is_unsafe, faces.n_points, Pack(0.));
        for (unsigned int q = 0; !equation.positive_names.empty() && q < faces.n_points; ++q)
          for (const Pack *means : {faces.left_means, faces.right_means})
          {
            normal_flux.evaluate(means + q, faces.n_points, faces.normals.at(q));
            for (unsigned int c = 0; c < n; ++c)
              normal_flux.state[c] +=
                (means == faces.left_means ? -ratio : ratio) *
                (fluxes[c * faces.n_points + q] / faces.normals.at(q)[equation.dim] - normal_flux[c]);
            is_unsafe[q] = math::max(is_unsafe[q], 1. - equation.is_admissible(normal_flux.state.data()));
          }
      }

      // What is left of a scalar's overshoot, such as round-off, is scaled towards the cell's mean.
      void settle(const InvariantSet &set, const Pack *shares, Pack *values) const override
      {
        if (!set.limits_step())
          return;
        const Pack mean = weighted_mean(space.basis.n_subcells, shares, values);
        const Pack theta = set.theta(&mean, space.basis.n_subcells, values);
        for (unsigned int s = 0; s < space.basis.n_subcells; ++s)
          values[s] = math::if_less(theta, Pack(1.), mean + theta * (values[s] - mean), values[s]);
      }

    private:
      /// WENO-Z for differences in any unit.
      static FaceChanges scaled_weno_z(const Pack *steps)
      {
        const Pack unit = math::max(math::max(math::abs(steps[0]), math::abs(steps[1])),
                                    math::max(math::abs(steps[2]), math::abs(steps[3])));
        const Pack inverse = math::inverse_or_zero(unit);
        WenoZ weno;
        weno.start(steps[0] * inverse, steps[1] * inverse, steps[2] * inverse, steps[3] * inverse,
                   weno_epsilon(1.));
        weno.weigh();
        const FaceChanges changes = weno.finish();
        return {weno_factor * unit * changes.down, weno_factor * unit * changes.up};
      }

      void system_faces(const Pack *normal, Pack *steps, Pack *faces)
      {
        equation.to_fields(state.data(), normal, 4, steps, scales.data());
        for (unsigned int k = 0; k < n; ++k)
        {
          const FaceChanges changes = scaled_weno_z(steps + 4 * k);
          faces[2 * k] = -changes.down;
          faces[2 * k + 1] = changes.up;
        }
        equation.from_fields(state.data(), normal, 2, faces);
        for (unsigned int i = 0; i < 2 * n; ++i)
          faces[i] += state[i / 2];
        if (equation.positive_names.empty())
          return;
        const Pack theta = equation.admissible_theta(state.data(), 2, faces);
        for (unsigned int i = 0; i < 2 * n; ++i)
          faces[i] = math::if_less(theta, Pack(1.), state[i / 2], faces[i]);
      }

      void scalar_faces(const Pack *normal, const Pack *steps, Pack *faces)
      {
        FaceChanges changes = scaled_weno_z(steps);

        // A steeper slope than minmod's can hold a shock that breaks the entropy condition (Kurganov, Petrova
        // and Popov, SIAM J. Sci. Comput. 29, 2007).
        if (equation.is_nonconvex)
        {
          const Pack bends_both_ways = inflection(normal, steps), change = half_minmod(steps[1], steps[2]);
          changes = {math::if_less(Pack(0.), bends_both_ways, change, changes.down),
                     math::if_less(Pack(0.), bends_both_ways, change, changes.up)};
        }

        // The mean is halfway between a face's value and its mirror image. With both in the range, so is the
        // next mean up to a CFL number of 1/2.
        const Pack room = bounds.room(state[0]);
        for (Pack *change : {&changes.down, &changes.up})
          *change = math::min(math::max(*change, -room), room);
        faces[0] = state[0] - changes.down;
        faces[1] = state[0] + changes.up;
      }

      /// Positive where the flux is convex and concave between the five means.
      Pack inflection(const Pack *normal, const Pack *steps)
      {
        const Pack mean = state[0];
        Pack low = mean, high = mean;
        for (const Pack &other :
             {mean - steps[1] - steps[0], mean - steps[1], mean + steps[2], mean + steps[2] + steps[3]})
        {
          low = math::min(low, other);
          high = math::max(high, other);
        }

        constexpr unsigned int n_pieces = 8;
        std::array<Pack, n_pieces + 1> f;
        for (unsigned int i = 0; i <= n_pieces; ++i)
        {
          state[0] = low + 1. * i / n_pieces * (high - low);
          normal_flux.evaluate(state.data(), 1, normal);
          f[i] = normal_flux[0];
        }
        state[0] = mean;

        Pack convex = 0., concave = 0.;
        for (unsigned int i = 1; i < n_pieces; ++i)
        {
          const Pack bend = f[i - 1] - 2. * f[i] + f[i + 1],
                     noise = indicator::round_off * (math::abs(f[i - 1]) + math::abs(f[i + 1]));
          convex = math::max(convex, bend - noise);
          concave = math::max(concave, -bend - noise);
        }
        return math::min(convex, concave);
      }

      const EquationModel &equation;
      const InvariantSet bounds;
      const double scalar_scale;
      const unsigned int n;
      NormalFlux normal_flux;

      /// How much each component varies, where that counts.
      std::vector<double> typical;
      std::vector<Pack> state, scales, vectors;
    };
  } // namespace

  std::unique_ptr<SubcellLaw> SubcellLaw::create(const SubcellSpace &space, const Problem &problem,
                                                 const LimiterSettings &settings)
  {
    for (const auto make : {make_euler_law, make_water_law})
      if (std::unique_ptr<SubcellLaw> law = make(space))
        return law;
    return std::make_unique<GeneralLaw>(space, problem, settings);
  }
} // namespace fvsdg::internal
