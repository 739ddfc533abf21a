"""The inverse Lomax family."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.special import xlogy

from .._numerics import Array, Jet, total
from .base import Expansion, Expected, Known, Starts
from .family import Family

_Data = tuple[Array, Array]
_LEAST_EXCESS = 0.03  # Of the scatter over the limit's. It keeps the start off the limit.
_FEW_VALUES = 15  # With fewer, even a modest range can give the likelihood several maxima.


@dataclass(frozen=True)
class InverseLomax(Family):
    r"""The inverse Lomax distribution, :math:`F(x) = (1 + \rho/x)^{-\omega}` for x > 0.

    As the shape grows and the scale shrinks with their product :math:`\lambda` fixed, it
    tends to the inverse exponential, :math:`\exp(-\lambda/x)`. A fit whose likelihood is
    highest in that limit has the status "boundary". See Al-Omari and others (2021).

    Parameters
    ----------
    shape : float
        :math:`\omega`.
    scale : float
        :math:`\rho`, in the units of the data.

    Examples
    --------
    >>> print(f"{rs.InverseLomax(shape=3, scale=2).cdf(2):.4f}")
    0.1250
    """

    shape: float | Array
    scale: float | Array

    _reversed = True
    _ridge = (-1, 1)

    def _logpdf(self, x: Array) -> Array:
        wide = x + self.scale
        below = xlogy(self.shape - 1, x / wide)
        above = (1 - self.shape) * np.log1p(self.scale / x)
        power = np.where(x < self.scale, below, above)
        return np.log(self.shape * self.scale) - 2 * np.log(wide) + power

    def _link(self, x: Array) -> Array:
        return np.log(self.shape * np.log1p(self.scale / x))

    def _inverse_link(self, z: Array) -> Array:
        return self.scale / np.expm1(np.exp(z) / self.shape)

    def _log_odds(self, strength: Self) -> Array | None:
        if not np.array_equal(self.scale, strength.scale, equal_nan=True):
            return None
        return np.log(strength.shape) - np.log(self.shape)

    @classmethod
    def _prepare(cls, x: Array) -> _Data:
        return x, total(np.log(x))

    @classmethod
    def _starts(cls, data: _Data, expected: Expected, known: Known) -> Starts:
        """Match the mean of H, and the spread of log x, to what the ranks lead us to expect."""
        x, log_shape, log_scale = data[0], known.get(0), known.get(1)

        def at_scale(log_rho: Array) -> list[Array]:
            d = np.log1p(np.exp(log_rho) / x)
            return [np.log(expected.hazard / expected.average(d)), log_rho]

        def scale_for(omega: Array) -> Array:
            d = expected.hazard / omega
            return centre + expected.mean + d + np.log(-np.expm1(-d) / expected.hazard)

        if log_scale is not None:
            return [at_scale(log_scale)]
        y = np.log(x)
        centre = expected.average(y)
        if log_shape is not None:
            return [[log_shape, scale_for(np.exp(log_shape))]]

        # In the limit log x scatters exactly as z does; a smaller shape scatters more.
        ratio = np.sqrt(expected.average((y - centre) ** 2) / expected.variance)
        excess = np.maximum(ratio - 1, _LEAST_EXCESS)
        first = at_scale(scale_for((0.75 - 0.8 / (excess + 2)) / excess))

        # A few values, or a wide range of them, can put several maxima on the ridge.
        low, high = y.min(axis=0), y.max(axis=0)
        wide = high - low > (2 if len(y) < _FEW_VALUES else 1.5 + 2 * np.log(len(y)))
        rivals = [low - 2, (low + high) / 2, high] if wide.any() else []
        return [first, *(at_scale(np.where(wide, each, np.nan)) for each in rivals)]

    @classmethod
    def _expand(cls, logs: Sequence[Array], data: _Data, ranked: bool) -> Expansion:
        """With d = log(1 + rho/x), log f = log(omega rho / x**2) - (omega + 1) d."""
        log_omega, log_rho = logs
        x, sum_log_x = data
        n, omega, rho = len(x), np.exp(log_omega), np.exp(log_rho)
        d = np.log1p(rho / x)
        w = rho / (rho + x)  # The derivative of d in log rho. Its own is w (1 - w).
        sum_d, sum_w = total(d), total(w)

        value = n * (log_omega + log_rho) - 2 * sum_log_x - (omega + 1) * sum_d
        gradient = [n - omega * sum_d, n - (omega + 1) * sum_w]
        cross = -omega * sum_w
        hessian = [[-omega * sum_d, cross], [cross, -(omega + 1) * (sum_w - total(w, w))]]
        log_f = Jet(value, gradient, hessian)
        if not ranked:
            return log_f, None
        slope = w / d  # H = omega d, so z = log omega + log d.
        curvature = slope * (1 - w - slope)
        return log_f, Jet(log_omega + np.log(d), [1, slope], [[0, 0], [0, curvature]])
