#include "subcells/subcell_operator.h"

#include "operator/schedule.h"

namespace fvsdg::internal
{
  namespace
  {
    TermPoints centres_of_subcells(SubcellSpace &space)
    {
      const auto shares = [&space](const unsigned int cell)
      {
        const double *first = space.geometry.shares(cell);
        return std::vector<double>(first, first + space.basis.n_subcells);
      };
      return {space.physics, Geometry(space.grid, space.basis.centres), shares,
              [&space](const unsigned int cell) { return space.geometry.spreading(cell); }, true};
    }
  } // namespace

  SubcellOperator::SubcellOperator(SubcellSpace &space, SubcellLaw &law, SubfaceBoundary &boundary,
                                   const Problem &problem)
    : space(space), grid(space.grid), basis(space.basis), law(law), faces(space, law, boundary),
      fluxes(space, law, basis.n - 1), source(centres_of_subcells(space), problem),
      late_terms(centres_of_subcells(space), problem), axes(grid.axes_length()), values(space.row_length),
      rates(std::size_t(space.n_components) * basis.n_subcells), rims(std::size_t(2) * faces.rim_length),
      lines(std::size_t(space.n_fields) * (basis.n + 4) * basis.n_subfaces),
      normals(std::size_t(basis.dim + 1) * fluxes.n_points),
      given(std::size_t(space.equation.given.n_components) * fluxes.n_points), other(rates),
      state(space.equation.state_size()), ghosts(2 * values.size()), lookahead(space.row_length)
  {
    rows.resize(n_lanes * std::max(rims.size(), given.size()));
  }

  unsigned int SubcellOperator::update(const SubcellInput &input, const Update &update)
  {
    const SparseBlock &block = input.solution.owned_subcells();
    unsigned int bad_cell = none;
    packs.clear();
    for_each_pack(grid, block.cells(), [&](const Grid::CellPack &pack) { packs.push_back(pack); });
    const bool looks_ahead = law.can_sweep && 2 * sizeof(double) * block.rows.size() > cached_bytes;
    is_fetched.assign(looks_ahead ? grid.cells.size() : 0, 0);
    lookahead.clear();
    for (const Grid::CellPack &pack : packs)
    {
      if (looks_ahead)
        look_ahead(input.solution, pack, update);
      load_rows(block, pack.cells, values.data());
      load_rows(grid.axes.data(), grid.axes_length(), pack.cells, axes.data());
      for (unsigned int axis = 0; axis < basis.dim; ++axis)
        if (law.can_sweep && !pack.is_curved)
          sweep(input, pack, axis);
        else
          add_fluxes(input, pack, axis);
      bad_cell = std::min(bad_cell, finish(input, pack, update));
    }
    return bad_cell;
  }

  // The sweeps of one of the `packs` fetch what it writes, and what the next is the first to read.
  void SubcellOperator::look_ahead(const HybridSolution &solution, const Grid::CellPack &pack,
                                   const Update &update)
  {
    lookahead.clear();
    for (const unsigned int cell : pack.cells)
      for (const double *table : {update.base, static_cast<const double *>(update.result)})
        if (table != nullptr)
          lookahead.add(table + solution.owned_subcells().start(cell));
    if (&pack == &packs.back())
      return;
    const auto fetch = [&](const unsigned int cell)
    {
      if (cell != none && std::exchange(is_fetched[cell], 1) == 0)
        lookahead.add(solution.subcells(cell));
    };
    for (const unsigned int cell : (&pack + 1)->cells)
    {
      fetch(cell);
      std::for_each_n(faces.likes_of(solution, cell), 2 * basis.dim, fetch);
    }
  }

  Directions SubcellOperator::load_normals(const Grid::CellPack &pack, const unsigned int axis)
  {
    const unsigned int dim = basis.dim;
    if (!pack.is_curved)
    {
      std::copy_n(&axes[axis * (dim + 1)], dim + 1, normals.begin());
      normals[dim] *= make_pack([&](const unsigned int l) { return grid.cells[pack.cells[l]].volume; }) /
                      Pack(1. * basis.n_subfaces);
      return {normals.data(), 0};
    }
    Lanes<const double *> inner;
    for (unsigned int l = 0; l < n_lanes; ++l)
      inner[l] = space.geometry.curved_normals(pack.cells[l], axis) + basis.n_subfaces * (dim + 1);
    gather(inner, normals.size(), normals.data());
    return {normals.data(), dim + 1};
  }

  SubcellSweep::Side SubcellOperator::load_side(const HybridSolution &solution, const Grid::CellPack &pack,
                                                const unsigned int face)
  {
    const unsigned int m = basis.n_subfaces, length = faces.rim_length;
    Pack *const rim = &rims[face % 2 * length], *const beyond = &ghosts[face % 2 * values.size()];
    Lanes<const double *> neighbors, own_rims;
    const Pack is_given = make_pack(
      [&](const unsigned int l)
      {
        const unsigned int like = faces.likes_of(solution, pack.cells[l])[face];
        const bool is_swept = like != none;
        neighbors[l] = solution.subcells(is_swept ? like : pack.cells[l]);
        own_rims[l] = &rows[std::min(l, pack.count - 1) * length];
        if (!is_swept && l < pack.count)
          faces.get_rim(solution, pack.cells[l], face, &rows[l * length]);
        return is_swept ? 0. : 1.;
      });

    // Along the axis, the three layers of each line follow each other.
    const unsigned int *order = basis.layer(face ^ 1, 0), step = basis.layer(face & ~1U, 1)[0];
    const bool has_neighbors = any_positive(1. - is_given);
    for (unsigned int first = face % 2 == 0 ? (basis.n - 3) * step : 0;
         has_neighbors && first < space.row_length; first += basis.n * step)
      if (step == 1) // A constant count saves most of the time of so short a piece.
        gather(neighbors, 3, beyond + first, first);
      else
        gather(neighbors, 3 * step, beyond + first, first);
    if (any_positive(is_given))
    {
      gather(own_rims, length, rim);
      for (unsigned int c = 0; c < space.n_fields; ++c)
        for (unsigned int i = 0; i < 3 * m; ++i)
        {
          Pack &ghost = beyond[c * basis.n_subcells + order[i]];
          ghost = math::if_less(Pack(0.), is_given, rim[2 * c * m + (i < 2 * m ? i : i - m)], ghost);
        }
    }
    return {beyond, rim + 2 * space.n_fields * m, is_given};
  }

  void SubcellOperator::sweep(const SubcellInput &input, const Grid::CellPack &pack, const unsigned int axis)
  {
    const Pack ratio = 2. * basis.dim * basis.n * input.euler_step * axes[axis * (basis.dim + 1) + basis.dim];
    law.sweep({values.data(),
               basis.layer(2 * axis, 0),
               {{load_side(input.solution, pack, 2 * axis), load_side(input.solution, pack, 2 * axis + 1)}},
               load_normals(pack, axis).data,
               ratio,
               rates.data(),
               axis > 0,
               lookahead});
  }

  void SubcellOperator::add_fluxes(const SubcellInput &input, const Grid::CellPack &pack,
                                   const unsigned int axis)
  {
    const unsigned int n = basis.n, m = basis.n_subfaces, n_subcells = basis.n_subcells;
    for (unsigned int l = 0; l < pack.count; ++l)
      for (unsigned int side = 0; side < 2; ++side)
        faces.get_rim(input.solution, pack.cells[l], 2 * axis + side,
                      &rows[(2 * l + side) * faces.rim_length]);
    load_rows(rows.data(), rims.size(), first_lanes(pack.count), rims.data());
    for (unsigned int l = 0; !given.empty() && l < pack.count; ++l)
      space.geometry.given_fields(pack.cells[l], axis, 1, n - 1, input.time, &rows[l * given.size()],
                                  input.faults.refusal);
    load_rows(rows.data(), given.size(), first_lanes(pack.count), given.data());

    // The layers of a face follow each other, so this lists all subcells by place and line.
    const unsigned int *order = basis.layer(2 * axis, 0);
    const Pack *below = rims.data(), *above = below + faces.rim_length;
    Pack *next = lines.data();
    for (unsigned int c = 0; c < space.n_fields; ++c, below += 2 * m, above += 2 * m)
    {
      next = std::copy_n(below, m, std::copy_n(below + m, m, next));
      for (unsigned int i = 0; i < n_subcells; ++i)
        *next++ = values[c * n_subcells + order[i]];
      next = std::copy_n(above, 2 * m, next);
    }

    const Pack *along = &axes[axis * (basis.dim + 1)];
    fluxes.reconstruct(pack.cells, lines.data(), {along, 0}, given.data());
    fluxes.solve(load_normals(pack, axis), 2. * basis.dim * n * input.euler_step * along[basis.dim]);

    if (axis == 0)
      std::fill(rates.begin(), rates.end(), Pack(0.));
    const unsigned int n_points = fluxes.n_points;
    const Pack *leaving = fluxes.inner(), *entering = fluxes.outer();
    for (unsigned int c = 0; c < space.n_components;
         ++c, leaving += n_points, entering += n_points, below += m, above += m)
      for (unsigned int i = 0; i < n_subcells; ++i)
        rates[c * n_subcells + order[i]] +=
          (i < m ? -below[i] : entering[i - m]) - (i < n_points ? leaving[i] : above[i - n_points]);
  }

  void SubcellOperator::add_sources(const SubcellInput &input, const PackAt &where, const Update &update)
  {
    if (source)
    {
      source.evaluate(where, update.step, input.euler_step, values.data(), other.data(), input.faults);
      for (unsigned int i = 0; i < rates.size(); ++i)
        rates[i] += update.step * other[i];
    }
    if (update.correction.empty())
      return;
    grid.load_means(where.pack, space.n_components, update.correction.data(), state.data());
    for (unsigned int i = 0; i < rates.size(); ++i)
      rates[i] += update.step * state[i / basis.n_subcells];
  }

  unsigned int SubcellOperator::finish(const SubcellInput &input, const Grid::CellPack &pack,
                                       const Update &update)
  {
    const SparseBlock &block = input.solution.owned_subcells();
    const unsigned int n_components = space.n_components, n_subcells = basis.n_subcells,
                       length = rates.size();
    const PackAt where{none, pack, input.time};

    // Equal subcells with no source take their factor in the update.
    const Pack *shares = space.shares(pack), per_volume = update.step * axes.back();
    Pack factor = per_volume / shares[0];
    if (pack.is_curved || source || !update.correction.empty())
    {
      for (unsigned int s = 0; s < n_subcells; ++s)
      {
        if (pack.is_curved)
          factor = per_volume / shares[s];
        for (unsigned int c = 0; c < n_components; ++c)
          rates[c * n_subcells + s] *= factor;
      }
      factor = 1.;
      add_sources(input, where, update);
    }
    const bool has_late_terms = update.step > 0 && late_terms.act_in(pack);
    if (has_late_terms)
      old_values = values;

    Lanes<const double *> bases;
    Lanes<double *> results;
    for (unsigned int l = 0; l < n_lanes; ++l)
    {
      bases[l] = update.base != nullptr ? update.base + block.start(pack.cells[l]) : nullptr;
      results[l] = update.result + block.start(pack.cells[l]);
    }
    const unsigned int modes_length = n_components * grid.n_modes();
    for (const unsigned int cell : pack.cells)
      prefetch(update.solution + std::size_t(cell) * modes_length, modes_length);
    Pack *const next = values.data();
    const Pack *const change = rates.data(), *const base = other.data(), alpha = update.alpha;
    if (update.base != nullptr)
    {
      gather(bases, length, other.data());
      for (unsigned int i = 0; i < length; ++i)
        next[i] = base[i] + (alpha * (next[i] - base[i]) + factor * change[i]);
    }
    else
      for (unsigned int i = 0; i < length; ++i)
        next[i] += factor * change[i];
    if (has_late_terms)
      late_terms.apply({where, update.step, input.euler_step, old_values.data()},
                       {input.ledger, input.faults, nullptr}, values.data());

    law.settle(input.set, shares, values.data());
    scatter(values.data(), space.row_length, results);

    std::fill_n(other.begin(), modes_length, Pack(0.));
    space.average(pack, n_components, values.data(), state.data());
    for (unsigned int c = 0; c < n_components; ++c)
      other[c * grid.n_modes()] = state[c];
    store_rows(other.data(), modes_length, pack.cells, update.solution);

    const Pack is_admissible = law.is_admissible(values.data());
    for (unsigned int l = 0; l < pack.count; ++l)
      if (is_admissible[l] == 0)
        return pack.cells[l];
    return none;
  }
} // namespace fvsdg::internal
