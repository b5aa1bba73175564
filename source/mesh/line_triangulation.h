#pragma once

#include <deal.II/base/mpi.h>
#include <deal.II/distributed/shared_tria.h>
#include <deal.II/grid/tria_accessor.h>
#include <deal.II/grid/tria_iterator.h>

#include <vector>

namespace fvsdg::internal
{
  /// In 1D, what p4est does in 2D and 3D: each rank owns a contiguous piece and flags only that, siblings
  /// stay together, and neighbours differ by one level at most, also across a periodic face. The coarse
  /// cells must be numbered from left to right.
  class LineTriangulation : public dealii::parallel::shared::Triangulation<1>
  {
  public:
    using Base = dealii::parallel::shared::Triangulation<1>;

    explicit LineTriangulation(const MPI_Comm communicator)
      : Base(communicator, Base::none, false, Base::partition_custom_signal), communicator(communicator)
    {
      signals.create.connect([this] { assign_owners(); });
      signals.post_refinement.connect([this] { assign_owners(); });
    }

    /// Collective.
    bool prepare_coarsening_and_refinement() override
    {
      const std::vector<cell_iterator> row = cells_from_left_to_right();
      std::vector<int> levels(row.size(), 0);
      for (std::size_t i = 0; i < row.size(); ++i)
        if (row[i]->is_locally_owned())
          levels[i] = future_level(row[i]);
      MPI_Allreduce(MPI_IN_PLACE, levels.data(), static_cast<int>(levels.size()), MPI_INT, MPI_MAX,
                    communicator);
      while (raise_levels(row, levels))
        ;

      bool changed = false;
      for (std::size_t i = 0; i < row.size(); ++i)
      {
        changed = changed || levels[i] != future_level(row[i]);
        row[i]->clear_refine_flag();
        row[i]->clear_coarsen_flag();
        if (levels[i] > row[i]->level())
          row[i]->set_refine_flag();
        else if (levels[i] < row[i]->level())
          row[i]->set_coarsen_flag();
      }
      return changed;
    }

    /// Collective. The base class may skip the function above.
    void execute_coarsening_and_refinement() override
    {
      prepare_coarsening_and_refinement();
      Base::execute_coarsening_and_refinement();
    }

  private:
    static int future_level(const cell_iterator &cell)
    {
      return cell->level() + (cell->refine_flag_set() ? 1 : cell->coarsen_flag_set() ? -1 : 0);
    }

    static bool are_siblings(const cell_iterator &a, const cell_iterator &b)
    {
      return a != b && a->level() > 0 && b->level() > 0 && a->parent() == b->parent();
    }

    /// One sweep towards the lowest admissible levels. Returns whether it changed any.
    static bool raise_levels(const std::vector<cell_iterator> &row, std::vector<int> &levels)
    {
      bool changed = false;
      for (std::size_t i = 0; i < row.size(); ++i)
      {
        int lowest = 0;
        bool can_merge = false;
        for (unsigned int f = 0; f < 2; ++f)
          if (!row[i]->at_boundary(f) || row[i]->has_periodic_neighbor(f))
          {
            const std::size_t j = (i + row.size() + 2 * f - 1) % row.size();
            lowest = std::max(lowest, levels[j] - 1);
            can_merge = can_merge || (are_siblings(row[i], row[j]) && levels[j] < row[j]->level());
          }
        lowest = std::max(lowest, row[i]->level() - (can_merge ? 1 : 0));
        changed = changed || levels[i] < lowest;
        levels[i] = std::max(levels[i], lowest);
      }
      return changed;
    }

    static void append_leaves(const cell_iterator &cell, std::vector<cell_iterator> &row)
    {
      if (cell->is_active())
        row.push_back(cell);
      for (unsigned int child = 0; child < cell->n_children(); ++child)
        append_leaves(cell->child(child), row);
    }

    std::vector<cell_iterator> cells_from_left_to_right() const
    {
      std::vector<cell_iterator> row;
      for (const auto &cell : cell_iterators_on_level(0))
        append_leaves(cell, row);
      return row;
    }

    void assign_owners()
    {
      const std::vector<cell_iterator> row = cells_from_left_to_right();
      const std::size_t n_ranks = dealii::Utilities::MPI::n_mpi_processes(communicator);
      for (std::size_t i = 1; i < row.size(); ++i)
        Assert(row[i - 1]->center()[0] <= row[i]->center()[0],
               dealii::ExcMessage("The cells are not in order."));
      for (std::size_t i = 0; i < row.size(); ++i)
        row[i]->set_subdomain_id(i > 0 && are_siblings(row[i - 1], row[i]) ? row[i - 1]->subdomain_id()
                                                                           : i * n_ranks / row.size());
    }

    const MPI_Comm communicator;
  };
} // namespace fvsdg::internal
