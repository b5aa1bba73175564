#include "physics/terms.h"

namespace fvsdg::internal
{
  namespace
  {
    /// Adds ρ g to the momenta and m · g to the energy, at `n` points or modes. `acceleration(d, q)` gives g.
    template <typename Number, typename Acceleration>
    void add_weight(const EquationModel &gas, const unsigned int n, const Acceleration &acceleration,
                    const Number *states, Number *sources)
    {
      for (unsigned int d = 0; d < gas.dim; ++d)
      {
        const Number *density = states + gas.density * n, *momentum = states + (gas.momentum + d) * n;
        Number *force = sources + (gas.momentum + d) * n;
        for (unsigned int q = 0; q < n; ++q)
          force[q] += acceleration(d, q) * density[q];
        if (gas.energy != none)
          for (unsigned int q = 0, first = gas.energy * n; q < n; ++q)
            sources[first + q] += acceleration(d, q) * momentum[q];
      }
    }

    class BodyForce final : public Term
    {
    public:
      BodyForce(const Expression &acceleration, const TermPoints &points)
        : gas(*points.physics.equation), acceleration(acceleration), sampled(acceleration, points.geometry),
          values(std::size_t(gas.dim) * points.size())
      {
        acts_on_modes = !points.are_subcells && !acceleration.depends_on("x") &&
                        !acceleration.depends_on("y") && !acceleration.depends_on("z");
        n = acts_on_modes ? points.physics.grid->n_modes() : points.size();
      }

      void add(const PackAt &where, const Pack *states, Pack *sources) override
      {
        if (acts_on_modes)
        {
          if (where.time != time)
            evaluate_at(acceleration, {}, where.time, uniform.data());
          time = where.time;
          return add_weight(
            gas, n, [g = uniform](const unsigned int d, unsigned int) { return g[d]; }, states, sources);
        }
        sampled.evaluate(where, nullptr, values.data());
        add_weight(
          gas, n, [&](const unsigned int d, const unsigned int q) { return values[d * n + q]; }, states,
          sources);
      }

    private:
      const EquationModel &gas;
      const Expression acceleration;
      SampledExpression sampled;
      std::vector<Pack> values;
      unsigned int n = 0;

      /// The acceleration, if it is the same everywhere, and the time that it is for.
      Position uniform{};
      double time = std::numeric_limits<double>::quiet_NaN();
    };

    /// With the weight w in the fluxes, w ∇p = ∇(w p) - p ∇w leaves p ∇w on the right.
    class HoopForce final : public Term
    {
    public:
      explicit HoopForce(const TermPoints &points)
        : gas(*points.physics.equation), radial(gas.momentum + points.physics.grid->symmetry.radial),
          spreading(points.size(), points.spreading), pressures(points.size())
      {
      }

      void add(const PackAt &where, const Pack *states, Pack *sources) override
      {
        const unsigned int n = pressures.size();
        const Pack *factors = spreading(where.pack.cells);
        gas.pressures(n, states, pressures.data());
        for (unsigned int q = 0; q < n; ++q)
          sources[radial * n + q] += factors[q] * pressures[q];
      }

    private:
      const EquationModel &gas;
      const unsigned int radial;
      KeptAtPoints spreading;
      std::vector<Pack> pressures;
    };
  } // namespace

  Recipe<Term> body_force(const Expression &acceleration, const std::shared_ptr<const EquationModel> &gas)
  {
    const auto at_point = [=](const Position &x, const double t, const double *u, double *values)
    {
      Position g{};
      evaluate_at(acceleration, x, t, g.data());
      std::fill_n(values, gas->n_components, 0.);
      add_weight(
        *gas, 1, [&](const unsigned int d, unsigned int) { return g[d]; }, u, values);
    };
    return {[acceleration](const TermPoints &points)
            { return std::make_unique<BodyForce>(acceleration, points); },
            {at_point, acceleration.depends_on("t"), true}};
  }

  // Water over a bottom has no pressure in its fluxes.
  Recipe<Term> hoop_force()
  {
    return {[](const TermPoints &points)
            { return points.physics.is_conservative ? std::make_unique<HoopForce>(points) : nullptr; }};
  }
} // namespace fvsdg::internal
