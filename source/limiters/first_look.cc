#include "limiters/first_look.h"

#include <fvsdg/equations/euler.h>
#include <fvsdg/internal/make_model.h>

namespace fvsdg::internal
{
  namespace
  {
    class AnyFirstLook final : public FirstLook
    {
    public:
      AnyFirstLook(PackView &view, Detector *detector, const bool keeps_bounds)
        : view(view), detector(detector), keeps_bounds(keeps_bounds)
      {
      }

      Findings at(const unsigned int pack, const InvariantSet &set, const Pack *conserved) override
      {
        view.grid.pack_axes.prefetch_row(pack + 2, view.grid.axes_length());
        view.enter(pack, conserved);
        view.measure(conserved);
        Pack trouble = detector != nullptr ? detector->may_be_troubled(conserved) : Pack(0.);
        if (view.equation.may_vanish)
          trouble = math::if_less(view.means[0], math::tiny, 0., trouble);
        return {positive_lanes(1. - view.equation.is_admissible(view.means.data())),
                keeps_bounds
                  ? positive_lanes(set.may_be_left(view.means.data(), view.centres, view.radii.data()))
                  : 0,
                positive_lanes(trouble)};
      }

      void enter(unsigned int, const Pack *) override {}

    private:
      PackView &view;
      Detector *const detector;
      const bool keeps_bounds;
    };

    /// Every cell gets a first look in every stage, and most of the time of AnyFirstLook goes to its calls.
    template <int dim, int n_axes = dim>
    class EulerFirstLook final : public FirstLook
    {
      static constexpr int n = dim + 2, per_axis = n_axes == dim ? 2 : 1, n_faces = n_axes * per_axis;
      using Conserved = Values<Pack, n>;

    public:
      EulerFirstLook(PackView &view, const bool keeps_bounds)
        : view(view), kernels(*view.grid.kernels), equation(view.equation.gamma),
          calm_share(view.relative_threshold / amplification(view.equation.gamma)), keeps_bounds(keeps_bounds)
      {
      }

      FVSDG_FLATTEN Findings at(const unsigned int pack, const InvariantSet &, const Pack *conserved) override
      {
        is_cartesian = view.grid.is_cartesian && !view.grid.packs[pack].is_curved;
        if (!is_cartesian)
        {
          view.grid.pack_axes.prefetch_row(pack + 2, view.grid.axes_length());
          view.enter(pack, conserved);
        }
        kernels.radii(n, conserved, view.radii.data());
        Conserved mean = is_cartesian ? read<n>(conserved, view.n_modes) : read<n>(view.means.data()),
                  radii = read<n>(view.radii.data());
        if (is_within(calm_share, mean, radii))
          return {};
        kernels.roughness(n, conserved, indicator::weight_below_top, roughness.data());
        Findings found{};
        Conserved frame = mean;
        if (!is_within(safe_share, mean, radii))
        {
          const Pack least = least_energy_times_density(math::dot<dim>(&mean[1], &mean[1]));
          frame[dim + 1] = math::if_less(mean[0] * mean[dim + 1], least, least / mean[0], mean[dim + 1]);
          Pack variation = radii[0];
          FVSDG_UNROLL
          for (int c = 1; c < n; ++c)
            variation += radii[c];
          Pack inside = well_inside(equation, mean, read<n>(conserved, view.n_modes), radii);
          found.has_bad_mean = positive_lanes(1. - admissibility(equation, mean));
          found.may_leave_set = keeps_bounds ? positive_lanes(math::min(variation, 1. - inside)) : 0;
        }
        else if (is_within(calm_share, mean, largest_roughness()))
          return {};
        found.may_be_troubled = positive_lanes(excess_of_roughness(frame));
        return found;
      }

      void enter(const unsigned int pack, const Pack *conserved) override
      {
        if (is_cartesian)
          view.enter(pack, conserved);
      }

    private:
      /// Changes of this share leave over a fifth of the pressure, even if the first modes are off by as
      /// much.
      static constexpr double safe_share = 0.1;

      /// Whether the gas is finite and warm enough for a frame, and a change is within `share` · ρe / E times
      /// (ρ, √(ρE), E), for the internal energy ρe. That takes no division.
      static bool is_within(const double share, const Conserved &mean, const Conserved &change)
      {
        Pack product = mean[0] * mean[dim + 1], room = share * density_times_heat<dim>(mean);
        const unsigned int lanes =
          positive_lanes(mean[0]) & positive_lanes(std::numeric_limits<double>::max() - product) &
          positive_lanes(product - least_energy_times_density(math::dot<dim>(&mean[1], &mean[1]))) &
          positive_lanes(room - change[0] * mean[dim + 1]) &
          positive_lanes(room - change[dim + 1] * mean[0]) &
          positive_lanes(room * room - product * math::dot<dim>(&change[1], &change[1]));
        return lanes + 1 == 1U << n_lanes;
      }

      Conserved largest_roughness() const
      {
        Conserved largest;
        FVSDG_UNROLL
        for (int i = 0; i < n * n_faces; ++i)
          largest[i / n_faces] = i % n_faces == 0 ? math::abs(roughness[i])
                                                  : math::max(largest[i / n_faces], math::abs(roughness[i]));
        return largest;
      }

      /// No field of such a change exceeds the share times this times the density, since |v|² ≤ 2 E / ρ. The
      /// two bounds are those of the entropy wave and of the shear wave; sound has less.
      static double amplification(const double gamma)
      {
        return std::max(1 + (2 + M_SQRT2) / gamma, (1 + M_SQRT2) / std::sqrt(gamma * (gamma - 1)));
      }

      /// As the automatic Detector::may_be_troubled(). The fields' scale is the density.
      Pack excess_of_roughness(const Conserved &frame) const
      {
        // A field is a sum of parts over a power of the speed of sound. Times its square, none waits for a
        // second division, and the two sound waves are one.
        auto gas = equation.gas(frame);
        const double factor = equation.gamma() - 1;
        Pack shear = 0., sound = 0., entropy = 0.;
        FVSDG_UNROLL
        for (int f = 0; f < n_faces; ++f)
        {
          Conserved v = read<n>(&roughness[f], n_faces);
          auto rho_dv = read<dim>(&v[1]) - v[0] * gas.velocity;
          Pack dp = factor * (v[dim + 1] - gas.kinetic * v[0] - math::dot<dim>(rho_dv, gas.velocity));
          entropy = math::max(entropy, math::abs(gas.sound_speed_squared * v[0] - dp));

          // Along the normal, and then along the tangents.
          Values<Pack, dim> turned;
          if (is_cartesian)
            turned =
              Values<Pack, dim>::generate([&](const int d) { return rho_dv[(f / per_axis + d) % dim]; });
          else
          {
            auto normal = read<dim>(view.normal(f / per_axis));
            auto tangents = tangents_of(normal);
            turned = Values<Pack, dim>::generate(
              [&](const int d) { return math::dot<dim>(rho_dv, d == 0 ? normal : tangents[d - 1]); });
          }
          sound = math::max(sound, math::abs(dp) + gas.sound_speed * math::abs(turned[0]));
          FVSDG_UNROLL
          for (int d = 1; d < dim; ++d)
            shear = math::max(shear, math::abs(turned[d]));
        }
        return math::max(math::max(entropy, 0.5 * sound), gas.sound_speed * shear) -
               view.relative_threshold * gas.density * gas.sound_speed_squared;
      }

      PackView &view;
      const Kernels &kernels;
      const Euler<dim> equation;
      const double calm_share;
      const bool keeps_bounds;

      /// Whether the last pack has its means in its first modes and its axes along the coordinates, and so
      /// does without the view.
      bool is_cartesian = false;
      std::array<Pack, std::size_t(n) * n_faces> roughness{};
    };

    template <int dim, int n_axes = dim>
    std::unique_ptr<FirstLook> if_euler(PackView &view, const bool keeps_bounds)
    {
      if (!is_model_of<Euler<dim>>(view.equation) || view.physics.offset != nullptr)
        return nullptr;
      return std::make_unique<EulerFirstLook<dim, n_axes>>(view, keeps_bounds);
    }
  } // namespace

  std::unique_ptr<FirstLook> make_first_look(PackView &view, Detector *detector, const bool keeps_bounds)
  {
    const auto make = view.grid.shape().is_triangle ? if_euler<2, 3>
                      : view.dim == 1               ? if_euler<1>
                      : view.dim == 2               ? if_euler<2>
                                                    : if_euler<3>;
    if (detector != nullptr && detector->is_automatic())
      if (std::unique_ptr<FirstLook> look = make(view, keeps_bounds))
        return look;
    return std::make_unique<AnyFirstLook>(view, detector, keeps_bounds);
  }
} // namespace fvsdg::internal
