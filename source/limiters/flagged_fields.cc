#include "limiters/characteristic_limiting.h"
#include "limiters/minmod.h"

namespace fvsdg::internal
{
  namespace
  {
    class FlaggedFields final : public FieldLimiting
    {
    public:
      FlaggedFields(PackView &view, const IsL2 &type)
        : view(view), optimum(view.grid, type), n(view.n_components), degree(view.grid.basis->degree),
          fields(n * (degree + 4)), changes(n * degree), scales(n)
      {
      }

      bool is_local() const override { return true; }

      void limit() override
      {
        optimum.load_neighbors(view.pack, nullptr, 0);
        for (unsigned int a = 0; a < view.grid.dim(); ++a)
          limit_axis(a);
        if (optimum.groups().size() > view.grid.dim())
          limit_mixed_modes();
      }

    private:
      void limit_axis(const unsigned int a)
      {
        const IsL2Reconstruction::Group &group = optimum.groups()[a];
        const unsigned int length = degree + 4;
        const Pack *estimates = view.estimates();
        for (unsigned int c = 0; c < n; ++c)
        {
          for (unsigned int i = 0; i < degree; ++i)
            fields[c * length + i] = view.modes[c * view.n_modes + group.modes[i]];
          for (unsigned int i = 0; i < 4; ++i)
            fields[c * length + degree + i] = estimates[2 * c * view.n_faces + 4 * a + i];
        }
        view.to_fields(view.frame, a, length, fields.data(), scales.data());

        for (unsigned int c = 0; c < n; ++c)
        {
          const Pack *modes = &fields[c * length], *around = modes + degree,
                     threshold = view.relative_threshold * scales[c];
          std::array<Pack, 2> deviations;
          group.deviations.apply(modes, deviations.data());
          const Pack excess = math::max(minmod_excess(deviations[0], around, threshold, scales[c]),
                                        minmod_excess(deviations[1], around + 2, threshold, scales[c]));
          Pack *change = &changes[c * degree];
          if (any_positive(excess))
            optimum.limit_group(a, modes, around, &threshold, change);
          for (unsigned int i = 0; i < degree; ++i)
            change[i] = math::if_less(Pack(0.), excess, change[i] - modes[i], Pack(0.));
        }

        view.equation.from_fields(view.frame, view.normal(a), degree, changes.data());
        for (unsigned int c = 0; c < n; ++c)
          for (unsigned int i = 0; i < degree; ++i)
            view.modes[c * view.n_modes + group.modes[i]] += changes[c * degree + i];
      }

      // No face constrains these, so their optimum is the same in every frame.
      void limit_mixed_modes()
      {
        const std::vector<unsigned int> &mixed = optimum.groups().back().modes;
        std::array<Pack, Basis::max_modes> old, limited;
        for (unsigned int c = 0; c < n; ++c)
        {
          for (unsigned int i = 0; i < mixed.size(); ++i)
            old[i] = view.modes[c * view.n_modes + mixed[i]];
          optimum.limit_group(view.grid.dim(), old.data(), nullptr, nullptr, limited.data());
          for (unsigned int i = 0; i < mixed.size(); ++i)
            view.modes[c * view.n_modes + mixed[i]] = limited[i];
        }
      }

      PackView &view;
      IsL2Reconstruction optimum;
      const unsigned int n, degree;
      std::vector<Pack> fields, changes, scales;
    };
  } // namespace

  std::unique_ptr<FieldLimiting> limit_flagged_fields(PackView &view, const IsL2 &type)
  {
    return std::make_unique<FlaggedFields>(view, type);
  }
} // namespace fvsdg::internal
