#pragma once

#include "grid/make_grid.h"
#include "mesh/mesh_description.h"

#include <deal.II/distributed/tria_base.h>
#include <deal.II/fe/mapping.h>

#include <map>
#include <memory>
#include <set>

namespace fvsdg::internal
{
  struct CellList;

  /// A triangulation with its mapping and the names of its sides.
  ///
  /// Quadrilaterals and hexahedra are distributed by p4est. Lines and triangles are known to every
  /// rank, and each cell that a rank does not own is a ghost there. In every case it is enough to flag
  /// the locally owned cells, and neighbours stay within one level of each other, across periodic faces too.
  /// The same flags give the same cells on any number of ranks.
  ///
  /// Triangles are counterclockwise, so two neighbours run along their face in opposite directions. On a
  /// periodic face deal.II does not know it: there the outer side's quadrature points come in reverse order.
  template <int dim>
  class Mesh
  {
  public:
    /// Collective. A faulty description or file throws the same ExcBadInput on all ranks.
    Mesh(const MeshDescription &description, MPI_Comm communicator);

    /// May be refined, and coarsened down to base_level(), unless it is made of triangles.
    dealii::parallel::TriangulationBase<dim> &triangulation() { return *cells; }
    const dealii::parallel::TriangulationBase<dim> &triangulation() const { return *cells; }

    /// Stays valid through refinement, which never changes the geometry: children tile their parent.
    const dealii::Mapping<dim> &mapping() const { return *geometry; }

    /// The symmetry, and the curvature of triangles, which mapping() lacks.
    const GridShape &shape() const { return grid_shape; }

    /// The sides that have faces that are not periodic. One without a name goes by its id.
    const std::map<std::string, dealii::types::boundary_id> &sides() const { return side_ids; }

    /// The side with this name, in any spelling, or with this id. Throws ExcBadInput if there is none.
    dealii::types::boundary_id find_side(const std::string &name_or_id) const;

    /// The level of the starting mesh's cells.
    unsigned int base_level() const { return n_base_refinements; }

    /// Whether the cells are triangles.
    bool is_simplex() const { return simplex; }

  private:
    /// Smooths the sides that the description names, and gives the cells of a file or a generator one shape.
    void shape_cells(CellList &list, const MeshDescription &description);

    void make_mapping(CellList &list, bool has_manifolds, const MeshDescription &description);

    std::unique_ptr<dealii::parallel::TriangulationBase<dim>> cells;
    std::unique_ptr<dealii::Mapping<dim>> geometry;
    GridShape grid_shape;
    std::map<std::string, dealii::types::boundary_id> side_ids;

    /// The canonical names of sides that became periodic or were cut away, and of interior groups.
    std::set<std::string> lost_sides;

    unsigned int n_base_refinements = 0;
    bool simplex = false;
  };
} // namespace fvsdg::internal
