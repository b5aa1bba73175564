// Names, text files and expressions.

#include "base/expression.h"
#include "base/text.h"
#include "base/text_file.h"

#include "checks.h"
#include "saved_files.h"

using namespace fvsdg::internal;
using Names = std::vector<std::string>;

void test_names()
{
  check(canonical_name("  Steger-_ WARMING\t") == "steger warming", "separators and case");
  check(canonical_name("-1") == "-1", "a sign is no separator");
  const Names names = {"Degree", "Flux", "End time", "Global refinements"};
  check(nearest_name("degere", names) == "Degree", "swapped letters");
  check(nearest_name("ENDTIME", names) == "End time", "a missing blank");
  check(nearest_name("refine", names) == "Global refinements", "part of a name");
  check(nearest_name("x", {}).empty(), "no candidates");
  check(join({"a", "b"}, ", ") == "a, b", "join");
  check(split_list(" min(1, 2), 3 ,", ',') == Names{"min(1, 2)", "3"}, "split_list");
  passed("names");
}

void test_files()
{
  using namespace std::string_literals;
  const std::string clean = "# caf\u00e9\nset A = -1\n";
  for (const auto &[name, bytes] : saved_variants(clean))
    check(read_text_file(write_file("saved.txt", bytes)) == clean, name);
  check(read_text_file(write_file("saved.txt", "\xff\xfe\x3d\xd8\x00\xde"s)) == "\U0001f600", "surrogates");
  check(read_text_file(write_file("saved.txt", "\xff\xfe\0\0z\0\0\0"s)) == "z", "UTF-32");
  check(read_text_file(write_file("saved.txt", "")).empty(), "an empty file");

  check_refused([] { read_text_file("absent.txt"); }, "cannot open 'absent.txt'");
  check_refused([] { read_text_file("."); }, "directory");
  check_refused([] { read_text_file(write_file("saved.txt", "\x89PNG\r\n\x1a\n\0"s)); }, "not a text file");
  check_refused([] { read_text_file(write_file("saved.txt", "12345"), 4); }, "limit of 4 bytes");
  passed("text files");
}

void test_values()
{
  const double pi = 3.141592653589793;
  const std::vector<std::pair<std::string, double>> cases = {
    {"7/5", 1.4},
    {"pi", pi},
    {"-x^2", -4},
    {"\u22121.5e\u22121 * x", -0.3},
    {"if (x < y, g, 0)", 1.4},
    {"x > y ? 1 : 5", 5},
    {"x<y & y<x | x==2", 1},
    {"x<y&&x>=y", 0},
    {"x>y||x!=y", 1},
    {"(x>0) != (y>0)", 0},
    {"asinh(-1e9) / log(2e9)", -1},
    {"1e20 * atanh(1e-20) + acosh(1e200) / log(2e200)", 2},
    {"ceil(log2(2^29))", 29},
    {"pow(x, y) + min(x, y, 1)", 9},
    {"log(x)", 0.6931471805599453},
    {"erf(1)", 0.8427007929497149},
    {"erfc(1)", 0.1572992070502851},
    {"atan2(x, -x)", 0.75 * pi},
    {"int(2.5) + 10 * floor(-0.5) + 100 * ceil(0.1)", 93},
    {"cot(pi/4) + sec(pi/3) + csc(pi/6)", 5}};
  for (const auto &[text, expected] : cases)
  {
    const double point[] = {2, 3};
    double value = 0;
    Expression(text, {"x", "y"}, {{"g", 1.4}}).evaluate(point, &value);
    check_near(value, expected, 1e-14, text);
  }

  Expression copy;
  check(copy.empty() && copy.n_components() == 0 && Expression(" ", {}, {}).empty(), "empty expressions");
  {
    const Expression original("x + 1; 2; exp(0) * t;", {"x", "y", "t"}, {});
    copy = original;
  }
  const double point[] = {1, 5, 7};
  double values[3] = {};
  copy.evaluate(point, values);
  check(copy.n_components() == 3 && values[0] == 2 && values[1] == 2 && values[2] == 7, "a copy's values");
  check(copy.depends_on("t") && !copy.depends_on("y") && !copy.depends_on("exp"), "depends_on");
  passed("expression values");
}

void test_mistakes()
{
  const std::vector<std::pair<std::string, std::string>> cases = {
    {"sinn(x)", "nearest valid name is 'sin'"},
    {"2*gama", "nearest valid name is 'gamma'"},
    {"rand()", "unknown name 'rand'"},
    {"if(x = 0, 1, 2)", "'=='"},
    {"0,5", "decimal comma"},
    {"if(x < 0,5, 1, 2)", "decimal comma"},
    {"1, 0, 1", "';' between components"},
    {"0 < x < 1", "chain of comparisons"},
    {"x > 0 != x > 1", "chain of comparisons"},
    {"x == 1 == 1", "chain of comparisons"},
    {"x**2", "'^'"},
    {"2 x", "missing before 'x'"},
    {"1 000", "missing before"},
    {"sin x", "lacks its '('"},
    {"(x", "without its ')'"},
    {"x)", "without its '('"},
    {"x +", "ends too early"},
    {"pow(x)", "too few arguments"},
    {"1;;2", "empty"},
    {"x\u00b2", "unexpected character '\u00b2'"},
    {std::string(10001, '1'), "limit is 10000"}};
  for (const auto &mistake : cases)
    check_refused([&] { Expression(mistake.first, {"x"}, {{"gamma", 1.4}}); }, mistake.second);
  check_refused([] { Expression("u", {"u"}, {{"u", 1}}); }, "is a variable here");

  std::string longest = "10";
  while (longest.size() < Expression::max_length)
    longest += "+1";
  check(evaluate_constant(longest, {}) == 5009, "an expression at the limit");
  passed("expression mistakes");
}

void test_constants()
{
  const std::map<std::string, double> expected = {{"a", 2}, {"b", 1.4}, {"c", 1.4}};
  check(parse_constants("a = 2, b = 7/5, c = min(a, b)") == expected, "constants");
  check(parse_constants("").empty(), "no constants");
  check_refused([] { parse_constants("a = b, b = 1"); }, "unknown name 'b'");
  check_refused([] { parse_constants("a = 1,5"); }, "decimal comma");
  check_refused([] { parse_constants("a = 1; b = 2"); }, "with ','");
  check_refused([] { parse_constants("a = 1, a = 2"); }, "twice");
  check_refused([] { parse_constants("2a = 1"); }, "no name");
  check_refused([] { parse_constants("a = 1/0"); }, "not a finite number");
  for (const std::string name : {"t", "pi", "sin"})
    check_refused([&] { parse_constants(name + " = 1"); }, "reserved");
  passed("constants");
}

void test_mutants()
{
  std::mt19937 random(1);
  unsigned int n_refused = 0;
  const unsigned int n_mutants = 5000;
  for (unsigned int i = 0; i < n_mutants; ++i)
    try
    {
      const Expression expression(mutated("if(x<0 & x>-1, 1e-2, sin(pi*x)^2); x>1 ? -2 : max(x, 3)", random),
                                  {"x"}, {});
      const double x = 0.5;
      std::vector<double> values(expression.n_components());
      expression.evaluate(&x, values.data());
    }
    catch (const fvsdg::ExcBadInput &)
    {
      ++n_refused;
    }
  check(n_refused > 0 && n_refused < n_mutants, "some mutants are read and some refused");
  passed("mutants");
}

int main()
{
  test_names();
  test_files();
  test_values();
  test_mistakes();
  test_constants();
  test_mutants();
}
