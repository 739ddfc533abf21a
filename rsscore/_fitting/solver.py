"""A safeguarded Newton method that climbs many surfaces at once."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from .._calculus import Jet
from .._checks import Array

# The Newton decrement is the squared distance to the peak, in standard errors. Below this
# value one last step is taken on trust, which leaves about 1e-8 standard errors.
_TOLERANCE = 1e-8
_MAX_EVALUATIONS = 300
_LONGEST_STEP = 3.0


class Peak(NamedTuple):
    """The top of each surface, with the replicates on the last axis; NaN if not found."""

    point: Array
    value: Array
    hessian: Array

    @classmethod
    def unknown(cls, size: int, replicates: int) -> "Peak":
        shapes = [(size, replicates), (replicates,), (size, size, replicates)]
        return cls(*(np.full(shape, np.nan) for shape in shapes))


def take(data: Any, index: Array) -> Any:
    """Keep some replicates of an array, or of each array in nested tuples."""
    if isinstance(data, tuple):
        return tuple(take(part, index) for part in data)
    return data.take(index, axis=-1)


def newton_step(gradient: Array, hessian: Array) -> tuple[Array, Array]:
    """Solve -hessian @ step = gradient, and say where the surface is concave.

    Elimination is written out because NumPy's stacked solver is far slower on matrices
    this small. A pivot of the wrong sign is flipped, so the step always leads uphill.
    """
    # For a single replicate the entries are scalars, whose arithmetic is ten times quicker.
    size, column = len(gradient), 0 if gradient.shape[1] == 1 else slice(None)
    rows, step = [list(row) for row in -hessian[..., column]], list(gradient[:, column])
    concave, factors = np.True_, []
    for j in range(size):
        concave = concave & (rows[j][j] > 0)
        pivot = abs(rows[j][j]) + 1e-300
        factors.append({k: rows[j][k] / pivot for k in range(j + 1, size)})
        for k, factor in factors[j].items():
            step[k] = step[k] - factor * step[j]
            for i in range(k, size):
                rows[k][i] = rows[k][i] - factor * rows[j][i]
        step[j] = step[j] / pivot
    for j in reversed(range(size)):
        for k, factor in factors[j].items():
            step[j] = step[j] - factor * step[k]
    return np.array(step).reshape(gradient.shape), np.reshape(concave, -1)


def climb(
    surface: Callable[[Array, Any], Jet], start: Array, data: Any, capped: Array
) -> Peak:
    """Maximise `surface(point, data)` for every replicate.

    A step that loses height or leaves the domain is shortened, and the `capped`
    coordinates move only so far at once. A replicate retires as soon as it converges or
    stalls, so none depends on the others.
    """
    peak = Peak.unknown(*start.shape)
    active = np.arange(start.shape[1])
    point, step, height = start, np.zeros_like(start), np.full(len(active), -np.inf)
    for _ in range(_MAX_EVALUATIONS):
        trial = point + step
        value, gradient, hessian = surface(trial, data)
        newton, concave = newton_step(gradient, hessian)
        decrement = (gradient * newton).sum(axis=0)
        rounding = 1e-6 + 1e-11 * np.abs(value)
        uphill = np.isfinite(value + decrement) & (value + rounding >= height)
        done = uphill & concave & (decrement < _TOLERANCE)
        retired = done | (~uphill & (trial == point).all(axis=0))

        if done.any():
            found = np.flatnonzero(done)
            tops = take((trial + newton, value + decrement / 2, hessian), found)
            for whole, part in zip(peak, tops, strict=True):
                whole[..., active[found]] = part
        if retired.all():
            break
        newton /= np.abs(newton[capped] / _LONGEST_STEP).max(axis=0, initial=1.0)
        point, height = np.where(uphill, trial, point), np.where(uphill, value, height)
        step = np.where(uphill, newton, step / 3)
        if retired.any():
            state = (active, point, step, height, data)
            active, point, step, height, data = take(state, np.flatnonzero(~retired))
    return peak
