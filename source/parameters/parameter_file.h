#pragma once

#include "base/expression.h"
#include "parameters/parameter_syntax.h"
#include "parameters/print_parameters.h"
#include <fvsdg/base/exceptions.h>
#include <fvsdg/simulation/parameters.h>

#include <limits>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace fvsdg::internal
{
  /// What a subsection, or the top level, may hold. Both lists are in the order in which they are printed.
  struct DeclaredSection
  {
    std::string name;
    std::vector<Parameter> entries;
    std::vector<DeclaredSection> sections = {};
  };

  /// The valid values of an entry; none if its value is free.
  std::vector<std::string> choices_of(const Parameter &entry);

  /// A parameter file with the command line's overrides, which knows where each value was set.
  ///
  /// Entries are named by paths such as `Mesh/Cells`, and names are compared by canonical_name(). Every
  /// mistake in the input gives an ExcBadInput that starts with its file and line. The getters also work
  /// before apply(), when an entry that is not set has the empty text. Nothing here communicates.
  class ParameterFile
  {
  public:
    /// Sets no entry.
    ParameterFile() = default;

    /// Reads a `.prm` or `.json` file, and then overrides such as `Discretization/Degree=3`. The last value
    /// that an entry is given counts.
    explicit ParameterFile(const std::string &file, const std::vector<std::string> &overrides = {});

    /// The value as typed, if the entry is set.
    std::optional<std::string> peek(const std::string &path) const;

    /// The subsections that the input has directly below `path`, each once and as first typed.
    std::vector<std::string> subsections(const std::string &path) const;

    /// Checks all names and choices against the declarations, which give the defaults. To be called once.
    void apply(DeclaredSection declared);

    /// What apply() was given.
    const DeclaredSection &declarations() const { return top.value(); }

    /// The value, or the default. A choice is spelt as it was declared.
    std::string text(const std::string &path) const;

    /// Whether the file or an override sets the entry, if only to its default.
    bool was_set(const std::string &path) const;

    /// Whether an override sets the entry.
    bool is_overridden(const std::string &path) const;

    /// Whether the value differs from the declared default.
    bool is_changed(const std::string &path) const;

    /// The paths of all declared entries.
    std::vector<std::string> paths() const;

    /// A warning for each value that a later line of the same file replaces by another.
    std::vector<std::string> replaced_values() const;

    /// Whether the value is `auto`.
    bool is_auto(const std::string &path) const;

    /// A value that is true or false.
    bool flag(const std::string &path) const;

    /// The finite value of a constant expression, within bounds that are themselves allowed.
    double real(const std::string &path, double min = -std::numeric_limits<double>::infinity(),
                double max = std::numeric_limits<double>::infinity()) const;

    /// A real() above zero.
    double positive(const std::string &path) const;

    /// A real() that is a whole number.
    unsigned int integer(const std::string &path, unsigned int min = 0,
                         unsigned int max = std::numeric_limits<unsigned int>::max()) const;

    /// `n` constant expressions with commas between them; any number if `n` is zero.
    std::vector<double> reals(const std::string &path, unsigned int n) const;

    /// reals() that are whole numbers within bounds.
    std::vector<unsigned int> integers(const std::string &path, unsigned int n, unsigned int min,
                                       unsigned int max) const;

    /// Any number of groups of `n` reals, with `;` between the groups.
    std::vector<std::vector<double>> points(const std::string &path, unsigned int n) const;

    /// The items between commas, trimmed but otherwise as typed.
    std::vector<std::string> list(const std::string &path) const;

    /// An expression that has the named components, or is empty.
    Expression expression(const std::string &path, const std::vector<std::string> &variables,
                          const std::vector<std::string> &component_names) const;

    /// The absolute path of a file that exists, or the empty string for an empty value. A relative path
    /// starts at the file that set it, or at the working directory for an override or a default. The result
    /// replaces the value, so that printed parameters work from anywhere.
    std::string file_path(const std::string &path) const;

    /// As file_path(), for files with commas between them. A name that holds a comma goes in double quotes.
    std::vector<std::string> file_paths(const std::string &path) const;

    /// As file_path(), for something that need not exist yet.
    std::string output_path(const std::string &path) const;

    /// The values of the top-level entry `Constants`.
    std::map<std::string, double> constants() const;

    /// Lets all numbers and expressions call these functions, and fixes the values of the constants.
    void set_functions(DataFunctions data);

    const DataFunctions &functions() const { return data_functions; }

    /// Throws ExcBadInput with `file:line: path: message`. The path may also name a subsection.
    [[noreturn]] void refuse(const std::string &path, const std::string &message) const;

    /// Returns `action()`, and refuses the entry for any bad input that it finds.
    template <typename Action>
    auto blaming(const std::string &path, const Action &action) const
    {
      try
      {
        return action();
      }
      catch (const ExcBadInput &exception)
      {
        refuse(path, message_of(exception));
      }
    }

    /// Replaces the value by the one that is in force. Before apply(), text() does not show it yet.
    void write_back(const std::string &path, const std::string &value) const;

  private:
    void add_override(const std::string &assignment);

    /// The statement that counts for an entry, or null.
    const Statement *find(const std::string &path) const;

    std::vector<double> parse_reals(const std::string &path, const std::string &group, unsigned int n) const;
    std::string resolve(const std::string &path, const std::string &name, bool must_exist) const;

    std::string file;
    std::vector<Statement> statements;

    /// By canonical path: the index of the last statement for each entry.
    std::map<std::string, std::size_t> last_statements;

    /// The statements from this index on are overrides.
    std::size_t first_override = 0;

    /// By canonical path: the default of each declared entry.
    std::map<std::string, std::string> defaults;

    /// Empty before apply().
    std::optional<DeclaredSection> top;

    DataFunctions data_functions;

    /// Empty before set_functions().
    std::optional<std::map<std::string, double>> fixed_constants;

    /// By canonical path: the value of each declared entry. Before apply(), only what was written back.
    mutable std::map<std::string, std::string> values;
  };
} // namespace fvsdg::internal
