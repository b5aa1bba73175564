#pragma once

// Every switch on the version of deal.II. Face orientations need none: faces are matched by their vertices.

#include <deal.II/base/config.h>
#include <deal.II/fe/mapping_q.h>

#include <mpi.h>

namespace dealii::parallel::distributed
{
}

namespace fvsdg::internal
{
  /// The namespace of the SolutionTransfer for distributed meshes. An alias of the class itself would bring
  /// p4est's headers to every user of this one.
#if DEAL_II_VERSION_GTE(9, 7, 0)
  namespace distributed_transfer = dealii;
#else
  namespace distributed_transfer = dealii::parallel::distributed;
#endif

  template <typename Triangulation>
  MPI_Comm communicator_of(const Triangulation &triangulation)
  {
#if DEAL_II_VERSION_GTE(9, 7, 0)
    return triangulation.get_mpi_communicator();
#else
    return triangulation.get_communicator();
#endif
  }

  /// A MappingQ whose support points are those of support_points(), which a derived class gives.
  template <int dim>
  class MappingFromPoints : public dealii::MappingQ<dim>
  {
  public:
    using Cell = typename dealii::Triangulation<dim>::cell_iterator;
    using dealii::MappingQ<dim>::MappingQ;

  protected:
#if DEAL_II_VERSION_GTE(9, 8, 0)
    using Points = boost::container::small_vector<dealii::Point<dim>, 200>;

    void compute_mapping_support_points(const Cell &cell, Points &points) const final
    {
      points = support_points(cell);
    }

    Points points_of_mapping_q(const Cell &cell) const
    {
      Points points;
      dealii::MappingQ<dim>::compute_mapping_support_points(cell, points);
      return points;
    }
#else
    using Points = std::vector<dealii::Point<dim>>;

    Points compute_mapping_support_points(const Cell &cell) const final
    {
      return support_points(cell);
    }

    Points points_of_mapping_q(const Cell &cell) const
    {
      return dealii::MappingQ<dim>::compute_mapping_support_points(cell);
    }
#endif

    virtual Points support_points(const Cell &cell) const = 0;
  };
} // namespace fvsdg::internal
