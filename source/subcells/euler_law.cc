#include "subcells/gas_law.h"

#include <fvsdg/equations/euler.h>

namespace fvsdg::internal
{
  namespace
  {
    template <int dim>
    class EulerLaw final : public GasSubcellLaw<Euler<dim>>
    {
      using Base = GasSubcellLaw<Euler<dim>>;
      using typename Base::Conserved, typename Base::LineFlux, typename Base::Primitive, typename Base::Waves;

    public:
      explicit EulerLaw(const SubcellSpace &space)
        : GasSubcellLaw<Euler<dim>>(space, Euler<dim>(space.equation.gamma))
      {
        this->safe_flux = make_model(this->equation, LocalLaxFriedrichs());
      }

      FVSDG_FLATTEN void sweep(const SubcellSweep &sweep) override
      {
        const Pack inverse_ratio = 1. / sweep.ratio;
        this->sweep_lines(
          sweep,
          [&](const Primitive &left, const Primitive &right, const Primitive *)
          { return waves_between(left, right); },
          [&](const Waves &waves, const Primitive &left, const Primitive &right, const Primitive *means)
          {
            Conserved flux = hll(waves, left, right);
            const Pack room = math::min(room_left<-1>(means[0], inverse_ratio, flux),
                                        room_left<1>(means[1], inverse_ratio, flux));
            if (this->all_positive(room))
              return LineFlux{flux};
            const auto along =
              Values<Pack, dim>::generate([](const int d) { return Pack(d == 0 ? 1. : 0.); });
            return LineFlux{math::if_less(
              Pack(0.), room, flux,
              LocalLaxFriedrichs()(this->equation, conserved(means[0]), conserved(means[1]), along))};
          });
      }

      // The sum shows what is not finite.
      Pack is_admissible(const Pack *values) const override
      {
        const unsigned int count = this->space.basis.n_subcells;
        Pack least = 1., sum = 0.;
        for (unsigned int s = 0; s < count; ++s)
        {
          auto u = read<dim + 2>(values + s, count);
          const Pack heat = density_times_heat<dim>(u);
          least = math::min(least, math::min(u[0], heat));
          sum += heat;
        }
        return math::if_less(sum, std::numeric_limits<double>::infinity(), math::if_less(0., least, 1., 0.),
                             0.);
      }

      // A state times an area is as admissible as the state.
      FVSDG_FLATTEN void find_unsafe(const Subfaces &faces, const Pack &ratio, const Pack *fluxes,
                                     Pack *is_unsafe) override
      {
        for (unsigned int q = 0; q < faces.n_points; ++q)
        {
          const auto normal = read<dim>(faces.normals.at(q));
          const Pack &area = faces.normals.at(q)[dim];
          const auto through = read<dim + 2>(fluxes + q, faces.n_points);
          const auto test = [&](const Pack *means, const Pack &factor, const Pack &otherwise)
          {
            const auto u = read<dim + 2>(means + q, faces.n_points);
            return flag_unless_positive(area * u + factor * (through - area * this->equation.flux(u, normal)),
                                        otherwise);
          };
          is_unsafe[q] = test(faces.left_means, -ratio, test(faces.right_means, ratio, Pack(0.)));
        }
      }

    private:
      /// 1 unless the density and the pressure are positive.
      static FVSDG_INLINE Pack flag_unless_positive(const Conserved &u, const Pack &otherwise)
      {
        return math::if_less(
          Pack(0.), u[0], math::if_less(Pack(0.), density_times_heat<dim>(u), otherwise, Pack(1.)), Pack(1.));
      }

      FVSDG_INLINE Conserved conserved(const Primitive &w) const
      {
        return Conserved::generate(
          [&](const int c) {
            return c == 0 ? w[0] : c <= dim ? w[0] * w[c] : heat_capacity * w[dim + 1] + w[0] * kinetic(w);
          });
      }

      /// Positive where u / ratio ± (flux - f(u)) is admissible, as in find_unsafe(). It is tested in the
      /// frame that moves with u.
      template <int sign>
      FVSDG_INLINE Pack room_left(const Primitive &w, const Pack &inverse_ratio, const Conserved &flux) const
      {
        const auto plus = [](const Pack &a, const Pack &b) { return sign > 0 ? a + b : a - b; };
        Pack twice_energy = flux[dim + 1] + flux[dim + 1];
        auto momentum =
          Values<Pack, dim>::generate([&](const int d) { return flux[1 + d] - w[1 + d] * flux[0]; });
        for (int d = 0; d < dim; ++d)
          twice_energy -= w[1 + d] * (flux[1 + d] + momentum[d]);
        momentum[0] -= w[dim + 1];
        const Pack kept = plus(inverse_ratio, -w[1]), density = plus(kept * w[0], flux[0]);
        return math::min(density * plus(kept * (2 * heat_capacity * w[dim + 1]), twice_energy) -
                           math::dot<dim>(momentum, momentum),
                         density);
      }

      static FVSDG_INLINE Pack kinetic(const Primitive &w) { return 0.5 * math::dot<dim>(&w[1], &w[1]); }

      /// Roe's speed of sound is in the form of Einfeldt (SIAM J. Numer. Anal. 25, 1988).
      FVSDG_INLINE Waves waves_between(const Primitive &left, const Primitive &right) const
      {
        const double gamma = this->equation.gamma();
        const Pack product = left[0] * right[0], factor = gamma / product,
                   left_square = left[dim + 1] * right[0] * factor,
                   right_square = right[dim + 1] * left[0] * factor;
        const Pack of_left = left[0] / (left[0] + math::sqrt(product)), of_right = 1. - of_left;
        Primitive jump = right - left;
        const Pack velocity = left[1] + of_right * jump[1],
                   sound = math::sqrt(of_left * left_square +
                                      of_right * (right_square + 0.5 * (gamma - 1) * of_left *
                                                                   math::dot<dim>(&jump[1], &jump[1])));
        return Waves::from(math::min(left[1] - math::sqrt(left_square), velocity - sound),
                           math::max(right[1] + math::sqrt(right_square), velocity + sound));
      }

      /// Hll in primitive variables.
      FVSDG_INLINE Conserved hll(const Waves &waves, const Primitive &left, const Primitive &right) const
      {
        const auto part = [&](const Primitive &w, const Pack &speed, const Pack &share)
          __attribute__((always_inline))
        {
          const Pack relative = w[1] - speed, mass = share * (relative * w[0]), pressure = share * w[dim + 1];
          return Conserved::generate(
            [&](const int c)
            {
              return c == 0     ? mass
                     : c == 1   ? mass * w[1] + pressure
                     : c <= dim ? mass * w[c]
                                : mass * kinetic(w) + pressure * (heat_capacity * relative + w[1]);
            });
        };
        const Pack theta = waves.theta();
        return part(left, waves.slow, theta) + part(right, waves.fast, 1. - theta);
      }

      const double heat_capacity = 1 / (this->equation.gamma() - 1);
    };
  } // namespace

  std::unique_ptr<SubcellLaw> make_euler_law(const SubcellSpace &space)
  {
    return make_law_for<Euler, EulerLaw>(space);
  }
} // namespace fvsdg::internal
