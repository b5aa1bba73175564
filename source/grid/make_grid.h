#pragma once

#include "grid/grid.h"

#include <deal.II/fe/mapping.h>
#include <deal.II/grid/tria.h>
#include <deal.II/grid/tria_accessor.h>
#include <deal.II/grid/tria_iterator.h>

namespace fvsdg::internal
{
  template <int dim>
  using CellIterators = std::vector<typename dealii::Triangulation<dim>::cell_iterator>;

  /// The locally owned cells, with the descendants of each cell together.
  template <int dim>
  CellIterators<dim> owned_cells(const dealii::Triangulation<dim> &triangulation);

  /// What to add to a point of a straight cell with this material id.
  using Displacement = std::function<Position(unsigned int material, const Position &x)>;

  /// What a grid's geometry has beside the mapping.
  struct GridShape
  {
    Symmetry symmetry = {};

    /// A mapping of a higher degree is interpolated.
    unsigned int highest_degree = none;

    /// For triangles, which no mapping of deal.II 9.4 curves.
    Displacement displacement = {};
    unsigned int displacement_degree = 1;
  };

  /// Basis::highest_mapping_degree(), or less with a symmetry, whose radius the quadrature must integrate
  /// too.
  inline unsigned int highest_mapping_degree(const unsigned int dim, const unsigned int degree,
                                             const unsigned int n_angles)
  {
    return n_angles > 0 ? degree / 2 + 1 : Basis::highest_mapping_degree(dim, degree);
  }

  /// The grid whose first cells are `owned`, which must be all the locally owned ones. Collective.
  template <int dim>
  std::shared_ptr<Grid>
  make_grid(const dealii::Mapping<dim> &mapping, const dealii::Triangulation<dim> &triangulation,
            const CellIterators<dim> &owned, std::shared_ptr<const Basis> basis, const GridShape &shape = {});

  /// The cell of the triangulation that a grid's cell stands for.
  template <int dim>
  typename dealii::Triangulation<dim>::cell_iterator
  iterator_of(const dealii::Triangulation<dim> &triangulation, const Grid::Cell &cell)
  {
    return {&triangulation, cell.level, cell.index};
  }
} // namespace fvsdg::internal
