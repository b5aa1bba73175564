#pragma once

#include "grid/grid.h"

#include <deal.II/lac/la_parallel_vector.h>
#include <deal.II/matrix_free/matrix_free.h>

namespace fvsdg::internal
{
  using DistributedVector = dealii::LinearAlgebra::distributed::Vector<double>;
  using BatchRange = std::pair<unsigned int, unsigned int>;

  /// Each build of deal.II has this width, and packaged ones have no other. So a batch is one cell or face,
  /// and a Pack has a batch in each lane.
  using OneLane = dealii::VectorizedArray<double, 1>;

  /// Through which of MatrixFree's batches a cell is reached.
  enum class Via
  {
    cell,
    face_interior,
    face_exterior
  };

  /// The evaluators of a pack's batches, which move modes between Packs and MatrixFree's vectors.
  class PackAccess
  {
  public:
    virtual ~PackAccess() = default;

    virtual void read(const Lanes<unsigned int> &batches, const DistributedVector &source, Pack *modes) = 0;

    /// Adds to the cells of the first `count` batches that were last read.
    virtual void add(unsigned int count, const Pack *modes, DistributedVector &destination) = 0;
  };

  /// A MatrixFree object on the cells of a Grid, for an FESystem of one FE_DGP.
  template <int dim>
  class MatrixFreeSpace
  {
  public:
    /// Collective.
    MatrixFreeSpace(const dealii::Mapping<dim> &mapping, const dealii::Triangulation<dim> &triangulation,
                    const dealii::FiniteElement<dim> &element, const Grid &grid);

    /// The result must not outlive this object.
    std::unique_ptr<PackAccess> make_access(Via via) const;

    /// The grid's cell on one side of a face batch, or none if it has no such cell; and the cell's face.
    std::pair<unsigned int, unsigned int> side_of(unsigned int face_batch, bool is_interior) const;

    /// MatrixFree::loop, with one operation for inner faces and for the boundary. Collective.
    using Operation = std::function<void(const BatchRange &)>;
    void loop(const Operation &on_cells, const Operation &on_faces, DistributedVector &destination,
              const DistributedVector &source) const;

    dealii::DoFHandler<dim> dof_handler;
    dealii::MatrixFree<dim, double, OneLane> matrix_free;

    /// By owned cell of the grid: its batch, and its row in MatrixFree's vectors.
    std::vector<unsigned int> batches, rows;

  private:
    /// The grid's cells, by active_cell_index().
    std::vector<unsigned int> numbers;
  };

  /// The entries of a table for the cells of a pack.
  inline Lanes<unsigned int> look_up(const std::vector<unsigned int> &table, Lanes<unsigned int> cells)
  {
    for (unsigned int &cell : cells)
      cell = table[cell];
    return cells;
  }
} // namespace fvsdg::internal
