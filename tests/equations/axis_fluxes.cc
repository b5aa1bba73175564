// The entries that stand for a flux along the coordinate axes, against the flux itself.

#include <fvsdg/equations/euler.h>
#include <fvsdg/internal/make_model.h>

#include <random>

#include "checks.h"

using namespace fvsdg;
using namespace fvsdg::internal;

/// Inherits all but its flux.
struct OtherGas : Euler<2>
{
  template <typename State, typename Normal>
  auto flux(const State &u, const Normal &normal) const
  {
    return NumberOf<State>(2.) * Euler<2>::flux(u, normal);
  }
};

template <int dim>
void compare(const unsigned int n_points)
{
  constexpr int n = dim + 2;
  const Euler<dim> gas(5. / 3);
  const auto model = make_model(gas);
  std::mt19937 random(n_points);
  std::vector<Pack> states(std::size_t(n) * n_points);
  for (unsigned int i = 0; i < states.size(); ++i)
    states[i] = make_pack(
      [&](unsigned int)
      { return std::uniform_real_distribution<>(0.5, 1)(random) + (i / n_points == n - 1 ? 3 : 0); });

  std::vector<Pack> entries = states;
  entries.resize(std::size_t(n + model->n_axis_fluxes) * n_points);
  model->axis_fluxes(n_points, entries.data(), entries.data());
  for (unsigned int q = 0; q < n_points; ++q)
    for (int axis = 0; axis < dim; ++axis)
    {
      const auto flux =
        gas.flux(read<n>(&states[q], n_points),
                 Values<Pack, dim>::generate([&](const int d) { return d == axis ? 1. : 0.; }));
      for (int c = 0; c < n; ++c)
      {
        const unsigned int place = model->axis_flux_places[c * dim + axis];
        const Pack entry = place < n ? states[place * n_points + q] : entries[(place - n) * n_points + q];
        check_near(largest_lane(math::abs(entry - flux[c])), 0, 1e-13, "an entry of the flux");
      }
    }
}

int main()
{
  for (const unsigned int n_points : {1, 2, 9})
  {
    compare<1>(n_points);
    compare<2>(n_points);
    compare<3>(n_points);
  }
  passed("Euler's fluxes along the axes");
  check(make_model(OtherGas())->n_axis_fluxes == 0, "a derived type keeps its own flux");
  passed("a type that derives from Euler");
}
