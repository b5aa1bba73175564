#include "subcells/subcell_faces.h"
#include "limiters/minmod.h"
#include "subcells/prolongation.h"

namespace fvsdg::internal
{
  namespace
  {
    /// A face's lines have three subcells on each side.
    constexpr unsigned int reach = 3;
  } // namespace

  SubcellFaces::SubcellFaces(SubcellSpace &space, SubcellLaw &law, SubfaceBoundary &boundary)
    : rim_length((2 * space.n_fields + space.n_components) * space.basis.n_subfaces), space(space),
      grid(space.grid), basis(space.basis), boundary(boundary),
      layout(
        [&]
        {
          const unsigned int m = basis.n_subfaces, means = 2 * reach * space.n_fields * m,
                             normals = means + 2 * space.n_fields * m;
          const unsigned int given = normals + (basis.dim + 1) * m,
                             flags = given + space.equation.given.n_components * m;
          return Layout{means, normals, given, flags, flags + 3};
        }()),
      fluxes(space, law, 1), polynomials(space.row_length + 2 * basis.dim * space.face_length),
      results(rim_length + fluxes.length), rows(std::size_t(n_lanes) * layout.length),
      child(space.row_length), moments(space.face_length), ones(basis.n_subfaces, 1.), packs(layout.length),
      work(std::max(polynomials.row_length, results.row_length)),
      may_be_swept(grid.faces.size(), law.can_sweep ? unknown : no)
  {
  }

  bool SubcellFaces::is_swept(const HybridSolution &solution, const unsigned int index)
  {
    const Grid::Face &face = grid.faces[index];
    if (may_be_swept[index] == unknown)
      may_be_swept[index] = is_between_likes(face) ? yes : no;
    return may_be_swept[index] == yes && solution.subcells(face.inside) != nullptr &&
           solution.subcells(face.outside) != nullptr;
  }

  GivenFluxes &SubcellFaces::compute(const SubcellInput &input)
  {
    std::vector<unsigned int> interior, at_boundary;
    const SparseBlock &owned = input.solution.owned_subcells();
    results.clear();
    likes.assign(owned.cells().size() * 2 * basis.dim, none);
    for (const unsigned int index : input.solution.faces_with_subcells())
      if (const Grid::Face &face = grid.faces[index]; is_swept(input.solution, index))
      {
        if (face.inside < grid.n_owned)
          likes[owned.place(face.inside) * 2 * basis.dim + face.inside_face] = face.outside;
        if (face.outside < grid.n_owned)
          likes[owned.place(face.outside) * 2 * basis.dim + face.outside_face] = face.inside;
      }
      else
      {
        results.add(index);
        (face.outside != none ? interior : at_boundary).push_back(index);
      }
    spread_polynomials(input.solution, interior);

    for (std::size_t i = 0; i < interior.size(); i += n_lanes)
      compute_interior(input, &interior[i], std::min<std::size_t>(n_lanes, interior.size() - i));
    for (const SubfaceBoundary::FacePack &pack : boundary.pack(at_boundary))
      compute_boundary(input, pack);

    given_fluxes.sides.clear();
    given_fluxes.modes.clear();
    for (const unsigned int index : interior)
      give_to_polynomial(input.solution, index);
    return given_fluxes;
  }

  bool SubcellFaces::is_between_likes(const Grid::Face &face) const
  {
    if (face.outside == none || face.match != 0 || (face.inside_face ^ 1) != face.outside_face)
      return false;
    for (const unsigned int cell : {face.inside, face.outside})
      if (grid.cells[cell].curved != none)
        return false;

    // Both must find the same flux, so their normals and areas may differ by round-off only.
    const auto axis_of = [&](const unsigned int cell)
    { return &grid.axes[std::size_t(cell) * grid.axes_length() + face.inside_face / 2 * (basis.dim + 1)]; };
    const double *own = axis_of(face.inside), *other = axis_of(face.outside),
                 growth = grid.cells[face.outside].volume / grid.cells[face.inside].volume;
    double difference = std::abs(growth * other[basis.dim] / own[basis.dim] - 1);
    for (unsigned int d = 0; d < basis.dim; ++d)
      difference += std::abs(other[d] - own[d]);
    return difference < 2e-15 && std::abs(growth - 1) < 1e-9;
  }

  void SubcellFaces::spread_polynomials(HybridSolution &solution, const std::vector<unsigned int> &faces)
  {
    polynomials.clear();
    for (const unsigned int index : faces)
      for (const unsigned int cell : {grid.faces[index].inside, grid.faces[index].outside})
        if (solution.subcells(cell) == nullptr)
          polynomials.add(cell);
    for_each_pack(grid, polynomials.cells(),
                  [&](const Grid::CellPack &pack)
                  {
                    const Pack *modes = solution.load_modes(pack.cells);
                    basis.means.apply(modes, work.data(), space.n_fields);
                    space.traces(modes, &work[space.row_length]);
                    store_rows(work.data(), pack.cells, polynomials);
                  });
  }

  const double *SubcellFaces::means_of(const HybridSolution &solution, const unsigned int cell) const
  {
    return polynomials.has(cell) ? polynomials.row(cell) : solution.subcells(cell);
  }

  void SubcellFaces::fill_side(const SubcellInput &input, const Grid::Face &face, const bool is_inside,
                               double *row)
  {
    const unsigned int cell = is_inside ? face.inside : face.outside,
                       f = is_inside ? face.inside_face : face.outside_face;
    const FaceMatch match = FaceMatch::from_code(is_inside ? 0 : face.match);
    const unsigned int m = basis.n_subfaces, n_fields = space.n_fields, n_subcells = basis.n_subcells;
    const double *own = means_of(input.solution, cell), *means = own;
    if (match.part > 0)
    {
      const Position centre = grid.shape().on_face(f, match(ReferenceCell{basis.dim - 1}.centre()));
      unsigned int number = 0;
      for (unsigned int d = 0; d < basis.dim; ++d)
        number += centre[d] > 0.5 ? 1U << d : 0;
      prolong(space, input.set, true, own, number, child.data());
      means = child.data();
    }

    const auto copy_layer = [&](const double *from, const unsigned int depth, const unsigned int code,
                                double *to, const unsigned int stride)
    {
      const unsigned int *layer = basis.layer(f, depth), *beyond = basis.beyond(code);
      for (unsigned int j = 0; j < m; ++j)
        for (unsigned int c = 0, s = layer[beyond[j]]; c < n_fields; ++c)
          to[c * stride + j] = from[c * n_subcells + s];
    };
    for (unsigned int depth = 0; depth < reach; ++depth)
      copy_layer(means, depth, match.orientation, row + (is_inside ? reach - 1 - depth : reach + depth) * m,
                 2 * reach * m);

    double *beside = row + layout.means + (is_inside ? 0 : n_fields * m);
    row[layout.flags + (is_inside ? 1 : 2)] = polynomials.has(cell) ? 1 : 0;
    if (!polynomials.has(cell))
      return copy_layer(own, 0, match.code(), beside, m);
    const double *trace = own + space.row_length + f * space.face_length;
    if (match.code() != 0)
      grid.basis->from_neighbor[match.code()].apply(trace, moments.data(), n_fields);
    basis.subface_means.apply(match.code() != 0 ? moments.data() : trace, beside, n_fields);
  }

  void SubcellFaces::fill_row(const SubcellInput &input, const Grid::Face &face, double *row)
  {
    const unsigned int axis = face.inside_face / 2;
    double inverse_width = grid.inverse_width(face.inside, axis);
    fill_side(input, face, true, row);
    if (face.outside != none)
    {
      fill_side(input, face, false, row);
      inverse_width = std::max(inverse_width, grid.inverse_width(face.outside, face.outside_face / 2));
      space.geometry.face_normals(face.inside, face.inside_face, row + layout.normals);
      if (layout.flags > layout.given)
        space.geometry.given_fields(face.inside, axis, face.inside_face % 2 * basis.n, 1, input.time,
                                    row + layout.given, input.faults.refusal);
    }
    row[layout.flags] = 2 * basis.dim * basis.n * inverse_width * input.euler_step;
  }

  void SubcellFaces::compute_interior(const SubcellInput &input, const unsigned int *faces,
                                      const unsigned int count)
  {
    Lanes<unsigned int> indices, cells;
    for (unsigned int l = 0; l < n_lanes; ++l)
    {
      indices[l] = faces[std::min(l, count - 1)];
      cells[l] = grid.faces[indices[l]].inside;
      if (l < count)
        fill_row(input, grid.faces[indices[l]], &rows[l * layout.length]);
    }
    load_rows(rows.data(), layout.length, first_lanes(count), packs.data());

    const Directions normals{&packs[layout.normals], basis.dim + 1};
    fluxes.reconstruct(cells, packs.data(), normals, &packs[layout.given]);
    const unsigned int length = space.n_fields * basis.n_subfaces;
    const auto take_side =
      [&](const Pack *beside, const Pack &is_polynomial, std::vector<Pack> &means, std::vector<Pack> &states)
    {
      for (unsigned int i = 0; i < length; ++i)
      {
        means[i] = beside[i];
        states[i] = math::if_less(Pack(0.), is_polynomial, beside[i], states[i]);
      }
    };
    take_side(&packs[layout.means], packs[layout.flags + 1], fluxes.left_means, fluxes.left);
    take_side(&packs[layout.means + length], packs[layout.flags + 2], fluxes.right_means, fluxes.right);
    fluxes.solve(normals, packs[layout.flags]);
    keep_results(indices);
  }

  // Each ghost is the outer state of its mirror image.
  void SubcellFaces::fill_ghosts(const BoundaryModel &model)
  {
    const unsigned int m = basis.n_subfaces;
    const bool has_slope = space.physics.offset != nullptr && !model.mirrors;
    const auto layer = [&](const unsigned int c, const unsigned int i)
    { return &packs[(2 * reach * c + i) * m]; };
    for (unsigned int depth = 0; depth < reach; ++depth)
    {
      if (depth == 0 || (depth == 1 && !model.extrapolates && !has_slope))
      {
        for (unsigned int c = 0; c < space.n_fields; ++c)
          std::copy_n(layer(c, reach - 1 - depth), m, &fluxes.left[c * m]);
        boundary.outer_states(fluxes.left.data(), fluxes.right.data());
      }
      for (unsigned int c = 0; c < space.n_fields; ++c)
        std::copy_n(&fluxes.right[c * m], m, layer(c, reach + depth));
    }
    if (has_slope)
      continue_bottom();
  }

  // Beyond an open side the bottom keeps its slope, under a depth that changes only as far as it would both
  // in a lake and in a uniform stream. The ghosts keep their velocity.
  void SubcellFaces::continue_bottom()
  {
    const unsigned int m = basis.n_subfaces, field = 2 * reach * m;
    for (unsigned int j = 0; j < m; ++j)
    {
      Pack *const depth = &packs[(reach - 1) * m + j], *const bottom = depth + space.n_components * field;
      const Pack inner_depth = *(depth - m);
      const Pack rise =
                   math::if_less(Pack(0.), math::min(*depth, inner_depth), *bottom - *(bottom - m), Pack(0.)),
                 deepening = minmod(*depth - inner_depth, -rise, -rise);
      for (unsigned int i = 1; i <= reach; ++i)
      {
        const Pack own = depth[i * m], next = math::max(own + 1. * i * deepening, Pack(0.));
        for (unsigned int c = 1; c < space.n_components; ++c)
          depth[c * field + i * m] *= next * math::inverse_or_zero(own);
        depth[i * m] = next;
        bottom[i * m] += 1. * i * rise;
      }
    }
  }

  // The flux takes the outer state of the reconstructed one.
  void SubcellFaces::compute_boundary(const SubcellInput &input, const SubfaceBoundary::FacePack &pack)
  {
    for (unsigned int l = 0; l < pack.count; ++l)
      fill_row(input, grid.faces[pack.faces[l]], &rows[l * layout.length]);
    load_rows(rows.data(), layout.length, first_lanes(pack.count), packs.data());
    boundary.load(pack, input.time, input.faults.refusal);
    const BoundaryModel &model = boundary.model();
    fill_ghosts(model);

    fluxes.reconstruct(pack.cells, packs.data(), boundary.normals(), boundary.given());
    if (space.physics.offset != nullptr && !model.mirrors)
      boundary.outer_states(fluxes.left_means.data(), fluxes.right_means.data());
    if (model.extrapolates)
    {
      fluxes.right = fluxes.right_means;
      space.physics.continue_outwards(basis.n_subfaces, fluxes.left.data(), fluxes.right.data());
    }
    else
      boundary.outer_states(fluxes.left.data(), fluxes.right.data());
    fluxes.solve(boundary.normals(), packs[layout.flags], model.flux.get());
    if (!model.is_closed)
      input.ledger.record(space.physics, {boundary.centres(), pack.cells, pack.face, pack.count, ones.data(),
                                          boundary.normals(), fluxes.inner(), fluxes.left_means.data()});
    keep_results(pack.faces);
    for (unsigned int l = 0; model.is_closed && l < pack.count; ++l)
      std::fill_n(results.row(pack.faces[l]) + rim_length - fluxes.length, fluxes.length, 0.);
  }

  void SubcellFaces::keep_results(const Lanes<unsigned int> &faces)
  {
    const unsigned int m = basis.n_subfaces;
    Pack *next = work.data();
    for (unsigned int c = 0; c < space.n_fields; ++c)
      next = std::copy_n(&packs[(2 * c + 1) * reach * m], 2 * m, next);
    std::copy_n(fluxes.outer(), fluxes.length, std::copy_n(fluxes.inner(), fluxes.length, next));
    store_rows(work.data(), faces, results);
  }

  // A step function of fluxes would get a linear one wrong, so the polynomial takes their fit.
  void SubcellFaces::give_to_polynomial(const HybridSolution &solution, const unsigned int index)
  {
    const Grid::Face &face = grid.faces[index];
    const bool is_inside = solution.subcells(face.inside) == nullptr;
    if (const unsigned int cell = is_inside ? face.inside : face.outside;
        cell >= grid.n_owned || !polynomials.has(cell))
      return;

    const unsigned int length = space.n_components * grid.basis->face_modes.size();
    basis.face_fit.apply(results.row(index) + rim_length - (is_inside ? fluxes.length : 0), moments.data(),
                         space.n_components);
    const double factor = basis.n_subfaces * (is_inside ? grid.shape().sign_of(face.inside_face)
                                                        : -grid.shape().sign_of(face.outside_face));
    for (unsigned int i = 0; i < length; ++i)
      moments[i] *= factor;

    given_fluxes.sides.push_back({index, is_inside});
    given_fluxes.modes.insert(given_fluxes.modes.end(), moments.begin(), moments.begin() + length);
    if (!is_inside && face.match != 0)
      grid.basis->to_neighbor[face.match].apply(moments.data(), &*(given_fluxes.modes.end() - length),
                                                space.n_components);
  }

  void SubcellFaces::get_rim(const HybridSolution &solution, const unsigned int cell, const unsigned int f,
                             double *rim) const
  {
    const Grid::Links links = grid.links(cell, f);
    if (links.first->is_inside)
    {
      std::copy_n(results.row(links.first->face), rim_length, rim);
      return;
    }

    // Smaller neighbours add up: two of their layers make one, and their subfaces make the cell's.
    const unsigned int m = basis.n_subfaces,
                       per_layer = grid.faces[links.first->face].match >= FaceMatch{0, 1}.code() ? 2 : 1;
    const double weight = 1. / (per_layer * links.size());
    double *outward = rim + rim_length - fluxes.length;
    std::fill_n(rim, rim_length, 0.);
    for (const Grid::Link &link : links)
    {
      const Grid::Face &face = grid.faces[link.face];
      const unsigned int *beyond = basis.beyond(face.match);
      const double *means = means_of(solution, link.neighbor), *through = results.row(link.face) + rim_length;
      for (unsigned int depth = 0; depth < 2 * per_layer; ++depth)
      {
        const unsigned int *layer = basis.layer(face.inside_face, depth);
        for (unsigned int j = 0; j < m; ++j)
          for (unsigned int c = 0; c < space.n_fields; ++c)
            rim[(2 * c + depth / per_layer) * m + beyond[j]] +=
              weight * means[c * basis.n_subcells + layer[j]];
      }
      for (unsigned int j = 0; j < m; ++j)
        for (unsigned int c = 0; c < space.n_components; ++c)
          outward[c * m + beyond[j]] -= through[c * m + j];
    }
  }
} // namespace fvsdg::internal
