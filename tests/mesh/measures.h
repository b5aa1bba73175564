#pragma once

// What the tests measure on a mesh, with deal.II's FEValues and summed over the ranks.

#include "mesh/mesh.h"

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_nothing.h>
#include <deal.II/fe/fe_values.h>

#include "checks.h"

using namespace dealii;
using fvsdg::internal::Mesh;
using fvsdg::internal::MeshDescription;

/// The volume of a cell that need not be active.
template <int dim>
double volume(const Mesh<dim> &mesh, const typename Triangulation<dim>::cell_iterator &cell)
{
  const FE_Nothing<dim> fe(cell->reference_cell());
  FEValues<dim> values(
    mesh.mapping(), fe,
    cell->reference_cell().template get_gauss_type_quadrature<dim>(mesh.is_simplex() ? 1 : 5),
    update_JxW_values);
  values.reinit(cell);
  double sum = 0;
  for (const double weight : values.get_JxW_values())
  {
    check(weight > 0, "a positive Jacobian at ", cell->center());
    sum += weight;
  }
  return sum;
}

template <int dim>
double volume(const Mesh<dim> &mesh)
{
  double sum = 0;
  for (const auto &cell : mesh.triangulation().active_cell_iterators())
    if (cell->is_locally_owned())
      sum += volume(mesh, cell);
  return Utilities::MPI::sum(sum, MPI_COMM_WORLD);
}

/// Checks that these are all the sides, and their areas as if they were flat. A point has the area 1.
template <int dim>
void check_sides(const Mesh<dim> &mesh, const std::map<std::string, double> &areas)
{
  check(mesh.sides().size() == areas.size(), mesh.sides().size(), " sides, expected ", areas.size());
  for (const auto &[name, area] : areas)
  {
    const types::boundary_id id = mesh.find_side(name);
    double sum = 0;
    for (const auto &cell : mesh.triangulation().active_cell_iterators())
      for (const unsigned int f : cell->face_indices())
        if (cell->is_locally_owned() && cell->at_boundary(f) && cell->face(f)->boundary_id() == id)
        {
          if constexpr (dim == 1)
            sum += 1;
          else
            sum += cell->face(f)->measure();
        }
    check_near(Utilities::MPI::sum(sum, MPI_COMM_WORLD), area, 1e-8 * area, "the area of ", name);
  }
}

template <int dim>
void check_mesh(const MeshDescription &description, const unsigned int n_cells, const double expected_volume,
                const std::map<std::string, double> &areas)
{
  const Mesh<dim> mesh(description, MPI_COMM_WORLD);
  check(mesh.triangulation().n_global_active_cells() == n_cells, mesh.triangulation().n_global_active_cells(),
        " cells, expected ", n_cells);
  check_near(volume(mesh), expected_volume, 1e-12 * expected_volume, "the volume");
  check_sides(mesh, areas);
}

template <int dim>
void check_mesh_refused(const MeshDescription &description, const std::string &phrase)
{
  check_refused([&] { Mesh<dim>(description, MPI_COMM_WORLD); }, phrase);
}
