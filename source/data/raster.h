#pragma once

#include <deal.II/base/mpi.h>

#include <array>
#include <functional>
#include <memory>
#include <string>
#include <vector>

namespace fvsdg::internal
{
  /// The columns or the rows of a raster.
  struct PixelAxis
  {
    std::size_t n = 0;

    /// The lower edge of the first pixel, and the size of each.
    double start = 0, step = 0;

    double end() const { return start + step * static_cast<double>(n); }
    double centre(const std::size_t i) const { return start + step * (static_cast<double>(i) + 0.5); }

    /// The coordinate in pixels from the first centre.
    double index_of(const double coordinate) const { return (coordinate - start) / step - 0.5; }

    /// The first of the pixels whose centres are in an interval, and the one after the last.
    std::array<std::size_t, 2> centres_in(double low, double high) const;
  };

  /// Values at the centres of pixels. Copies share them.
  struct Raster
  {
    Raster() = default;
    Raster(const std::array<PixelAxis, 2> &axes, std::vector<double> values);

    std::array<PixelAxis, 2> axes;

    /// Row by row from the south. NaN stands for no data.
    std::shared_ptr<const double> values;

    /// The coordinate system as a .prj file has it, or empty.
    std::string projection;

    std::size_t size() const { return axes[0].n * axes[1].n; }
    double at(const std::size_t i, const std::size_t j) const { return values.get()[j * axes[0].n + i]; }

    /// Whether a point is no further than half a pixel beyond the edges.
    bool covers(double x, double y) const;

    /// Whether a point is inside a pixel with no data, and not on the edge of one with data.
    bool has_hole_at(double x, double y) const;

    /// Bilinear between those of the four nearest centres that have data, and constant beyond the outer ones.
    double operator()(double x, double y) const;
  };

  /// Files have the northern row first.
  void reverse_rows(std::vector<double> &values, std::size_t n_columns);

  /// The means over blocks of about the given widths; an axis whose pixels are half as wide or more stays as
  /// it is. A further block on each side carries the slope on to the raster's outer centres, so a plane stays
  /// one.
  Raster block_means(const Raster &raster, const std::array<double, 2> &widths);

  /// Calls `make` on one rank of each machine, whose ranks then share the values; or have copies, if the
  /// machine is short of shared memory. Collective, also in what it throws.
  Raster shared_raster(MPI_Comm communicator, const std::function<Raster()> &make);
} // namespace fvsdg::internal
