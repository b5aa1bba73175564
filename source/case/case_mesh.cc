#include "base/text.h"
#include "basis/sum_factorization.h"
#include "case/case.h"
#include "grid/geometry.h"
#include <fvsdg/base/exceptions.h>

#include <unistd.h>

#include <fstream>
#include <iomanip>

namespace fvsdg::internal
{
  namespace
  {
    /// The bytes that all ranks have together. A container may have less than its machine.
    double memory_at_hand(const MPI_Comm communicator)
    {
      double bytes =
        static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
      for (const char *limit_file :
           {"/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"})
        if (double limit = 0; std::ifstream(limit_file) >> limit)
          bytes = std::min(bytes, limit);

      MPI_Comm machine;
      int ranks_here = 1;
      MPI_Comm_split_type(communicator, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
      MPI_Comm_size(machine, &ranks_here);
      MPI_Comm_free(&machine);
      bytes /= ranks_here;
      MPI_Allreduce(MPI_IN_PLACE, &bytes, 1, MPI_DOUBLE, MPI_SUM, communicator);
      return bytes;
    }

    void read_box(const ParameterFile &file, const unsigned int dim, MeshDescription &description)
    {
      const auto corner = [&](const std::string &path, const double otherwise)
      { return file.text(path).empty() ? std::vector<double>(dim, otherwise) : file.reals(path, dim); };
      description.lower_corner = corner("Mesh/Lower corner", 0);
      description.upper_corner = corner("Mesh/Upper corner", 1);
      for (unsigned int d = 0; d < dim; ++d)
        if (description.upper_corner[d] <= description.lower_corner[d])
          file.refuse("Mesh/Upper corner", "must be above the lower corner in every direction.");
      description.cells =
        file.integers("Mesh/Cells", file.list("Mesh/Cells").size() == 1 ? 1 : dim, 1, 1U << 30);
    }

    std::array<bool, 3> read_periodic(const ParameterFile &file, const unsigned int dim)
    {
      std::array<bool, 3> periodic{};
      for (const std::string &item : file.list("Mesh/Periodic"))
      {
        const std::string name = canonical_name(item);
        const std::size_t d = name.size() == 1 ? std::string("xyz").find(name) : dim;
        if (d >= dim)
          file.refuse("Mesh/Periodic",
                      concat(in_quotes(item), " is no direction. In ", dim,
                             "D choose among: ", std::string("x, y, z").substr(0, 3 * dim - 2), "."));
        periodic[d] = true;
      }
      return periodic;
    }
  } // namespace

  void Case::read_mesh(const unsigned int extra_refinements)
  {
    unsigned int degree = file.integer("Discretization/Degree", 0, Basis::max_degree(dim));
    adaptive_levels = file.integer("Adaptivity/Levels", 0, 12);
    adaptation_interval =
      file.is_auto("Adaptivity/Interval") ? 0 : file.integer("Adaptivity/Interval", 1, 10000);

    MeshDescription description;
    read_box(file, dim, description);
    description.triangles = file.text("Mesh/Cell shape") == "triangle";
    description.cut_out = read_condition("Mesh/Cut out");
    description.generator = file.text("Mesh/Generator");
    description.generator_arguments = file.text("Mesh/Generator arguments");
    description.file = file.file_path("Mesh/File");
    description.periodic = periodic = read_periodic(file, dim);
    description.global_refinements = file.integer("Mesh/Global refinements", 0, 16) + extra_refinements;
    description.mapping_degree = Basis::highest_mapping_degree(dim, degree);

    // Three vectors, and the mesh as deal.II and the solver keep it.
    const double bytes_per_cell =
      24. * problem.equation->n_components * count_modes(static_cast<int>(dim), static_cast<int>(degree)) +
      500. * dim;
    description.check_size =
      check_size = [bytes_per_cell, at_hand = memory_at_hand(communicator)](const double n_cells)
    {
      AssertThrow(n_cells * bytes_per_cell < at_hand,
                  ExcBadInput(concat(std::setprecision(3), n_cells, " cells need about ",
                                     n_cells * bytes_per_cell / 1e9, " GB, but there are ", at_hand / 1e9,
                                     " GB of memory. Use fewer cells, a lower degree or more machines.")));
    };

    domain = file.blaming("Mesh", [&] { return Domain::create(dim, description, communicator); });
    output.base_level = domain->base_level();

    file.write_back("Mesh/Global refinements", std::to_string(description.global_refinements));
    if (domain->is_simplex() && adaptive_levels > 0)
      file.refuse(
        "Adaptivity/Levels",
        concat("triangles cannot be adapted. Use quadrilaterals",
               description.file.empty() || description.triangles ? "" : " (in Gmsh: Recombine Surface)",
               ", or Mesh/Global refinements."));
    if (const int deepest = max_refinement_level(dim);
        domain->base_level() + static_cast<int>(adaptive_levels) > deepest)
      file.refuse("Adaptivity/Levels",
                  concat("can be at most ", deepest - domain->base_level(), " on this mesh."));
    if (std::holds_alternative<WenoJs>(method.limiter_type) && adaptive_levels > 0)
      file.refuse("Adaptivity/Levels", "the weno js limiter needs equal cells. Choose simple weno.");
    if (domain->is_simplex() && !file.was_set("Discretization/Degree"))
    {
      degree = 2;
      file.write_back("Discretization/Degree", "2");
    }

    const std::string points = "Discretization/Quadrature points";
    basis = std::make_shared<Basis>(ReferenceCell{dim, domain->is_simplex()}, degree,
                                    file.is_auto(points) ? 0 : file.integer(points, degree + 1, 12));
    grid = domain->make_grid(basis);
  }
} // namespace fvsdg::internal
