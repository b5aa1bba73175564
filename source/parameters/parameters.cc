#include "parameters/read_field.h"
#include <fvsdg/simulation/parameters.h>

namespace fvsdg
{
  Parameters::Parameters(const internal::ParameterFile &file, std::string section, const double solution_size)
    : file(file), prefix(std::move(section) + '/'), size(solution_size)
  {
  }

  std::string Parameters::text(const std::string &name) const
  {
    return file.text(prefix + name);
  }

  double Parameters::real(const std::string &name) const
  {
    return file.real(prefix + name);
  }

  Field Parameters::field(const std::string &name, const std::vector<std::string> &components) const
  {
    return internal::read_field(file, prefix + name, components);
  }

  std::function<void(const double *, double *)>
  Parameters::function(const std::string &name, const std::vector<std::string> &variables,
                       const std::vector<std::string> &components) const
  {
    const internal::Expression expression = file.expression(prefix + name, variables, components);
    if (expression.empty())
      return {};
    return [expression](const double *arguments, double *values) { expression.evaluate(arguments, values); };
  }

  void Parameters::refuse(const std::string &name, const std::string &message) const
  {
    file.refuse(prefix + name, message);
  }
} // namespace fvsdg
