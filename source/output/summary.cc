#include "output/summary.h"
#include "output/output_files.h"

#include <cmath>

namespace fvsdg::internal
{
  namespace
  {
    /// Names with their values in JSON.
    using Members = std::vector<std::pair<std::string, std::string>>;

    std::string json(const std::string &text)
    {
      std::string quoted = "\"";
      for (const char character : printable(text))
      {
        if (character == '"' || character == '\\')
          quoted += '\\';
        quoted += character;
      }
      return quoted + '"';
    }

    std::string json(const double value)
    {
      return std::isfinite(value) ? shortest_text(value) : "null";
    }

    std::string join_members(const Members &members, const std::string &separator)
    {
      std::string text;
      for (const auto &[name, value] : members)
        text += (text.empty() ? "" : separator) + json(name) + ": " + value;
      return text;
    }

    std::string object(const Members &members)
    {
      return '{' + join_members(members, ", ") + '}';
    }

    std::string json(const Summary::Total &total)
    {
      return object({{"initial", json(total.initial)}, {"final", json(total.final)}});
    }

    std::string json(const Norms &error)
    {
      return object({{"L1", json(error.L1)}, {"L2", json(error.L2)}, {"Linf", json(error.Linf)}});
    }

    std::string json(const std::vector<double> &vector)
    {
      std::string text;
      for (const double value : vector)
        text += (text.empty() ? "" : ", ") + json(value);
      return '[' + text + ']';
    }

    void add_numbers(Members &members, const std::vector<std::pair<std::string, double>> &numbers)
    {
      for (const auto &[name, value] : numbers)
        members.emplace_back(name, json(value));
    }

    std::string json(const std::vector<std::pair<std::string, double>> &numbers)
    {
      Members members;
      add_numbers(members, numbers);
      return object(members);
    }

    std::string json(const std::vector<SideReport> &sides)
    {
      Members all;
      for (const SideReport &side : sides)
      {
        Members members;
        if (!side.force.empty())
          members = {{"force", json(side.force)},
                     {"moment", side.moment.size() == 1 ? json(side.moment[0]) : json(side.moment)}};
        members.emplace_back("flow", json(side.flows));
        add_numbers(members, side.coefficients);
        all.emplace_back(side.name, object(members));
      }
      return object(all);
    }

    template <typename Value>
    std::string json(const std::map<std::string, Value> &map)
    {
      Members members;
      for (const auto &[name, value] : map)
        members.emplace_back(name, json(value));
      return object(members);
    }

    std::string json(const Summary &summary)
    {
      Members members = {{"status", json(summary.status)},
                         {"time", json(summary.time)},
                         {"steps", std::to_string(summary.steps)},
                         {"rejected_steps", std::to_string(summary.rejected_steps)},
                         {"cells", std::to_string(summary.cells)},
                         {"ranks", std::to_string(summary.ranks)},
                         {"simd_lanes", std::to_string(summary.simd_lanes)},
                         {"cell_stages", std::to_string(summary.cell_stages)},
                         {"stepping_seconds", json(summary.stepping_seconds)},
                         {"troubled_fraction", json(summary.troubled_fraction)},
                         {"totals", json(summary.totals)},
                         {"minima", json(summary.minima)}};
      if (!summary.message.empty())
        members.emplace(members.begin() + 1, "message", json(summary.message));
      if (summary.residual)
        members.emplace_back("residual", json(*summary.residual));
      if (!summary.sides.empty())
        members.emplace_back("sides", json(summary.sides));
      if (!summary.water_budget.empty())
        members.emplace_back("water_budget", json(summary.water_budget));
      if (!summary.errors.empty())
        members.emplace_back("errors", json(summary.errors));
      if (!summary.phase_seconds.empty())
        members.emplace_back("phase_seconds", json(summary.phase_seconds));
      return "{\n  " + join_members(members, ",\n  ") + "\n}\n";
    }
  } // namespace

  void write_summary(const std::string &directory, const Summary &summary, const MPI_Comm communicator)
  {
    on_first_rank(communicator,
                  [&]
                  {
                    create_output_directory(directory);
                    replace_file(directory + "/summary.json", json(summary));
                  });
  }
} // namespace fvsdg::internal
