#pragma once

#include "parameters/print_parameters.h"

#include <optional>
#include <string>
#include <vector>

namespace fvsdg::internal
{
  /// What the program was asked to do. help_text() describes each option.
  struct CommandLine
  {
    /// Throws ExcBadInput for a mistake, unless the arguments ask for help.
    CommandLine(int argc, const char *const *argv);

    /// The parameter file; empty only with `help`, `version` or `print_parameters`.
    std::string file;

    /// The arguments of `--set`, in order.
    std::vector<std::string> overrides;

    /// The argument of `--output`, or empty.
    std::string output;

    /// The number of meshes of a convergence study, or zero for a single run.
    unsigned int convergence = 0;

    std::optional<ParameterFormat> print_parameters;
    bool resume = false;
    bool overwrite = false;
    bool check = false;
    bool quiet = false;
    bool help = false;
    bool version = false;
  };

  /// What `--help` prints.
  std::string help_text();
} // namespace fvsdg::internal
