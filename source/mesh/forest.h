#pragma once

#include <deal.II/distributed/tria.h>
#include <deal.II/grid/tria_accessor.h>
#include <deal.II/grid/tria_iterator.h>

namespace fvsdg::internal
{
  /// A distributed triangulation whose cells do not depend on the number of ranks.
  ///
  /// deal.II smooths the flags rank by rank, and drops a coarsening wherever it cannot see that a ghost
  /// neighbour coarsens too. Here p4est alone keeps the levels in balance, and it sees the whole mesh.
  /// So a cell's flags do not tell what becomes of it; the status in the data transfer's callbacks does.
  template <int dim>
  class Forest : public dealii::parallel::distributed::Triangulation<dim>
  {
  public:
    using Base = dealii::parallel::distributed::Triangulation<dim>;

    explicit Forest(const MPI_Comm communicator) : Base(communicator)
    {
      auto &events = this->signals;
      for (auto *start : {&events.pre_distributed_refinement, &events.pre_distributed_repartition,
                          &events.pre_distributed_load})
        start->connect([this] { following_p4est = true; });
      for (auto *end : {&events.post_distributed_refinement, &events.post_distributed_repartition,
                        &events.post_distributed_load})
        end->connect([this] { following_p4est = false; });
    }

    /// Clears the coarsening flags of all but whole families, which is all that p4est asks for.
    bool prepare_coarsening_and_refinement() override
    {
      if (following_p4est)
        return Base::prepare_coarsening_and_refinement();

      bool changed = false;
      for (const auto &cell : this->active_cell_iterators())
        if (cell->coarsen_flag_set() && !(cell->level() > 0 && children_merge(cell->parent())))
        {
          cell->clear_coarsen_flag();
          changed = true;
        }
      return changed;
    }

  private:
    static bool children_merge(const typename Base::cell_iterator &parent)
    {
      for (const auto &child : parent->child_iterators())
        if (!child->is_active() || !child->is_locally_owned() || !child->coarsen_flag_set() ||
            child->refine_flag_set())
          return false;
      return true;
    }

    /// Whether the flags are deal.II's own, set to copy what p4est has decided.
    bool following_p4est = false;
  };
} // namespace fvsdg::internal
