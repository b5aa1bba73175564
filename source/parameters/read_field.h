#pragma once

#include "parameters/parameter_file.h"
#include <fvsdg/base/field.h>

namespace fvsdg::internal
{
  /// An entry in x, y, z and t as a field that refuses values which are not finite. If `bottom` is given, the
  /// entry may use it by that name, unless a constant has the name; an empty field is then 0.
  Field read_field(const ParameterFile &file, const std::string &path,
                   const std::vector<std::string> &components, const Field *bottom = nullptr);
} // namespace fvsdg::internal
