"""Maximising and measuring a function by its values alone, where derivatives mislead."""

from collections.abc import Callable

import numpy as np

from .._numerics import Array, numerical_jet
from .trust_region import decomposed

# It takes points with the axes (coordinate, point, replicate), and drops the first axis.
Function = Callable[[Array], Array]

_FIRST_STEP, _LEAST_STEP = 1e-3, 1e-12  # As a share of a coordinate, and for one that is 0.
_SHRINK, _GROW = 0.03, 30  # The most that one round may change a coordinate's step.
_POWER = -0.6  # Resizes a step in between what a parabola and a corner would need.
_WIDE_DROP = 1.5  # In log-likelihood, which is about as far as a 90% interval reaches.
_STRETCHES = 0.3, 3  # The most that one round may change the parabola's width.
_AGREEMENT = 1e-7  # The best offspring have converged when their values lie this close.
_LEARNING_RATE = 0.6  # The share of the covariance that each generation replaces.


def _stepped(point: Array, basis: Array, moves: Array) -> Array:
    return point[:, None] + np.einsum("ijr,jkr->ikr", basis, moves)


def _unit_steps(function: Function, point: Array, logged: Array) -> Array:
    """Return a move along each coordinate that lowers the function by about 1."""
    size = len(point)
    moves = np.hstack([np.zeros((size, 1)), np.eye(size), -np.eye(size)])[..., None]
    steps = np.where(logged[:, None], 0.2, _FIRST_STEP * np.abs(point) + _LEAST_STEP)
    for _ in range(12):
        found = function(point[:, None] + moves * steps[:, None])
        # One side may be closed by an edge of the support.
        change = np.abs(found[1:] - found[0]).reshape(2, size, -1)
        both = np.isfinite(change).all(axis=0)
        change = np.where(both, change.mean(axis=0), change.min(axis=0))
        steps = steps * (change**_POWER).clip(_SHRINK, _GROW)
        steps[logged] = np.minimum(steps[logged], 1)
    return np.eye(size)[..., None] * steps


def wide_hessian(function: Function, point: Array, logged: Array) -> Array:
    """Return the Hessian of the parabola that meets the function a wide drop down, or NaN."""
    basis, rows = _unit_steps(function, point, logged), list(range(len(point)))

    def along(moves: Array) -> Array:
        return function(_stepped(point, basis, moves))

    for _ in range(6):
        used = basis
        hessian = numerical_jet(along, 0 * point, rows, np.ones(point.shape)).hessian
        curvatures, axes = decomposed(-hessian)
        finite = np.isfinite(hessian).all(axis=(0, 1))
        stretch = np.sqrt(2 * _WIDE_DROP / np.abs(curvatures)).clip(*_STRETCHES)
        turned = np.einsum("ijr,jkr,kr,lkr->ilr", basis, axes, stretch, axes)
        basis = np.where(finite, turned, basis / 2)
    back = np.linalg.inv(np.moveaxis(used, -1, 0))
    hessian = np.einsum("rji,jkr,rkl->ilr", back, hessian, back)
    return np.where(finite & (curvatures[0] > 0), hessian, np.nan)


def evolve(function: Function, point: Array, logged: Array) -> tuple[Array, Array]:
    """Return the best point that an evolution strategy finds, and whether it converged.

    It is CMA-ES (Hansen, 2016) with the rank-mu update alone: the mean moves to the best
    quarter of the offspring, and the covariance toward theirs. Its draws are always the same.
    """
    size, count = point.shape
    rng, trials = np.random.default_rng(0), 12 * (size + 1)
    weights = np.log(trials // 4 + 0.5) - np.log(1 + np.arange(trials // 4))
    weights /= weights.sum()
    basis = _unit_steps(function, point, logged) / 3
    best, top = point, function(point[:, None])[0]
    agreed = np.zeros(count, dtype=bool)
    for _ in range(50 * size):
        draws = rng.standard_normal((size, trials))
        offspring = _stepped(point, basis, draws[..., None])
        found = function(offspring)
        order = np.argsort(-found, axis=0)[: len(weights)]
        leaders = np.take_along_axis(found, order, axis=0)
        higher = (leaders[0] > top) & ~agreed
        best = np.where(higher, offspring[:, order[0], np.arange(count)], best)
        top = np.where(higher, leaders[0], top)
        agreed |= top - leaders[-1] < _AGREEMENT
        if agreed.all():
            break
        chosen = draws[:, order]
        point = point + np.einsum("ijr,k,jkr->ir", basis, weights, chosen)
        shape = np.einsum("k,ikr,jkr->rij", weights, chosen, chosen)
        root = np.linalg.cholesky(np.eye(size) + _LEARNING_RATE * (shape - np.eye(size)))
        basis = np.einsum("ijr,rjk->ikr", basis, root)
    return best, agreed
