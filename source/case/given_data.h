#pragma once

#include "parameters/parameter_file.h"

#include <deal.II/base/mpi.h>

namespace fvsdg::internal
{
  /// What the rest of a case needs to know of its tables and rasters.
  struct GivenData
  {
    /// The pixel size of the finest raster, or 0.
    double spacing = 0;

    /// The rising times at which a table that is read in time has a kink.
    std::vector<double> kinks;

    /// What tells the data from others, for CheckpointHeader::settings.
    std::map<std::string, std::string> fingerprints;

    /// The coordinate system of the mesh as a .prj file has it, if a raster that is read at x and y has one.
    std::string projection;

    std::vector<std::shared_ptr<class DataFile>> files;
  };

  /// Gives the file's expressions the functions of its section Data. Collective.
  GivenData read_data(ParameterFile &file, MPI_Comm communicator);

  /// Completes the data, and checks them against the mesh and the run, before any expression is sampled.
  /// Collective.
  void fit_data(class Case &setup, const struct Grid &grid);
} // namespace fvsdg::internal
