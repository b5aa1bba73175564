#pragma once

#include <array>
#include <functional>
#include <string>
#include <vector>

namespace fvsdg::internal
{
  /// The depth of a tree in p4est.
  constexpr int max_refinement_level(const unsigned int dim)
  {
    return dim == 3 ? 18 : 29;
  }

  /// What the memory of a mesh depends on.
  struct MeshSize
  {
    double n_cells = 0;

    /// The cells that every rank keeps: all lines and triangles, and the coarse cells of other meshes.
    double n_replicated = 0;

    /// The share of the cells that are not affine.
    double curved_share = 0;

    bool triangles = false;
  };

  /// Where a mesh comes from: a file or a generator if one is named, else the box.
  struct MeshDescription
  {
    /// The box, with an entry a direction. Empty corners stand for the unit box.
    std::vector<double> lower_corner, upper_corner;

    /// The box's cells in each direction. A single entry serves for all directions.
    std::vector<unsigned int> cells = {1};

    /// Cuts each quadrilateral, after the global refinements, from its corner (1,0) to its corner (0,1).
    bool triangles = false;

    /// Removes the cells whose centre meets this condition, before the global refinements.
    std::function<bool(const std::array<double, 3> &centre)> cut_out;

    /// A function of dealii::GridGenerator, and its arguments with colons between them.
    std::string generator, generator_arguments;

    /// A mesh file, whose suffix tells the format.
    std::string file;

    /// Names or ids of sides that have a condition. A file's mesh is opened along those that lie inside it.
    std::vector<std::string> named_sides;

    /// Joins the faces on the two planes that bound the mesh in a direction.
    std::array<bool, 3> periodic = {{false, false, false}};

    /// How often every cell is refined.
    unsigned int global_refinements = 0;

    /// Names or ids of sides that stand for a smooth curve through their vertices.
    std::vector<std::string> smooth_sides;

    /// The highest degree of curved cells. Straight-sided meshes ignore it.
    unsigned int mapping_degree = 3;

    /// The number of angles round which the mesh turns to give the body: 1 for axial symmetry, and 2 for
    /// spherical. The radius is the last coordinate.
    unsigned int symmetry_angles = 0;

    /// Sees the final size before the cells are allocated, and may throw: on all ranks or on none.
    /// Where even counting them is costly, it sees an upper bound first.
    std::function<void(const MeshSize &)> check_size;

    /// Is told, on all ranks, of what the source has and the mesh leaves out.
    std::function<void(const std::string &)> warn;

    /// Is told, on all ranks, the name and the id of each side of a straight 2D file that looks like the
    /// polygon of a curve, and is not to be smoothed.
    std::function<void(const std::string &, unsigned int)> report_polygon;
  };
} // namespace fvsdg::internal
