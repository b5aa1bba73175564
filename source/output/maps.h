#pragma once

#include "output/pixel_water.h"

#include <map>
#include <string>

namespace fvsdg::internal
{
  /// The greatest depth and speed of shallow water at each pixel over a run, and the time of its arrival.
  ///
  /// Each rank keeps what it has seen. Extremes do not depend on the order in which they are combined, so the
  /// maps are the same on any ranks, and however the cells move between those.
  class Maps
  {
  public:
    using Arrays = std::map<std::string, std::vector<double>>;

    /// An `arrival_depth` of 0 is automatic.
    Maps(const std::array<PixelAxis, 2> &axes, double arrival_depth, MPI_Comm communicator);

    /// See PixelWater.
    void move_to(const GridPhysics &physics) { water.move_to(physics); }

    /// Takes a state into the maps. Rises count from the first. Collective.
    void record(const Snapshot &snapshot);

    /// The rise that counts as an arrival, and the depth up to which ground is dry.
    double arrival_depth() const { return threshold(lowest_rung()); }

    /// On the first rank, all that restore() needs. Collective.
    Arrays state();

    /// Whether the arrays are those of maps with the same pixels and arrival depth. If so it takes them.
    bool restore(const Arrays &stored);

    /// On the first rank, the maps and the terrain by their names. Collective.
    std::map<std::string, Raster> rasters();

  private:
    /// The automatic depth follows the greatest change of the depth, which is known only at the end. So
    /// arrivals are kept for a ladder of depths, each four times the last. It ends below the greatest change
    /// so far, and its lowest rung counts.
    static constexpr int automatic_rungs = 5;

    double threshold(int rung) const;
    int lowest_rung() const;

    /// The array that a rung has while it is on the ladder.
    std::vector<double> &arrivals_of(int rung);

    void start(const std::vector<PixelWater::Sample> &samples);
    void raise_ladder(const std::vector<PixelWater::Sample> &samples);

    /// Gives the first rank what all have seen.
    void gather();

    std::vector<double> settings() const;

    const std::array<PixelAxis, 2> axes;
    const double given_depth;
    const MPI_Comm communicator;
    PixelWater water;

    /// The ladder's unit of length.
    const double extent;

    double greatest_change;

    /// By pixel. The first is empty before the first record.
    std::vector<double> initial_depths, depths, speeds;
    std::vector<std::vector<double>> arrivals;
  };
} // namespace fvsdg::internal
