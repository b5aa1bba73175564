#pragma once

#include "parameters/parameter_file.h"

#include <fvsdg/base/field.h>

namespace fvsdg::internal
{
  /// A place in a parameter file at which a table or a raster is called.
  struct DataCall
  {
    /// The entry.
    std::string path;

    /// In x, y, z and t. It is empty if they have other variables.
    Expression arguments;

    /// Whether the entry has a `?`, so that the call may not be made everywhere and always.
    bool is_conditional;

    bool depends_on_place() const
    {
      return arguments.depends_on("x") || arguments.depends_on("y") || arguments.depends_on("z");
    }

    std::array<double, 2> arguments_at(const Position &x, double time) const;
  };

  std::vector<DataCall> find_calls(const ParameterFile &file, const std::string &name);

  /// The times up to `end_time` at which the argument of a call passes any of the rising `marks`.
  std::vector<double> passing_times(const DataCall &call, const std::vector<double> &marks, double end_time);
} // namespace fvsdg::internal
