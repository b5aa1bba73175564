#pragma once

#include "base/pack_table.h"
#include "basis/kernels.h"
#include "grid/exchange.h"
#include "grid/symmetry.h"

#include <cstdint>

namespace fvsdg::internal
{
  /**
   * What the solver needs to know of a mesh, in flat arrays and for any dimension.
   *
   * Cells are numbered with the owned ones first, followed by their face neighbours on other ranks. A
   * solution is an array with a row for each owned cell: the modes of the first component, then of the next.
   * Nothing about a cell or a face depends on the partition, so neither does any result.
   */
  struct Grid
  {
    struct Cell
    {
      /// The place in the triangulation.
      int level, index;

      /// A cell's nodes are one position and offsets from it: the edges of an affine cell, else the
      /// points of Grid::support_points().
      unsigned int first_node;

      /// If the cell is not affine, or has a Symmetry, the number of its row in `mean_weights`; otherwise
      /// none.
      unsigned int curved;

      double volume;
    };

    /// Where sizes differ, the smaller cell is the inside, and there is a face for each of the smaller cells.
    struct Face
    {
      /// The outside is none at the boundary.
      unsigned int inside, outside;

      /// At the boundary its id. Elsewhere none, or the number of a periodic face's entry in `shifts`.
      unsigned int label;

      std::uint8_t inside_face, outside_face;

      /// FaceMatch::code().
      std::uint8_t match;
    };

    /// A face as one of its cells sees it.
    struct Link
    {
      unsigned int face, neighbor;
      bool is_inside;
    };

    /// A range for loops.
    struct Links
    {
      const Link *first, *last;

      const Link *begin() const { return first; }
      const Link *end() const { return last; }
      unsigned int size() const { return last - first; }
    };

    /// Owned cells that share the lanes. All are affine, or none. Lanes from `count` on repeat the last cell.
    struct CellPack
    {
      Lanes<unsigned int> cells;
      unsigned int count;
      bool is_curved;
    };

    MPI_Comm communicator;
    std::shared_ptr<const Basis> basis;
    std::unique_ptr<Kernels> kernels;

    unsigned int n_owned = 0;
    std::uint64_t n_global_cells = 0;
    std::vector<Cell> cells;
    std::vector<Face> faces;
    std::vector<Partner> partners;

    /// The cells of the first `n_inner_packs` have no neighbour on another rank.
    std::vector<CellPack> packs;
    unsigned int n_inner_packs = 0;

    /// Volumes and areas are those of the whole body.
    Symmetry symmetry;

    unsigned int mapping_degree = 1;
    std::vector<Position> nodes;

    /// What to add to a position in the outside cell to bring it next to the inside one.
    std::vector<Position> shifts;

    /// The bounding box of the whole mesh.
    Position lower, upper;

    /// Whether the mesh has hanging faces on any rank.
    bool has_hanging_faces = false;

    /// Whether each affine cell, on any rank, is a box whose reference directions run along the axes.
    bool is_cartesian = false;

    /// Whether the `axes` of all owned cells have the same normals.
    bool has_same_normals = false;

    /// The largest sum of a cell's inverse widths, on any rank.
    double largest_inverse_width_sum = 0;

    /// Rows of axes_length(): for each axis the unit normal and the inverse width, and last the inverse
    /// volume.
    std::vector<double> axes;

    /// The same by pack.
    PackTable pack_axes;

    /// For each curved cell, the mean of each mode.
    std::vector<double> mean_weights;

    /// The links of face f of owned cell c start at `link_starts[c * n_faces + f]`.
    std::vector<Link> all_links;
    std::vector<unsigned int> link_starts;

    const ReferenceCell &shape() const { return basis->shape; }
    unsigned int dim() const { return shape().dim; }
    unsigned int n_modes() const { return basis->modes.size(); }
    unsigned int axes_length() const { return shape().n_axes() * (dim() + 1) + 1; }

    /// The reference points of a curved cell's nodes.
    std::vector<Position> support_points() const
    {
      return shape().is_triangle ? shape().lattice(mapping_degree)
                                 : shape().tensor_product(lobatto_points(mapping_degree + 1));
    }

    /// The longest side of the bounding box.
    double extent() const;

    double inverse_width(const unsigned int cell, const unsigned int axis) const
    {
      AssertIndexRange(cell, cells.size());
      AssertIndexRange(axis, shape().n_axes());
      return axes[std::size_t(cell) * axes_length() + axis * (dim() + 1) + dim()];
    }

    double inverse_width_sum(unsigned int cell) const;

    const Pack *axes_of_pack(const unsigned int pack) const
    {
      AssertIndexRange(pack, packs.size());
      return pack_axes[pack];
    }

    /// What lies beyond a face of an owned cell: one link, or one for each smaller neighbour.
    Links links(const unsigned int cell, const unsigned int face) const
    {
      AssertIndexRange(cell, n_owned);
      AssertIndexRange(face, shape().n_faces());
      const unsigned int *start = &link_starts[std::size_t(cell) * shape().n_faces() + face];
      return {all_links.data() + start[0], all_links.data() + start[1]};
    }

    /// The mean over a cell of one component, from its modes.
    double mean(const unsigned int cell, const double *modes) const
    {
      AssertIndexRange(cell, cells.size());
      if (cells[cell].curved == none)
        return modes[0];
      const double *weights = &mean_weights[std::size_t(cells[cell].curved) * n_modes()];
      double rest = 0;
      for (unsigned int m = 1; m < n_modes(); ++m)
        rest += weights[m] * modes[m];
      return modes[0] + rest;
    }

    /// The same for the `n` fields of a pack.
    void means(const CellPack &pack, const unsigned int n, const Pack *modes, Pack *result) const
    {
      const std::size_t length = n_modes();
      for (unsigned int c = 0; c < n; ++c)
        result[c] = modes[c * length];
      if (pack.is_curved)
        add_curved_means(pack, n, modes, result);
    }

    /// The same from a solution with `n` components.
    void load_means(const CellPack &pack, unsigned int n, const double *solution, Pack *result) const;

    /// Derives the links, the packs and the metric from the cells, faces and nodes. Collective.
    void finish();

  private:
    /// Adds the means of all modes but the first.
    void add_curved_means(const CellPack &pack, unsigned int n, const Pack *modes, Pack *result) const;
  };

  /// 0, 1, 2 and so on, with the lanes from `count` on repeating the last.
  inline Lanes<unsigned int> first_lanes(const unsigned int count)
  {
    Lanes<unsigned int> lanes;
    for (unsigned int l = 0; l < n_lanes; ++l)
      lanes[l] = std::min(l, count - 1);
    return lanes;
  }

  /// Lane l of `packs[i]` becomes entry i of the row of `cells[l]` in a table.
  void load_rows(const double *table, unsigned int row_length, const Lanes<unsigned int> &cells, Pack *packs);

  /// The reverse of load_rows().
  void store_rows(const Pack *packs, unsigned int row_length, const Lanes<unsigned int> &cells,
                  double *table);

  /// Collects cells into packs, and keeps affine and curved ones apart.
  template <typename Consumer>
  class PackFiller
  {
  public:
    PackFiller(const Grid &grid, Consumer consumer) : grid(grid), consumer(std::move(consumer)) {}

    void add(const unsigned int cell)
    {
      AssertIndexRange(cell, grid.cells.size());
      Grid::CellPack &pack = open[grid.mean_weights.empty() || grid.cells[cell].curved == none ? 0 : 1];
      pack.cells[pack.count++] = cell;
      if (pack.count == n_lanes)
        hand_over(pack);
    }

    /// Hands over the packs that are partly filled.
    void flush()
    {
      for (Grid::CellPack &pack : open)
        if (pack.count > 0)
          hand_over(pack);
    }

  private:
    void hand_over(Grid::CellPack &pack)
    {
      std::fill(pack.cells.begin() + pack.count, pack.cells.end(), pack.cells[pack.count - 1]);
      consumer(pack);
      pack.count = 0;
    }

    const Grid &grid;
    Consumer consumer;
    std::array<Grid::CellPack, 2> open{{{{}, 0, false}, {{}, 0, true}}};
  };

  /// Hands the listed cells to `consumer(pack)`.
  template <typename Consumer>
  void for_each_pack(const Grid &grid, const std::vector<unsigned int> &cells, const Consumer &consumer)
  {
    PackFiller filler(grid, consumer);
    for (const unsigned int cell : cells)
      filler.add(cell);
    filler.flush();
  }
} // namespace fvsdg::internal
