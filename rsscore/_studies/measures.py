"""Bias, MSE, efficiency and coverage with their Monte Carlo errors, from sums over blocks."""

from typing import NamedTuple

import numpy as np

from .._fitting.outcomes import STATUSES
from .._numerics import TINY, Array

FAILED = STATUSES.index("failed")
_OF_INTERVALS = ("coverage", "low_misses", "high_misses", "width")


class Estimates(NamedTuple):
    """One estimator's values of one quantity. The two ends of intervals are two rows."""

    estimator: str
    quantity: str
    truth: float
    values: Array
    status: Array  # Each replicate's place in STATUSES.


def mean_and_error(sum_x: Array, sum_squares: Array, n: Array) -> tuple[Array, Array]:
    """Return the mean of n values, and its Monte Carlo standard error."""
    mean = sum_x / n
    return mean, np.sqrt(np.maximum(sum_squares / n - mean**2, 0) / (n - 1))


class Sums:
    """What is kept of some estimates, or else of some intervals, with a column for each."""

    @np.errstate(all="ignore")
    def __init__(self, found: list[Estimates]) -> None:
        columns = map(np.array, zip(*found, strict=True))
        _, self.quantities, self.truth, values, status = columns
        self.estimators = [each.estimator for each in found]
        # The position of the first estimator of the same quantity.
        self.first = [list(self.quantities).index(name) for name in self.quantities]
        self.of_intervals, truth = values.ndim > 2, self.truth[:, None]
        if self.of_intervals:
            low, high = values.swapaxes(0, 1)
            misses = low > truth, high < truth
            terms = [~misses[0] & ~misses[1], *misses, high - low]
        else:
            e = np.where(status == FAILED, 0, values - truth)
            terms = [e, e**2, e**2 * e[self.first] ** 2]
        kept = np.where(status == FAILED, 0.0, terms)
        self.counts = np.array([(status == i).sum(axis=1) for i in range(len(STATUSES))])
        self.sums, self.squares = kept.sum(axis=2), (kept**2).sum(axis=2)
        self.largest = kept[1].max(axis=1)  # Of the squared errors.

    def add(self, other: "Sums") -> None:
        self.counts += other.counts
        self.sums += other.sums
        self.squares += other.squares
        self.largest = np.maximum(self.largest, other.largest)

    def accuracy(self) -> tuple[Array, Array]:
        """Return the mean of each term, such as the bias and the MSE, and their errors."""
        return mean_and_error(self.sums, self.squares, self.counts[:FAILED].sum(axis=0))

    @np.errstate(all="ignore")
    def columns(self, baseline: "Sums") -> dict[str, object]:
        """Return the columns of one design's rows."""
        columns = {
            "estimator": self.estimators,
            "quantity": self.quantities.tolist(),
            "truth": self.truth,
            "replicates": self.counts.sum(axis=0),
            **dict(zip(STATUSES, self.counts, strict=True)),
        }
        measures = self._coverage() if self.of_intervals else self._efficiency(baseline)
        for name, (value, error) in measures.items():
            columns |= {name: value, f"{name}_error": error}
        if not self.of_intervals:
            columns["mean_dominance"] = self.largest / np.maximum(self.sums[1], TINY)
            columns["mse_dominance"] = self.largest**2 / np.maximum(self.squares[1], TINY)
        return columns

    def _coverage(self) -> dict[str, tuple[Array, Array]]:
        means, errors = self.accuracy()
        errors = np.where(np.isinf(means), np.inf, errors)
        return dict(zip(_OF_INTERVALS, zip(means, errors, strict=True), strict=True))

    def _efficiency(self, baseline: "Sums") -> dict[str, tuple[Array, Array]]:
        """A ratio's error is by the delta method, in which relative errors add in squares."""
        (bias, mse, _), (bias_error, mse_error, _) = self.accuracy()
        (_, base_mse, _), (_, base_error, _) = baseline.accuracy()
        relative, efficiency = mse_error / mse, base_mse / mse
        between = 0 if self is baseline else np.hypot(relative, base_error / base_mse)

        # Estimators see the same samples, so their squared errors are correlated.
        first, (_, squares, products) = self.first, self.sums
        paired = mse[first] / mse
        covariance = products / (squares * squares[first]) - 1 / self.counts.sum(axis=0)
        within = np.sqrt(np.maximum(relative**2 + relative[first] ** 2 - 2 * covariance, 0))
        within[first] = 0
        return {
            "mean": (self.truth + bias, bias_error),
            "bias": (bias, bias_error),
            "mse": (mse, mse_error),
            "efficiency": (efficiency, efficiency * between),
            "estimator_efficiency": (paired, paired * within),
        }
