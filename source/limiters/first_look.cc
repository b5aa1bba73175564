#include "limiters/first_look.h"

#include <fvsdg/equations/euler.h>
#include <fvsdg/internal/make_model.h>

#include <typeinfo>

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

      Findings at(const InvariantSet &set, const Pack *conserved) override
      {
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

      FVSDG_FLATTEN Findings at(const InvariantSet &, const Pack *conserved) override
      {
        kernels.radii(n, conserved, view.radii.data());
        if (is_calm())
          return {};
        kernels.roughness(n, conserved, indicator::weight_below_top, roughness.data());

        Conserved mean = read<n>(view.means.data()), radii = read<n>(view.radii.data()), frame = mean;
        const Pack least = least_energy_times_density(math::dot<dim>(&mean[1], &mean[1]));
        if (any_positive(least - mean[0] * mean[dim + 1]))
          frame[dim + 1] = math::if_less(mean[0] * mean[dim + 1], least, least / mean[0], mean[dim + 1]);
        Pack variation = radii[0];
        FVSDG_UNROLL
        for (int c = 1; c < n; ++c)
          variation += radii[c];
        Pack outside = math::min(variation, 1. - well_inside(equation, mean, read<n>(view.centres), radii));
        return {positive_lanes(1. - admissibility(equation, mean)),
                keeps_bounds ? positive_lanes(outside) : 0, positive_lanes(excess_of_roughness(frame))};
      }

    private:
      /// Whether the gas is finite, warm enough for a frame, and varies so little that no field can reach the
      /// threshold. That takes no division. With the internal energy ρe, a change of ε times (ρ, √(ρE), E) is
      /// at most ε · amplification · E / ρe of the density in any field.
      bool is_calm() const
      {
        Conserved mean = read<n>(view.means.data()), radii = read<n>(view.radii.data());
        Pack product = mean[0] * mean[dim + 1], room = calm_share * density_times_heat<dim>(mean);
        const unsigned int lanes =
          positive_lanes(mean[0]) & positive_lanes(std::numeric_limits<double>::max() - product) &
          positive_lanes(product - least_energy_times_density(math::dot<dim>(&mean[1], &mean[1]))) &
          positive_lanes(room - radii[0] * mean[dim + 1]) & positive_lanes(room - radii[dim + 1] * mean[0]) &
          positive_lanes(room * room - product * math::dot<dim>(&radii[1], &radii[1]));
        return lanes + 1 == 1U << n_lanes;
      }

      /// That of the entropy wave or of the shear wave, since |v|² ≤ 2 E / ρ. Sound has less.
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
          auto normal = read<dim>(view.axis(f / per_axis));
          Conserved v = read<n>(&roughness[f], n_faces);
          auto rho_dv = read<dim>(&v[1]) - v[0] * gas.velocity;
          Pack dp = factor * (v[dim + 1] - gas.kinetic * v[0] - math::dot<dim>(rho_dv, gas.velocity));
          entropy = math::max(entropy, math::abs(gas.sound_speed_squared * v[0] - dp));
          sound =
            math::max(sound, math::abs(dp) + gas.sound_speed * math::abs(math::dot<dim>(rho_dv, normal)));
          auto tangents = tangents_of(normal);
          FVSDG_UNROLL
          for (int t = 0; t < dim - 1; ++t)
            shear = math::max(shear, math::abs(math::dot<dim>(rho_dv, tangents[t])));
        }
        return math::max(math::max(entropy, 0.5 * sound), gas.sound_speed * shear) -
               view.relative_threshold * gas.density * gas.sound_speed_squared;
      }

      PackView &view;
      const Kernels &kernels;
      const Euler<dim> equation;
      const double calm_share;
      const bool keeps_bounds;
      std::array<Pack, std::size_t(n) * n_faces> roughness{};
    };

    template <int dim, int n_axes = dim>
    std::unique_ptr<FirstLook> if_euler(PackView &view, const bool keeps_bounds)
    {
      if (typeid(view.equation) != typeid(EquationModelOf<Euler<dim>>) || view.physics.offset != nullptr)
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
