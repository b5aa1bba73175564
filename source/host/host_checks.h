#pragma once

#include "grid/grid.h"
#include <fvsdg/discretization/boundary_conditions.h>
#include <fvsdg/internal/host_mesh.h>

namespace fvsdg::internal
{
  /// Throws ExcBadInput on all ranks if the mapping bends any triangle. Collective.
  template <int dim>
  void require_straight_triangles(const HostMesh<dim> &mesh, MPI_Comm communicator);

  /// A warning if the operator's rule on the grid falls short of the host's, or differs from it in kind.
  template <int dim>
  std::vector<std::string> check_quadrature(const HostMesh<dim> &mesh, const Grid &grid);

  /// Warnings of conditions that meet no face, and of states that their type does not use. Throws ExcBadInput
  /// if there are states and no condition meets a face, since nothing then drives the flow. Collective.
  std::vector<std::string> check_conditions(const BoundaryConditions &conditions, const Grid &grid);
} // namespace fvsdg::internal
