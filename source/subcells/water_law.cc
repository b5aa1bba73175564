#include "physics/shallow_water.h"
#include "subcells/gas_law.h"

#include <fvsdg/equations/shallow_water.h>

namespace fvsdg::internal
{
  namespace
  {
    /// A flux may take no more than the rest of a subcell's water. What it left would get any velocity.
    constexpr double least_remainder = 0.1;

    /// The round-off of a depth as a share of the largest in its cell; and the share of the bottom's
    /// elevation below which WaterOverBottom lets no water pass.
    constexpr double depth_round_off = 1e-14, stuck_film = 4e-8;

    /// Water below this share of the greatest mean depth stays put. It would run ahead of a front by a
    /// subcell a stage, ever thinner.
    constexpr double least_flowing = 1e-12;

    template <int dim>
    class WaterLaw final : public GasSubcellLaw<ShallowWater<dim>>
    {
      using Base = GasSubcellLaw<ShallowWater<dim>>;
      using typename Base::Conserved, typename Base::LineFlux, typename Base::Primitive, typename Base::Waves;

    public:
      explicit WaterLaw(const SubcellSpace &space)
        : GasSubcellLaw<ShallowWater<dim>>(space, ShallowWater<dim>(gravity_of(space.equation)))
      {
      }

      void calibrate(const double *solution) override
      {
        const Grid &grid = this->space.grid;
        double deepest = 0;
        for (unsigned int cell = 0; cell < grid.n_owned; ++cell)
          deepest = std::max(deepest, solution[std::size_t(cell) * (dim + 1) * grid.n_modes()]);
        Reduction().max(deepest).all_reduce(grid.communicator);
        least_depth = least_flowing * deepest;
      }

      // Over a bottom, the physics takes each side's own pressure out of the flux. In its place comes the
      // force g h Δ(h + b) between the side's mean and the subface, as in the second-order scheme of Audusse
      // and others (SIAM J. Sci. Comput. 25, 2004). On level ground that is the difference of the two
      // pressures.
      void fluxes(const FluxModel &chosen, const Subfaces &faces, Pack *inner, Pack *outer) override
      {
        const unsigned int n_points = faces.n_points, bottom = (dim + 1) * n_points;
        for (Pack *side : {faces.left, faces.right})
          for (Pack *state = side; state < side + n_points; ++state)
            if (any_positive(2 * least_depth - *state))
            {
              const Pack share = math::if_less(*state, Pack(2 * least_depth),
                                               flowing(*state) * math::inverse_or_zero(*state), Pack(1.));
              for (int c = 0; c <= dim; ++c)
                state[c * n_points] *= share;
            }
        if (this->space.physics.is_conservative)
          return SubcellLaw::fluxes(chosen, faces, inner, outer);

        const auto force = [&](const Pack *face, const Pack *mean)
        {
          return 0.5 * this->equation.gravity() * (*face + *mean) *
                 ((*face + face[bottom]) - (*mean + mean[bottom]));
        };
        forces.resize(n_points);
        for (unsigned int q = 0; q < n_points; ++q)
          forces[q] = {
            {force(faces.left + q, faces.left_means + q), force(faces.right + q, faces.right_means + q)}};

        SubcellLaw::fluxes(chosen, faces, inner, outer);
        for (unsigned int q = 0; q < n_points; ++q)
          for (int d = 0; d < dim; ++d)
          {
            const Pack area = faces.normals.at(q)[dim] * faces.normals.at(q)[d];
            inner[(1 + d) * n_points + q] += forces[q][0] * area;
            outer[(1 + d) * n_points + q] += forces[q][1] * area;
          }
      }

      void find_unsafe(const Subfaces &faces, const Pack &ratio, const Pack *fluxes, Pack *is_unsafe) override
      {
        for (unsigned int q = 0; q < faces.n_points; ++q)
        {
          const Pack *normal = faces.normals.at(q);
          const auto spare = [&](const Pack *means, const Pack &factor)
          {
            const auto u = read<dim + 1>(means + q, faces.n_points);
            return normal[dim] * ((1 - least_remainder) * u[0] - factor * math::dot<dim>(&u[1], normal)) +
                   factor * fluxes[q];
          };
          is_unsafe[q] =
            math::if_less(math::min(spare(faces.left_means, -ratio), spare(faces.right_means, ratio)),
                          Pack(0.), Pack(1.), Pack(0.));
        }
      }

      FVSDG_FLATTEN void sweep(const SubcellSweep &sweep) override
      {
        this->sweep_lines(
          sweep,
          [&](const Primitive &left, const Primitive &right, const Primitive *means)
          { return solve(left, right, means); },
          [&](const LineFlux &flux, const Primitive &, const Primitive &, const Primitive *means)
          {
            const auto spare = [&](const Primitive &w, const Pack &factor)
            { return (1 - least_remainder) * w[0] + factor * (flux.common[0] - w[0] * w[1]); };
            const Pack lack = -math::min(spare(means[0], -sweep.ratio), spare(means[1], sweep.ratio));
            if (!any_positive(lack))
              return flux;
            LineFlux safe = solve(means[0], means[1], means);
            return LineFlux{math::if_less(Pack(0.), lack, safe.common, flux.common),
                            math::if_less(Pack(0.), lack, safe.on_left, flux.on_left),
                            math::if_less(Pack(0.), lack, safe.on_right, flux.on_right)};
          });
      }

      // A film that cannot leave its subcell would gain speed without end.
      void settle(const InvariantSet &, const Pack *, Pack *values) const override
      {
        const unsigned int n_subcells = this->space.basis.n_subcells;
        Pack deepest = 0., film = std::max(math::tiny, 2 * least_depth);
        for (unsigned int s = 0; s < n_subcells; ++s)
        {
          deepest = math::max(deepest, values[s]);
          if (this->space.physics.offset != nullptr)
            film = math::max(film, stuck_film * math::abs(values[(dim + 1) * n_subcells + s]));
        }
        for (Pack *depth = values; depth < values + n_subcells; ++depth)
        {
          *depth = math::if_less(-depth_round_off * deepest, *depth, math::max(*depth, Pack(0.)), *depth);
          for (int d = 1; d <= dim; ++d)
            depth[d * n_subcells] = math::if_less(*depth, film, Pack(0.), depth[d * n_subcells]);
        }
      }

    private:
      FVSDG_INLINE Pack flowing(const Pack &depth) const
      {
        return math::max(math::min(depth, 2. * (depth - least_depth)), Pack(0.));
      }

      /// As fluxes(), in the frame of a line.
      FVSDG_INLINE LineFlux solve(const Primitive &left, const Primitive &right, const Primitive *means) const
      {
        if (this->space.physics.is_conservative)
          return {hll(flowing(left[0]), left, flowing(right[0]), right)};
        constexpr int surface = dim + 1;
        const Pack left_bottom = left[surface] - left[0], right_bottom = right[surface] - right[0];
        const Pack left_depth = depth_above_step(flowing(left[0]), left_bottom, right_bottom),
                   right_depth = depth_above_step(flowing(right[0]), right_bottom, left_bottom);
        const auto force =
          [&](const Primitive &face, const Primitive &mean, const Pack &depth, const Pack &drop)
        {
          return this->equation.gravity() *
                 (0.5 * (face[0] + mean[0]) * (face[surface] - mean[surface]) - own_thrust(depth, drop));
        };
        return {hll(left_depth, left, right_depth, right),
                force(left, means[0], left_depth, left_bottom - right[surface]),
                force(right, means[1], right_depth, right_bottom - left[surface])};
      }

      /// Hll for two depths with the velocities of two states.
      FVSDG_INLINE Conserved hll(const Pack &left_depth, const Primitive &left, const Pack &right_depth,
                                 const Primitive &right) const
      {
        const double g = this->equation.gravity();
        struct Water
        {
          Conserved u, flux;
          Pack velocity, sound;
        };
        const auto water = [&](const Pack &typed, const Primitive &w) __attribute__((always_inline))
        {
          const Pack depth = math::if_less(typed, Pack(math::tiny), Pack(0.), typed),
                     velocity = math::if_less(Pack(0.), depth, w[1], Pack(0.));
          Conserved u = Conserved::generate([&](const int c) { return c == 0 ? depth : depth * w[c]; });
          Conserved flux = velocity * u;
          flux[1] += 0.5 * g * depth * depth;
          return Water{u, flux, velocity, math::sqrt(g * depth)};
        };
        Water a = water(left_depth, left), b = water(right_depth, right);
        const Pack velocity = (a.sound * a.velocity + b.sound * b.velocity) *
                              math::inverse_or_zero(Pack(a.sound + b.sound)),
                   sound = math::sqrt(0.5 * g * (a.u[0] + b.u[0]));
        Waves waves = Waves::from(math::min(a.velocity - a.sound, velocity - sound),
                                  math::max(b.velocity + b.sound, velocity + sound));
        const Pack theta = waves.theta();
        return theta * a.flux + Pack(1. - theta) * b.flux + Pack(theta * waves.slow) * (b.u - a.u);
      }

      double least_depth = 0;
      std::vector<std::array<Pack, 2>> forces;
    };
  } // namespace

  std::unique_ptr<SubcellLaw> make_water_law(const SubcellSpace &space)
  {
    return make_law_for<ShallowWater, WaterLaw>(space);
  }
} // namespace fvsdg::internal
