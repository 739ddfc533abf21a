"""The Topp-Leone family."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.special import xlogy

from .._numerics import Array, Jet, total
from .base import Expansion, Expected, Known, Starts
from .family import Family

_Data = tuple[Array, Array, Array]


def _depth(x: Array) -> Array:
    """Return -log(x(2 - x)), accurately at both ends of (0, 1)."""
    return np.log1p((1 - x) ** 2 / (x * (2 - x)))


@dataclass(frozen=True)
class ToppLeone(Family):
    r"""The Topp-Leone distribution, :math:`F(x) = (x(2-x))^\alpha` for :math:`0 < x < 1`.

    Almarashi and others (2021) estimate R for it.

    Parameters
    ----------
    shape : float
        :math:`\alpha`. The larger it is, the closer the values lie to 1.

    Examples
    --------
    >>> print(f"{rs.ToppLeone(shape=2).cdf(0.5):.4f}")
    0.5625
    """

    shape: float | Array

    _support = (0.0, 1.0)
    _reversed = True

    def _logpdf(self, x: Array) -> Array:
        return np.log(2 * self.shape * (1 - x)) + xlogy(self.shape - 1, x * (2 - x))

    def _link(self, x: Array) -> Array:
        return np.log(self.shape * _depth(x))

    def _inverse_link(self, z: Array) -> Array:
        log_base = np.exp(z) / -self.shape
        return np.exp(log_base) / (1 + np.sqrt(-np.expm1(log_base)))

    def _log_odds(self, strength: Self) -> Array:
        return np.log(strength.shape) - np.log(self.shape)

    @classmethod
    def _prepare(cls, x: Array) -> _Data:
        """Keep each log d, the sum of d, and the part of log f that is free of alpha."""
        d = _depth(x)
        return np.log(d), total(d), total(np.log(2 - 2 * x) + d)

    @classmethod
    def _starts(cls, data: _Data, expected: Expected, known: Known) -> Starts:
        """Match the mean of H = alpha d to what the ranks lead us to expect."""
        log_d, _, _ = data
        return [[np.log(expected.hazard / expected.average(np.exp(log_d)))]]

    @classmethod
    def _expand(cls, logs: Sequence[Array], data: _Data, ranked: bool) -> Expansion:
        """With the depth d, log f = log alpha - alpha d + constant, and H = alpha d."""
        (log_alpha,) = logs
        log_d, sum_d, constant = data
        n, sum_H = len(log_d), np.exp(log_alpha) * sum_d
        log_f = Jet(n * log_alpha - sum_H + constant, [n - sum_H], [[-sum_H]])
        return log_f, Jet(log_alpha + log_d, [1], [[0]])
