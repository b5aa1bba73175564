#include "mesh/mesh.h"
#include "base/collective_errors.h"
#include "base/text.h"
#include "mesh/forest.h"
#include "mesh/import.h"
#include "mesh/line_triangulation.h"
#include "mesh/nested_mapping.h"
#include "mesh/outline.h"
#include <fvsdg/base/exceptions.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_nothing.h>
#include <deal.II/fe/fe_simplex_p.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/fe/mapping_fe.h>
#include <deal.II/grid/grid_tools.h>

#include <optional>

namespace fvsdg::internal
{
  using namespace dealii;

  namespace
  {
    /// The cells of a file or a generator, without the cut-out.
    template <int dim>
    CellList import_cells(const MeshDescription &description, Triangulation<dim> &generated,
                          const MPI_Comm communicator)
    {
      if (const double size = announced_size(description, dim); size > 1e6)
        announce_size(description, dim, size, size);

      CellList list;
      const auto import = [&]
      {
        list =
          description.file.empty() ? generate_mesh(description, generated) : read_mesh_file<dim>(description);
        if (!description.cut_out)
          return;
        std::vector<bool> removed;
        for (const CellList::Cell &cell : list.cells)
          removed.push_back(description.cut_out(list.centre(cell)));
        remove_cells(list, removed);
      };
      fail_together(communicator, import);
      return list;
    }

    void report_polygons(const CellList &list, const std::set<unsigned int> &smoothed,
                         const MeshDescription &description)
    {
      std::set<unsigned int> ids, polygons;
      for (const auto &[face, id] : list.boundary_ids)
        if (smoothed.count(id) == 0)
          ids.insert(id);
      const Outline outline(list, ids);
      for (const auto &[edge, id] : outline.edges())
        if (outline.follows_curve(edge) && polygons.insert(id).second)
          description.report_polygon(list.side_name(id), id);
    }

    /// Refines first and makes the result the coarse mesh, since deal.II follows periodic faces into the
    /// children of quadrilaterals only.
    CellList refined_triangles(CellList list, const Triangulation<2> &generated,
                               const unsigned int n_refinements)
    {
      Triangulation<2> triangulation;
      align_edges(list, {});
      create_triangulation(list, generated, triangulation);
      triangulation.refine_global(n_refinements);

      CellList fine = list_cells(triangulation);
      fine.names = list.names;
      fine.curved = std::move(list.curved);
      for (const auto &cell : triangulation.active_cell_iterators())
        fine.cells[cell->active_cell_index()].curvature =
          cell->material_id() == 0 ? CellList::none : cell->material_id() - 1;
      fine.manifold_ids.clear();
      if (!fine.triangles)
        split_into_triangles(fine);
      return fine;
    }

    /// Only the first rank partitions: Zoltan's result depends on the calls that a process made before.
    void assign_owners(Triangulation<2> &triangulation, const MPI_Comm communicator)
    {
      // Both partitioners are optional in deal.II. With neither, the ranks take runs of cells.
      std::optional<SparsityTools::Partitioner> partitioner;
#if defined(DEAL_II_WITH_METIS)
      partitioner = SparsityTools::Partitioner::metis;
#elif defined(DEAL_II_TRILINOS_WITH_ZOLTAN)
      partitioner = SparsityTools::Partitioner::zoltan;
#endif
      const unsigned int n_ranks = Utilities::MPI::n_mpi_processes(communicator);
      std::vector<unsigned int> owners(triangulation.n_active_cells());
      for (std::size_t c = 0; c < owners.size(); ++c)
        owners[c] = c * n_ranks / owners.size();

      const auto partition = [&]
      {
        if (!partitioner || owners.size() < 8 * n_ranks ||
            Utilities::MPI::this_mpi_process(communicator) != 0)
          return;
        GridTools::partition_triangulation(n_ranks, triangulation, *partitioner);
        for (const auto &cell : triangulation.active_cell_iterators())
          owners[cell->active_cell_index()] = cell->subdomain_id();
      };
      fail_together(communicator, partition);
      MPI_Bcast(owners.data(), static_cast<int>(owners.size()), MPI_UNSIGNED, 0, communicator);
      for (const auto &cell : triangulation.active_cell_iterators())
        cell->set_subdomain_id(owners[cell->active_cell_index()]);
    }

    template <int dim>
    std::unique_ptr<parallel::TriangulationBase<dim>>
    empty_triangulation([[maybe_unused]] const bool triangles, const MPI_Comm communicator)
    {
      if constexpr (dim == 2)
        if (triangles)
        {
          using Shared = parallel::shared::Triangulation<2>;
          auto result =
            std::make_unique<Shared>(communicator, Shared::none, false, Shared::partition_custom_signal);
          const auto partition = [cells = result.get(), communicator]
          { assign_owners(*cells, communicator); };
          result->signals.create.connect(partition);
          result->signals.post_refinement.connect(partition);
          return result;
        }
      if constexpr (dim == 1)
        return std::make_unique<LineTriangulation>(communicator);
      else
        return std::make_unique<Forest<dim>>(communicator);
    }

    /// deal.II pairs faces to an absolute tolerance. The periodic faces' coordinates agree exactly by now, so
    /// the mesh is scaled up meanwhile, by a power of two so that it comes back to the last bit.
    template <int dim>
    void add_periodicity(Triangulation<dim> &triangulation, const std::array<bool, 3> &periodic,
                         const double size)
    {
      const auto scale = [&](const int exponent)
      {
        std::vector<bool> done(triangulation.n_vertices(), false);
        for (const auto &cell : triangulation.active_cell_iterators())
          for (const unsigned int v : cell->vertex_indices())
          {
            if (!done[cell->vertex_index(v)])
              cell->vertex(v) *= std::ldexp(1., exponent);
            done[cell->vertex_index(v)] = true;
          }
      };
      const int exponent = 20 - std::ilogb(size);
      std::vector<GridTools::PeriodicFacePair<typename Triangulation<dim>::cell_iterator>> pairs;
      scale(exponent);
      for (unsigned int d = 0; d < dim; ++d)
        if (periodic[d])
          GridTools::collect_periodic_faces(triangulation, periodic_face_id(d, 0), periodic_face_id(d, 1), d,
                                            pairs);
      scale(-exponent);
      triangulation.add_periodicity(pairs);
    }

    /// A manifold can fold a cell whose vertices are in order, and so can the interpolation of a curved one.
    template <int dim>
    void check_curved_cells(const Triangulation<dim> &triangulation, const Mapping<dim> &mapping,
                            const unsigned int degree)
    {
      const FE_Nothing<dim> nothing;
      FEValues<dim> values(mapping, nothing, QGauss<dim>(degree + 2), update_jacobians);
      for (const auto &cell : triangulation.active_cell_iterators())
        if (cell->is_locally_owned())
        {
          values.reinit(cell);
          for (const auto &jacobian : values.get_jacobians())
            AssertThrow(
              jacobian.determinant() > 0,
              ExcBadInput(
                concat("The curved cell at (", cell->center(), ") folds over as a polynomial of degree ",
                       degree, ". Refine the mesh, raise the degree, or change the generator's arguments.")));
        }
    }

    /// The sides by name. Where two share a name, the later one has its id appended.
    std::map<std::string, types::boundary_id> name_sides(const CellList &list)
    {
      std::set<unsigned int> ids;
      for (const auto &[face, id] : list.boundary_ids)
        if (id < periodic_face_id(0, 0))
          ids.insert(id);
      std::map<std::string, types::boundary_id> sides;
      for (const unsigned int id : ids)
      {
        const std::string name = list.side_name(id);
        sides[sides.count(name) == 0 ? name : concat(name, ' ', id)] = id;
      }
      return sides;
    }

    void check_description(const MeshDescription &description, const unsigned int dim)
    {
      AssertThrow(description.file.empty() || description.generator.empty(),
                  ExcBadInput("The mesh has both a file and a generator. Give only one."));
      AssertThrow(!description.triangles || dim == 2, ExcBadInput("Triangles need a 2D mesh."));
      AssertThrow(description.mapping_degree > 0, ExcBadInput("The mapping's degree must be at least 1."));
    }
  } // namespace

  template <int dim>
  Mesh<dim>::Mesh(const MeshDescription &description, const MPI_Comm communicator)
  {
    check_description(description, dim);
    Triangulation<dim> generated;
    const bool is_box = description.file.empty() && description.generator.empty();
    CellList list = is_box ? make_box(description, dim, n_base_refinements)
                           : import_cells(description, generated, communicator);

    fail_together(communicator, [&] { shape_cells(list, description); });
    if (const auto n_cells = static_cast<double>(list.cells.size()); !is_box)
      announce_size(description, dim, n_cells, n_cells, list.triangles,
                    curved_share(list, list.triangles || description.triangles));
    for (const std::string &warning : list.warnings)
      if (description.warn)
        description.warn(warning);

    constexpr int max_level = max_refinement_level(dim);
    AssertThrow(1. * n_base_refinements + description.global_refinements <= max_level,
                ExcBadInput(concat("The mesh would have more than ", max_level, " levels of refinement.")));
    n_base_refinements += description.global_refinements;

    simplex = description.triangles || list.triangles;
    if constexpr (dim == 2)
      if (simplex)
        list = refined_triangles(std::move(list), generated, std::exchange(n_base_refinements, 0));
    if (simplex)
      for (CellList::Cell &cell : list.cells)
        cell.manifold = CellList::none;
    if (dim == 1)
      std::sort(list.cells.begin(), list.cells.end(),
                [&](const auto &a, const auto &b) { return list.centre(a)[0] < list.centre(b)[0]; });
    // The edges of a box agree as they are.
    const bool is_periodic = description.periodic != std::array<bool, 3>{};
    if (!is_box || is_periodic)
    {
      const CellList::PeriodicVertices partners = match_periodic_faces(list, description.periodic);
      check_curved_faces(list, partners);
      align_edges(list, partners);
    }

    cells = empty_triangulation<dim>(simplex, communicator);
    const bool has_manifolds = create_triangulation<dim>(list, generated, *cells);
    if (is_periodic)
      add_periodicity<dim>(*cells, description.periodic, cells->begin()->diameter());
    cells->refine_global(n_base_refinements);

    fail_together(communicator, [&] { make_mapping(list, has_manifolds, description); });

    side_ids = name_sides(list);
    for (const auto &[id, name] : list.names)
      if (side_ids.count(name) == 0)
        lost_sides.insert({canonical_name(name), std::to_string(id)});
  }

  template <int dim>
  void Mesh<dim>::shape_cells(CellList &list, const MeshDescription &description)
  {
    side_ids = name_sides(list);
    std::set<unsigned int> smoothed;
    for (const std::string &name : description.smooth_sides)
      smoothed.insert(find_side(name));
    if (dim == 2 && description.report_polygon && !description.file.empty() && list.curved.empty())
      report_polygons(list, smoothed, description);
    if (!smoothed.empty())
      smooth_sides(list, smoothed);

    if (list.is_mixed() && description.triangles)
      split_into_triangles(list);
    else if (list.is_mixed())
    {
      cut_into_boxes(list);
      check_cells(list);
    }
  }

  template <int dim>
  void Mesh<dim>::make_mapping(CellList &list, const bool has_manifolds, const MeshDescription &description)
  {
    grid_shape.symmetry = {description.symmetry_angles, dim - 1};
    unsigned int degree = has_manifolds ? description.mapping_degree : 1;
    // Along its diagonal a quadrilateral has twice its degree.
    for (const CurvedCell &cell : list.curved)
      degree = std::max(degree, cell.degree() * (description.triangles ? 2 : 1));
    degree = std::min(degree, description.mapping_degree);

    Displacement displacement;
    if (!list.curved.empty())
      displacement = [curved = std::make_shared<std::vector<CurvedCell>>(std::move(list.curved))](
                       const unsigned int material, const Position &x)
      { return material == 0 ? Position{} : (*curved)[material - 1].displacement(x); };

    if (simplex)
    {
      geometry = std::make_unique<MappingFE<dim>>(FE_SimplexP<dim>(1));
      grid_shape.displacement = displacement;
      grid_shape.displacement_degree = displacement ? degree : 1;
    }
    else if (has_manifolds || displacement)
    {
      geometry = std::make_unique<NestedMapping<dim>>(degree, n_base_refinements, displacement);
      check_curved_cells(*cells, *geometry, degree);
    }
    else
      geometry = std::make_unique<MappingQ<dim>>(1);
  }

  template <int dim>
  types::boundary_id Mesh<dim>::find_side(const std::string &name_or_id) const
  {
    if (const auto exact = side_ids.find(name_or_id); exact != side_ids.end())
      return exact->second;
    const std::string wanted = canonical_name(name_or_id);
    for (const auto &[name, id] : side_ids)
      if (canonical_name(name) == wanted)
        return id;

    std::vector<std::string> names, entries;
    for (const auto &[name, id] : side_ids)
    {
      if (std::to_string(id) == name_or_id)
        return id;
      names.push_back(name);
      entries.push_back(name == std::to_string(id) ? name : concat(name, " (", id, ")"));
    }

    std::string message = concat("The mesh has no side '", name_or_id, "'");
    if (lost_sides.count(wanted) != 0)
      message += ": its faces are periodic, cut out or interior";
    else if (const std::string nearest = nearest_name(name_or_id, names); !nearest.empty())
      message += concat("; the nearest is '", nearest, "'");
    message += names.empty() ? ". It has no boundary." : ". Its sides are " + join(entries, ", ") + ".";
    if (names.size() == 1 && names[0] == "default")
      message += concat(" In Gmsh, name the sides with Physical ",
                        dim == 1   ? "Point"
                        : dim == 2 ? "Curve"
                                   : "Surface",
                        ".");
    throw ExcBadInput(message);
  }

  template class Mesh<1>;
  template class Mesh<2>;
  template class Mesh<3>;
} // namespace fvsdg::internal
