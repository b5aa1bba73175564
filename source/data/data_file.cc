#include "data/data_file.h"

#include "base/collective_errors.h"
#include "base/text.h"
#include "data/ascii_grid.h"
#include "data/gdal.h"
#include <fvsdg/base/exceptions.h>

#include <zlib.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <fstream>
#include <iomanip>

namespace fvsdg::internal
{
  namespace
  {
    std::string extension_of(const std::string &path)
    {
      return canonical_name(std::filesystem::path(path).extension());
    }

    bool is_among(const std::string &word, const std::vector<std::string> &words)
    {
      return std::count(words.begin(), words.end(), word) > 0;
    }

    /// Whether a file that is no ESRI ASCII grid is for GDAL: one of its text formats, or binary under a name
    /// that no table has.
    bool is_for_gdal(const std::string &path)
    {
      const std::string extension = extension_of(path);
      AssertThrow(!is_among(extension, {".xlsx", ".xls", ".ods"}),
                  ExcBadInput("'" + path + "' is a workbook. Save its sheet as CSV."));
      std::string start(1024, ' ');
      std::ifstream(path, std::ios::binary).read(start.data(), static_cast<std::streamsize>(start.size()));
      return is_among(extension, {".tif", ".tiff", ".nc", ".vrt", ".xyz", ".grd", ".dem", ".gxf", ".zmap"}) ||
             (!is_among(extension, {".csv", ".tsv", ".txt", ".dat", ".asc"}) &&
              start.find('\0') != std::string::npos);
    }

    bool fits_the_globe(const Raster &raster)
    {
      const auto [x, y] = raster.axes;
      return x.start > -181 && x.end() < 361 && y.start > -91 && y.end() < 91;
    }

    /// With no projection to go by, degrees show in pixels that are whole ninths of a second of arc and no
    /// round number, far from the origin.
    bool is_in_degrees(const Raster &raster)
    {
      if (const std::string text = canonical_name(raster.projection); !text.empty())
        return text.find("geog") != std::string::npos && text.find("projc") == std::string::npos;
      const auto is_whole = [](const double value)
      { return std::abs(value - std::round(value)) < 1e-5 * value; };
      const auto [x, y] = raster.axes;
      const bool is_far = x.start * x.end() > 0 && y.start * y.end() > 0 && std::hypot(x.start, y.start) > 10;
      return fits_the_globe(raster) && is_far && x.step < 1. / 59 && is_whole(x.step * 3600 * 9) &&
             !is_whole(x.step * 1e4);
    }

    const char *const projection_remedy = "Project it to metres, as with: gdalwarp -t_srs EPSG:32633 -r "
                                          "bilinear IN OUT.tif (32633 is UTM zone 33 north).";

    Raster read_raster(const std::string &path, const std::string &variable)
    {
      Raster raster = is_ascii_grid(path) ? read_ascii_grid(path) : read_with_gdal(path, variable);
      AssertThrow(!is_in_degrees(raster),
                  ExcBadInput(concat("'", path, "' is in degrees of longitude and latitude",
                                     raster.projection.empty()
                                       ? ", by the size of its pixels; if it is not, give it a .prj file. "
                                       : ". ",
                                     projection_remedy)));
      return raster;
    }

    std::string checksum_text(const std::vector<double> &first, const double *values, const std::size_t n)
    {
      const auto sum =
        crc32_z(0, reinterpret_cast<const Bytef *>(first.data()), first.size() * sizeof(double));
      return concat(n, " values with the checksum ", std::hex,
                    crc32_z(sum, reinterpret_cast<const Bytef *>(values), n * sizeof(double)));
    }
  } // namespace

  DataFile::DataFile(std::string name, std::string file, const std::string &column,
                     const MPI_Comm communicator)
    : name(std::move(name)), path(std::move(file))
  {
    fail_together(communicator,
                  [&]
                  {
                    if (!is_ascii_grid(path) && !is_for_gdal(path))
                      table = read_table(path, column);
                  });
    if (table)
    {
      fingerprint = checksum_text(table->arguments, table->values.data(), table->values.size());
      return;
    }
    means = raster = shared_raster(communicator, [&] { return read_raster(path, column); });
    const auto [x, y] = raster.axes;
    const double *values = raster.values.get();
    fingerprint = checksum_text({x.start, x.end(), x.step, y.start, y.step}, values, raster.size());
    has_holes =
      std::any_of(values, values + raster.size(), [](const double value) { return std::isnan(value); });
  }

  void DataFile::refuse(const double x, const double y, const std::string &fault) const
  {
    const auto digits = std::setprecision(12);
    throw ExcBadInput(concat(digits, name, "(", x, table ? "" : concat(digits, ", ", y), ") has no value: '",
                             path, "' ", fault));
  }

  double DataFile::operator()(const double x, const double y) const
  {
    // The caller's own checks know best what to do about a state that is not finite.
    if (std::isnan(x) || std::isnan(y))
      return x + y;
    const auto digits = std::setprecision(12);
    if (table)
    {
      const double first = table->arguments.front(), last = table->arguments.back();
      if (!table->covers(x))
        refuse(x, y,
               concat(digits, "goes from ", first, " to ", last, ". Add rows, or hold the ",
                      x < first ? "first" : "last", " value as in ", name,
                      x < first ? "(max(t, " : "(min(t, ", x < first ? first : last, "))."));
      return (*table)(x);
    }

    const auto &[columns, rows] = raster.axes;
    if (!raster.covers(x, y))
      refuse(x, y,
             concat(digits, "covers x from ", columns.start, " to ", columns.end(), " and y from ",
                    rows.start, " to ", rows.end(), ". Keep the mesh within that.",
                    fits_the_globe(raster) && std::hypot(x, y) > 400
                      ? concat(" Is the raster in degrees? ", projection_remedy)
                      : ""));
    if (has_holes && raster.has_hole_at(x, y))
      refuse(x, y, "has no data there. Fill the hole (gdal_fillnodata.py), or leave it out of the mesh.");
    return means(std::clamp(x, columns.centre(0), columns.centre(columns.n - 1)),
                 std::clamp(y, rows.centre(0), rows.centre(rows.n - 1)));
  }

  void DataFile::average(const std::array<double, 2> &widths, const MPI_Comm communicator)
  {
    if (table || (widths[0] < 2 * spacing(0) && widths[1] < 2 * spacing(1)))
      return;
    means = shared_raster(
      communicator,
      [&] {
        return block_means(raster, {{std::max(widths[0], spacing(0)), std::max(widths[1], spacing(1))}});
      });
    if (!has_holes)
      raster.values.reset();
  }

  void DataFile::refuse_holes(const std::array<std::array<double, 2>, 3> &corners) const
  {
    if (!has_holes)
      return;
    const auto [a, b, c] = corners;
    const auto columns =
      raster.axes[0].centres_in(std::min({a[0], b[0], c[0]}), std::max({a[0], b[0], c[0]}));
    const auto rows = raster.axes[1].centres_in(std::min({a[1], b[1], c[1]}), std::max({a[1], b[1], c[1]}));
    for (std::size_t j = rows[0]; j < rows[1]; ++j)
      for (std::size_t i = columns[0]; i < columns[1]; ++i)
        if (std::isnan(raster.at(i, j)))
        {
          const double x = raster.axes[0].centre(i), y = raster.axes[1].centre(j);
          const auto side = [&](const auto &p, const auto &q)
          { return (p[0] - x) * (q[1] - y) - (p[1] - y) * (q[0] - x); };
          const auto [least, most] = std::minmax({side(a, b), side(b, c), side(c, a)});
          if (least * most >= -1e-9 * (most - least) * (most - least))
            (*this)(x, y);
        }
  }

  double DataFile::spacing(const unsigned int argument) const
  {
    return table ? (table->arguments.back() - table->arguments.front()) /
                     static_cast<double>(table->arguments.size() - 1)
                 : means.axes[argument].step;
  }
} // namespace fvsdg::internal
