"""The derivatives of log f and z by central differences, with steps that suit any units."""

from functools import partial

import numpy as np

from ..._numerics import LOG_LIMIT, Array, Jet, numerical_jet, put, take
from ..base import BaseFamily, Expansion

_CHANGE = 1e-3  # A step should change the most sensitive unit's log f or z by this much.
# A step within these factors of the ideal one is kept. A longer one misleads near an edge.
_TOO_SHORT, _TOO_LONG = 10, 3
_LARGE_TERM = 100  # A larger log f or z is judged by its relative change.
_LONGEST_IN_LOGS = 0.03  # On a flat likelihood, longer steps would meet its curvature.
_MOST_RESIZING = 1e4  # The factor by which one round may change a step.
_LOWEST_LINK = -1e4  # Stands for the z of a censored unit's limit below the support.


def expand_by_differences(
    family: BaseFamily, point: Array, rows: list[int], x: Array, ranked: bool
) -> Expansion:
    """Do the work of `_expand`. The derivatives outside `rows` are left at zero."""
    n = len(x)
    if rows:
        terms = _with_suitable_steps(family, point, rows, x, ranked)
    else:
        value = _terms(family, x, ranked, point[:, None])[0]
        terms = Jet(value, np.empty((0, *value.shape)), np.empty((0, 0, *value.shape)))
    log_f = Jet(*(each[..., :n, :].sum(axis=-2) for each in terms))
    z = Jet(*(each[..., n:, :] for each in terms))
    return placed(log_f, len(point), rows), placed(z, len(point), rows) if ranked else None


def placed(jet: Jet, size: int, rows: list[int]) -> Jet:
    """Put the derivatives in some coordinates among `size`, with zero for the others."""
    zero = np.zeros(np.shape(jet.value)[-1])
    gradient, hessian = [zero] * size, [[zero] * size for _ in range(size)]
    for j, row in enumerate(rows):
        gradient[row] = jet.gradient[j]
        for k, column in enumerate(rows):
            hessian[row][column] = jet.hessian[j][k]
    return Jet(jet.value, gradient, hessian)


def _terms(family: BaseFamily, x: Array, ranked: bool, points: Array) -> Array:
    """Return each unit's log f, and below them each unit's z, at several points."""
    law = family._at(points[:, :, None])
    if family._regular:  # A user's hooks may count on x having the shape of their result.
        x = np.broadcast_to(x, (points.shape[1], *x.shape))
    if not ranked:
        return law._logpdf(x)
    log_f, z = law._logpdf_and_link(x)
    return np.concatenate([log_f, np.clip(z, _LOWEST_LINK, LOG_LIMIT)], axis=1)


def _with_suitable_steps(
    family: BaseFamily, point: Array, rows: list[int], x: Array, ranked: bool
) -> Jet:
    """Take differences, and again for the replicates whose steps were too long or short."""
    steps = _CHANGE / 5 * family._marked_change(point)[rows]
    longest = np.where(np.array(family._logged)[rows, None], _LONGEST_IN_LOGS, np.inf)
    index, first = np.arange(point.shape[1]), steps
    result = jet = numerical_jet(partial(_terms, family, x, ranked), point, rows, steps)
    for _ in range(5):
        rate = np.abs(jet.gradient) + np.sqrt(np.abs(np.einsum("jj...->j...", jet.hessian)))
        rate = rate / np.maximum(1, np.abs(jet.value) / _LARGE_TERM)
        rate = np.where(np.isfinite(jet.value), rate, 0).max(axis=1)
        # A step that left the support has no rate, and is cut sharply.
        better = np.where(np.isfinite(rate), _CHANGE / rate, steps / 50)
        better = better.clip(steps / _MOST_RESIZING, steps * _MOST_RESIZING)
        # Where a parameter has no effect nearby, a step grows until it meets a distant one.
        # It must then stay short, or it would swing between the two.
        overshot = (steps > first) & (steps > _TOO_LONG * better)
        longest = np.where(overshot, better, longest)
        better = np.minimum(better, longest)
        wrong = ((better > _TOO_SHORT * steps) | (steps > _TOO_LONG * better)).any(axis=0)
        again = np.flatnonzero(wrong & np.isfinite(jet.value).all(axis=0))
        if not again.size:
            break
        state = (index, point, x, better, first, longest)
        index, point, x, steps, first, longest = take(state, again)
        jet = numerical_jet(partial(_terms, family, x, ranked), point, rows, steps)
        put(result, index, jet)
    return result
