#pragma once

#include "basis/basis.h"
#include "basis/mixed_packs.h"

#include <fvsdg/base/numbers.h>

#include <memory>

namespace fvsdg::internal
{
  /// The operations of a Basis on a pack of cells. Arrays hold `n` fields one after the other.
  class Kernels
  {
  public:
    using Rows = Lanes<const double *>;

    explicit Kernels(const Basis &basis) : n_cell_points(basis.rule.size()) {}
    virtual ~Kernels() = default;

    /// From modes to the cell's quadrature points. The fields' values are `stride` apart.
    virtual void evaluate_apart(unsigned int n, const Pack *modes, Pack *values,
                                unsigned int stride) const = 0;
    void evaluate(const unsigned int n, const Pack *modes, Pack *values) const
    {
      evaluate_apart(n, modes, values, n_cell_points);
    }

    /// The reverse: adds the L2 projection on the reference cell to the modes.
    virtual void add_projection(unsigned int n, const Pack *values, Pack *modes) const = 0;

    /// From modes to the face modes of the trace.
    virtual void trace(unsigned int face, unsigned int n, const Pack *modes, Pack *face_modes) const = 0;

    /// From face modes to the face's quadrature points.
    virtual void evaluate_face(unsigned int n, const Pack *face_modes, Pack *values) const = 0;

    /// trace() and evaluate_face() in one.
    virtual void evaluate_trace(unsigned int face, unsigned int n, const Pack *modes, Pack *values) const = 0;

    /// The same from rows of modes, one for each lane.
    virtual void evaluate_trace(unsigned int face, unsigned int n, const Rows &modes, Pack *values) const = 0;

    /// From the face's quadrature points to face modes.
    virtual void integrate_face(unsigned int n, const Pack *values, Pack *face_modes) const = 0;

    /// The projection on the modes below the highest degree, which are all that a gradient of a mode sees.
    /// The others are of no use afterwards. The modes may lie where the values start.
    virtual void project_below_top(unsigned int n, const Pack *values, Pack *modes) const = 0;

    /// The fluxes of a pack of cells, along the reference directions.
    struct Fluxes
    {
      /// By field and direction: where its modes are; and by direction, a factor on them.
      const Pack *const *modes;
      const Pack *factors;

      /// For each face an array by field and face mode, of the fluxes along the face's axis.
      const MixedPacks *at_faces;
    };

    /// The weak divergence: the mean of flux · ∇φ less what leaves through the faces, all times `scale`.
    virtual void divergence(unsigned int n, const Fluxes &fluxes, const Pack &scale, Pack *rates) const = 0;

    /// By field: a bound on the distance from mode 0.
    virtual void radii(unsigned int n, const Pack *modes, Pack *result) const = 0;

    /// The least value of one field on the lattice with twice as many intervals as the degree.
    virtual Pack least_on_lattice(const Pack *modes) const = 0;

    /// By field and face: the face mean less mode 0.
    virtual void deviations(unsigned int n, const Pack *modes, Pack *at_faces) const = 0;

    /// By field and face: what the modes of the highest degree add to the face mean, and `weight` times what
    /// those of the next lower degree do, unless that is 0.
    virtual void roughness(unsigned int n, const Pack *modes, double weight, Pack *at_faces) const = 0;

  protected:
    static Pack least_of(const Pack *values, const unsigned int count)
    {
      Pack even = values[count - 1], odd = even;
      for (unsigned int i = 0; i + 1 < count; i += 2)
      {
        even = math::min(even, values[i]);
        odd = math::min(odd, values[i + 1]);
      }
      return math::min(even, odd);
    }

  private:
    const unsigned int n_cell_points;
  };

  /// Sum-factorised kernels for boxes with degree + 1 points, else dense ones. The basis must outlive them.
  std::unique_ptr<Kernels> make_kernels(const Basis &basis);

  /// Kernels that multiply by the tables of the basis.
  std::unique_ptr<Kernels> make_dense_kernels(const Basis &basis);
} // namespace fvsdg::internal
