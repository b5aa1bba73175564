#pragma once

#include "operator/grid_operator.h"

#include <deal.II/fe/mapping.h>
#include <deal.II/grid/tria.h>

namespace fvsdg::internal
{
  /// The back end that runs MatrixFree::loop, for grids of the cells that the triangulation has when the
  /// factory is called. The arguments must outlive the factory and its operators. Throws ExcBadInput for
  /// lines and triangles.
  template <int dim>
  OperatorFactory matrix_free_back_end(const dealii::Mapping<dim> &mapping,
                                       const dealii::Triangulation<dim> &triangulation);
} // namespace fvsdg::internal
