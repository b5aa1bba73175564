#pragma once

#include <functional>
#include <map>
#include <memory>
#include <string>
#include <vector>

namespace fvsdg::internal
{
  /// A function of one or two arguments that comes from a file. It throws ExcBadInput where it has no value.
  struct DataFunction
  {
    unsigned int n_arguments;
    std::function<double(double, double)> evaluate;
  };

  using DataFunctions = std::map<std::string, DataFunction>;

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

    /// Throws ExcBadInput for any mistake in the text, so that only the `functions` can fail later. Blank
    /// text gives an empty expression.
    Expression(const std::string &text, const std::vector<std::string> &variables,
               const std::map<std::string, double> &constants, const DataFunctions &functions = {});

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

    /// What the expression was made from. The constants include pi.
    struct Definition
    {
      std::vector<std::string> components, variables;
      std::map<std::string, double> constants;
      DataFunctions functions;
    };

    /// The expression must not be empty.
    const Definition &definition() const;

  private:
    struct Implementation;
    std::unique_ptr<Implementation> implementation;
  };

  /// The names, numbers and operators of a formula.
  std::vector<std::string> tokenize(const std::string &text);

  /// Throws ExcBadInput unless a constant or a function may have this name. `kind` is for the message.
  void check_new_name(const std::string &name, const std::string &kind);

  /// The value of an expression with one component and no variables. Throws ExcBadInput unless it is finite.
  double evaluate_constant(const std::string &text, const std::map<std::string, double> &constants,
                           const DataFunctions &functions = {});

  /// Reads definitions such as `a = 1, b = 7/5, c = min(a, b)`; each may use those before it.
  std::map<std::string, double> parse_constants(const std::string &text, const DataFunctions &functions = {});
} // namespace fvsdg::internal
