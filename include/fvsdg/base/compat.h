#pragma once

// Every switch on the version of deal.II. Face orientations need none: faces are matched by their vertices.

#include <deal.II/base/config.h>

#include <mpi.h>

namespace fvsdg::internal
{
  template <typename Triangulation>
  MPI_Comm communicator_of(const Triangulation &triangulation)
  {
#if 100 * DEAL_II_VERSION_MAJOR + DEAL_II_VERSION_MINOR >= 907
    return triangulation.get_mpi_communicator();
#else
    return triangulation.get_communicator();
#endif
  }
} // namespace fvsdg::internal
