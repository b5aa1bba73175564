#pragma once

#include <deal.II/base/parameter_handler.h>

#include <string>
#include <vector>

namespace fvsdg::internal
{
  /// What a ParameterHandler knows about one entry.
  struct DeclaredEntry
  {
    std::string name;
    std::string value;
    std::string default_value;
    std::string documentation;

    /// The valid values of a Patterns::Selection or Patterns::Bool; empty for other patterns.
    std::vector<std::string> choices;
  };

  /// A subsection of a ParameterHandler, or its top level. Both lists are in the order of declaration.
  struct DeclaredSection
  {
    std::string name;
    std::vector<DeclaredEntry> entries;
    std::vector<DeclaredSection> sections;
  };

  /// Everything that is declared in `prm`, with the current values.
  DeclaredSection declared_parameters(const dealii::ParameterHandler &prm);
} // namespace fvsdg::internal
