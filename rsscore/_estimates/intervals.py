"""Confidence intervals for R."""

import warnings
from typing import Any, NamedTuple

import numpy as np
from scipy.special import expit, ndtri

from .._checks import Array, between, generator, one_of, whole_number
from .._fitting.ml import maximise
from .._fitting.solution import Solution
from .profile import psi, psi_and_error, psi_at_roots, root_at_psi, vector_near_root
from .resampling import FitWarning, resample


class ConfidenceInterval(NamedTuple):
    """The ends of an interval for R. For a batch, each is an array over the replicates."""

    low: Any
    high: Any


def _calibrated_root(solution: Solution, tail: float, resamples: int, rng: Any) -> Array:
    """Return a quantile of the signed root, when the truth is at that end of the interval.

    An end is the R that a test just rejects, so the root's law is needed there. Redrawing
    from the estimate instead misses 95% by a point or more at ten units a sample.
    """
    enough = int(np.ceil(1 / min(tail, 1 - tail) - 1 - 1e-9))
    resamples = whole_number("At this level, resamples", resamples, least=enough)
    vector = vector_near_root(solution, ndtri(tail))
    truth = psi(solution.model, vector)
    roots = resample(
        solution, vector, lambda refit, at: root_at_psi(refit, truth[at]), resamples, rng
    )
    result, lost = np.full(roots.shape[1], np.nan), np.isnan(roots).sum(axis=0)
    for some, quantile in (
        (lost == 0, np.quantile),
        ((lost > 0) & (lost < resamples), np.nanquantile),
    ):
        if some.any():
            # "weibull" is NumPy's name for the (resamples + 1) * tail-th smallest.
            result[some] = quantile(roots[:, some], tail, axis=0, method="weibull")
    return result


def interval(
    solution: Solution, level: float, method: str, side: str, resamples: int, rng: Any
) -> Array:
    """Return the lower and upper end for every replicate."""
    level = between("confidence_level", level, 0, 1)
    one_of("method", method, ("profile", "wald", "bootstrap"))
    one_of("side", side, ("two-sided", "lower", "upper"))
    rows, tails = {
        "two-sided": ([0, 1], np.array([1 - level, 1 + level]) / 2),
        "lower": ([0], np.array([1 - level])),
        "upper": ([1], np.array([level])),
    }[side]
    usable, replicates = solution.usable, len(solution.outcome)
    roots = np.repeat(ndtri(tails)[:, None], replicates, axis=1)
    if method == "wald":
        estimate, error = psi_and_error(solution)
        ends = estimate + roots * error
    else:
        if solution.climbed is None:
            solution = maximise(solution.model, solution.columns)
        if method == "bootstrap":
            # One seed for both ends, so that each is also the one-sided bound.
            seed = generator(rng).integers(2**63)
            for row, tail in zip(roots, tails, strict=True):
                row[:] = _calibrated_root(solution, tail, resamples, generator(seed))
        ends = psi_at_roots(solution, roots)
    if lost := int(np.isnan(ends[:, usable]).any(axis=0).sum()):
        warnings.warn(
            f"The {method} interval could not be found for {lost:,} of {replicates:,} fits, "
            "and is NaN there. This happens when the samples lie so far apart that R or "
            "1 - R is below 1e-300, or when the likelihood has no regular peak.",
            FitWarning,
            stacklevel=3,
        )
    result = np.full((2, replicates), np.nan)
    result[:, usable] = [[0.0], [1.0]]
    result[rows] = expit(ends)
    return result
