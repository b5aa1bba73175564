// Fluxes and equations with the numbers that hosts have, against the same formulas in doubles.

#include <fvsdg/equations/euler.h>
#include <fvsdg/equations/from_flux.h>
#include <fvsdg/equations/scalar.h>
#include <fvsdg/equations/shallow_water.h>
#include <fvsdg/fluxes/riemann_solvers.h>

#include <deal.II/base/tensor.h>

#include "checks.h"

using namespace fvsdg;
using dealii::Tensor;
using dealii::VectorizedArray;

namespace
{
  template <typename Number, int n>
  Tensor<1, n, Number> tensor_of(const std::array<double, n> &values)
  {
    Tensor<1, n, Number> tensor;
    for (int i = 0; i < n; ++i)
      tensor[i] = values[i];
    return tensor;
  }

  template <typename Flux, typename E>
  void check_single_precision(const E &equation, const std::array<double, E::n_components> &inside,
                              const std::array<double, E::n_components> &outside)
  {
    constexpr int n = E::n_components;
    const auto flux_in = [&](const auto number)
    {
      using Number = std::decay_t<decltype(number)>;
      return Flux()(equation, tensor_of<Number, n>(inside), tensor_of<Number, n>(outside),
                    tensor_of<Number, 2>({{0.6, 0.8}}));
    };
    for (int c = 0; c < n; ++c)
    {
      check_near(flux_in(VectorizedArray<float>())[c][0], flux_in(0.)[c], 1e-5, "an array of floats");
      check_near(flux_in(0.F)[c], flux_in(0.)[c], 1e-5, "a float");
    }
  }

  template <typename... Fluxes>
  void test_single_precision()
  {
    (check_single_precision<Fluxes>(Euler<2>(), {{1, 0.3, -0.1, 2.5}}, {{0.5, 0.1, 0.2, 1}}), ...);
    (check_single_precision<Fluxes>(ShallowWater<2>(), {{1, 0.3, -0.1}}, {{0, 0, 0}}), ...);
    (check_single_precision<Fluxes>(ShallowWater<2>(), {{0, 0, 0}}, {{0, 0, 0}}), ...);
    passed("single precision");
  }

  template <typename... Fluxes>
  void test_scalars_as_numbers()
  {
    const VectorizedArray<double> u = 3.;
    (check_near(Fluxes()(Burgers<2>(), u, u, tensor_of<VectorizedArray<double>, 2>({{0.6, 0.8}}))[0],
                4.5 * 1.4, 1e-14, "the flux of a number"),
     ...);
    passed("scalars as numbers");
  }

  struct Everything : Equation<1, 1>
  {
    template <typename State, typename Normal>
    Result<State> flux(const State &u, const Normal &normal) const
    {
      const NumberOf<State> smooth =
        std::pow(u[0], 1.4) + std::exp(u[0]) + math::log(2. * u[0]) + std::sqrt(u[0]);
      const NumberOf<State> kinked =
        math::if_less(u[0] * u[0], 1., u[0], 2. * u[0] - 1.) + math::max(0., u[0] - 1.);
      return {{{(smooth + kinked) * normal[0]}}};
    }
  };

  struct Bounded : Everything
  {
    template <typename State, typename Normal>
    NumberOf<State> max_speed(const State &, const Normal &) const
    {
      return 100.;
    }
  };

  void test_functions()
  {
    for (const double u : {0.5, 2.})
    {
      const Values<internal::Pack, 1> state{{{u}}}, normal{{{1.}}}, next{{{u + 1}}};
      const double smooth = std::pow(u, 1.4) + std::exp(u) + std::log(2 * u) + std::sqrt(u);
      const double slope =
        1.4 * std::pow(u, 0.4) + std::exp(u) + 1 / u + 0.5 / std::sqrt(u) + (u < 1 ? 1 : 3);
      const FromFlux<Bounded> law;
      check_near(law.flux(state, normal)[0][0], smooth + (u < 1 ? u : 3 * u - 2), 1e-13, "the flux");
      check_near(law.speeds(state, normal)[0][0], slope, 1e-13, "its slope");
      const double central = (law.flux(state, normal)[0][0] + law.flux(next, normal)[0][0]) / 2;
      check_near(LocalLaxFriedrichs()(law, state, next, normal)[0][0], central - 50, 1e-12, "max_speed()");
    }
    passed("functions in a flux");
  }
} // namespace

int main()
{
  test_single_precision<StegerWarming, VanLeer, Ausm, LocalLaxFriedrichs, Roe, Hll, Hllc>();
  test_scalars_as_numbers<StegerWarming, LocalLaxFriedrichs, GlobalLaxFriedrichs, Roe, Hll>();
  test_functions();
}
