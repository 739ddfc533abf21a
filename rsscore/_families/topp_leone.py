"""The Topp-Leone family."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Self

import numpy as np
from scipy.special import xlogy

from .._calculus import Jet
from .._checks import Array
from .base import Expected, Family


def _depth(x: Array) -> Array:
    """Return -log(x(2 - x)), accurately at both ends of (0, 1)."""
    return np.log1p((1 - x) ** 2 / (x * (2 - x)))


@dataclass(frozen=True)
class ToppLeone(Family):
    r"""The Topp-Leone distribution, :math:`F(x) = (x(2-x))^\alpha` for :math:`0 < x < 1`.

    Parameters
    ----------
    shape : float
        :math:`\alpha`. The larger it is, the closer the values lie to 1.

    References
    ----------
    Almarashi and others (2021).

    Examples
    --------
    >>> print(f"{rs.ToppLeone(shape=2).cdf(0.5):.4f}")
    0.5625
    """

    shape: Any

    _support: ClassVar[tuple[float, float]] = (0.0, 1.0)
    _reversed: ClassVar[bool] = True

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
    def _prepare(cls, x: Array) -> tuple[Array, Array, Array]:
        depth = _depth(x)
        sum_depth = depth.sum(axis=0)
        return np.log(depth), sum_depth, np.log(2 - 2 * x).sum(axis=0) + sum_depth

    @classmethod
    def _starts(cls, data: Any, expected: Expected, known: dict[int, Any]) -> list[Any]:
        return [[np.log(expected.hazard / expected.average(np.exp(data[0])))]]

    @classmethod
    def _expand(cls, logs: Sequence[Array], data: Any, ranked: bool) -> tuple[Jet, Jet]:
        (log_shape,), (log_depth, sum_depth, constant) = logs, data
        n, hazard = len(log_depth), np.exp(log_shape) * sum_depth
        logf = Jet(n * log_shape - hazard + constant, [n - hazard], [[-hazard]])
        return logf, Jet(log_shape + log_depth, [1], [[0]])
