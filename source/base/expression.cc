#include "base/expression.h"
#include "base/text.h"
#include <fvsdg/base/exceptions.h>

#include <deal.II/base/numbers.h>

#include <muParser.h>

#include <algorithm>
#include <cmath>
#include <set>

namespace fvsdg::internal
{
  namespace
  {
    using Constants = std::map<std::string, double>;
    using Names = std::vector<std::string>;

    const std::string digits = "0123456789";
    const std::string letters = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_";

    template <typename Container, typename Item>
    bool contains(const Container &container, const Item &item)
    {
      return std::find(container.begin(), container.end(), item) != container.end();
    }

    bool is_name(const std::string &token)
    {
      return !token.empty() && contains(letters, token[0]) &&
             token.find_first_not_of(letters + digits) == std::string::npos;
    }

    /// As in dealii::FunctionParser, a condition holds if it rounds to something other than zero.
    bool holds(const double condition)
    {
      return std::abs(condition) >= 0.5;
    }

    void define_functions(mu::Parser &parser)
    {
      // clang-format off
      parser.DefineOprt("|", [](double a, double b) -> double { return holds(a) || holds(b); }, mu::prLOR);
      parser.DefineOprt("&", [](double a, double b) -> double { return holds(a) && holds(b); }, mu::prLAND);
      parser.DefineFun("if", +[](double condition, double a, double b) { return holds(condition) ? a : b; });
      parser.DefineFun("int", +[](double x) { return std::round(x); });
      parser.DefineFun("ceil", +[](double x) { return std::ceil(x); });
      parser.DefineFun("floor", +[](double x) { return std::floor(x); });
      parser.DefineFun("cot", +[](double x) { return 1 / std::tan(x); });
      parser.DefineFun("csc", +[](double x) { return 1 / std::sin(x); });
      parser.DefineFun("sec", +[](double x) { return 1 / std::cos(x); });
      parser.DefineFun("log", +[](double x) { return std::log(x); });
      parser.DefineFun("erf", +[](double x) { return std::erf(x); });
      parser.DefineFun("erfc", +[](double x) { return std::erfc(x); });
      parser.DefineFun("pow", +[](double x, double y) { return std::pow(x, y); });
      parser.DefineFun("atan2", +[](double y, double x) { return std::atan2(y, x); });
      // muparser's own are made from log: its asinh(-1e9) is infinite, and its log2(2^29) exceeds 29.
      parser.DefineFun("asinh", +[](double x) { return std::asinh(x); });
      parser.DefineFun("acosh", +[](double x) { return std::acosh(x); });
      parser.DefineFun("atanh", +[](double x) { return std::atanh(x); });
      parser.DefineFun("log2", +[](double x) { return std::log2(x); });
      // clang-format on
    }

    const Names &function_names()
    {
      static const Names names = []
      {
        mu::Parser parser;
        define_functions(parser);
        Names result;
        for (const auto &function : parser.GetFunDef())
          if (function.first != "rnd") // Random numbers would differ between ranks and between runs.
            result.push_back(function.first);
        return result;
      }();
      return names;
    }

    /// Where the name, number, operator or UTF-8 character that starts at `start` ends.
    std::size_t end_of_token(const std::string &text, const std::size_t start)
    {
      const auto skip = [&](const std::string &characters, const std::size_t from)
      { return std::min(text.find_first_not_of(characters, from), text.size()); };

      if (contains(letters, text[start]))
        return skip(letters + digits, start);
      if (const std::size_t end = skip(digits + '.', start); end > start)
      {
        if (text[end] != 'e' && text[end] != 'E')
          return end;
        const std::size_t exponent = end + 1 + (text[end + 1] == '+' || text[end + 1] == '-');
        return contains(digits, text[exponent]) ? skip(digits, exponent) : end;
      }
      for (const char *pair : {"<=", ">=", "==", "!=", "&&", "||", "**"})
        if (text.compare(start, 2, pair) == 0)
          return start + 2;
      std::size_t end = start + 1;
      while ((text[end] & 0xc0) == 0x80)
        ++end;
      return end;
    }

    /// Refuses what muparser accepts with another meaning than the user's, or explains badly.
    void check_operators(const Names &tokens, const std::string &text)
    {
      const auto require = [&](const bool condition, const std::string &fault, const char *remedy)
      { AssertThrow(condition, ExcBadInput(fault + " in " + in_quotes(text) + remedy)); };

      // For each open parenthesis, whether the operand that is being read already holds a comparison.
      // Unlike C, muparser ranks them all alike, and would read `x > 0 != y > 0` from left to right.
      std::vector<bool> compared = {false};
      for (const std::string &token : tokens)
      {
        require(token != "=", "'=' is an assignment", "; compare with '=='");
        require(token != "**", "'**' is no operator", "; write a power with '^'");
        require(token == "!=" || contains(letters + digits + ".+-*/^<>=&|?:,();", token[0]),
                "unexpected character " + in_quotes(token), "");
        require(token != "," || compared.size() > 1, "a comma outside parentheses",
                ": write a point for a decimal comma, and ';' between components");
        require(token != ")" || compared.size() > 1, "a ')' without its '('", "");
        if (token == "(")
          compared.push_back(false);
        else if (token == ")")
          compared.pop_back();
        else if (contains(std::string("<>=!"), token[0]))
        {
          require(!compared.back(), "a chain of comparisons", "; write a < x & x < b, or (a < x) != (b < y)");
          compared.back() = true;
        }
        else if (contains(std::string("&|?:,"), token[0]))
          compared.back() = false;
      }
      require(compared.size() == 1, "a '(' without its ')'", "");
    }

    void check_names(const Names &tokens, const std::string &text, const Expression::Definition &known)
    {
      const Names &variables = known.variables;
      const Constants &constants = known.constants;
      Names functions = function_names();
      for (const auto &function : known.functions)
        functions.push_back(function.first);

      Names values = variables;
      for (const auto &constant : constants)
        values.push_back(constant.first);

      for (std::size_t i = 0; i < tokens.size(); ++i)
      {
        const std::string &name = tokens[i];
        if (!is_name(name))
          continue;
        const bool is_called = i + 1 < tokens.size() && tokens[i + 1] == "(";
        if (!contains(values, name) && !contains(functions, name))
        {
          const std::string nearest = nearest_name(name, is_called ? functions : values);
          throw ExcBadInput(concat(
            "unknown name ", in_quotes(name), " in ", in_quotes(text),
            nearest.empty() ? "" : "; the nearest valid name is '" + nearest + "'",
            is_called || variables.empty() ? "" : " (the variables here are " + join(variables, ", ") + ")"));
        }
        AssertThrow(is_called || contains(values, name),
                    ExcBadInput(concat("the function '", name, "' lacks its '(' in ", in_quotes(text))));
        AssertThrow(
          !contains(values, name) || known.functions.count(name) == 0,
          ExcBadInput(concat("'", name, "' is a variable or a constant here; give the data another name")));
        AssertThrow(!contains(variables, name) || constants.count(name) == 0,
                    ExcBadInput(concat("'", name, "' is a variable here; give the constant another name")));
      }
    }

    /// muparser wants no blank before a function's parenthesis, and mistakes `&&` for `&` once that exists.
    std::string muparser_text(const Names &tokens)
    {
      const auto is_operand = [](const char c) { return contains(letters + digits + '.', c); };
      const auto is_relation = [](const char c) { return contains(std::string("<>=&|"), c); };
      std::string text;
      for (const std::string &token : tokens)
      {
        if (!text.empty() && ((is_operand(text.back()) && is_operand(token[0])) ||
                              (is_relation(text.back()) && is_relation(token[0]))))
          text += ' ';
        text += token == "&&" || token == "||" ? token.substr(1) : token;
      }
      return text;
    }

    std::string explain(const mu::ParserError &error, const std::string &text)
    {
      const std::string token = trim(error.GetToken());
      const std::string place = " in " + in_quotes(text);
      switch (error.GetCode())
      {
      case mu::ecTOO_MANY_PARAMS:
        return "too many arguments for " + in_quotes(token) + place + decimal_comma_hint(text);
      case mu::ecTOO_FEW_PARAMS:
        return "too few arguments for " + in_quotes(token) + place;
      case mu::ecUNEXPECTED_ARG:
      case mu::ecUNEXPECTED_ARG_SEP:
        return "a misplaced comma" + place + decimal_comma_hint(text);
      case mu::ecUNEXPECTED_VAL:
      case mu::ecUNEXPECTED_VAR:
      case mu::ecUNEXPECTED_FUN:
        return "an operator or ';' is missing before " + in_quotes(token) + place;
      case mu::ecUNEXPECTED_EOF:
        return in_quotes(text) + " ends too early";
      default:
        return (token.empty() ? "a syntax error" : "unexpected " + in_quotes(token)) + place;
      }
    }
  } // namespace

  Names tokenize(const std::string &text)
  {
    Names tokens;
    for (std::size_t end = 0, start; (start = text.find_first_not_of(" \n\r", end)) != std::string::npos;)
    {
      end = end_of_token(text, start);
      tokens.push_back(text.substr(start, end - start));
    }
    return tokens;
  }

  /// The parsers point into `arguments`, so a copy has to parse the text again.
  struct Expression::Implementation : Definition
  {
    explicit Implementation(const Definition &given)
      : Definition(given), arguments(variables.size()), parsers(components.size())
    {
      constants.insert({{"pi", dealii::numbers::PI}, {"Pi", dealii::numbers::PI}});

      // muparser parses on first use, with arguments for which the data may have no value.
      for (auto &function : functions)
        function.second.evaluate = [](double, double) { return 0.; };
      for (std::size_t c = 0; c < components.size(); ++c)
        compile(components[c], parsers[c]);
      for (auto &[name, function] : functions)
        function.evaluate = given.functions.at(name).evaluate;
    }

    void define_data(mu::Parser &parser)
    {
      const auto call =
        +[](void *data, double x, double y) { return static_cast<DataFunction *>(data)->evaluate(x, y); };
      const auto call_one =
        +[](void *data, double x) { return static_cast<DataFunction *>(data)->evaluate(x, 0); };
      for (auto &[name, function] : functions)
        if (function.n_arguments == 1)
          parser.DefineFunUserData(name, call_one, &function, false);
        else
          parser.DefineFunUserData(name, call, &function, false);
    }

    void compile(const std::string &text, mu::Parser &parser)
    {
      AssertThrow(!text.empty(), ExcBadInput("a component is empty: there is nothing before a ';'"));
      AssertThrow(text.size() <= max_length,
                  ExcBadInput(concat("an expression has ", text.size(), " characters; the limit is ",
                                     max_length, " a component")));
      const Names tokens = tokenize(text);
      check_operators(tokens, text);
      check_names(tokens, text, *this);
      mentioned.insert(tokens.begin(), tokens.end());
      try
      {
        define_functions(parser);
        define_data(parser);
        for (const auto &[name, value] : constants)
          if (contains(tokens, name))
            parser.DefineConst(name, value);
        for (std::size_t v = 0; v < variables.size(); ++v)
          if (contains(tokens, variables[v]))
            parser.DefineVar(variables[v], &arguments[v]);
        parser.SetExpr(muparser_text(tokens));
        parser.Eval();
      }
      catch (const mu::ParserError &error)
      {
        const auto data = functions.find(trim(error.GetToken()));
        throw ExcBadInput(explain(error, text) + (data == functions.end() ? ""
                                                  : data->second.n_arguments == 1
                                                    ? "; its file is a table, which takes one argument"
                                                    : "; its file is a raster, which takes x and y"));
      }
    }

    std::set<std::string> mentioned;
    std::vector<double> arguments;
    std::vector<mu::Parser> parsers;
  };

  Expression::Expression() = default;
  Expression::Expression(Expression &&) noexcept = default;
  Expression::~Expression() = default;

  Expression::Expression(const std::string &text, const Names &variables, const Constants &constants,
                         const DataFunctions &functions)
  {
    constexpr std::size_t max_components = 1000;
    const Names components = split_list(plain_text(text), ';');
    AssertThrow(
      components.size() <= max_components,
      ExcBadInput(concat("an expression has more than the limit of ", max_components, " components")));
    if (!components.empty())
      implementation =
        std::make_unique<Implementation>(Definition{components, variables, constants, functions});
  }

  Expression::Expression(const Expression &other)
  {
    if (!other.empty())
      implementation = std::make_unique<Implementation>(other.definition());
  }

  Expression &Expression::operator=(Expression other) noexcept
  {
    implementation = std::move(other.implementation);
    return *this;
  }

  const Expression::Definition &Expression::definition() const
  {
    return *implementation;
  }

  bool Expression::empty() const
  {
    return implementation == nullptr;
  }

  unsigned int Expression::n_components() const
  {
    return empty() ? 0 : implementation->parsers.size();
  }

  bool Expression::depends_on(const std::string &variable) const
  {
    return !empty() && contains(implementation->variables, variable) &&
           implementation->mentioned.count(variable) > 0;
  }

  void Expression::evaluate(const double *variables, double *values) const
  {
    if (empty())
      return;
    std::copy_n(variables, implementation->arguments.size(), implementation->arguments.begin());
    for (const mu::Parser &parser : implementation->parsers)
      *values++ = parser.Eval();
  }

  void check_new_name(const std::string &name, const std::string &kind)
  {
    const Names reserved = {"x", "y", "z", "t", "pi", "Pi", "auto"};
    AssertThrow(
      is_name(name) && name.size() <= 64,
      ExcBadInput(in_quotes(name) + " is no name: use up to 64 letters, digits and '_', a letter first"));
    AssertThrow(!contains(reserved, name) && !contains(function_names(), name),
                ExcBadInput(concat(in_quotes(name), " is reserved; give the ", kind, " another name")));
  }

  double evaluate_constant(const std::string &text, const Constants &constants,
                           const DataFunctions &functions)
  {
    const Expression expression(text, {}, constants, functions);
    AssertThrow(!expression.empty(), ExcBadInput("a number is missing"));
    AssertThrow(expression.n_components() == 1, ExcBadInput("expected one number, not " + in_quotes(text)));
    const double no_variables = 0;
    double value = 0;
    expression.evaluate(&no_variables, &value);
    AssertThrow(std::isfinite(value), ExcBadInput(in_quotes(text) + " is not a finite number"));
    return value;
  }

  Constants parse_constants(const std::string &text, const DataFunctions &functions)
  {
    Constants constants;
    for (const std::string &definition : split_list(plain_text(text), ','))
    {
      const std::size_t equals = definition.find('=');
      AssertThrow(equals != std::string::npos, ExcBadInput("expected 'name = value', not " +
                                                           in_quotes(definition) + decimal_comma_hint(text)));
      const std::string name = trim(definition.substr(0, equals));
      check_new_name(name, "constant");
      AssertThrow(constants.count(name) == 0, ExcBadInput(in_quotes(name) + " is defined twice"));
      const std::string value = trim(definition.substr(equals + 1));
      AssertThrow(split_list(value, ';').size() <= 1, ExcBadInput("separate constants with ',', not ';'"));
      constants.emplace(name, evaluate_constant(value, constants, functions));
    }
    return constants;
  }
} // namespace fvsdg::internal
