"""A trust-region Newton method (Nocedal and Wright, 2006), for edges, ridges and limits.

The region is a box along the principal axes of the Hessian, measured in standard errors.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .._numerics import TINY, Array, Jet, T, put, take
from .newton import TOLERANCE, Objective, Optimum

_LONGEST_IN_LOGS = 1.5  # Half of plain Newton's, since these functions are less regular.
_SLOPE_AS_CURVATURE = 0.01  # Gives a scale to a coordinate that has no curvature.
# Near a regular maximum each step squares the decrement, and the steps become short. Toward
# a limit each step takes only a share of it, and they stay long.
_QUADRATIC_RATE, _SHORT_STEP = 0.03, 0.03
_LEVELLED_OFF = 1e-6  # At this decrement, going further toward a limit changes no result.
_NEARLY_THERE = 1e-3  # A search that must stop with less than this left has found the top.
_LEAST_GAIN, _PATIENCE = 1e-7, 8  # A search stops after so many steps that gain less.
_NOISE, _RELATIVE_NOISE = 1e-9, 1e-13  # A loss within the rounding of a value is no loss.


class Step(NamedTuple):
    move: Array
    length: Array  # In standard errors, roughly.
    decrement: Array  # Twice the gain that lies within one standard error.
    concave: Array


def decomposed(matrices: Array) -> tuple[Array, Array]:
    """Return the eigenvalues and eigenvectors, with the replicates last as they came."""
    matrices = np.where(np.isfinite(matrices), matrices, 0)
    values, vectors = np.linalg.eigh(np.moveaxis(matrices, -1, 0))
    return values.T, np.moveaxis(vectors, 0, -1)


def _step(gradient: Array, hessian: Array, radius: Array, logged: Array) -> Step:
    """Go uphill along each principal axis as Newton would, but no further than `radius`."""
    size = np.sqrt(np.abs(np.diagonal(hessian).T) + _SLOPE_AS_CURVATURE * gradient**2)
    size = np.maximum(size, np.where(logged, 1, np.sqrt(TINY))[:, None])
    curvatures, axes = decomposed(-hessian / size / size[:, None])
    slopes = np.einsum("ijr,ir->jr", axes, gradient / size)
    newton = slopes / (np.abs(curvatures) + np.sqrt(TINY))
    along = newton.clip(-radius, radius)
    move = np.einsum("ijr,jr->ir", axes, along) / size
    cut = _LONGEST_IN_LOGS / np.abs(move[logged]).max(axis=0, initial=_LONGEST_IN_LOGS)
    decrement = (slopes * newton.clip(-1, 1)).sum(axis=0)
    return Step(move * cut, np.abs(along).max(axis=0) * cut, decrement, curvatures[0] > 0)


def trust_region(
    objective: Objective,
    start: Array,
    data: T,
    logged: Array,
    blocked: Callable[[Array, Array], Array],
    steps: int = 200,
) -> tuple[Optimum, Array]:
    """Maximise as `newton` does, and also say where the maximum is a regular one.

    An optimum is `found` where nothing more is to be gained, at a limit too. A replicate
    gives up where `blocked(point, replicates)`, which is asked at every fifth step.
    """
    optimum, count = Optimum.unknown(*start.shape), start.shape[1]
    regular, active = np.zeros(count, dtype=bool), np.arange(count)
    point, here = start, Jet(*objective(start, data))
    radius, idle, before = np.full(count, 2.0), np.zeros(count), np.full(count, np.inf)
    for steps_left in reversed(range(steps)):
        step, valid = _step(here.gradient, here.hessian, radius, logged), _is_finite(here)
        quick = step.decrement < _QUADRATIC_RATE * before
        short = np.abs(step.move[logged]).max(axis=0, initial=0) < _SHORT_STEP
        converged = valid & step.concave & quick & short & (step.decrement < TOLERANCE)
        levelled = step.concave & ~quick & (step.decrement < _LEVELLED_OFF) & (idle < 2)
        retired = converged | levelled | ~valid | (idle >= _PATIENCE) | (steps_left == 0)
        if steps_left % 5 == 0:
            retired |= blocked(point, active)
        if retired.any():
            top = np.where(converged, point + step.move, point)
            found = valid & (step.decrement < _NEARLY_THERE)
            ends = (top, here.value, here.hessian, found, converged)
            put((*optimum, regular), active[retired], take(ends, np.flatnonzero(retired)))
            if retired.all():
                break
            state = (active, point, here, step, radius, idle, before, data)
            state = take(state, np.flatnonzero(~retired))
            active, point, here, step, radius, idle, before, data = state

        there = Jet(*objective(point + step.move, data))
        gain = np.where(_is_finite(there), there.value - here.value, -np.inf)
        uphill = gain > -_NOISE - _RELATIVE_NOISE * np.abs(here.value)
        point = np.where(uphill, point + step.move, point)
        here = Jet(*(np.where(uphill, *pair) for pair in zip(there, here, strict=True)))
        radius = np.where(uphill, np.maximum(radius, 2 * step.length), step.length / 4)
        idle = np.where(gain > _LEAST_GAIN, 0, idle + 1)
        before = np.where(uphill, step.decrement, before)
    return optimum, regular


def _is_finite(jet: Jet) -> Array:
    return np.isfinite(jet.value + jet.gradient.sum(axis=0) + jet.hessian.sum(axis=(0, 1)))
