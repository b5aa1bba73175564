"""Open boundaries with equations, states, units, types and pulses that are drawn at random.

Each run stays within physical bounds, and its totals change by what theory sends through its ends. None of
these cases has a cause to fail, so a run that ends with a message fails the test too. A draw depends on its
seed alone, and its parameter file stays behind.
"""

import numpy as np
from waves import EMPTY, Fluid, mirrored

import runs
from runs import Run

# The shortest pulse, as a share of the run.
SHORTEST_PULSE = 1 / 5000

SEEDS = range(200 if runs.FULL else 8)
TYPES = ["prescribed", "far field", "pressure outlet", "inlet"]
FLUXES = ["auto", "local lax friedrichs", "global lax friedrichs", "van leer", "ausm", "hll", "hllc"]


class Draw:
    """A case on a line. It is thought of in units of order one, with the tried end on the right."""

    def __init__(self, test, seed):
        self.random = np.random.default_rng([seed, *test.encode()])
        self.name = f"{test}-{seed}.prm"
        self.length, self.speed, self.density = 10 ** self.random.uniform(-5, 5, 3)
        self.sign = self.pick([1, -1])
        self.sides = ["left", "right"][:: self.sign]
        self.settings = {"Mesh/Upper corner": self.length, "Mesh/Cells": 48,
                         "Discretization/Degree": self.pick([1, 2, 3])}

    def pick(self, choices):
        return choices[self.random.integers(len(choices))]

    def spread(self, factor):
        return factor ** self.random.uniform(-1, 1)

    def pulse(self, end):
        """An expression that rises from 0 to 1 and falls again, and its duration. Its mean is 1/2."""
        share = SHORTEST_PULSE * (0.5 / SHORTEST_PULSE) ** self.random.uniform() ** 2
        start, width = np.array([self.random.uniform(0, 1 - share), share]) * end * self.length / self.speed
        return f"if(t > {start} && t < {start + width}, sin(pi*(t - {start})/{width})^2, 0)", share * end

    def set_side(self, index, kind, expression=""):
        section = f"Boundary conditions/{self.sides[index]}"
        self.settings.update({f"{section}/Type": kind, f"{section}/Expression": expression})

    def run(self, initial, end, units):
        """The cell means, and the gain of each total. `units` has the unit of each conserved variable."""
        self.settings["Initial condition/Expression"] = initial
        self.settings["End time"] = end * self.length / self.speed
        run = Run(runs.write_case(self.name, self.settings))
        means, totals = run.means(), run.summary["totals"]
        gains = [(totals[name]["final"] - totals[name]["initial"]) / units[name] for name in units]
        return [means[name] / unit for name, unit in units.items()], np.array(gains) / self.length

    def check(self, value, expected, tolerance):
        assert np.all(np.abs(value - expected) <= tolerance), (self.name, value, expected, tolerance)


class FluidDraw(Draw):
    def __init__(self, test, seed):
        super().__init__(test, seed)
        self.is_water = self.pick([True, False])
        self.settings["Discretization/Flux"] = self.pick(FLUXES)
        if self.is_water:
            self.fluid = Fluid(gravity=1)
            self.settings["Equation"] = "shallow water"
            self.settings["Physics/Gravity"] = self.speed**2 / self.density
        else:
            self.fluid = Fluid(self.pick([1.1, 1.4, 5 / 3]))
            self.settings["Physics/Gamma"] = self.fluid.gamma

    def state(self, mach=None, may_be_dry=True):
        if self.is_water and may_be_dry and self.random.uniform() < 0.2:
            return EMPTY
        rho = self.spread(5)
        rest = self.fluid.water(rho, 0) if self.is_water else (rho, 0, self.spread(5))
        mach = self.random.uniform(-1, 1) * self.pick([0.1, 1, 1, 3, 8]) if mach is None else mach
        return rho, mach * self.fluid.sound(rest), rest[2]

    def text(self, state, peak=None, pulse="0"):
        """A state as an expression, which the pulse takes to the peak."""
        units = [self.density, self.sign * self.speed, self.density * self.speed**2][: 3 - self.is_water]
        return "; ".join(
            f"{a * unit} + {(b - a) * unit}*{pulse}" for a, b, unit in zip(state, peak or state, units)
        )

    def fastest(self, *states):
        return max(abs(state[1]) + 2 * self.fluid.sound(state) for state in states) or 1

    def flow(self, initial, end):
        """The density and the velocity of the means, which must be admissible, and the gains."""
        names = ["depth", "discharge_x"] if self.is_water else ["density", "momentum_x", "energy"]
        units = {name: self.density * (self.sign * self.speed) ** i for i, name in enumerate(names)}
        means, gains = self.run(self.text(initial), end, units)
        assert means[0].min() >= 0, self.name
        assert self.is_water or (2 * means[0] * means[2] > means[1] ** 2).all(), self.name
        return means[0], means[1] / np.maximum(means[0], 1e-3 * means[0].max() + 1e-300), gains


def face_state(fluid, kind, inside, given):
    """What the manual promises at the right end, for the types other than an inlet."""
    if kind != "pressure outlet" or given[1] < -fluid.sound(given):
        return fluid.riemann(inside, given)
    velocity = fluid.behind(inside, given[2])[1] if inside[0] > 0 else -np.inf
    if velocity >= 0:
        return fluid.at_origin(inside, given[2])
    return given[0], max(velocity, -fluid.sound(given)), given[2]


def test_a_jump_at_an_end_passes_the_exact_flux():
    """No wave reaches the other end, through which the first state flows on."""
    for seed in SEEDS:
        draw = FluidDraw("jump", seed)
        fluid, kind, inside, given = draw.fluid, draw.pick(TYPES[:3]), draw.state(), draw.state()
        face = face_state(fluid, kind, inside, given)
        draw.set_side(1, kind, draw.text(given))
        speed = draw.fastest(inside, face)
        _, velocity, gains = draw.flow(inside, 0.7 / speed)
        sizes = max(inside[0], face[0]) * speed ** np.arange(len(gains))
        draw.check(gains, 0.7 / speed * (fluid.flux(inside) - fluid.flux(face)), 0.005 * sizes)
        draw.check(velocity, 0, max(1, 1 / (fluid.gamma - 1)) * speed * 1.1)


def test_an_inlet_fills_a_closed_duct_with_its_discharge():
    """The flow may be choked, supersonic or drowned, and the bed dry."""
    for seed in SEEDS:
        draw = FluidDraw("filling", seed)
        inside, peak = draw.state(), draw.state(-0.3 * draw.spread(10), may_be_dry=False)
        base = (peak[0], draw.pick([0, 0.3]) * peak[1], peak[2])
        end = 3 / draw.fastest(inside, peak)
        pulse, duration = draw.pulse(end)
        draw.set_side(0, "wall")
        draw.set_side(1, "inlet", draw.text(base, peak, pulse))
        volume = peak[0] * (base[1] - peak[1]) * duration / 2
        draw.check(draw.flow(inside, end)[2][0], volume - base[0] * base[1] * end, 0.01 * volume)


def test_an_inlet_draws_its_discharge_or_chokes():
    for seed in SEEDS[::2]:
        draw = FluidDraw("drawing", seed)
        inside, given = draw.state(), draw.state(draw.random.uniform(0, 1))
        draw.set_side(1, "inlet", draw.text(given))
        passed = min(draw.fluid.flux(given)[0], draw.fluid.flux(draw.fluid.riemann(inside, EMPTY))[0])
        speed = draw.fastest(inside, draw.fluid.riemann(inside, mirrored(inside)))
        gain = draw.flow(inside, 0.7 / speed)[2][0]
        draw.check(gain, 0.7 / speed * (inside[0] * inside[1] - passed), 0.005 * inside[0])


def test_every_type_lets_a_supersonic_pulse_in():
    """The pulse is denser gas at the same pressure, or deeper water, and does not reach the other end."""
    for seed in SEEDS:
        draw = FluidDraw("supersonic", seed)
        base = draw.state(-draw.random.uniform(3, 10), may_be_dry=False)
        rise = base[0] * draw.random.uniform(0.1, 1)
        peak = (base[0] + rise, *base[1:])
        end = 0.6 / draw.fastest(base)
        pulse, duration = draw.pulse(end)
        draw.set_side(1, draw.pick(TYPES), draw.text(base, peak, pulse))
        density, _, gains = draw.flow(base, end)
        volume = -rise * base[1] * duration / 2
        draw.check(gains[0], volume, 0.01 * volume)
        draw.check(density, base[0] + rise / 2, 0.7 * rise)


def test_no_pair_of_ends_runs_away():
    """Waves cross many times. Each end passes no more than a stream at its data's fastest speed."""
    for seed in SEEDS:
        draw = FluidDraw("ringing", seed)
        draw.settings["Mesh/Cells"] = 12
        inside, *data = (draw.state() for _ in range(5))
        speed = draw.fastest(inside, *data)
        for side in (0, 1):
            kind = draw.pick([*TYPES, "wall", "outflow"][: 6 if side == 0 else 4])
            text = draw.text(*data[2 * side:][:2], draw.pulse(20 / speed)[0])
            draw.set_side(side, kind, text if kind in TYPES else "")
        _, velocity, gains = draw.flow(inside, 20 / speed)
        draw.check(gains[0], 0, 2 * 20 * max(state[0] for state in [inside, *data]))
        draw.check(velocity, 0, 2 * max(1, 1 / (draw.fluid.gamma - 1)) * speed)


# The fluxes are written in v, which is u without its unit, and lies between -1 and 1.
LAWS = ["v", "v*v/2", "v*(1 - v)", "v*v*v - v/2", "sin(7*v)/7", "4*v*v/(4*v*v + (1 - v)*(1 - v))", "abs(v)"]


class ScalarDraw(Draw):
    def __init__(self, test, seed, laws):
        super().__init__(test, seed)
        self.law = self.pick(laws)
        flux = self.law.replace("v", f"(u/{self.density})")
        self.settings.update({
            "Equation": "scalar law",
            "Physics/Flux function": f"{self.sign * self.speed * self.density}*({flux})",
            "Discretization/Flux": self.pick(FLUXES[:3])})

    def flux(self, v):
        return eval(self.law, {"v": v, "sin": np.sin})

    def between(self, inside, given):
        """The fluxes between two values, and a time in which their waves do not reach the other end."""
        values = np.linspace(inside, given, 10001)
        return self.flux(values), 0.6 / np.abs(np.gradient(self.flux(values), values)).max()

    def flow(self, inside, given, end):
        """The gain. The means must stay between the two values."""
        (means,), (gain,) = self.run(inside * self.density, end, {"u": self.density})
        self.check(means, (inside + given) / 2, abs(given - inside) / 2 + 1e-9)
        return gain


def test_a_scalar_passes_godunovs_flux():
    for seed in SEEDS:
        draw = ScalarDraw("godunov", seed, LAWS)
        inside, given = draw.random.uniform(-1, 1, 2)
        draw.set_side(1, draw.pick(TYPES[:2]), given * draw.density)
        fluxes, end = draw.between(inside, given)
        passed = fluxes.min() if inside < given else fluxes.max()
        draw.check(draw.flow(inside, given, end), end * (fluxes[0] - passed), 0.005 * abs(given - inside))


def test_a_scalar_pulse_enters_whole():
    """These fluxes fall with u, so that all waves enter on the right."""
    for seed in SEEDS[::2]:
        draw = ScalarDraw("pulse", seed, ["-v", "-(v + 1)*(v + 1)", "-v*v*v", "sin(7*v)/7 - v"])
        base, peak = draw.random.uniform(-1, 1, 2)
        _, end = draw.between(base, peak)
        pulse, duration = draw.pulse(end)
        draw.set_side(1, draw.pick(TYPES[:2]), f"{draw.density}*({base} + {peak - base}*{pulse})")
        shape = np.sin(np.linspace(0, np.pi, 1000, endpoint=False)) ** 2
        volume = duration * (draw.flux(base) - draw.flux(base + (peak - base) * shape).mean())
        draw.check(draw.flow(base, peak, end), volume, 0.02 * abs(volume))


runs.main(globals())
