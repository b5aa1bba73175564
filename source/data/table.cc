#include "data/table.h"

#include <algorithm>
#include <cmath>

namespace fvsdg::internal
{
  bool Table::covers(const double argument) const
  {
    const double first = arguments.front(), last = arguments.back();
    const double slack = 1e-9 * (last - first) + 1e-14 * std::max(-first, last);
    return argument >= first - slack && argument <= last + slack;
  }

  double Table::operator()(const double argument) const
  {
    const std::size_t i =
      std::upper_bound(arguments.begin() + 1, arguments.end() - 1, argument) - arguments.begin();
    const double fraction = std::max(argument - arguments[i - 1], 0.) / (arguments[i] - arguments[i - 1]);
    return fraction >= 1 ? values[i] : values[i - 1] + fraction * (values[i] - values[i - 1]);
  }

  std::vector<double> Table::kinks() const
  {
    std::vector<double> result{arguments.front()};
    for (std::size_t i = 1; i + 1 < arguments.size(); ++i)
    {
      const double fraction = (arguments[i] - arguments[i - 1]) / (arguments[i + 1] - arguments[i - 1]);
      const double on_chord = values[i - 1] + fraction * (values[i + 1] - values[i - 1]);
      if (std::abs(values[i] - on_chord) > 1e-13 * (std::abs(values[i - 1]) + std::abs(values[i + 1])))
        result.push_back(arguments[i]);
    }
    result.push_back(arguments.back());
    return result;
  }
} // namespace fvsdg::internal
