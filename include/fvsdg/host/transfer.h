#pragma once

#include <fvsdg/internal/host_mesh.h>
#include <fvsdg/internal/make_model.h>

namespace fvsdg
{
  /**
   * Carries a host's vectors of states through one isotropic refinement and coarsening of quadrilaterals,
   * hexahedra or lines, in place of deal.II's SolutionTransfer.
   *
   * Totals are kept on curved cells too, cells that stay are copied to the last bit, and new cells have
   * admissible means. A Limiter has to follow, for the values at points. The element is an FESystem of one
   * FE_DGP; vectors, errors and copies are as for DGOperator. One object can serve any number of adaptations.
   */
  template <int dim>
  class Transfer
  {
  public:
    /// The mapping and the DoFHandler must outlive the object. `range` is as in LimiterSettings.
    template <typename E>
    Transfer(const dealii::Mapping<dim> &mapping, const dealii::DoFHandler<dim> &dof_handler,
             const E &equation, const std::optional<std::array<double, 2>> &range = {})
      : Transfer({mapping, dof_handler}, internal::make_model(equation), range)
    {
      static_assert(E::dimension == dim, "The equation is for another dimension.");
    }

    /// Copies `u`. Call it before execute_coarsening_and_refinement(). Collective.
    template <typename VectorType>
    void prepare(const VectorType &u)
    {
      prepare(std::vector{&u});
    }

    /// The same for several vectors.
    template <typename VectorType>
    void prepare(const std::vector<VectorType *> &vectors)
    {
      expect(0);
      for (const VectorType *u : vectors)
        internal::read_vector(*u, [&](const VectorType &owned) { pack(internal::entries_of(owned)); });
    }

    /// Sets `u`, once the DoFs of the new mesh are distributed and `u` has their size. Collective.
    template <typename VectorType>
    void interpolate(VectorType &u)
    {
      interpolate(std::vector{&u});
    }

    /// The same for as many vectors as prepare() was given, in their order.
    template <typename VectorType>
    void interpolate(std::vector<VectorType *>
                       vectors) // NOLINT(performance-unnecessary-value-param): or the other overload wins
    {
      expect(vectors.size());
      for (VectorType *u : vectors)
        internal::change_vector(*u, [&](VectorType &owned) { unpack(internal::entries_of(owned)); });
    }

  private:
    Transfer(const internal::HostMesh<dim> &mesh, std::shared_ptr<const internal::EquationModel> equation,
             const std::optional<std::array<double, 2>> &range);

    /// Throws unless so many vectors are on their way.
    void expect(std::size_t n_vectors) const;

    void pack(const internal::OwnedEntries<const double> &u);
    void unpack(const internal::OwnedEntries<double> &u);

    struct Implementation;
    std::shared_ptr<Implementation> self;
  };
} // namespace fvsdg
