#pragma once

#include "physics/grid_physics.h"
#include <deal.II/base/aligned_vector.h>
#include <deal.II/base/array_view.h>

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
    /// The physics must outlive the object. Face means are kept and sent only `with_traces`.
    Neighborhood(const GridPhysics &physics, bool with_traces);

    /// What a pack knows of itself. The deviations, by component and face, are from the first modes, which
    /// are above the means by `lifts` in a curved cell.
    struct Own
    {
      const Grid::CellPack &pack;
      const Pack *means, *deviations, *lifts;
    };

    /// Keeps what neighbours see of a pack.
    void publish(const Own &own);

    /// Starts to fetch that from other ranks, once all of this rank's cells are published.
    void start_update() { exchange.start(table.data(), table.data() + grid.n_owned * row_length); }

    /// To be called before a cell at the border to another rank is asked about.
    void finish_update() { exchange.finish(); }

    const double *means(const unsigned int cell) const { return &table[cell * row_length]; }

    /// By component: the mean over a face less that over the cell.
    const double *face_deviations(const unsigned int cell, const unsigned int face) const
    {
      AssertIndexRange((1 + face) * n_components, row_length);
      return means(cell) + std::size_t(1 + face) * n_components;
    }

    /// Whether an owned cell's neighbours are as on a uniform mesh. Packs of such cells are faster.
    bool is_uniform(const unsigned int cell) const { return weight_rows[cell] == 0; }

    bool is_uniform(const Lanes<unsigned int> &cells) const
    {
      return std::all_of(cells.begin(), cells.end(),
                         [&](const unsigned int cell) { return is_uniform(cell); });
    }

    /// Some lanes of one of the grid's packs, and the last pack that holds one of their cells or neighbours.
    /// It is none if such a cell is on another rank.
    struct Reach
    {
      unsigned int lanes, last_pack;
    };

    /// The lanes of a pack whose neighbours follow within `near_packs`, and the others.
    const std::array<Reach, 2> &reaches(const unsigned int pack) const { return pack_links[pack].reaches; }
    static constexpr unsigned int near_packs = 32;

    /// The numbers of the other packs that hold neighbours of a pack's cells.
    dealii::ArrayView<const unsigned int> packs_around(const unsigned int pack) const
    {
      return {neighboring_packs.data() + pack_links[pack].start, pack_links[pack].count};
    }

    /// Asks ahead for what publish() writes of a pack, and for what is known of its neighbours.
    FVSDG_INLINE void prefetch_pack(const unsigned int pack) const
    {
      for (const unsigned int cell : grid.packs[pack].cells)
        prefetch(means(cell), row_length);
      prefetch(&weight_rows[grid.packs[pack].cells[0]], 1);
      prefetch_after(pack_links, pack);
      prefetch_after(neighboring_packs, pack_links[pack].start);
    }

    /// Likewise for the list of an owned cell's neighbours.
    FVSDG_INLINE void prefetch_sides(const unsigned int cell) const
    {
      prefetch(&sides[std::size_t(cell) * n_faces], 1);
    }

    /// Calls `visit(neighbor)` for all around an owned cell. The grid's links are seldom in the cache.
    template <typename Visit>
    void for_each_neighbor(const unsigned int cell, const Visit &visit) const
    {
      for (unsigned int f = 0; f < n_faces; ++f)
        if (const Side &side = sides[std::size_t(cell) * n_faces + f]; side.is_divided)
          for (const Grid::Link &link : grid.links(cell, f))
            visit(link.neighbor);
        else if (side.is_shared || side.cell != cell)
          visit(side.cell);
    }

    /// The mean beyond a face. At the boundary it is the cell's own.
    void load_beyond(const Lanes<unsigned int> &cells, unsigned int face, Pack *result);

    /// The estimates by component, face and side.
    void estimate(const Own &own, Pack *estimates);

    /// By component and face, for the cells of the last estimate(): the mean of the trace beyond the face
    /// less that of the cell's own. It is zero at the boundary, and towards a larger cell.
    void find_jumps(const Own &own, Pack *jumps);

    /// For uniform cells, by axis, component and face: the deviation, its first estimate and the jump.
    void compare_uniformly(const Own &own, Pack *result);

    /// The lowest mean beyond a face less the cell's own, or 0, for the cells that were last estimated or
    /// compared.
    Pack least_difference(unsigned int c) const;

  private:
    /// The cell beyond a face, which at the boundary is the cell itself; and that cell's face.
    struct Side
    {
      unsigned int cell;
      std::uint8_t face;

      /// Whether the two traces are means over the same place, and whether there are several cells.
      bool is_shared, is_divided;
    };

    Side side_of(unsigned int cell, const Grid::Link &link, bool is_divided) const;
    void link_packs();
    void add_weights(unsigned int cell, const Position *offsets, const Position *targets);

    template <typename Components, typename Faces>
    void compare_uniformly(const Own &own, Components n, Faces faces, Pack *result);

    /// Loads the means beyond a face, or else the face_deviations() there.
    template <bool are_traces>
    void load_sides(const Lanes<unsigned int> &cells, unsigned int face, Pack *result);

    const GridPhysics &physics;
    const Grid &grid;
    const unsigned int n_components, n_faces;

    /// A row of `table` has the means of a cell, and then its face_deviations().
    const std::size_t row_length;
    dealii::AlignedVector<double> table;
    std::vector<double> averages;
    Exchange exchange;

    /// For each cell its row of `weights`. Row 0 is for uniform meshes. A row has, by face and side, the
    /// weights of the differences to each neighbour and of the deviation itself.
    std::vector<unsigned int> weight_rows;
    std::vector<double> weights;

    /// By owned cell and face.
    std::vector<Side> sides;

    /// By pack: its part of `neighboring_packs`, and its reaches().
    struct PackLinks
    {
      unsigned int start, count;
      std::array<Reach, 2> reaches;
    };
    std::vector<PackLinks> pack_links;
    std::vector<unsigned int> neighboring_packs;

    std::vector<Pack> beyond, differences, lane_weights;
  };
} // namespace fvsdg::internal
