"""The density g of a unit that has been selected twice."""

from functools import lru_cache

import numpy as np
from scipy import special

from .._checks import Array
from .._families.scales import gumbel_from_logit
from .tabulated import LOG_U, LOG_V, LOGITS, Tabulated


def _binomial_tails(m: int, log_u: Array, log_v: Array) -> tuple[Array, Array, Array]:
    """Return the log density, cdf and sf at u of Beta(k, m - k + 1), a row for each k."""
    j = np.arange(m + 1)[:, None]
    exactly = j * log_u + (m - j) * log_v - np.log(m + 1) - special.betaln(j + 1, m - j + 1)
    return (
        exactly[1:] + np.log(j[1:]) - log_u,
        np.logaddexp.accumulate(exactly[::-1])[::-1][1:],
        np.logaddexp.accumulate(exactly)[:-1],
    )


def _one_more(counts: Array, log_below: Array, log_above: Array) -> Array:
    """Update the log weights of "j units lie below u" for one more unit."""
    nothing = np.full((1, counts.shape[1]), -np.inf)
    stays, rises = np.vstack([counts, nothing]), np.vstack([nothing, counts])
    return np.logaddexp(stays + log_above, rises + log_below)


@lru_cache(maxsize=32)
def _second_stage(first: str, m: int) -> tuple[Array, Array]:
    """Return log g and logit G on the knots, a row for each second-stage rank.

    Only positive terms are added, and as logarithms, so nothing cancels or underflows.
    """
    density, below, above = _binomial_tails(m, LOG_U, LOG_V)
    if first == "matched":
        # Rank k of m independent copies of rank k of m: the Beta composed with itself.
        again = [
            [part[k] for part in _binomial_tails(m, below[k], above[k])] for k in range(m)
        ]
        outer, at_least, fewer = np.array(again).transpose(1, 0, 2)
        return outer + density, at_least - fewer

    # `counts[j]`: j of the units so far lie below u. `marked[j]`: so, and one lies at u.
    counts, marked = np.zeros((1, len(LOGITS))), np.empty((0, len(LOGITS)))
    for i in range(m):
        marked = np.logaddexp(_one_more(marked, below[i], above[i]), counts + density[i])
        counts = _one_more(counts, below[i], above[i])
    at_least = np.logaddexp.accumulate(counts[::-1])[::-1][1:]
    return marked, at_least - np.logaddexp.accumulate(counts)[:-1]


class SelectedTwice(Tabulated):
    """Rank k among m first-stage units: a ranked set sample, or m copies of rank k."""

    def __init__(self, ranks: Array, set_sizes: Array, first: str) -> None:
        from scipy.interpolate import CubicSpline

        super().__init__(ranks, set_sizes, lambda k, m: _second_stage(first, m)[0][k - 1])
        self._quantiles = [
            CubicSpline(_second_stage(first, m)[1][k - 1], LOGITS)
            for _, k, m in self._kinds
        ]

    def draw(self, rng: np.random.Generator, replicates: int) -> Array:
        t = np.empty((self.size, replicates))
        for (rows, _, _), quantile in zip(self._kinds, self._quantiles, strict=True):
            t[rows] = quantile(rng.logistic(size=(len(rows), replicates)))
        return gumbel_from_logit(t)
