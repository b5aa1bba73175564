#pragma once

#include "base/expression.h"
#include <fvsdg/base/numbers.h>

#include <vector>

namespace fvsdg::internal
{
  /// An Expression as a list of operations, each after its arguments. Equal parts are there once.
  class ExpressionGraph
  {
  public:
    /// A comparison gives 1 or 0. `choose` takes its second argument where the first is not 0, and else its
    /// third.
    enum class Operation
    {
      constant,
      variable,
      add,
      subtract,
      multiply,
      divide,
      less,
      less_or_equal,
      equal,
      both,
      either,
      choose,
      min,
      max,
      abs,
      sqrt,
      call
    };

    struct Node
    {
      Operation operation;
      std::vector<unsigned int> arguments = {};

      /// The constant, or the number of the variable or of the entry of `functions`.
      double value = 0;
    };

    explicit ExpressionGraph(const Expression &expression);

    /// For a condition: a number that is positive where it holds, and grows towards such places.
    double margin(const double *variables) const;

    std::vector<Node> nodes;

    /// By component.
    std::vector<unsigned int> results;

    /// What is left to muparser. The variables of each are the arguments of the call.
    std::vector<Expression> functions;
  };

  /// The value of an operation that is no constant, variable or call.
  template <typename Number>
  FVSDG_INLINE Number operate(const ExpressionGraph::Operation operation, const Number &a, const Number &b,
                              const Number &c)
  {
    using Operation = ExpressionGraph::Operation;
    using math::abs;
    using math::if_less;
    using math::sqrt;
    const Number yes = 1., no = 0., half = 0.5;
    switch (operation)
    {
    case Operation::add:
      return a + b;
    case Operation::subtract:
      return a - b;
    case Operation::multiply:
      return a * b;
    case Operation::divide:
      return a / b;
    case Operation::less:
      return if_less(a, b, yes, no);
    case Operation::less_or_equal:
      return if_less(b, a, no, yes);
    case Operation::equal:
      return if_less(a, b, no, if_less(b, a, no, yes));
    case Operation::both:
      return if_less(abs(a), half, no, if_less(abs(b), half, no, yes));
    case Operation::either:
      return if_less(abs(a), half, if_less(abs(b), half, no, yes), yes);
    case Operation::choose:
      return if_less(no, abs(a), b, c);
    case Operation::min:
      return if_less(b, a, b, a);
    case Operation::max:
      return if_less(a, b, b, a);
    case Operation::abs:
      return abs(a);
    default:
      return sqrt(a);
    }
  }
} // namespace fvsdg::internal
