#include <fvsdg/limiters/inflections.h>
#include <fvsdg/limiters/minmod.h>

namespace fvsdg::internal
{
  namespace
  {
    constexpr unsigned int n_samples = 9;

    /// Positive where equally spaced values have second differences of both signs.
    Pack bends_both_ways(const Pack *values)
    {
      Pack up = 0., down = 0., size = 0.;
      for (unsigned int i = 1; i + 1 < n_samples; ++i)
      {
        const Pack bend = values[i - 1] - 2. * values[i] + values[i + 1];
        up = math::max(up, bend);
        down = math::max(down, -bend);
        size = math::max(size, math::abs(values[i]));
      }
      return math::min(up, down) - limiter_round_off * size;
    }
  } // namespace

  void flatten_at_inflections(PackView &view)
  {
    Pack low = view.means[0], high = low, beyond;
    for (unsigned int f = 0; f < view.n_faces; ++f)
    {
      view.neighborhood.load_beyond(view.pack.cells, f, &beyond);
      low = math::min(low, beyond);
      high = math::max(high, beyond);
    }
    std::array<Pack, n_samples> states;
    for (unsigned int i = 0; i < n_samples; ++i)
      states[i] = low + i / (n_samples - 1.) * (high - low);

    std::array<Pack, 9> normals;
    for (unsigned int a = 0; a < view.dim; ++a)
      std::copy_n(view.axis(a), view.dim, &normals[a * view.dim]);
    std::array<Pack, 3 * n_samples> fluxes;
    view.equation.cell_flux(n_samples, states.data(), {normals.data(), 0}, fluxes.data());

    Pack share = 1.;
    for (unsigned int a = 0; a < view.dim; ++a)
      share = math::if_less(Pack(0.), bends_both_ways(&fluxes[a * n_samples]), Pack(0.), share);
    for (unsigned int m = 1; m < view.n_modes; ++m)
      view.modes[m] *= share;
  }
} // namespace fvsdg::internal
