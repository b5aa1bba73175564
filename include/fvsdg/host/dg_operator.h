#pragma once

#include <fvsdg/discretization/boundary_conditions.h>
#include <fvsdg/internal/host_mesh.h>
#include <fvsdg/internal/make_model.h>
#include <fvsdg/limiters/limiter_settings.h>
#include <fvsdg/time/scheme.h>

#include <deal.II/base/function.h>

namespace fvsdg
{
  /// The norms of one component's error. They are not divided by the size of the domain.
  struct ErrorNorms
  {
    double L1 = 0;   ///< The integral of its size.
    double L2 = 0;   ///< The root of the integral of its square.
    double Linf = 0; ///< Its largest size at a quadrature point.
  };

  /**
   * The right-hand side L(t, u) of a conservation law in a host's space, with the inverse mass matrix.
   *
   * The element is an FESystem of one FE_DGP, or on triangles of one FE_SimplexDGP. A `VectorType` is
   * LinearAlgebra::distributed::Vector<double>, TrilinosWrappers::MPI::Vector or Vector<double>. It needs no
   * ghost values, and keeps those that it has up to date. Any numbering will do; FE_DGP with each cell's DoFs
   * in a row, as distribute_dofs() leaves them, is used without a copy.
   *
   * All functions are collective, and throw ExcBadInput if an element, a size or the mesh does not fit. The
   * DoFHandler must outlive the object. Copies share their state, so deal.II's integrators can take one.
   */
  template <int dim>
  class DGOperator
  {
  public:
    /// What is optional.
    struct AdditionalData
    {
      /// Outflow everywhere, unless it is set. An id that the mesh lacks draws a warning, and is refused if
      /// it has a state and no other part meets a face.
      BoundaryConditions boundaries;

      /// None, unless it is set.
      Source source;

      /// A bound on stable_step().
      double max_step = std::numeric_limits<double>::infinity();

      /// Which of a MatrixFree object's DoFHandlers is meant.
      unsigned int dof_index = 0;

      /// Which of its quadratures gives the number of Gauss points, which is at least the degree plus one.
      /// The operator has no other rule than Gauss's, and warns if the host's differs.
      unsigned int quadrature_index = 0;

      /// The end of a run that starts at 0. If it is set, the data are searched once for changes that last
      /// 1/5000 of it or more, and no step passes over those.
      double end_time = std::numeric_limits<double>::infinity();

      /// Whether MatrixFree::loop evaluates the operator, as in a MatrixFreeOperator.
      bool matrix_free_loop = false;
    };

    /// Takes the mapping, the DoFHandler, the order of the cells and the size of the quadrature from a
    /// MatrixFree object, which needs no face data.
    template <typename Number, typename Array, typename E, typename Flux>
    DGOperator(const dealii::MatrixFree<dim, Number, Array> &matrix_free, const E &equation, const Flux &flux,
               const AdditionalData &data = AdditionalData())
      : DGOperator(internal::mesh_of(matrix_free, data.dof_index, data.quadrature_index),
                   internal::make_model(equation), internal::make_model(equation, flux), data)
    {
      static_assert(E::dimension == dim, "The equation is for another dimension.");
    }

    /// For a host without a MatrixFree object.
    template <typename E, typename Flux>
    DGOperator(const dealii::Mapping<dim> &mapping, const dealii::DoFHandler<dim> &dof_handler,
               const E &equation, const Flux &flux, const AdditionalData &data = AdditionalData())
      : DGOperator({mapping, dof_handler}, internal::make_model(equation),
                   internal::make_model(equation, flux), data)
    {
      static_assert(E::dimension == dim, "The equation is for another dimension.");
    }

    /// Follows a change of the mesh or of the numbering, once the MatrixFree object has done so.
    template <typename Number, typename Array>
    void reinit(const dealii::MatrixFree<dim, Number, Array> &matrix_free)
    {
      move_to(internal::mesh_of(matrix_free, data().dof_index, data().quadrature_index));
    }

    /// Follows a change of the mesh or of the numbering.
    void reinit(const dealii::Mapping<dim> &mapping, const dealii::DoFHandler<dim> &dof_handler)
    {
      move_to({mapping, dof_handler});
    }

    /// L(time, u), in the form that deal.II's integrators take. A result from Trilinos has no ghosts.
    template <typename VectorType>
    VectorType operator()(const double time, const VectorType &u) const
    {
      return internal::read_vector(u,
                                   [&](const VectorType &owned)
                                   {
                                     VectorType result;
                                     result.reinit(owned);
                                     apply(time, internal::entries_of(owned), nullptr, 0, 1,
                                           internal::entries_of(result));
                                     return result;
                                   });
    }

    /// result = base + share · (u - base) + step · L(time, u), in one pass. `result` may be `u` or `base`.
    template <typename VectorType>
    void stage(const double time, const VectorType &u, const VectorType &base, const double share,
               const double step, VectorType &result) const
    {
      const auto with_both = [&](const VectorType &from, const VectorType &start)
      {
        const Input base_entries = internal::entries_of(start);
        internal::change_vector(
          result, [&](VectorType &to)
          { apply(time, internal::entries_of(from), &base_entries, share, step, internal::entries_of(to)); });
      };
      internal::read_vector(
        u, [&](const VectorType &from)
        { internal::read_vector(base, [&](const VectorType &start) { with_both(from, start); }); });
    }

    /// A step from `time` that is stable with the scheme, and lets a Limiter keep a scalar's range. It heeds
    /// how a given velocity or boundary state changes within the step. It is finite, but huge if nothing
    /// moves. Throws ExcRunFailed if a cell's mean is not admissible.
    template <typename VectorType>
    double stable_step(const VectorType &u, const double time = 0,
                       const Scheme scheme = Scheme::tvd_rk3) const
    {
      return internal::read_vector(u, [&](const VectorType &owned)
                                   { return find_step(internal::entries_of(owned), time, scheme); });
    }

    /// Sets `u`, which must have its size, to the L2 projection of the conserved variables at `time`.
    template <typename VectorType>
    void project(const Field &state, VectorType &u, const double time = 0) const
    {
      internal::change_vector(u, [&](VectorType &owned)
                              { project_to(state, internal::entries_of(owned), time); });
    }

    /// The same for one of deal.II's functions, at its own time.
    template <typename VectorType>
    void project(const dealii::Function<dim> &state, VectorType &u) const
    {
      project(field_of(state), u);
    }

    /// For each conserved variable, the distance of `u` from the exact state at `time`.
    template <typename VectorType>
    std::vector<ErrorNorms> error_norms(const Field &exact, const VectorType &u, const double time = 0) const
    {
      return internal::read_vector(u, [&](const VectorType &owned)
                                   { return find_errors(exact, internal::entries_of(owned), time); });
    }

    /// The same for one of deal.II's functions, at its own time.
    template <typename VectorType>
    std::vector<ErrorNorms> error_norms(const dealii::Function<dim> &exact, const VectorType &u) const
    {
      return error_norms(field_of(exact), u);
    }

    /// The integral of each conserved variable over the domain.
    template <typename VectorType>
    std::vector<double> totals(const VectorType &u) const
    {
      return internal::read_vector(u, [&](const VectorType &owned)
                                   { return find_totals(internal::entries_of(owned)); });
    }

  private:
    template <int>
    friend class Stepper;

    using Input = internal::OwnedEntries<const double>;
    using Output = internal::OwnedEntries<double>;

    DGOperator(const internal::HostMesh<dim> &mesh, std::shared_ptr<const internal::EquationModel> equation,
               std::shared_ptr<const internal::FluxModel> flux, const AdditionalData &data,
               const LimiterType &limiter = NoLimiter(), const std::optional<LimiterSettings> &settings = {},
               Scheme scheme = Scheme::tvd_rk3);

    const AdditionalData &data() const;
    void move_to(const internal::HostMesh<dim> &mesh);
    Field field_of(const dealii::Function<dim> &function) const;
    void apply(double time, const Input &u, const Input *base, double share, double step,
               const Output &result) const;
    double find_step(const Input &u, double time, Scheme scheme) const;
    void project_to(const Field &state, const Output &u, double time) const;
    std::vector<ErrorNorms> find_errors(const Field &exact, const Input &u, double time) const;
    std::vector<double> find_totals(const Input &u) const;

    struct Implementation;
    std::shared_ptr<Implementation> self;
  };
} // namespace fvsdg
