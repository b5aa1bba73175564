"""Settings for prm/euler/sod.prm with other states."""

import numpy as np


def tube(left, right, end_time, gamma=1.4):
    states = "; ".join(f"if(x<0, {a!r}, {b!r})" for a, b in zip(left, right))
    return {"Initial condition/Expression": states, "End time": end_time, "Physics/Gamma": gamma}


def random_tube(random):
    """Ratios up to 1e6 and Mach numbers up to 10, until the waves have gone most of the way."""
    states, speed = [], 0
    for _ in "lr":
        density, pressure = (float(10 ** random.uniform(-3, 3)) for _ in "dp")
        sound = np.sqrt(1.4 * pressure / density)
        states.append((density, float(random.uniform(-10, 10) * sound), pressure))
        speed = max(speed, abs(states[-1][1]) + 3 * sound)
    return tube(*states, 0.6 / speed)
