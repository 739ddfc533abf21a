"""The density g of a unit ranked by a correlated normal score (Dell and Clutter, 1972)."""

from functools import lru_cache

import numpy as np
from scipy import special

from .._checks import Array
from .._families.scales import gumbel_from_logs
from .selection import draw_hazards
from .tabulated import LOG_U, LOG_V, Tabulated

_LOG_ROOT_2PI = 0.5 * np.log(2 * np.pi)


@lru_cache(maxsize=512)
def _blurred_beta(k: int, m: int, correlation: float) -> Array:
    """Return log g on the knots: the Beta density, averaged over the ranker's error.

    A unit with normal score w is ranked by v = correlation * w + noise * e. The integrand
    in e is log-concave, so Gauss-Hermite nodes are centred on its peak and scaled to it.
    """
    w = np.where(LOG_U < LOG_V, special.ndtri_exp(LOG_U), -special.ndtri_exp(LOG_V))
    noise = np.sqrt(1 - correlation**2)
    peak, width = np.zeros_like(w), np.ones_like(w)
    for _ in range(25):
        v = correlation * w + noise * peak
        low, high = (np.sqrt(2 / np.pi) / special.erfcx(x / np.sqrt(2)) for x in (-v, v))
        bend = (k - 1) * low * (low + v) + (m - k) * high * (high - v)
        width = (1 + noise**2 * bend) ** -0.5
        peak += (noise * ((k - 1) * low - (m - k) * high) - peak) * width**2
    nodes, weights = special.roots_hermitenorm(40)
    e = peak + width * nodes[:, None]
    v = correlation * w + noise * e
    terms = (k - 1) * special.log_ndtr(v) + (m - k) * special.log_ndtr(-v) - e**2 / 2
    terms += (np.log(weights) + nodes**2 / 2)[:, None]
    constant = _LOG_ROOT_2PI + special.betaln(k, m - k + 1)
    return special.logsumexp(terms, axis=0) + np.log(width) - constant


class ImperfectlyRanked(Tabulated):
    """Rank k of m by a score whose correlation with the value's normal score is below 1."""

    def __init__(self, ranks: Array, set_sizes: Array, correlation: float) -> None:
        super().__init__(ranks, set_sizes, lambda k, m: _blurred_beta(k, m, correlation))
        self._correlation = correlation

    def draw(self, rng: np.random.Generator, replicates: int) -> Array:
        w = np.sqrt(1 - self._correlation**2) * rng.standard_normal((self.size, replicates))
        for rows, k, m in self._kinds:
            hazards = draw_hazards(rng, k, m, (len(rows), replicates))
            w[rows] -= self._correlation * special.ndtri_exp(-hazards)
        return gumbel_from_logs(special.log_ndtr(w), special.log_ndtr(-w))
