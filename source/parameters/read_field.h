#pragma once

#include "parameters/parameter_file.h"
#include <fvsdg/base/field.h>

namespace fvsdg::internal
{
  /// An entry in x, y, z and t as a field that refuses values which are not finite. It may use the `named`
  /// fields, unless a constant has such a name; an empty one is 0.
  Field read_field(const ParameterFile &file, const std::string &path,
                   const std::vector<std::string> &components,
                   const std::map<std::string, Field> &named = {});
} // namespace fvsdg::internal
