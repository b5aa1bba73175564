#include "parameters/read_field.h"
#include "grid/geometry.h"
#include <fvsdg/base/exceptions.h>

namespace fvsdg::internal
{
  Field read_field(const ParameterFile &file, const std::string &path,
                   const std::vector<std::string> &components, const Field *bottom)
  {
    std::vector<std::string> names{"x", "y", "z", "t"};
    if (bottom != nullptr && file.constants().count("bottom") == 0)
      names.emplace_back("bottom");
    const Expression expression = file.expression(path, names, components);
    if (expression.empty())
      return {};
    const Field elevation = bottom != nullptr && expression.depends_on("bottom") ? *bottom : Field();
    return {[expression, elevation, components, path, &file,
             dim = file.integer("Dimension")](const Position &x, const double t, double *values)
            {
              std::array<double, 5> variables{{x[0], x[1], x[2], t, 0}};
              if (elevation.evaluate)
                elevation.evaluate(x, 0, &variables[4]);
              expression.evaluate(variables.data(), values);
              for (std::size_t c = 0; c < components.size(); ++c)
                if (!std::isfinite(values[c]))
                  file.refuse(path,
                              concat(components[c], " is not finite at ", to_text(x, dim), ", t = ", t, "."));
            },
            expression.depends_on("t")};
  }
} // namespace fvsdg::internal
