#pragma once

#include <fvsdg/base/stage.h>
#include <fvsdg/internal/host_mesh.h>
#include <fvsdg/internal/make_model.h>
#include <fvsdg/limiters/limiter_settings.h>

namespace fvsdg
{
  /**
   * Finds the troubled cells of a host's vector, limits them, and preserves bounds.
   *
   * Every cell keeps its mean, and a cell that needs nothing keeps its entries to the last bit. Vectors,
   * errors and copies are as for DGOperator, and so are the elements, with FE_DGQ and FE_DGQLegendre beside
   * them. Of those, the part of total degree k is judged and limited, a troubled cell loses the rest, and
   * bounds hold for the whole polynomial at its nodes and at the Gauss points of the cell and its faces.
   */
  template <int dim>
  class Limiter
  {
  public:
    /// Set `n_points_1d` if the host's operator has more Gauss points a direction than the degree plus one,
    /// so that bounds hold at those. If the element has more components than the equation, `components`
    /// selects the conserved variables; the others may have any element, and are left alone. Collective.
    template <typename E>
    Limiter(const dealii::Mapping<dim> &mapping, const dealii::DoFHandler<dim> &dof_handler,
            const E &equation, const LimiterType &type = IsL2(),
            const LimiterSettings &settings = LimiterSettings(), const unsigned int n_points_1d = 0,
            const dealii::ComponentMask &components = dealii::ComponentMask())
      : Limiter({mapping, dof_handler, n_points_1d, {}, nullptr, components}, internal::make_model(equation),
                type, settings)
    {
      static_assert(E::dimension == dim, "The equation is for another dimension.");
    }

    /// Follows a change of the mesh or of the numbering. Collective.
    void reinit(const dealii::Mapping<dim> &mapping, const dealii::DoFHandler<dim> &dof_handler);

    /// Limits `u`. A cell whose mean is not admissible is left alone. Oedg damps over the stage's step;
    /// if that is 0, over the step of Cockburn and Shu's CFL number 1 / (2k + 1). Collective.
    template <typename VectorType>
    void operator()(VectorType &u, const Stage &stage = Stage())
    {
      internal::change_vector(u, [&](VectorType &owned) { apply(internal::entries_of(owned), stage); });
    }

    /// By active_cell_index(): whether the cell is locally owned and the last call found it troubled.
    std::vector<bool> troubled_cells() const;

  private:
    Limiter(const internal::HostMesh<dim> &mesh, std::shared_ptr<const internal::EquationModel> equation,
            const LimiterType &type, const LimiterSettings &settings);

    void apply(const internal::OwnedEntries<double> &u, const Stage &stage);

    struct Implementation;
    std::shared_ptr<Implementation> self;
  };
} // namespace fvsdg
