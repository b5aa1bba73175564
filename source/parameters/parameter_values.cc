// How ParameterFile turns an entry's text into numbers, lists, expressions and paths.

#include "base/text.h"
#include "parameters/parameter_file.h"
#include <fvsdg/base/exceptions.h>

#include <boost/algorithm/string/replace.hpp>
#include <boost/tokenizer.hpp>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <iomanip>

namespace fvsdg::internal
{
  namespace
  {
    void check_range(const ParameterFile &input, const std::string &path, const double value,
                     const double min, const double max)
    {
      const auto digits = std::setprecision(15);
      if (value < min)
        input.refuse(path, concat(digits, "must be at least ", min, ", not ", value));
      if (value > max)
        input.refuse(path, concat(digits, "must be at most ", max, ", not ", value));
    }

    std::string count_of(const std::size_t n, const std::string &noun)
    {
      return concat(n, " ", noun, n == 1 ? "" : "s");
    }
  } // namespace

  std::map<std::string, double> ParameterFile::constants() const
  {
    const std::string path = "Constants";
    return fixed_constants ? *fixed_constants
                           : blaming(path, [&] { return parse_constants(text(path), data_functions); });
  }

  void ParameterFile::set_functions(DataFunctions data)
  {
    data_functions = std::move(data);
    fixed_constants.reset();
    fixed_constants = constants();
  }

  bool ParameterFile::is_auto(const std::string &path) const
  {
    return canonical_name(without_quotes(text(path))) == "auto";
  }

  std::vector<double> ParameterFile::parse_reals(const std::string &path, const std::string &group,
                                                 const unsigned int n) const
  {
    const std::vector<std::string> items = split_list(group, ',');
    const std::string hint = decimal_comma_hint(group);
    if (n > 0 && items.empty())
      refuse(path, "needs " + (n == 1 ? "a value" : count_of(n, "value")));
    if (n > 0 && items.size() != n)
      refuse(path, concat("expected ", count_of(n, "value"), ", but ", in_quotes(group), " has ",
                          items.size(), items.size() > n ? hint : "; put commas between them"));
    // With no count to go by, only commas with and without a blank after them give `0,5, 1,5` away.
    if (n == 0 && !hint.empty() && group.find(", ") != std::string::npos &&
        group.find('(') == std::string::npos)
      refuse(path, in_quotes(group) + " is ambiguous: put a blank after each comma between values" + hint);

    const auto known = constants();
    std::vector<double> values;
    values.reserve(items.size());
    for (const std::string &item : items)
      values.push_back(blaming(path, [&] { return evaluate_constant(item, known, data_functions); }));
    return values;
  }

  std::vector<double> ParameterFile::reals(const std::string &path, const unsigned int n) const
  {
    return parse_reals(path, text(path), n);
  }

  double ParameterFile::real(const std::string &path, const double min, const double max) const
  {
    const double value = reals(path, 1)[0];
    check_range(*this, path, value, min, max);
    return value;
  }

  double ParameterFile::positive(const std::string &path) const
  {
    const double value = real(path);
    if (value <= 0)
      refuse(path, concat("must be positive, not ", value));
    return value;
  }

  std::vector<unsigned int> ParameterFile::integers(const std::string &path, const unsigned int n,
                                                    const unsigned int min, const unsigned int max) const
  {
    std::vector<unsigned int> result;
    for (const double value : reals(path, n))
    {
      // A quotient such as 0.3/0.1 misses its whole number by round-off.
      const double whole = std::round(value);
      if (std::abs(value - whole) > 1e-13 * std::abs(whole))
        refuse(path, concat(std::setprecision(15), "must be a whole number, not ", value));
      check_range(*this, path, whole, min, max);
      result.push_back(static_cast<unsigned int>(whole));
    }
    return result;
  }

  unsigned int ParameterFile::integer(const std::string &path, const unsigned int min,
                                      const unsigned int max) const
  {
    return integers(path, 1, min, max)[0];
  }

  std::vector<std::vector<double>> ParameterFile::points(const std::string &path, const unsigned int n) const
  {
    std::vector<std::vector<double>> result;
    for (const std::string &group : split_list(text(path), ';'))
      result.push_back(parse_reals(path, group, n));
    return result;
  }

  std::vector<std::string> ParameterFile::list(const std::string &path) const
  {
    std::vector<std::string> items = split_list(text(path), ',');
    if (std::count(items.begin(), items.end(), "") > 0)
      refuse(path, "an item is missing before a comma");
    return items;
  }

  Expression ParameterFile::expression(const std::string &path, const std::vector<std::string> &variables,
                                       const std::vector<std::string> &component_names) const
  {
    const auto known = constants();
    Expression result =
      blaming(path, [&] { return Expression(text(path), variables, known, data_functions); });
    if (!result.empty() && result.n_components() != component_names.size())
      refuse(path, concat("expected ", count_of(component_names.size(), "component"), " (",
                          join(component_names, "; "), "), but found ", result.n_components()));
    return result;
  }

  std::string ParameterFile::resolve(const std::string &path, const std::string &name,
                                     const bool must_exist) const
  {
    namespace fs = std::filesystem;
    const Statement *const statement = find(path);
    std::error_code error;
    const fs::path base = fs::current_path(error) / (statement == nullptr ? "" : statement->directory);

    fs::path target = base / name;
    if (const fs::path from_windows = base / boost::replace_all_copy(name, "\\", "/");
        !fs::exists(target, error) && fs::exists(from_windows, error))
      target = from_windows;

    // The last name stays as it is, because a link's extension may differ from that of its target.
    if (const fs::path parent = fs::weakly_canonical(target.parent_path(), error); !error)
      target = (parent / target.filename()).lexically_normal();
    if (must_exist && !fs::exists(target, error))
      refuse(path, "there is no file '" + target.string() + "'");
    if (must_exist && fs::is_directory(target, error))
      refuse(path, "'" + target.string() + "' is a directory, not a file");
    return target;
  }

  std::string ParameterFile::file_path(const std::string &path) const
  {
    const std::string name = without_quotes(text(path));
    std::string absolute = name.empty() ? "" : resolve(path, name, true);
    write_back(path, absolute);
    return absolute;
  }

  std::string ParameterFile::output_path(const std::string &path) const
  {
    const std::string name = without_quotes(text(path));
    std::string absolute = name.empty() ? "" : resolve(path, name, false);
    write_back(path, absolute);
    return absolute;
  }

  std::vector<std::string> ParameterFile::file_paths(const std::string &path) const
  {
    using Separator = boost::escaped_list_separator<char>;
    const std::string names = text(path);
    std::vector<std::string> files;
    std::vector<std::string> printed;
    for (const std::string &name : boost::tokenizer<Separator>(names, Separator("", ",", "\"")))
      if (!trim(name).empty())
      {
        const std::string found = files.emplace_back(resolve(path, trim(name), true));
        printed.push_back(found.find(',') == std::string::npos ? found : '"' + found + '"');
      }
    write_back(path, join(printed, ", "));
    return files;
  }
} // namespace fvsdg::internal
