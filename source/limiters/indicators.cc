#include <fvsdg/base/exceptions.h>
#include <fvsdg/limiters/indicators.h>
#include <fvsdg/limiters/minmod.h>

namespace fvsdg::internal
{
  namespace
  {
    class AutomaticDetector final : public Detector
    {
    public:
      explicit AutomaticDetector(PackView &view)
        : view(view), n(view.n_components), per_axis(view.n_faces / view.grid.shape().n_axes()),
          deviations(n * per_axis), estimates(2 * n * per_axis), scales(n)
      {
      }

      Pack suspicion() override
      {
        Pack beyond = 0.;
        for (unsigned int a = 0; a < view.grid.shape().n_axes(); ++a)
          beyond = math::max(beyond, beyond_threshold(a, view.relative_threshold(a)));
        return beyond;
      }

      Pack trouble() override
      {
        Pack excess = 0.;
        for (unsigned int a = 0; a < view.grid.shape().n_axes(); ++a)
        {
          const Pack threshold = view.relative_threshold(a);
          if (!any_positive(beyond_threshold(a, threshold)))
            continue;
          take_fields(a, view.estimates(), 2 * per_axis, estimates.data());
          for (unsigned int c = 0; c < n; ++c)
          {
            const Pack *own = &deviations[c * per_axis], *around = &estimates[2 * c * per_axis];
            excess = math::max(excess, per_axis == 2
                                         ? axis_excess(own, around, threshold * scales[c], scales[c])
                                         : minmod_excess(*own, around, threshold * scales[c], scales[c]));
          }
        }
        return excess;
      }

    private:
      /// Sets the deviations and scales of an axis's fields, and returns how far one exceeds the threshold.
      Pack beyond_threshold(const unsigned int a, const Pack &threshold)
      {
        take_fields(a, view.deviations.data(), per_axis, deviations.data());
        Pack beyond = 0.;
        for (unsigned int c = 0; c < n; ++c)
        {
          const Pack size =
            math::max(math::abs(deviations[c * per_axis]), math::abs(deviations[(c + 1) * per_axis - 1]));
          beyond = math::max(beyond, size - threshold * scales[c]);
        }
        return beyond;
      }

      /// Picks an axis's `count` entries of each component, as characteristic fields.
      void take_fields(const unsigned int a, const Pack *all, const unsigned int count, Pack *fields)
      {
        const unsigned int stride = count * view.grid.shape().n_axes();
        for (unsigned int i = 0; i < count; ++i)
          for (unsigned int c = 0; c < n; ++c)
            fields[c * count + i] = all[c * stride + a * count + i];
        view.to_fields(view.frame.data(), a, count, fields, scales.data());
      }

      PackView &view;
      const unsigned int n, per_axis;
      std::vector<Pack> deviations, estimates, scales;
    };

    class TvbDetector final : public Detector
    {
    public:
      explicit TvbDetector(PackView &view) : view(view) {}

      Pack trouble() override
      {
        const Pack threshold = view.tvb_threshold(), *estimates = view.estimates();
        Pack excess = 0.;
        for (unsigned int c = 0; c < view.n_components; ++c)
        {
          const Pack size = math::abs(view.means[c]) + view.radii[c];
          for (unsigned int i = c * view.n_faces; i < (c + 1) * view.n_faces; ++i)
            excess = math::max(excess, minmod_excess(view.deviations[i], estimates + 2 * i, threshold, size));
        }
        return excess;
      }

    private:
      PackView &view;
    };

    class EveryCell final : public Detector
    {
    public:
      Pack trouble() override { return 1.; }
    };
  } // namespace

  std::unique_ptr<Detector> make_detector(PackView &view)
  {
    switch (view.settings.indicator)
    {
    case Indicator::tvb:
      return std::make_unique<TvbDetector>(view);
    case Indicator::all_cells:
      return std::make_unique<EveryCell>();
    default:
      return std::make_unique<AutomaticDetector>(view);
    }
  }
} // namespace fvsdg::internal
