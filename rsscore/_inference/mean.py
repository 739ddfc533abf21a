"""An estimate of the population's mean that needs no family."""

from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from .._checks import tail_probabilities, warn
from .._numerics import Array, per_replicate
from .._sampling.samples import as_sample
from .._summary import Summarised, figure
from .intervals import ConfidenceInterval, interval_of
from .within_ranks import refuse_unless_balanced, variance_shares

_ROUNDING = 1e-14  # A standard error below this share of the values is only their rounding.


@dataclass(frozen=True, repr=False, eq=False)
class Mean(Summarised):
    """The result of `mean`. For a batch, each attribute is an array.

    Attributes
    ----------
    estimate, standard_error : float
        The mean of the values, and its standard error from the scatter within ranks.
    degrees_of_freedom : float
        Those of the standard error, by Welch and Satterthwaite's approximation.
    """

    estimate: float | Array
    standard_error: float | Array
    degrees_of_freedom: float | Array

    def confidence_interval(
        self, confidence_level: float = 0.95, *, side: str = "two-sided"
    ) -> ConfidenceInterval:
        """Return Student's interval for the mean. Under skew it tends to lie too low.

        With `side` "lower" or "upper" it is a bound, and its other end is infinite. The book's
        page on coverage says how often it misses.
        """
        ends = [self.estimate - np.inf, self.estimate + np.inf]
        for row, tail in tail_probabilities(confidence_level, side).items():
            t = stdtrit(self.degrees_of_freedom, tail)
            ends[row] = self.estimate + t * self.standard_error
        return interval_of(np.array(ends), "t", np.ndim(self.estimate) > 0)

    def _summary(self) -> tuple[str, dict[str, str]]:
        lines = {"mean": figure(self.estimate)}
        lines["standard error"] = figure(self.standard_error, 3)
        if np.ndim(self.estimate) == 0:
            lines["95% interval"] = " to ".join(map(figure, self.confidence_interval()))
        return "Population mean, with no family assumed", lines


def mean(sample: object) -> Mean:
    r"""Estimate the population's mean, with a standard error and an interval.

    The mean of the values is unbiased for a simple random sample, and for a ranked set
    sample, single or double, that measures every rank equally often, however poor the
    ranking. Other designs and censored values are refused. With sets of m, c cycles and a
    variance :math:`s_k^2` among the values of rank k, the squared standard error is
    :math:`\sum_k s_k^2 / (m^2 c)`. A single cycle has no repeats, and compares neighbouring
    ranks instead. Plain values are a simple random sample, and a batch gives a result per
    replicate.

    Examples
    --------
    >>> result = rs.mean(rs.RSS(2, cycles=2).observe([1, 4, 3, 6]))
    >>> result.estimate, round(result.standard_error, 3), result.degrees_of_freedom
    (3.5, 0.707, 2.0)
    """
    sample = as_sample("sample", sample)
    refuse_unless_balanced("sample", sample, "the mean")
    values, layout = sample._observed.values, sample._layout
    if not (finite := np.isfinite(values).all(axis=0)).all():
        raise ValueError(
            f"Replicate {finite.argmin()} holds a NaN or an infinity; give finite values."
        )
    shares, freedom = variance_shares(values, layout)
    variance = shares.sum(axis=0)
    flat = np.sqrt(variance) <= _ROUNDING * np.abs(values).max(axis=0)
    if flat.any():
        warn(
            "The values do not vary within ranks, so the standard error is 0 and the interval "
            "says nothing; measure more finely, or add cycles."
        )
    equal = np.ones_like(shares) / len(shares)
    weights = np.divide(shares, variance, out=equal, where=~flat)
    degrees = 1 / (weights**2 / freedom[:, None]).sum(axis=0)
    figures = values.mean(axis=0), np.sqrt(variance), degrees
    return Mean(*(per_replicate(each, sample.values.ndim == 2) for each in figures))
