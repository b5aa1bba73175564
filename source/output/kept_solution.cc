#include "output/kept_solution.h"
#include <fvsdg/base/exceptions.h>

#include <deal.II/base/mpi.h>
#include <deal.II/numerics/rtree.h>

#include <boost/serialization/utility.hpp>

namespace fvsdg::internal
{
  namespace
  {
    using Box = dealii::BoundingBox<3>;
    using NumberedBoxes = std::vector<std::pair<Box, unsigned int>>;

    unsigned int count_nodes(const Grid &grid, const bool is_curved)
    {
      return is_curved ? (grid.shape().is_triangle
                            ? (grid.mapping_degree + 1) * (grid.mapping_degree + 2) / 2
                            : static_cast<unsigned int>(std::pow(grid.mapping_degree + 1, grid.dim())))
                       : grid.dim() + 1;
    }

    dealii::Point<3> point_at(const Position &x)
    {
      return {x[0], x[1], x[2]};
    }

    /// A box round each owned cell, with a margin for curved sides.
    NumberedBoxes boxes_of(const Grid &grid)
    {
      const Geometry lattice(grid, grid.shape().lattice(2));
      NumberedBoxes boxes;
      std::vector<dealii::Point<3>> points(lattice.size());
      for (unsigned int cell = 0; cell < grid.n_owned; ++cell)
      {
        for (unsigned int q = 0; q < points.size(); ++q)
          points[q] = point_at(lattice.position(cell, q));
        Box box(points);
        box.extend(box.get_boundary_points().first.distance(box.get_boundary_points().second) / 4);
        boxes.emplace_back(box, cell);
      }
      return boxes;
    }

    /// Collective: for each rank a few boxes, numbered by it, that cover its cells.
    NumberedBoxes boxes_of_ranks(const Grid &grid)
    {
      std::vector<Box> own;
      if (grid.n_owned > 0)
        own = dealii::extract_rtree_level(dealii::pack_rtree(boxes_of(grid)), 0);
      const std::vector<std::vector<Box>> all = dealii::Utilities::MPI::all_gather(grid.communicator, own);
      NumberedBoxes boxes;
      for (unsigned int rank = 0; rank < all.size(); ++rank)
        for (const Box &box : all[rank])
          boxes.emplace_back(box, rank);
      return boxes;
    }

    /// The numbers of the boxes that meet a point or a box.
    template <typename Place>
    std::set<unsigned int> numbers_at(const dealii::RTree<NumberedBoxes::value_type> &tree,
                                      const Place &place)
    {
      NumberedBoxes found;
      tree.query(boost::geometry::index::intersects(place), std::back_inserter(found));
      std::set<unsigned int> numbers;
      for (const auto &[box, number] : found)
        numbers.insert(number);
      return numbers;
    }

  } // namespace

  struct KeptSolution::Parcel
  {
    std::vector<bool> is_curved;
    std::vector<int> levels;
    std::vector<Position> nodes;
    std::vector<double> modes;

    /// Empty for a cell with a polynomial.
    std::vector<std::vector<double>> subcells;

    template <typename Archive>
    void serialize(Archive &archive, unsigned int /*version*/)
    {
      archive &is_curved &levels &nodes &modes &subcells;
    }
  };

  KeptSolution::KeptSolution(const Grid &like, const unsigned int n_components)
    : n_components(n_components), row_length(n_components * like.n_modes())
  {
    grid.basis = like.basis;
    grid.mapping_degree = like.mapping_degree;
  }

  KeptSolution::KeptSolution(const Snapshot &snapshot) : KeptSolution(snapshot.grid, snapshot.n_components)
  {
    for (std::size_t i = 0; i < snapshot.grid.n_owned; ++i)
    {
      const Grid::Cell &cell = snapshot.grid.cells[i];
      append(cell.curved != none, cell.level, &snapshot.grid.nodes[cell.first_node],
             snapshot.solution + i * row_length);
    }
    if (snapshot.subcells.rows != nullptr)
      subcells = *snapshot.subcells.rows;
  }

  void KeptSolution::append(const bool is_curved, const int level, const Position *nodes,
                            const double *cell_modes)
  {
    Grid::Cell &cell = grid.cells.emplace_back();
    cell.level = level;
    cell.first_node = grid.nodes.size();
    cell.curved = is_curved ? 0 : none;
    ++grid.n_owned;
    grid.nodes.insert(grid.nodes.end(), nodes, nodes + count_nodes(grid, is_curved));
    modes.insert(modes.end(), cell_modes, cell_modes + row_length);
    // Geometry takes these weights for the sign that there are curved cells.
    if (is_curved)
      grid.mean_weights.resize(1);
  }

  void KeptSolution::pack(const unsigned int cell, Parcel &parcel) const
  {
    const bool is_curved = grid.cells[cell].curved != none;
    parcel.is_curved.push_back(is_curved);
    parcel.levels.push_back(grid.cells[cell].level);
    std::copy_n(&grid.nodes[grid.cells[cell].first_node], count_nodes(grid, is_curved),
                std::back_inserter(parcel.nodes));
    std::copy_n(&modes[std::size_t(cell) * row_length], row_length, std::back_inserter(parcel.modes));
    const double *row = subcells.has(cell) ? subcells.row(cell) : nullptr;
    parcel.subcells.emplace_back(row, row != nullptr ? row + subcells.row_length : row);
  }

  void KeptSolution::unpack(const Parcel &parcel)
  {
    for (std::size_t i = 0, node = 0; i < parcel.is_curved.size(); ++i)
    {
      append(parcel.is_curved[i], parcel.levels[i], &parcel.nodes[node], &parcel.modes[i * row_length]);
      node += count_nodes(grid, parcel.is_curved[i]);
      if (const std::vector<double> &row = parcel.subcells[i]; !row.empty())
      {
        subcells.row_length = row.size();
        std::copy(row.begin(), row.end(), subcells.add(grid.n_owned - 1));
      }
    }
  }

  KeptSolution KeptSolution::near(const Grid &other) const
  {
    const auto ranks = dealii::pack_rtree(boxes_of_ranks(other));
    std::map<unsigned int, Parcel> parcels;
    for (const auto &[box, cell] : boxes_of(grid))
      for (const unsigned int rank : numbers_at(ranks, box))
        pack(cell, parcels[rank]);

    KeptSolution result(grid, n_components);
    for (const auto &[rank, parcel] : dealii::Utilities::MPI::some_to_some(other.communicator, parcels))
      result.unpack(parcel);
    return result;
  }

  KeptSolution KeptSolution::whole(const MPI_Comm communicator) const
  {
    Parcel own;
    for (unsigned int cell = 0; cell < grid.n_owned; ++cell)
      pack(cell, own);
    KeptSolution result(grid, n_components);
    for (const Parcel &parcel : dealii::Utilities::MPI::all_gather(communicator, own))
      result.unpack(parcel);
    return result;
  }

  Field KeptSolution::field(const SubcellValues &like) const
  {
    const auto cells =
      std::make_shared<dealii::RTree<NumberedBoxes::value_type>>(dealii::pack_rtree(boxes_of(grid)));
    SubcellValues kept = like;
    kept.rows = like.rows != nullptr ? &subcells : nullptr;

    const auto evaluate =
      [this, cells, kept, nearest = none](const Position &x, double /*time*/, double *conserved) mutable
    {
      Position best{};
      double least = std::numeric_limits<double>::infinity();
      const auto holds_it = [&](const unsigned int cell)
      {
        const Position point = reference_point(grid, cell, x);
        if (const double distance = distance_outside(grid.shape(), point); distance < least)
          std::tie(least, best, nearest) = std::tie(distance, point, cell);
        return least == 0;
      };
      // Most places lie in the same cell as the one before.
      if (nearest == none || !holds_it(nearest))
        for (const unsigned int cell : numbers_at(*cells, point_at(x)))
          if (holds_it(cell))
            break;
      AssertThrow(least < 1, ExcRunFailed("The coarser mesh does not cover " + to_text(x, grid.dim()) +
                                          ". Start from a finer one."));
      if (kept.has(nearest))
        kept.evaluate(nearest, kept.subcell_at(best), best, x, conserved);
      else
        grid.basis->modes.values({best}).apply(&modes[std::size_t(nearest) * row_length], conserved,
                                               n_components);
    };
    return {evaluate, false};
  }

  std::vector<int> KeptSolution::finest_levels(const Grid &other) const
  {
    const auto cells = dealii::pack_rtree(boxes_of(other));
    const Geometry centres(grid, {grid.shape().centre()});
    std::vector<int> levels(other.n_owned);
    for (unsigned int kept = 0; kept < grid.n_owned; ++kept)
      for (const unsigned int cell : numbers_at(cells, point_at(centres.position(kept, 0))))
        levels[cell] = std::max(levels[cell], grid.cells[kept].level);
    return levels;
  }

  std::vector<Norms> KeptSolution::distance_to(const Snapshot &other) const
  {
    const KeptSolution part = near(other.grid);
    return error_norms(other.grid, n_components, other.solution, part.field(other.subcells), other.time,
                       other.subcells);
  }
} // namespace fvsdg::internal
