#include "adaptivity/grid_transfer.h"
#include "host/host_space.h"
#include <fvsdg/host/transfer.h>

namespace fvsdg
{
  using namespace internal;

  template <int dim>
  struct Transfer<dim>::Implementation
  {
    HostMesh<dim> mesh;
    std::shared_ptr<const EquationModel> equation;
    GridTransfer<dim> transfer;

    /// That of the vector which is on its way; 0 if there is none.
    unsigned int row_length = 0;
  };

  // Like deal.II's own transfer, this attaches data to a triangulation that it knows as a constant.
  template <int dim>
  Transfer<dim>::Transfer(const HostMesh<dim> &mesh, std::shared_ptr<const EquationModel> equation,
                          const std::optional<std::array<double, 2>> &range)
    : self(new Implementation{
        mesh, equation,
        GridTransfer<dim>(const_cast<dealii::Triangulation<dim> &>(mesh.dof_handler.get_triangulation()),
                          InvariantSet(*equation, range))})
  {
  }

  template <int dim>
  void Transfer<dim>::pack(const OwnedEntries<const double> &u)
  {
    AssertThrow(self->row_length == 0,
                ExcBadInput("A Transfer carries one vector. Call interpolate() first."));
    const HostSpace space(self->mesh, self->equation);
    space.require_total_degree("Transfer");
    self->transfer.prepare(space.state_of(space.checked(u)));
    self->row_length = space.row_length;
  }

  template <int dim>
  void Transfer<dim>::unpack(const OwnedEntries<double> &u)
  {
    AssertThrow(self->row_length > 0, ExcBadInput("Call prepare() before the mesh changes."));
    const HostSpace space(self->mesh, self->equation);
    space.require_total_degree("Transfer");
    AssertThrow(space.row_length == self->row_length,
                ExcBadInput("The degree must not change during a transfer."));
    double *entries = space.checked(u);
    space.write(self->transfer.interpolate(space.grid).modes().begin(), entries);
    self->row_length = 0;
  }

  template class Transfer<1>;
  template class Transfer<2>;
  template class Transfer<3>;
} // namespace fvsdg
