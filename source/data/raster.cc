#include "data/raster.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace fvsdg::internal
{
  namespace
  {
    /// What round-off may move a point by, in pixels.
    constexpr double pixel_slack = 1e-5;

    /// The two pixels round a coordinate, and their weights.
    struct Bracket
    {
      Bracket(const PixelAxis &axis, const double coordinate)
      {
        const double index = std::clamp(axis.index_of(coordinate), 0., static_cast<double>(axis.n - 1));
        const auto low = static_cast<std::size_t>(index);
        pixels = {{low, std::min(low + 1, axis.n - 1)}};
        weights = {{1 - (index - std::floor(index)), index - std::floor(index)}};
      }

      std::array<std::size_t, 2> pixels{};
      std::array<double, 2> weights{};
    };

    /// The mean of the data of a row between two places, which count in pixels from its edge.
    double block_mean(const double *row, const double from, const double to)
    {
      double sum = 0, length = 0;
      for (auto i = static_cast<std::size_t>(from); static_cast<double>(i) < to - pixel_slack; ++i)
        if (!std::isnan(row[i]))
        {
          // A part of a pixel has its value at its own centre.
          const auto edge = static_cast<double>(i);
          const double low = std::max(from, edge), high = std::min(to, edge + 1),
                       offset = (low + high) / 2 - (edge + 0.5);
          const double slope = low > edge                 ? row[i + 1] - row[i]
                               : high < edge + 1 && i > 0 ? row[i] - row[i - 1]
                                                          : 0;
          sum += (high - low) * (row[i] + (std::isnan(slope) ? 0 : offset * slope));
          length += high - low;
        }
      return length > 0 ? sum / length : std::numeric_limits<double>::quiet_NaN();
    }

    /// The value beyond an outer block of `width` pixels. Up to the centre of the last of them, the line to
    /// it stays within their values.
    double beyond_block(const double outer, const double inner, const double *pixels, const double width)
    {
      double low = outer, high = outer;
      for (std::size_t i = 0; i < static_cast<std::size_t>(width); ++i)
      {
        low = std::fmin(low, pixels[i]);
        high = std::fmax(high, pixels[i]);
      }
      const double reach = (width - 1) / (2 * width);
      return std::isnan(outer - inner)
               ? outer
               : outer + std::clamp(outer - inner, (low - outer) / reach, (high - outer) / reach);
    }

    /// block_means() along x, with the axes swapped afterwards.
    Raster transposed_means(const Raster &raster, const double block_width)
    {
      const auto [along, across] = raster.axes;
      const auto n_pixels = static_cast<double>(along.n);
      const double n_blocks = std::max(std::ceil(n_pixels * along.step / block_width), 2.),
                   width = n_pixels / n_blocks;
      const bool stays = width < 2;
      const PixelAxis blocks = stays ? along
                                     : PixelAxis{static_cast<std::size_t>(n_blocks) + 2,
                                                 along.start - width * along.step, width * along.step};

      std::vector<double> result(blocks.n * across.n), means(blocks.n);
      for (std::size_t j = 0; j < across.n; ++j)
      {
        const double *row = raster.values.get() + j * along.n;
        if (!stays)
        {
          const std::size_t last = blocks.n - 1;
          for (std::size_t b = 1; b < last; ++b)
            means[b] = block_mean(row, static_cast<double>(b - 1) * width, static_cast<double>(b) * width);
          means[0] = beyond_block(means[1], means[2], row, width);
          means[last] = beyond_block(means[last - 1], means[last - 2],
                                     row + along.n - static_cast<std::size_t>(width), width);
        }
        for (std::size_t b = 0; b < blocks.n; ++b)
          result[b * across.n + j] = stays ? row[b] : means[b];
      }
      return {{{across, blocks}}, std::move(result)};
    }
  } // namespace

  std::array<std::size_t, 2> PixelAxis::centres_in(const double low, const double high) const
  {
    const auto limited = [&](const double index)
    { return static_cast<std::size_t>(std::clamp(index, 0., static_cast<double>(n))); };
    return {{limited(std::ceil(index_of(low) - pixel_slack)),
             limited(std::floor(index_of(high) + pixel_slack) + 1)}};
  }

  Raster::Raster(const std::array<PixelAxis, 2> &axes, std::vector<double> values) : axes(axes)
  {
    AssertDimension(values.size(), size());
    const auto owner = std::make_shared<std::vector<double>>(std::move(values));
    this->values = {owner, owner->data()};
  }

  bool Raster::covers(const double x, const double y) const
  {
    const auto is_within = [](const PixelAxis &axis, const double coordinate)
    {
      const double index = axis.index_of(coordinate);
      return index >= -1 - pixel_slack && index <= static_cast<double>(axis.n) + pixel_slack;
    };
    return is_within(axes[0], x) && is_within(axes[1], y);
  }

  bool Raster::has_hole_at(const double x, const double y) const
  {
    const Bracket columns(axes[0], x), rows(axes[1], y);
    for (unsigned int j = 0; j < 2; ++j)
      for (unsigned int i = 0; i < 2; ++i)
        if (std::min(columns.weights[i], rows.weights[j]) > 0.5 - pixel_slack &&
            !std::isnan(at(columns.pixels[i], rows.pixels[j])))
          return false;
    return true;
  }

  double Raster::operator()(const double x, const double y) const
  {
    // Differences keep level ground level to the last bit.
    const auto between = [](const double a, const double b, const double weight) {
      return std::isnan(a) ? b : std::isnan(b) ? a : a + weight * (b - a);
    };
    const Bracket columns(axes[0], x), rows(axes[1], y);
    const auto in_row = [&](const std::size_t j)
    { return between(at(columns.pixels[0], j), at(columns.pixels[1], j), columns.weights[1]); };
    return between(in_row(rows.pixels[0]), in_row(rows.pixels[1]), rows.weights[1]);
  }

  void reverse_rows(std::vector<double> &values, const std::size_t n_columns)
  {
    for (double *top = values.data(), *bottom = top + values.size() - n_columns; top < bottom;
         top += n_columns, bottom -= n_columns)
      std::swap_ranges(top, top + n_columns, bottom);
  }

  Raster block_means(const Raster &raster, const std::array<double, 2> &widths)
  {
    return transposed_means(transposed_means(raster, widths[0]), widths[1]);
  }
} // namespace fvsdg::internal
