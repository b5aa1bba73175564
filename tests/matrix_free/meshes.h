#pragma once

// Small meshes with hanging, periodic, rotated and curved faces.

#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/grid_tools.h>

/// The length of the periodic box along each direction, before it is sheared.
constexpr double period = 2;

/// The shear of that box.
template <int dim>
dealii::Point<dim> sheared(dealii::Point<dim> x)
{
  x[0] += 0.3 * x[1];
  return x;
}

template <int dim>
void refine_near(dealii::Triangulation<dim> &mesh, const dealii::Point<dim> &place, const double distance)
{
  for (const auto &cell : mesh.active_cell_iterators())
    if (cell->is_locally_owned() && cell->center().distance(place) < distance)
      cell->set_refine_flag();
  mesh.execute_coarsening_and_refinement();
}

/// Affine cells, with a finer corner: there the periodic faces are hanging too. With `is_bent`, the cells are
/// not affine, and neither are the periodic faces in 3D.
template <int dim>
void make_periodic_box(dealii::Triangulation<dim> &mesh, const bool is_bent = false,
                       const bool is_refined = true)
{
  dealii::GridGenerator::subdivided_hyper_cube(mesh, dim == 2 ? 5 : 3, 0, period, true);
  std::vector<dealii::GridTools::PeriodicFacePair<typename dealii::Triangulation<dim>::cell_iterator>> pairs;
  for (unsigned int d = 0; d < dim; ++d)
    dealii::GridTools::collect_periodic_faces(mesh, 2 * d, 2 * d + 1, d, pairs);
  mesh.add_periodicity(pairs);
  dealii::GridTools::transform(
    [&](dealii::Point<dim> x)
    {
      const double wave = 2 * dealii::numbers::PI / period;
      x[1] += is_bent ? 0.1 * std::sin(wave * x[1]) * std::cos(wave * x[0]) * std::cos(wave * x[dim - 1]) : 0;
      return sheared(x);
    },
    mesh);
  if (is_refined)
    refine_near(mesh, dealii::Point<dim>(), 0.7);
}

/// Curved cells whose axes differ from neighbour to neighbour, of which one is refined.
template <int dim>
void make_ball(dealii::Triangulation<dim> &mesh)
{
  dealii::GridGenerator::hyper_ball(mesh);
  refine_near(mesh, dealii::Point<dim>(0.5 * dealii::Point<dim>::unit_vector(0)), 0.3);
}

/// Two hexahedra, not affine, whose common face has one of the eight orientations. One of them may be
/// refined.
inline void make_twisted_pair(dealii::Triangulation<3> &mesh, const unsigned int orientation,
                              const unsigned int refined)
{
  dealii::GridGenerator::non_standard_orientation_mesh(mesh, orientation & 1, orientation & 2,
                                                       orientation & 4, false);
  dealii::GridTools::transform(
    [](const dealii::Point<3> &x)
    { return x + 0.1 * dealii::Point<3>(x[1] * x[2], x[0] * x[2] + x[1] * x[2], 0.5 * x[0] * x[1]); },
    mesh);
  if (refined < 2)
    refine_near(mesh, dealii::Point<3>(refined + 0.5, 0.5, 0.5), 0.4);
}
