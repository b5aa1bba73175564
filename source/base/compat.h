#pragma once

// Every switch on the version of deal.II. Face orientations need none: faces are matched by their vertices.

#include <deal.II/base/config.h>

#include <mpi.h>

namespace dealii::parallel::distributed
{
}

namespace fvsdg::internal
{
  /// The namespace of the SolutionTransfer for distributed meshes. An alias of the class itself would bring
  /// p4est's headers to every user of this one.
#if DEAL_II_VERSION_GTE(9, 7, 0)
  namespace distributed_transfer = dealii;
#else
  namespace distributed_transfer = dealii::parallel::distributed;
#endif

  template <typename Triangulation>
  MPI_Comm communicator_of(const Triangulation &triangulation)
  {
#if DEAL_II_VERSION_GTE(9, 7, 0)
    return triangulation.get_mpi_communicator();
#else
    return triangulation.get_communicator();
#endif
  }
} // namespace fvsdg::internal
