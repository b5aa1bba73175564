#include "physics/flux_jumps.h"
#include "base/text.h"
#include "grid/geometry.h"
#include <fvsdg/base/exceptions.h>

#include <numeric>

namespace fvsdg::internal
{
  namespace
  {
    /// A smaller share of the flux is no jump.
    constexpr double least_flux_jump = 1e-3;

    /// A change within so many halvings of half a cell is one.
    constexpr int jump_halvings = 30;

    /// The flux of trial states at places.
    class TrialFlux
    {
    public:
      explicit TrialFlux(const EquationModel &equation) : equation(equation), n(equation.n_components) {}

      /// Whether the flux jumps between two places; if they are `apart`, only within the line between them.
      bool jumps(Position from, Position to, const bool apart) const
      {
        std::vector<double> first = signal(from), second = signal(to), sizes = first;
        for (unsigned int i = 0; i < sizes.size(); ++i)
          sizes[i] = std::abs(first[i]) + std::abs(second[i]);
        const auto change = [&](const std::vector<double> &a, const std::vector<double> &b)
        {
          double largest = 0;
          for (unsigned int i = 0; i < sizes.size(); ++i)
            if (sizes[i] > 0)
              largest = std::max(largest, std::abs(a[i] - b[i]) / sizes[i]);
          return largest;
        };
        for (int i = 0; apart && i < jump_halvings && change(first, second) > least_flux_jump; ++i)
        {
          const Position middle = moved(from, 0.5, moved(to, -1, from));
          const std::vector<double> between = signal(middle);
          const bool is_early = change(first, between) > change(between, second);
          (is_early ? to : from) = middle;
          (is_early ? second : first) = between;
        }
        return change(first, second) > least_flux_jump && !(is_linear(from) && is_linear(to));
      }

    private:
      /// For the state with the components `first + step · c`, along a direction that lies on no axis.
      std::vector<double> flux(const Position &x, const double first, const double step) const
      {
        std::vector<double> state(equation.state_size()), result(n);
        for (unsigned int c = 0; c < n; ++c)
          state[c] = first + step * c;
        equation.given.field.evaluate(x, 0, &state[n]);
        const Position direction{{1, M_SQRT1_2, M_1_PI}};
        equation.point_flux(state.data(), direction.data(), result.data());
        return result;
      }

      /// The flux, or the coefficients if the trial state is outside its domain.
      std::vector<double> signal(const Position &x) const
      {
        std::vector<double> values = flux(x, 0.37, 0.11);
        const bool is_finite = std::isfinite(std::accumulate(values.begin(), values.end(), 0.));
        values.resize(equation.state_size());
        if (!is_finite)
          equation.given.field.evaluate(x, 0, &values[n]);
        return values;
      }

      bool is_linear(const Position &x) const
      {
        const std::vector<double> a = flux(x, 0.37, 0.11), b = flux(x, -0.23, 0.43),
                                  sum = flux(x, 0.37 - 0.23, 0.11 + 0.43);
        bool adds_up = true;
        for (unsigned int c = 0; c < n; ++c)
          adds_up = adds_up && std::abs(a[c] + b[c] - sum[c]) <= 1e-12 * (std::abs(a[c]) + std::abs(b[c]));
        return adds_up;
      }

      const EquationModel &equation;
      const unsigned int n;
    };
  } // namespace

  void require_continuous_flux(const Grid &grid, const EquationModel &equation)
  {
    const TrialFlux trial(equation);
    const Geometry centres(grid, {grid.shape().centre()}), face_centres(grid, grid.shape().face_centres());
    for (const Grid::Face &face : grid.faces)
      if (face.outside != none)
      {
        // Beyond a periodic side the same point has other coordinates.
        const Position x = face_centres.position(face.inside, face.inside_face),
                       beyond = face.label == none ? x : moved(x, -1, grid.shifts[face.label]);
        AssertThrow(!trial.jumps(centres.position(face.inside, 0), x, true) &&
                      !trial.jumps(beyond, centres.position(face.outside, 0), true) &&
                      (face.label == none || !trial.jumps(x, beyond, false)),
                    ExcBadInput(concat("The flux is nonlinear and jumps with x near ", to_text(x, grid.dim()),
                                       ", where the solution would be wrong on any mesh. Spread the change "
                                       "over several cells, for example by tanh.")));
      }
  }
} // namespace fvsdg::internal
