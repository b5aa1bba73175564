#pragma once

#include "mesh/mesh_description.h"

#include <deal.II/base/mpi.h>

#include "saved_files.h"

inline fvsdg::internal::MeshDescription box(const std::vector<double> &upper_corner,
                                            const std::vector<unsigned int> &cells)
{
  fvsdg::internal::MeshDescription description;
  description.upper_corner = upper_corner;
  description.cells = cells;
  return description;
}

inline fvsdg::internal::MeshDescription generator(const std::string &name, const std::string &arguments,
                                                  const unsigned int n_refinements = 0)
{
  fvsdg::internal::MeshDescription description;
  description.generator = name;
  description.generator_arguments = arguments;
  description.global_refinements = n_refinements;
  return description;
}

/// Saves the text for all ranks to read. Collective.
inline fvsdg::internal::MeshDescription file(const std::string &text, const std::string &path = "mesh.msh")
{
  MPI_Barrier(MPI_COMM_WORLD);
  if (dealii::Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0)
    write_file(path, text);
  MPI_Barrier(MPI_COMM_WORLD);
  fvsdg::internal::MeshDescription description;
  description.file = path;
  return description;
}
