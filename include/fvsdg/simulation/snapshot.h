#pragma once

#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/mapping.h>
#include <deal.II/lac/la_parallel_vector.h>

#include <functional>

namespace fvsdg::internal
{
  /// The state of a run at one time. The element is an FESystem of one discontinuous base element, and only
  /// the locally owned entries of the solution are read.
  template <int dim>
  struct Snapshot
  {
    const dealii::Mapping<dim> &mapping;
    const dealii::DoFHandler<dim> &dof_handler;
    const dealii::LinearAlgebra::distributed::Vector<double> &solution;
    double time;

    /// Asked for locally owned cells only. If it is empty, no cell is troubled.
    std::function<bool(unsigned int active_cell_index)> is_troubled;
  };
} // namespace fvsdg::internal
