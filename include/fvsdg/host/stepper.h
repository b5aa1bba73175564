#pragma once

#include <fvsdg/host/dg_operator.h>

namespace fvsdg
{
  /// A subcell of a troubled cell; see Subcells.
  struct SubcellMean
  {
    unsigned int cell;         ///< The active_cell_index() of its cell.
    Position centre;           ///< The image of its centre in the reference cell.
    double volume;             ///< Its length, area or volume.
    std::vector<double> state; ///< The means of the conserved variables.
  };

  /**
   * A DGOperator that takes whole steps as the program does: with a Runge-Kutta scheme, a limiter after each
   * stage and the largest stable step, which is repeated with a smaller one if it fails.
   *
   * It is faster than a RungeKutta with a Limiter, since the cells are judged while the stage has them.
   *
   * With Subcells it keeps the subcell means from one step to the next, so it serves one solution. The vector
   * has a polynomial for such a cell too, with the right mean. A cell whose entries the host changes starts
   * anew from those, and so do all cells after limit() or a change of the mesh.
   */
  template <int dim>
  class Stepper : public DGOperator<dim>
  {
  public:
    /// What is optional.
    struct AdditionalData : DGOperator<dim>::AdditionalData
    {
      /// What is done to troubled cells.
      LimiterType limiter = IsL2();

      /// How they are found, and which bounds are kept.
      LimiterSettings limiter_settings;

      /// The Runge-Kutta scheme.
      Scheme scheme = Scheme::ssprk104;
    };

    /// See DGOperator.
    template <typename Number, typename Array, typename E, typename Flux>
    Stepper(const dealii::MatrixFree<dim, Number, Array> &matrix_free, const E &equation, const Flux &flux,
            const AdditionalData &data = AdditionalData())
      : Stepper(internal::mesh_of(matrix_free, data.dof_index, data.quadrature_index), equation, flux, data)
    {
    }

    /// See DGOperator.
    template <typename E, typename Flux>
    Stepper(const dealii::Mapping<dim> &mapping, const dealii::DoFHandler<dim> &dof_handler,
            const E &equation, const Flux &flux, const AdditionalData &data = AdditionalData())
      : Stepper(internal::HostMesh<dim>{mapping, dof_handler}, equation, flux, data)
    {
    }

    /// Sets `u`, which must have its size, to the limited projection of the conserved variables at `time`.
    /// With Subcells, a jump starts sharper than after project() and limit().
    template <typename VectorType>
    void start(const Field &state, VectorType &u, const double time = 0)
    {
      this->project(state, u, time);
      internal::change_vector(u, [&](VectorType &owned)
                              { limit_entries(internal::entries_of(owned), time, state); });
    }

    /// Limits a vector that no step has made: initial data, or the result of a Transfer.
    template <typename VectorType>
    void limit(VectorType &u, const double time = 0)
    {
      internal::change_vector(u, [&](VectorType &owned)
                              { limit_entries(internal::entries_of(owned), time, {}); });
    }

    /// Advances `u` by one step, which ends at `until` at the latest, and returns the new time. If no step
    /// succeeds, all ranks throw ExcRunFailed, and `u` is as it was.
    template <typename VectorType>
    double step(VectorType &u, double time, const double until)
    {
      internal::change_vector(u, [&](VectorType &owned)
                              { time = advance(internal::entries_of(owned), time, until); });
      return time;
    }

    /// By active_cell_index(): whether the cell is locally owned and was troubled when it was last limited.
    std::vector<bool> troubled_cells() const;

    /// The subcells of the locally owned cells after the last call, cell by cell and with x running fastest.
    std::vector<SubcellMean> subcell_means() const;

  private:
    template <typename E, typename Flux>
    Stepper(const internal::HostMesh<dim> &mesh, const E &equation, const Flux &flux,
            const AdditionalData &data)
      : DGOperator<dim>(mesh, internal::make_model(equation), internal::make_model(equation, flux), data,
                        data.limiter, data.limiter_settings, data.scheme)
    {
      static_assert(E::dimension == dim, "The equation is for another dimension.");
    }

    void limit_entries(const internal::OwnedEntries<double> &u, double time, const Field &data);
    double advance(const internal::OwnedEntries<double> &u, double time, double until);
  };
} // namespace fvsdg
