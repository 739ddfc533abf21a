"""The density g of the k-th smallest of m units, perfectly ranked."""

import numpy as np
from numpy.random import Generator
from scipy import special

from .._families.base import BaseFamily
from .._numerics import TINY, Array, Jet
from .selection import Selection

_LARGEST_SORTED = 12  # Up to this set size, sorting beats even a slow quantile function.
_MOST_GAPS = 6  # A sum of more exponentials is slower than two gamma variables.
_SMALL_HAZARD = 0.01  # Above it, exp(-H) - 1 keeps 14 digits in a third of expm1's time.


class OrderStatistics(Selection):
    """Rank k of m: u = F(x) is Beta(k, m - k + 1)."""

    def __init__(self, ranks: Array, set_sizes: Array) -> None:
        super().__init__(ranks, set_sizes)
        self.k, self.m = ranks[:, None].astype(float), set_sizes[:, None].astype(float)
        self.log_c = -special.betaln(self.k, self.m - self.k + 1)

    def log_g(self, z: Array) -> Jet:
        """log g = log c + (k - 1) log u - (m - k) H, where H = exp(z) and u = 1 - exp(-H)."""
        # This is the inner loop of every study, and fresh arrays would slow it by a tenth.
        minus_H = np.exp(z)
        np.subtract(-TINY, minus_H, out=minus_H)
        s = np.exp(minus_H) - 1
        np.expm1(minus_H, out=s, where=minus_H > -_SMALL_HAZARD)
        np.divide(minus_H, s, out=s)  # H / u, which stays near 1 when both are tiny.
        above = (self.m - self.k) * minus_H  # This term is its own derivative.
        value = z - np.log(s)  # log u.
        value *= self.k - 1
        value += above
        value += self.log_c
        first = np.add(s, minus_H, out=minus_H)
        first *= self.k - 1  # The derivative of (k - 1) log u.
        s *= first
        first += above
        return Jet(value, first, np.subtract(first, s, out=s))

    def draw_links(self, k: int, m: int, shape: tuple[int, int], rng: Generator) -> Array:
        return np.log(draw_hazards(k, m, shape, rng))

    def draw(self, law: BaseFamily, replicates: int, rng: Generator) -> Array:
        if law._variates is None or self.m.max() > _LARGEST_SORTED:
            return super().draw(law, replicates, rng)
        # This family's quantiles are slower than drawing small sets and sorting them.
        x = np.empty((self.size, replicates))
        for rows, k, m in self.kinds:
            sets = np.sort(law._variates(rng, (m, len(rows), replicates)), axis=0)
            x[rows] = sets[m - k if law._reversed else k - 1]
        return x

    def moments(self) -> tuple[Array, Array, Array, Array]:
        k, m = np.array([(k, m) for _, k, m in self.kinds]).T
        H = special.digamma(m + 1) - special.digamma(m + 1 - k)
        # H is close to a gamma variable with the same mean and variance.
        shape = H**2 / (special.zeta(2, m + 1 - k) - special.zeta(2, m + 1))
        mean = np.log(H / shape) + special.digamma(shape)
        return k / (m + 1), H, mean, special.zeta(2, shape)


def draw_hazards(k: int, m: int, shape: tuple[int, int], rng: Generator) -> Array:
    """Draw H = -log(1 - u) for rank k of m, without drawing or sorting the set.

    The gaps between sorted exponentials are independent exponentials, so H is a sum of k
    of them, or -log u is a sum of m - k + 1. When both sums are long, a ratio of two
    gamma variables is quicker.
    """
    terms = min(k, m - k + 1)
    if terms > _MOST_GAPS:
        return np.log1p(rng.standard_gamma(k, shape) / rng.standard_gamma(m - k + 1, shape))
    gaps = rng.standard_exponential((terms, *shape))
    partial = np.einsum("i,ijk->jk", 1 / (m - np.arange(terms)), gaps)
    return partial if terms == k else -np.log(-np.expm1(-partial))
