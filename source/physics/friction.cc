#include "physics/terms.h"

#include <fvsdg/base/numbers.h>

#include <cstring>

namespace fvsdg::internal
{
  namespace
  {
    /// The share of a discharge up to which an Euler step takes the friction explicitly, and so at the
    /// scheme's order. The rest is implicit.
    constexpr double explicit_share = 0.25;

    /// Water counts as at least this deep, so that its friction stays finite.
    constexpr double least_depth = 1e-30;

    /// x^(-1/3) for a positive x. A third of its bits' value gives a guess within 4%, which four of Newton's
    /// steps take to round-off.
    FVSDG_INLINE Pack inverse_cube_root(const Pack &x)
    {
      Lanes<double> values;
      Lanes<std::uint64_t> bits;
      store_pack(x, values.data());
      std::memcpy(bits.data(), values.data(), sizeof(bits));
      for (std::uint64_t &word : bits)
        word = (0x553EF0FFULL - ((word >> 32) * 0x55555556ULL >> 32)) << 32;
      std::memcpy(values.data(), bits.data(), sizeof(bits));
      Pack root = load_pack(values.data());
      const Pack third = 1. / 3 * x;
      FVSDG_UNROLL
      for (int i = 0; i < 4; ++i)
        root *= 4. / 3 - (third * root) * (root * root);
      return root;
    }

    /// q_t = -k |q| q with k = g n² / h^(7/3). The implicit part is solved in closed form, as by Xia and
    /// Liang (Adv. Water Resour. 117, 2018). Both parts cancel the other terms in a steady flow, whatever the
    /// step.
    template <unsigned int dim>
    class Friction final : public LateTerm
    {
    public:
      Friction(const Expression &coefficient, const double gravity, const TermPoints &points)
        : gravity(gravity), n(points.size()), sampled(coefficient, points.geometry), roughness(n), implicit(n)
      {
      }

      void apply(const StageEnd &stage, Pack *states) override
      {
        sampled.evaluate(stage.where, nullptr, roughness.data());
        const Pack *old = stage.old_states;
        Pack stiffest = 0.;
        for (unsigned int q = 0; q < n; ++q)
        {
          const Pack k = drag(q, old[q]), flow = math::sqrt(squared_discharge(old + q));

          // Water that starts from rest is stiff by what it gains.
          Pack largest = flow;
          for (unsigned int d = 1; d <= dim; ++d)
            largest = math::max(largest, math::abs(states[d * n + q]));
          const Pack excess = stage.euler_step * k * largest - explicit_share;
          implicit[q] = any_positive(excess)
                          ? math::max(excess, Pack(0.)) / (excess + explicit_share + math::tiny)
                          : Pack(0.);
          stiffest = math::max(stiffest, excess);
          const Pack loss = stage.step * (1. - implicit[q]) * k * flow;
          for (unsigned int d = 1; d <= dim; ++d)
            states[d * n + q] -= loss * old[d * n + q];
        }

        for (unsigned int q = 0; any_positive(stiffest) && q < n; ++q)
        {
          const Pack z =
            stage.step * implicit[q] * drag(q, states[q]) * math::sqrt(squared_discharge(states + q));
          const Pack kept = 2. / (1. + math::sqrt(1. + 4. * z));
          for (unsigned int d = 1; d <= dim; ++d)
            states[d * n + q] *= kept;
        }
      }

    private:
      FVSDG_INLINE Pack drag(const unsigned int q, const Pack &depth) const
      {
        const Pack root = inverse_cube_root(math::max(depth, Pack(least_depth))), cube = root * root * root;
        return gravity * roughness[q] * roughness[q] * (cube * cube * root);
      }

      FVSDG_INLINE Pack squared_discharge(const Pack *state) const
      {
        Pack sum = 0.;
        for (unsigned int d = 1; d <= dim; ++d)
          sum += state[d * n] * state[d * n];
        return sum;
      }

      const double gravity;
      const unsigned int n;
      SampledExpression sampled;

      /// By point: Manning's coefficient, and the share of the friction that is implicit.
      std::vector<Pack> roughness, implicit;
    };
  } // namespace

  Recipe<LateTerm> manning_friction(const Expression &roughness, const double gravity)
  {
    return {[=](const TermPoints &points) -> std::unique_ptr<LateTerm>
            {
              if (points.physics.grid->dim() == 1)
                return std::make_unique<Friction<1>>(roughness, gravity, points);
              return std::make_unique<Friction<2>>(roughness, gravity, points);
            }};
  }
} // namespace fvsdg::internal
