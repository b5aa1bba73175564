#include "base/collective_errors.h"
#include "base/reduction.h"
#include "data/raster.h"
#include <fvsdg/base/exceptions.h>

#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>

// The memory is POSIX's. A window of MPI's must be freed by all ranks together, which hangs if only one of
// them throws.
namespace fvsdg::internal
{
  namespace
  {
    /// Null if the memory cannot be had.
    std::shared_ptr<double> map_memory(const std::string &name, const std::size_t bytes, const bool is_new)
    {
      const int file = shm_open(name.c_str(), is_new ? O_RDWR | O_CREAT | O_EXCL : O_RDONLY, 0600);
      if (file < 0)
        return {};
      const bool has_room = !is_new || posix_fallocate(file, 0, static_cast<off_t>(bytes)) == 0;
      void *memory =
        has_room ? mmap(nullptr, bytes, is_new ? PROT_READ | PROT_WRITE : PROT_READ, MAP_SHARED, file, 0)
                 : MAP_FAILED;
      close(file);
      if (memory == MAP_FAILED)
        return {};
      return {static_cast<double *>(memory), [bytes](double *start) { munmap(start, bytes); }};
    }

    /// Gives all ranks of a machine the `n` values of its first.
    void share_values(const MPI_Comm machine, const std::size_t n, std::shared_ptr<const double> &values)
    {
      const bool is_first = dealii::Utilities::MPI::this_mpi_process(machine) == 0;
      const std::string name = dealii::Utilities::MPI::broadcast(machine, concat("/fvsdg-", getpid()));
      std::shared_ptr<double> memory = is_first ? map_memory(name, n * sizeof(double), true) : nullptr;
      if (dealii::Utilities::MPI::broadcast(machine, memory != nullptr) && !is_first)
        memory = map_memory(name, n * sizeof(double), false);
      bool has_failed = memory == nullptr;
      Reduction().any(has_failed).all_reduce(machine);
      if (is_first)
        shm_unlink(name.c_str());

      if (has_failed)
      {
        const auto copy = std::make_shared<std::vector<double>>(n);
        memory = {copy, copy->data()};
      }
      if (is_first)
        std::copy_n(values.get(), n, memory.get());
      if (has_failed)
        dealii::Utilities::MPI::broadcast(memory.get(), n, 0, machine);
      MPI_Barrier(machine);
      values = memory;
    }
  } // namespace

  Raster shared_raster(const MPI_Comm communicator, const std::function<Raster()> &make)
  {
    MPI_Comm machine = MPI_COMM_NULL;
    MPI_Comm_split_type(communicator, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
    const std::unique_ptr<MPI_Comm, int (*)(MPI_Comm *)> owner(&machine, MPI_Comm_free);

    Raster raster;
    fail_together(communicator,
                  [&]
                  {
                    if (dealii::Utilities::MPI::this_mpi_process(machine) == 0)
                      raster = make();
                  });
    if (dealii::Utilities::MPI::n_mpi_processes(machine) > 1)
    {
      MPI_Bcast(raster.axes.data(), sizeof(raster.axes), MPI_BYTE, 0, machine);
      raster.projection = dealii::Utilities::MPI::broadcast(machine, raster.projection);
      share_values(machine, raster.size(), raster.values);
    }
    return raster;
  }
} // namespace fvsdg::internal
