"""How a sample came to be censored, as far as its values show, for repeating the test."""

import numpy as np

from .._numerics import Array
from .._sampling.marks import Observed, Samples

ENOUGH_FAILURES = 5  # With fewer, a 95% bound by r* misses up to about 8% of the time.


def few_failures(samples: Samples) -> Array:
    """Say for which replicates nearly every unit of a sample is censored on one side."""
    few = np.zeros(samples[0].values.shape[1], dtype=bool)
    for marks in (marks for _, marks in samples if marks is not None):
        for beyond in (marks == 1, marks == -1):
            few |= beyond.any(axis=0) & ((~beyond).sum(axis=0) < ENOUGH_FAILURES)
    return few


def stopped_by_failure(sample: Observed) -> Array:
    """Say which units were censored at the last measured value, as in type II censoring.

    Such a test stops at its r-th failure, so its limit is random and its count is fixed.
    """
    x, marks = sample
    stopped = np.zeros(x.shape, dtype=bool)
    for side in (1, -1) if marks is not None else ():
        last = np.where(marks == 0, side * x, -np.inf).max(axis=0)
        stopped |= (marks == side) & (side * x == last)
    return stopped


def censor_like(x: Array, like: Observed) -> Observed:
    """Censor newly drawn values as a sample was censored.

    Under type II censoring the same number of units is measured. If none was measured, each
    is inspected at its own time. Otherwise a unit's limit is the nearest one at or beyond its
    own value: exact when all share a limit, and else the earliest that the data allow.
    """
    if like.censored is None:
        return Observed(x)
    inspected = (like.censored != 0).all(axis=0)
    marks = np.where(inspected, np.where(x > like.values, 1, -1), 0).astype(np.int8)
    x, stopped = np.where(inspected, like.values, x), stopped_by_failure(like)
    for side in (1, -1):
        own, beyond = side * like.values, (like.censored == side) & ~inspected
        order = np.lexsort((beyond, own), axis=0)
        stops = np.take_along_axis(np.where(beyond & ~stopped, own, np.inf), order, axis=0)
        limits = np.empty(x.shape)
        np.put_along_axis(limits, order, np.minimum.accumulate(stops[::-1])[::-1], axis=0)
        # The test stops when as many units are still running as were in the sample.
        running = (beyond & stopped).sum(axis=0, keepdims=True)
        ends = np.sort(np.minimum(side * x, limits), axis=0)
        limits = np.minimum(limits, np.take_along_axis(ends, -1 - running, axis=0))
        marks[side * x > limits] = side
        x = side * np.minimum(side * x, limits)
    return Observed(x, marks)
