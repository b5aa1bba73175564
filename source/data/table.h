#pragma once

#include <cstddef>
#include <string>
#include <vector>

namespace fvsdg::internal
{
  /// A function of one argument that is linear between its rows.
  struct Table
  {
    /// At least two, and rising.
    std::vector<double> arguments;
    std::vector<double> values;

    /// Whether the argument is within the rows, but for round-off.
    bool covers(double argument) const;

    /// Beyond the rows it is constant.
    double operator()(double argument) const;

    /// The arguments of the rows at which the slope changes, with the first and the last.
    std::vector<double> kinks() const;
  };

  /// Reads the first column of a text file, and the one with this heading or number. Throws ExcBadInput.
  Table read_table(const std::string &path, const std::string &column);
} // namespace fvsdg::internal
