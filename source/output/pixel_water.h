#pragma once

#include "output/pixel_cells.h"
#include "output/sampling.h"
#include "physics/grid_physics.h"

namespace fvsdg::internal
{
  /// Reads the depth and the speed of shallow water at the centres of pixels.
  class PixelWater
  {
  public:
    struct Sample
    {
      std::size_t pixel;
      double depth, speed;
    };

    explicit PixelWater(const std::array<PixelAxis, 2> &axes);

    /// To be called first, and whenever the mesh has changed.
    void move_to(const GridPhysics &new_physics);

    /// The wet pixels of this rank's cells, but for the cells whose mean depth is at most `negligible`.
    const std::vector<Sample> &sample(const Snapshot &snapshot, double negligible);

    /// The bottom at the pixels of this rank's cells and maybe others, and elsewhere minus infinity.
    const std::vector<double> &terrain();

  private:
    double bottom_at(std::size_t pixel);
    void sample_polynomial(unsigned int cell, const double *modes);
    void sample_subcells(unsigned int cell, const SubcellValues &subcells);

    const GridPhysics *physics = nullptr;
    PixelCells cells;
    std::vector<double> bottoms;
    std::vector<Sample> samples;

    /// The pixel that is being read.
    std::size_t current = 0;
  };
} // namespace fvsdg::internal
