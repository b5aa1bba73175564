#include "limiters/indicators.h"
#include "limiters/inflections.h"
#include "limiters/minmod.h"
#include "physics/shallow_water.h"

#include <fvsdg/equations/euler.h>
#include <fvsdg/equations/shallow_water.h>
#include <fvsdg/internal/make_model.h>

namespace fvsdg::internal
{
  namespace
  {
    /**
     * A face mean overshoots as far as minmod and the trace beyond the face both ask to move it the same way.
     *
     * Minmod alone also objects to smooth extrema, where the traces agree. A jump alone, as in the indicator
     * of Krivodonova and others (Appl. Numer. Math. 48, 2004), also objects to a cell that was flattened and
     * is growing back towards its neighbours, and so keeps it flat for good. Where a cell has a strong jump
     * at any face, the flow is not smooth, and minmod needs no second opinion.
     */
    class AutomaticDetector : public Detector
    {
    public:
      explicit AutomaticDetector(PackView &view)
        : view(view), n(view.n_components), per_axis(view.n_faces / view.n_axes),
          is_linear(view.grid.basis->degree == 1), roughness(view.deviations), jumps(view.deviations),
          fields(4 * view.deviations.size()), scales(view.n_axes * n)
      {
        thresholds.fill(view.relative_threshold);
      }

      // A jump in the cell or at a face feeds the highest modes within one stage.
      Pack may_be_troubled(const Pack *conserved) override
      {
        const Kernels &kernels = *view.grid.kernels;
        kernels.roughness(n, conserved, indicator::weight_below_top, roughness.data());
        if (view.physics.offset != nullptr)
          kernels.roughness(1, view.modes.data(), indicator::weight_below_top, roughness.data());

        std::array<Pack, 3> excess{};
        if (n > 1)
          view.equation.field_excess(view.frame, view.n_axes, view.normal(0), per_axis, roughness.data(),
                                     thresholds.data(), excess.data());
        for (unsigned int f = 0; n == 1 && f < view.n_faces; ++f)
          excess[0] = math::max(excess[0], math::abs(roughness[f]) - thresholds[0] * view.scalar_scale);
        return math::max(excess[0], math::max(excess[1], excess[2]));
      }

      bool is_automatic() const override { return true; }

      // Any other system may be a FromFlux, whose fields are an eigenvalue problem that field_excess()
      // avoids.
      bool is_costly() const override { return n > 1 && !view.equation.is_gas(); }

      // No field overshoots unless it jumps by more than a smooth flow does.
      Pack may_overshoot() override
      {
        const Pack *estimates = view.estimates();
        view.find_jumps(jumps.data());
        for (unsigned int i = 0; !is_linear && i < jumps.size(); ++i)
        {
          const Pack variation = math::max(2. * math::abs(view.deviations[i]), math::abs(estimates[2 * i]));
          jumps[i] = math::max(math::abs(jumps[i]) - indicator::smooth_jump * variation, Pack(0.));
        }
        std::array<Pack, 3> excess{};
        view.equation.field_excess(view.frame, view.n_axes, view.normal(0), per_axis, jumps.data(),
                                   thresholds.data(), excess.data());
        return math::max(excess[0], math::max(excess[1], excess[2]));
      }

      Pack is_troubled() override
      {
        take_fields();
        auto [share, tolerance] =
          judge<AnyFace>(scales.size(), per_axis, fields.data(), scales.data(), inverse_scales.data());
        if (n > 1)
          return share;

        if (!view.equation.is_advection)
          share = math::if_less(Pack(0.), may_hold_false_shock(tolerance), Pack(1.), share);

        // The screening may not have known a scalar's scale.
        return math::if_less(Pack(0.), may_be_troubled(view.modes.data()), share, Pack(0.));
      }

    protected:
      /// What a field has at a face: the deviation, its estimates, and last the jump.
      struct AnyFace
      {
        static constexpr unsigned int length = 4;
        static Pack second_estimate(const Pack *field, const unsigned int i) { return field[i * length + 2]; }
      };

      /// On a uniform mesh the second estimate follows from the first of the opposite face.
      struct UniformFace
      {
        static constexpr unsigned int length = 3;
        static Pack second_estimate(const Pack *field, const unsigned int i)
        {
          return -field[(1 - i) * length + 1];
        }
      };

      struct Verdict
      {
        Pack share, tolerance;
      };

      /// How far some fields overshoot. Each has `count` faces, a scale and its inverse.
      template <typename Face, typename Count>
      FVSDG_FLATTEN Verdict judge(const std::size_t n_fields, const Count count, const Pack *field,
                                  const Pack *scale, const Pack *inverse) const
      {
        const std::size_t length = count * Face::length;

        // The variation is how much a field changes over the width of a cell.
        Pack variation = 0., jump = 0., overshoot = 0.;
        for (std::size_t k = 0; k < n_fields; ++k)
        {
          const auto largest = [&](const unsigned int entry)
          {
            Pack size = math::abs(field[k * length + entry]);
            for (unsigned int i = 1; i < count; ++i)
              size = math::max(size, math::abs(field[k * length + i * Face::length + entry]));
            return size;
          };
          variation = math::max(variation, math::max(2. * largest(0), largest(1)) * inverse[k]);
          jump = math::max(jump, largest(Face::length - 1) * inverse[k]);
        }
        variation = math::min(variation, Pack(indicator::largest_variation));

        const Pack tolerance = thresholds[0] + (is_linear ? 0 : indicator::smooth_jump) * variation;
        if (!any_positive(jump - (1 - indicator::round_off) * tolerance))
          return {0., tolerance};
        const Pack strength = jump - indicator::strong_jump;
        for (std::size_t k = 0; k < n_fields; ++k)
          overshoot = math::max(overshoot, inverse[k] * overshoot_of<Face>(field + k * length, count,
                                                                           tolerance, strength, scale[k]));
        return {is_linear ? math::if_less(Pack(0.), overshoot, Pack(1.), Pack(0.))
                          : overshoot * math::inverse_or_zero(indicator::full_overshoot * variation),
                tolerance};
      }

      PackView &view;

    private:
      /// Sets `fields` to the characteristic fields at AnyFace, and their `scales`.
      void take_fields()
      {
        const Pack *estimates = view.estimates();
        view.find_jumps(jumps.data());
        Pack *next = fields.data();
        for (unsigned int a = 0; a < view.n_axes; ++a)
        {
          Pack *const first = next;
          for (unsigned int c = 0; c < n; ++c)
            for (unsigned int i = 0, face = c * view.n_faces + a * per_axis; i < per_axis; ++i, ++face)
            {
              *next++ = view.deviations[face];
              *next++ = estimates[2 * face];
              *next++ = estimates[2 * face + 1];
              *next++ = jumps[face];
            }
          view.to_fields(view.frame, a, per_axis * AnyFace::length, first, &scales[a * n]);
        }
        std::transform(scales.begin(), scales.end(), inverse_scales.begin(),
                       [](const Pack &scale) { return math::inverse_or_zero(scale); });
      }

      /// For a scalar law, whose shocks need not overshoot where they violate the entropy condition.
      Pack may_hold_false_shock(const Pack &tolerance)
      {
        if (is_linear)
          return 1. - theta_at_inflections(view);
        Pack jump = 0., change = 0.;
        for (unsigned int i = 0; view.equation.is_nonconvex && i < fields.size(); i += 4)
        {
          jump = math::max(jump, math::abs(fields[i + 3]));
          change =
            math::max(change, minmod_excess(fields[i], &fields[i + 1], thresholds[0] * scales[0], scales[0]));
        }
        return math::min(change, jump - tolerance * scales[0]);
      }

      /// The largest overshoot of a field at `count` faces: what tvb_minmod() takes from a deviation, as far
      /// as the jump supports it. A jump counts beyond the tolerance, or else as `strength`.
      template <typename Face, typename Count>
      FVSDG_INLINE Pack overshoot_of(const Pack *field, const Count count, const Pack &tolerance,
                                     const Pack &strength, const Pack &scale) const
      {
        Pack largest = 0.;
        repeat(count,
               [&](const std::size_t i)
               {
                 const Pack *face = field + i * Face::length;
                 Pack sign = math::if_less(face[0], Pack(0.), Pack(-1.), Pack(1.)), size = sign * face[0];
                 Pack allowed =
                   math::max(math::min(sign * face[1], sign * Face::second_estimate(field, i)), Pack(0.));
                 Pack support =
                   math::max(-(sign * face[Face::length - 1] + tolerance * scale), strength * scale);
                 largest = math::if_less(thresholds[0] * scale, size,
                                         math::max(largest, math::min(size - allowed, support)), largest);
               });
        return largest;
      }

      const unsigned int n, per_axis;
      const bool is_linear;

      std::array<Pack, 3> thresholds{};

      /// By component and face.
      std::vector<Pack> roughness, jumps;

      /// By axis and field; and then by face.
      std::vector<Pack> fields, scales, inverse_scales = scales;
    };

    /// The same for a built-in gas with no offset. Most suspects are uniform cells, and are judged in one
    /// piece.
    template <typename E>
    class GasDetector final : public AutomaticDetector
    {
      static constexpr int dim = E::dimension, components = E::n_components, length = 2 * UniformFace::length;

    public:
      GasDetector(PackView &view, const E &equation) : AutomaticDetector(view), equation(equation) {}

      bool judges_outlines() const override { return true; }

      Pack is_troubled() override
      {
        return view.neighborhood.is_uniform(view.pack.cells) ? judge_uniform_cells()
                                                             : AutomaticDetector::is_troubled();
      }

    private:
      FVSDG_FLATTEN Pack judge_uniform_cells()
      {
        constexpr int n_fields = dim * components;
        auto frame = read<components>(view.frame);
        Pack field[n_fields * length], scale[n_fields], inverse[n_fields];
        for (unsigned int a = 0; a < view.n_axes; ++a)
        {
          auto waves = equation.characteristics(frame, read<dim>(view.normal(a)));
          Pack *next = &field[a * components * length];
          for (int side = 0; side < 2; ++side)
          {
            auto comparison = view.compare_uniformly<components, 2 * dim>(2 * a + side);
            FVSDG_UNROLL
            for (auto &vector : comparison)
              write<components>(waves.project(vector), next++, length);
          }
          FVSDG_UNROLL
          for (int c = 0; c < components; ++c)
          {
            scale[a * components + c] = waves.scales[c];
            inverse[a * components + c] = math::inverse_or_zero(waves.scales[c]);
          }
        }
        return judge<UniformFace>(view.n_axes * components, Fixed<2>(), field, scale, inverse).share;
      }

      const E equation;
    };

    template <int dim>
    std::unique_ptr<Detector> make_for_dimension(PackView &view)
    {
      const EquationModel &model = view.equation;
      if (is_model_of<Euler<dim>>(model))
        return std::make_unique<GasDetector<Euler<dim>>>(view, Euler<dim>(model.gamma));
      if constexpr (dim < 3)
        if (is_model_of<ShallowWater<dim>>(model))
          return std::make_unique<GasDetector<ShallowWater<dim>>>(view, ShallowWater<dim>(gravity_of(model)));
      return std::make_unique<AutomaticDetector>(view);
    }
  } // namespace

  std::unique_ptr<Detector> make_automatic_detector(PackView &view)
  {
    if (view.physics.offset != nullptr || view.grid.shape().is_triangle)
      return std::make_unique<AutomaticDetector>(view);
    return view.dim == 1   ? make_for_dimension<1>(view)
           : view.dim == 2 ? make_for_dimension<2>(view)
                           : make_for_dimension<3>(view);
  }
} // namespace fvsdg::internal
