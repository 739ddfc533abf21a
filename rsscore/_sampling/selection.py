"""The density g of a selected unit's probability level, for an order statistic."""

from abc import ABC, abstractmethod
from functools import cached_property

import numpy as np
from scipy import special

from .._calculus import Jet, total
from .._checks import Array
from .._families.base import Expected
from .._families.scales import TINY


class Selection(ABC):
    """The densities g of a sample's units, as functions of the link z = log(-log(1 - u)).

    Arrays have a row per unit and a column per replicate.
    """

    size: int
    ranked: bool = True

    @abstractmethod
    def log_g(self, z: Array) -> Jet:
        """Return log g summed over the units, and each unit's two derivatives in z."""

    @abstractmethod
    def cdf(self, z: Array) -> Array:
        """Return G(u), which is uniform when the model is right."""

    @abstractmethod
    def draw(self, rng: np.random.Generator, replicates: int) -> Array:
        """Draw the z of every unit."""

    @abstractmethod
    def moments(self) -> tuple[Array, Array, Array, Array]:
        """Return each unit's E[u] and E[H], and roughly its E[z] and Var[z]."""

    @cached_property
    def expected(self) -> Expected:
        _, hazard, mean, variance = self.moments()
        weights = 1 / variance / (1 / variance).sum()
        centre = (weights * mean).sum()
        spread = (weights * (variance + (mean - centre) ** 2)).sum()
        return Expected(weights, centre, spread, (weights * hazard).sum())


class OrderStatistics(Selection):
    """Rank k of m, perfectly ranked: u is Beta(k, m - k + 1)."""

    def __init__(self, ranks: Array, set_sizes: Array) -> None:
        self.size = len(ranks)
        self.ranked = bool((set_sizes > 1).any())
        self._below = ranks - 1.0
        self._above = (set_sizes - ranks).astype(float)
        self._constant = -special.betaln(self._below + 1, self._above + 1).sum()

    def log_g(self, z: Array) -> Jet:
        # log g = (k - 1) log u - (m - k) H, and log u = z - log s with s = H / u. This is
        # the innermost loop of every study, so arrays are reused where they can be.
        minus_hazard = np.exp(z)
        np.subtract(-TINY, minus_hazard, out=minus_hazard)
        s = np.expm1(minus_hazard)
        np.divide(minus_hazard, s, out=s)
        log_u = np.log(s)
        np.subtract(z, log_u, out=log_u)
        above = minus_hazard * self._above[:, None]
        value = total(log_u, self._below[:, None]) + above.sum(axis=0) + self._constant
        first = np.add(s, minus_hazard, out=minus_hazard)
        first *= self._below[:, None]
        s *= first
        first += above
        return Jet(value, first, np.subtract(first, s, out=s))

    def cdf(self, z: Array) -> Array:
        u = -np.expm1(-np.exp(np.minimum(z, 700)))
        return special.betainc(self._below[:, None] + 1, self._above[:, None] + 1, u)

    def draw(self, rng: np.random.Generator, replicates: int) -> Array:
        z = np.empty((self.size, replicates))
        for rows, k, m in self._kinds:
            z[rows] = np.log(draw_hazards(rng, k, m, (len(rows), replicates)))
        return z

    @cached_property
    def _kinds(self) -> list[tuple[Array, int, int]]:
        ranks = self._below.astype(int) + 1
        return kinds(ranks, ranks + self._above.astype(int))

    def moments(self) -> tuple[Array, Array, Array, Array]:
        k, top = self._below + 1, self._below + self._above + 2
        hazard = special.digamma(top) - special.digamma(top - k)
        # H is close to a gamma variable with the same mean and variance.
        shape = hazard**2 / (_trigamma(top - k) - _trigamma(top))
        mean = np.log(hazard / shape) + special.digamma(shape)
        return k / top, hazard, mean, _trigamma(shape)


def _trigamma(values: Array) -> Array:
    """Evaluate each distinct value once: a long sample repeats a few ranks."""
    distinct, index = np.unique(values, return_inverse=True)
    return special.zeta(2, distinct)[index]


def kinds(ranks: Array, set_sizes: Array) -> list[tuple[Array, int, int]]:
    """Group the units by rank and set size, as (rows, rank, set size)."""
    order = np.lexsort((ranks, set_sizes))
    changes = (np.diff(ranks[order]) != 0) | (np.diff(set_sizes[order]) != 0)
    groups = np.split(order, np.flatnonzero(changes) + 1)
    return [(rows, int(ranks[rows[0]]), int(set_sizes[rows[0]])) for rows in groups]


def draw_hazards(rng: np.random.Generator, k: int, m: int, shape: tuple[int, int]) -> Array:
    """Draw H = -log(1 - u) for rank k of m, without drawing or sorting the set.

    The gaps between sorted exponentials are independent exponentials, so H is a sum of k
    of them, or -log u is a sum of m - k + 1. When both sums are long, a ratio of two
    gamma variables is quicker.
    """
    terms = min(k, m - k + 1)
    if terms > 6:
        return np.log1p(rng.standard_gamma(k, shape) / rng.standard_gamma(m - k + 1, shape))
    gaps = rng.standard_exponential((terms, *shape))
    partial = np.einsum("i,ijk->jk", 1 / (m - np.arange(terms)), gaps)
    return partial if terms == k else -np.log(-np.expm1(-partial))
