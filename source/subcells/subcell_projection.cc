#include "subcells/subcell_projection.h"

#include "grid/projection.h"
#include "subcells/prolongation.h"
#include "subcells/subcell_bottom.h"

namespace fvsdg::internal
{
  SubcellProjection::SubcellProjection(SubcellSpace &space)
    : space(space), grid(space.grid), loaded(space.physics), values(space.row_length),
      means(space.n_components)
  {
  }

  // An even number of points has none in the middle of a cell, where data often jump.
  const CellIntegrals &SubcellProjection::integrals()
  {
    if (!sampling)
      sampling.emplace(grid,
                       composite_rule(grid.shape(), grid.shape().gauss(16U >> grid.dim()), space.basis.n));
    return *sampling;
  }

  void SubcellProjection::set_offset(const unsigned int cell, double *row)
  {
    if (space.physics.offset != nullptr)
      SubcellBottom(space, integrals(), cell).write_means(row + space.n_components * space.basis.n_subcells);
  }

  void SubcellProjection::add_rows(const std::vector<unsigned int> &cells, SparseBlock &block)
  {
    for (const unsigned int cell : cells)
      set_offset(cell, block.add(cell));
  }

  void SubcellProjection::from_modes(const std::vector<unsigned int> &cells, const double *solution,
                                     const InvariantSet &set, const SparseBlock &block, double *rows)
  {
    const unsigned int n = space.n_components, n_subcells = space.basis.n_subcells;
    const bool has_offset = space.physics.offset != nullptr;
    for_each_pack(
      grid, cells,
      [&](const Grid::CellPack &pack)
      {
        DataFaults no_faults;
        const Pack *modes = loaded.load(pack.cells, {solution, nullptr, 0, 0, no_faults});
        space.spread(pack, space.n_fields, modes, values.data());
        grid.means(pack, n, modes, means.data());
        const Pack theta = has_offset ? Pack(1.) : set.theta(means.data(), n_subcells, values.data());
        for (unsigned int i = 0; i < n * n_subcells; ++i)
          values[i] = math::if_less(
            theta, Pack(1.), means[i / n_subcells] + theta * (values[i] - means[i / n_subcells]), values[i]);

        std::vector<double> own(space.row_length);
        for (unsigned int l = 0; l < pack.count; ++l)
        {
          const unsigned int cell = pack.cells[l];
          for (unsigned int i = 0; i < own.size(); ++i)
            own[i] = values[i][l];
          if (has_offset)
            move_to_bottom(space, {{own.data(), block.row(cell) + n * n_subcells, cell}});
          std::copy(own.begin(), own.end(), rows + block.start(cell));
        }
      });
  }

  void SubcellProjection::from_field(const unsigned int cell, const Field &state, const double time,
                                     double *row)
  {
    const unsigned int n = space.n_components, n_subcells = space.basis.n_subcells,
                       n_points = integrals().rule.size() / n_subcells;
    const std::vector<double> weights = integrals().weights(cell);
    std::vector<double> samples(weights.size() * n);
    for (unsigned int q = 0; q < weights.size(); ++q)
      state.evaluate(integrals().geometry.position(cell, q), time, &samples[q * n]);

    for (unsigned int s = 0; s < n_subcells; ++s)
      for (unsigned int c = 0; c < n; ++c)
      {
        const double first = samples[s * n_points * n + c];
        double excess = 0, volume = 0;
        for (unsigned int q = s * n_points; q < (s + 1) * n_points; ++q)
        {
          excess += weights[q] * (samples[q * n + c] - first);
          volume += weights[q];
        }
        row[c * n_subcells + s] = first + excess / volume;
      }
    if (space.physics.offset != nullptr)
      SubcellBottom(space, integrals(), cell).keep_surface(samples, row);
  }

  // Subcells nest, so the halves of a curved one keep its total if they all take its mean.
  void SubcellProjection::from_parent(const double *parent, const std::vector<unsigned int> &children,
                                      const InvariantSet &set, SparseBlock &block)
  {
    const bool is_affine =
      std::all_of(children.begin(), children.end(),
                  [&](const unsigned int cell) { return grid.cells[cell].curved == none; });
    add_rows(children, block);
    std::vector<std::vector<double>> offsets;
    std::vector<WaterOnSubcells> family;
    for (unsigned int child = 0; child < children.size(); ++child)
    {
      double *row = block.row(children[child]);
      offsets.emplace_back(row + space.n_components * space.basis.n_subcells, row + space.row_length);
      prolong(space, set, is_affine, parent, child, row);
      family.push_back({row, offsets.back().data(), children[child]});
    }
    if (space.physics.offset != nullptr)
      move_to_bottom(space, family);
  }
} // namespace fvsdg::internal
