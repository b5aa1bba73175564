#pragma once

#include "base/compat.h"
#include "grid/make_grid.h"

#include <deal.II/base/polynomial.h>
#include <deal.II/grid/cell_id.h>
#include <deal.II/grid/tria.h>
#include <deal.II/grid/tria_accessor.h>
#include <deal.II/grid/tria_iterator.h>

#include <map>
#include <mutex>

namespace fvsdg::internal
{
  /// A MappingQ that asks the manifolds, or a displacement, on one level only. Each finer cell is a piece of
  /// its ancestor's polynomial, so hanging faces are watertight and refinement keeps every volume. What it
  /// stores does not depend on the refinement, so it needs no update. It serves a single triangulation.
  template <int dim>
  class NestedMapping : public MappingFromPoints<dim>
  {
    using typename MappingFromPoints<dim>::Points;

  public:
    using typename MappingFromPoints<dim>::Cell;

    NestedMapping(const unsigned int degree, const unsigned int base_level, Displacement displacement = {})
      : MappingFromPoints<dim>(degree), base_level(base_level), displacement(std::move(displacement))
    {
    }

    std::unique_ptr<dealii::Mapping<dim>> clone() const override
    {
      return std::make_unique<NestedMapping>(this->get_degree(), base_level, displacement);
    }

    bool preserves_vertex_locations() const override { return false; }

    /// The small vector in which deal.II returns a cell's vertices.
    using Vertices = decltype(std::declval<dealii::MappingQ<dim>>().get_vertices(std::declval<Cell>()));

    Vertices get_vertices(const Cell &cell) const override
    {
      if (cell->level() <= base_level && !displacement)
        return dealii::MappingQ<dim>::get_vertices(cell);
      const Points points = support_points(cell);
      return Vertices(points.begin(), points.begin() + cell->n_vertices());
    }

  protected:
    Points support_points(const Cell &cell) const override
    {
      Cell ancestor = cell;
      dealii::Point<dim> corner;
      double width = 1;
      for (; ancestor->level() > base_level; ancestor = ancestor->parent(), width /= 2)
      {
        unsigned int child = 0;
        while (ancestor->parent()->child(child) != ancestor)
          ++child;
        for (unsigned int d = 0; d < dim; ++d)
          corner[d] = (corner[d] + (child >> d & 1)) / 2;
      }

      Points points = base_points(ancestor);
      if (ancestor != cell)
        for (unsigned int d = 0; d < dim; ++d)
          points = narrowed(points, d, corner[d], width);
      return points;
    }

  private:
    Points base_points(const Cell &cell) const
    {
      const std::lock_guard<std::mutex> lock(mutex);
      auto &known = known_points[cell->id()];
      if (known.empty())
      {
        const Points points = displacement ? displaced_points(cell) : points_from_manifolds(cell);
        known.assign(points.begin(), points.end());
      }
      return Points(known.begin(), known.end());
    }

    Points displaced_points(const Cell &cell) const
    {
      Points points;
      for (const dealii::Point<dim> &unit : this->unit_cell_support_points)
      {
        // From the nearer end of each edge, so that neighbours agree to the last bit.
        std::array<dealii::Point<dim>, (1U << dim)> x;
        for (unsigned int v = 0; v < x.size(); ++v)
          x[v] = cell->vertex(v);
        for (unsigned int d = 0; d < dim; ++d)
          for (unsigned int v = 0; v < x.size() >> (d + 1); ++v)
          {
            const unsigned int nearer = unit[d] > 0.5 ? 1 : 0;
            x[v] = x[2 * v + nearer] + (unit[d] - nearer) * (x[2 * v + 1] - x[2 * v]);
          }
        Position straight{};
        for (unsigned int d = 0; d < dim; ++d)
          straight[d] = x[0][d];
        const Position shift = displacement(cell->material_id(), straight);
        for (unsigned int d = 0; d < dim; ++d)
          x[0][d] += shift[d];
        points.push_back(x[0]);
      }
      return points;
    }

    Points points_from_manifolds(const Cell &cell) const
    {

      // MappingQ may take a cell's surface from the cell's own manifold, which the neighbour repeats
      // only to the tolerance of an iteration. The edges' and faces' manifolds give both the same.
      Points points = this->points_of_mapping_q(cell);
      if (dim > 1 && this->get_degree() > 1)
      {
        Points surface(points.begin(), points.begin() + cell->n_vertices());
        this->add_line_support_points(cell, surface);
        if (dim == 3)
          this->add_quad_support_points(cell, surface);
        std::copy(surface.begin(), surface.end(), points.begin());
      }
      return points;
    }

    /// The support points of the piece from `start` to `start + width` in one reference direction.
    Points narrowed(const Points &points, const unsigned int direction, const double start,
                    const double width) const
    {
      const auto &place = this->renumber_lexicographic_to_hierarchic;
      const unsigned int n = this->get_degree() + 1, stride = dealii::Utilities::pow(n, direction);
      std::vector<double> weights(n * n);
      for (unsigned int i = 0; i < n; ++i)
      {
        const double node = this->unit_cell_support_points[place[i]][0];
        for (unsigned int j = 0; j < n; ++j)
          weights[i * n + j] = this->polynomials_1d[j].value(start + width * node);
      }

      // Summing differences keeps a coordinate exact where it is constant.
      Points result(points.size());
      for (unsigned int p = 0; p < points.size(); ++p)
      {
        const unsigned int i = p / stride % n, first = p - i * stride;
        dealii::Tensor<1, dim> offset;
        for (unsigned int j = 1; j < n; ++j)
          offset += weights[i * n + j] * (points[place[first + j * stride]] - points[place[first]]);
        result[place[p]] = points[place[first]] + offset;
      }
      return result;
    }

    const int base_level;
    const Displacement displacement;
    mutable std::mutex mutex;
    mutable std::map<dealii::CellId, std::vector<dealii::Point<dim>>> known_points;
  };
} // namespace fvsdg::internal
