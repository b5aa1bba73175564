#pragma once

#include <deal.II/base/parameter_handler.h>

namespace fvsdg::internal
{
  /// Declares every entry, those of the registered plugins too, with a subsection for each of the
  /// `boundaries`.
  void declare_parameters(dealii::ParameterHandler &prm, const std::vector<std::string> &boundaries);
} // namespace fvsdg::internal
