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

      /// Whether the depth is several times the mean one of its subcell or cell. It is then that of a hollow
      /// under a level surface, which there may not be the water to fill.
      bool is_in_hollow;
    };

    explicit PixelWater(const std::array<PixelAxis, 2> &axes);

    /// To be called first, and whenever the mesh has changed. The physics must stay until the next call.
    void move_to(const GridPhysics &on_grid);

    /// The wet pixels of this rank's cells, but for some that have no more than a `film`.
    const std::vector<Sample> &sample(const Snapshot &snapshot, double film);

    /// The bottom at the pixels of this rank's cells and maybe others, and elsewhere minus infinity.
    const std::vector<double> &terrain();

  private:
    double bottom_at(std::size_t pixel);

    void sample_polynomial(unsigned int cell, const double *modes, double film);
    void sample_subcells(unsigned int cell, const SubcellValues &subcells, double film);

    const GridPhysics *physics = nullptr;
    const Grid *grid = nullptr;
    PixelCells cells;
    std::vector<double> bottoms;
    std::vector<Sample> samples;

    /// The pixel that is being read.
    std::size_t current = 0;
  };
} // namespace fvsdg::internal
