#pragma once

#include "physics/state.h"
#include <fvsdg/internal/host_mesh.h>

namespace fvsdg::internal
{
  /// A host's DoFHandler as a Grid, and the way between its vectors and solutions on that grid.
  class HostSpace
  {
  public:
    /// Throws ExcBadInput for an element that does not fit. Collective.
    template <int dim>
    HostSpace(const HostMesh<dim> &mesh, const std::shared_ptr<const EquationModel> &equation);
    HostSpace(const HostSpace &) = delete;
    HostSpace &operator=(const HostSpace &) = delete;

    /// Throws ExcBadInput if the mesh or the numbering has changed.
    void check_current() const;

    /// The same, and if the vector is of another size.
    template <typename Number>
    Number *checked(const OwnedEntries<Number> &entries) const
    {
      check_current();
      check_size(entries.size, entries.global_size);
      return entries.data;
    }

    /// Throws ExcBadInput, which names the `user`, if the element has more than P_k.
    void require_total_degree(const std::string &user) const;

    /// The solution on the grid: the entries themselves, or else the buffer. Of Q_k it is the projection to
    /// P_k on the reference cell, with the mean of the whole.
    const double *read(const double *entries, std::vector<double> &buffer) const;

    /// The same for one pack, in two steps: the element's coefficients by component, and then the modes. Not
    /// if in place.
    void load(const Grid::CellPack &pack, const double *entries, Pack *coefficients) const;
    void find_modes(const Grid::CellPack &pack, const Pack *coefficients, Pack *modes) const;

    /// A copy of that solution.
    State state_of(const double *entries) const;

    /// Room for a solution that write() is to take: the entries themselves, or else the buffer.
    double *room(double *entries, std::vector<double> &buffer) const;

    void write(const double *solution, double *entries) const;
    void write_cell(unsigned int cell, const double *modes, double *entries) const;

    /// Where a cell's coefficients are among the entries, one component after the other. Not if in place.
    const unsigned int *places(const unsigned int cell) const
    {
      return &all_places[std::size_t(cell) * n_components * n_shapes];
    }

    unsigned int active_index(const unsigned int cell) const { return active_indices[cell]; }

    /// By active_cell_index(): whether the cell is owned and meets the condition.
    std::vector<bool> by_active_index(const std::function<bool(unsigned int cell)> &condition) const;

    std::shared_ptr<const Grid> grid;

    std::shared_ptr<const GridPhysics> physics;

    const unsigned int n_components;

    /// The element's functions a component, and the length of a cell's row on the grid.
    unsigned int n_shapes = 0, row_length = 0;

    /// Whether a vector's entries are a solution on the grid as they stand.
    bool is_in_place = false;

    /// Between one component's coefficients and its modes; empty if they are the same.
    Matrix to_modes, from_modes;

    /// For Q_k: from coefficients to the values at the nodes and at Basis::check_points(); otherwise empty.
    Matrix at_check_points;

  private:
    template <int dim>
    void tabulate(const dealii::FiniteElement<dim> &element);

    void check_size(std::size_t size, std::uint64_t global_size) const;

    std::string element_name;

    /// For Q_k: to_modes along one line.
    Matrix line_to_modes;
    std::uint64_t n_entries = 0, n_global_entries = 0;
    std::vector<unsigned int> all_places;

    /// Whether each cell's places follow each other.
    bool has_rows = false;

    /// For Q_k: by curved cell, the mean of each of the element's functions.
    std::vector<double> shape_means;

    /// For each owned cell, and the size of such a list for the triangulation.
    std::vector<unsigned int> active_indices;
    unsigned int n_active_cells = 0;

    bool is_stale = false;
    std::function<bool()> has_same_numbering;
    std::array<boost::signals2::scoped_connection, 2> connections;
  };
} // namespace fvsdg::internal
