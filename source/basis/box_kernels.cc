#include "base/fixed_size.h"
#include "basis/kernels.h"
#include "basis/sum_factorization.h"
#include <fvsdg/base/numbers.h>

namespace fvsdg::internal
{
  namespace
  {
    /// A mode as seen from the faces across one axis.
    struct AxisMode
    {
      int exponent = 0, face_mode = 0;
    };

    template <int dim, int degree>
    constexpr auto axis_modes()
    {
      std::array<std::array<AxisMode, count_modes(dim, degree)>, dim> table{};
      int m = 0;
      for (int l = 0; l <= (dim > 2 ? degree : 0); ++l)
        for (int j = 0; j <= (dim > 1 ? degree - l : 0); ++j)
          for (int i = 0; i <= degree - l - j; ++i, ++m)
            for (int d = 0; d < dim; ++d)
            {
              const int first = d == 0 ? j : i, second = d == 2 ? j : l;
              table[d][m].exponent = d == 0 ? i : d == 1 ? j : l;
              table[d][m].face_mode = count_modes(2, degree) - count_modes(2, degree - second) + first;
            }
      return table;
    }

    /// A mode in the order of the lines along one axis: by face mode, and then by exponent.
    struct LineEntry
    {
      int mode = 0, exponent = 0, face_mode = 0, total_degree = 0;
    };

    template <int dim, int degree>
    constexpr auto line_entries()
    {
      constexpr int n_modes = count_modes(dim, degree);
      constexpr auto seen_along = axis_modes<dim, degree>();
      std::array<std::array<LineEntry, n_modes>, dim> table{};
      for (int d = 0; d < dim; ++d)
        for (int j = 0, next = 0; next < n_modes; ++j)
          for (int m = 0; m < n_modes; ++m)
            if (const AxisMode seen = seen_along[d][m]; seen.face_mode == j)
            {
              int total_degree = 0;
              for (const auto &along : seen_along)
                total_degree += along[m].exponent;
              table[d][next++] = {m, seen.exponent, j, total_degree};
            }
      return table;
    }

    template <int dim, int degree>
    class BoxKernels final : public Kernels
    {
      static constexpr int n_modes = count_modes(dim, degree), n_face_modes = count_modes(dim - 1, degree);
      static constexpr int n_points = count_points(dim, degree + 1), n_face_points = n_points / (degree + 1);
      static constexpr auto seen_along = axis_modes<dim, degree>();
      static constexpr auto lines = line_entries<dim, degree>();

    public:
      explicit BoxKernels(const Basis &basis) : Kernels(basis)
      {
        AssertDimension(basis.modes.size(), n_modes);
        const Modes line(ReferenceCell{1}, degree);
        const Rule rule = line.shape.gauss(degree + 1);
        const Matrix values = line.values(rule.points);
        const Matrix ends = line.values(line.shape.lattice(1));
        const Matrix evenly = line.values(line.shape.lattice(std::max(2 * degree, 1)));
        for (int i = 0; i <= degree; ++i)
        {
          for (int q = 0; q <= 2 * degree; ++q)
            lattice.value[i][q] = evenly(q, i);
          for (int q = 0; q <= degree; ++q)
          {
            sums.value[i][q] = values(q, i);
            sums.tested[i][q] = values(q, i) * rule.weights[q] / (values(0, i) * rule.weights[0]);
          }
          end[0][i] = ends(0, i);
          end[1][i] = ends(1, i);
        }
        for (int m = 0; m < n_modes; ++m)
        {
          peaks[m] = basis.peaks[m];
          mode_factors[m] = basis.projection(m, 0);
        }
        for (int j = 0; j < n_face_modes; ++j)
          face_mode_factors[j] = basis.face_projection(j, 0);
      }

      void evaluate_apart(const unsigned int n, const Pack *__restrict modes, Pack *__restrict values,
                          const unsigned int stride) const override
      {
        for (unsigned int c = 0; c < n; ++c, modes += n_modes, values += stride)
          sums.template evaluate<dim, degree>(modes, values);
      }

      void add_projection(const unsigned int n, const Pack *__restrict values,
                          Pack *__restrict modes) const override
      {
        for (unsigned int c = 0; c < n; ++c, modes += n_modes, values += n_points)
        {
          Pack result[n_modes];
          sums.template integrate<dim, degree>(values, result);
          FVSDG_UNROLL
          for (int m = 0; m < n_modes; ++m)
            modes[m] += mode_factors[m] * result[m];
        }
      }

      void trace(const unsigned int face, const unsigned int n, const Pack *__restrict modes,
                 Pack *__restrict face_modes) const override
      {
        for (unsigned int c = 0; c < n; ++c, modes += n_modes, face_modes += n_face_modes)
          trace_field(face, modes, face_modes);
      }

      void evaluate_face(const unsigned int n, const Pack *__restrict face_modes,
                         Pack *__restrict values) const override
      {
        for (unsigned int c = 0; c < n; ++c, face_modes += n_face_modes, values += n_face_points)
          sums.template evaluate<dim - 1, degree>(face_modes, values);
      }

      void evaluate_trace(const unsigned int face, const unsigned int n, const Pack *__restrict modes,
                          Pack *__restrict values) const override
      {
        for (unsigned int c = 0; c < n; ++c, modes += n_modes, values += n_face_points)
        {
          Pack face_modes[n_face_modes];
          trace_field(face, modes, face_modes);
          sums.template evaluate<dim - 1, degree>(face_modes, values);
        }
      }

      void integrate_face(const unsigned int n, const Pack *__restrict values,
                          Pack *__restrict face_modes) const override
      {
        for (unsigned int c = 0; c < n; ++c, values += n_face_points, face_modes += n_face_modes)
        {
          Pack result[n_face_modes];
          sums.template integrate<dim - 1, degree>(values, result);
          FVSDG_UNROLL
          for (int j = 0; j < n_face_modes; ++j)
            face_modes[j] = face_mode_factors[j] * result[j];
        }
      }

      void evaluate_trace(const unsigned int face, const unsigned int n, const Rows &rows,
                          Pack *__restrict values) const override
      {
        const Rows own = rows;
        for (std::size_t c = 0; c < n; ++c, values += n_face_points)
        {
          Pack modes[n_modes], face_modes[n_face_modes];
          gather_unrolled<n_modes>(own, c * n_modes, modes);
          trace_field(face, modes, face_modes);
          sums.template evaluate<dim - 1, degree>(face_modes, values);
        }
      }

      void project_below_top([[maybe_unused]] const unsigned int n, [[maybe_unused]] const Pack *values,
                             [[maybe_unused]] Pack *modes) const override
      {
        if constexpr (degree > 0)
          for (unsigned int c = 0; c < n; ++c, modes += n_modes, values += n_points)
          {
            Pack result[count_modes(dim, degree - 1)], *next = result;
            sums.template integrate<dim, degree - 1>(values, result);
            FVSDG_UNROLL
            for (int m = 0; m < n_modes; ++m)
              if (lines[0][m].total_degree < degree)
                modes[m] = mode_factors[m] * *next++;
          }
      }

      // With s_i = φ_i(1), the slope of φ_i is 2 s_i (s_(i-1) φ_(i-1) + s_(i-3) φ_(i-3) + ...). So each rate
      // along a line is s_i times a running sum, which the faces start.
      void divergence(const unsigned int n, const Fluxes &fluxes, const Pack &scale,
                      Pack *__restrict rates) const override
      {
        Pack of_rate[degree + 1], of_flux[dim][degree + 1];
        FVSDG_UNROLL
        for (int i = 0; i <= degree; ++i)
        {
          of_rate[i] = end[0][i] * scale;
          FVSDG_UNROLL
          for (int d = 0; d < dim; ++d)
            of_flux[d][i] = -2 * end[0][i] * fluxes.factors[d];
        }
        for (std::size_t c = 0; c < n; ++c, rates += n_modes)
        {
          FVSDG_UNROLL
          for (int d = 0; d < dim; ++d)
          {
            const Pack *const flux = fluxes.modes[c * dim + d];
            Pack sum = 0., next_sum = 0.;
            FVSDG_UNROLL
            for (int entry = 0; entry < n_modes; ++entry)
            {
              const auto [m, i, j, total_degree] = lines[d][entry];
              if (i == 0)
              {
                Pack low = fluxes.at_faces[2 * d][c * n_face_modes + j],
                     high = fluxes.at_faces[2 * d + 1][c * n_face_modes + j];
                sum = low - high;
                next_sum = low + high;
              }
              rates[m] = d == 0 ? of_rate[i] * sum : rates[m] + of_rate[i] * sum;
              if (total_degree < degree)
                sum = std::exchange(next_sum, sum) + of_flux[d][i] * flux[m];
            }
          }
        }
      }

      void radii(const unsigned int n, const Pack *__restrict modes, Pack *__restrict result) const override
      {
        for (unsigned int c = 0; c < n; ++c, modes += n_modes)
        {
          Pack parts[3] = {0., 0., 0.};
          FVSDG_UNROLL
          for (int m = 1; m < n_modes; ++m)
            parts[m % 3] += peaks[m] * math::abs(modes[m]);
          result[c] = parts[0] + parts[1] + parts[2];
        }
      }

      Pack least_on_lattice(const Pack *modes) const override
      {
        constexpr int count = count_points(dim, 2 * degree + 1);
        Pack values[count];
        lattice.template evaluate<dim, degree>(modes, values);
        return least_of(values, count);
      }

      void deviations(const unsigned int n, const Pack *__restrict modes,
                      Pack *__restrict at_faces) const override
      {
        for (unsigned int c = 0; c < n; ++c, modes += n_modes, at_faces += 2 * dim)
          sum_at_faces<1>(modes, 1, at_faces);
      }

      void roughness(const unsigned int n, const Pack *__restrict modes, const double weight,
                     Pack *__restrict at_faces) const override
      {
        for (unsigned int c = 0; c < n; ++c, modes += n_modes, at_faces += 2 * dim)
          sum_at_faces<std::max(degree - 1, 1)>(modes, weight, at_faces);
      }

    private:
      /// The face means of the modes from the `lowest` degree on, with a weight on all but the highest.
      template <int lowest>
      FVSDG_INLINE void sum_at_faces(const Pack *__restrict modes, const double weight,
                                     Pack *__restrict at_faces) const
      {
        FVSDG_UNROLL
        for (int d = 0; d < dim; ++d)
        {
          Pack by_parity[2] = {0., 0.};
          FVSDG_UNROLL
          for (int m = 1; m < n_modes; ++m)
            if (const auto [i, j] = seen_along[d][m]; j == 0 && i >= lowest)
            {
              const Pack term = (i < degree ? weight : 1.) * end[1][i] * modes[m];
              by_parity[i % 2] = i < lowest + 2 ? term : by_parity[i % 2] + term;
            }
          at_faces[2 * d] = by_parity[0] - by_parity[1];
          at_faces[2 * d + 1] = by_parity[0] + by_parity[1];
        }
      }

      template <int d = 0>
      FVSDG_INLINE void trace_field(const unsigned int face, const Pack *__restrict modes,
                                    Pack *__restrict face_modes) const
      {
        AssertIndexRange(face, 2 * dim);
        if constexpr (d + 1 < dim)
          if (face / 2 != d)
            return trace_field<d + 1>(face, modes, face_modes);
        FVSDG_UNROLL
        for (int m = 0; m < n_modes; ++m)
        {
          const auto [i, j] = seen_along[d][m];
          // GCC would take a plain copy through memory.
          face_modes[j] = i == 0 ? 1. * modes[m] : face_modes[j] + end[face % 2][i] * modes[m];
        }
      }

      SumFactorization<degree + 1> sums;
      SumFactorization<2 * degree + 1> lattice{};

      /// Legendre's polynomials at 0 and at 1.
      std::array<std::array<double, degree + 1>, 2> end;
      std::array<double, n_modes> peaks;

      /// What SumFactorization::integrate() leaves out.
      std::array<double, n_modes> mode_factors;
      std::array<double, n_face_modes> face_mode_factors;
    };

    template <int dim, int degree>
    std::unique_ptr<Kernels> make_box_kernels(const Basis &basis)
    {
      if constexpr (degree > 0)
        if (basis.degree < degree)
          return make_box_kernels<dim, degree - 1>(basis);
      return std::make_unique<BoxKernels<dim, degree>>(basis);
    }
  } // namespace

  std::unique_ptr<Kernels> make_kernels(const Basis &basis)
  {
    if (basis.shape.is_triangle || basis.n_points_1d != basis.degree + 1)
      return make_dense_kernels(basis);
    return basis.shape.dim == 1   ? make_box_kernels<1, Basis::max_degree(1)>(basis)
           : basis.shape.dim == 2 ? make_box_kernels<2, Basis::max_degree(2)>(basis)
                                  : make_box_kernels<3, Basis::max_degree(3)>(basis);
  }
} // namespace fvsdg::internal
