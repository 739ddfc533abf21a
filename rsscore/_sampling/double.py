"""The density g of a unit that has been selected twice.

Only positive terms are added, and as logarithms, so nothing cancels or underflows.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from scipy import special

from .._families.scales import link_from_logit
from .._numerics import Array
from .ranks import every_rank
from .tabulated import Knots, Tabulated


class FirstStage(NamedTuple):
    """The ranks of the units that the second stage chooses from, and their set size.

    Without ranks the stage is matched: all have the rank that is then selected.
    """

    ranks: tuple[int, ...] | None
    set_size: int

    def __str__(self) -> str:
        ranks, m = self
        if ranks is None:
            return "matched"
        return "rss" if sorted(ranks) == every_rank(m) else f"ranks {list(ranks)} of {m}"


def log_tails(counts: Array) -> tuple[Array, Array]:
    """Return log G and log(1 - G) of each rank, from the log chances of j units below u."""
    at_least = np.logaddexp.accumulate(counts[::-1])[::-1]
    at_most = np.logaddexp.accumulate(counts)
    return at_least[1:], at_most[:-1]


def one_stage(m: int, log_u: Array, log_v: Array) -> tuple[Array, Array, Array]:
    """Return log g, log G and log(1 - G) for each rank of m. Here v = 1 - u."""
    j = np.arange(m + 1)[:, None]
    counts = j * log_u + (m - j) * log_v - np.log(m + 1) - special.betaln(j + 1, m - j + 1)
    return counts[1:] + np.log(j[1:]) - log_u, *log_tails(counts)


def one_more(counts: Array, log_below: Array, log_above: Array) -> Array:
    """Update the log chances of "j units lie below u" for one more unit."""
    nothing = np.full((1, counts.shape[1]), -np.inf)
    stays, rises = np.vstack([counts, nothing]), np.vstack([nothing, counts])
    return np.logaddexp(stays + log_above, rises + log_below)


@lru_cache(maxsize=32)
def second_stage(first: FirstStage) -> tuple[Array, Array]:
    """Return log g and logit G on the knots, a row for each second-stage rank."""
    density, below, above = one_stage(first.set_size, *Knots().log_levels)
    if first.ranks is None:
        # Rank k of m independent copies of rank k of m: the Beta composed with itself.
        m = first.set_size
        again = [[part[k] for part in one_stage(m, below[k], above[k])] for k in range(m)]
        outer, log_G, log_rest = np.array(again).transpose(1, 0, 2)
        return outer + density, log_G - log_rest

    # `counts[j]`: j of the units so far lie below u. `marked[j]`: so, and one lies at u.
    counts, marked = np.zeros_like(density[:1]), density[:0]
    for i in np.subtract(first.ranks, 1):
        marked = np.logaddexp(one_more(marked, below[i], above[i]), counts + density[i])
        counts = one_more(counts, below[i], above[i])
    log_G, log_rest = log_tails(counts)
    return marked, log_G - log_rest


class SelectedTwice(Tabulated):
    """Rank k among m units, each of which was itself selected by rank."""

    def __init__(self, ranks: Array, set_sizes: Array, first: FirstStage) -> None:
        from scipy.interpolate import CubicSpline  # Slow to import, and seldom needed.

        log_g, logit_G = second_stage(first)
        super().__init__(ranks, set_sizes, lambda k, m: log_g[k - 1])
        t = Knots().t
        self.quantiles = {k: CubicSpline(logit_G[k - 1], t) for _, k, _ in self.kinds}

    def draw_links(self, k: int, m: int, shape: tuple[int, int], rng: Generator) -> Array:
        return link_from_logit(self.quantiles[k](rng.logistic(size=shape)))
