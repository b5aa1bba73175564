#include "host/host_space.h"
#include "base/fixed_size.h"
#include "grid/make_grid.h"
#include "host/host_checks.h"

#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/fe/fe.h>

#include <numeric>

namespace fvsdg::internal
{
  namespace
  {
    using Indices = std::vector<dealii::types::global_dof_index>;

    /// Q_4 in 3D.
    constexpr unsigned int max_shapes = 125;

    bool starts_with(const std::string &text, const std::string &start)
    {
      return text.rfind(start, 0) == 0;
    }

    /// The one scalar element that all chosen components have.
    template <int dim>
    const dealii::FiniteElement<dim> &scalar_element(const dealii::DoFHandler<dim> &dofs,
                                                     const dealii::ComponentMask &mask, const unsigned int n)
    {
      AssertThrow(
        dofs.get_fe_collection().size() == 1,
        ExcBadInput("The DoFHandler must have one element. Call distribute_dofs() first, and without "
                    "an hp::FECollection."));
      const dealii::FiniteElement<dim> &system = dofs.get_fe();
      AssertThrow(mask.size() == 0 || mask.size() == system.n_components(),
                  ExcBadInput(concat("The ComponentMask needs an entry for each component of ",
                                     system.get_name(), ".")));
      std::vector<const dealii::FiniteElement<dim> *> chosen;
      for (unsigned int c = 0; c < system.n_components(); ++c)
        if (mask[c])
          chosen.push_back(&system.base_element(system.component_to_base_index(c).first));
      AssertThrow(chosen.size() == n,
                  ExcBadInput(concat("The equation has ", n, " components, but ",
                                     mask.size() == 0 ? system.get_name() : "the ComponentMask", " has ",
                                     chosen.size(), ".")));
      const std::string name = chosen[0]->get_name();
      bool fits =
        starts_with(name, "FE_DGP<") || starts_with(name, "FE_DGQ") || starts_with(name, "FE_SimplexDGP<2>");
      for (const auto *element : chosen)
        fits = fits && element->get_name() == name;
      AssertThrow(fits,
                  ExcBadInput(concat("The element ", system.get_name(),
                                     " does not fit. Use an FESystem of one FE_DGP, or in 2D of one "
                                     "FE_SimplexDGP. The limiter also takes FE_DGQ and FE_DGQLegendre.")));
      AssertThrow(n < system.n_components() ||
                    dofs.n_dofs() ==
                      dofs.get_triangulation().n_global_active_cells() * system.n_dofs_per_cell(),
                  ExcBadInput("The DoFHandler is for an earlier mesh. Call distribute_dofs() first."));
      return *chosen[0];
    }

    template <int dim>
    CellIterators<dim> ordered_cells(const HostMesh<dim> &mesh)
    {
      const dealii::Triangulation<dim> &triangulation = mesh.dof_handler.get_triangulation();
      CellIterators<dim> cells = owned_cells(triangulation);
      if (!mesh.order)
        return cells;
      std::vector<std::pair<int, int>> given = *mesh.order, present;
      for (const auto &cell : cells)
        present.emplace_back(cell->level(), cell->index());
      std::sort(given.begin(), given.end());
      std::sort(present.begin(), present.end());
      AssertThrow(
        given == present,
        ExcBadInput("The MatrixFree object is not for the active cells of the present mesh. Call its "
                    "reinit() first, and without a multigrid level."));
      for (unsigned int c = 0; c < cells.size(); ++c)
        cells[c] = typename dealii::Triangulation<dim>::cell_iterator(&triangulation, (*mesh.order)[c].first,
                                                                      (*mesh.order)[c].second);
      return cells;
    }

    template <int dim>
    Indices indices_of(const dealii::DoFHandler<dim> &dofs, const int level, const int index)
    {
      Indices indices(dofs.get_fe().n_dofs_per_cell());
      typename dealii::DoFHandler<dim>::cell_iterator(&dofs.get_triangulation(), level, index, &dofs)
        ->get_dof_indices(indices);
      return indices;
    }

    /// See HostSpace::places().
    template <int dim>
    std::vector<unsigned int> find_places(const dealii::DoFHandler<dim> &dofs,
                                          const CellIterators<dim> &cells, const dealii::ComponentMask &mask,
                                          const unsigned int n_shapes)
    {
      const dealii::FiniteElement<dim> &system = dofs.get_fe();
      std::vector<unsigned int> shapes;
      for (unsigned int c = 0; c < system.n_components(); ++c)
        for (unsigned int i = 0; mask[c] && i < n_shapes; ++i)
          shapes.push_back(system.component_to_system_index(c, i));
      const std::size_t length = shapes.size();
      const dealii::IndexSet &owned = dofs.locally_owned_dofs();
      std::vector<unsigned int> places(cells.size() * length);
      for (std::size_t c = 0; c < cells.size(); ++c)
      {
        const Indices indices = indices_of(dofs, cells[c]->level(), cells[c]->index());
        for (unsigned int i = 0; i < length; ++i)
          places[c * length + i] = owned.index_within_set(indices[shapes[i]]);
      }
      return places;
    }

    bool are_rows(const std::vector<unsigned int> &places, const std::size_t length)
    {
      for (std::size_t i = 0; i < places.size(); ++i)
        if (places[i] != places[i - i % length] + i % length)
          return false;
      return true;
    }

    /// Sorts the cells as their rows lie in a vector.
    template <typename Cell>
    void sort_by_rows(std::vector<Cell> &cells, const std::vector<unsigned int> &places,
                      const std::size_t length)
    {
      const std::vector<Cell> unsorted = cells;
      for (std::size_t c = 0; c < cells.size(); ++c)
        cells[places[c * length] / length] = unsorted[c];
    }

    /// deal.II has no signal for a renumbering, so this compares a few cells.
    template <int dim>
    std::function<bool()> watch_numbering(const dealii::DoFHandler<dim> &dofs, const Grid &grid)
    {
      std::vector<std::pair<Grid::Cell, Indices>> samples;
      for (unsigned int c = grid.n_owned; c > 0 && samples.size() < 3; c /= 2)
        samples.emplace_back(grid.cells[c - 1],
                             indices_of(dofs, grid.cells[c - 1].level, grid.cells[c - 1].index));
      return [&dofs, samples, n_dofs = dofs.n_dofs()]
      {
        bool is_same = dofs.n_dofs() == n_dofs;
        for (const auto &[cell, indices] : samples)
          is_same = is_same && indices_of(dofs, cell.level, cell.index) == indices;
        return is_same;
      };
    }

    /// From the n² coefficients of a square to its modes, one direction after the other.
    template <typename Size>
    void project_square(const Size n, const double *line, const Modes &all, const Pack *coefficients,
                        Pack *modes)
    {
      const auto along = [&](const unsigned int exponent, const Pack *values)
      {
        const double *weights = line + exponent * n;
        Pack sum = weights[0] * values[0];
        FVSDG_UNROLL_ROW
        for (int i = 1, end = n; i < end; ++i)
          sum += weights[i] * values[i];
        return sum;
      };
      std::array<Pack, max_shapes> turned;
      for (int j = 0; j < n; ++j, coefficients += n)
      {
        FVSDG_UNROLL_ROW
        for (int a = 0, end = n; a < end; ++a)
          turned[a * n + j] = along(a, coefficients);
      }
      for (unsigned int m = 0, end = all.size(); m < end; ++m)
        modes[m] = along(all.exponents(m)[1], &turned[all.exponents(m)[0] * n]);
    }

    template <int dim>
    Matrix shape_values(const dealii::FiniteElement<dim> &element, const std::vector<Position> &points)
    {
      return {static_cast<unsigned int>(points.size()), element.n_dofs_per_cell(),
              [&](const unsigned int q, const unsigned int i)
              {
                dealii::Point<dim> point;
                for (unsigned int d = 0; d < dim; ++d)
                  point[d] = points[q][d];
                return element.shape_value(i, point);
              }};
    }
  } // namespace

  template <int dim>
  HostSpace::HostSpace(const HostMesh<dim> &mesh, const std::shared_ptr<const EquationModel> &equation)
    : n_components(equation->n_components)
  {
    const dealii::DoFHandler<dim> &dofs = mesh.dof_handler;
    const dealii::FiniteElement<dim> &element = scalar_element(dofs, mesh.components, n_components);
    element_name = element.get_name();
    n_shapes = element.n_dofs_per_cell();
    AssertThrow(mesh.n_points_1d <= 12,
                ExcBadInput("The quadrature may have at most 12 points a direction."));
    const auto basis = std::make_shared<Basis>(ReferenceCell{dim, starts_with(element_name, "FE_Simplex")},
                                               element.degree, mesh.n_points_1d);
    row_length = n_components * basis->modes.size();

    CellIterators<dim> cells = ordered_cells(mesh);
    all_places = find_places(dofs, cells, mesh.components, n_shapes);
    const bool is_modal = starts_with(element_name, "FE_DGP");
    n_entries = dofs.n_locally_owned_dofs();
    n_global_entries = dofs.n_dofs();
    has_rows = are_rows(all_places, std::size_t(n_components) * n_shapes);
    is_in_place = is_modal && n_components == dofs.get_fe().n_components() && has_rows;
    if (is_in_place)
    {
      sort_by_rows(cells, all_places, row_length);
      all_places = std::vector<unsigned int>();
    }

    const dealii::Triangulation<dim> &triangulation = dofs.get_triangulation();
    grid = make_grid(mesh.mapping, triangulation, cells, basis);
    if (basis->shape.is_triangle)
      require_straight_triangles(mesh, grid->communicator);
    physics = GridPhysics::create({grid, equation});
    if (!is_modal)
      tabulate(element);
    for (const auto &cell : cells)
      active_indices.push_back(cell->active_cell_index());
    n_active_cells = triangulation.n_active_cells();

    has_same_numbering = watch_numbering(dofs, *grid);
    connections[0] = triangulation.signals.any_change.connect([this] { is_stale = true; });
    connections[1] = triangulation.signals.post_distributed_repartition.connect([this] { is_stale = true; });
  }

  template <int dim>
  void HostSpace::tabulate(const dealii::FiniteElement<dim> &element)
  {
    const Basis &basis = *grid->basis;
    const Matrix shapes = shape_values(element, basis.rule.points);
    const Matrix weighted(n_shapes, basis.rule.size(),
                          [&](const unsigned int i, const unsigned int q)
                          { return shapes(q, i) * basis.rule.weights[q]; });
    to_modes = basis.projection * shapes;
    from_modes = (weighted * shapes).inverse() * (weighted * basis.values);
    if (n_shapes == basis.modes.size())
      return;

    // A mode that varies along x alone weights all lines with the same profile.
    line_to_modes = Matrix(basis.degree + 1, basis.degree + 1);
    const double across = std::pow(to_modes(0, 0), 1 - 1. / dim);
    for (unsigned int m = 0; m < basis.modes.size(); ++m)
      for (unsigned int i = 0; basis.modes.exponents(m)[0] == basis.modes.degree_of(m) && i <= basis.degree;
           ++i)
        line_to_modes(basis.modes.degree_of(m), i) = to_modes(m, i) / across;

    std::vector<Position> points = basis.check_points(grid->has_hanging_faces);
    for (unsigned int i = 0; element.has_support_points() && i < n_shapes; ++i)
    {
      points.emplace_back();
      for (unsigned int d = 0; d < dim; ++d)
        points.back()[d] = element.get_unit_support_points()[i][d];
    }
    at_check_points = shape_values(element, points);

    const CellIntegrals integrals(*grid);
    const Matrix sums = shape_values(element, integrals.rule.points).transposed();
    shape_means.resize(grid->mean_weights.size() / basis.modes.size() * n_shapes);
    for (unsigned int c = 0; c < grid->n_owned; ++c)
      if (const Grid::Cell &cell = grid->cells[c]; cell.curved != none)
      {
        std::vector<double> weights = integrals.weights(c);
        for (double &weight : weights)
          weight /= cell.volume;
        sums.apply(weights.data(), &shape_means[std::size_t(cell.curved) * n_shapes]);
      }
  }

  void HostSpace::check_current() const
  {
    AssertThrow(
      !is_stale && has_same_numbering(),
      ExcBadInput("The mesh or the numbering of its DoFs has changed. Call reinit() on each of fvsdg's "
                  "objects, after distribute_dofs() and any renumbering."));
  }

  void HostSpace::check_size(const std::size_t size, const std::uint64_t global_size) const
  {
    AssertThrow(
      size == n_entries && global_size == n_global_entries,
      ExcBadInput(concat("The vector owns ", size, " of ", global_size, " entries, but the DoFHandler owns ",
                         n_entries, " of ", n_global_entries,
                         ". Give it the locally owned DoFs; a Vector<double> serves one rank only.")));
  }

  void HostSpace::require_total_degree(const std::string &user) const
  {
    AssertThrow(n_shapes == grid->n_modes(),
                ExcBadInput(concat(user, " needs FE_DGP or FE_SimplexDGP, not ", element_name, ".")));
  }

  void HostSpace::load(const Grid::CellPack &pack, const double *entries, Pack *coefficients) const
  {
    Lanes<const double *> rows;
    for (unsigned int l = 0; has_rows && l < n_lanes; ++l)
      rows[l] = entries + *places(pack.cells[l]);
    if (has_rows)
      return gather(rows, n_components * n_shapes, coefficients);
    for (unsigned int i = 0; i < n_components * n_shapes; ++i)
      coefficients[i] = make_pack([&](const unsigned int l) { return entries[places(pack.cells[l])[i]]; });
  }

  void HostSpace::find_modes(const Grid::CellPack &pack, const Pack *coefficients, Pack *modes) const
  {
    if (to_modes.rows() == 0)
      std::copy_n(coefficients, row_length, modes);
    else if (line_to_modes.rows() == 0 || grid->dim() != 2)
      to_modes.apply(coefficients, modes, n_components);
    else
      with_fixed_size(static_cast<int>(line_to_modes.rows()),
                      [&](const auto n)
                      {
                        for (std::size_t c = 0; c < n_components; ++c)
                          project_square(n, &line_to_modes(0, 0), grid->basis->modes,
                                         coefficients + c * n_shapes, modes + c * grid->n_modes());
                      });
    if (n_shapes == grid->n_modes() || !pack.is_curved)
      return;

    std::array<Pack, max_shapes> weights;
    Lanes<unsigned int> rows;
    for (unsigned int l = 0; l < n_lanes; ++l)
      rows[l] = grid->cells[pack.cells[l]].curved;
    load_rows(shape_means.data(), n_shapes, rows, weights.data());
    for (unsigned int c = 0; c < n_components; ++c, modes += grid->n_modes(), coefficients += n_shapes)
    {
      Pack of_part;
      grid->means(pack, 1, modes, &of_part);
      modes[0] +=
        std::inner_product(coefficients, coefficients + n_shapes, weights.begin(), Pack(0.)) - of_part;
    }
  }

  const double *HostSpace::read(const double *entries, std::vector<double> &buffer) const
  {
    if (is_in_place)
      return entries;
    buffer.resize(std::size_t(grid->n_owned) * row_length);
    std::vector<Pack> coefficients(std::size_t(n_components) * n_shapes), modes(row_length);
    for (const Grid::CellPack &pack : grid->packs)
    {
      load(pack, entries, coefficients.data());
      find_modes(pack, coefficients.data(), modes.data());
      store_rows(modes.data(), row_length, pack.cells, buffer.data());
    }
    return buffer.data();
  }

  State HostSpace::state_of(const double *entries) const
  {
    State state(physics);
    std::vector<double> buffer;
    std::copy_n(read(entries, buffer), state.modes().size(), state.modes().begin());
    return state;
  }

  std::vector<bool> HostSpace::by_active_index(const std::function<bool(unsigned int)> &condition) const
  {
    check_current();
    std::vector<bool> result(n_active_cells);
    for (unsigned int cell = 0; cell < grid->n_owned; ++cell)
      result[active_indices[cell]] = condition(cell);
    return result;
  }

  double *HostSpace::room(double *entries, std::vector<double> &buffer) const
  {
    if (is_in_place)
      return entries;
    buffer.resize(std::size_t(grid->n_owned) * row_length);
    return buffer.data();
  }

  void HostSpace::write(const double *solution, double *entries) const
  {
    if (is_in_place && solution != entries)
      std::copy_n(solution, std::size_t(grid->n_owned) * row_length, entries);
    for (unsigned int cell = 0; !is_in_place && cell < grid->n_owned; ++cell)
      write_cell(cell, solution + std::size_t(cell) * row_length, entries);
  }

  void HostSpace::write_cell(const unsigned int cell, const double *modes, double *entries) const
  {
    const bool is_modal = from_modes.rows() == 0;
    const unsigned int *place = places(cell);
    std::array<double, max_shapes> coefficients;
    for (unsigned int c = 0; c < n_components; ++c, modes += grid->n_modes())
    {
      if (!is_modal)
        from_modes.apply(modes, coefficients.data());
      std::for_each_n(is_modal ? modes : coefficients.data(), n_shapes,
                      [&](const double value) { entries[*place++] = value; });
    }
  }

  template HostSpace::HostSpace(const HostMesh<1> &, const std::shared_ptr<const EquationModel> &);
  template HostSpace::HostSpace(const HostMesh<2> &, const std::shared_ptr<const EquationModel> &);
  template HostSpace::HostSpace(const HostMesh<3> &, const std::shared_ptr<const EquationModel> &);
} // namespace fvsdg::internal
