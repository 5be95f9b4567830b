"""Whether a simulated answer agrees with the truth, or with another simulated one."""

from itertools import chain

import numpy as np

from lineqa import evaluate

SIMULATORS = ["simpy", "simulation"]
REACH = 2.5  # half-widths: with ten replications, a chance of 3 in 10,000 to miss


def simulated(line, method, horizon, warmup=50, replications=10, seed=0):
    """`horizon` is SimPy's. The compiled engine is so much faster that it can be held far closer."""
    horizon *= 1 if method == "simpy" else 50
    return evaluate(line, method, horizon=horizon, warmup=warmup, replications=replications, seed=seed)


def flat(values):
    """A measure as one array, be it a number, or given by row, or by row and cause."""
    values = values if isinstance(values, tuple | list) else [values]
    return np.array(list(chain(*values)) if values and isinstance(values[0], tuple | list) else values, float)


def misses(result, expected, half_widths=None, slack=1e-9):
    """The measures that lie too far apart, with both values. `slack` is a share of the value, or of 1."""
    found = {}
    for name, value in expected.items():
        ours, theirs = flat(getattr(result, name)), flat(value)
        width = np.hypot(flat(getattr(result.half_widths, name)), flat((half_widths or {}).get(name, 0)))
        if ours.shape != theirs.shape or not np.allclose(ours, theirs, slack, REACH * width + slack):
            found[name] = getattr(result, name), value
    return found
