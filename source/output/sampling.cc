#include "output/sampling.h"
#include "grid/geometry.h"

#include <map>
#include <numeric>
#include <utility>

namespace fvsdg::internal
{
  namespace
  {
    /// For each component on a cell, the sum of its modes times `weights`.
    void combine(const Snapshot &snapshot, const unsigned int cell, const double *weights, const Position &x,
                 double *result)
    {
      const std::size_t n_modes = snapshot.grid.n_modes();
      const double *modes = snapshot.solution + n_modes * cell * snapshot.n_components;
      for (unsigned int c = 0; c < snapshot.n_components; ++c, modes += n_modes)
        result[c] = std::inner_product(modes, modes + n_modes, weights, 0.);
      if (snapshot.subcells.correct)
        snapshot.subcells.correct(cell, modes - n_modes * snapshot.n_components, weights, x, result);
    }

    /// A cell's claim to a point. The lowest priority wins: the distance, then the cell's centre.
    struct Claim
    {
      std::array<double, 4> priority{{std::numeric_limits<double>::infinity(), 0, 0, 0}};
      unsigned int cell = none;
      Position unit_point{};

      bool stands() const { return cell != none; }
    };

    std::vector<Claim> local_claims(const Grid &grid, const std::vector<Position> &points, const double slack)
    {
      std::multimap<double, std::size_t> by_x;
      for (std::size_t i = 0; i < points.size(); ++i)
        by_x.emplace(points[i][0], i);

      const Geometry centres(grid, {grid.shape().centre()}), corners(grid, grid.shape().lattice(1));
      std::vector<Claim> claims(points.size());
      for (unsigned int cell = 0; cell < grid.n_owned; ++cell)
      {
        // Half as much again as the distance of the vertices leaves room for curved faces.
        const Position centre = centres.position(cell, 0);
        double reach = 0;
        for (unsigned int v = 0; v < corners.size(); ++v)
          reach = std::max(reach, 1.5 * norm(moved(corners.position(cell, v), -1, centre)));

        for (auto near = by_x.lower_bound(centre[0] - reach);
             near != by_x.end() && near->first <= centre[0] + reach; ++near)
          if (norm(moved(points[near->second], -1, centre)) <= reach)
          {
            const Position unit_point = reference_point(grid, cell, points[near->second]);
            const Claim claim{{{distance_outside(grid.shape(), unit_point), centre[0], centre[1], centre[2]}},
                              cell,
                              unit_point};
            if (claim.priority[0] <= slack && claim.priority < claims[near->second].priority)
              claims[near->second] = claim;
          }
      }
      return claims;
    }

    /// Withdraws the claims to which another rank has a better one.
    void settle(std::vector<Claim> &claims, const MPI_Comm communicator)
    {
      std::vector<double> best(claims.size());
      for (unsigned int criterion = 0; criterion < Claim().priority.size(); ++criterion)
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

  double distance_outside(const ReferenceCell &shape, const Position &unit_point)
  {
    double distance = 0, sum = 0;
    for (unsigned int d = 0; d < shape.dim; ++d)
    {
      sum += unit_point[d];
      distance = std::max({distance, -unit_point[d], (shape.is_triangle ? sum : unit_point[d]) - 1});
    }
    return distance < 1e-9 ? 0 : distance;
  }

  SnapshotInfo Sampler::info() const
  {
    const Grid &grid = snapshot.grid;
    return {grid.dim(), grid.basis->degree, grid.shape().is_triangle};
  }

  double Sampler::time() const
  {
    return snapshot.time;
  }

  std::vector<unsigned int> Sampler::batch_ends(const Patch &patch, const std::size_t most_points) const
  {
    const Grid &grid = snapshot.grid;
    std::vector<unsigned int> ends;
    std::size_t n_points = 0;
    for (unsigned int cell = 0; cell < grid.n_owned; ++cell)
    {
      const std::size_t own =
        snapshot.subcells.has(cell) ? grid.basis->n_subcells() << grid.dim() : patch.points.size();
      if (ends.empty() || n_points + own > most_points)
      {
        ends.emplace_back();
        n_points = 0;
      }
      ends.back() = cell + 1;
      n_points += own;
    }
    return ends;
  }

  void Sampler::for_each_batch(const Patch &patch, const unsigned int base_level,
                               const std::size_t most_points,
                               const std::function<void(const PatchValues &)> &consume) const
  {
    const Grid &grid = snapshot.grid;
    const SubcellValues &subcells = snapshot.subcells;
    const Matrix shapes = grid.basis->modes.values(patch.points);
    const Patch of_subcells = Patch::with_separate_pieces(grid.dim(), subcells.has_any() ? subcells.n : 1);
    const Geometry on_patch(grid, patch.points), on_subcells(grid, of_subcells.points);

    std::vector<double> state(snapshot.n_components);
    unsigned int cell = 0;
    for (const unsigned int end : batch_ends(patch, most_points))
    {
      PatchValues batch;
      for (; cell < end; ++cell)
      {
        const Geometry &geometry = subcells.has(cell) ? on_subcells : on_patch;
        for (unsigned int q = 0; q < geometry.size(); ++q)
        {
          const Position &x = batch.points.emplace_back(geometry.position(cell, q));
          if (subcells.has(cell))
            subcells.evaluate(cell, q >> grid.dim(), of_subcells.points[q], x, state.data());
          else
            combine(snapshot, cell, &shapes(q, 0), x, state.data());
          batch.conserved.insert(batch.conserved.end(), state.begin(), state.end());
          batch.more.resize(batch.more.size() + snapshot.n_more);
          if (snapshot.n_more > 0)
            snapshot.more_fields(cell, (subcells.has(cell) ? of_subcells : patch).points[q],
                                 &batch.more[batch.more.size() - snapshot.n_more]);
        }
        batch.patches.push_back(subcells.has(cell) ? &of_subcells : &patch);
        batch.troubled.push_back(snapshot.is_troubled && snapshot.is_troubled(cell) ? 1 : 0);
        batch.levels.push_back(grid.cells[cell].level - static_cast<int>(base_level));
      }
      consume(batch);
    }
  }

  std::vector<double> Sampler::cell_means() const
  {
    const Grid &grid = snapshot.grid;
    const CellIntegrals integrals(
      grid, grid.shape().gauss(((grid.dim() + 1 + grid.symmetry.n_angles) * grid.mapping_degree + 1) / 2));
    std::vector<double> rows;
    const double *modes = snapshot.solution;
    for (unsigned int cell = 0; cell < grid.n_owned; ++cell)
    {
      const std::vector<double> weights = integrals.weights(cell);
      Position offset{};
      for (unsigned int q = 0; q < weights.size(); ++q)
        offset = moved(offset, weights[q] / grid.cells[cell].volume, integrals.geometry.offset(cell, q));
      const Position centroid = moved(grid.nodes[grid.cells[cell].first_node], 1, offset);
      rows.insert(rows.end(), centroid.begin(), centroid.begin() + grid.dim());
      rows.push_back(grid.cells[cell].volume);
      for (unsigned int c = 0; c < snapshot.n_components; ++c, modes += grid.n_modes())
        rows.push_back(grid.mean(cell, modes));
    }
    return rows;
  }

  std::vector<LocatedPoint> Sampler::locate(const std::vector<Position> &points, const double slack,
                                            const MPI_Comm communicator) const
  {
    std::vector<Claim> claims = local_claims(snapshot.grid, points, slack);
    settle(claims, communicator);

    std::vector<LocatedPoint> located;
    for (std::size_t i = 0; i < claims.size(); ++i)
      if (claims[i].stands())
      {
        LocatedPoint &point = located.emplace_back(point_in(claims[i].cell, claims[i].unit_point));
        point.index = i;
        point.place = points[i];
      }
    return located;
  }

  LocatedPoint Sampler::point_in(const unsigned int cell, const Position &unit_point) const
  {
    const Matrix shapes = snapshot.grid.basis->modes.values({unit_point});
    return {0,
            {&shapes(0, 0), &shapes(0, 0) + shapes.columns()},
            cell,
            unit_point,
            Geometry(snapshot.grid, {unit_point}).position(cell, 0)};
  }

  void Sampler::evaluate(const LocatedPoint &point, const FieldRow &fields, double *row) const
  {
    std::vector<double> conserved(snapshot.n_components);
    evaluate(point, conserved.data());
    fields.evaluate(conserved.data(), point.place, row);
    if (fields.n_more() > 0)
      snapshot.more_fields(point.cell, point.unit_point, row + fields.size() - fields.n_more());
  }

  void Sampler::evaluate(const LocatedPoint &point, double *conserved) const
  {
    if (const SubcellValues &subcells = snapshot.subcells; subcells.has(point.cell))
      subcells.evaluate(point.cell, subcells.subcell_at(point.unit_point), point.unit_point, point.place,
                        conserved);
    else
      combine(snapshot, point.cell, point.shape_values.data(), point.place, conserved);
  }
} // namespace fvsdg::internal
