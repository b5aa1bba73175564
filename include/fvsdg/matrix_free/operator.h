#pragma once

#include <fvsdg/host/dg_operator.h>

namespace fvsdg
{
  /**
   * A DGOperator that is evaluated by MatrixFree::loop over cells, faces and boundaries.
   *
   * It builds a MatrixFree object of its own on the host's mesh and mapping, so the host's needs no face
   * data. It takes quadrilaterals and hexahedra, and throws ExcBadInput for other cells. The result is that
   * of a DGOperator up to round-off, which here depends on the partition.
   */
  template <int dim>
  class MatrixFreeOperator : public DGOperator<dim>
  {
  public:
    /// What is optional.
    using AdditionalData = typename DGOperator<dim>::AdditionalData;

    /// See DGOperator.
    template <typename Number, typename Array, typename E, typename Flux>
    MatrixFreeOperator(const dealii::MatrixFree<dim, Number, Array> &matrix_free, const E &equation,
                       const Flux &flux, const AdditionalData &data = AdditionalData())
      : DGOperator<dim>(matrix_free, equation, flux, with_loop(data))
    {
    }

    /// See DGOperator.
    template <typename E, typename Flux>
    MatrixFreeOperator(const dealii::Mapping<dim> &mapping, const dealii::DoFHandler<dim> &dof_handler,
                       const E &equation, const Flux &flux, const AdditionalData &data = AdditionalData())
      : DGOperator<dim>(mapping, dof_handler, equation, flux, with_loop(data))
    {
    }

  private:
    static AdditionalData with_loop(AdditionalData data)
    {
      data.matrix_free_loop = true;
      return data;
    }
  };
} // namespace fvsdg
