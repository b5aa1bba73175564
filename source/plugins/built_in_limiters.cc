#include <fvsdg/simulation/plugins.h>

namespace fvsdg
{
  namespace
  {
    IsL2 make_is_l2(const Parameters &parameters)
    {
      const double weight = parameters.real("Smoothness weight");
      if (weight < 0 || weight > 1)
        parameters.refuse("Smoothness weight", "must be between 0 and 1.");
      return {weight, 1 - weight,
              parameters.text("Weight scaling") == "paper" ? IsL2::Scaling::paper : IsL2::Scaling::scale_free,
              parameters.text("Even degrees") == "keep" ? IsL2::EvenDegrees::keep
                                                        : IsL2::EvenDegrees::drop_top};
    }

    void register_limiters()
    {
      register_limiter({"is l2",
                        "The smoothest polynomial with the limited face means.",
                        {{"Smoothness weight", "1",
                          "The weight of smoothness in the is l2 limiter; the rest goes to closeness to the "
                          "old polynomial. Lower it only to study the method: little changes above 0.001, "
                          "and 0 overshoots."},
                         {"Weight scaling", "scale free",
                          "How the two weights scale with the cell. Choose paper to repeat the published "
                          "runs; it depends on the unit of length.",
                          "scale free|paper"},
                         {"Even degrees", "drop top",
                          "Whether a troubled cell of even degree first drops its highest modes. Choose keep "
                          "to repeat the published runs, which have wider shocks.",
                          "drop top|keep"}}},
                       make_is_l2);
      register_limiter(
        {"subcells",
         "Troubled cells keep finite-volume subcells. The sharpest, and lets standing shocks settle."},
        [](const Parameters &) { return Subcells(); });
      register_limiter({"minmod", "The classical limiter, which makes a troubled field linear."},
                       [](const Parameters &) { return Minmod(); });
      register_limiter(
        {"least squares", "The smallest polynomial with the limited face means. It oscillates."},
        [](const Parameters &) { return LeastSquares(); });
      register_limiter({"simple weno", "Blends the polynomial with those of the face neighbours."},
                       [](const Parameters &) { return SimpleWeno(); });
      register_limiter({"weno js", "Rebuilds the polynomial from five cell means; for equal cells in 1D."},
                       [](const Parameters &) { return WenoJs(); });
      register_limiter({"oedg", "Damps all cells by the jumps of their derivatives, and needs no indicator."},
                       [](const Parameters &) { return Oedg(); });
      register_limiter({"none", "No limiter, for smooth flows."},
                       [](const Parameters &) { return NoLimiter(); });
    }

    [[maybe_unused]] const bool has_limiters = (register_limiters(), true);
  } // namespace
} // namespace fvsdg
