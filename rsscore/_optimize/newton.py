"""Newton's method with backtracking (Nocedal and Wright, 2006), for many functions at once."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from .._numerics import TINY, Array, Jet, T, put, take

Objective = Callable[[Array, Any], Jet]  # Of a point and data, both by replicate.

# The Newton decrement is the squared distance to the maximum, in standard errors. Below
# this value one last step is taken on trust, which leaves about 1e-8 standard errors.
TOLERANCE = 1e-8
MOST_STEPS = 300  # A regular maximum takes about five, and a limit of the family dozens.
LONGEST_STEP = 3.0  # In a log parameter. A longer one may leap over the maximum.
_NOISE, _RELATIVE_NOISE = 1e-6, 1e-11  # A loss within the rounding of a value is no loss.


class Optimum(NamedTuple):
    """Where each replicate's search ended, and whether it `found` a maximum there."""

    point: Array
    value: Array
    hessian: Array
    found: Array

    @classmethod
    def unknown(cls, size: int, replicates: int) -> "Optimum":
        point = np.full((size, replicates), np.nan)
        hessian = np.full((size, size, replicates), np.nan)
        return cls(point, point[0].copy(), hessian, np.zeros(replicates, dtype=bool))


def newton_step(gradient: Array, hessian: Array) -> tuple[Array, Array]:
    """Solve -hessian @ step = gradient, and say where the function is concave.

    This is Gauss-Jordan elimination, on every replicate at once. A pivot of the wrong
    sign is flipped, so the step always leads uphill.
    """
    table = np.concatenate([-hessian, gradient[:, None]], axis=1)
    concave = np.True_
    for j in range(len(gradient)):
        pivot = table[j, j]
        concave = concave & (pivot > 0)
        row = table[j] / (np.abs(pivot) + TINY)
        table -= table[:, j, None] * row
        table[j] = row
    return table[:, -1], np.asarray(concave)


def newton(
    objective: Objective,
    start: Array,
    data: T,
    logged: Array,
    steps: int = MOST_STEPS,
    tolerance: float = TOLERANCE,
) -> Optimum:
    """Maximise `objective(point, data)` for every replicate, by Newton steps from `start`.

    A step downhill is cut to a third, and a `logged` coordinate moves only so far at once.
    A replicate retires as soon as it converges or stalls, so none depends on another.
    """
    optimum = Optimum.unknown(*start.shape)
    active = np.arange(start.shape[1])
    point, step, best = start, np.zeros_like(start), np.full(len(active), -np.inf)
    for steps_left in reversed(range(steps)):
        trial = point + step
        value, gradient, hessian = objective(trial, data)
        full, concave = newton_step(gradient, hessian)
        decrement = (gradient * full).sum(axis=0)

        rounding = _NOISE + _RELATIVE_NOISE * np.abs(value)
        uphill = np.isfinite(value + decrement) & (value + rounding >= best)
        converged = uphill & concave & (decrement < tolerance)
        stalled = ~uphill & (trial == point).all(axis=0)
        retired = converged | stalled | (steps_left == 0)

        point, best = np.where(uphill, trial, point), np.where(uphill, value, best)
        too_long = np.abs(full[logged]).max(axis=0, initial=LONGEST_STEP) / LONGEST_STEP
        step = np.where(uphill, full / too_long, step / 3)
        if retired.any():
            ends = (np.where(converged, point + step, point), best, hessian, converged)
            put(optimum, active[retired], take(ends, np.flatnonzero(retired)))
            if retired.all():
                break
            state = (active, point, step, best, data)
            active, point, step, best, data = take(state, np.flatnonzero(~retired))
    return optimum
