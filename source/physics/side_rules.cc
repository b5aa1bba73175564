#include "physics/side_rules.h"

#include "base/root_finding.h"
#include "physics/shallow_water.h"

#include <fvsdg/base/numbers.h>

#include <deal.II/base/mpi.h>

namespace fvsdg::internal
{
  namespace
  {
    class Reservoir final : public SideRule
    {
      std::unique_ptr<BoundaryModel> make(const EquationModel &equation) const override
      {
        return make_open_gas_boundary(reservoir_state, equation);
      }
    };

    /// An open side whose given state is made from other data first.
    class ConvertedBoundary final : public BoundaryModel
    {
    public:
      using Conversion = std::function<void(const BoundaryPoints &where, Pack *given)>;

      ConvertedBoundary(Conversion convert, const GasCondition condition, const EquationModel &equation)
        : convert(std::move(convert)), open(make_open_gas_boundary(condition, equation))
      {
        flux = std::move(open->flux);
      }

      void outer_states(const BoundaryPoints &where, const Pack *inside, Pack *outside) const override
      {
        convert(where, outside);
        open->outer_states(where, inside, outside);
      }

    private:
      const Conversion convert;
      const std::unique_ptr<BoundaryModel> open;
    };

    /// It stands on the bottom as the cell holds it, so that a lake of that level stays at rest.
    class WaterLevel final : public SideRule
    {
      std::unique_ptr<BoundaryModel> make(const EquationModel &water) const override
      {
        const auto convert =
          [bottom = water.named_fields.at("bottom")](const BoundaryPoints &where, Pack *given)
        {
          for (unsigned int q = 0; q < where.points.size(); ++q)
          {
            const auto exact = [&](const unsigned int l)
            {
              double elevation = 0;
              if (bottom.evaluate)
                bottom.evaluate(where.points.position(where.cells[l], q), 0, &elevation);
              return elevation;
            };
            given[q] =
              math::max(given[q] - (where.offset != nullptr ? where.offset[q] : make_pack(exact)), Pack(0.));
          }
        };
        return std::make_unique<ConvertedBoundary>(convert, outlet_state, water);
      }
    };

    /// Each face takes a part by its conveyance, depth^(5/3) as in Manning's law, under one level: that of
    /// the water in the cells at the side, or the critical one if it is higher.
    class Discharge final : public SideRule
    {
    public:
      explicit Discharge(Field discharge) : discharge(std::move(discharge)) {}

    private:
      /// The mean bottom of a face's cell, the face's length, and the cell's mean depth.
      using Strip = std::array<double, 3>;

      std::unique_ptr<BoundaryModel> make(const EquationModel &water) const override
      {
        const auto convert = [this, dim = water.dim](const BoundaryPoints &where, Pack *given)
        {
          const unsigned int n = where.points.size();
          const Pack share = make_pack([&](const unsigned int l)
                                       { return conveyance(physics->mean_offset(where.cells[l])) / total; });
          for (unsigned int q = 0; q < n; ++q)
          {
            const Pack flow = share * given[q];
            // Any depth above the critical one serves an inlet.
            given[q] =
              make_pack([&](const unsigned int l) { return 2 * std::cbrt(flow[l] * flow[l] / gravity); });
            for (unsigned int d = 0; d < dim; ++d)
              given[(1 + d) * n + q] = -flow * where.normals.at(q)[d];
          }
        };
        return std::make_unique<ConvertedBoundary>(convert, inlet_state, water);
      }

      void prepare(const GridPhysics &on_grid, const std::vector<Grid::Face> &faces, const double *solution,
                   const double time) override
      {
        physics = &on_grid;
        gravity = gravity_of(*physics->equation);
        const std::vector<Strip> strips = gather_strips(faces, solution);
        if (strips.empty())
          return;

        double flow = 0, area = 0, length = 0;
        discharge.evaluate({}, time, &flow);
        for (const auto &[bottom, width, depth] : strips)
        {
          area += width * depth;
          length += width;
        }
        const double lowest = strips.front()[0], relief = strips.back()[0] - lowest;
        const auto level_for = [&](const double exponent, const double wanted)
        {
          const auto excess = [&](const double height)
          {
            double sum = -wanted;
            for (const Strip &strip : strips)
              sum += strip[1] * std::pow(std::max(height - (strip[0] - lowest), 0.), exponent);
            return sum;
          };
          const double top = relief + 2 * std::pow(wanted / length, 1 / exponent);
          return wanted > 0 ? find_root(excess, 0, top, -wanted, std::max(excess(top), 0.)) : 0;
        };
        base = lowest;
        height = relief > 0 ? std::max({level_for(1, area),
                                        level_for(1.5, std::abs(flow) / std::sqrt(gravity)), 1e-9 * relief})
                            : 1;
        total = 0;
        for (const Strip &strip : strips)
          total += strip[1] * conveyance(strip[0]);
      }

      /// Those of all ranks, from the lowest up.
      std::vector<Strip> gather_strips(const std::vector<Grid::Face> &faces, const double *solution) const
      {
        const Grid &grid = *physics->grid;
        const ReferenceCell &shape = grid.shape();
        const Rule &rule = grid.basis->face_rule;
        std::vector<Geometry> points;
        for (unsigned int f = 0; f < shape.n_faces(); ++f)
          points.emplace_back(grid, shape.on_face(f, rule.points));
        std::vector<double> own;
        for (const Grid::Face &face : faces)
        {
          double width = 0;
          for (unsigned int q = 0; q < rule.size(); ++q)
            width += rule.weights[q] *
                     points[face.inside_face].metric(face.inside, q).face_area(shape, face.inside_face);
          own.insert(
            own.end(),
            {physics->mean_offset(face.inside), width,
             std::max(grid.mean(face.inside, solution + std::size_t(face.inside) *
                                                          physics->equation->n_components * grid.n_modes()),
                      0.)});
        }

        std::vector<Strip> all;
        for (const std::vector<double> &part : dealii::Utilities::MPI::all_gather(grid.communicator, own))
          for (std::size_t i = 0; i < part.size(); i += 3)
            all.push_back({{part[i], part[i + 1], std::isfinite(part[i + 2]) ? part[i + 2] : 0}});
        std::sort(all.begin(), all.end());
        return all;
      }

      double conveyance(const double bottom) const
      {
        return std::pow(std::max(height - (bottom - base), 0.), 5. / 3);
      }

      const Field discharge;
      const GridPhysics *physics = nullptr;

      /// The level is `height` above `base`. `total` is the conveyance of the whole side.
      double gravity = 1, base = 0, height = 1, total = 1;
    };
  } // namespace

  std::shared_ptr<SideRule> reservoir_rule()
  {
    return std::make_shared<Reservoir>();
  }

  std::shared_ptr<SideRule> water_level_rule()
  {
    return std::make_shared<WaterLevel>();
  }

  std::shared_ptr<SideRule> discharge_rule(Field discharge)
  {
    return std::make_shared<Discharge>(std::move(discharge));
  }
} // namespace fvsdg::internal
