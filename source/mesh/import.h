#pragma once

#include "mesh/cell_list.h"

#include <deal.II/grid/tria.h>

namespace fvsdg::internal
{
  /// The checked cells of the description's file, with an id on every boundary face.
  template <int dim>
  CellList read_mesh_file(const MeshDescription &description);

  /// The checked cells of the description's generator. `generated` keeps their manifolds.
  template <int dim>
  CellList generate_mesh(const MeshDescription &description, dealii::Triangulation<dim> &generated);

  /// The number of cells that the description's generator makes, where its arguments tell; else 0.
  double announced_size(const MeshDescription &description, unsigned int dim);

  /// The active cells of a triangulation that has no hanging nodes.
  template <int dim>
  CellList list_cells(const dealii::Triangulation<dim> &triangulation);

  /// Fills an empty triangulation, with copies of the manifolds of `generated` that the list refers to.
  /// Returns whether any of them is curved. A cell's material id is 1 more than its `curvature`, or else 0.
  template <int dim>
  bool create_triangulation(const CellList &list, const dealii::Triangulation<dim> &generated,
                            dealii::Triangulation<dim> &triangulation);
} // namespace fvsdg::internal
