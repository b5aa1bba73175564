#pragma once

#include "base/machine_memory.h"
#include "mesh/mesh_description.h"

#include <mpi.h>

namespace fvsdg::internal
{

  /// An estimate of the memory that a run needs, without that of its frames.
  class MemoryEstimate
  {
  public:
    /// What the memory depends on, beside the mesh.
    struct Choices
    {
      unsigned int dim, n_components, degree, degree_on_triangles;

      /// 0 for the degree plus one.
      unsigned int n_points_1d;
      bool is_oedg;
    };

    /// Collective.
    MemoryEstimate(const Choices &choices, MPI_Comm communicator);

    /// Throws ExcBadInput, on all ranks or none, unless the run fits the machines or their containers.
    void check(const MeshSize &size) const;

    /// A warning if the ranks' copies of the mesh take most of a large run's memory; otherwise empty.
    std::string warning(const MeshSize &size) const;

  private:
    /// The bytes that the ranks share out, and those of the copies that all but one of them add.
    double shared_bytes(const MeshSize &size) const;
    double copied_bytes(const MeshSize &size) const;

    Choices choices;
    int n_ranks = 1;
    double bytes_at_hand;
  };
} // namespace fvsdg::internal
