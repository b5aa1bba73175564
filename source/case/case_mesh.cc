#include "base/text.h"
#include "case/case.h"
#include "case/memory.h"
#include "case/stored_start.h"
#include "grid/geometry.h"
#include "grid/make_grid.h"
#include <fvsdg/base/exceptions.h>

namespace fvsdg::internal
{
  namespace
  {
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

    unsigned int read_symmetry_angles(const ParameterFile &file, const unsigned int dim,
                                      const std::array<bool, 3> &periodic)
    {
      const std::string path = "Mesh/Symmetry", name = file.text(path);
      if (name == "none")
        return 0;
      if (dim == 3)
        file.refuse(path,
                    "a 3D mesh is the whole body. Choose none, or mesh a half plane through the axis in 2D.");
      if (name == "spherical" && dim != 1)
        file.refuse(path, "spherical symmetry needs Dimension = 1. In 2D choose axial.");
      if (periodic[dim - 1])
        file.refuse("Mesh/Periodic", concat("xy"[dim - 1], " is the radius of the ", name,
                                            " symmetry, and cannot be periodic."));
      if (file.text("Discretization/Back end") == "matrix free")
        file.refuse("Discretization/Back end",
                    concat("the matrix free back end has no ", name, " symmetry. Choose native."));
      return name == "axial" ? 1 : 2;
    }

    std::vector<std::string> sides_of_condition(const ParameterFile &file, const std::string &name)
    {
      const std::vector<std::string> listed = file.list("Boundary conditions/" + name + "/Boundary");
      return listed.empty() ? std::vector{name} : listed;
    }

    std::vector<std::string> sides_with_conditions(const ParameterFile &file)
    {
      std::vector<std::string> sides;
      for (const std::string &name : file.subsections("Boundary conditions"))
        for (const std::string &side : sides_of_condition(file, name))
          sides.push_back(side);
      return sides;
    }

    /// Whether the file makes a side, or part of it, a wall.
    bool has_wall(const ParameterFile &file, const std::string &side, const unsigned int id)
    {
      bool is_covered = false;
      for (const std::string &name : file.subsections("Boundary conditions"))
        for (const std::string &listed : sides_of_condition(file, name))
          if (canonical_name(listed) == canonical_name(side) || listed == std::to_string(id))
          {
            if (canonical_name(file.text("Boundary conditions/" + name + "/Type")) == "wall")
              return true;
            is_covered = is_covered || file.text("Boundary conditions/" + name + "/Where").empty();
          }
      return !is_covered && file.text("Boundary conditions/Default") == "wall";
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
    description.symmetry_angles = read_symmetry_angles(file, dim, periodic);
    description.mapping_degree = highest_mapping_degree(dim, degree, description.symmetry_angles);
    description.smooth_sides = file.list("Mesh/Smooth sides");
    description.named_sides = sides_with_conditions(file);
    description.warn = [&](const std::string &warning) { warnings.push_back(warning); };
    description.report_polygon = [&](const std::string &name, const unsigned int id)
    {
      if (degree > 0 && has_wall(file, name, id))
        warnings.push_back(concat(
          "The wall ", in_quotes(name),
          " looks like the polygon of a curve. Each of its corners disturbs the flow, which gives a false "
          "wake and drag. Add it to Mesh/Smooth sides, or mesh with curved cells (gmsh -order 2)."));
    };

    const unsigned int degree_on_triangles = file.was_set("Discretization/Degree") ? degree : 2;
    const std::string points = "Discretization/Quadrature points";
    const auto n_points =
      file.is_auto(points) ? 0 : static_cast<unsigned int>(std::clamp(file.real(points), 0., 12.));
    const MemoryEstimate memory({dim, problem.equation->n_components, degree, degree_on_triangles, n_points,
                                 std::holds_alternative<Oedg>(method.limiter_type)},
                                communicator);
    MeshSize size;
    description.check_size = [&](const MeshSize &announced)
    {
      size = announced;
      if (description.symmetry_angles > 0)
        size.curved_share = 1;
      memory.check(size);
    };

    domain = file.blaming("Mesh", [&] { return Domain::create(dim, description, communicator); });
    if (std::string warning = memory.warning(size); !warning.empty())
      warnings.push_back(std::move(warning));
    check_size = [memory, size, are_lines = dim == 1](const double n_cells) {
      memory.check({n_cells, are_lines ? n_cells : size.n_replicated, size.curved_share});
    };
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
    if (domain->is_simplex() && degree != degree_on_triangles)
    {
      degree = degree_on_triangles;
      file.write_back("Discretization/Degree", std::to_string(degree));
    }

    if (domain->is_simplex() && degree > Basis::max_degree_on_triangles)
      file.refuse("Discretization/Degree",
                  concat("can be at most ", Basis::max_degree_on_triangles, " on triangles."));

    basis = std::make_shared<Basis>(ReferenceCell{dim, domain->is_simplex()}, degree,
                                    file.is_auto(points) ? 0 : file.integer(points, degree + 1, 12));
    grid = domain->make_grid(basis);
    if (course.start)
      course.start->load(*this, description, *domain, *grid);
    if (std::holds_alternative<Subcells>(method.limiter_type) && domain->is_simplex())
      warnings.emplace_back(
        "Triangles have no subcells, and get the is l2 limiter. Use quadrilaterals for the sharper shocks.");

    if (const std::string path = "Discretization/Back end"; file.text(path) == "matrix free")
      method.make_operator = file.blaming(path, [&] { return domain->matrix_free_back_end(); });
  }
} // namespace fvsdg::internal
