#include "subcells/subcell_detector.h"

#include "base/heuristics.h"

#include <fvsdg/base/numbers.h>

namespace fvsdg::internal
{
  SubcellDetector::SubcellDetector(SubcellSpace &space, SubcellLaw &law, SubfaceBoundary &boundary,
                                   HybridSolution &solution)
    : space(space), grid(space.grid), law(law), boundary(boundary), solution(solution),
      bounds(grid, space.equation), traces_length(2 * grid.dim() * space.face_length),
      published(traces_length + 2 * grid.dim()), judged(traces_length + space.n_components + 2),
      rows(std::size_t(n_lanes) * space.face_length),
      values(std::size_t(space.n_fields + space.equation.given.n_components) *
             std::max(space.basis.n_subcells, grid.basis->face_rule.size())),
      other(values), modes_of_pack(std::size_t(space.n_fields) * grid.n_modes()), means(space.n_components),
      row(std::max(published.row_length, judged.row_length))
  {
  }

  SubcellDetector::Verdict SubcellDetector::judge(const Suspects &suspects, const InvariantSet &set,
                                                  const bool may_return, const double time, double *modes,
                                                  const SparseBlock &subcells)
  {
    Verdict verdict{suspects.troubled, {}};
    enforce_bounds(suspects.near_bounds, set, modes, verdict.to_subcells);
    solution.read(modes, subcells);

    judged.clear();
    for (const unsigned int cell : suspects.rough)
      judged.add(cell);
    for (const unsigned int index : solution.faces_with_subcells())
      for (const unsigned int cell : {grid.faces[index].inside, grid.faces[index].outside})
        if (cell < grid.n_owned && !subcells.has(cell))
          judged.add(cell);
    for (const unsigned int cell : verdict.to_subcells)
      if (judged.has(cell))
        judged.remove(cell);
    if (may_return)
      write_fits(subcells.cells(), set, subcells, modes);

    publish();
    compare_with_neighbors();
    for (const SubfaceBoundary::FacePack &pack : boundary.pack(boundary_faces))
      compare_with_boundary(pack, time);

    for (const unsigned int cell : judged.cells())
      if (const double tolerance = judged.row(cell)[judged.row_length - 2];
          !subcells.has(cell) && defect(cell) > tolerance)
        verdict.to_subcells.push_back(cell);
      else if (subcells.has(cell) && defect(cell) <= subcell::return_share * tolerance)
        verdict.to_polynomials.push_back(cell);
    return verdict;
  }

  // A smooth scalar touches its range, and is scaled. A positive quantity that comes near zero is not
  // resolved.
  void SubcellDetector::enforce_bounds(const std::vector<unsigned int> &cells, const InvariantSet &set,
                                       double *modes, std::vector<unsigned int> &troubled)
  {
    const unsigned int length = space.n_components * grid.n_modes();
    for_each_pack(grid, cells,
                  [&](const Grid::CellPack &pack)
                  {
                    load_rows(modes, length, pack.cells, modes_of_pack.data());
                    grid.means(pack, space.n_components, modes_of_pack.data(), means.data());
                    if (space.equation.positive_names.empty())
                    {
                      bounds.enforce(set, means.data(), modes_of_pack.data());
                      return store_rows(modes_of_pack.data(), length, pack.cells, modes);
                    }
                    const Pack theta = bounds.theta(set, means.data(), modes_of_pack.data());
                    for (unsigned int l = 0; l < pack.count; ++l)
                      if (theta[l] < 1)
                        troubled.push_back(pack.cells[l]);
                  });
  }

  void SubcellDetector::write_fits(const std::vector<unsigned int> &cells, const InvariantSet &set,
                                   const SparseBlock &subcells, double *modes)
  {
    for_each_pack(grid, cells, [&](const Grid::CellPack &pack) { fit(pack, set, subcells, modes); });
  }

  void SubcellDetector::fit(const Grid::CellPack &pack, const InvariantSet &set, const SparseBlock &subcells,
                            double *modes)
  {
    const GridPhysics &physics = space.physics;
    const unsigned int n = space.n_components, n_modes = grid.n_modes(), n_subcells = space.basis.n_subcells;
    const bool has_positives = !space.equation.positive_names.empty();
    load_rows(subcells, pack.cells, values.data());
    space.average(pack, n, values.data(), means.data());
    Pack of_subcells = has_positives ? set.theta(means.data(), n_subcells, values.data()) : Pack(1.);

    // It is the limited variables that are fitted.
    Pack *fitted = modes_of_pack.data(), *offset = fitted + n * n_modes;
    for (unsigned int s = 0; physics.offset != nullptr && s < n_subcells; ++s)
      values[s] += values[n * n_subcells + s];
    space.fit(pack, n, values.data(), fitted);
    if (physics.offset != nullptr)
    {
      Pack mean;
      for (unsigned int m = 0; m < n_modes; ++m)
        fitted[m] -= offset[m] =
          make_pack([&](const unsigned int l) { return physics.offset->row(pack.cells[l])[m]; });
      fitted[0] = 0.;
      grid.means(pack, 1, fitted, &mean);
      fitted[0] = means[0] - mean;

      // A polynomial that has missed part of the offset would move a state of rest.
      space.average(pack, 1, &values[n * n_subcells], &mean);
      const Pack missed =
        mean - make_pack([&](const unsigned int l) { return physics.mean_offset(pack.cells[l]); });
      of_subcells =
        math::if_less(math::abs(missed), 1e-13 * (math::abs(mean) + means[0]), of_subcells, Pack(0.));
    }
    Pack of_fit = 1.;
    if (const Pack doubt = set.is_bounded() ? bounds.doubt(set, means.data(), fitted) : Pack(0.);
        any_positive(doubt))
      of_fit = math::if_less(0., doubt, bounds.theta(set, means.data(), fitted), 1.);
    for (unsigned int c = 0; c < n; ++c)
      scale_towards_mean(of_fit, means[c], n_modes, fitted + c * n_modes);
    store_rows(fitted, n * n_modes, pack.cells, modes);

    space.spread(pack, space.n_fields, fitted, other.data());
    for (unsigned int i = 0; i < n * n_subcells; ++i)
      other[i] +=
        (i < n_subcells && physics.offset != nullptr ? other[n * n_subcells + i] : Pack(0.)) - values[i];
    const Pack residual = law.size(pack.cells, means.data(), n_subcells, other.data());

    for (unsigned int l = 0; l < pack.count; ++l)
    {
      const double density = means[0][l];
      const bool is_positive = (!has_positives || (of_subcells[l] == 1 && of_fit[l] == 1)) &&
                               !physics.holds_front(pack.cells[l], &density);
      if ((space.equation.may_vanish && density <= math::tiny) ||
          (is_positive && residual[l] <= subcell::return_share * subcell::tolerance))
        judged.add(pack.cells[l]);
    }
  }

  // The variation is that of the linear modes over the width of the cell.
  Pack SubcellDetector::tolerance(const Grid::CellPack &pack, const Pack *modes)
  {
    const Basis &basis = *grid.basis;
    const unsigned int n_modes = grid.n_modes();
    if (basis.degree == 1)
      return subcell::tolerance;
    Pack *next = other.data();
    for (unsigned int c = 0; c < space.n_components; ++c)
      for (unsigned int m = 1; m < n_modes; ++m)
        if (basis.modes.degree_of(m) == 1)
          *next++ = 2 * basis.peaks[m] *
                    (modes[c * n_modes + m] + (c == 0 && space.physics.offset != nullptr
                                                 ? modes[space.n_components * n_modes + m]
                                                 : Pack(0.)));
    const Pack variation = law.size(pack.cells, means.data(), grid.dim(), other.data());
    return subcell::tolerance +
           subcell::smooth_jump * math::min(variation, Pack(indicator::largest_variation));
  }

  void SubcellDetector::publish()
  {
    std::vector<unsigned int> with_modes, with_subcells;
    const auto add = [&](const unsigned int cell)
    {
      if (cell == none || published.has(cell))
        return;
      published.add(cell);
      if (solution.subcells(cell) != nullptr)
        with_subcells.push_back(cell);
      else if (!judged.has(cell))
        with_modes.push_back(cell);
    };
    published.clear();
    for (const unsigned int cell : judged.cells())
    {
      add(cell);
      for (unsigned int f = 0; f < 2 * grid.dim(); ++f)
        for (const Grid::Link &link : grid.links(cell, f))
          add(link.neighbor);
    }

    const auto trace = [&](const Grid::CellPack &pack)
    {
      const Pack *modes = solution.load_modes(pack.cells);
      space.traces(modes, row.data());
      grid.means(pack, space.n_components, modes, means.data());
      std::fill(row.begin() + traces_length, row.end(), means[0]);
      store_rows(row.data(), pack.cells, published);
      return modes;
    };
    for_each_pack(grid, with_modes, trace);
    for_each_pack(grid, judged.cells(),
                  [&](const Grid::CellPack &pack)
                  {
                    const Pack *modes = trace(pack);
                    std::copy(means.begin(), means.end(), row.begin() + traces_length);
                    row[judged.row_length - 2] = tolerance(pack, modes);
                    row[judged.row_length - 1] = 0.;
                    store_rows(row.data(), pack.cells, judged);
                  });

    // Last, since a fit is judged but not published.
    for_each_pack(grid, with_subcells, [&](const Grid::CellPack &pack) { publish_subcells(pack); });
  }

  void SubcellDetector::publish_subcells(const Grid::CellPack &pack)
  {
    const SubcellBasis &basis = space.basis;
    Lanes<const double *> own;
    for (unsigned int l = 0; l < n_lanes; ++l)
      own[l] = solution.subcells(pack.cells[l]);
    gather(own, space.row_length, values.data());

    for (unsigned int f = 0; f < 2 * grid.dim(); ++f)
    {
      const unsigned int *first = basis.layer(f, 0), *second = basis.layer(f, 1), *third = basis.layer(f, 2);
      Pack *next = other.data(), density = 0.;
      for (const Pack *u = values.data(); u < values.data() + space.row_length; u += basis.n_subcells)
        for (unsigned int j = 0; j < basis.n_subfaces; ++j)
          *next++ = 1. / 6 * (11. * u[first[j]] - 7. * u[second[j]] + 2. * u[third[j]]);
      basis.face_fit.apply(other.data(), &row[f * space.face_length], space.n_fields);
      for (unsigned int j = 0; j < basis.n_subfaces; ++j)
        density = math::max(density, values[first[j]]);
      row[traces_length + f] = density;
    }
    store_rows(row.data(), pack.cells, published);
  }

  bool SubcellDetector::is_vacuum(const unsigned int cell) const
  {
    return space.equation.may_vanish && judged.row(cell)[traces_length] <= math::tiny;
  }

  void SubcellDetector::add_defects(const Lanes<unsigned int> &cells, const unsigned int n_points,
                                    Pack *differences)
  {
    for (unsigned int q = 0; space.physics.offset != nullptr && q < n_points; ++q)
      differences[q] += differences[space.n_components * n_points + q];
    Lanes<const double *> own;
    for (unsigned int l = 0; l < n_lanes; ++l)
      own[l] = judged.row(cells[l]) + traces_length;
    gather(own, space.n_components, means.data());

    // Anything at all disturbs a vacuum.
    Pack sizes = law.size(cells, means.data(), n_points, differences);
    for (unsigned int q = 0; space.equation.may_vanish && q < n_points; ++q)
      sizes = math::if_less(Pack(math::tiny), means[0], sizes,
                            math::if_less(Pack(math::tiny), differences[q], Pack(1.), sizes));
    for (unsigned int l = 0; l < n_lanes; ++l)
      defect(cells[l]) = std::max<double>(defect(cells[l]), sizes[l]);
  }

  // Here the lanes hold sides of faces. The two traces meet in the coordinates of the inside.
  void SubcellDetector::compare_with_neighbors()
  {
    const unsigned int length = space.face_length;
    Lanes<unsigned int> cells{};
    unsigned int count = 0;
    const auto flush = [&]
    {
      std::fill(cells.begin() + count, cells.end(), cells[count - 1]);
      load_rows(rows.data(), length, first_lanes(std::exchange(count, 0)), row.data());
      grid.kernels->evaluate_face(space.n_fields, row.data(), values.data());
      add_defects(cells, grid.basis->face_rule.size(), values.data());
    };

    boundary_faces.clear();
    for (const unsigned int cell : judged.cells())
      for (unsigned int f = 0; f < 2 * grid.dim(); ++f)
        for (const Grid::Link &link : grid.links(cell, f))
        {
          const Grid::Face &face = grid.faces[link.face];
          const unsigned int beyond = link.is_inside ? face.outside_face : face.inside_face;
          if (link.neighbor == none)
            boundary_faces.push_back(link.face);
          else if (is_vacuum(cell))
            defect(cell) += published.row(link.neighbor)[traces_length + beyond] > math::tiny ? 1 : 0;
          else
          {
            const double *own = judged.row(cell) + f * length,
                         *theirs = published.row(link.neighbor) + beyond * length;
            const double *inside = link.is_inside ? own : theirs, *outside = link.is_inside ? theirs : own;
            double *difference = &rows[count * length];
            if (face.match != 0)
              grid.basis->from_neighbor[face.match].apply(outside, difference, space.n_fields);
            std::transform(inside, inside + length, face.match != 0 ? difference : outside, difference,
                           std::minus<>());
            cells[count++] = cell;
            if (count == n_lanes)
              flush();
          }
        }
    if (count > 0)
      flush();
  }

  void SubcellDetector::compare_with_boundary(const SubfaceBoundary::FacePack &pack, const double time)
  {
    std::exception_ptr left_to_the_stages;
    boundary.load(pack, time, left_to_the_stages);
    Lanes<const double *> own;
    for (unsigned int l = 0; l < n_lanes; ++l)
      own[l] = judged.row(pack.cells[l]) + pack.face * space.face_length;
    gather(own, space.face_length, row.data());
    space.basis.subface_means.apply(row.data(), values.data(), space.n_fields);
    boundary.outer_states(values.data(), other.data());
    for (unsigned int i = 0; i < space.n_fields * space.basis.n_subfaces; ++i)
      other[i] -= values[i];
    add_defects(pack.cells, space.basis.n_subfaces, other.data());
  }
} // namespace fvsdg::internal
