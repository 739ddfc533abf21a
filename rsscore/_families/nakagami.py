"""The Nakagami family."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import special

from .._numerics import Array, Jet, total
from .base import Expansion, Expected, Known, Starts
from .family import Family
from .incomplete_gamma import gamma_kernel, gamma_link, gamma_link_in_shape
from .scales import NEAR_CERTAIN

_Data = tuple[Array, Array]
_UPPER_TAIL = 5  # Beyond this H, a quantile is more accurate from 1 - F than from F.
_LEAST_GAP = 1e-14  # Between the log of the mean and the mean log; any less is rounding.


@dataclass(frozen=True)
class Nakagami(Family):
    r"""The Nakagami distribution: :math:`X^2` is gamma with mean :math:`\lambda`.

    .. math:: f(x) = \frac{2}{\Gamma(\alpha)} \left(\frac{\alpha}{\lambda}\right)^\alpha
              x^{2\alpha - 1} e^{-\alpha x^2/\lambda}, \qquad x > 0.

    Kumar and others estimate R for it.

    Parameters
    ----------
    shape : float
        :math:`\alpha`. Every positive value is allowed, also those below 1/2.
    spread : float
        :math:`\lambda = E[X^2]`, in the squared units of the data.

    Examples
    --------
    >>> print(f"{rs.Nakagami(shape=1, spread=4).cdf(2):.4f}")
    0.6321
    """

    shape: float | Array
    spread: float | Array

    def _logpdf(self, x: Array) -> Array:
        a, unit = self.shape, np.sqrt(self.spread)
        constant = np.log(2 / unit) + a * np.log(a) - special.gammaln(a)
        return constant + special.xlogy(2 * a - 1, x / unit) - a * (x / unit) ** 2

    def _link(self, x: Array) -> Array:
        return gamma_link(self.shape, self.shape * x**2 / self.spread)

    def _inverse_link(self, z: Array) -> Array:
        a, H = np.broadcast_arrays(self.shape, np.exp(z))
        y = np.empty(H.shape)
        far = H > _UPPER_TAIL
        y[~far] = special.gammaincinv(a[~far], -np.expm1(-H[~far]))
        y[far] = special.gammainccinv(a[far], np.exp(-H[far]))
        return np.sqrt(y * self.spread / self.shape)

    def _variates(self, rng: np.random.Generator, shape: tuple[int, ...]) -> Array:
        return np.sqrt(rng.standard_gamma(self.shape, shape) * (self.spread / self.shape))

    def _log_odds(self, strength: Self) -> Array:
        a, b = self.shape, strength.shape
        odds = (a / self.spread) / (b / strength.spread)
        holds = special.betainc(a, b, odds / (1 + odds))
        fails = special.betainc(b, a, 1 / (1 + odds))
        # The smaller argument is the exact one, so its tail gives the other where it can.
        holds = np.where((odds > 1) & (fails < NEAR_CERTAIN), 1 - fails, holds)
        fails = np.where((odds < 1) & (holds < NEAR_CERTAIN), 1 - holds, fails)
        return np.log(holds) - np.log(fails)

    @classmethod
    def _prepare(cls, x: Array) -> _Data:
        return x * x, 2 * np.log(x)

    @classmethod
    def _starts(cls, data: _Data, expected: Expected, known: Known) -> Starts:
        """Solve the likelihood equations of a simple random sample, roughly."""
        mean, mean_log = (total(each) / len(each) for each in data)
        log_spread = known.get(1, np.log(mean))
        gap = np.maximum(mean * np.exp(-log_spread) - 1 + log_spread - mean_log, _LEAST_GAP)
        # Two terms of digamma's series turn log(a) - digamma(a) = gap into a quadratic.
        return [[np.log((1 + np.sqrt(1 + 4 * gap / 3)) / (4 * gap)), log_spread]]

    @classmethod
    def _expand(cls, logs: Sequence[Array], data: _Data, ranked: bool) -> Expansion:
        """With y = a x**2 / lambda, log f = log(2/x) + a log y - y - log Gamma(a)."""
        log_a, log_lambda = logs
        square, log_square = data
        n, a = len(square), np.exp(log_a)
        y = square * np.exp(log_a - log_lambda)
        log_y = log_square + (log_a - log_lambda)
        kernel = gamma_kernel(a, y, log_y)  # a log y - y - log Gamma(a), in log a.

        value = n * np.log(2) - total(log_square) / 2 + total(kernel.value)
        by_spread = total(y) - n * a
        hessian = [[total(kernel.hessian), by_spread], [by_spread, -total(y)]]
        log_f = Jet(value, [total(kernel.gradient), by_spread], hessian)
        if not ranked:
            return log_f, None

        z, z_a, z_aa = gamma_link_in_shape(a, y, kernel)
        H = np.exp(z)
        w = np.exp(kernel.value + H - z)  # The derivative of z in log y.
        cross = -w * (kernel.gradient + (H - 1) * z_a)
        curvature = w * (a - y + (H - 1) * w)
        return log_f, Jet(z, [z_a, -w], [[z_aa, cross], [cross, curvature]])
