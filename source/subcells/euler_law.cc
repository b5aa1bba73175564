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
      using typename Base::Conserved, typename Base::LineFlux, typename Base::Primitive;

    public:
      explicit EulerLaw(const SubcellSpace &space)
        : GasSubcellLaw<Euler<dim>>(space, Euler<dim>(space.equation.gamma))
      {
        this->safe_flux = make_model(this->equation, LocalLaxFriedrichs());
      }

      FVSDG_FLATTEN void sweep(const SubcellSweep &sweep) override
      {
        this->sweep_lines(
          sweep,
          [&](const Primitive &left, const Primitive &right, const Primitive *means)
          {
            Conserved flux = hll(left, right), before = conserved(means[0]), behind = conserved(means[1]);
            const Pack is_unsafe = flag_unless_positive(
              before - sweep.ratio * (flux - flux_of(means[0], before)),
              flag_unless_positive(behind + sweep.ratio * (flux - flux_of(means[1], behind)), Pack(0.)));
            if (!any_positive(is_unsafe))
              return LineFlux{flux};
            const auto along =
              Values<Pack, dim>::generate([](const int d) { return Pack(d == 0 ? 1. : 0.); });
            return LineFlux{math::if_less(Pack(0.), is_unsafe,
                                          LocalLaxFriedrichs()(this->equation, before, behind, along), flux)};
          });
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
        const Pack heat = 2. * u[0] * u[dim + 1] - math::dot<dim>(&u[1], &u[1]);
        return math::if_less(Pack(0.), u[0], math::if_less(Pack(0.), heat, otherwise, Pack(1.)), Pack(1.));
      }

      FVSDG_INLINE Conserved conserved(const Primitive &w) const
      {
        return Conserved::generate(
          [&](const int c)
          {
            return c == 0     ? w[0]
                   : c <= dim ? w[0] * w[c]
                              : heat_capacity * w[dim + 1] + 0.5 * w[0] * math::dot<dim>(&w[1], &w[1]);
          });
      }

      static FVSDG_INLINE Conserved flux_of(const Primitive &w, const Conserved &u)
      {
        Conserved flux = w[1] * u;
        flux[1] += w[dim + 1];
        flux[dim + 1] += w[1] * w[dim + 1];
        return flux;
      }

      /// Hll in primitive variables. Roe's speed of sound is in the form of Einfeldt (SIAM J. Numer. Anal.
      /// 25, 1988).
      FVSDG_INLINE Conserved hll(const Primitive &left, const Primitive &right) const
      {
        const double gamma = this->equation.gamma();
        const Pack inverse = 1. / left[0], left_square = gamma * left[dim + 1] * inverse,
                   right_square = gamma * right[dim + 1] / right[0];
        const Pack of_left = 1. / (1. + math::sqrt(right[0] * inverse)), of_right = 1. - of_left;
        Primitive jump = right - left;
        const Pack velocity = left[1] + of_right * jump[1],
                   sound = math::sqrt(of_left * left_square +
                                      of_right * (right_square + 0.5 * (gamma - 1) * of_left *
                                                                   math::dot<dim>(&jump[1], &jump[1])));
        Conserved a = conserved(left), b = conserved(right);
        return this->between(b - a, flux_of(left, a), flux_of(right, b),
                             math::min(left[1] - math::sqrt(left_square), velocity - sound),
                             math::max(right[1] + math::sqrt(right_square), velocity + sound));
      }

      const double heat_capacity = 1 / (this->equation.gamma() - 1);
    };
  } // namespace

  std::unique_ptr<SubcellLaw> make_euler_law(const SubcellSpace &space)
  {
    return make_law_for<Euler, EulerLaw>(space);
  }
} // namespace fvsdg::internal
