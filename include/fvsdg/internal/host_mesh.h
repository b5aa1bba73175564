#pragma once

#include <fvsdg/base/exceptions.h>
#include <fvsdg/internal/host_vectors.h>

#include <deal.II/base/quadrature.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/component_mask.h>
#include <deal.II/fe/mapping.h>

#include <cmath>
#include <optional>
#include <utility>
#include <vector>

DEAL_II_NAMESPACE_OPEN
template <int, typename, typename>
class MatrixFree;
DEAL_II_NAMESPACE_CLOSE

namespace fvsdg::internal
{
  /// What the classes for hosts are built from.
  template <int dim>
  struct HostMesh
  {
    const dealii::Mapping<dim> &mapping;
    const dealii::DoFHandler<dim> &dof_handler;

    /// Gauss points a direction; 0 for the degree plus one.
    unsigned int n_points_1d = 0;

    /// The level and index of each owned cell, if the host has an order for them.
    std::optional<std::vector<std::pair<int, int>>> order = {};

    /// The host's own rule for cells, if it has one.
    const dealii::Quadrature<dim> *quadrature = nullptr;

    /// Those of the element that hold the conserved variables.
    dealii::ComponentMask components = {};
  };

  template <int dim, typename Number, typename Array>
  HostMesh<dim> mesh_of(const dealii::MatrixFree<dim, Number, Array> &matrix_free,
                        const unsigned int dof_index, const unsigned int quadrature_index)
  {
    AssertThrow(
      matrix_free.indices_initialized() && matrix_free.mapping_initialized(),
      ExcBadInput("The MatrixFree object needs its indices and its mapping. Call its reinit() first."));
    const auto &geometry = matrix_free.get_mapping_info();
    AssertThrow(dof_index < matrix_free.n_components() && quadrature_index < geometry.cell_data.size(),
                ExcBadInput("The MatrixFree object has no DoFHandler or no quadrature with this index."));

    HostMesh<dim> mesh{*geometry.mapping, matrix_free.get_dof_handler(dof_index)};
    mesh.quadrature = &matrix_free.get_quadrature(quadrature_index);
    if (dim == 1 || mesh.quadrature->is_tensor_product())
      mesh.n_points_1d = static_cast<unsigned int>(std::lround(std::pow(mesh.quadrature->size(), 1. / dim)));
    mesh.order.emplace();
    for (unsigned int batch = 0; batch < matrix_free.n_cell_batches(); ++batch)
      for (unsigned int lane = 0; lane < matrix_free.n_active_entries_per_cell_batch(batch); ++lane)
        mesh.order->push_back(matrix_free.get_cell_level_and_index(batch, lane));
    return mesh;
  }
} // namespace fvsdg::internal
