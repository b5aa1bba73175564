#include "host/host_checks.h"
#include "base/collective_errors.h"
#include "base/reduction.h"
#include "physics/boundary_model.h"

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/grid/tria_accessor.h>

#include <set>

namespace fvsdg::internal
{
  namespace
  {
    /// Compares the mapping with the plane through the corners, at the points that fix a cubic.
    template <int dim>
    bool is_straight(const dealii::Mapping<dim> &mapping,
                     const typename dealii::Triangulation<dim>::cell_iterator &cell)
    {
      const auto image = [&](const double xi, const double eta)
      { return mapping.transform_unit_to_real_cell(cell, dealii::Point<dim>(xi, eta)); };
      const dealii::Point<dim> origin = image(0, 0);
      const dealii::Tensor<1, dim> first = image(1, 0) - origin, second = image(0, 1) - origin;
      const double tolerance = 1e-10 * (first.norm() + second.norm()) + 1e-13 * origin.norm();
      for (const Position &xi : ReferenceCell{2, true}.lattice(3))
        if (image(xi[0], xi[1]).distance(origin + xi[0] * first + xi[1] * second) > tolerance)
          return false;
      return true;
    }

    template <int dim>
    bool is_gauss(const dealii::Quadrature<dim> &rule, const unsigned int n_points_1d)
    {
      const dealii::QGauss<dim> gauss(n_points_1d);
      return std::equal(rule.get_points().begin(), rule.get_points().end(), gauss.get_points().begin(),
                        gauss.get_points().end(),
                        [](const auto &a, const auto &b) { return a.distance(b) < 1e-12; });
    }
  } // namespace

  template <int dim>
  void require_straight_triangles([[maybe_unused]] const HostMesh<dim> &mesh,
                                  [[maybe_unused]] const MPI_Comm communicator)
  {
    if constexpr (dim == 2)
      fail_together(communicator,
                    [&]
                    {
                      for (const auto &cell : mesh.dof_handler.get_triangulation().active_cell_iterators())
                        AssertThrow(!cell->is_locally_owned() || is_straight(mesh.mapping, cell),
                                    ExcBadInput(concat("The mapping curves the triangle at (", cell->center(),
                                                       "), but fvsdg's triangles are straight. Use MappingFE "
                                                       "of FE_SimplexP(1), or quadrilaterals.")));
                    });
  }

  template <int dim>
  std::vector<std::string> check_quadrature(const HostMesh<dim> &mesh, const Grid &grid)
  {
    const Basis &basis = *grid.basis;
    if (mesh.quadrature == nullptr ||
        (basis.shape.is_triangle ? mesh.quadrature->size() <= basis.rule.size()
                                 : is_gauss(*mesh.quadrature, basis.n_points_1d)))
      return {};
    return {concat("The operator integrates with ", basis.n_points_1d,
                   " Gauss points a direction, in place of the MatrixFree object's quadrature.",
                   basis.shape.is_triangle
                     ? ""
                     : " To choose their number, let AdditionalData::quadrature_index name a QGauss of at "
                       "least the degree plus one.")};
  }

  std::vector<std::string> check_conditions(const BoundaryConditions &conditions, const Grid &grid)
  {
    if (conditions.parts.empty())
      return {};
    std::set<unsigned int> ids;
    for (const Grid::Face &face : grid.faces)
      if (face.outside == none)
        ids.insert(face.label);
    bool has_boundary = !ids.empty();
    std::vector<double> is_met;
    is_met.reserve(conditions.parts.size());
    for (const BoundaryCondition &part : conditions.parts)
      is_met.push_back(ids.count(part.id) > 0 ? 1 : 0);
    Reduction().max(is_met).any(has_boundary).all_reduce(grid.communicator);

    const bool is_any_met = std::count(is_met.begin(), is_met.end(), 1.) > 0;
    std::vector<std::string> warnings;
    for (std::size_t i = 0; i < is_met.size(); ++i)
      if (const BoundaryCondition &part = conditions.parts[i]; is_met[i] == 0)
      {
        warnings.push_back(concat("The condition on boundary ", part.id,
                                  " has no effect: no face has that id, or only periodic ones. Set the ids "
                                  "of the mesh; most of GridGenerator's functions need colorize = true."));
        AssertThrow(is_any_met || !has_boundary || !has_given_state(part.type), ExcBadInput(warnings.back()));
      }
      else if (part.state.evaluate && !has_given_state(part.type))
        warnings.push_back(
          concat("The state on boundary ", part.id, " has no effect: its type is one that takes none."));
    return warnings;
  }

  template void require_straight_triangles(const HostMesh<1> &, MPI_Comm);
  template void require_straight_triangles(const HostMesh<2> &, MPI_Comm);
  template void require_straight_triangles(const HostMesh<3> &, MPI_Comm);
  template std::vector<std::string> check_quadrature(const HostMesh<1> &, const Grid &);
  template std::vector<std::string> check_quadrature(const HostMesh<2> &, const Grid &);
  template std::vector<std::string> check_quadrature(const HostMesh<3> &, const Grid &);
} // namespace fvsdg::internal
