#pragma once

#include "base/fixed_size.h"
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

    /// The reverse, for affine cells.
    void load_published(const Lanes<unsigned int> &cells, Pack *means, Pack *deviations) const;

    /// Starts to fetch what other ranks have published, once all of this rank's cells are.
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

    /// Whether an owned cell is affine, with neighbours as on a uniform mesh. Packs of such cells are faster.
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

    /// Asks ahead for what publish() writes of a pack, and for its reaches().
    FVSDG_INLINE void prefetch_pack(const unsigned int pack) const
    {
      for (const unsigned int cell : grid.packs[pack].cells)
        prefetch(means(cell), row_length);
      prefetch(&pack_links[pack], 1);
    }

    /// Likewise for its packs_around(), and for its cells' neighbours.
    FVSDG_INLINE void prefetch_links(const unsigned int pack) const
    {
      prefetch(neighboring_packs.data() + pack_links[pack].start, 1);
      const std::size_t first = grid.packs[pack].cells[0];
      prefetch(&weight_rows[first], 1);
      prefetch(&sides[first * n_faces], std::size_t(grid.packs[pack].count) * n_faces);
    }

    /// Likewise for the neighbours of one owned cell.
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

    /// The deviation at a face, its first estimate, and the jump.
    template <int n>
    using Comparison = std::array<Values<Pack, n>, 3>;

    /// estimate() and find_jumps() in one, at a face of uniform cells with `n` components and `faces` faces.
    template <int n, int faces>
    FVSDG_INLINE Comparison<n> compare_uniformly(const Own &own, const unsigned int face)
    {
      Lanes<const double *> rows, traces;
      FVSDG_UNROLL
      for (unsigned int l = 0; l < n_lanes; ++l)
      {
        const Side &side = sides[std::size_t(own.pack.cells[l]) * faces + face];
        rows[l] = &table[std::size_t(side.cell) * n * (1 + faces)];
        traces[l] = rows[l] + std::size_t(1 + side.face) * n;
      }
      Values<Pack, n> mean, trace, deviation = read<n>(own.deviations + face, faces);
      gather_unrolled<n>(rows, 0, &mean[0]);
      gather_unrolled<n>(traces, 0, &trace[0]);
      Values<Pack, n> difference = mean - read<n>(own.means);
      write<n>(difference, &differences[face * n]);
      return {{deviation, difference, difference + trace - deviation}};
    }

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
