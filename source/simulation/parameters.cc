#include <fvsdg/base/exceptions.h>
#include <fvsdg/discretization/geometry.h>
#include <fvsdg/simulation/parameter_file.h>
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
    const std::string path = prefix + name;
    const internal::Expression expression = file.expression(path, {"x", "y", "z", "t"}, components);
    if (expression.empty())
      return {};
    return {[expression, components, path, &file = file,
             dim = file.integer("Dimension")](const Position &x, const double t, double *values)
            {
              const std::array<double, 4> variables{{x[0], x[1], x[2], t}};
              expression.evaluate(variables.data(), values);
              for (std::size_t c = 0; c < components.size(); ++c)
                if (!std::isfinite(values[c]))
                  file.refuse(path, internal::concat(components[c], " is not finite at ",
                                                     internal::to_text(x, dim), ", t = ", t, "."));
            },
            expression.depends_on("t")};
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
