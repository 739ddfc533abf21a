"""The Weibull family."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.special import xlogy

from .._numerics import Array, Jet, total
from .base import Expansion, Expected, Known, Starts
from .family import Family


@dataclass(frozen=True)
class Weibull(Family):
    r"""The distribution of Weibull (1951), :math:`F(x) = 1 - \exp(-(x/s)^p)` for x > 0.

    Parameters
    ----------
    shape : float
        :math:`p`. The larger it is, the less the values scatter.
    scale : float
        :math:`s`, in the units of the data.

    Examples
    --------
    >>> print(f"{rs.Weibull(shape=2, scale=10).cdf(10):.4f}")
    0.6321
    """

    shape: float | Array
    scale: float | Array

    def _logpdf(self, x: Array) -> Array:
        ratio = x / self.scale
        power = xlogy(self.shape - 1, ratio) - ratio**self.shape
        return np.log(self.shape / self.scale) + power

    def _link(self, x: Array) -> Array:
        return self.shape * (np.log(x) - np.log(self.scale))

    def _inverse_link(self, z: Array) -> Array:
        return np.exp(z * (1 / self.shape) + np.log(self.scale))

    def _log_odds(self, strength: Self) -> Array | None:
        if not np.array_equal(self.shape, strength.shape, equal_nan=True):
            return None
        return self.shape * (np.log(strength.scale) - np.log(self.scale))

    @classmethod
    def _prepare(cls, x: Array) -> Array:
        return np.log(x)

    @classmethod
    def _starts(cls, y: Array, expected: Expected, known: Known) -> Starts:
        """Match the spread of z and the mean of H to what the ranks lead us to expect."""
        log_shape, log_scale = known.get(0), known.get(1)
        if log_scale is not None:
            gaps = y - log_scale
            p = np.sqrt((expected.variance + expected.mean**2) / expected.average(gaps**2))
            # No unit may start so far above the scale that its H swamps the rest.
            p /= np.maximum(1, p * gaps.max(axis=0) / (np.log(len(y)) + 2))
            return [[np.log(p), log_scale]]
        if log_shape is None:
            variance = expected.average((y - expected.average(y)) ** 2)
            log_shape = np.log(expected.variance / variance) / 2
        p, top = np.exp(log_shape), y.max(axis=0)
        H = expected.average(np.exp(p * (y - top)))
        return [[log_shape, top + np.log(H / expected.hazard) / p]]

    @classmethod
    def _expand(cls, logs: Sequence[Array], y: Array, ranked: bool) -> Expansion:
        """With y = log x and z = p (y - log s), log f = log p - y + z - H."""
        log_p, log_s = logs
        n, p = len(y), np.exp(log_p)
        z = y - log_s
        z *= p
        H = np.exp(z)
        Hz = H * z
        sum_z, sum_H, sum_Hz = total(z), total(H), total(Hz)

        value = n * log_p - total(y) + sum_z - sum_H
        gradient = [n + sum_z - sum_Hz, p * (sum_H - n)]
        cross = p * (sum_H - n + sum_Hz)
        hessian = [[sum_z - sum_Hz - total(Hz, z), cross], [cross, -p * p * sum_H]]
        return Jet(value, gradient, hessian), Jet(z, [z, -p], [[z, -p], [-p, 0]])
