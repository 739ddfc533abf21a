"""Maximum likelihood for any model: the one driver, and Newton's method for regular ones."""

from typing import Any

import numpy as np

from .._likelihood.likelihood import Likelihood
from .._likelihood.model import Model
from .._numerics import Array, blocks, put, take
from .._optimize.newton import Optimum, newton
from .._sampling.marks import Samples
from .multistart import FLAT, largest_error, multistart, touches_edge, with_options
from .outcomes import Outcome, Solution, screen

_SAME_VALUE = 1e-7  # A rival maximum must be higher by more than the search leaves undone.
# A family without formulas may skip multistart if it has so few free parameters, and so
# many units, that it seldom has two maxima. Newton's method must then converge quickly, to
# a sharp maximum that is hardly lower than the samples' own. Other results are in doubt.
_MOST_PARAMETERS, _LEAST_UNITS = 2, 10
_QUICK_STEPS, _SHARP, _CONFLICT = 10, 1.0, 2.5


@np.errstate(all="ignore")
def maximise(model: Model, samples: Samples) -> Solution:
    """Fit every replicate, and say of each what was found.

    Newton's method is used where it can be trusted, and multistart for the rest.
    A fit that converged although its optimum is not `found` is at a corner of the likelihood.
    """
    if len(model.parts) > 1 and not model.common:
        pairs = zip(model.parts, samples, strict=True)
        return joined([maximise(Model([part]), (own,)) for part, own in pairs])

    outcome = screen(model.parts, samples)
    optimum, wanted = Optimum.unknown(model.size, len(outcome)), outcome == 0
    # Derivatives by differences evaluate the family at about ten points for each unit.
    units = model.units * (1 if model.regular else 10)
    if model.regular or all(map(_may_skip_multistart, model.parts)):
        by_newton = _highest if model.regular else _beyond_doubt
        for block in blocks(np.flatnonzero(wanted), units):
            put(optimum, block, by_newton(model, take(samples, block)))
    outcome[wanted & ~optimum.found] = Outcome.NO_MAXIMUM
    if not model.regular:
        for block in blocks(np.flatnonzero(wanted & ~optimum.found), units):
            found, outcome[block] = multistart(model, take(samples, block))
            put(optimum, block, found)

    if folds := model.ridges.folds:
        limits = (outcome == Outcome.CONVERGED) & model.ridges.at_limit(optimum.point)
        optimum.point[folds] = np.where(limits, 0.0, optimum.point[folds])
        outcome[limits.any(axis=0)] = Outcome.BOUNDARY
    # With no unit measured the likelihood is bounded, and levels off where it has no maximum.
    for marks in (marks for _, marks in samples if marks is not None):
        if (inspected := wanted & (marks != 0).all(axis=0)).any():
            peaked = largest_error(model, optimum.hessian) < FLAT
            lost = inspected & ~(peaked & (outcome == Outcome.CONVERGED))
            outcome[lost] = Outcome.ALL_CENSORED
    point = np.where(outcome <= Outcome.BOUNDARY, optimum.point, np.nan)
    return Solution(model, samples, point, outcome, optimum)


def _may_skip_multistart(part: Likelihood) -> bool:
    small = len(part.logged) - len(part.fixed) <= _MOST_PARAMETERS
    return small and len(part.layout) >= _LEAST_UNITS and part.family._identifiable


def _beyond_doubt(model: Model, samples: Samples) -> Optimum:
    """Take Newton steps from matched quantiles, and count only a plain maximum as found."""
    quick = with_options(model, _refined=True, _differentiated=False)
    data, guesses, alone = model.prepare(samples), [], 0
    for part, own in zip(quick.parts, data, strict=True):
        guesses.append(part.starts(own, {})[0])
        point = np.broadcast_arrays(*(guesses[-1][name] for name in part.logged))
        alone += part.loglik(point, own).value
    names = model.common or model.rows[0]
    start = quick.start(data, {n: np.mean([g[n] for g in guesses], axis=0) for n in names})
    optimum = newton(model.loglik, start, data, model.logged, _QUICK_STEPS)
    plain = largest_error(model, optimum.hessian) < _SHARP
    plain &= ~(alone > optimum.value + _CONFLICT)
    optimum.found[~plain | touches_edge(model, samples, optimum.point)] = False
    return optimum


def _highest(model: Model, samples: Samples) -> Optimum:
    """Start from the families' first points, then from any rivals, and keep the highest."""
    data = model.prepare(samples)
    guesses = [part.starts(own, {}) for part, own in zip(model.parts, data, strict=True)]
    names = model.common or tuple(model.rows[0])
    firsts = np.array([[own[0][name] for name in names] for own in guesses])
    rivals = [[guess[name] for name in names] for own in guesses for guess in own[1:]]

    def search_from(values: Array, data: tuple[Any, ...]) -> Optimum:
        start = model.start(data, dict(zip(names, values, strict=True)))
        return newton(model.loglik, start, data, model.logged)

    sizes = np.array([len(part.layout) for part in model.parts])
    best = search_from(np.einsum("i,ijk->jk", sizes / sizes.sum(), firsts), data)
    if model.common and "shape" not in model.common and not model.ridges.folds:
        # Samples that lie far apart can give a common scale a maximum near each of them.
        rows = [model.rows[0][name] for name in names]
        gap = (np.ptp(firsts, axis=0) ** 2 * -best.hessian[rows, rows]).sum(axis=0)
        rivals += list(np.where(gap < sizes.sum(), np.nan, firsts))

    which, index = np.nonzero([~np.isnan(rival).any(axis=0) for rival in rivals] or [[]])
    if index.size:
        others = search_from(np.array(rivals)[which, :, index].T, take(data, index))
        for number in np.unique(which):
            own = np.flatnonzero(which == number)
            rival, places = take(others, own), index[own]
            higher = ~best.found[places] | (rival.value > best.value[places] + _SAME_VALUE)
            wins = np.flatnonzero(rival.found & higher)
            put(best, places[wins], take(rival, wins))
    return best


def joined(alone: list[Solution]) -> Solution:
    """Join the solutions of samples that share nothing, and were fitted one by one."""
    model = Model([each.model.parts[0] for each in alone])
    points, values, hessians, found = zip(*(each.top for each in alone), strict=True)
    point = np.vstack(points)
    hessian = np.zeros((model.size, *point.shape))
    for block, rows in zip(hessians, model.rows, strict=True):
        own = slice(min(rows.values()), max(rows.values()) + 1)
        hessian[own, own] = block
    optimum = Optimum(point, np.sum(values, axis=0), hessian, np.all(found, axis=0))
    samples = tuple(each.samples[0] for each in alone)
    outcome = np.max([each.outcome for each in alone], axis=0)
    point = np.where(outcome <= Outcome.BOUNDARY, point, np.nan)
    return Solution(model, samples, point, outcome, optimum)
