// A library to preload, which counts what a rank sends and writes that to traffic-RANK.json at the end.

#include <mpi.h>

#include <chrono>
#include <fstream>
#include <string>

namespace
{
  long n_messages = 0, n_bytes = 0, n_collectives = 0;
} // namespace

// The program flushes its tables by the clock, with a collective call. This clock all but stands still, so
// that the counts do not depend on how busy the machine is.
std::chrono::steady_clock::time_point std::chrono::steady_clock::now() noexcept
{
  static rep n_readings = 0;
  return time_point(duration(++n_readings));
}

// NOLINTBEGIN(readability-identifier-naming, readability-inconsistent-declaration-parameter-name)
#define COUNT_COLLECTIVE(name, parameters, arguments)                                                        \
  int MPI_##name parameters                                                                                  \
  {                                                                                                          \
    ++n_collectives;                                                                                         \
    return PMPI_##name arguments;                                                                            \
  }

COUNT_COLLECTIVE(Barrier, (MPI_Comm c), (c))
COUNT_COLLECTIVE(Ibarrier, (MPI_Comm c, MPI_Request *r), (c, r))
COUNT_COLLECTIVE(Bcast, (void *a, int n, MPI_Datatype t, int root, MPI_Comm c), (a, n, t, root, c))
COUNT_COLLECTIVE(Allreduce, (const void *a, void *b, int n, MPI_Datatype t, MPI_Op o, MPI_Comm c),
                 (a, b, n, t, o, c))
COUNT_COLLECTIVE(Reduce, (const void *a, void *b, int n, MPI_Datatype t, MPI_Op o, int root, MPI_Comm c),
                 (a, b, n, t, o, root, c))
COUNT_COLLECTIVE(Scan, (const void *a, void *b, int n, MPI_Datatype t, MPI_Op o, MPI_Comm c),
                 (a, b, n, t, o, c))
COUNT_COLLECTIVE(Exscan, (const void *a, void *b, int n, MPI_Datatype t, MPI_Op o, MPI_Comm c),
                 (a, b, n, t, o, c))
COUNT_COLLECTIVE(Allgather,
                 (const void *a, int n, MPI_Datatype t, void *b, int m, MPI_Datatype u, MPI_Comm c),
                 (a, n, t, b, m, u, c))
COUNT_COLLECTIVE(Alltoall, (const void *a, int n, MPI_Datatype t, void *b, int m, MPI_Datatype u, MPI_Comm c),
                 (a, n, t, b, m, u, c))
COUNT_COLLECTIVE(Gather,
                 (const void *a, int n, MPI_Datatype t, void *b, int m, MPI_Datatype u, int root, MPI_Comm c),
                 (a, n, t, b, m, u, root, c))

int MPI_Isend(const void *data, const int count, MPI_Datatype type, const int rank, const int tag,
              MPI_Comm communicator, MPI_Request *request)
{
  int size = 0;
  PMPI_Type_size(type, &size);
  ++n_messages;
  n_bytes += static_cast<long>(count) * size;
  return PMPI_Isend(data, count, type, rank, tag, communicator, request);
}

int MPI_Finalize()
{
  int rank = 0;
  PMPI_Comm_rank(MPI_COMM_WORLD, &rank);
  std::ofstream("traffic-" + std::to_string(rank) + ".json")
    << R"({"messages": )" << n_messages << R"(, "bytes": )" << n_bytes << R"(, "collectives": )"
    << n_collectives << "}\n";
  return PMPI_Finalize();
}
// NOLINTEND(readability-identifier-naming, readability-inconsistent-declaration-parameter-name)
