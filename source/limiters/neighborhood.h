#pragma once

#include "physics/grid_physics.h"

namespace fvsdg::internal
{
  /**
   * The means around each cell, and what they say of the cell's deviations at its faces.
   *
   * Each deviation has two estimates, from the neighbour beyond its face and from the opposite one. On a
   * uniform mesh they are the differences of the means, twice what a linear field has. Elsewhere other
   * neighbours make up for the offset, so that a linear field always has at least half as much again as it
   * needs. The estimates are those of the limited variables.
   */
  class Neighborhood
  {
  public:
    /// The physics must outlive the object.
    explicit Neighborhood(const GridPhysics &physics);

    /// Keeps the means of a pack.
    void set_means(const Lanes<unsigned int> &cells, const Pack *means)
    {
      store_rows(means, n_components, cells, cell_means.data());
    }

    /// Starts to fetch the means of other ranks, once all of this rank's are set.
    void start_update()
    {
      exchange.start(cell_means.data(), cell_means.data() + std::size_t(grid.n_owned) * n_components);
    }

    /// To be called before a cell at the border to another rank is asked about.
    void finish_update() { exchange.finish(); }

    const double *means(const unsigned int cell) const
    {
      return &cell_means[std::size_t(cell) * n_components];
    }

    /// The mean beyond a face. At the boundary it is the cell's own.
    void load_beyond(const Lanes<unsigned int> &cells, unsigned int face, Pack *result);

    /// The estimates by component, face and side, for the deviations by component and face.
    void estimate(const Lanes<unsigned int> &cells, const Pack *deviations, Pack *estimates);

  private:
    void add_weights(unsigned int cell, const Position *offsets, const Position *targets);

    const GridPhysics &physics;
    const Grid &grid;
    const unsigned int n_components, n_faces;
    std::vector<double> cell_means, averages;
    Exchange exchange;

    /// For each cell its row of `weights`. Row 0 is for uniform meshes. A row has, by face and side, the
    /// weights of the differences to each neighbour and of the deviation itself.
    std::vector<unsigned int> weight_rows;
    std::vector<double> weights;

    std::vector<Pack> own, differences, lane_weights;
  };
} // namespace fvsdg::internal
