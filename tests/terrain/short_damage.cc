// Truncated and corrupted tables and grids are read, or refused with file and line.

#include "checks.h"
#include "data/ascii_grid.h"
#include "data/table.h"
#include "saved_files.h"

#include <algorithm>
#include <functional>

using namespace fvsdg::internal;

namespace
{
  /// Whether `read` takes the text.
  bool is_read(const std::string &text, const std::function<void(const std::string &)> &read)
  {
    try
    {
      read(write_file("damaged.txt", text));
      return true;
    }
    catch (const fvsdg::ExcBadInput &fault)
    {
      const std::string message = message_of(fault);
      check(message.find("damaged.txt:") == 0 || message.find("binary data in line") != std::string::npos,
            "no file and line in: ", message);
      return false;
    }
  }

  void damage(const std::string &text, const std::function<void(const std::string &)> &read)
  {
    for (const auto &[name, saved] : saved_variants(text))
      check(is_read(saved, read), name);
    for (std::size_t length = 0; length < text.size(); ++length)
      is_read(text.substr(0, length), read);
    std::mt19937 random(17);
    unsigned int n_read = 0;
    for (unsigned int i = 0; i < 1000; ++i)
      n_read += is_read(mutated(text, random), read) ? 1 : 0;
    check(n_read > 10 && n_read < 900, n_read, " damaged files were read");
  }

  void read_rising_table(const std::string &path)
  {
    const Table table = read_table(path, "level");
    check(table.arguments.size() >= 2 && std::is_sorted(table.arguments.begin(), table.arguments.end()),
          "the rows");
    check(std::all_of(table.values.begin(), table.values.end(),
                      [](const double value) { return std::isfinite(value); }),
          "the values");
  }

  void read_whole_grid(const std::string &path)
  {
    const Raster raster = read_ascii_grid(path);
    check(raster.size() == 12 && raster.axes[0].step > 0, "the size");
    const Raster means = block_means(raster, {{9 * raster.axes[0].step, 9 * raster.axes[1].step}});
    const double x = raster.axes[0].centre(0), y = raster.axes[1].centre(0);
    check(raster.has_hole_at(x, y) || std::isfinite(means(x, y)), "the first mean");
  }
} // namespace

int main()
{
  damage("# Gauge 7\ntime,flow,level\n0,\"1,200.5\",-1.5\n10,7,2e-1\n\n20.5,8,3\n30,9,4\n",
         read_rising_table);
  damage("Gauge\ntime (s) level (m)\n0 -1,5\n10 0,25\n20,5 3\n", read_rising_table);
  passed("tables");
  damage("ncols 4\nnrows 3\nxllcorner 5e5\nyllcenter -20.5\ncellsize 2\nNODATA_value -99\n1 2 3 4\n5 -99 7.5 "
         "8\n9 10 1e1 12\n",
         read_whole_grid);
  passed("grids");
}
