"""Checking a fitted family against a ranked sample."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy.special import betaincinv, logsumexp

from .._checks import generator, one_of, whole_number
from .._families.base import link
from .._families.scales import probability_from_link
from .._fitting.outcomes import Solution
from .._likelihood.tables import tables_of
from .._numerics import LOG_LIMIT, Array, Axes, Seed, per_replicate
from .._sampling.samples import as_sample, refuse_censored
from .._sampling.tabulated import Splines, b_splines
from .._summary import Summarised, figure
from .fits import fit
from .resampling import p_values
from .results import Fit, title_of

_NAMES = {"ad": "Anderson-Darling", "ks": "Kolmogorov-Smirnov"}
_ROUNDING = 1e-15  # A probability nearer to 1 is rounding, and its log may be infinite.


@np.errstate(all="ignore")
def _levels(solution: Solution, check: str) -> Array:
    """Return a level for each value. They are uniform when the model is right."""
    (part,), (law,) = solution.model.parts, solution.model.laws(solution.point)
    z = link(law, solution.samples[0].values)
    if check == "family" and part.layout.imbalance() is None:
        u = probability_from_link(z)
    else:
        _, _, log_G = tables_of(part.layout, law._reversed)
        rows, z = part.g.kind_of[:, None], np.clip(z, -LOG_LIMIT, np.log(LOG_LIMIT))
        if check == "family":
            shares = np.bincount(part.g.kind_of)[:, None] / part.g.size
            log_G, rows = logsumexp(log_G, axis=0, b=shares, keepdims=True), 0 * rows
        u = np.exp(np.minimum(Splines(b_splines(log_G))(rows, z).value, 0))
    return 1 - u if law._reversed else u


def _distance(levels: Array, statistic: str) -> Array:
    u, n = np.sort(levels, axis=0), len(levels)
    middles = (np.arange(n)[:, None] + 0.5) / n
    if statistic == "ks":
        return np.abs(u - middles).max(axis=0) + 0.5 / n
    u = np.clip(u, _ROUNDING, 1 - _ROUNDING)
    return -n - 2 * (middles * np.log(u) + (1 - middles) * np.log1p(-u)).sum(axis=0)


@dataclass(frozen=True, repr=False, eq=False)
class GoodnessOfFit(Summarised):
    """The result of `goodness_of_fit`. For a batch, the figures are arrays.

    Attributes
    ----------
    statistic, pvalue : float
        A small p-value speaks against the family, or against the assumed ranking.
    levels
        Each value's probability integral transform under the fit, which should be uniform.
    fit : Fit
        The fit that was tested.
    """

    statistic: float | Array
    pvalue: float | Array
    levels: Array
    fit: Fit
    _name: str

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw a probability plot of `levels` against their means, and return the axes.

        The band holds each point 95% of the time for independent uniform levels. Ranking
        and fitting both bring the points closer to the line, so it is generous.
        """
        import matplotlib.pyplot as plt  # Slow to import, and needed only here.

        if self.levels.ndim > 1:
            raise ValueError("A plot shows one sample, but this is a batch; test one row.")
        ax = plt.subplots(figsize=(4, 4))[1] if ax is None else ax
        n = len(self.levels)
        i = np.arange(1, n + 1)
        band = (betaincinv(i, n + 1 - i, tail) for tail in (0.025, 0.975))
        ax.fill_between(i / (n + 1), *band, color="0.88", label="95% band")
        ax.plot([0, 1], [0, 1], color="0.4", linewidth=1)
        ax.plot(i / (n + 1), np.sort(self.levels), "o", color="black", ms=4, label="units")
        ax.set(xlabel="expected probability", ylabel="fitted probability")
        ax.legend(loc="upper left", frameon=False)
        return ax

    def _summary(self) -> tuple[str, dict[str, str]]:
        lines = {self._name: figure(self.statistic, 3), "p-value": figure(self.pvalue, 3)}
        return f"Goodness of fit: {title_of(self.fit)}", lines


def goodness_of_fit(
    sample: object,
    family: object,
    *,
    fixed: Mapping[str, float] | None = None,
    check: str = "family",
    statistic: str = "ad",
    resamples: int = 999,
    rng: Seed = None,
) -> GoodnessOfFit:
    """Test whether a family fits a sample, allowing for each unit's rank.

    The p-value comes from redrawing the design from the fit and refitting, which allows
    for the parameters having been estimated.

    Parameters
    ----------
    sample, family, fixed
        As in `fit`.
    check : {"family", "ranking"}
        "family" compares all the values with the distribution that this design's ranks
        give them together. "ranking" compares each value with the distribution of its own
        rank, which is more sensitive to a ranking that is worse than assumed.
    statistic : {"ad", "ks"}
        Anderson-Darling or Kolmogorov-Smirnov.
    resamples : int
        The number of bootstrap samples.
    rng : optional
        Anything that `numpy.random.default_rng` takes.

    Examples
    --------
    >>> sample = rs.RSS(4, cycles=25).draw(rs.InverseLomax(3, 1), rng=1)
    >>> rs.goodness_of_fit(sample, rs.Weibull, rng=2).pvalue < 0.01
    True
    """
    one_of("check", check, ("family", "ranking"))
    one_of("statistic", statistic, _NAMES)
    resamples, rng = whole_number("resamples", resamples), generator(rng)
    sample = as_sample("sample", sample)
    refuse_censored("sample", sample, "the test")
    assumed = sample.ranking_correlation  # Naming it spares the fit its own test of it.
    fitted = fit(sample, family, fixed=fixed, ranking_correlation=assumed)
    solution, is_batch = fitted._solution, sample.values.ndim == 2

    def distance(own: Solution) -> Array:
        return _distance(_levels(own, check), statistic)

    found = p_values(solution, distance, resamples, rng)
    observed, pvalue = (per_replicate(each, is_batch) for each in found)
    levels = _levels(solution, check)
    levels = levels.T if is_batch else levels[:, 0]
    return GoodnessOfFit(observed, pvalue, levels, fitted, _NAMES[statistic])
