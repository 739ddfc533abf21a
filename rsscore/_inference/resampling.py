"""The parametric bootstrap: redrawing the same design from given parameters."""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator

from .._checks import room_for, warn
from .._fitting.ml import maximise
from .._fitting.outcomes import Solution
from .._likelihood.ranking import ANGLE, correlation_at
from .._numerics import Array, altered, take
from .._sampling.marks import Samples
from .censoring_schemes import censor_like

Statistic = Callable[[Solution, Array], Array]
_VALUES_AT_ONCE = 100_000  # It settles which random number goes where, so it must stay.


def _redraw(solution: Solution, rng: Generator) -> Samples:
    model, point = solution.model, solution.point
    samples, count = [], point.shape[1]
    for i, law in enumerate(model.laws(point)):
        g, rows = model.parts[i].g, model.rows[i]
        if ANGLE in rows:  # Each replicate is ranked with a correlation of its own.
            g = altered(g, rho=correlation_at(point[rows[ANGLE]]))
        samples.append(censor_like(g.draw(law, count, rng), solution.samples[i]))
    return tuple(samples)


def resample(
    solution: Solution, statistic: Statistic, resamples: int, rng: Generator
) -> Array:
    """Return `statistic(refit, parents)` with a row per resample and a column per replicate.

    The design is drawn at the solution's point, and `parents` holds the replicate that each
    resample belongs to. One that cannot be fitted is NaN, and a warning counts them.
    """
    model, fitted = solution.model, np.flatnonzero(solution.usable)
    with room_for(len(solution.outcome) * resamples, "resamples"):
        result = np.full((len(solution.outcome), resamples), np.nan)
        places = (fitted[:, None] * resamples + np.arange(resamples)).ravel()
    count = -(-len(places) * model.units // _VALUES_AT_ONCE)
    for block in np.array_split(places, min(count, len(places))) if count else ():
        parents = block // resamples
        with np.errstate(all="ignore"):
            samples = _redraw(take(solution, parents), rng)
            result.flat[block] = statistic(maximise(model, samples), parents)
    if lost := int(np.isnan(result[fitted]).sum()):
        warn(
            f"{lost:,} of {len(places):,} bootstrap resamples could not be fitted; "
            "the result rests on the others."
        )
    return result.T


def p_values(
    fitted: Solution, distance: Callable[[Solution], Array], resamples: int, rng: Generator
) -> tuple[Array, Array]:
    """Return the data's distance from each fit, and how often a resample's is as large."""
    observed = distance(fitted)
    null = resample(fitted, lambda refit, _: distance(refit), resamples, rng)
    share = (1 + (null >= observed).sum(axis=0)) / (1 + np.isfinite(null).sum(axis=0))
    return observed, np.where(np.isnan(observed), np.nan, share)
