#pragma once

// The numbers by which steady runs go. None has a unit, and none is set for one case.

/// The ShockDamping. A jump is the root mean square over the faces, as a share of the density or of the
/// spread. A strength is the rate of damping over that at which waves cross the cell.
namespace fvsdg::internal::damping
{
  /// The strength over the jump, for large jumps. At half of it shocks overshoot by several per cent, and at
  /// twice as much they are a cell wider.
  constexpr double gain = 2.5;

  /// Below this jump the strength falls with its fourth power.
  constexpr double threshold = 0.01;

  /// A cell that would hold a vacuum if it varied `margin` times as much gains the strength `barrier` (1/θ -
  /// 1)²; see VacuumMargin. Without that, Newton's method can aim at a state that has no flux.
  constexpr double margin = 2.5, barrier = 5;

  /// Above this strength a cell counts as troubled.
  constexpr double strong = 0.03;
} // namespace fvsdg::internal::damping

/// The ImplicitSteps. Updates and norms are those of the SteadyEquations.
namespace fvsdg::internal::newton
{
  /// The CFL number at the start of each degree, and its limits.
  constexpr double first_cfl = 10, least_cfl = 1e-3, most_cfl = 1e6;

  /// Its factors after a good step, and after one that has failed.
  constexpr double growth = 2, cut = 0.25;

  /// The reduction that GMRES aims at, and one that calls for a shorter step.
  constexpr double linear_reduction = 0.1, poor_reduction = 0.5;

  /// What a column of the preconditioner costs, in iterations of GMRES.
  constexpr double column_cost = 0.3;

  /// No mode of a gas changes by more in one step.
  constexpr double largest_change = 0.2;

  /// A step may raise the norm by this factor. A shock that has to cross cells does so at each of them, and
  /// a search that demands a fall would take many steps for each.
  constexpr double tolerated_rise = 5;

  /// An update turns back if its angle to the last one has a lower cosine.
  constexpr double turning_cosine = -0.3;

  /// The VacuumMargin of every iterate.
  constexpr double margin = 1.1;

  /// A lower degree is left once its norm has fallen to this share, or is negligible, or after so many steps.
  constexpr double lower_reduction = 1e-3, negligible = 1e-10, most_lower_steps = 60;
} // namespace fvsdg::internal::newton
