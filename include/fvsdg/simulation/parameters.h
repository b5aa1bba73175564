#pragma once

#include <fvsdg/base/field.h>

#include <string>
#include <vector>

namespace fvsdg
{
  namespace internal
  {
    class ParameterFile;
  }

  /// An entry that a plugin adds to the parameter file.
  struct Parameter
  {
    /// The name, with a capital first letter.
    std::string name;

    /// The value if the file sets none.
    std::string default_value;

    /// What it is, and when to change it.
    std::string description;

    /// The valid values, with `|` between them; empty if the value is free.
    std::string choices = {};
  };

  /// The values of a plugin's entries. A bad value throws ExcBadInput with its file and line.
  class Parameters
  {
  public:
    /// For the program's use.
    Parameters(const internal::ParameterFile &file, std::string section, double solution_size = 1);

    /// The value as text.
    std::string text(const std::string &name) const;

    /// The value of a constant expression.
    double real(const std::string &name) const;

    /// An expression in x, y, z and t with these components; a Field without a function if it is empty.
    Field field(const std::string &name, const std::vector<std::string> &components) const;

    /// An expression in other variables, as a function from their values to those of the components; an empty
    /// function if it is empty.
    std::function<void(const double *, double *)> function(const std::string &name,
                                                           const std::vector<std::string> &variables,
                                                           const std::vector<std::string> &components) const;

    /// The largest size of a scalar in the initial and boundary data.
    double solution_size() const { return size; }

    /// Throws ExcBadInput with the entry's file and line, and the message.
    [[noreturn]] void refuse(const std::string &name, const std::string &message) const;

  private:
    const internal::ParameterFile &file;
    std::string prefix;
    double size;
  };
} // namespace fvsdg
