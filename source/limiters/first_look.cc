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
        Findings found{1. - view.equation.is_admissible(view.means.data()), 0., 0.};
        if (keeps_bounds)
          found.may_leave_set = set.may_be_left(view.means.data(), view.centres, view.radii.data());
        if (detector != nullptr)
          found.may_be_troubled = detector->may_be_troubled(conserved);
        if (view.equation.may_vanish)
          found.may_be_troubled = math::if_less(view.means[0], math::tiny, 0., found.may_be_troubled);
        return found;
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
        : view(view), kernels(*view.grid.kernels), equation(view.equation.gamma), keeps_bounds(keeps_bounds)
      {
      }

      FVSDG_FLATTEN Findings at(const InvariantSet &, const Pack *conserved) override
      {
        kernels.radii(n, conserved, view.radii.data());
        Conserved mean = read<n>(view.means.data()), radii = read<n>(view.radii.data()), frame = mean;
        const Pack least = least_energy_times_density(math::dot<dim>(&mean[1], &mean[1]));
        if (any_positive(least - mean[0] * mean[dim + 1]))
          frame[dim + 1] = math::if_less(mean[0] * mean[dim + 1], least, least / mean[0], mean[dim + 1]);

        Pack variation = radii[0];
        FVSDG_UNROLL
        for (int c = 1; c < n; ++c)
          variation += radii[c];
        return {1. - admissibility(equation, mean),
                keeps_bounds
                  ? math::min(variation, 1. - well_inside(equation, mean, read<n>(view.centres), radii))
                  : Pack(0.),
                is_calm(frame, radii) ? Pack(0.) : excess_of_roughness(frame, conserved)};
      }

    private:
      /// Whether the gas varies so little that no field can reach the threshold.
      bool is_calm(const Conserved &frame, const Conserved &radii) const
      {
        const double share = view.relative_threshold / indicator::largest_amplification;
        const Pack density = share * frame[0], energy = share * frame[dim + 1];
        Pack excess = math::max(radii[0] - density, radii[dim + 1] - energy);
        FVSDG_UNROLL
        for (int d = 0; d < dim; ++d)
          excess = math::max(excess, radii[1 + d] * radii[1 + d] - density * energy);
        return !any_positive(excess);
      }

      /// As the automatic Detector::may_be_troubled(). The fields' scale is the density.
      Pack excess_of_roughness(const Conserved &frame, const Pack *conserved)
      {
        auto gas = equation.gas(frame);
        kernels.roughness(n, conserved, indicator::weight_below_top, roughness.data());
        Pack largest = 0.;
        FVSDG_UNROLL
        for (int f = 0; f < n_faces; ++f)
        {
          GasCharacteristics<Pack, dim, n> waves(gas, read<dim>(view.axis(f / per_axis)), equation.gamma());
          auto fields = waves.project(read<n>(&roughness[f], n_faces));
          FVSDG_UNROLL
          for (int c = 0; c < n; ++c)
            largest = math::max(largest, math::abs(fields[c]));
        }
        return largest - view.relative_threshold * frame[0];
      }

      PackView &view;
      const Kernels &kernels;
      const Euler<dim> equation;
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
    return std::make_unique<AnyFirstLook>(view, detector, keeps_bounds);
  }

  std::unique_ptr<FirstLook> make_euler_first_look(PackView &view, const bool keeps_bounds)
  {
    const auto make = view.grid.shape().is_triangle ? if_euler<2, 3>
                      : view.dim == 1               ? if_euler<1>
                      : view.dim == 2               ? if_euler<2>
                                                    : if_euler<3>;
    return make(view, keeps_bounds);
  }
} // namespace fvsdg::internal
