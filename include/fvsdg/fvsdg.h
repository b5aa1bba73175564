#pragma once

/**
 * @file
 * All that a host program needs. FromFlux is in equations/from_flux.h, and a plugin includes
 * simulation/plugins.h.
 */

#include <fvsdg/equations/euler.h>
#include <fvsdg/equations/scalar.h>
#include <fvsdg/equations/shallow_water.h>
#include <fvsdg/fluxes/riemann_solvers.h>
#include <fvsdg/fluxes/splitting.h>
#include <fvsdg/host/dg_operator.h>
#include <fvsdg/host/limiter.h>
#include <fvsdg/host/stepper.h>
#include <fvsdg/host/transfer.h>
#include <fvsdg/matrix_free/operator.h>
#include <fvsdg/time/runge_kutta.h>
