#include "subcells/gas_law.h"

#include <fvsdg/equations/euler.h>

namespace fvsdg::internal
{
  namespace
  {
    template <int dim>
    class EulerLaw final : public GasSubcellLaw<Euler<dim>>
    {
    public:
      explicit EulerLaw(const SubcellSpace &space)
        : GasSubcellLaw<Euler<dim>>(space, Euler<dim>(space.equation.gamma))
      {
        this->safe_flux = make_model(this->equation, LocalLaxFriedrichs());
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
            const auto next = area * u + factor * (through - area * this->equation.flux(u, normal));
            const Pack heat = 2. * next[0] * next[dim + 1] - math::dot<dim>(&next[1], &next[1]);
            return math::if_less(Pack(0.), next[0], math::if_less(Pack(0.), heat, otherwise, Pack(1.)),
                                 Pack(1.));
          };
          is_unsafe[q] = test(faces.left_means, -ratio, test(faces.right_means, ratio, Pack(0.)));
        }
      }
    };
  } // namespace

  std::unique_ptr<SubcellLaw> make_euler_law(const SubcellSpace &space)
  {
    return make_law_for<Euler, EulerLaw>(space);
  }
} // namespace fvsdg::internal
