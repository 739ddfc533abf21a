"""Confidence intervals for R."""

import warnings
from typing import Any, NamedTuple

import numpy as np
from scipy.special import expit, ndtri

from .._checks import Array, between, generator, one_of, whole_number
from .._fitting.ml import maximise
from .._fitting.solution import Solution
from .profile import psi, psi_and_error, psi_at_roots, root_at_psi
from .resampling import FitWarning, resample


class ConfidenceInterval(NamedTuple):
    """The ends of an interval for R. For a batch, each is an array over the replicates."""

    low: Any
    high: Any


def _calibrated_roots(solution: Solution, tails: Array, resamples: int, rng: Any) -> Array:
    """Return quantiles of the signed root at the true R, when the fit is the truth."""
    enough = int(np.ceil(1 / np.minimum(tails, 1 - tails).min() - 1 - 1e-9))
    resamples = whole_number("At this level, resamples", resamples, least=enough)
    truth = psi(solution.model, solution.vector)
    roots = resample(
        solution, lambda refit, at: root_at_psi(refit, truth[at]), resamples, generator(rng)
    )
    quantiles = np.full((len(tails), roots.shape[1]), np.nan)
    lost = np.isnan(roots).sum(axis=0)
    for some, quantile in (
        (lost == 0, np.quantile),
        ((lost > 0) & (lost < resamples), np.nanquantile),
    ):
        if some.any():
            # "weibull" is NumPy's name for the (resamples + 1) * tail-th smallest.
            quantiles[:, some] = quantile(roots[:, some], tails, axis=0, method="weibull")
    return quantiles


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
            roots = _calibrated_roots(solution, tails, resamples, rng)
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
