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
          face_means(basis.shape.n_faces())
      {
        unsigned int n_lower = 0;
        for (unsigned int m = 0; m < n_modes; ++m)
          n_lower = basis.modes.degree_of(m) < basis.degree ? m + 1 : n_lower;
        below_top =
          Matrix(n_lower, basis.rule.size(),
                 [&](const unsigned int m, const unsigned int q) { return basis.projection(m, q); });
        const unsigned int n_inner = basis.shape.dim * n_lower, n_face_modes = basis.face_modes.size();
        weak_form =
          Matrix(n_modes, n_inner + basis.shape.n_faces() * n_face_modes,
                 [&](const unsigned int m, const unsigned int j)
                 {
                   if (j < n_inner)
                     return basis.derivatives[j / n_lower](j % n_lower, m);
                   const unsigned int f = (j - n_inner) / n_face_modes;
                   return -basis.shape.sign_of(f) * basis.traces[f]((j - n_inner) % n_face_modes, m);
                 });
        for (unsigned int f = 0; f < face_means.size(); ++f)
          for (unsigned int m = 1; m < n_modes; ++m)
            if (const double mean = basis.traces[f](0, m); std::abs(mean) > indicator::round_off)
              face_means[f].emplace_back(m, mean);
        for (const Matrix &trace : basis.traces)
          trace_values.push_back(basis.face_values * trace);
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

      void project_below_top(const unsigned int n, const Pack *values, Pack *modes) const override
      {
        for (unsigned int c = 0; c < n; ++c, values += basis.rule.size(), modes += n_modes)
        {
          below_top.apply(values, lifted.data());
          std::copy_n(lifted.begin(), below_top.rows(), modes);
        }
      }

      void divergence(const unsigned int n, const Fluxes &fluxes, const Pack &scale,
                      Pack *rates) const override
      {
        const unsigned int dim = basis.shape.dim, n_face_modes = basis.face_modes.size();
        Pack *const terms = room_for(weak_form.columns());
        for (unsigned int c = 0; c < n; ++c, rates += n_modes)
        {
          Pack *next = terms;
          for (unsigned int d = 0; d < dim; ++d)
            for (unsigned int m = 0; m < below_top.rows(); ++m)
              *next++ = scale * fluxes.factors[d] * fluxes.modes[c * dim + d][m];
          for (unsigned int f = 0; f < basis.shape.n_faces(); ++f)
            for (unsigned int j = 0; j < n_face_modes; ++j)
              *next++ = scale * fluxes.at_faces[f][c * n_face_modes + j];
          weak_form.apply(terms, rates);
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
        if (on_lattice.rows() == 0)
          on_lattice = basis.modes.values(basis.shape.lattice(std::max(2 * basis.degree, 1U)));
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
      std::vector<Matrix> trace_values;
      Matrix below_top;

      /// From the fluxes' modes in the cell and then on the faces to the rates.
      Matrix weak_form;

      /// Made when it is first needed.
      mutable Matrix on_lattice;
    };
  } // namespace

  std::unique_ptr<Kernels> make_dense_kernels(const Basis &basis)
  {
    return std::make_unique<DenseKernels>(basis);
  }
} // namespace fvsdg::internal
