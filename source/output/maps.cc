#include "output/maps.h"

#include "base/collective_errors.h"
#include "base/reduction.h"
#include <fvsdg/base/exceptions.h>

#include <algorithm>
#include <cmath>

namespace fvsdg::internal
{
  namespace
  {
    void reduce_to_first(std::vector<double> &values, const MPI_Op operation, const MPI_Comm communicator)
    {
      const bool is_first = dealii::Utilities::MPI::this_mpi_process(communicator) == 0;
      MPI_Reduce(is_first ? MPI_IN_PLACE : values.data(), values.data(), static_cast<int>(values.size()),
                 MPI_DOUBLE, operation, 0, communicator);
    }
  } // namespace

  Maps::Maps(const std::array<PixelAxis, 2> &axes, const double arrival_depth, const MPI_Comm communicator)
    : axes(axes), given_depth(arrival_depth), communicator(communicator), water(axes),
      extent(std::max(axes[0].end() - axes[0].start, axes[1].end() - axes[1].start)),
      greatest_change(1e-12 * extent), depths(axes[0].n * axes[1].n), speeds(depths.size()),
      arrivals(given_depth > 0 ? 1 : automatic_rungs, std::vector<double>(depths.size(), HUGE_VAL))
  {
  }

  double Maps::threshold(const int rung) const
  {
    return given_depth > 0 ? given_depth : std::ldexp(extent, 2 * rung);
  }

  int Maps::lowest_rung() const
  {
    return given_depth > 0
             ? 0
             : static_cast<int>(std::floor(0.5 * std::ilogb(greatest_change / extent))) + 1 - automatic_rungs;
  }

  std::vector<double> &Maps::arrivals_of(const int rung)
  {
    const int n = static_cast<int>(arrivals.size());
    return arrivals[(rung % n + n) % n];
  }

  void Maps::start(const std::vector<PixelWater::Sample> &samples)
  {
    initial_depths.resize(depths.size());
    for (const PixelWater::Sample &sample : samples)
      initial_depths[sample.pixel] = std::max(initial_depths[sample.pixel], sample.depth);
    MPI_Allreduce(MPI_IN_PLACE, initial_depths.data(), static_cast<int>(depths.size()), MPI_DOUBLE, MPI_MAX,
                  communicator);
    // The round-off in still water is no wave.
    greatest_change =
      std::max(greatest_change, 1e-7 * *std::max_element(initial_depths.begin(), initial_depths.end()));
  }

  void Maps::raise_ladder(const std::vector<PixelWater::Sample> &samples)
  {
    const int before = lowest_rung();
    for (const PixelWater::Sample &sample : samples)
      if (!sample.is_in_hollow)
        greatest_change = std::max(greatest_change, std::abs(sample.depth - initial_depths[sample.pixel]));
    Reduction().max(greatest_change).all_reduce(communicator);
    for (int rung = before; rung < std::min(lowest_rung(), before + automatic_rungs); ++rung)
      arrivals_of(rung).assign(depths.size(), HUGE_VAL);
  }

  void Maps::record(const Snapshot &snapshot)
  {

    const std::vector<PixelWater::Sample> *samples = nullptr;
    fail_together(communicator, [&] { samples = &water.sample(snapshot, arrival_depth()); });
    const bool is_first = initial_depths.empty();
    if (is_first)
      start(*samples);
    raise_ladder(*samples);

    const int lowest = lowest_rung();
    const double least = threshold(lowest);
    std::array<double *, automatic_rungs> times{};
    for (unsigned int i = 0; i < arrivals.size(); ++i)
      times[i] = arrivals_of(lowest + static_cast<int>(i)).data();
    for (const auto &[pixel, depth, speed, is_in_hollow] : *samples)
    {
      // A lake fills its hollows from the start. A film that is drying up does not.
      if (is_in_hollow && !is_first)
        continue;
      if (depth > least)
        speeds[pixel] = std::max(speeds[pixel], speed);
      if (depth <= depths[pixel])
        continue;
      depths[pixel] = depth;
      double rise = depth - initial_depths[pixel];
      for (std::size_t i = 0; i < arrivals.size() && rise > least; ++i, rise /= 4)
        times[i][pixel] = std::min(times[i][pixel], snapshot.time);
    }
  }

  void Maps::gather()
  {
    reduce_to_first(depths, MPI_MAX, communicator);
    reduce_to_first(speeds, MPI_MAX, communicator);
    for (std::vector<double> &times : arrivals)
      reduce_to_first(times, MPI_MIN, communicator);
  }

  std::vector<double> Maps::settings() const
  {
    return {axes[0].start, axes[1].start, axes[0].step, axes[0].end(), axes[1].end(), given_depth};
  }

  Maps::Arrays Maps::state()
  {
    gather();
    if (dealii::Utilities::MPI::this_mpi_process(communicator) > 0)
      return {};
    Arrays stored{{"map settings", settings()},
                  {"map change", {greatest_change}},
                  {"map initial depths", initial_depths},
                  {"map depths", depths},
                  {"map speeds", speeds}};
    for (std::size_t i = 0; i < arrivals.size(); ++i)
      stored[concat("map arrivals ", i)] = arrivals[i];
    return stored;
  }

  bool Maps::restore(const Arrays &stored)
  {
    if (stored.count("map settings") == 0 || stored.at("map settings") != settings())
      return false;
    greatest_change = stored.at("map change").at(0);
    initial_depths = stored.at("map initial depths");
    depths = stored.at("map depths");
    speeds = stored.at("map speeds");
    for (std::size_t i = 0; i < arrivals.size(); ++i)
      arrivals[i] = stored.at(concat("map arrivals ", i));
    return true;
  }

  std::map<std::string, Raster> Maps::rasters()
  {
    std::vector<double> terrain;
    fail_together(communicator, [&] { terrain = water.terrain(); });
    reduce_to_first(terrain, MPI_MAX, communicator);
    gather();
    if (dealii::Utilities::MPI::this_mpi_process(communicator) > 0)
      return {};

    std::vector<double> surfaces(depths.size());
    std::transform(terrain.begin(), terrain.end(), depths.begin(), surfaces.begin(), std::plus<>());
    const auto above = [&](const double least_depth, std::vector<double> values)
    {
      for (std::size_t pixel = 0; pixel < values.size(); ++pixel)
        if (depths[pixel] <= least_depth || std::isinf(values[pixel]))
          values[pixel] = std::numeric_limits<double>::quiet_NaN();
      return Raster(axes, std::move(values));
    };
    const double dry = arrival_depth();
    return {{"max_depth", above(dry, depths)},
            {"max_surface", above(dry, surfaces)},
            {"max_speed", above(dry, speeds)},
            {"arrival_time", above(dry, arrivals_of(lowest_rung()))},
            {"terrain", above(-1, terrain)}};
  }
} // namespace fvsdg::internal
