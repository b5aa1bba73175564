#include "host/host_space.h"
#include "limiters/grid_limiter.h"
#include <fvsdg/host/limiter.h>

namespace fvsdg
{
  using namespace internal;

  namespace
  {
    /// As Bounds, for the whole of a host's Q_k polynomial.
    class WholeBounds
    {
    public:
      WholeBounds(const HostSpace &space, const EquationModel &equation, const LimiterSettings &settings)
        : space(space), equation(equation), settings(settings), n(space.n_components), means(n), radii(n),
          deviations(n * space.n_shapes), values(n * space.at_check_points.rows()), own(space.n_shapes)
      {
        for (unsigned int p = 0; p < space.at_check_points.rows(); ++p)
        {
          double sum = 0;
          for (unsigned int i = 0; i < space.n_shapes; ++i)
            sum += std::abs(space.at_check_points(p, i));
          lebesgue_constant = std::max(lebesgue_constant, sum);
        }
      }

      void enforce(const Grid::CellPack &pack, double *entries)
      {
        load(pack, entries);
        const Pack share = equation.positive_names.empty() ? share_within_range() : admissible_share();
        const Pack is_admissible = equation.is_admissible(means.data());
        for (unsigned int l = 0; l < pack.count; ++l)
          for (unsigned int c = 0; share[l] < 1 && is_admissible[l] > 0 && c < n; ++c)
            for (unsigned int i = 0, j = c * space.n_shapes; i < space.n_shapes; ++i, ++j)
              entries[space.places(pack.cells[l])[j]] = means[c][l] * one(i) + share[l] * deviations[j][l];
      }

    private:
      /// A coefficient of the constant 1.
      double one(const unsigned int i) const { return space.from_modes(i, 0); }

      void load(const Grid::CellPack &pack, const double *entries)
      {
        for (unsigned int l = 0; l < n_lanes; ++l)
          for (unsigned int c = 0; c < n; ++c)
          {
            const unsigned int *place = space.places(pack.cells[l]) + std::size_t(c) * space.n_shapes;
            std::generate(own.begin(), own.end(), [&] { return entries[*place++]; });
            const double mean = space.mean(pack.cells[l], own.data());
            double largest = 0;
            for (unsigned int i = 0; i < own.size(); ++i)
            {
              deviations[c * own.size() + i][l] = own[i] - mean * one(i);
              largest = std::max(largest, std::abs(own[i] - mean * one(i)));
            }
            means[c][l] = mean;
            // A constant has nothing to scale, whatever round-off makes of its mean.
            radii[c][l] = largest > 1e-14 * std::abs(mean) ? lebesgue_constant * largest : 0;
          }
      }

      Pack admissible_share()
      {
        if (!any_positive(1. - equation.is_well_inside(means.data(), means.data(), radii.data())))
          return 1.;
        const unsigned int n_points = space.at_check_points.rows();
        space.at_check_points.apply(deviations.data(), values.data(), n);
        for (unsigned int i = 0; i < values.size(); ++i)
          values[i] += means[i / n_points];
        return equation.admissible_share(means.data(), n_points, values.data());
      }

      Pack share_within_range()
      {
        const Pack zero = 0., below = math::max(means[0] - (*settings.range)[0], zero),
                   above = math::max((*settings.range)[1] - means[0], zero);
        Pack share = 1., fall = zero, rise = zero;
        if (!any_positive(radii[0] - math::min(below, above)))
          return share;
        space.at_check_points.apply(deviations.data(), values.data());
        for (const Pack &value : values)
        {
          fall = math::max(fall, -value);
          rise = math::max(rise, value);
        }
        for (const auto &[room, needed] : {std::pair(below, fall), std::pair(above, rise)})
          share = math::min(share, math::if_less(room, needed, room * math::inverse_or_zero(needed), share));
        return math::if_less(zero, radii[0], share, Pack(1.));
      }

      const HostSpace &space;
      const EquationModel &equation;
      const LimiterSettings &settings;
      const unsigned int n;
      double lebesgue_constant = 0;
      std::vector<Pack> means, radii, deviations, values;
      std::vector<double> own;
    };
  } // namespace

  template <int dim>
  struct Limiter<dim>::Implementation
  {
    std::shared_ptr<const EquationModel> equation;
    LimiterType type;
    LimiterSettings settings;
    unsigned int n_points_1d;
    std::unique_ptr<HostSpace> space = {};
    std::unique_ptr<GridLimiter> limiter = {};
    std::vector<double> before = {}, after = {};
  };

  template <int dim>
  Limiter<dim>::Limiter(const HostMesh<dim> &mesh, std::shared_ptr<const EquationModel> equation,
                        const LimiterType &type, const LimiterSettings &settings)
    : self(new Implementation{std::move(equation), type, settings, mesh.n_points_1d})
  {
    AssertThrow(!settings.range || (*settings.range)[0] <= (*settings.range)[1],
                ExcBadInput("A scalar's range must start with its least value."));
    reinit(mesh.mapping, mesh.dof_handler);
  }

  template <int dim>
  void Limiter<dim>::reinit(const dealii::Mapping<dim> &mapping, const dealii::DoFHandler<dim> &dof_handler)
  {
    auto space =
      std::make_unique<HostSpace>(HostMesh<dim>{mapping, dof_handler, self->n_points_1d}, *self->equation);
    self->limiter =
      std::make_unique<GridLimiter>(space->grid, self->equation, space->bottom, self->type, self->settings);
    self->space = std::move(space);
  }

  template <int dim>
  void Limiter<dim>::apply(const OwnedEntries<double> &u, const Stage &stage)
  {
    const HostSpace &space = *self->space;
    double *entries = space.checked(u);
    if (space.is_in_place)
      return self->limiter->apply(entries, stage);

    space.read(entries, self->before);
    self->after = self->before;
    self->limiter->apply(self->after.data(), stage);

    // That a part of a polynomial leaves the bounds says nothing of the whole. But a shore must be level.
    const bool is_part = space.n_shapes > space.grid->n_modes(), takes_bounds = !is_part || space.bottom;
    for (unsigned int cell = 0; cell < space.grid->n_owned; ++cell)
    {
      const std::size_t row = std::size_t(cell) * space.row_length;
      const double *modes = &self->after[row];
      if ((is_part && self->limiter->is_troubled(cell)) ||
          (takes_bounds && !std::equal(modes, modes + space.row_length, &self->before[row])))
        space.write_cell(cell, modes, entries);
    }

    if (is_part && Bounds::exist(*self->equation, self->settings))
    {
      WholeBounds bounds(space, *self->equation, self->settings);
      for (const Grid::CellPack &pack : space.grid->packs)
        bounds.enforce(pack, entries);
    }
  }

  template <int dim>
  std::vector<bool> Limiter<dim>::troubled_cells() const
  {
    const HostSpace &space = *self->space;
    space.check_current();
    std::vector<bool> troubled(space.n_active_cells);
    for (unsigned int cell = 0; cell < space.grid->n_owned; ++cell)
      troubled[space.active_indices[cell]] = self->limiter->is_troubled(cell);
    return troubled;
  }

  template class Limiter<1>;
  template class Limiter<2>;
  template class Limiter<3>;
} // namespace fvsdg
