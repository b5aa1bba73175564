#include "program/console.h"

#include "output/output_files.h"
#include <fvsdg/base/exceptions.h>

#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <iomanip>
#include <iostream>

namespace fvsdg::internal
{
  namespace
  {
    std::string duration_text(const double seconds)
    {
      if (seconds < 100)
        return concat(std::ceil(seconds), " s");
      return seconds < 6000 ? concat(std::round(seconds / 60), " min")
                            : concat(std::round(seconds / 360) / 10, " h");
    }

  } // namespace

  Console::Console(const MPI_Comm communicator, const bool is_quiet)
    : speaks(is_first_rank(communicator)), is_quiet(is_quiet), is_terminal(isatty(STDERR_FILENO) != 0)
  {
  }

  void Console::clear_progress()
  {
    if (has_progress_line)
      std::cerr << "\r\033[K";
    has_progress_line = false;
  }

  void Console::say(const std::string &line)
  {
    clear_progress();
    if (speaks)
      std::cout << line << std::endl;
  }

  void Console::warn(const std::string &line)
  {
    clear_progress();
    if (speaks)
      std::cerr << "Warning: " << line << std::endl;
  }

  bool Console::starts_progress_line()
  {
    const double elapsed = watch.seconds();
    if (!speaks || is_quiet || elapsed - last_shown < (is_terminal ? 0.25 : std::clamp(elapsed / 4, 1., 60.)))
      return false;
    last_shown = elapsed;
    clear_progress();
    has_progress_line = is_terminal;
    return true;
  }

  void Console::show_residual(const double residual, const double steps, const std::uint64_t n_cells)
  {
    if (starts_progress_line())
      std::cerr << concat("step ", static_cast<std::uint64_t>(steps), ", residual ", std::scientific,
                          std::setprecision(2), residual, ", ", n_cells, " cells", is_terminal ? "" : "\n");
  }

  void Console::show_progress(const double time, const double end_time, const double steps,
                              const std::uint64_t n_cells)
  {
    if (first_time < 0)
    {
      first_time = time;
      watch = Stopwatch();
    }
    if (!starts_progress_line())
      return;
    const double elapsed = watch.seconds();
    std::cerr << concat(std::setprecision(4), "t = ", time, " (", std::floor(100 * time / end_time),
                        "%), step ", static_cast<std::uint64_t>(steps), ", ", n_cells, " cells, ",
                        duration_text(elapsed * (end_time - time) / (time - first_time)), " left",
                        is_terminal ? "" : "\n");
  }

  void Console::show_summary(const Summary &summary)
  {
    say(concat(summary.residual ? concat("Settled to a residual of ", std::setprecision(2), *summary.residual)
                                : concat("Reached t = ", summary.time),
               " in ", summary.steps, " steps, with ", summary.rejected_steps, " repeated, on ",
               summary.cells, " cells."));
    for (const auto &[name, minimum] : summary.minima)
      say(concat("  least mean ", name, ": ", minimum));
    for (const auto &[name, total] : summary.totals)
      say(concat(std::setprecision(10), "  total ", name, ": ", total.initial, " -> ", total.final));
    for (const SideReport &side : summary.sides)
    {
      std::string line =
        concat("  side ", side.name, ": flow of ", side.flows[0].first, ' ', side.flows[0].second);
      for (const auto &[name, value] : side.coefficients)
        line += concat(", ", name, ' ', value);
      for (std::size_t d = 0; side.coefficients.empty() && d < side.force.size(); ++d)
        line += concat(", force_", "xyz"[d], ' ', side.force[d]);
      say(line);
    }
    for (const auto &[name, error] : summary.errors)
      say(concat(std::scientific, std::setprecision(4), "  error in ", name, ": L1 ", error.L1, ", L2 ",
                 error.L2, ", Linf ", error.Linf));
    if (speaks && !is_quiet && summary.steps > 0)
      std::cerr << concat(std::setprecision(3), "Stepping took ", summary.stepping_seconds, " s on ",
                          summary.ranks, summary.ranks == 1 ? " rank: " : " ranks: ",
                          1e-6 * static_cast<double>(summary.cell_stages) / summary.stepping_seconds,
                          " million cell-stages a second, ", 100 * summary.troubled_fraction,
                          "% of them troubled.\n");
  }
} // namespace fvsdg::internal
