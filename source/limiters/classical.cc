#include "limiters/minmod.h"
#include "limiters/other_limiters.h"

namespace fvsdg::internal
{
  namespace
  {
    using Deviations = std::array<Pack, 6>;

    /// Fits the modes up to some degree to their limited deviations, by least squares, and drops the others.
    class DeviationFit final : public Reconstruction
    {
    public:
      DeviationFit(const Basis &basis, const unsigned int kept_degree)
        : shape(basis.shape), n_modes(basis.modes.size()), is_linear(kept_degree == 1),
          all(deviations_up_to(basis, basis.degree)), kept(deviations_up_to(basis, kept_degree))
      {
        // With K = `kept`: the least-squares fit (KᵀK)⁻¹Kᵀ at degree 1, else that of least norm, Kᵀ(KKᵀ)⁻¹.
        const Matrix transposed = kept.transposed();
        if (is_linear)
        {
          Matrix normal = transposed * kept;
          for (unsigned int m = 0; m < n_modes; ++m)
            normal(m, m) += basis.modes.degree_of(m) == 1 ? 0 : 1;
          fit = normal.inverse() * transposed;
        }
        else
          fit = transposed * (kept * transposed).inverse();
      }

      void load_neighbors(const Grid::CellPack &, Pack *, unsigned int) override {}

      void limit(const TroubledField &field) override
      {
        Deviations old, limited;
        all.apply(field.modes, old.data());
        kept.apply(field.modes, limited.data());
        Pack excess = is_linear ? 0. : 1.;
        for (unsigned int f = 0; f < shape.n_faces(); ++f)
        {
          const Pack *estimates = field.estimates + 2 * f, &threshold = field.thresholds[shape.axis_of(f)];
          excess = math::max(excess, minmod_excess(old[f], estimates, threshold, field.scale));
          limited[f] = tvb_minmod(limited[f], estimates, threshold);
        }
        const unsigned int n_balanced = shape.is_triangle ? 3 : 2;
        for (unsigned int f = 0; is_linear && f < shape.n_faces(); f += n_balanced)
          balance_deviations(n_balanced, &limited[f]);

        std::array<Pack, Basis::max_modes> fitted;
        fit.apply(limited.data(), fitted.data());
        for (unsigned int m = 1; m < n_modes; ++m)
          field.modes[m] = math::if_less(Pack(0.), excess, fitted[m], field.modes[m]);
      }

    private:
      static Matrix deviations_up_to(const Basis &basis, const unsigned int degree)
      {
        return {basis.shape.n_faces(), basis.modes.size(), [&](const unsigned int f, const unsigned int m) {
                  return m > 0 && basis.modes.degree_of(m) <= degree ? basis.traces[f](0, m) : 0;
                }};
      }

      const ReferenceCell shape;
      const unsigned int n_modes;
      const bool is_linear;

      /// From modes to deviations, and back.
      const Matrix all, kept;
      Matrix fit;
    };
  } // namespace

  std::unique_ptr<FieldLimiting> make_limiting(PackView &view, const Minmod &)
  {
    return limit_all_fields(view, std::make_unique<DeviationFit>(*view.grid.basis, 1));
  }

  std::unique_ptr<FieldLimiting> make_limiting(PackView &view, const LeastSquares &)
  {
    return limit_all_fields(view, std::make_unique<DeviationFit>(*view.grid.basis, view.grid.basis->degree));
  }
} // namespace fvsdg::internal
