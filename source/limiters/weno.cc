#include "limiters/is_l2.h"
#include "limiters/other_limiters.h"
#include "limiters/stage_copy.h"
#include <fvsdg/base/exceptions.h>
#include <fvsdg/base/numbers.h>

namespace fvsdg::internal
{
  namespace
  {
    /// Replaces smoothness indicators by 1 / (ε + IS)², scaled to at most one. ε is the usual 1e-6 for a
    /// field of size one.
    void to_weno_factors(const unsigned int n, const Pack &scale, Pack *indicators)
    {
      Pack least = std::numeric_limits<double>::max();
      for (unsigned int i = 0; i < n; ++i)
      {
        indicators[i] += 1e-6 * scale * scale + math::tiny;
        least = math::min(least, indicators[i]);
      }
      for (unsigned int i = 0; i < n; ++i)
      {
        const Pack ratio = least / indicators[i];
        indicators[i] = ratio * ratio;
      }
    }

    /// Zhong and Shu, J. Comput. Phys. 232 (2013).
    class SimpleWenoReconstruction final : public Reconstruction
    {
    public:
      explicit SimpleWenoReconstruction(const PackView &view)
        : grid(view.grid), n(view.n_components), n_faces(view.n_faces), n_modes(view.n_modes),
          kept_degree(view.settings.preserve_bounds ? 3 : grid.basis->degree), copy(view),
          smoothness(smoothness_matrix(*grid.basis, {{1, 1, 1}})), centre(grid, {grid.shape().centre()}),
          by_link(grid.all_links.size()), extended(std::size_t(n_lanes) * n_modes)
      {
      }

      void prepare(const double *solution) override { copy.update(solution); }

      unsigned int n_neighbor_values() const override { return n_faces * n_modes; }

      void load_neighbors(const Grid::CellPack &pack, Pack *values, const unsigned int stride) override
      {
        for (unsigned int c = 0; c < n; ++c)
          for (unsigned int f = 0; f < n_faces; ++f)
          {
            Lanes<const double *> rows;
            for (unsigned int l = 0; l < n_lanes; ++l)
            {
              rows[l] = &extended[l * n_modes];
              extend(pack.cells[l], f, c, &extended[l * n_modes]);
            }
            gather(rows, n_modes, values + c * stride + f * n_modes);
          }
      }

      void limit(const TroubledField &field) override
      {
        for (unsigned int m = 1; m < n_modes; ++m)
          if (!is_kept(m))
            field.modes[m] = 0.;

        constexpr double neighbor_weight = 0.001;
        std::array<Pack, 7> weights;
        for (unsigned int f = 0; f <= n_faces; ++f)
          weights[f] = indicator(f < n_faces ? field.neighbors + f * n_modes : field.modes);
        to_weno_factors(n_faces + 1, field.scale, weights.data());
        Pack total = 0.;
        for (unsigned int f = 0; f <= n_faces; ++f)
          total += weights[f] *= f < n_faces ? neighbor_weight : 1 - n_faces * neighbor_weight;

        for (unsigned int m = 1; m < n_modes; ++m)
        {
          Pack sum = weights[n_faces] * field.modes[m];
          for (unsigned int f = 0; f < n_faces; ++f)
            sum += weights[f] * field.neighbors[f * n_modes + m];
          field.modes[m] = sum / total;
        }
      }

    private:
      /// From a cell's reference coordinates to a neighbour's: the images of its axes and of its centre.
      using Placement = std::array<Position, 4>;

      bool is_kept(const unsigned int mode) const
      {
        return mode > 0 && grid.basis->modes.degree_of(mode) <= kept_degree;
      }

      Pack indicator(const Pack *modes) const
      {
        std::array<Pack, Basis::max_modes> product;
        smoothness.apply(modes, product.data());
        Pack sum = 0.;
        for (unsigned int m = 1; m < n_modes; ++m)
          sum += product[m] * modes[m];
        return sum;
      }

      /// The average of the polynomials beyond a face, as modes of the cell. At the boundary, its own.
      void extend(const unsigned int cell, const unsigned int face, const unsigned int c, double *result)
      {
        const Grid::Links links = grid.links(cell, face);
        if (links.first->neighbor == none)
        {
          std::copy_n(copy.modes(cell, c), n_modes, result);
          return;
        }
        std::fill_n(result, n_modes, 0.);
        std::array<double, Basis::max_modes> modes;
        for (const Grid::Link &link : links)
        {
          const Matrix *&matrix = by_link[&link - grid.all_links.data()];
          if (matrix == nullptr)
            matrix = &extension(place(cell, link));
          matrix->apply(copy.modes(link.neighbor, c), modes.data());
          for (unsigned int m = 1; m < n_modes; ++m)
            result[m] += modes[m] / links.size();
        }
      }

      /// Curved cells count as affine about their centres. Rounding lets equal pairs share a matrix.
      Placement place(const unsigned int cell, const Grid::Link &link) const
      {
        Position offset = moved(centre.position(cell, 0), -1, centre.position(link.neighbor, 0));
        if (const unsigned int seam = grid.faces[link.face].label; seam != none)
          offset = moved(offset, link.is_inside ? -1 : 1, grid.shifts[seam]);

        // The metric of a metric's rows has the tangents as its rows.
        const Metric own = centre.metric(cell, 0), beyond = centre.metric(link.neighbor, 0);
        const Metric tangents(ReferenceCell{grid.dim()}, own.rows);
        Placement placement{};
        for (unsigned int d = 0; d < grid.dim(); ++d)
        {
          for (unsigned int e = 0; e < grid.dim(); ++e)
            placement[e][d] = dot(beyond.rows[d], tangents.rows[e]) * own.volume / tangents.volume;
          placement[3][d] = dot(beyond.rows[d], offset);
        }
        for (Position &image : placement)
          for (double &entry : image)
            entry = std::round(entry / beyond.volume * 0x1p36) / 0x1p36;
        return placement;
      }

      const Matrix &extension(const Placement &placement)
      {
        Matrix &matrix = by_placement[placement];
        if (matrix.rows() > 0)
          return matrix;
        const Position middle = grid.shape().centre();
        std::vector<Position> images;
        for (const Position &point : grid.basis->rule.points)
        {
          images.push_back(moved(middle, 1, placement[3]));
          for (unsigned int d = 0; d < grid.dim(); ++d)
            images.back() = moved(images.back(), point[d] - middle[d], placement[d]);
        }
        matrix = grid.basis->projection * grid.basis->modes.values(images);
        for (unsigned int m = 0; m < n_modes; ++m)
          for (unsigned int j = 0; j < n_modes; ++j)
            matrix(m, j) = is_kept(m) && is_kept(j) ? matrix(m, j) : 0;
        return matrix;
      }

      const Grid &grid;
      const unsigned int n, n_faces, n_modes;

      /// Modes above degree 3 grow so much in an extension that the blend is unstable. Without bounds that
      /// ends the run, as the paper shows. With them it would go on, and fill the domain with noise.
      const unsigned int kept_degree;
      StageCopy copy;
      const Matrix smoothness;
      const Geometry centre;
      std::map<Placement, Matrix> by_placement;
      std::vector<const Matrix *> by_link;
      std::vector<double> extended;
    };

    /// From the means of `n` cells in a row, starting `first` cells to the right, to the values at the points
    /// of the polynomial that has these means.
    Matrix values_from_means(const int first, const unsigned int n, const std::vector<Position> &points)
    {
      const Matrix means(n, n,
                         [&](const unsigned int i, const unsigned int p)
                         {
                           const double left = first + static_cast<int>(i);
                           return (std::pow(left + 1, p + 1) - std::pow(left, p + 1)) / (p + 1);
                         });
      return Matrix(points.size(), n,
                    [&](const unsigned int q, const unsigned int p) { return std::pow(points[q][0], p); }) *
             means.inverse();
    }

    /// Qiu and Shu, SIAM J. Sci. Comput. 26 (2005), with Jiang and Shu's fifth-order weights.
    class WenoJsReconstruction final : public Reconstruction
    {
    public:
      explicit WenoJsReconstruction(const PackView &view)
        : grid(view.grid), n(view.n_components), copy(view), beyond(grid.cells.size() * 2 * n),
          exchange(grid.communicator, grid.partners, 2 * n), linear_weights(n_points, 3)
      {
        const Rule rule = grid.shape().gauss(n_points);
        projection = grid.basis->modes.projection(rule);
        for (int s = 0; s < 3; ++s)
          parabolas[s] = values_from_means(s - 2, 3, rule.points);
        const Matrix quartic = values_from_means(-2, 5, rule.points);
        for (unsigned int q = 0; q < n_points; ++q)
        {
          linear_weights(q, 0) = quartic(q, 0) / parabolas[0](q, 0);
          linear_weights(q, 2) = quartic(q, 4) / parabolas[2](q, 2);
          linear_weights(q, 1) = 1 - linear_weights(q, 0) - linear_weights(q, 2);
        }
      }

      void prepare(const double *solution) override
      {
        copy.update(solution);
        double *next = beyond.data();
        for (unsigned int cell = 0; cell < grid.n_owned; ++cell)
          for (unsigned int f = 0; f < 2; ++f)
            for (unsigned int c = 0, other = grid.links(cell, f).first->neighbor; c < n; ++c)
              *next++ = *copy.modes(other == none ? cell : other, c);
        exchange.complete(beyond.data(), grid.n_owned);
      }

      unsigned int n_neighbor_values() const override { return 5; }

      void load_neighbors(const Grid::CellPack &pack, Pack *values, const unsigned int stride) override
      {
        for (unsigned int c = 0; c < n; ++c)
          for (int i = 0; i < 5; ++i)
            values[c * stride + i] =
              make_pack([&](const unsigned int l) { return rise(pack.cells[l], i - 2, c); });
      }

      void limit(const TroubledField &field) override
      {
        std::array<Pack, 3> factors;
        std::array<std::array<Pack, n_points>, 3> candidates;
        for (unsigned int s = 0; s < 3; ++s)
        {
          const Pack *u = field.neighbors + s, bend = u[0] - 2. * u[1] + u[2];
          const Pack slope = 0.5 * (u[2] - u[0]) + (1. - s) * bend;
          factors[s] = 13. / 12 * bend * bend + slope * slope;
          parabolas[s].apply(u, candidates[s].data());
        }
        to_weno_factors(3, field.scale, factors.data());

        std::array<Pack, n_points> values;
        for (unsigned int q = 0; q < n_points; ++q)
        {
          Pack sum = 0., total = 0.;
          for (unsigned int s = 0; s < 3; ++s)
          {
            sum += linear_weights(q, s) * factors[s] * candidates[s][q];
            total += linear_weights(q, s) * factors[s];
          }
          values[q] = sum / total;
        }
        const Pack mean = field.modes[0];
        projection.apply(values.data(), field.modes);
        field.modes[0] = mean;
        std::fill(field.modes + std::min(n_points, grid.n_modes()), field.modes + grid.n_modes(), Pack(0.));
      }

    private:
      /// These Gauss points all have positive linear weights. They determine as many modes, and higher ones
      /// would only be aliases of those.
      static constexpr unsigned int n_points = 6;

      /// The mean up to two cells away, less the cell's own. Beyond the boundary the means are constant.
      double rise(const unsigned int cell, const int distance, const unsigned int c) const
      {
        if (distance == 0)
          return 0;
        unsigned int from = cell, face = distance > 0 ? 1 : 0;
        if (const Grid::Link &link = *grid.links(cell, face).first;
            std::abs(distance) == 2 && link.neighbor != none)
        {
          from = link.neighbor;
          face =
            1 - (link.is_inside ? grid.faces[link.face].outside_face : grid.faces[link.face].inside_face);
        }
        return beyond[(std::size_t(2) * from + face) * n + c] - *copy.modes(cell, c);
      }

      const Grid &grid;
      const unsigned int n;
      StageCopy copy;

      /// The neighbours' means, by cell, face and component.
      std::vector<double> beyond;
      Exchange exchange;

      std::array<Matrix, 3> parabolas;
      Matrix linear_weights, projection;
    };
  } // namespace

  std::unique_ptr<FieldLimiting> make_limiting(PackView &view, const SimpleWeno &)
  {
    return limit_all_fields(view, std::make_unique<SimpleWenoReconstruction>(view));
  }

  std::unique_ptr<FieldLimiting> make_limiting(PackView &view, const WenoJs &)
  {
    // Only equal cells are all as wide as the narrowest.
    const Grid &grid = view.grid;
    AssertThrow(grid.dim() == 1 && grid.extent() * grid.largest_inverse_width_sum <
                                     (1 + 1e-6) * static_cast<double>(grid.n_global_cells),
                ExcBadInput("The weno js limiter needs a 1D mesh of equal cells, without adaptivity. "
                            "Choose simple weno, which works on any mesh."));
    return limit_all_fields(view, std::make_unique<WenoJsReconstruction>(view));
  }
} // namespace fvsdg::internal
