#pragma once

#include <fvsdg/limiters/custom_limiter.h>

#include <array>
#include <optional>
#include <variant>

namespace fvsdg
{
  /// Replaces a troubled polynomial by the one with the same mean and the limited face means that minimises
  /// `smoothness_weight` · IS + `l2_weight` · (squared distance from the old one).
  struct IsL2
  {
    /// How the two terms depend on the size of the cell.
    enum class Scaling
    {
      scale_free, ///< Not at all.
      paper       ///< As published, which depends on the unit of length.
    };

    /// What a troubled cell of even degree does first.
    enum class EvenDegrees
    {
      drop_top, ///< It drops the modes of its highest degree, which gives sharper shocks.
      keep      ///< Nothing.
    };

    /// The weight of the smoothness indicator IS.
    double smoothness_weight = 1;

    /// The weight of the distance. Alone it overshoots.
    double l2_weight = 0;

    /// See Scaling.
    Scaling scaling = Scaling::scale_free;

    /// See EvenDegrees.
    EvenDegrees even_degrees = EvenDegrees::drop_top;
  };

  /// Cockburn and Shu's limiter: a field with a face mean that minmod changes becomes linear.
  struct Minmod
  {
  };

  /// The smallest polynomial with the same mean and the limited face means. It oscillates above degree 2.
  struct LeastSquares
  {
  };

  /// Zhong and Shu's limiter: a blend of the cell's polynomial and its face neighbours', by their smoothness.
  /// It is unstable above degree 3, and drops the higher modes if bounds are preserved.
  struct SimpleWeno
  {
  };

  /// Qiu and Shu's limiter: the higher moments are rebuilt from five cell means. For equal cells in 1D only.
  struct WenoJs
  {
  };

  /// Peng, Sun and Wu's limiter: damps the modes of all cells by the jumps of the derivatives, over
  /// Stage::step. Of LimiterSettings it heeds only the bounds.
  struct Oedg
  {
  };

  /// Leaves oscillations alone. Bounds may still be preserved.
  struct NoLimiter
  {
  };

  /// A troubled cell keeps 2k + 1 finite-volume subcells a direction in place of its polynomial, for as long
  /// as it is troubled. Only a Stepper can do that. Of LimiterSettings it heeds the bounds and a scalar's
  /// scale. Triangles get IsL2 instead.
  struct Subcells
  {
  };

  /// What is done to troubled cells.
  using LimiterType =
    std::variant<IsL2, Minmod, LeastSquares, SimpleWeno, WenoJs, Oedg, CustomLimiter, NoLimiter, Subcells>;

  /// How troubled cells are found.
  enum class Indicator
  {
    automatic, ///< Minmod on characteristic fields, with a threshold that is free of units.
    tvb,       ///< Minmod on the conserved variables, with the threshold M h².
    kxrcf,     ///< Jumps on inflow faces, after Krivodonova and others.
    all_cells  ///< Every cell is troubled.
  };

  /// The state at which characteristic fields are taken.
  enum class Freezing
  {
    own_mean,   ///< The cell's mean.
    face_means, ///< For each face, the average of the two traces' means.
    cell_means  ///< For each face, the average of the two cells' means.
  };

  /// How two states are averaged for Freezing.
  enum class Average
  {
    roe,
    arithmetic
  };

  /// How a polynomial is taken to characteristic fields. Both ways give the same result.
  enum class Transform
  {
    moments,      ///< Mode by mode.
    interpolation ///< Through its values at points.
  };

  /// The choices that all types of limiter have. The defaults need no tuning.
  struct LimiterSettings
  {
    /// See Indicator.
    Indicator indicator = Indicator::automatic;

    /// M, for all indicators but the automatic one. 0 gives TVD limiting.
    double tvb_constant = 0;

    /// Whether to limit characteristic fields, or else conserved variables.
    bool characteristic = true;

    /// See Freezing.
    Freezing freezing = Freezing::own_mean;

    /// See Average.
    Average average = Average::roe;

    /// See Transform.
    Transform transform = Transform::moments;

    /// Whether to keep the equation's positive quantities positive, and a scalar within `range`.
    bool preserve_bounds = true;

    /// The least and the largest value of a scalar, if the equation keeps them.
    std::optional<std::array<double, 2>> range = {};

    /// How much a scalar varies, for the automatic indicator. 0 stands for the width of `range`, or else for
    /// that of the cell means at each stage, which costs a reduction.
    double scalar_scale = 0;

    /// Takes the place of `range` in all stages of a step but the last. Those are of lower order and
    /// overshoot a smooth extremum, so widen the range a little where one touches it. The bound is then no
    /// longer proven.
    std::optional<std::array<double, 2>> inner_stage_range = {};
  };
} // namespace fvsdg
