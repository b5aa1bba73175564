#include "base/heuristics.h"
#include "basis/kernels.h"
#include <fvsdg/base/numbers.h>

namespace fvsdg::internal
{
  namespace
  {
    class DenseKernels : public Kernels
    {
    public:
      explicit DenseKernels(const Basis &basis)
        : Kernels(basis), basis(basis), n_modes(basis.modes.size()), lifted(n_modes),
          face_means(basis.shape.n_faces()),
          on_lattice(basis.modes.values(basis.shape.lattice(std::max(2 * basis.degree, 1U))))
      {
        std::vector<Matrix> tested_slopes;
        for (const Matrix &derivative : basis.derivatives)
          tested_slopes.push_back(derivative.transposed() * basis.projection);
        const unsigned int n_points = basis.rule.size();
        divergence = Matrix(n_modes, basis.shape.dim * n_points,
                            [&](const unsigned int m, const unsigned int j)
                            { return tested_slopes[j / n_points](m, j % n_points); });
        for (unsigned int f = 0; f < face_means.size(); ++f)
          for (unsigned int m = 1; m < n_modes; ++m)
            if (const double mean = basis.traces[f](0, m); std::abs(mean) > indicator::round_off)
              face_means[f].emplace_back(m, mean);
        for (const Matrix &trace : basis.traces)
        {
          trace_values.push_back(basis.face_values * trace);
          lifts.push_back(trace.transposed());
        }
      }

      void evaluate_apart(const unsigned int n, const Pack *modes, Pack *values,
                          const unsigned int stride) const override
      {
        for (unsigned int c = 0; c < n; ++c, modes += n_modes, values += stride)
          basis.values.apply(modes, values);
      }

      void add_projection(const unsigned int n, const Pack *values, Pack *modes) const override
      {
        for (unsigned int c = 0; c < n; ++c, values += basis.rule.size(), modes += n_modes)
        {
          basis.projection.apply(values, lifted.data());
          std::transform(modes, modes + n_modes, lifted.begin(), modes, std::plus<>());
        }
      }

      void trace(const unsigned int face, const unsigned int n, const Pack *modes,
                 Pack *face_modes) const override
      {
        basis.traces[face].apply(modes, face_modes, n);
      }

      void evaluate_face(const unsigned int n, const Pack *face_modes, Pack *values) const override
      {
        basis.face_values.apply(face_modes, values, n);
      }

      void evaluate_trace(const unsigned int face, const unsigned int n, const Pack *modes,
                          Pack *values) const override
      {
        trace_values[face].apply(modes, values, n);
      }

      void integrate_face(const unsigned int n, const Pack *values, Pack *face_modes) const override
      {
        basis.face_projection.apply(values, face_modes, n);
      }

      void evaluate_trace(const unsigned int face, const unsigned int n, const Rows &modes,
                          Pack *values) const override
      {
        gather(modes, n * n_modes, room_for(n * n_modes));
        evaluate_trace(face, n, packs.data(), values);
      }

      void integrate(const unsigned int n, const Pack *fluxes, const MixedPacks *face_fluxes,
                     const Pack &face_scale, Pack *rates) const override
      {
        divergence.apply(fluxes, room_for(n * n_modes), n);
        std::copy_n(packs.begin(), n * n_modes, rates);
        for (unsigned int f = 0; f < lifts.size(); ++f)
        {
          const unsigned int length = n * basis.face_modes.size();
          Pack *through = room_for(length);
          face_fluxes[f].get(0, length, through);
          const Pack scale = basis.shape.sign_of(f) * face_scale;
          for (unsigned int c = 0; c < n; ++c, through += basis.face_modes.size())
          {
            lifts[f].apply(through, lifted.data());
            for (unsigned int m = 0; m < n_modes; ++m)
              rates[c * n_modes + m] -= scale * lifted[m];
          }
        }
      }

      void radii(const unsigned int n, const Pack *modes, Pack *result) const override
      {
        for (unsigned int c = 0; c < n; ++c, modes += n_modes)
        {
          Pack radius = 0.;
          for (unsigned int m = 1; m < n_modes; ++m)
            radius += basis.peaks[m] * math::abs(modes[m]);
          result[c] = radius;
        }
      }

      Pack least_on_lattice(const Pack *modes) const override
      {
        Pack *const values = room_for(on_lattice.rows());
        on_lattice.apply(modes, values);
        return least_of(values, on_lattice.rows());
      }

      void deviations(const unsigned int n, const Pack *modes, Pack *at_faces) const override
      {
        sum_at_faces(n, modes, at_faces, [](unsigned int) { return 1.; });
      }

      void roughness(const unsigned int n, const Pack *modes, const double weight,
                     Pack *at_faces) const override
      {
        sum_at_faces(n, modes, at_faces,
                     [&](const unsigned int m)
                     {
                       const unsigned int below_top = basis.degree - basis.modes.degree_of(m);
                       return below_top == 0 ? 1 : below_top == 1 ? weight : 0;
                     });
      }

    private:
      template <typename Weight>
      void sum_at_faces(const unsigned int n, const Pack *modes, Pack *at_faces,
                        const Weight &weight_of) const
      {
        for (unsigned int c = 0; c < n; ++c, modes += n_modes)
          for (const auto &terms : face_means)
          {
            Pack sum = 0.;
            for (const auto &[m, mean] : terms)
              if (const double weight = weight_of(m); weight != 0)
                sum += weight * mean * modes[m];
            *at_faces++ = sum;
          }
      }

      Pack *room_for(const std::size_t length) const
      {
        packs.resize(std::max(packs.size(), length));
        return packs.data();
      }

      const Basis &basis;
      const unsigned int n_modes;
      mutable std::vector<Pack> lifted, packs;

      /// By face: the modes whose mean there is not zero, with that mean.
      std::vector<std::vector<std::pair<unsigned int, double>>> face_means;
      Matrix on_lattice, divergence;
      std::vector<Matrix> trace_values, lifts;
    };
  } // namespace

  std::unique_ptr<Kernels> make_dense_kernels(const Basis &basis)
  {
    return std::make_unique<DenseKernels>(basis);
  }
} // namespace fvsdg::internal
