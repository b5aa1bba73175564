#include "limiters/indicators.h"
#include "limiters/minmod.h"
#include "limiters/stage_copy.h"
#include <fvsdg/base/exceptions.h>

namespace fvsdg::internal
{
  namespace
  {
    /// By axis of a box: the two highest modes along it alone, as far as they are beyond a parabola.
    std::array<std::vector<unsigned int>, 3> highest_modes(const Modes &modes)
    {
      std::array<std::vector<unsigned int>, 3> by_axis;
      for (unsigned int m = 0; m < modes.size() && !modes.shape.is_triangle; ++m)
        for (unsigned int a = 0; a < modes.shape.dim; ++a)
          if (const unsigned int i = modes.exponents(m)[a];
              i == modes.degree_of(m) && i > 2 && i + 2 > modes.degree)
            by_axis[a].push_back(m);
      return by_axis;
    }

    class AutomaticDetector final : public Detector
    {
    public:
      explicit AutomaticDetector(PackView &view)
        : view(view), n(view.n_components), per_axis(view.n_faces / view.n_axes),
          tails(highest_modes(view.grid.basis->modes)), length(3 * per_axis + tails[0].size()),
          fields(n * length), scales(n)
      {
      }

      Pack may_be_troubled() override
      {
        Pack least = thresholds[0] = view.relative_threshold(0);
        for (unsigned int a = 1; a < view.n_axes; ++a)
          least = math::min(least, thresholds[a] = view.relative_threshold(a));
        if (is_calm_gas(least))
          return 0.;
        find_excess();
        return math::max(beyond[0], math::max(beyond[1], beyond[2]));
      }

      Pack is_troubled() override
      {
        Pack excess = 0.;
        if (!any_positive(may_be_troubled()))
          return excess;
        for (unsigned int a = 0; a < view.n_axes; ++a)
        {
          if (!any_positive(beyond[a]))
            continue;
          take_fields(a);
          for (unsigned int c = 0; c < n; ++c)
          {
            const Pack *own = &fields[c * length], *around = own + per_axis;
            const Pack threshold = thresholds[a] * scales[c];
            const Pack change = per_axis == 2 ? axis_excess(own, around, threshold, scales[c])
                                              : minmod_excess(*own, around, threshold, scales[c]);
            excess =
              math::max(excess, tails[a].empty() ? change : math::min(change, roughness(a, own, threshold)));
          }
        }
        return excess;
      }

    private:
      /// Whether a gas varies so little that no field can reach the threshold.
      bool is_calm_gas(const Pack &threshold) const
      {
        const EquationModel &gas = view.equation;
        if (gas.energy == none)
          return false;
        const Pack share = threshold * (1 / indicator::largest_amplification),
                   &density = view.frame[gas.density], &energy = view.frame[gas.energy];
        Pack excess =
          math::max(view.radii[gas.density] - share * density, view.radii[gas.energy] - share * energy);
        for (unsigned int c = gas.momentum; gas.is_momentum(c); ++c)
          excess = math::max(excess, view.radii[c] * view.radii[c] - share * share * density * energy);
        return !any_positive(excess);
      }

      /// Sets how far the fields along each axis are beyond its threshold.
      void find_excess()
      {
        const Pack *deviations = view.deviations.data();
        if (n > 1)
          return view.equation.field_excess(view.frame.data(), view.n_axes, view.axis(0), per_axis,
                                            deviations, thresholds.data(), beyond.data());
        for (unsigned int a = 0; a < view.n_axes; ++a, deviations += per_axis)
          beyond[a] = math::max(math::abs(deviations[0]), math::abs(deviations[per_axis - 1])) -
                      thresholds[a] * view.scalar_scale;
      }

      /// Positive unless a field's highest modes are slight beside its deviations. A jump in the cell or at a
      /// face feeds them within one stage.
      Pack roughness(const unsigned int a, const Pack *field, const Pack &threshold) const
      {
        Pack tail = 0.;
        for (unsigned int i = 0; i < tails[a].size(); ++i)
          tail += view.grid.basis->peaks[tails[a][i]] * math::abs(field[3 * per_axis + i]);
        return tail -
               math::min(indicator::largest_smooth_tail * math::max(math::abs(field[0]), math::abs(field[1])),
                         threshold);
      }

      /// Sets the characteristic fields along an axis: of each, the deviations, their estimates and the tail.
      void take_fields(const unsigned int a)
      {
        const Pack *estimates = view.estimates();
        Pack *next = fields.data();
        for (unsigned int c = 0; c < n; ++c, next += length)
        {
          for (unsigned int i = 0, face = c * view.n_faces + a * per_axis; i < per_axis; ++i, ++face)
          {
            next[i] = view.deviations[face];
            next[per_axis + 2 * i] = estimates[2 * face];
            next[per_axis + 2 * i + 1] = estimates[2 * face + 1];
          }
          for (unsigned int i = 0; i < tails[a].size(); ++i)
            next[3 * per_axis + i] = view.modes[c * view.n_modes + tails[a][i]];
        }
        view.to_fields(view.frame.data(), a, length, fields.data(), scales.data());
      }

      PackView &view;
      const unsigned int n, per_axis;
      const std::array<std::vector<unsigned int>, 3> tails;
      const unsigned int length;
      std::vector<Pack> fields, scales;
      std::array<Pack, 3> thresholds{}, beyond{};
    };

    class TvbDetector final : public Detector
    {
    public:
      explicit TvbDetector(PackView &view) : view(view) {}

      Pack is_troubled() override
      {
        const Pack threshold = view.tvb_threshold(), *estimates = view.estimates();
        Pack excess = 0.;
        for (unsigned int c = 0; c < view.n_components; ++c)
        {
          const Pack size = math::abs(view.means[c]) + view.radii[c];
          for (unsigned int i = c * view.n_faces; i < (c + 1) * view.n_faces; ++i)
            excess = math::max(excess, minmod_excess(view.deviations[i], estimates + 2 * i, threshold, size));
        }
        return excess;
      }

    private:
      PackView &view;
    };

    /// Krivodonova and others, Appl. Numer. Math. 48 (2004). The radius counts as a share of the domain.
    class KxrcfDetector final : public Detector
    {
    public:
      explicit KxrcfDetector(PackView &view)
        : view(view), grid(view.grid), copy(view), waves(view), values(grid.basis->rule.size())
      {
        const Geometry corners(grid, grid.shape().lattice(1));
        for (unsigned int cell = 0; cell < grid.n_owned; ++cell)
        {
          double diameter = 0;
          for (unsigned int i = 0; i < corners.size(); ++i)
            for (unsigned int j = 0; j < i; ++j)
              diameter =
                std::max(diameter, norm(moved(corners.offset(cell, i), -1, corners.offset(cell, j))));
          thresholds.push_back(std::pow(diameter / (2 * grid.extent()), 0.5 * (grid.basis->degree + 1)));
        }
      }

      void prepare(const double *solution, const double time) override
      {
        copy.update(solution);
        waves.update(time);
      }

      Pack is_troubled() override
      {
        const Lanes<unsigned int> &cells = view.pack.cells;
        const Pack threshold = make_pack([&](const unsigned int l) { return thresholds[cells[l]]; });
        Pack excess = 0.;
        for (unsigned int c = 0; c < view.n_components; ++c)
        {
          // Against its own size, a momentum that passes through zero would always seem to jump.
          if (view.equation.is_momentum(c))
            continue;
          grid.basis->values.apply(&view.modes[c * view.n_modes], values.data());
          Pack size = 0.;
          for (const Pack &value : values)
            size = math::max(size, math::abs(value));
          const Pack jump = make_pack([&](const unsigned int l) { return inflow_jump(cells[l], c); });
          excess =
            math::max(excess, jump - threshold * size - indicator::round_off * (size + view.scalar_scale));
        }
        return excess;
      }

    private:
      /// The size of the mean jump over the faces through which the cell's mean flows in.
      double inflow_jump(const unsigned int cell, const unsigned int c) const
      {
        double integral = 0, area = 0;
        std::array<double, Basis::max_modes> jump;
        for (unsigned int f = 0; f < view.n_faces; ++f)
        {
          const Grid::Links links = grid.links(cell, f);
          const auto [low, high] = waves.speeds(cell, f);
          if (links.first->neighbor == none || low + high >= -indicator::round_off * (high - low))
            continue;
          const double share = grid.inverse_width(cell, grid.shape().axis_of(f));
          area += share;
          for (const Grid::Link &link : links)
          {
            const Grid::Face &face = grid.faces[link.face];
            copy.jump(face, copy.modes(face.inside, c), copy.modes(face.outside, c), jump.data());
            integral += (link.is_inside ? share : -share) * jump[0] / links.size();
          }
        }
        return area > 0 ? std::abs(integral) / area : 0;
      }

      PackView &view;
      const Grid &grid;
      StageCopy copy;
      MeanWaves waves;
      std::vector<double> thresholds;
      std::vector<Pack> values;
    };

    class EveryCell final : public Detector
    {
    public:
      Pack is_troubled() override { return 1.; }
    };
  } // namespace

  std::unique_ptr<Detector> make_detector(PackView &view, const Indicator kind)
  {
    switch (kind)
    {
    case Indicator::tvb:
      return std::make_unique<TvbDetector>(view);
    case Indicator::kxrcf:
      return std::make_unique<KxrcfDetector>(view);
    case Indicator::all_cells:
      return std::make_unique<EveryCell>();
    default:
      return std::make_unique<AutomaticDetector>(view);
    }
  }
} // namespace fvsdg::internal
