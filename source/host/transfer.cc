#include "adaptivity/grid_transfer.h"
#include "host/host_space.h"

#include <fvsdg/host/transfer.h>

#include <list>

namespace fvsdg
{
  using namespace internal;

  template <int dim>
  struct Transfer<dim>::Implementation
  {
    HostMesh<dim> mesh;
    std::shared_ptr<const EquationModel> equation;
    InvariantSet set;

    /// One for each vector that is on its way, and the length of their rows.
    std::list<GridTransfer<dim>> transfers = {};
    unsigned int row_length = 0;
  };

  template <int dim>
  Transfer<dim>::Transfer(const HostMesh<dim> &mesh, std::shared_ptr<const EquationModel> equation,
                          const std::optional<std::array<double, 2>> &range)
  {
    const InvariantSet set(*equation, range);
    self = std::make_shared<Implementation>(Implementation{mesh, std::move(equation), set});
  }

  template <int dim>
  void Transfer<dim>::expect(const std::size_t n_vectors) const
  {
    const std::size_t waiting = self->transfers.size();
    AssertThrow(
      waiting == n_vectors,
      ExcBadInput(
        waiting == 0 ? "Call prepare() before the mesh changes."
        : n_vectors == 0
          ? "A Transfer carries one vector, or one list of them. Call interpolate() first."
          : concat("prepare() was given ", waiting, " vectors, but interpolate() ", n_vectors, ".")));
  }

  // Like deal.II's own transfer, this attaches data to a triangulation that it knows as a constant.
  template <int dim>
  void Transfer<dim>::pack(const OwnedEntries<const double> &u)
  {
    const HostSpace space(self->mesh, self->equation);
    space.require_total_degree("Transfer");
    const State state = space.state_of(space.checked(u));
    self->transfers
      .emplace_back(const_cast<dealii::Triangulation<dim> &>(self->mesh.dof_handler.get_triangulation()),
                    self->set)
      .prepare(state);
    self->row_length = space.row_length;
  }

  template <int dim>
  void Transfer<dim>::unpack(const OwnedEntries<double> &u)
  {
    const HostSpace space(self->mesh, self->equation);
    space.require_total_degree("Transfer");
    AssertThrow(space.row_length == self->row_length,
                ExcBadInput("The degree must not change during a transfer."));
    double *entries = space.checked(u);
    space.write(self->transfers.front().interpolate(space.grid).modes().begin(), entries);
    self->transfers.pop_front();
  }

  template class Transfer<1>;
  template class Transfer<2>;
  template class Transfer<3>;
} // namespace fvsdg
