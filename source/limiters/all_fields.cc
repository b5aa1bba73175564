#include "limiters/characteristic_limiting.h"
#include <fvsdg/base/numbers.h>

#include <numeric>

namespace fvsdg::internal
{
  namespace
  {
    /// As many points as modes, at which a polynomial of the degree can be interpolated.
    std::vector<Position> interpolation_points(const Modes &modes)
    {
      std::vector<Position> points(modes.size());
      for (unsigned int m = 0; m < modes.size(); ++m)
        for (unsigned int d = 0; d < modes.shape.dim; ++d)
          points[m][d] = (modes.exponents(m)[d] + 0.5) / (modes.degree + 1);
      return points;
    }

    class AllFields final : public FieldLimiting
    {
    public:
      AllFields(PackView &view, std::unique_ptr<Reconstruction> reconstruction)
        : view(view), grid(view.grid), settings(view.settings), reconstruction(std::move(reconstruction)),
          n(view.n_components), n_modes(view.n_modes),
          length(n_modes + 2 * view.n_faces + this->reconstruction->n_neighbor_values()),
          has_frames(settings.characteristic && n > 1), conserved(n * length), fields(conserved),
          result(n * n_modes), sum(result), frozen(n), own(n), beyond(n), scales(n),
          exchange(grid.communicator, grid.partners, view.n_faces * n)
      {
        if (settings.transform == Transform::interpolation)
        {
          to_points = grid.basis->modes.values(interpolation_points(grid.basis->modes));
          from_points = to_points.inverse();
        }
      }

      void prepare(const double *solution, const Stage &) override
      {
        reconstruction->prepare(solution);
        if (!has_frames || settings.freezing != Freezing::face_means)
          return;
        face_means.resize(grid.cells.size() * view.n_faces * n);
        double *next = face_means.data();
        for (unsigned int cell = 0; cell < grid.n_owned; ++cell, solution += n * n_modes)
          for (const Matrix &trace : grid.basis->traces)
            for (unsigned int c = 0; c < n; ++c)
              *next++ = std::inner_product(&trace(0, 0), &trace(0, 0) + n_modes, solution + c * n_modes, 0.);
        exchange.complete(face_means.data(), grid.n_owned);
      }

      void limit() override
      {
        const unsigned int n_estimates = 2 * view.n_faces;
        for (unsigned int c = 0; c < n; ++c)
        {
          std::copy_n(&view.modes[c * n_modes], n_modes, &conserved[c * length]);
          std::copy_n(view.estimates() + c * n_estimates, n_estimates, &conserved[c * length + n_modes]);
        }
        reconstruction->load_neighbors(view.pack, conserved.data() + n_modes + n_estimates, length);

        std::fill(sum.begin(), sum.end(), Pack(0.));
        Pack total_weight = 0.;
        for (unsigned int f = 0; f < (has_frames ? view.n_faces : 1); ++f)
        {
          // At the cell's own mean, opposite faces have the same fields.
          const unsigned int a = grid.shape().axis_of(f);
          if (f == 0 || settings.freezing != Freezing::own_mean || a != grid.shape().axis_of(f - 1))
          {
            freeze(f);
            view.cap_mach_number(frozen.data());
            limit_in_frame(a);
          }
          const Pack weight = has_frames ? volume_beyond(f) : Pack(1.);
          total_weight += weight;
          for (unsigned int i = 0; i < sum.size(); ++i)
            sum[i] += weight * result[i];
        }
        const Pack share = 1. / total_weight;
        for (unsigned int c = 0; c < n; ++c)
          for (unsigned int i = c * n_modes + 1; i < (c + 1) * n_modes; ++i)
            view.modes[i] = share * sum[i];
      }

    private:
      Pack volume_beyond(const unsigned int face) const
      {
        return make_pack(
          [&](const unsigned int l)
          {
            const unsigned int cell = view.pack.cells[l], neighbor = grid.links(cell, face).first->neighbor;
            return grid.cells[neighbor == none ? cell : neighbor].volume;
          });
      }

      /// Sets the state at which the fields of a face are taken.
      void freeze(const unsigned int face)
      {
        own = beyond = frozen = view.means;
        if (!has_frames || settings.freezing == Freezing::own_mean)
          return;
        const bool is_roe = settings.average == Average::roe;
        view.neighborhood.load_beyond(view.pack.cells, face, beyond.data());
        view.equation.average(is_roe, view.means.data(), beyond.data(), frozen.data());
        if (settings.freezing == Freezing::cell_means)
          return;

        Lanes<unsigned int> here, there;
        for (unsigned int l = 0; l < n_lanes; ++l)
        {
          const Grid::Link &link = *grid.links(view.pack.cells[l], face).first;
          const Grid::Face &shared = grid.faces[link.face];
          here[l] = view.pack.cells[l] * view.n_faces + face;
          there[l] = link.neighbor == none ? here[l]
                                           : link.neighbor * view.n_faces +
                                               (link.is_inside ? shared.outside_face : shared.inside_face);
        }
        load_rows(face_means.data(), n, here, own.data());
        load_rows(face_means.data(), n, there, beyond.data());

        // Traces that have not been limited yet can be unphysical. Then the cell means serve.
        const Pack is_usable =
          view.equation.is_admissible(own.data()) * view.equation.is_admissible(beyond.data());
        view.equation.average(is_roe, own.data(), beyond.data(), own.data());
        for (unsigned int c = 0; c < n; ++c)
          frozen[c] = math::if_less(Pack(0.), is_usable, own[c], frozen[c]);
      }

      /// With the interpolation transform, changes each component's modes to point values or back.
      void change_basis(const Matrix &matrix, Pack *vectors, const unsigned int stride) const
      {
        std::array<Pack, Basis::max_modes> old;
        for (unsigned int c = 0; matrix.rows() > 0 && c < n; ++c, vectors += stride)
        {
          std::copy_n(vectors, n_modes, old.begin());
          matrix.apply(old.data(), vectors);
        }
      }

      void limit_in_frame(const unsigned int a)
      {
        const bool is_transformed = has_frames || n == 1;
        fields = conserved;
        if (is_transformed)
        {
          change_basis(to_points, fields.data(), length);
          view.to_fields(frozen.data(), a, length, fields.data(), scales.data());
          change_basis(from_points, fields.data(), length);
        }

        for (unsigned int c = 0; c < n; ++c)
        {
          const Pack scale = is_transformed ? scales[c] : view.size_of(c);
          std::array<Pack, 3> thresholds;
          for (unsigned int b = 0; b < grid.shape().n_axes(); ++b)
            thresholds[b] = settings.indicator == Indicator::automatic ? scale * view.relative_threshold
                                                                       : view.tvb_threshold();
          Pack *field = &fields[c * length];
          reconstruction->limit(
            {field, field + n_modes, thresholds.data(), field + n_modes + 2 * view.n_faces, scale});
          std::copy_n(field, n_modes, &result[c * n_modes]);
        }

        if (has_frames)
        {
          change_basis(to_points, result.data(), n_modes);
          view.equation.from_fields(frozen.data(), view.normal(a), n_modes, result.data());
          change_basis(from_points, result.data(), n_modes);
        }
      }

      PackView &view;
      const Grid &grid;
      const LimiterSettings &settings;
      const std::unique_ptr<Reconstruction> reconstruction;

      /// Each component has `length` numbers: its modes, its estimates and what it needs of the neighbours.
      const unsigned int n, n_modes, length;
      const bool has_frames;
      std::vector<Pack> conserved, fields, result, sum, frozen, own, beyond, scales;
      Matrix to_points, from_points;

      /// By cell, face and component.
      std::vector<double> face_means;
      Exchange exchange;
    };
  } // namespace

  std::unique_ptr<FieldLimiting> limit_all_fields(PackView &view,
                                                  std::unique_ptr<Reconstruction> reconstruction)
  {
    return std::make_unique<AllFields>(view, std::move(reconstruction));
  }
} // namespace fvsdg::internal
