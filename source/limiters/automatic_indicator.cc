#include "limiters/indicators.h"
#include "limiters/inflections.h"
#include "limiters/minmod.h"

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
    class AutomaticDetector final : public Detector
    {
    public:
      explicit AutomaticDetector(PackView &view)
        : view(view), n(view.n_components), per_axis(view.n_faces / view.n_axes), length(4 * per_axis),
          is_linear(view.grid.basis->degree == 1), roughness(view.deviations), jumps(view.deviations),
          fields(view.n_axes * n * length), scales(view.n_axes * n)
      {
        const Basis &basis = *view.grid.basis;
        for (unsigned int f = 0; f < view.n_faces; ++f)
          for (unsigned int m = 1; m < view.n_modes; ++m)
          {
            const unsigned int below_top = basis.degree - basis.modes.degree_of(m);
            const double trace = basis.traces[f](0, m);
            if (below_top < 2 && std::abs(trace) > indicator::round_off)
              high_modes[f].push_back({m, below_top == 0 ? trace : indicator::weight_below_top * trace});
          }
        for (std::vector<HighMode> &modes : high_modes)
          modes.resize(modes.size() + modes.size() % 2, {0, 0});
        thresholds.fill(view.relative_threshold);
      }

      // A jump in the cell or at a face feeds the highest modes within one stage.
      Pack may_be_troubled(const Pack *conserved) override
      {
        if (is_calm_gas())
          return 0.;
        const unsigned int n_faces = view.n_faces, n_modes = view.n_modes;
        const Pack *const first = view.limited_modes(0, conserved);
        for (unsigned int f = 0; f < n_faces; ++f)
          for (unsigned int i = 0; i < high_modes[f].size(); i += 2)
          {
            const HighMode a = high_modes[f][i], b = high_modes[f][i + 1];
            const Pack *modes = first;
            for (unsigned int c = 0, end = n; c < end; modes = conserved + ++c * n_modes)
            {
              Pack &sum = roughness[c * n_faces + f];
              const Pack pair = a.weight * modes[a.mode] + b.weight * modes[b.mode];
              sum = i == 0 ? pair : sum + pair;
            }
          }

        std::array<Pack, 3> excess{};
        if (n > 1)
          view.equation.field_excess(view.frame.data(), view.n_axes, view.axis(0), per_axis, roughness.data(),
                                     thresholds.data(), excess.data());
        for (unsigned int f = 0; n == 1 && f < view.n_faces; ++f)
          excess[0] = math::max(excess[0], math::abs(roughness[f]) - thresholds[0] * view.scalar_scale);
        return math::max(excess[0], math::max(excess[1], excess[2]));
      }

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
        view.equation.field_excess(view.frame.data(), view.n_axes, view.axis(0), per_axis, jumps.data(),
                                   thresholds.data(), excess.data());
        return math::max(excess[0], math::max(excess[1], excess[2]));
      }

      Pack is_troubled() override
      {
        take_fields();
        Pack variation = 0., jump = 0., overshoot = 0.;
        for (unsigned int i = 0; i < scales.size(); ++i)
        {
          variation = math::max(variation, variation_of(&fields[i * length]) * inverse_scales[i]);
          jump = math::max(jump, jump_of(&fields[i * length]) * inverse_scales[i]);
        }
        variation = math::min(variation, Pack(indicator::largest_variation));

        const Pack tolerance = thresholds[0] + (is_linear ? 0 : indicator::smooth_jump) * variation;
        const Pack strength = jump - indicator::strong_jump;
        for (unsigned int i = 0; i < scales.size(); ++i)
          overshoot = math::max(overshoot, overshoot_of(&fields[i * length], tolerance, strength, scales[i]) *
                                             inverse_scales[i]);

        Pack share = is_linear ? math::if_less(Pack(0.), overshoot, Pack(1.), Pack(0.))
                               : overshoot * math::inverse_or_zero(indicator::full_overshoot * variation);
        if (n > 1)
          return share;

        if (!view.equation.is_advection)
          share = math::if_less(Pack(0.), may_hold_false_shock(tolerance), Pack(1.), share);

        // The screening may not have known a scalar's scale.
        return math::if_less(Pack(0.), may_be_troubled(view.modes.data()), share, Pack(0.));
      }

    private:
      /// A mode's part in the roughness at a face.
      struct HighMode
      {
        unsigned int mode;
        double weight;
      };

      /// Whether a gas varies so little that no field can reach the threshold.
      bool is_calm_gas() const
      {
        const EquationModel &gas = view.equation;
        if (gas.energy == none)
          return false;
        const double share = view.relative_threshold / indicator::largest_amplification;
        const Pack &density = view.frame[gas.density], &energy = view.frame[gas.energy];
        Pack excess =
          math::max(view.radii[gas.density] - share * density, view.radii[gas.energy] - share * energy);
        for (unsigned int c = gas.momentum; gas.is_momentum(c); ++c)
          excess = math::max(excess, view.radii[c] * view.radii[c] - share * share * density * energy);
        return !any_positive(excess);
      }

      /// Sets the characteristic fields along each axis. For each face across that axis, a field has the
      /// deviation, its two estimates and the jump.
      void take_fields()
      {
        const Pack *estimates = view.estimates();
        view.find_jumps(jumps.data());
        Pack *next = fields.data();
        for (unsigned int a = 0; a < view.n_axes; ++a)
        {
          for (unsigned int c = 0; c < n; ++c)
            for (unsigned int i = 0, face = c * view.n_faces + a * per_axis; i < per_axis; ++i, ++face)
            {
              *next++ = view.deviations[face];
              *next++ = estimates[2 * face];
              *next++ = estimates[2 * face + 1];
              *next++ = jumps[face];
            }
          view.to_fields(view.frame.data(), a, length, &fields[a * n * length], &scales[a * n]);
        }
        for (unsigned int i = 0; i < scales.size(); ++i)
          inverse_scales[i] = math::inverse_or_zero(scales[i]);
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

      /// How much a field changes over the width of a cell.
      Pack variation_of(const Pack *field) const
      {
        Pack largest = 0.;
        for (const Pack *face = field; face < field + length; face += 4)
          largest = math::max(largest, math::max(2. * math::abs(face[0]), math::abs(face[1])));
        return largest;
      }

      Pack jump_of(const Pack *field) const
      {
        Pack largest = 0.;
        for (const Pack *face = field; face < field + length; face += 4)
          largest = math::max(largest, math::abs(face[3]));
        return largest;
      }

      /// The largest overshoot of a field. A jump counts beyond the tolerance, or else as `strength`.
      Pack overshoot_of(const Pack *field, const Pack &tolerance, const Pack &strength,
                        const Pack &scale) const
      {
        Pack largest = 0.;
        for (const Pack *face = field; face < field + length; face += 4)
        {
          const Pack change = tvb_minmod(face[0], face + 1, Pack(thresholds[0] * scale)) - face[0];
          const Pack jump = math::if_less(change, Pack(0.), -face[3], face[3]);
          const Pack support = math::max(jump - tolerance * scale, strength * scale);
          largest = math::max(largest, math::min(math::abs(change), support));
        }
        return largest;
      }

      PackView &view;
      const unsigned int n, per_axis, length;
      const bool is_linear;

      /// By face, in pairs. A box has one pair.
      std::array<std::vector<HighMode>, 6> high_modes;
      std::array<Pack, 3> thresholds{};

      /// By component and face.
      std::vector<Pack> roughness, jumps;

      /// By axis and field.
      std::vector<Pack> fields, scales, inverse_scales = scales;
    };
  } // namespace

  std::unique_ptr<Detector> make_automatic_detector(PackView &view)
  {
    return std::make_unique<AutomaticDetector>(view);
  }
} // namespace fvsdg::internal
