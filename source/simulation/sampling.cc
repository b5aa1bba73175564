#include <fvsdg/base/field.h>
#include <fvsdg/simulation/sampling.h>
#include <fvsdg/simulation/snapshot.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/fe/mapping_q.h>

#include <map>
#include <numeric>
#include <utility>

namespace fvsdg::internal
{
  using namespace dealii;

  namespace
  {
    template <int dim>
    using Cell = typename DoFHandler<dim>::active_cell_iterator;

    template <int dim>
    Point<dim> to_point(const Position &x)
    {
      Point<dim> point;
      for (unsigned int d = 0; d < dim; ++d)
        point[d] = x[d];
      return point;
    }

    template <int dim>
    Position to_position(const Point<dim> &point)
    {
      Position x{};
      for (unsigned int d = 0; d < dim; ++d)
        x[d] = point[d];
      return x;
    }

    template <int dim>
    std::vector<double> shape_values(const FiniteElement<dim> &system, const Point<dim> &unit_point)
    {
      const FiniteElement<dim> &base = system.base_element(0);
      std::vector<double> values(base.n_dofs_per_cell());
      for (unsigned int i = 0; i < values.size(); ++i)
        values[i] = base.shape_value(i, unit_point);
      return values;
    }

    /// The local entries of the solution on a cell, component by component.
    template <int dim>
    std::vector<unsigned int> entries_on(const Snapshot<dim> &snapshot, const Cell<dim> &cell)
    {
      const FiniteElement<dim> &system = snapshot.dof_handler.get_fe();
      const std::size_t n_shapes = system.base_element(0).n_dofs_per_cell();
      std::vector<types::global_dof_index> indices(system.n_dofs_per_cell());
      cell->get_dof_indices(indices);

      const auto &partitioner = *snapshot.solution.get_partitioner();
      std::vector<unsigned int> entries(indices.size());
      for (unsigned int i = 0; i < indices.size(); ++i)
      {
        const auto [component, shape] = system.system_to_component_index(i);
        entries[component * n_shapes + shape] = partitioner.global_to_local(indices[i]);
      }
      return entries;
    }

    /// For each component, the sum of its coefficients times `weights`.
    void combine(const LinearAlgebra::distributed::Vector<double> &solution,
                 const std::vector<unsigned int> &entries, const std::vector<double> &weights, double *result)
    {
      for (auto entry = entries.begin(); entry != entries.end();)
      {
        double sum = 0;
        for (const double weight : weights)
          sum += weight * solution.local_element(*entry++);
        *result++ = sum;
      }
    }

    /// Exact for the solution, and for the position, times the Jacobian determinant.
    template <int dim>
    Quadrature<dim> quadrature_for_means(const Snapshot<dim> &snapshot)
    {
      const FiniteElement<dim> &fe = snapshot.dof_handler.get_fe();
      if (!fe.reference_cell().is_hyper_cube())
        return QWitherdenVincentSimplex<dim>(4);
      const auto *const mapping_q = dynamic_cast<const MappingQ<dim> *>(&snapshot.mapping);
      const unsigned int mapping_degree = mapping_q != nullptr ? mapping_q->get_degree() : 3;
      return QGauss<dim>((std::max(fe.degree, mapping_degree) + dim * mapping_degree + 1) / 2);
    }

    /// A cell's claim to a point. The lowest priority wins: the distance, then the cell's centre.
    template <int dim>
    struct Claim
    {
      std::array<double, 4> priority{{std::numeric_limits<double>::infinity(), 0, 0, 0}};
      Cell<dim> cell;
      Point<dim> unit_point;

      bool stands() const { return std::isfinite(priority[0]); }
    };

    /// How far a point lies outside the reference cell, with round-off counted as inside.
    template <int dim>
    double distance_outside(const Point<dim> &unit_point, const bool is_box)
    {
      double distance = 0, sum = 0;
      for (unsigned int d = 0; d < dim; ++d)
      {
        sum += unit_point[d];
        distance = std::max({distance, -unit_point[d], (is_box ? unit_point[d] : sum) - 1});
      }
      return distance < 1e-9 ? 0 : distance;
    }

    template <int dim>
    void contest(Claim<dim> &claim, const Mapping<dim> &mapping, const Cell<dim> &cell,
                 const Point<dim> &point, const double slack)
    {
      Point<dim> unit_point;
      try
      {
        unit_point = mapping.transform_real_to_unit_cell(cell, point);
      }
      catch (const typename Mapping<dim>::ExcTransformationFailed &)
      {
        return;
      }
      const Position centre = to_position(cell->center());
      const double distance = distance_outside(unit_point, cell->reference_cell().is_hyper_cube());
      const std::array<double, 4> priority{{distance, centre[0], centre[1], centre[2]}};
      if (std::isfinite(unit_point.norm_square()) && distance <= slack && priority < claim.priority)
        claim = {priority, cell, unit_point};
    }

    template <int dim>
    std::vector<Claim<dim>> local_claims(const Snapshot<dim> &snapshot, const std::vector<Position> &points,
                                         const double slack)
    {
      std::multimap<double, std::size_t> by_x;
      for (std::size_t i = 0; i < points.size(); ++i)
        by_x.emplace(points[i][0], i);

      std::vector<Claim<dim>> claims(points.size());
      for (const auto &cell : snapshot.dof_handler.active_cell_iterators())
        if (cell->is_locally_owned())
        {
          // Twice the distance of the vertices leaves room for curved faces.
          const Point<dim> centre = cell->center();
          double reach = 0;
          for (const unsigned int v : cell->vertex_indices())
            reach = std::max(reach, 2 * centre.distance(cell->vertex(v)));

          for (auto near = by_x.lower_bound(centre[0] - reach);
               near != by_x.end() && near->first <= centre[0] + reach; ++near)
            if (const Point<dim> point = to_point<dim>(points[near->second]); centre.distance(point) <= reach)
              contest<dim>(claims[near->second], snapshot.mapping, cell, point, slack);
        }
      return claims;
    }

    /// Withdraws the claims to which another rank has a better one.
    template <int dim>
    void settle(std::vector<Claim<dim>> &claims, const MPI_Comm communicator)
    {
      std::vector<double> best(claims.size());
      for (unsigned int criterion = 0; criterion <= dim; ++criterion)
      {
        for (std::size_t i = 0; i < claims.size(); ++i)
          best[i] = claims[i].priority[claims[i].stands() ? criterion : 0];
        MPI_Allreduce(MPI_IN_PLACE, best.data(), static_cast<int>(best.size()), MPI_DOUBLE, MPI_MIN,
                      communicator);
        for (std::size_t i = 0; i < claims.size(); ++i)
          if (claims[i].priority[criterion] > best[i])
            claims[i] = {};
      }
    }
  } // namespace

  template <int dim>
  SnapshotInfo Sampler<dim>::info() const
  {
    const FiniteElement<dim> &fe = snapshot.dof_handler.get_fe();
    return {fe.degree, !fe.reference_cell().is_hyper_cube(),
            snapshot.dof_handler.n_locally_owned_dofs() / fe.n_dofs_per_cell()};
  }

  template <int dim>
  double Sampler<dim>::time() const
  {
    return snapshot.time;
  }

  template <int dim>
  void Sampler<dim>::for_each_batch(const Patch &patch, const unsigned int base_level,
                                    const std::size_t batch_size,
                                    const std::function<void(const PatchValues &)> &consume) const
  {
    const FiniteElement<dim> &fe = snapshot.dof_handler.get_fe();
    std::vector<Point<dim>> unit_points;
    std::vector<std::vector<double>> shapes;
    for (const Position &x : patch.points)
    {
      unit_points.push_back(to_point<dim>(x));
      shapes.push_back(shape_values(fe, unit_points.back()));
    }
    FEValues<dim> geometry(snapshot.mapping, fe.base_element(0),
                           Quadrature<dim>(unit_points, std::vector<double>(unit_points.size(), 1.)),
                           update_quadrature_points);

    PatchValues batch;
    std::vector<double> state(fe.n_components());
    for (const auto &cell : snapshot.dof_handler.active_cell_iterators())
      if (cell->is_locally_owned())
      {
        geometry.reinit(typename Triangulation<dim>::cell_iterator(cell));
        const std::vector<unsigned int> entries = entries_on(snapshot, cell);
        for (unsigned int q = 0; q < shapes.size(); ++q)
        {
          combine(snapshot.solution, entries, shapes[q], state.data());
          batch.conserved.insert(batch.conserved.end(), state.begin(), state.end());
          batch.points.push_back(to_position(geometry.quadrature_point(q)));
        }
        batch.troubled.push_back(snapshot.is_troubled && snapshot.is_troubled(cell->active_cell_index()));
        batch.levels.push_back(cell->level() - static_cast<int>(base_level));
        if (batch.levels.size() == batch_size)
          consume(std::exchange(batch, {}));
      }
    if (!batch.levels.empty())
      consume(batch);
  }

  template <int dim>
  std::vector<double> Sampler<dim>::cell_means() const
  {
    const FiniteElement<dim> &fe = snapshot.dof_handler.get_fe();
    FEValues<dim> values(snapshot.mapping, fe.base_element(0), quadrature_for_means(snapshot),
                         update_values | update_quadrature_points | update_JxW_values);
    const std::size_t width = dim + 1 + fe.n_components();
    std::vector<double> rows(info().n_owned_cells * width);
    double *row = rows.data();
    for (const auto &cell : snapshot.dof_handler.active_cell_iterators())
      if (cell->is_locally_owned())
      {
        values.reinit(typename Triangulation<dim>::cell_iterator(cell));
        const double volume =
          std::accumulate(values.get_JxW_values().begin(), values.get_JxW_values().end(), 0.);
        std::vector<double> shape_means(values.dofs_per_cell);
        for (unsigned int q = 0; q < values.n_quadrature_points; ++q)
        {
          const double weight = values.JxW(q) / volume;
          for (unsigned int d = 0; d < dim; ++d)
            row[d] += weight * values.quadrature_point(q)[d];
          for (unsigned int i = 0; i < shape_means.size(); ++i)
            shape_means[i] += weight * values.shape_value(i, q);
        }
        row[dim] = volume;
        combine(snapshot.solution, entries_on(snapshot, cell), shape_means, row + dim + 1);
        row += width;
      }
    return rows;
  }

  template <int dim>
  std::vector<LocatedPoint> Sampler<dim>::locate(const std::vector<Position> &points, const double slack,
                                                 const MPI_Comm communicator) const
  {
    std::vector<Claim<dim>> claims = local_claims(snapshot, points, slack);
    settle(claims, communicator);

    std::vector<LocatedPoint> located;
    for (std::size_t i = 0; i < claims.size(); ++i)
      if (claims[i].stands())
        located.push_back({i, shape_values(snapshot.dof_handler.get_fe(), claims[i].unit_point),
                           entries_on(snapshot, claims[i].cell)});
    return located;
  }

  template <int dim>
  void Sampler<dim>::evaluate(const LocatedPoint &point, double *conserved) const
  {
    combine(snapshot.solution, point.entries, point.shape_values, conserved);
  }

  template class Sampler<1>;
  template class Sampler<2>;
  template class Sampler<3>;
} // namespace fvsdg::internal
