"""An estimate of R that needs no family."""

from dataclasses import dataclass

import numpy as np
import scipy
from scipy.special import betaincinv

from .._checks import tail_probabilities
from .._families.base import BaseFamily, tails
from .._numerics import Array, per_replicate
from .._sampling.samples import paired
from .._summary import Summarised, figure, tally
from .intervals import ConfidenceInterval, interval_of
from .within_ranks import refuse_unless_balanced, variance_shares


def share_below(others: Array | float | BaseFamily, values: Array) -> Array:
    """Return the share of the `others` that lies below each value; a tie counts as half."""
    if isinstance(others, float):
        return np.heaviside(values - others, 0.5)
    if not isinstance(others, np.ndarray):
        return tails(others, values)[0]
    # A unit's place among all, less its place in its own sample, counts the others below it.
    places = scipy.stats.rankdata(np.vstack([values, others]), axis=0)[: len(values)]
    return (places - scipy.stats.rankdata(values, axis=0)) / len(others)


def _upper_end(share: Array, variance: Array, n: int, level: float) -> Array:
    """Bound a share from above, by a Beta with its moments after one more unit counts fully.

    With the binomial variance this is exactly the bound of Clopper and Pearson (1934).
    """
    mean = (n * share + 1) / (n + 1)
    spread = (n**2 * variance + n * (1 - share) ** 2 / (n + 1)) / ((n + 1) * (n + 2))
    with np.errstate(divide="ignore", invalid="ignore"):
        size = mean * (1 - mean) / spread - 1
        return np.where(share == 1, 1, betaincinv(mean * size, (1 - mean) * size, level))


@dataclass(frozen=True, repr=False, eq=False)
class MannWhitney(Summarised):
    """The result of `mann_whitney`. For a batch, each attribute is an array.

    Attributes
    ----------
    estimate, standard_error : float
        The standard error is 0 when the samples do not overlap, and then says nothing;
        `confidence_interval` still holds.
    status : str
        "converged", or "failed" for a batch's replicate that holds a NaN or an infinity.
    """

    estimate: float | Array
    standard_error: float | Array
    status: str | Array
    _units: int = 1  # In the smaller sample.

    def confidence_interval(
        self, confidence_level: float = 0.95, *, side: str = "two-sided"
    ) -> ConfidenceInterval:
        """Return an interval for R that assumes no family, and gains from the ranks.

        Each end allows for one more unit that is on the wrong side in all its pairs, so it
        does not collapse when the samples separate. With `side` "lower" or "upper" it is a
        bound, and its other end is 1 or 0.
        """
        tails = tail_probabilities(confidence_level, side)
        R, n = np.atleast_1d(self.estimate), self._units
        # The true variance cannot exceed the binomial one, though its estimate can.
        variance = np.minimum(self.standard_error**2, R * (1 - R) / n)
        low = 1 - _upper_end(1 - R, variance, n, 1 - tails[0]) if 0 in tails else 0 * R
        high = _upper_end(R, variance, n, tails[1]) if 1 in tails else 0 * R + 1
        return interval_of([low, high], "beta", np.ndim(self.estimate) > 0)

    def _summary(self) -> tuple[str, dict[str, str]]:
        lines = {"R": figure(self.estimate)}
        lines["standard error"] = figure(self.standard_error, 3)
        if np.ndim(self.status):
            lines["status"] = tally(self.status)
        return "P(stress < strength): Mann-Whitney", lines


def mann_whitney(*, stress: object, strength: object) -> MannWhitney:
    """Estimate R by the share of pairs in which the stress is below the strength.

    A tie counts as half. The estimate is unbiased for simple random samples (Birnbaum, 1956)
    and for balanced ranked set samples (Sengupta and Mukhuti, 2008), however poor the ranking.
    Other designs are refused. The standard error comes from how each unit's share of wins
    varies within its rank. With a single cycle it compares neighbouring ranks instead, and is
    somewhat too large.

    Examples
    --------
    >>> rs.mann_whitney(stress=[1, 2, 3, 4], strength=[3, 5]).estimate
    0.8125
    """
    samples = paired(stress=stress, strength=strength)
    for name, sample in samples.items():
        refuse_unless_balanced(name, sample, "the Mann-Whitney estimate")
    first, second = samples.values()
    y, x = first._observed.values, second._observed.values
    usable = np.isfinite(y).all(axis=0) & np.isfinite(x).all(axis=0)
    losses, wins = share_below(x, y), np.where(usable, share_below(y, x), np.nan)
    variance = variance_shares(losses, first._layout)[0].sum(axis=0)
    variance += variance_shares(wins, second._layout)[0].sum(axis=0)
    results = wins.mean(axis=0), np.sqrt(variance), np.where(usable, "converged", "failed")
    estimate, error, status = (per_replicate(r, first.values.ndim == 2) for r in results)
    return MannWhitney(estimate, error, status, min(len(y), len(x)))
