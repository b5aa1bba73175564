#include "grid/geometry.h"
#include <fvsdg/base/exceptions.h>

#include <algorithm>
#include <numeric>

#include <deal.II/base/mpi.h>

namespace fvsdg::internal
{
  namespace
  {
    void link_faces(Grid &grid)
    {
      const std::size_t n_faces = grid.shape().n_faces();
      const auto for_each_link = [&](const auto &visit)
      {
        for (unsigned int i = 0; i < grid.faces.size(); ++i)
        {
          const Grid::Face &face = grid.faces[i];
          const unsigned int part = FaceMatch::from_code(face.match).part;
          if (face.inside < grid.n_owned)
            visit(face.inside * n_faces + face.inside_face, 0, Grid::Link{i, face.outside, true});
          if (face.outside < grid.n_owned)
            visit(face.outside * n_faces + face.outside_face, part == 0 ? 0 : part - 1,
                  Grid::Link{i, face.inside, false});
        }
      };

      std::vector<unsigned int> &starts = grid.link_starts;
      starts.assign(grid.n_owned * n_faces + 1, 0);
      for_each_link([&](const std::size_t side, unsigned int, const Grid::Link &) { ++starts[side + 1]; });
      const unsigned int n_parts = 1U << (grid.dim() - 1);
      for (std::size_t side = 1; side < starts.size(); ++side)
        AssertThrow(
          starts[side] == 1 || starts[side] == n_parts,
          ExcBadInput("The mesh has a face whose neighbours do not cover it once. Neighbours may differ by "
                      "one level of isotropic refinement, across periodic faces too."));
      std::partial_sum(starts.begin(), starts.end(), starts.begin());
      grid.all_links.resize(starts.back());
      for_each_link([&](const std::size_t side, const unsigned int place, const Grid::Link &link)
                    { grid.all_links[starts[side] + place] = link; });
    }

    void fill_packs(Grid &grid)
    {
      std::vector<bool> is_at_border(grid.n_owned);
      for (const Partner &partner : grid.partners)
        for (const unsigned int cell : partner.sent)
          is_at_border[cell] = true;
      PackFiller filler(grid, [&](const Grid::CellPack &pack) { grid.packs.push_back(pack); });
      for (const bool border : {false, true})
      {
        grid.n_inner_packs = grid.packs.size();
        for (unsigned int c = 0; c < grid.n_owned; ++c)
          if (is_at_border[c] == border)
            filler.add(c);
      }
      filler.flush();
    }

    bool has_skew_cells(const Grid &grid)
    {
      const auto is_skew = [&](const Grid::Cell &cell)
      {
        for (unsigned int d = 0; cell.curved == none && d < grid.dim(); ++d)
          for (unsigned int e = 0; e < grid.dim(); ++e)
            if (e != d && grid.nodes[cell.first_node + 1 + d][e] != 0)
              return true;
        return false;
      };
      return grid.shape().is_triangle || std::any_of(grid.cells.begin(), grid.cells.end(), is_skew);
    }

    bool have_same_normals(const Grid &grid)
    {
      const std::size_t length = grid.axes_length(), dim = grid.dim();
      for (std::size_t cell = 1; cell < grid.n_owned; ++cell)
        for (std::size_t first = 0; first + 1 < length; first += dim + 1)
          if (!std::equal(&grid.axes[first], &grid.axes[first + dim], &grid.axes[cell * length + first]))
            return false;
      return true;
    }

    /// Sets the volume, the axes and the means of the modes. Returns whether the cell is the right way out.
    bool measure(Grid &grid, const CellIntegrals &integrals, const Geometry &corners, const unsigned int c)
    {
      Grid::Cell &cell = grid.cells[c];
      const bool is_curved = cell.curved != none;
      const unsigned int n_axes = grid.shape().n_axes(), dim = grid.dim(), n_modes = grid.n_modes();
      double *row = &grid.axes[std::size_t(c) * grid.axes_length()];
      double *mode_means = is_curved ? &grid.mean_weights[std::size_t(cell.curved) * n_modes] : nullptr;

      // A curved cell counts as narrow as it is at its narrowest.
      std::array<Position, 3> directions{};
      cell.volume = 0;
      double plain_volume = 0;
      for (unsigned int q = 0; q < (is_curved ? integrals.rule.size() : 1); ++q)
      {
        const Metric metric = integrals.geometry.metric(c, q);
        if (!(metric.volume > 0))
          return false;
        const double weight = is_curved ? integrals.rule.weights[q] : 1;
        cell.volume += weight * metric.weight * metric.volume;
        plain_volume += weight * metric.volume;
        for (unsigned int a = 0; a < n_axes; ++a)
        {
          double &inverse_width = row[a * (dim + 1) + dim];
          inverse_width = std::max(inverse_width, norm(metric.rows[a]) / metric.volume);
          directions[a] = moved(directions[a], weight, metric.rows[a]);
        }
        for (unsigned int m = 0; is_curved && m < n_modes; ++m)
          mode_means[m] += weight * metric.weight * metric.volume * integrals.values(q, m);
      }

      for (unsigned int m = 0; is_curved && m < n_modes; ++m)
        mode_means[m] /= cell.volume;
      for (unsigned int a = 0; a < n_axes; ++a)
        for (unsigned int d = 0; d < dim; ++d)
          row[a * (dim + 1) + d] = directions[a][d] / norm(directions[a]);
      row[grid.axes_length() - 1] = 1 / cell.volume;

      // Near the axis the outer face is large for the volume, which counts most for the mean.
      double widest = 0;
      for (unsigned int v = 0; grid.symmetry && v < corners.size(); ++v)
        widest = std::max(widest, grid.symmetry.weight(corners.position(c, v)) * plain_volume / cell.volume);
      for (unsigned int a = 0; widest > 1 && a < n_axes; ++a)
        row[a * (dim + 1) + dim] *= 1 + (widest - 1) * std::abs(row[a * (dim + 1) + grid.symmetry.radial]) *
                                          2 / (grid.basis->degree + 2);
      return true;
    }
  } // namespace

  double Grid::inverse_width_sum(const unsigned int cell) const
  {
    double sum = 0;
    for (unsigned int a = 0; a < shape().n_axes(); ++a)
      sum += inverse_width(cell, a);
    return sum;
  }

  double Grid::extent() const
  {
    return std::max({upper[0] - lower[0], upper[1] - lower[1], upper[2] - lower[2]});
  }

  void Grid::add_curved_means(const CellPack &pack, const unsigned int n, const Pack *modes,
                              Pack *result) const
  {
    const unsigned int length = n_modes();
    static const std::array<double, Basis::max_modes> affine{};
    Lanes<const double *> rows;
    for (unsigned int l = 0; l < n_lanes; ++l)
    {
      const std::size_t row = cells[pack.cells[l]].curved;
      rows[l] = row == none ? affine.data() : &mean_weights[row * length];
    }
    std::array<Pack, Basis::max_modes> weights;
    gather(rows, length, weights.data());
    for (unsigned int c = 0; c < n; ++c, modes += length)
    {
      Pack rest = 0.;
      for (unsigned int m = 1; m < length; ++m)
        rest += weights[m] * modes[m];
      result[c] += rest;
    }
  }

  void Grid::load_means(const CellPack &pack, const unsigned int n, const double *solution,
                        Pack *result) const
  {
    const std::size_t length = n_modes();
    Lanes<const double *> rows;
    for (unsigned int l = 0; l < n_lanes; ++l)
      rows[l] = solution + pack.cells[l] * length * n;
    for (unsigned int c = 0; c < n; ++c)
      if (pack.is_curved)
        result[c] =
          make_pack([&](const unsigned int l) { return mean(pack.cells[l], rows[l] + c * length); });
      else
        result[c] = make_pack([&](const unsigned int l) { return rows[l][c * length]; });
  }

  void Grid::finish()
  {
    if (dealii::Utilities::MPI::job_supports_mpi())
      communicator = own_communicator(communicator);
    kernels = make_kernels(*basis);
    link_faces(*this);

    const auto n_curved =
      std::count_if(cells.begin(), cells.end(), [](const Cell &c) { return c.curved != none; });
    mean_weights.assign(n_curved * n_modes(), 0.);
    fill_packs(*this);
    axes.assign(cells.size() * axes_length(), 0.);
    const CellIntegrals integrals(*this);
    const Geometry corners(*this, shape().lattice(1));
    constexpr double lowest = std::numeric_limits<double>::lowest();
    Position inside_out = upper = {{lowest, lowest, lowest}};
    lower = moved({}, -1, upper);
    for (unsigned int c = 0; c < cells.size(); ++c)
    {
      if (!measure(*this, integrals, corners, c))
        inside_out = nodes[cells[c].first_node];
      largest_inverse_width_sum = std::max(largest_inverse_width_sum, inverse_width_sum(c));
    }

    has_same_normals = have_same_normals(*this);
    pack_axes = {};
    std::vector<Pack> row(axes_length());
    for (const CellPack &pack : packs)
    {
      load_rows(axes.data(), axes_length(), pack.cells, row.data());
      for (const Pack &entry : row)
        pack_axes.push_back(entry);
      pack_axes.end_row();
    }

    for (const Face &face : faces)
    {
      has_hanging_faces = has_hanging_faces || FaceMatch::from_code(face.match).part > 0;
      for (const unsigned int c : {face.inside, face.outside})
        for (unsigned int v = 0; c != none && face.label != none && v < corners.size(); ++v)
        {
          const Position x = corners.position(c, v);
          for (unsigned int d = 0; d < 3; ++d)
          {
            lower[d] = std::min(lower[d], x[d]);
            upper[d] = std::max(upper[d], x[d]);
          }
        }
    }

    double n_cells = n_owned;
    bool is_skew = has_skew_cells(*this);
    Reduction reduction;
    for (unsigned int d = 0; d < 3; ++d)
      reduction.min(lower[d]).max(upper[d]).max(inside_out[d]);
    reduction.sum(n_cells)
      .any(has_hanging_faces)
      .any(is_skew)
      .max(largest_inverse_width_sum)
      .all_reduce(communicator);
    is_cartesian = !is_skew;
    n_global_cells = static_cast<std::uint64_t>(n_cells);
    AssertThrow(
      !symmetry || lower[symmetry.radial] >= -1e-12 * extent(),
      ExcBadInput(concat("The radius is ", "xy"[symmetry.radial],
                         ", and cannot be negative, but the mesh reaches ", lower[symmetry.radial], ".")));
    AssertThrow(inside_out[0] == lowest,
                ExcBadInput(concat(
                  "A cell near ", to_text(inside_out, dim()),
                  " is inside out or not convex. Mend the mesh there, or refine it where it is curved.")));
  }

  void load_rows(const double *table, const unsigned int row_length, const Lanes<unsigned int> &cells,
                 Pack *packs)
  {
    gather(rows_of(table, row_length, cells), row_length, packs);
  }

  void store_rows(const Pack *packs, const unsigned int row_length, const Lanes<unsigned int> &cells,
                  double *table)
  {
    scatter(packs, row_length, rows_of(table, row_length, cells));
  }
} // namespace fvsdg::internal
