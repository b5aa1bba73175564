#pragma once

#include <map>
#include <memory>
#include <string>
#include <vector>

namespace fvsdg::internal
{
  /// A formula typed by the user, with `;` between its components.
  ///
  /// It has the operators and functions of dealii::FunctionParser except the random numbers, and also
  /// `atan2`, `erf` and `pi`. Evaluation uses storage inside the object: give each thread a copy.
  class Expression
  {
  public:
    /// The most characters that one component may have.
    static constexpr std::size_t max_length = 10000;

    /// An expression without components.
    Expression();

    /// Throws ExcBadInput for any mistake in the text, so that evaluate() cannot fail. Blank text gives an
    /// empty expression.
    Expression(const std::string &text, const std::vector<std::string> &variables,
               const std::map<std::string, double> &constants);

    Expression(const Expression &other);
    Expression(Expression &&other) noexcept;
    Expression &operator=(Expression other) noexcept;
    ~Expression();

    /// Whether there are no components.
    bool empty() const;

    /// The number of values that evaluate() writes.
    unsigned int n_components() const;

    /// Whether any component mentions the variable.
    bool depends_on(const std::string &variable) const;

    /// Reads the variables in the order given to the constructor, and writes one value a component.
    void evaluate(const double *variables, double *values) const;

  private:
    struct Implementation;
    std::unique_ptr<Implementation> implementation;
  };

  /// The value of an expression with one component and no variables. Throws ExcBadInput unless it is finite.
  double evaluate_constant(const std::string &text, const std::map<std::string, double> &constants);

  /// Reads definitions such as `a = 1, b = 7/5, c = min(a, b)`; each may use those before it.
  std::map<std::string, double> parse_constants(const std::string &text);
} // namespace fvsdg::internal
