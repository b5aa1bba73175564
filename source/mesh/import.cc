#include "mesh/import.h"
#include "base/text.h"
#include "base/text_file.h"
#include <fvsdg/base/exceptions.h>

#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/grid_in.h>
#include <deal.II/grid/manifold_lib.h>
#include <deal.II/grid/tria_accessor.h>
#include <deal.II/grid/tria_description.h>
#include <deal.II/grid/tria_iterator.h>

#include <filesystem>
#include <fstream>
#include <iostream>
#include <numeric>
#include <set>

namespace fvsdg::internal
{
  using namespace dealii;

  namespace
  {
    /// The key of a face or an edge, with its vertices renumbered.
    template <typename Iterator>
    CellList::Face key_of(const Iterator &object, const unsigned int n_vertices,
                          const std::vector<unsigned int> &numbers)
    {
      CellList::Face face = {{CellList::none, CellList::none, CellList::none, CellList::none}};
      for (unsigned int v = 0; v < n_vertices; ++v)
        face[v] = numbers[object->vertex_index(v)];
      return CellList::key(face);
    }

    /// Calls `visit(object, key)` for each face of the cell, and in 3D for each edge.
    template <int dim, typename Visitor>
    void visit_surface(const typename Triangulation<dim>::active_cell_iterator &cell,
                       const std::vector<unsigned int> &numbers, const Visitor &visit)
    {
      if constexpr (dim > 1)
        for (const unsigned int l : cell->line_indices())
          visit(cell->line(l), key_of(cell->line(l), 2, numbers));
      if constexpr (dim == 3)
        for (const unsigned int f : cell->face_indices())
          visit(cell->face(f), key_of(cell->face(f), 4, numbers));
    }

    template <int dim>
    bool copy_manifolds(const std::set<unsigned int> &ids, const Triangulation<dim> &from,
                        Triangulation<dim> &to)
    {
      // The copy of a transfinite manifold would go on pointing to the old triangulation. A new one asks
      // the edges' manifolds as it starts, and must find a flat one in its own place.
      bool curved = false;
      std::vector<unsigned int> transfinite;
      for (const unsigned int id : ids)
      {
        const Manifold<dim> &manifold = from.get_manifold(id);
        curved = curved || dynamic_cast<const FlatManifold<dim> *>(&manifold) == nullptr;
        if (dynamic_cast<const TransfiniteInterpolationManifold<dim> *>(&manifold) == nullptr)
          to.set_manifold(id, manifold);
        else
          to.set_manifold(transfinite.emplace_back(id), FlatManifold<dim>());
      }
      for (const unsigned int id : transfinite)
      {
        TransfiniteInterpolationManifold<dim> manifold;
        manifold.initialize(to);
        to.set_manifold(id, manifold);
      }
      return curved;
    }

    /// The decoded text, or the bytes of a binary Gmsh file.
    std::string read_mesh_text(const std::string &path)
    {
      std::ifstream stream(path, std::ios::binary);
      std::string start(64, '\0'), section, version, binary;
      start.resize(stream.read(start.data(), 64).gcount());
      std::istringstream(start) >> section >> version >> binary;
      if (section != "$MeshFormat" || binary != "1")
        return read_text_file(path, std::size_t{4} << 30);
      return start.append(std::istreambuf_iterator<char>(stream), {});
    }

    std::string first_line(const std::exception &exception)
    {
      const std::string message = message_of(exception);
      return message == "(none)" ? "deal.II gives no reason." : message.substr(0, message.find('\n'));
    }

    /// GridIn::parse_format() lacks Abaqus, and does not say what it refuses.
    template <int dim>
    typename GridIn<dim>::Format format_of(const std::string &suffix)
    {
      try
      {
        return suffix == "abaqus" ? GridIn<dim>::abaqus : GridIn<dim>::parse_format(suffix);
      }
      catch (const ExceptionBase &)
      {
        throw ExcBadInput("The suffix names no known format.");
      }
    }

    /// Keeps std::cerr quiet while it lives. The reader for Abaqus prints a stack trace before it throws.
    class Silence
    {
    public:
      Silence() = default;
      Silence(const Silence &) = delete;
      Silence &operator=(const Silence &) = delete;
      ~Silence() { std::cerr.rdbuf(buffer); }

    private:
      std::streambuf *const buffer = std::cerr.rdbuf(nullptr);
    };

    template <int dim>
    CellList read_with_deal_ii(const std::string &path, const std::string &suffix)
    {
      Triangulation<dim> triangulation;
      try
      {
        const Silence silence;
        GridIn<dim> reader(triangulation);
        reader.read(path, format_of<dim>(suffix));
      }
      catch (const std::exception &exception)
      {
        const std::string reason =
          suffix == "abaqus"
            ? "deal.II needs quadrilaterals or hexahedra on defined nodes, and no other elements."
            : first_line(exception);
        throw ExcBadInput(concat("It cannot be read as a ", dim, "D mesh in the format '", suffix, "'. ",
                                 reason, "\nGmsh's .msh files are the safest choice."));
      }
      CellList list = list_cells(triangulation);
      list.manifold_ids.clear();
      for (CellList::Cell &cell : list.cells)
        cell.manifold = CellList::none;
      return list;
    }

    /// Abaqus shares the suffix with UCD, and starts each of its keywords with a star.
    template <int dim>
    CellList read_inp(const std::string &path)
    {
      const std::string text = read_mesh_text(path);
      if (text.rfind('*', 0) != 0)
        return read_ucd(text, dim);
      // deal.II's debug build aborts on a mesh with no cells.
      AssertThrow(canonical_name(text).find("*element") != std::string::npos,
                  ExcBadInput("It starts like an Abaqus file, but has no *Element section."));
      return read_with_deal_ii<dim>(path, "abaqus");
    }

    /// The generators that a misspelt name is compared with. deal.II has no list of them.
    const std::vector<std::string> common_generators = {"channel_with_cylinder",
                                                        "cheese",
                                                        "concentric_hyper_shells",
                                                        "cylinder",
                                                        "cylinder_shell",
                                                        "eccentric_hyper_shell",
                                                        "enclosed_hyper_cube",
                                                        "general_cell",
                                                        "half_hyper_ball",
                                                        "half_hyper_shell",
                                                        "hyper_ball",
                                                        "hyper_ball_balanced",
                                                        "hyper_cross",
                                                        "hyper_cube",
                                                        "hyper_cube_slit",
                                                        "hyper_cube_with_cylindrical_hole",
                                                        "hyper_L",
                                                        "hyper_rectangle",
                                                        "hyper_shell",
                                                        "plate_with_a_hole",
                                                        "quarter_hyper_ball",
                                                        "quarter_hyper_shell",
                                                        "subdivided_hyper_cube",
                                                        "subdivided_hyper_cube_with_simplices",
                                                        "subdivided_hyper_rectangle",
                                                        "subdivided_hyper_rectangle_with_simplices",
                                                        "torus",
                                                        "truncated_cone"};

    std::string generator_name(const MeshDescription &description)
    {
      for (const std::string &name : common_generators)
        if (canonical_name(name) == canonical_name(description.generator))
          return name;
      return description.generator;
    }

    /// Later versions of deal.II have added a last argument `colorize` to cylinder_shell.
    template <int dim>
    void generate_in_any_version(Triangulation<dim> &generated, const std::string &name,
                                 const std::string &arguments)
    {
      try
      {
        GridGenerator::generate_from_name_and_arguments(generated, name, arguments);
      }
      catch (const std::exception &exception)
      {
        if (name != "cylinder_shell" || message_of(exception).find("[Tuple of <6>") == std::string::npos)
          throw;
        GridGenerator::generate_from_name_and_arguments(generated, name, arguments + " : false");
      }
    }

    std::string explain_generator_failure(const std::string &name, const std::exception &exception)
    {
      const std::string message = message_of(exception), tuple = "[Tuple of <";
      if (message.find(") not implemented") != std::string::npos)
      {
        const std::string nearest = nearest_name(name, common_generators);
        return "deal.II offers no generator of this name in this dimension." +
               (nearest.empty() || nearest == name ? "" : " The nearest name is '" + nearest + "'.");
      }
      if (dynamic_cast<const std::bad_alloc *>(&exception) != nullptr)
        return "It runs out of memory: a size is too large, or two bounds are swapped.";
      if (const std::size_t start = message.find(tuple); start != std::string::npos)
        return concat("It takes ", std::stoi(message.substr(start + tuple.size())),
                      " arguments, the optional ones included, with colons between them and commas within a "
                      "point. See deal.II's GridGenerator::",
                      name, ".");
      return first_line(exception);
    }
  } // namespace

  template <int dim>
  CellList read_mesh_file(const MeshDescription &description)
  {
    const std::string &path = description.file;
    std::error_code error;
    AssertThrow(std::filesystem::is_regular_file(path, error) && std::ifstream(path),
                ExcBadInput(concat("The mesh file '", path, "' does not exist or cannot be opened.")));
    const std::string extension = std::filesystem::path(path).extension();
    const std::string suffix = extension.empty() ? "" : canonical_name(extension.substr(1));
    try
    {
      AssertThrow(suffix != "geo", ExcBadInput(concat("It is a geometry for Gmsh. Run 'gmsh -", dim,
                                                      "' on it, and give the .msh file that this writes.")));
      CellList list;
      if (suffix == "msh" || suffix == "msh2" || suffix == "msh4")
        list = read_gmsh(read_mesh_text(path), dim);
      else if (suffix == "su2")
        list = read_su2(read_mesh_text(path), dim);
      else if (suffix == "ucd" || suffix == "avs")
        list = read_ucd(read_mesh_text(path), dim);
      else if (suffix == "inp")
        list = read_inp<dim>(path);
      else
        list = read_with_deal_ii<dim>(path, suffix);
      check_cells(list);
      for (const std::string &warning : open_inner_sides(list, description.named_sides))
        list.warnings.push_back(warning);
      close_boundary(list, "default");
      return list;
    }
    catch (const ExcBadInput &exception)
    {
      throw ExcBadInput(concat("The mesh file '", path, "' cannot be used. ", message_of(exception)));
    }
  }

  double announced_size(const MeshDescription &description, const unsigned int dim)
  {
    const std::string name = generator_name(description), &arguments = description.generator_arguments;
    if (name.rfind("subdivided_hyper_", 0) != 0 || arguments.find(';') != std::string::npos)
      return 0;
    std::istringstream counts(arguments.substr(0, arguments.find(':')));
    double size = 1, count = 0;
    unsigned int n_counts = 0;
    for (char comma = 0; counts >> count; counts >> comma, ++n_counts)
      size *= std::max(count, 0.);
    const bool cube = name.find("cube") != std::string::npos;
    AssertThrow(
      size > 0 && n_counts == (cube ? 1 : dim),
      ExcBadInput(concat("The arguments of the generator '", name, "' must start with ", cube ? 1 : dim,
                         " positive number(s) of cells, not with '", counts.str(), "'.")));
    return cube ? std::pow(size, dim) : size;
  }

  template <int dim>
  CellList generate_mesh(const MeshDescription &description, Triangulation<dim> &generated)
  {
    const std::string name = generator_name(description);
    try
    {
      generate_in_any_version(generated, name, description.generator_arguments);
      CellList list = list_cells(generated);
      check_cells(list);
      return list;
    }
    catch (const std::exception &exception)
    {
      throw ExcBadInput(concat("The generator '", name, "' fails with the arguments '",
                               description.generator_arguments, "'. ",
                               explain_generator_failure(name, exception)));
    }
  }

  template <int dim>
  CellList list_cells(const Triangulation<dim> &triangulation)
  {
    AssertThrow(triangulation.n_levels() > 0, ExcBadInput(concat("It gives no cells in ", dim, "D.")));
    CellList list;
    list.dim = dim;
    list.triangles = dim == 2 && triangulation.begin_active()->n_vertices() == 3;
    list.vertices.resize(triangulation.n_vertices());
    for (unsigned int v = 0; v < list.vertices.size(); ++v)
      for (unsigned int d = 0; d < dim; ++d)
        list.vertices[v][d] = triangulation.get_vertices()[v][d];

    std::vector<unsigned int> identity(list.vertices.size());
    std::iota(identity.begin(), identity.end(), 0);
    for (const auto &cell : triangulation.active_cell_iterators())
    {
      list.check_shape(cell->n_vertices());
      CellList::Cell &entry = list.cells.emplace_back();
      entry.manifold = cell->manifold_id();
      for (const unsigned int v : cell->vertex_indices())
        entry.vertices[v] = cell->vertex_index(v);
      for (const unsigned int f : cell->face_indices())
        if (cell->at_boundary(f))
          list.boundary_ids[CellList::key(list.face(entry, f))] = cell->face(f)->boundary_id();
      visit_surface<dim>(cell, identity,
                         [&](const auto &object, const CellList::Face &key)
                         {
                           if (object->manifold_id() != numbers::flat_manifold_id)
                             list.manifold_ids[key] = object->manifold_id();
                         });
    }
    return list;
  }

  template <int dim>
  bool create_triangulation(const CellList &list, const Triangulation<dim> &generated,
                            Triangulation<dim> &triangulation)
  {
    std::vector<Point<dim>> vertices;
    std::vector<CellData<dim>> cells;
    std::vector<unsigned int> new_numbers(list.vertices.size(), CellList::none), old_numbers;
    std::set<unsigned int> manifolds;
    for (const CellList::Cell &cell : list.cells)
    {
      CellData<dim> &data = cells.emplace_back(list.vertices_per_cell());
      manifolds.insert(data.manifold_id = cell.manifold);
      data.material_id = cell.curvature == CellList::none ? 0 : cell.curvature + 1;
      for (unsigned int v = 0; v < list.vertices_per_cell(); ++v)
      {
        const unsigned int old = cell.vertices[v];
        if (new_numbers[old] == CellList::none)
        {
          new_numbers[old] = old_numbers.size();
          old_numbers.push_back(old);
          Point<dim> &vertex = vertices.emplace_back();
          for (unsigned int d = 0; d < dim; ++d)
            vertex[d] = list.vertices[old][d];
        }
        data.vertices[v] = new_numbers[old];
      }
    }
    triangulation.create_triangulation(vertices, cells, SubCellData());

    for (const auto &cell : triangulation.active_cell_iterators())
    {
      for (const unsigned int f : cell->face_indices())
        if (cell->at_boundary(f))
          cell->face(f)->set_boundary_id(
            list.boundary_ids.at(key_of(cell->face(f), 1U << (dim - 1), old_numbers)));
      visit_surface<dim>(cell, old_numbers,
                         [&](const auto &object, const CellList::Face &key)
                         {
                           if (const auto id = list.manifold_ids.find(key); id != list.manifold_ids.end())
                           {
                             object->set_manifold_id(id->second);
                             manifolds.insert(id->second);
                           }
                         });
    }
    manifolds.erase(CellList::none);
    return copy_manifolds(manifolds, generated, triangulation);
  }

  template CellList read_mesh_file<1>(const MeshDescription &);
  template CellList read_mesh_file<2>(const MeshDescription &);
  template CellList read_mesh_file<3>(const MeshDescription &);
  template CellList generate_mesh(const MeshDescription &, Triangulation<1> &);
  template CellList generate_mesh(const MeshDescription &, Triangulation<2> &);
  template CellList generate_mesh(const MeshDescription &, Triangulation<3> &);
  template CellList list_cells(const Triangulation<2> &);
  template bool create_triangulation(const CellList &, const Triangulation<1> &, Triangulation<1> &);
  template bool create_triangulation(const CellList &, const Triangulation<2> &, Triangulation<2> &);
  template bool create_triangulation(const CellList &, const Triangulation<3> &, Triangulation<3> &);
} // namespace fvsdg::internal
