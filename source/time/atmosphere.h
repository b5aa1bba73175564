#pragma once

#include "time/grid_stepper.h"

namespace fvsdg::internal
{
  /**
   * Sets the operator's correction to the negative of its truncation error for the method's atmosphere at
   * rest, after Berberich, Chandrashekar and Klingenberg (Comput. Fluids 219, 2021). What the data lack of
   * hydrostatic balance still acts.
   *
   * The correction stays for the whole run. So it is left out if it is more than a smooth atmosphere
   * explains, as at an interface or a blast, which will move on. Collective.
   */
  void balance_atmosphere(GridOperator &dg, const Method &method);
} // namespace fvsdg::internal
