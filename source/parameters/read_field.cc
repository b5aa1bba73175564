#include "parameters/read_field.h"
#include "grid/geometry.h"
#include <fvsdg/base/exceptions.h>

namespace fvsdg::internal
{
  Field read_field(const ParameterFile &file, const std::string &path,
                   const std::vector<std::string> &components, const std::map<std::string, Field> &named)
  {
    std::vector<std::string> names{"x", "y", "z", "t"};
    for (const auto &entry : named)
      if (file.constants().count(entry.first) == 0)
        names.push_back(entry.first);
    const Expression expression = file.expression(path, names, components);
    if (expression.empty())
      return {};
    std::vector<Field> used;
    for (std::size_t i = 4; i < names.size(); ++i)
      used.push_back(expression.depends_on(names[i]) ? named.at(names[i]) : Field());
    return {[expression, used, variables = std::vector<double>(names.size()), components, path, &file,
             dim = file.integer("Dimension")](const Position &x, const double t, double *values) mutable
            {
              std::copy(x.begin(), x.end(), variables.begin());
              variables[3] = t;
              for (std::size_t i = 0; i < used.size(); ++i)
                if (used[i].evaluate)
                  used[i].evaluate(x, t, &variables[4 + i]);
              expression.evaluate(variables.data(), values);
              for (std::size_t c = 0; c < components.size(); ++c)
                if (!std::isfinite(values[c]))
                  file.refuse(path,
                              concat(components[c], " is not finite at ", to_text(x, dim), ", t = ", t, "."));
            },
            expression.depends_on("t")};
  }
} // namespace fvsdg::internal
