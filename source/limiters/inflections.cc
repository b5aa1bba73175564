#include "limiters/inflections.h"
#include "limiters/minmod.h"

namespace fvsdg::internal
{
  namespace
  {
    constexpr unsigned int n_samples = 9;

    /// Positive where equally spaced values lie on both sides of their chord.
    Pack bends_both_ways(const Pack *values)
    {
      Pack up = 0., down = 0., size = 0.;
      for (unsigned int i = 1; i + 1 < n_samples; ++i)
      {
        const Pack bend = values[i] - values[0] - i / (n_samples - 1.) * (values[n_samples - 1] - values[0]);
        up = math::max(up, bend);
        down = math::max(down, -bend);
        size = math::max(size, math::abs(values[i]));
      }
      return math::min(up, down) - indicator::round_off * size;
    }

    /// Positive where the flux crosses its chord over the means of a cell and its neighbours.
    Pack crosses_chord(PackView &view)
    {
      Pack low = view.means[0], high = low, beyond;
      for (unsigned int f = 0; f < view.n_faces; ++f)
      {
        view.neighborhood.load_beyond(view.pack.cells, f, &beyond);
        low = math::min(low, beyond);
        high = math::max(high, beyond);
      }
      std::vector<Pack> states(view.means.size() * n_samples);
      for (unsigned int i = n_samples; i < states.size(); ++i)
        states[i] = view.means[i / n_samples];
      for (unsigned int i = 0; i < n_samples; ++i)
        states[i] = low + i / (n_samples - 1.) * (high - low);

      std::array<Pack, 9> normals;
      for (unsigned int a = 0; a < view.dim; ++a)
        std::copy_n(view.normal(a), view.dim, &normals[a * view.dim]);
      std::array<Pack, 3 * n_samples> fluxes;
      view.equation.cell_flux(n_samples, states.data(), n_samples, {normals.data(), 0}, fluxes.data());

      Pack result = 0.;
      for (unsigned int a = 0; a < view.dim; ++a)
        result = math::max(result, bends_both_ways(&fluxes[a * n_samples]));
      return result;
    }
  } // namespace

  Pack theta_at_inflections(PackView &view)
  {
    const Pack *estimates = view.estimates();
    Pack share = 1.;
    for (unsigned int f = 0; f < view.n_faces; ++f)
    {
      const Pack &deviation = view.deviations[f];
      const Pack gentle = minmod(deviation, Pack(0.5 * estimates[2 * f]), Pack(0.5 * estimates[2 * f + 1]));
      const Pack threshold = view.relative_threshold * view.scalar_scale;
      share = math::if_less(threshold, math::abs(deviation - gentle),
                            math::min(share, math::abs(gentle) * math::inverse_or_zero(math::abs(deviation))),
                            share);
    }
    return any_positive(1. - share) ? math::if_less(Pack(0.), crosses_chord(view), share, Pack(1.)) : share;
  }

  void flatten_at_inflections(PackView &view)
  {
    view.grid.kernels->deviations(1, view.modes.data(), view.deviations.data());
    view.shrink(theta_at_inflections(view));
  }
} // namespace fvsdg::internal
