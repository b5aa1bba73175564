#include "case/data_calls.h"

#include "base/root_finding.h"
#include "base/text.h"
#include "physics/terms.h"

#include <algorithm>

namespace fvsdg::internal
{
  namespace
  {
    /// The text in the parentheses that open at `start`, with `;` between the arguments.
    std::string arguments_text(const std::vector<std::string> &tokens, const std::size_t start)
    {
      std::string text;
      int depth = 1;
      for (std::size_t i = start + 1; i < tokens.size(); ++i)
      {
        depth += tokens[i] == "(" ? 1 : tokens[i] == ")" ? -1 : 0;
        if (depth == 0)
          break;
        text += (depth == 1 && tokens[i] == "," ? ";" : tokens[i]) + ' ';
      }
      return text;
    }

    Expression arguments_of_call(const ParameterFile &file, const std::string &name, const std::string &text)
    {
      try
      {
        Expression arguments(text, {"x", "y", "z", "t"}, file.constants(), file.functions());
        return arguments.n_components() == file.functions().at(name).n_arguments ? arguments : Expression();
      }
      catch (const ExcBadInput &)
      {
        // They have variables of the entry's own, or a mistake that its reader will tell.
        return {};
      }
    }
  } // namespace

  std::array<double, 2> DataCall::arguments_at(const Position &x, const double time) const
  {
    std::array<double, 2> values{};
    evaluate_at(arguments, x, time, values.data());
    return values;
  }

  std::vector<DataCall> find_calls(const ParameterFile &file, const std::string &name)
  {
    std::vector<DataCall> calls;
    for (const std::string &path : file.paths())
    {
      const std::vector<std::string> tokens = tokenize(plain_text(file.peek(path).value_or(file.text(path))));
      for (std::size_t i = 1; i < tokens.size() && path.rfind("Data/", 0) != 0; ++i)
        if (tokens[i - 1] == name && tokens[i] == "(")
          calls.push_back({path, arguments_of_call(file, name, arguments_text(tokens, i)),
                           std::count(tokens.begin(), tokens.end(), "?") > 0});
    }
    return calls;
  }

  // The argument may be any function of the time, such as a sawtooth that repeats a tide. Bisection down to
  // neighbouring doubles makes the times independent of the samples.
  std::vector<double> passing_times(const DataCall &call, const std::vector<double> &marks,
                                    const double end_time)
  {
    constexpr unsigned int n_samples = 10000;
    const auto interval_at = [&](const double time)
    { return std::equal_range(marks.begin(), marks.end(), call.arguments_at({}, time)[0]); };
    std::vector<double> times;
    double before = 0;
    for (unsigned int i = 1; i <= n_samples; ++i)
    {
      const double sample = end_time * i / n_samples;
      for (auto interval = interval_at(before); interval != interval_at(sample);
           interval = interval_at(before))
      {
        before = bisect([&](const double time) { return interval_at(time) == interval; }, before, sample);
        times.push_back(before);
      }
      before = sample;
    }
    return times;
  }
} // namespace fvsdg::internal
