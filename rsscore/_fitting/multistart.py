"""Multistart, for a likelihood with several maxima, a corner, a limit or an edge."""

from dataclasses import replace
from functools import partial
from types import EllipsisType

import numpy as np

from .._families.numerical.adapter import Adapter
from .._likelihood.model import Model
from .._numerics import Array, altered, put, take
from .._optimize.derivative_free import Function, evolve, wide_hessian
from .._optimize.newton import Optimum
from .._optimize.trust_region import decomposed, trust_region
from .._sampling.marks import Samples
from .outcomes import Outcome

# Bounds on the largest standard error of a log parameter. Above FLAT the curvature is only
# rounding. A search that stopped early is checked if below _DOUBTFUL, and has reached a
# maximum if the error is below _PEAKED even by the wide Hessian.
FLAT, _DOUBTFUL, _PEAKED = 100, 10, 3
_LIMIT_HANDICAP = 1e-5  # A limit must beat a maximum by more than the search leaves undone.
_CLEAR_GAIN = 1e-3  # A search that got stuck goes on only if it leads by this much.
_TOUCHING = 1e-5  # An edge this close, as a share of the gap between values, touches one.
_SPIKE_WIDTH, _SPIKE_DROP = 1e-9, 0.05  # No bounded log f falls so fast, per range of x.


def multistart(model: Model, samples: Samples) -> tuple[Optimum, Array]:
    """Search from every starting point, and return each replicate's best, with its outcome.

    Where an edge of the support can touch the data, the likelihood is often unbounded
    there. So as is usual, a maximum or a limit is preferred to an edge, however high.
    """
    data, count = model.prepare(samples), samples[0].values.shape[1]
    guesses = [part.starts(own, {}) for part, own in zip(model.parts, data, strict=True)]
    if model.common:
        guesses = [[{n: g[n] for n in model.common} for g in own[:3]] for own in guesses]
    starts = [model.start(data, guess) for own in guesses for guess in own]
    copies = take(samples, np.tile(np.arange(count), len(starts)))
    optima, outcomes = _by_derivatives(model, np.hstack(starts), copies)

    def highest(values: Array) -> tuple[Array, Array]:
        """Return where each replicate's highest value is, and whether it has any."""
        values = np.where(np.isnan(values), -np.inf, values).reshape(-1, count)
        place = values.argmax(axis=0) * count + np.arange(count)
        return place, values.max(axis=0) > -np.inf

    def best() -> Array:
        values = optima.value - _LIMIT_HANDICAP * outcomes
        place, any_usable = highest(np.where(outcomes <= Outcome.BOUNDARY, values, np.nan))
        return np.where(any_usable, place, highest(outcomes == Outcome.AT_EDGE)[0])

    leader = best()
    bar = np.where(outcomes[leader] <= Outcome.BOUNDARY, optima.value[leader], -np.inf)
    ahead = optima.value > np.tile(bar, len(starts)) + _CLEAR_GAIN
    ahead &= outcomes == Outcome.NO_MAXIMUM
    place, stuck = highest(np.where(ahead, optima.value, np.nan))
    if (again := place[stuck]).size:
        found, outcomes[again] = _by_values(model, *take((optima.point, copies), again))
        put(optima, again, found)
    return take((optima, outcomes), best())


def _by_derivatives(model: Model, start: Array, samples: Samples) -> tuple[Optimum, Array]:
    """Search by the trust region. What it cannot settle is left as NO_MAXIMUM."""
    data, blocked = model.prepare(samples), partial(touches_edge, model, samples)
    optimum, regular = trust_region(model.loglik, start, data, model.logged, blocked)
    outcome = np.where(optimum.found, Outcome.BOUNDARY, Outcome.NO_MAXIMUM)
    outcome[blocked(optimum.point)] = Outcome.AT_EDGE
    error = largest_error(model, optimum.hessian)
    outcome[regular & (error < FLAT)] = Outcome.CONVERGED
    # Rounding can stop a search at a maximum, but it can also pass for curvature at a limit.
    unsure = np.flatnonzero((outcome == Outcome.BOUNDARY) & (error < _DOUBTFUL))
    if unsure.size:
        loglik = _values_alone(model, take(samples, unsure))
        wide = wide_hessian(loglik, optimum.point[:, unsure], model.logged)
        outcome[unsure[largest_error(model, wide) < _PEAKED]] = Outcome.CONVERGED
    for law in model.laws(optimum.point):
        if isinstance(law, Adapter) and not law._smooth:
            outcome[(outcome <= Outcome.BOUNDARY) & law.has_corner()] = Outcome.NO_MAXIMUM
    return optimum, outcome


def _by_values(model: Model, point: Array, samples: Samples) -> tuple[Optimum, Array]:
    """Go on by the evolution strategy, and use derivatives again where the top is smooth."""
    loglik = _values_alone(model, samples)
    point, agreed = evolve(loglik, point, model.logged)
    optimum, outcome = _by_derivatives(model, point, samples)
    agreed &= ~_on_spike(model, point, samples)
    if (rough := np.flatnonzero((outcome == Outcome.NO_MAXIMUM) & agreed)).size:
        point, loglik = point[:, rough], _values_alone(model, take(samples, rough))
        hessian = wide_hessian(loglik, point, model.logged)
        peaked = largest_error(model, hessian) < _PEAKED
        hessian = np.where(np.isnan(hessian), optimum.hessian[..., rough], hessian)
        value = loglik(point[:, None])[0]
        put(optimum, rough, (point, value, hessian, np.zeros_like(peaked)))
        outcome[rough] = np.where(peaked, Outcome.CONVERGED, Outcome.BOUNDARY)
    return optimum, outcome


def with_options(model: Model, **options: bool) -> Model:
    """Return the same model, with some switches of its adapters set."""
    parts = [replace(part, family=altered(part.family, **options)) for part in model.parts]
    return Model(parts, model.common)


def _values_alone(model: Model, samples: Samples) -> Function:
    """Return the log-likelihood as a function of several points for each replicate."""
    model, data = with_options(model, _differentiated=False), model.prepare(samples)

    def loglik(points: Array) -> Array:
        size, each, count = points.shape
        tiled = take(data, np.tile(np.arange(count), each))
        value = model.loglik(points.reshape(size, -1), tiled).value.reshape(each, count)
        return np.where(np.isfinite(value), value, -np.inf)

    return loglik


def largest_error(model: Model, hessian: Array) -> Array:
    """Return the largest standard error of a log parameter; infinite if not concave."""
    size = np.sqrt(np.abs(np.diagonal(hessian).T))
    curvatures, axes = decomposed(-hessian / size / size[:, None])
    variance = (axes**2 / curvatures).sum(axis=1) / size**2
    largest = np.sqrt(variance[model.logged].max(axis=0, initial=0))
    return np.where(curvatures[0] > 0, largest, np.inf)


def touches_edge(
    model: Model, samples: Samples, point: Array, only: Array | EllipsisType = ...
) -> Array:
    """Say where an edge of the support, which a parameter moves, all but touches a value."""
    result = np.zeros(point.shape[1], dtype=bool)
    for law, sample in zip(model.laws(point), samples, strict=True):
        x, (low, high) = np.sort(sample.values[:, only], axis=0), law._support
        ends, gaps = x[[0, -1]], x[[0, -1]] - np.array([x[:4][-1], x[-4:][0]])
        gaps = np.where(gaps == 0, ends - ends[::-1], gaps)
        beyond = ends + _TOUCHING * gaps + np.array([[-4], [4]]) * np.spacing(np.abs(ends))
        closed = (law._logpdf(beyond) == -np.inf) & (law._logpdf(ends) > -np.inf)
        result |= (closed & (beyond > low) & (beyond < high)).any(axis=0)
    return result


def _on_spike(model: Model, point: Array, samples: Samples) -> Array:
    """Say where a value sits on a point at which the density is unbounded."""
    result = np.zeros(point.shape[1], dtype=bool)
    for law, (x, _) in zip(model.laws(point), samples, strict=True):
        drop = law._logpdf(x) - law._logpdf(x + _SPIKE_WIDTH * np.ptp(x, axis=0))
        result |= (drop > _SPIKE_DROP).any(axis=0)
    return result
