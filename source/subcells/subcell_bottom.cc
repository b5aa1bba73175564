#include "subcells/subcell_bottom.h"

#include <fvsdg/base/numbers.h>

namespace fvsdg::internal
{
  SubcellBottom::SubcellBottom(SubcellSpace &space, const CellIntegrals &integrals, const unsigned int cell)
    : space(space), cell(cell), n_subcells(space.basis.n_subcells),
      n_points(integrals.rule.size() / n_subcells), weights(integrals.weights(cell)), heights(weights.size())
  {
    for (unsigned int q = 0; q < heights.size(); ++q)
      space.physics.offset_field.evaluate(integrals.geometry.position(cell, q), 0, &heights[q]);
  }

  // What the two quadratures differ by goes to the subcells in which the bottom varies, as far as each stays
  // between its lowest and its highest point. So no dry land sinks below a lake.
  void SubcellBottom::write_means(double *means) const
  {
    for (unsigned int s = 0; s < n_subcells; ++s)
    {
      double excess = 0, volume = 0;
      for (unsigned int q = s * n_points; q < (s + 1) * n_points; ++q)
      {
        excess += weights[q] * (heights[q] - heights[s * n_points]);
        volume += weights[q];
      }
      means[s] = heights[s * n_points] + excess / volume;
    }

    const double lack = space.physics.mean_offset(cell) - space.average(cell, means);
    std::vector<double> rooms(n_subcells);
    for (unsigned int s = 0; s < n_subcells; ++s)
    {
      const auto [low, high] = std::minmax_element(&heights[s * n_points], &heights[s * n_points] + n_points);
      rooms[s] = (lack > 0 ? *high : *low) - means[s];
    }
    const double room = space.average(cell, rooms.data()),
                 share = std::abs(room) > std::abs(lack) ? lack / room : 1;
    for (unsigned int s = 0; s < n_subcells; ++s)
      means[s] += share * rooms[s];
  }

  void SubcellBottom::keep_surface(const std::vector<double> &states, double *row) const
  {
    const unsigned int n = space.n_components;
    for (unsigned int s = 0; s < n_subcells; ++s)
    {
      double wet_area = 0, surface = 0, lowest_dry = std::numeric_limits<double>::infinity();
      for (unsigned int q = s * n_points; q < (s + 1) * n_points; ++q)
        if (states[q * n] > 0)
        {
          wet_area += weights[q];
          surface += weights[q] * (states[q * n] + heights[q]);
        }
        else
          lowest_dry = std::min(lowest_dry, heights[q]);

      // Dry land below the surface is no shore: it lies behind a dam.
      const auto [low, high] = std::minmax_element(&heights[s * n_points], &heights[s * n_points] + n_points);
      if (!(row[s] > 0) || surface / wet_area > lowest_dry + 0.1 * (*high - *low))
        continue;
      const double factor = std::max(surface / wet_area - row[n * n_subcells + s], 0.) / row[s];
      for (unsigned int c = 0; c < n; ++c)
        row[c * n_subcells + s] *= factor;
    }
  }

  void move_to_bottom(SubcellSpace &space, const std::vector<WaterOnSubcells> &cells)
  {
    const unsigned int n = space.n_components, n_subcells = space.basis.n_subcells;
    std::vector<double> mean(n), depths;
    double volume = 0, above_bottom = 0;
    for (const auto &[row, bottom, cell] : cells)
    {
      for (unsigned int s = 0; s < n_subcells; ++s)
        depths.push_back(row[s] != 0 ? std::max(row[s] + row[n * n_subcells + s] - bottom[s], 0.) : 0);
      const double own = space.grid.cells[cell].volume;
      volume += own;
      above_bottom += own * space.average(cell, &*(depths.end() - n_subcells));
      for (unsigned int c = 0; c < n; ++c)
        mean[c] += own * space.average(cell, row + c * n_subcells);
    }

    // Water that is lost in the round-off of the bottom spreads evenly.
    const double factor = above_bottom > 0 ? mean[0] / above_bottom : 0;
    for (double &value : mean)
      value /= volume;
    for (double &depth : depths)
      depth = factor > 0 ? factor * depth : mean[0];

    // What moves has the mean velocity. If any subcell then outruns a front onto dry land, all get that
    // velocity.
    const GasPoint water = space.equation.gas_point(mean.data());
    const double spread =
      norm(water.velocity) + (water.density > 0 ? 2 * std::sqrt(2 * water.pressure / water.density) : 0);
    const auto slip = [&](const double *subcell, const unsigned int c)
    { return subcell[c * n_subcells] - water.velocity[c - 1] * *subcell; };
    bool keeps_slip = true;
    for (std::size_t i = 0; i < depths.size(); ++i)
      for (unsigned int c = 1; c < n; ++c)
        keeps_slip =
          keeps_slip && std::abs(slip(cells[i / n_subcells].row + i % n_subcells, c)) <= spread * depths[i];

    for (std::size_t i = 0; i < depths.size(); ++i)
    {
      double *subcell = cells[i / n_subcells].row + i % n_subcells;
      for (unsigned int c = 1; c < n; ++c)
        subcell[c * n_subcells] = water.velocity[c - 1] * depths[i] + (keeps_slip ? slip(subcell, c) : 0);
      subcell[0] = depths[i];
      subcell[n * n_subcells] = cells[i / n_subcells].bottom[i % n_subcells];
    }
  }
} // namespace fvsdg::internal
