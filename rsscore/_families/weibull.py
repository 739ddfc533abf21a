"""The Weibull family."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from scipy.special import xlogy

from .._calculus import Jet, total
from .._checks import Array
from .base import Expected, Family


@dataclass(frozen=True)
class Weibull(Family):
    r"""The Weibull distribution, :math:`F(x) = 1 - \exp(-(x/s)^p)` for :math:`x > 0`.

    Parameters
    ----------
    shape : float
        :math:`p`. The larger it is, the less the values scatter.
    scale : float
        :math:`s`, in the units of the data.

    References
    ----------
    Weibull (1951).

    Examples
    --------
    >>> print(f"{rs.Weibull(shape=2, scale=10).cdf(10):.4f}")
    0.6321
    """

    shape: Any
    scale: Any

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
    def _prepare(cls, x: Array) -> tuple[Array, Array]:
        y = np.log(x)
        return y, y.sum(axis=0)

    @classmethod
    def _starts(cls, data: Any, expected: Expected, known: dict[int, Any]) -> list[Any]:
        y = data[0]
        if 1 in known:
            gaps = y - known[1]
            second_moment = expected.variance + expected.mean**2
            shape = np.sqrt(second_moment / expected.average(gaps**2))
            # No unit may start so far above the scale that its H swamps the rest.
            shape /= np.maximum(1, shape * gaps.max(axis=0) / (np.log(len(y)) + 2))
            return [[np.log(shape), known[1]]]
        if 0 not in known:
            centre = expected.average(y)
            spread = expected.average((y - centre) ** 2)
            known = {0: 0.5 * np.log(expected.variance / spread)}
        shape, top = np.exp(known[0]), y.max(axis=0)
        hazard = expected.average(np.exp(shape * (y - top)))
        return [[known[0], top + np.log(hazard / expected.hazard) / shape]]

    @classmethod
    def _expand(cls, logs: Sequence[Array], data: Any, ranked: bool) -> tuple[Jet, Jet]:
        (log_shape, log_scale), (y, sum_y) = logs, data
        n, p = len(y), np.exp(log_shape)
        z = y - log_scale
        z *= p
        hazard = np.exp(z)
        h0 = hazard.sum(axis=0)
        hazard *= z
        h1, h2 = hazard.sum(axis=0), total(hazard, z)
        sum_z = z.sum(axis=0)
        by_scale = p * (h0 - n)
        cross = by_scale + p * h1
        logf = Jet(
            n * log_shape - sum_y + sum_z - h0,
            [n + sum_z - h1, by_scale],
            [[sum_z - h1 - h2, cross], [cross, -p * p * h0]],
        )
        down = -p
        return logf, Jet(z, [z, down], [[z, down], [down, 0]])
