"""The Nakagami family."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from scipy import special

from .._calculus import Jet
from .._checks import Array
from .base import Expected, Family
from .scales import TINY, gumbel_from_logs


def _gamma_link(a: Any, y: Array) -> Array:
    """Return z = log(-log Q(a, y)), where Q is the gamma distribution's upper tail."""
    below = special.gammainc(a, y)
    z = np.asarray(np.log(-np.log1p(-below)))
    far = (below > 0.999) | (below < TINY)
    if far.any():
        a, y = (np.broadcast_to(v, z.shape)[far] for v in (a, y))
        log_below, log_above = np.log(below[far]), np.log(special.gammaincc(a, y))
        # Where a tail underflows, the first terms of its expansion are exact enough.
        front = special.xlogy(a, y) - y - special.gammaln(a)
        low, high = log_below < -690, (log_above < -690) & np.isfinite(y)
        series = special.hyp1f1(1, a[low] + 1, y[low])
        log_below[low] = front[low] + np.log(series / a[low])
        gap = y[high] + 1 - a[high]
        log_above[high] = front[high] - np.log(gap + (a[high] - 1) / (gap + 2))
        z[far] = gumbel_from_logs(log_below, log_above)
    return z


def _trigamma(a: Array) -> Array:
    """Return the derivative of digamma, to 1e-9: a recurrence, then Stirling's series."""
    inverses = 1 / np.add.outer(np.arange(7.0), a)
    squares = inverses * inverses
    r, s = inverses[6], squares[6]
    tail = r + s * (0.5 + r * (1 / 6 - s * (1 / 30 - s * (1 / 42 - s / 30))))
    return tail + squares[:6].sum(axis=0)


@dataclass(frozen=True)
class Nakagami(Family):
    r"""The Nakagami distribution: :math:`X^2` is gamma with mean :math:`\lambda`.

    .. math:: f(x) = \frac{2}{\Gamma(\alpha)} \left(\frac{\alpha}{\lambda}\right)^\alpha
              x^{2\alpha - 1} e^{-\alpha x^2/\lambda}, \qquad x > 0.

    Parameters
    ----------
    shape : float
        :math:`\alpha`. Every positive value is allowed, also those below 1/2.
    spread : float
        :math:`\lambda = E[X^2]`, in the squared units of the data.

    References
    ----------
    Kumar and others.

    Examples
    --------
    >>> print(f"{rs.Nakagami(shape=1, spread=4).cdf(2):.4f}")
    0.6321
    """

    shape: Any
    spread: Any

    def _logpdf(self, x: Array) -> Array:
        a, unit = self.shape, np.sqrt(self.spread)
        constant = np.log(2 / unit) + a * np.log(a) - special.gammaln(a)
        return constant + special.xlogy(2 * a - 1, x / unit) - a * (x / unit) ** 2

    def _link(self, x: Array) -> Array:
        return _gamma_link(self.shape, self.shape * x**2 / self.spread)

    def _inverse_link(self, z: Array) -> Array:
        a, hazard = np.broadcast_arrays(self.shape, np.exp(z))
        y = np.empty(hazard.shape)
        far = hazard > 5
        y[~far] = special.gammaincinv(a[~far], -np.expm1(-hazard[~far]))
        y[far] = special.gammainccinv(a[far], np.exp(-hazard[far]))
        return np.sqrt(y * self.spread / self.shape)

    def _variates(self, rng: np.random.Generator, shape: tuple[int, ...]) -> Array:
        return np.sqrt(rng.standard_gamma(self.shape, shape) * (self.spread / self.shape))

    def _log_odds(self, strength: Self) -> Array:
        a, b = self.shape, strength.shape
        odds = (a / self.spread) / (b / strength.spread)
        # The incomplete beta function is given its smaller argument, which is exact.
        small, flip = np.minimum(odds, 1 / odds), odds > 1
        first, second, w = np.where(flip, b, a), np.where(flip, a, b), small / (1 + small)
        below = np.asarray(special.betainc(first, second, w))
        above = np.array(1 - below)
        far = below > 0.999
        above[far] = special.betaincc(first[far], second[far], np.asarray(w)[far])
        return np.where(flip, -1, 1) * (np.log(below) - np.log(above))

    @classmethod
    def _prepare(cls, x: Array) -> tuple[Array, Array, Array, Array]:
        log_square = 2 * np.log(x)
        return x * x, log_square, (x * x).sum(axis=0), log_square.sum(axis=0)

    @classmethod
    def _starts(cls, data: Any, expected: Expected, known: dict[int, Any]) -> list[Any]:
        mean, mean_log = data[2] / len(data[0]), data[3] / len(data[0])
        log_spread = known.get(1, np.log(mean))
        gap = np.maximum(mean * np.exp(-log_spread) - 1 + log_spread - mean_log, 1e-14)
        # Two terms of digamma's series turn log(a) - digamma(a) = gap into a quadratic.
        return [[np.log((1 + np.sqrt(1 + 4 * gap / 3)) / (4 * gap)), log_spread]]

    @classmethod
    def _expand(
        cls, logs: Sequence[Array], data: Any, ranked: bool
    ) -> tuple[Jet, Jet | None]:
        (log_a, log_spread), (square, log_square, sum_square, sum_log) = logs, data
        n, a = len(square), np.exp(log_a)
        log_gamma, digamma = special.gammaln(a), special.digamma(a)
        ratio = sum_square * np.exp(-log_spread)
        fit = a * (sum_log - n * log_spread - ratio)
        by_shape, by_spread = fit + n * a * (log_a + 1 - digamma), a * (ratio - n)
        bend = by_shape + n * a * (1 - a * _trigamma(a))
        logf = Jet(
            fit + n * (np.log(2) + a * log_a - log_gamma) - sum_log / 2,
            [by_shape, by_spread],
            [[bend, by_spread], [by_spread, -a * ratio]],
        )
        if not ranked:
            return logf, None

        # F has no closed derivative in the shape, so that one direction is differenced.
        y, log_y = square * np.exp(log_a - log_spread), log_square + (log_a - log_spread)
        h = 1e-4
        nudges = np.exp([0, h, -h])[:, None, None]
        z, up, down = _gamma_link(a * nudges, y * nudges)
        z_shape, hazard = (up - down) / (2 * h), np.exp(z)
        w = np.exp(a * log_y - y - log_gamma + hazard - z)
        cross = -w * (a * (log_y + 1 - digamma) - y + (hazard - 1) * z_shape)
        hessian = [
            [(up + down - 2 * z) / h**2, cross],
            [cross, w * (a - y + (hazard - 1) * w)],
        ]
        return logf, Jet(z, [z_shape, -w], hessian)
