#pragma once

#include "mesh/curved_cell.h"
#include "mesh/mesh_description.h"

#include <array>
#include <map>
#include <set>
#include <string>
#include <vector>

namespace fvsdg::internal
{
  /// A coarse mesh as plain lists. deal.II checks little of what a triangulation is made from, and
  /// that mostly in debug mode, so every mesh is checked and put in order in this form first.
  struct CellList
  {
    /// No vertex; also deal.II's id of the flat manifold.
    static constexpr unsigned int none = static_cast<unsigned int>(-1);

    using Position = std::array<double, 3>;

    /// The vertices of a face or an edge, padded with `none`. Sorted, they serve as its key.
    using Face = std::array<unsigned int, 4>;

    /// For each direction, the vertex on the lower periodic plane that one on the upper repeats.
    using PeriodicVertices = std::array<std::map<unsigned int, unsigned int>, 3>;

    struct Cell
    {
      /// In deal.II's order.
      std::array<unsigned int, 8> vertices = {};
      unsigned int manifold = none;

      /// The number of its entry in `curved`, which the pieces of an element share.
      unsigned int curvature = none;

      /// Of a cell that has another shape than the list's, until it is cut; otherwise 0.
      unsigned int n_corners = 0;

      /// What the file calls it, for messages; negative if nothing.
      long long number = -1;
    };

    unsigned int dim = 0;
    bool triangles = false;
    std::vector<Position> vertices;
    std::vector<Cell> cells;
    std::vector<CurvedCell> curved;

    /// What the user should hear of how the cells were made.
    std::vector<std::string> warnings;

    /// The boundary id of each face that has one.
    std::map<Face, unsigned int> boundary_ids;

    /// The names of the boundary ids that have one.
    std::map<unsigned int, std::string> names;

    /// The manifold id of each face and edge that is not flat.
    std::map<Face, unsigned int> manifold_ids;

    unsigned int vertices_per_cell() const { return triangles ? 3 : 1U << dim; }
    unsigned int faces_per_cell() const { return triangles ? 3 : 2 * dim; }

    ElementShape shape(const Cell &cell) const
    {
      return {dim, cell.n_corners > 0 ? cell.n_corners : vertices_per_cell()};
    }
    bool is_triangle(const Cell &cell) const { return shape(cell).n_corners == 3; }
    unsigned int n_faces(const Cell &cell) const { return is_triangle(cell) ? 3 : 2 * dim; }

    /// Whether there are cells of another shape than the list's.
    bool is_mixed() const;

    /// The name of a boundary id, or else its digits.
    std::string side_name(const unsigned int id) const
    {
      return names.count(id) > 0 ? names.at(id) : std::to_string(id);
    }

    /// The cell's number in the file and its place, for messages.
    std::string describe(const Cell &cell) const;

    /// Refuses a cell with another number of vertices than the list's shape has.
    void check_shape(unsigned int n_vertices) const;

    /// The vertices of a cell's face, the first direction running fastest.
    Face face(const Cell &cell, unsigned int face_no) const;

    /// The mean of a cell's vertices.
    Position centre(const Cell &cell) const;

    /// The lower and the upper corner of the box around all cells.
    std::array<Position, 2> bounds() const;

    /// The face's vertices in ascending order.
    static Face key(Face face);
  };

  /// The coarsest box that gives the requested cells, cut-out included, when refined `n_refinements`
  /// times. The description's global refinements are checked for size, but are not part of that number.
  CellList make_box(const MeshDescription &description, unsigned int dim, unsigned int &n_refinements);

  /// Shows the description's check_size() what becomes of so many cells of its source, before the global
  /// refinements, of which `n_coarse` make the coarse mesh.
  void announce_size(const MeshDescription &description, unsigned int dim, double n_cells, double n_coarse,
                     bool are_triangles = false, double curved_share = 0);

  /// The share of the cells that are not affine, or will not be as triangles.
  double curved_share(const CellList &list, bool as_triangles);

  /// Reads the text or the bytes of a Gmsh file of format 2 or 4.1.
  CellList read_gmsh(const std::string &text, unsigned int dim);

  /// Reads the text of an AVS UCD file.
  CellList read_ucd(const std::string &text, unsigned int dim);

  /// Reads the text of a mesh file of SU2.
  CellList read_su2(const std::string &text, unsigned int dim);

  /// Turns clockwise cells over, and refuses degenerate, non-convex, overlapping and tangled ones. In 3D all
  /// must be hexahedra.
  void check_cells(CellList &list);

  /// Refuses curved cells that do not meet their neighbours, across periodic faces too.
  void check_curved_faces(const CellList &list, const CellList::PeriodicVertices &periodic_vertices);

  /// Cuts each cell into a box for each of its corners, and adds a warning that says so. The boxes may be
  /// mirrored until check_cells() has seen them.
  void cut_into_boxes(CellList &list);

  /// Curves the sides of a straight 2D mesh that have these ids through their vertices, and the edges behind
  /// them where cells are thin.
  void smooth_sides(CellList &list, const std::set<unsigned int> &ids);

  /// Opens the mesh along each group of faces that is named and lies wholly inside it, so that the group
  /// becomes a side, with a face for the cell on either hand. Returns a warning for each other group that has
  /// faces inside, since it may only mark the border of a region.
  std::vector<std::string> open_inner_sides(CellList &list, const std::vector<std::string> &named_sides);

  /// Drops the ids of interior faces, and gathers the boundary faces that have none in a new side.
  void close_boundary(CellList &list, const std::string &name_of_the_rest);

  /// Removes the cells whose entry in `removed` is set. The faces laid open form the side `obstacle`.
  void remove_cells(CellList &list, const std::vector<bool> &removed);

  /// Cuts each quadrilateral in two.
  void split_into_triangles(CellList &list);

  /// Pairs the vertices on the two planes that bound a direction, and removes the noise from their
  /// coordinates. The faces there get the boundary ids `periodic_face_id(direction, 0)` and
  /// `periodic_face_id(direction, 1)`.
  CellList::PeriodicVertices match_periodic_faces(CellList &list, const std::array<bool, 3> &periodic);

  /// The boundary id of a periodic plane's faces, above any that a file may use.
  constexpr unsigned int periodic_face_id(const unsigned int direction, const unsigned int side)
  {
    return (3U << 30) + 2 * direction + side;
  }

  /// Turns quadrilaterals and hexahedra until neighbours agree on the direction of their common edges.
  /// Unlike GridTools::consistently_order_cells it does so across periodic seams too, where MatrixFree
  /// takes it for granted in 2D.
  void align_edges(CellList &list, const CellList::PeriodicVertices &periodic_vertices);
} // namespace fvsdg::internal
