#include "physics/terms.h"

namespace fvsdg::internal
{
  namespace
  {
    class PointwiseSource final : public Term
    {
    public:
      PointwiseSource(Source source, const TermPoints &points)
        : source(std::move(source)), points(points), state(points.physics.equation->n_components),
          values(state), computed(state.size() * points.size())
      {
      }

      void add(const PackAt &where, const Pack *states, Pack *sources) override
      {
        const std::vector<Pack> *result = &computed;
        if (where.number == none || source.depends_on_time || source.depends_on_state)
          compute(where, states);
        else
        {
          kept.resize(points.physics.grid->packs.size());
          if (kept[where.number].empty())
          {
            compute(where, states);
            kept[where.number] = computed;
          }
          result = &kept[where.number];
        }
        std::transform(result->begin(), result->end(), sources, sources, std::plus<>());
      }

    private:
      void compute(const PackAt &where, const Pack *states)
      {
        const unsigned int n_points = points.size();
        for (unsigned int l = 0; l < n_lanes; ++l)
          for (unsigned int q = 0; q < n_points; ++q)
          {
            for (unsigned int c = 0; c < state.size(); ++c)
              state[c] = states[c * n_points + q][l];
            source.evaluate(points.geometry.position(where.pack.cells[l], q), where.time, state.data(),
                            values.data());
            for (unsigned int c = 0; c < state.size(); ++c)
              computed[c * n_points + q][l] = values[c];
          }
      }

      const Source source;
      const TermPoints &points;
      std::vector<double> state, values;
      std::vector<Pack> computed;

      /// By pack, if the source is constant.
      std::vector<std::vector<Pack>> kept;
    };

    /// Where the further variables of an expression stand among the conserved and then the primitive ones.
    struct StateVariables
    {
      StateVariables(const Expression &expression, const EquationModel &equation)
      {
        std::vector<std::string> names = equation.conserved_names;
        names.insert(names.end(), equation.primitive_names.begin(), equation.primitive_names.end());
        const std::vector<std::string> &variables = expression.definition().variables;
        for (auto name = variables.begin() + 4; name != variables.end(); ++name)
        {
          places.push_back(std::find(names.begin(), names.end(), *name) - names.begin());
          are_used = are_used || expression.depends_on(*name);
          has_primitives =
            has_primitives || (expression.depends_on(*name) && places.back() >= equation.n_components);
        }
      }

      std::vector<unsigned int> places;
      bool are_used = false, has_primitives = false;
    };

    class TypedSource final : public Term
    {
    public:
      TypedSource(const Expression &expression, const TermPoints &points)
        : equation(*points.physics.equation), n_points(points.size()), variables(expression, equation),
          sampled(expression, points.geometry), others(variables.places.size()),
          primitives(std::size_t(equation.n_components) * n_points), values(primitives)
      {
      }

      void add(const PackAt &where, const Pack *states, Pack *sources) override
      {
        if (variables.has_primitives)
          equation.to_primitive(n_points, states, primitives.data());
        for (std::size_t v = 0; v < others.size(); ++v)
          others[v] = (variables.places[v] < equation.n_components ? states : primitives.data()) +
                      variables.places[v] % equation.n_components * n_points;
        sampled.evaluate(where, others.data(), values.data());
        std::transform(values.begin(), values.end(), sources, sources, std::plus<>());
      }

    private:
      const EquationModel &equation;
      const unsigned int n_points;
      const StateVariables variables;
      SampledExpression sampled;
      std::vector<const Pack *> others;
      std::vector<Pack> primitives, values;
    };
  } // namespace

  Recipe<Term> pointwise_source(const Source &source)
  {
    return {[source](const TermPoints &points) { return std::make_unique<PointwiseSource>(source, points); },
            source,
            {},
            true};
  }

  Recipe<Term> typed_source(const Expression &expression,
                            const std::shared_ptr<const EquationModel> &equation)
  {
    const StateVariables variables(expression, *equation);
    const unsigned int n = equation->n_components;
    const auto at_point = [=, state = std::vector<double>(std::size_t(2) * n),
                           arguments = std::vector<double>(4 + variables.places.size())](
                            const Position &x, const double t, const double *u, double *values) mutable
    {
      std::copy_n(u, n, state.begin());
      if (variables.has_primitives)
        equation->to_primitive(u, &state[n]);
      std::copy(x.begin(), x.end(), arguments.begin());
      arguments[3] = t;
      for (std::size_t v = 0; v < variables.places.size(); ++v)
        arguments[4 + v] = state[variables.places[v]];
      expression.evaluate(arguments.data(), values);
    };
    return {[expression](const TermPoints &points)
            { return std::make_unique<TypedSource>(expression, points); },
            {at_point, expression.depends_on("t"), variables.are_used},
            {},
            true};
  }
} // namespace fvsdg::internal
