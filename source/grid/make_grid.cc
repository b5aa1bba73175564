// Faces come from cell iterators: MatrixFree omits some in 1D, and holds only half of those between ranks.

#include "grid/make_grid.h"
#include "base/compat.h"
#include "grid/geometry.h"
#include <fvsdg/base/exceptions.h>

#include <deal.II/fe/fe_nothing.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/fe/mapping_cartesian.h>
#include <deal.II/fe/mapping_q.h>

#include <map>
#include <optional>

namespace fvsdg::internal
{
  namespace
  {
    template <int dim>
    Position position_of(const dealii::Tensor<1, dim> &point)
    {
      Position x{};
      for (unsigned int d = 0; d < dim; ++d)
        x[d] = point[d];
      return x;
    }

    template <int dim>
    class GridBuilder
    {
      using Cell = typename dealii::Triangulation<dim>::cell_iterator;
      static constexpr unsigned int n_corners = 1U << (dim - 1);

    public:
      GridBuilder(const dealii::Triangulation<dim> &triangulation, Grid &grid)
        : triangulation(triangulation), grid(grid), shape(grid.shape()),
          numbers(triangulation.n_active_cells(), none)
      {
      }

      void add_cells_and_faces(const CellIterators<dim> &owned)
      {
        for (const Cell &cell : owned)
          number_of(cell);
        AssertDimension(grid.cells.size(), owned.size());
        grid.n_owned = owned.size();
        grid.faces.reserve(owned.size() * dim + owned.size() / 4);
        for (const Cell &cell : owned)
          add_faces(cell);
        if (owned.size() < triangulation.n_active_cells())
          for (const auto &cell : triangulation.active_cell_iterators())
            if (cell->is_ghost())
              add_faces(cell);
        sort_ghosts();
      }

      void add_nodes(const dealii::Mapping<dim> &mapping, const GridShape &beyond)
      {
        const auto *polynomial = dynamic_cast<const dealii::MappingQ<dim> *>(&mapping);
        const bool is_straight =
          shape.is_triangle || dynamic_cast<const dealii::MappingCartesian<dim> *>(&mapping);
        const unsigned int own_degree = is_straight ? beyond.displacement_degree
                                        : polynomial != nullptr
                                          ? polynomial->get_degree()
                                          : Basis::highest_mapping_degree(dim, grid.basis->degree);
        grid.mapping_degree = std::min(own_degree, beyond.highest_degree);
        const std::vector<Position> support = grid.support_points();

        const dealii::FE_Nothing<dim> no_element;
        std::optional<dealii::FEValues<dim>> values;
        if (!is_straight && own_degree > 1)
        {
          std::vector<dealii::Point<dim>> points(support.size());
          for (unsigned int n = 0; n < support.size(); ++n)
            for (unsigned int d = 0; d < dim; ++d)
              points[n][d] = support[n][d];
          values.emplace(mapping, no_element, dealii::Quadrature<dim>(points),
                         dealii::update_quadrature_points);
        }

        grid.nodes.reserve(grid.cells.size() * (dim + 1));
        for (Grid::Cell &cell : grid.cells)
          if (values)
          {
            values->reinit(iterator_of(triangulation, cell));
            store_nodes(cell, values->get_quadrature_points(), support);
          }
          else if (beyond.displacement)
            store_nodes(cell, displaced(iterator_of(triangulation, cell), support, beyond), support);
          else
            store_nodes(cell, mapping.get_vertices(iterator_of(triangulation, cell)), support);
      }

    private:
      static std::vector<dealii::Point<dim>>
      displaced(const Cell &triangle, const std::vector<Position> &support, const GridShape &beyond)
      {
        std::vector<dealii::Point<dim>> points;
        for (const Position &unit : support)
        {
          dealii::Point<dim> &point = points.emplace_back((1 - unit[0] - unit[1]) * triangle->vertex(0));
          for (unsigned int d = 0; d < dim; ++d)
            point += unit[d] * triangle->vertex(1 + d);
          const Position shift = beyond.displacement(triangle->material_id(), position_of<dim>(point));
          for (unsigned int d = 0; d < dim; ++d)
            point[d] += shift[d];
        }
        return points;
      }

      unsigned int number_of(const Cell &cell)
      {
        unsigned int &number = numbers[cell->active_cell_index()];
        if (number == none)
        {
          number = grid.cells.size();
          grid.cells.push_back({cell->level(), cell->index(), 0, none, 0.});
        }
        return number;
      }

      unsigned int dealii_face(const unsigned int face) const
      {
        return shape.is_triangle ? (face + 2) % 3 : face;
      }

      /// The cell's vertex at a corner of one of its faces.
      unsigned int vertex_at(const unsigned int face, const unsigned int corner) const
      {
        if (shape.is_triangle)
          return corner == 0 ? face / 2 : face == 1 ? 1 : 2;
        const unsigned int d = face / 2, below = corner & ((1U << d) - 1);
        return below | (face % 2) << d | (corner - below) << 1;
      }

      /// The active cell beyond an end of a line.
      static Cell line_neighbor(Cell cell, const unsigned int f)
      {
        const bool is_periodic = cell->at_boundary(f);
        while (is_periodic && cell->level() > 0)
          cell = cell->parent();
        if (is_periodic && !cell->has_periodic_neighbor(f))
          return {};
        Cell neighbor = cell->neighbor_or_periodic_neighbor(f);
        while (neighbor->has_children())
          neighbor = neighbor->child(1 - f);
        return neighbor;
      }

      /// Adds the faces of which the cell is the inside, if this rank owns a side.
      void add_faces(const Cell &cell)
      {
        const bool is_owned = numbers[cell->active_cell_index()] < grid.n_owned;
        for (std::uint8_t f = 0; f < static_cast<std::uint8_t>(shape.n_faces()); ++f)
        {
          const unsigned int theirs = dealii_face(f);
          const bool is_outer = cell->at_boundary(theirs);
          Cell neighbor;
          if (dim == 1)
            neighbor = line_neighbor(cell, f);
          else if (!is_outer)
            neighbor = cell->neighbor(theirs);
          else if (cell->has_periodic_neighbor(theirs))
            neighbor = cell->periodic_neighbor(theirs);

          if (neighbor.state() != dealii::IteratorState::valid)
          {
            if (is_owned)
              grid.faces.push_back({number_of(cell), none, cell->face(theirs)->boundary_id(), f, 0, 0});
          }
          else if (neighbor->is_active() &&
                   (is_owned || numbers[neighbor->active_cell_index()] < grid.n_owned))
            add_interior_face(cell, f, neighbor, is_outer);
        }
      }

      /// The neighbour's face that is the given one of `cell`, which is on the neighbour's level.
      std::uint8_t facing(const Cell &cell, const unsigned int f, const Cell &neighbor,
                          const bool is_periodic) const
      {
        if (dim == 1)
          return 1 - f;
        if (!is_periodic && !shape.is_triangle && neighbor->face_index(f ^ 1) == cell->face_index(f))
          return f ^ 1;
        const unsigned int theirs = is_periodic ? cell->periodic_neighbor_face_no(dealii_face(f))
                                                : cell->neighbor_face_no(dealii_face(f));
        return shape.is_triangle ? (theirs + 1) % 3 : theirs;
      }

      void add_interior_face(const Cell &cell, const std::uint8_t f, const Cell &neighbor,
                             const bool is_periodic)
      {
        const bool is_hanging = dim > 1 && neighbor->level() < cell->level();
        AssertThrow(!is_hanging || (!shape.is_triangle && cell->parent()->n_children() == 2 * n_corners &&
                                    neighbor->level() + 1 == cell->level()),
                    ExcBadInput("Hanging faces need quadrilaterals or hexahedra that differ by one level of "
                                "isotropic refinement, across periodic faces too."));
        const Cell peer = is_hanging ? cell->parent() : cell;
        const std::uint8_t g = facing(peer, f, neighbor, is_periodic);

        // On one level, the inside is chosen by face numbers and cell ids, which are the same on all ranks.
        const auto precedence = [&](const unsigned int face) { return std::pair(shape.sign_of(face), face); };
        if (!is_hanging && (f == g ? neighbor->id() < cell->id() : precedence(f) < precedence(g)))
          return;

        FaceMatch match;
        dealii::Tensor<1, dim> shift;
        for (unsigned int corner = 0; is_periodic && corner < n_corners; ++corner)
          shift += (peer->vertex(vertex_at(f, corner)) - neighbor->vertex(vertex_at(g, corner))) / n_corners;
        if (dim > 1)
        {
          const auto partner = [&](const unsigned int corner)
          { return nearest_corner(peer->vertex(vertex_at(f, corner)) - shift, neighbor, g); };
          const unsigned int origin = partner(0);
          match.orientation = (partner(1) ^ origin) == 1 ? origin : 4 | origin >> 1 | (origin & 1) << 1;
        }
        for (unsigned int corner = 0; is_hanging && corner < n_corners; ++corner)
          if (peer->child(vertex_at(f, corner)) == cell)
            match.part = 1 + corner;

        Assert(is_hanging == (match.part > 0), dealii::ExcInternalError());
        const unsigned int label = is_periodic ? grid.shifts.size() : none;
        if (is_periodic)
          grid.shifts.push_back(position_of(shift));
        grid.faces.push_back(
          {number_of(cell), number_of(neighbor), label, f, g, static_cast<std::uint8_t>(match.code())});
      }

      unsigned int nearest_corner(const dealii::Point<dim> &point, const Cell &cell,
                                  const unsigned int face) const
      {
        std::array<double, n_corners> distances;
        for (unsigned int corner = 0; corner < n_corners; ++corner)
          if ((distances[corner] = point.distance_square(cell->vertex(vertex_at(face, corner)))) == 0)
            return corner;
        return std::min_element(distances.begin(), distances.end()) - distances.begin();
      }

      /// Orders the ghosts by owner and id, so that both ends of a message agree without asking.
      void sort_ghosts()
      {
        using ById = std::map<dealii::CellId, unsigned int>;
        std::map<int, std::array<ById, 2>> sent_and_received;
        for (const Grid::Face &face : grid.faces)
        {
          const auto [own, ghost] = std::minmax(face.inside, face.outside);
          if (ghost == none || ghost < grid.n_owned)
            continue;
          const Cell other = iterator_of(triangulation, grid.cells[ghost]);
          auto &[sent, received] = sent_and_received[other->subdomain_id()];
          sent[iterator_of(triangulation, grid.cells[own])->id()] = own;
          received[other->id()] = ghost;
        }

        const std::vector<Grid::Cell> unsorted(grid.cells.begin() + grid.n_owned, grid.cells.end());
        std::vector<unsigned int> new_numbers(unsorted.size());
        unsigned int next = 0;
        for (const auto &[rank, lists] : sent_and_received)
        {
          grid.partners.push_back({rank, {}, next, static_cast<unsigned int>(lists[1].size())});
          for (const auto &entry : lists[0])
            grid.partners.back().sent.push_back(entry.second);
          for (const auto &entry : lists[1])
          {
            new_numbers[entry.second - grid.n_owned] = grid.n_owned + next;
            grid.cells[grid.n_owned + next++] = unsorted[entry.second - grid.n_owned];
          }
        }
        AssertDimension(next, unsorted.size());
        for (Grid::Face &face : grid.faces)
          for (unsigned int *cell : {&face.inside, &face.outside})
            if (*cell != none && *cell >= grid.n_owned)
              *cell = new_numbers[*cell - grid.n_owned];
      }

      /// The cell is affine if x_n = x_0 + Σ ξ_n,d · edge_d at all its nodes, to the coordinates' round-off.
      template <typename Points>
      void store_nodes(Grid::Cell &cell, const Points &points, const std::vector<Position> &support)
      {
        std::array<dealii::Tensor<1, dim>, dim> edges;
        for (unsigned int d = 0, stride = 1; d < dim; ++d, stride *= grid.mapping_degree + 1)
          edges[d] = points[shape.is_triangle && d == 1 ? support.size() - 1 : stride * grid.mapping_degree] -
                     points[0];
        double largest_residual = 0, largest_size = 0;
        for (unsigned int n = 1; n < support.size(); ++n)
        {
          dealii::Tensor<1, dim> residual = points[n] - points[0];
          for (unsigned int d = 0; d < dim; ++d)
            residual -= support[n][d] * edges[d];
          largest_residual = std::max(largest_residual, residual.norm_square());
          largest_size = std::max(largest_size, points[n].norm_square());
        }

        constexpr double round_off = 16 * std::numeric_limits<double>::epsilon();
        cell.first_node = grid.nodes.size();
        grid.nodes.push_back(position_of<dim>(points[0]));
        if (largest_residual <= round_off * round_off * largest_size && !grid.symmetry)
          for (unsigned int d = 0; d < dim; ++d)
          {
            // Refinement leaves round-off in the vertices, which would tilt the edges of a box.
            Position &edge = grid.nodes.emplace_back(position_of(edges[d]));
            for (unsigned int e = 0; e < dim; ++e)
              if (e != d && edge[e] * edge[e] <= round_off * round_off * largest_size)
                edge[e] = 0;
          }
        else
        {
          cell.curved = n_curved++;
          for (unsigned int n = 1; n < support.size(); ++n)
            grid.nodes.push_back(position_of<dim>(points[n] - points[0]));
        }
      }

      const dealii::Triangulation<dim> &triangulation;
      Grid &grid;
      const ReferenceCell shape;

      /// By active cell index.
      std::vector<unsigned int> numbers;
      unsigned int n_curved = 0;
    };

    template <typename Cell>
    void append_owned(const Cell &cell, std::vector<Cell> &cells)
    {
      if (cell->has_children())
        for (unsigned int child = 0; child < cell->n_children(); ++child)
          append_owned(cell->child(child), cells);
      else if (cell->is_locally_owned())
        cells.push_back(cell);
    }
  } // namespace

  template <int dim>
  CellIterators<dim> owned_cells(const dealii::Triangulation<dim> &triangulation)
  {
    CellIterators<dim> cells;
    for (const auto &cell : triangulation.cell_iterators_on_level(0))
      append_owned(cell, cells);
    return cells;
  }

  template <int dim>
  std::shared_ptr<Grid>
  make_grid(const dealii::Mapping<dim> &mapping, const dealii::Triangulation<dim> &triangulation,
            const CellIterators<dim> &owned, std::shared_ptr<const Basis> basis, const GridShape &shape)
  {
    auto grid = std::make_shared<Grid>();
    grid->communicator = communicator_of(triangulation);
    grid->basis = std::move(basis);
    grid->symmetry = shape.symmetry;
    grid->cells.reserve(owned.size());
    GridBuilder<dim> builder(triangulation, *grid);
    builder.add_cells_and_faces(owned);
    builder.add_nodes(mapping, shape);
    grid->finish();
    return grid;
  }

#define FVSDG_INSTANTIATE(dim)                                                                               \
  template CellIterators<dim> owned_cells(const dealii::Triangulation<dim> &);                               \
  template std::shared_ptr<Grid> make_grid(const dealii::Mapping<dim> &, const dealii::Triangulation<dim> &, \
                                           const CellIterators<dim> &, std::shared_ptr<const Basis>,         \
                                           const GridShape &);
  FVSDG_INSTANTIATE(1)
  FVSDG_INSTANTIATE(2)
  FVSDG_INSTANTIATE(3)
#undef FVSDG_INSTANTIATE
} // namespace fvsdg::internal
