#include "limiters/indicators.h"
#include "limiters/minmod.h"
#include "limiters/stage_copy.h"
#include <fvsdg/base/exceptions.h>

namespace fvsdg::internal
{
  namespace
  {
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
          const Pack size = view.size_of(c);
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
      return make_automatic_detector(view);
    }
  }
} // namespace fvsdg::internal
