#include "base/expression_graph.h"
#include "base/text.h"
#include <fvsdg/base/exceptions.h>

#include <algorithm>
#include <charconv>
#include <tuple>

namespace fvsdg::internal
{
  namespace
  {
    using Operation = ExpressionGraph::Operation;

    /// The value of a node that is no variable, from those of its arguments.
    double value_of(const ExpressionGraph &graph, const ExpressionGraph::Node &node,
                    std::vector<double> arguments)
    {
      double value = node.value;
      arguments.resize(std::max<std::size_t>(arguments.size(), 3));
      if (node.operation == Operation::call)
        graph.functions[static_cast<std::size_t>(node.value)].evaluate(arguments.data(), &value);
      else if (node.operation != Operation::constant)
        value = operate(node.operation, arguments[0], arguments[1], arguments[2]);
      return value;
    }

    /// Reads formulas that muparser has accepted, by recursive descent and with its precedences.
    class GraphBuilder
    {
    public:
      GraphBuilder(ExpressionGraph &graph, const Expression::Definition &definition)
        : graph(graph), definition(definition)
      {
      }

      unsigned int read(const std::string &text)
      {
        tokens = tokenize(text);
        tokens.emplace_back();
        next = 0;
        const unsigned int result = conditional();
        AssertDimension(next + 1, tokens.size());
        return result;
      }

    private:
      bool take(const std::string &token)
      {
        const bool is_there = tokens[next] == token;
        next += is_there ? 1 : 0;
        return is_there;
      }

      unsigned int node(const Operation operation, const std::vector<unsigned int> &arguments,
                        const double value = 0)
      {
        const auto [entry, is_new] =
          known.try_emplace({operation, arguments, value, std::signbit(value)}, graph.nodes.size());
        if (is_new)
          graph.nodes.push_back({operation, arguments, value});
        return entry->second;
      }

      unsigned int constant(const double value) { return node(Operation::constant, {}, value); }

      unsigned int conditional()
      {
        const unsigned int condition = disjunction();
        if (!take("?"))
          return condition;
        const unsigned int yes = conditional();
        take(":");
        return node(Operation::choose, {condition, yes, conditional()});
      }

      unsigned int disjunction()
      {
        unsigned int left = conjunction();
        while (take("|") || take("||"))
          left = node(Operation::either, {left, conjunction()});
        return left;
      }

      unsigned int conjunction()
      {
        unsigned int left = comparison();
        while (take("&") || take("&&"))
          left = node(Operation::both, {left, comparison()});
        return left;
      }

      unsigned int comparison()
      {
        const unsigned int left = sum();
        if (take("<"))
          return node(Operation::less, {left, sum()});
        if (take(">"))
          return node(Operation::less, {sum(), left});
        if (take("<="))
          return node(Operation::less_or_equal, {left, sum()});
        if (take(">="))
          return node(Operation::less_or_equal, {sum(), left});
        if (take("=="))
          return node(Operation::equal, {left, sum()});
        return take("!=") ? node(Operation::subtract, {constant(1), node(Operation::equal, {left, sum()})})
                          : left;
      }

      unsigned int sum()
      {
        unsigned int left = product();
        for (bool adds; (adds = take("+")) || take("-");)
          left = node(adds ? Operation::add : Operation::subtract, {left, product()});
        return left;
      }

      unsigned int product()
      {
        unsigned int left = power();
        for (bool multiplies; (multiplies = take("*")) || take("/");)
          left = node(multiplies ? Operation::multiply : Operation::divide, {left, power()});
        return left;
      }

      unsigned int power()
      {
        if (take("-"))
          return node(Operation::multiply, {constant(-1), power()});
        if (take("+"))
          return power();
        const unsigned int base = atom();
        return take("^") ? call("pow", {base, power()}) : base;
      }

      unsigned int atom()
      {
        const std::string token = tokens[next++];
        if (token == "(" || take("("))
        {
          std::vector<unsigned int> arguments{conditional()};
          while (take(","))
            arguments.push_back(conditional());
          take(")");
          return token == "(" ? arguments[0] : call(token, arguments);
        }
        const std::vector<std::string> &variables = definition.variables;
        if (const auto found = std::find(variables.begin(), variables.end(), token); found != variables.end())
          return node(Operation::variable, {}, static_cast<double>(found - variables.begin()));
        if (definition.constants.count(token) > 0)
          return constant(definition.constants.at(token));
        double value = 0;
        std::from_chars(token.data(), token.data() + token.size(), value);
        return constant(value);
      }

      unsigned int call(const std::string &name, const std::vector<unsigned int> &arguments)
      {
        unsigned int result = arguments[0];
        if (name == "abs" || name == "sqrt")
          return node(name == "abs" ? Operation::abs : Operation::sqrt, arguments);
        if (name == "if")
          return node(Operation::choose,
                      {node(Operation::both, {result, result}), arguments[1], arguments[2]});
        if (name == "min" || name == "max")
        {
          for (std::size_t i = 1; i < arguments.size(); ++i)
            result = node(name == "min" ? Operation::min : Operation::max, {result, arguments[i]});
          return result;
        }
        if (const ExpressionGraph::Node exponent = graph.nodes[arguments.back()];
            name == "pow" && exponent.operation == Operation::constant &&
            (exponent.value == 2 || exponent.value == 3 || exponent.value == 4))
        {
          for (int i = 1; i < exponent.value; ++i)
            result = node(Operation::multiply, {result, arguments[0]});
          return result;
        }

        std::vector<std::string> names;
        for (std::size_t i = 0; i < arguments.size(); ++i)
          names.push_back(concat("_argument", i));
        const auto [entry, is_new] =
          calls.try_emplace(concat(name, '(', join(names, ","), ')'), graph.functions.size());
        if (is_new)
          graph.functions.emplace_back(entry->first, names, std::map<std::string, double>(),
                                       definition.functions);
        return node(Operation::call, arguments, entry->second);
      }

      ExpressionGraph &graph;
      const Expression::Definition &definition;
      std::vector<std::string> tokens;
      std::size_t next = 0;
      std::map<std::tuple<Operation, std::vector<unsigned int>, double, bool>, unsigned int> known;
      std::map<std::string, unsigned int> calls;
    };
  } // namespace

  ExpressionGraph::ExpressionGraph(const Expression &expression)
  {
    GraphBuilder builder(*this, expression.definition());
    for (const std::string &component : expression.definition().components)
      results.push_back(builder.read(component));
  }

  double ExpressionGraph::margin(const double *variables) const
  {
    std::vector<double> values, margins, arguments;
    for (const Node &node : nodes)
    {
      arguments.clear();
      for (const unsigned int argument : node.arguments)
        arguments.push_back(values[argument]);
      values.push_back(node.operation == Operation::variable ? variables[static_cast<std::size_t>(node.value)]
                                                             : value_of(*this, node, arguments));

      if (node.operation == Operation::less || node.operation == Operation::less_or_equal)
        margins.push_back(arguments[1] - arguments[0]);
      else if (node.operation == Operation::both || node.operation == Operation::multiply)
        margins.push_back(std::min(margins[node.arguments[0]], margins[node.arguments[1]]));
      else if (node.operation == Operation::either || node.operation == Operation::add)
        margins.push_back(std::max(margins[node.arguments[0]], margins[node.arguments[1]]));
      else
        margins.push_back(values.back() != 0 ? HUGE_VAL : -HUGE_VAL);
    }
    return margins[results[0]];
  }
} // namespace fvsdg::internal
