"""The density g of a unit ranked by a correlated normal score (Dell and Clutter, 1972)."""

from functools import lru_cache

import numpy as np
from numpy.random import Generator
from scipy import special

from .._families.base import BaseFamily
from .._families.scales import link_from_logit
from .._numerics import Array
from .order_statistic import draw_hazards
from .tabulated import Knots, Tabulated

_MODE_FOUND = 1e-6  # The nodes need only be centred to a small share of their spacing.


def normal_scores(knots: Knots) -> Array:
    """Return the normal score of each knot's u, accurate in both tails."""
    log_u, log_v = knots.log_levels
    return np.where(log_u < log_v, special.ndtri_exp(log_u), -special.ndtri_exp(log_v))


@lru_cache(maxsize=2048)
def blurred_beta(k: int, m: int, correlation: float, knots: Knots) -> Array:
    """Return log g on the knots: the Beta density, averaged over the ranker's error."""
    if 2 * k > m + 1:
        return blurred_beta(m + 1 - k, m, correlation, knots)[::-1]
    # A unit with normal score w is ranked by v = correlation * w + noise * e. The integrand
    # in e is log-concave, which suits adaptive Gauss-Hermite quadrature about its mode.
    w = normal_scores(knots)
    noise = np.sqrt(1 - correlation**2)
    mode, width = np.zeros_like(w), np.ones_like(w)
    for _ in range(25):
        v = correlation * w + noise * mode
        low, high = (np.sqrt(2 / np.pi) / special.erfcx(x / np.sqrt(2)) for x in (-v, v))
        curvature = (k - 1) * low * (low + v) + (m - k) * high * (high - v)
        width = (1 + noise**2 * curvature) ** -0.5
        step = (noise * ((k - 1) * low - (m - k) * high) - mode) * width**2
        mode += step
        if np.abs(step).max() < _MODE_FOUND:
            break
    nodes, weights = special.roots_hermitenorm(40)
    e = mode + width * nodes[:, None]
    v = correlation * w + noise * e
    terms = (k - 1) * special.log_ndtr(v) + (m - k) * special.log_ndtr(-v) - e**2 / 2
    terms += (np.log(weights) + nodes**2 / 2)[:, None]
    constant = np.log(2 * np.pi) / 2 + special.betaln(k, m - k + 1)
    return special.logsumexp(terms, axis=0) + np.log(width) - constant


class ImperfectlyRanked(Tabulated):
    """Rank k of m by a score whose correlation with the value's normal score is `rho`."""

    def __init__(self, ranks: Array, set_sizes: Array, rho: float) -> None:
        super().__init__(ranks, set_sizes, lambda k, m: blurred_beta(k, m, rho, Knots()))
        self.rho = rho  # To draw, a bootstrap replaces it with one for each replicate.

    def draw(self, law: BaseFamily, replicates: int, rng: Generator) -> Array:
        """Draw the ranker's score by rank, and then the value that goes with it."""
        w = np.sqrt(1 - self.rho**2) * rng.standard_normal((self.size, replicates))
        for rows, k, m in self.kinds:
            hazards = draw_hazards(k, m, (len(rows), replicates), rng)
            w[rows] -= self.rho * special.ndtri_exp(-hazards)
        t = special.log_ndtr(w) - special.log_ndtr(-w)
        return law._inverse_link(link_from_logit(t))
