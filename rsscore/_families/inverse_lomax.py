"""The inverse Lomax family."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Self

import numpy as np
from scipy.special import xlogy

from .._calculus import Jet, total
from .._checks import Array
from .base import Expected, Family


@dataclass(frozen=True)
class InverseLomax(Family):
    r"""The inverse Lomax distribution, :math:`F(x) = (1 + \rho/x)^{-\omega}` for x > 0.

    As the shape grows and the scale shrinks with their product :math:`\lambda` fixed, it
    tends to the inverse exponential, :math:`\exp(-\lambda/x)`. A fit whose likelihood is
    highest in that limit has the status "boundary".

    Parameters
    ----------
    shape : float
        :math:`\omega`.
    scale : float
        :math:`\rho`, in the units of the data.

    References
    ----------
    Al-Omari and others (2021).

    Examples
    --------
    >>> print(f"{rs.InverseLomax(shape=3, scale=2).cdf(2):.4f}")
    0.1250
    """

    shape: Any
    scale: Any

    _reversed: ClassVar[bool] = True
    _ridge: ClassVar[tuple[int, ...]] = (-1, 1)

    def _logpdf(self, x: Array) -> Array:
        wide = x + self.scale
        power = np.where(
            x < self.scale,
            xlogy(self.shape - 1, x / wide),
            (1 - self.shape) * np.log1p(self.scale / x),
        )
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
    def _prepare(cls, x: Array) -> tuple[Array, Array]:
        return 1 / x, np.log(x).sum(axis=0)

    @classmethod
    def _starts(cls, data: Any, expected: Expected, known: dict[int, Any]) -> list[Any]:
        inverse = data[0]

        def at_scale(log_scale: Array) -> list[Array]:
            depth = expected.average(np.log1p(np.exp(log_scale) * inverse))
            return [np.log(expected.hazard / depth), log_scale]

        if 1 in known:
            return [at_scale(known[1])]
        y = -np.log(inverse)
        centre = expected.average(y)
        if 0 in known:
            shape = np.exp(known[0])
        else:
            # In the limit log x scatters exactly as z does; a smaller shape scatters more.
            ratio = np.sqrt(expected.average((y - centre) ** 2) / expected.variance)
            excess = np.maximum(ratio - 1, 0.03)
            shape = (0.75 - 0.8 / (excess + 2)) / excess
        t = expected.hazard / shape
        log_scale = centre + expected.mean + t + np.log(-np.expm1(-t) / expected.hazard)
        if 0 in known:
            return [[known[0], log_scale]]

        # A few values, or a wide range of them, can put several peaks on the ridge.
        low, high = y.min(axis=0), y.max(axis=0)
        wide = high - low > (2 if len(y) < 15 else 1.5 + 2 * np.log(len(y)))
        rivals = [low - 2, (low + high) / 2, high] if wide.any() else []
        return [at_scale(log_scale), *(at_scale(np.where(wide, v, np.nan)) for v in rivals)]

    @classmethod
    def _expand(
        cls, logs: Sequence[Array], data: Any, ranked: bool
    ) -> tuple[Jet, Jet | None]:
        (log_shape, log_scale), (inverse, sum_log_x) = logs, data
        n, shape = len(inverse), np.exp(log_shape)
        slope = np.exp(log_scale) * inverse
        depth, rest = np.log1p(slope), np.reciprocal(1 + slope)
        slope *= rest
        d0, d1, d2 = depth.sum(axis=0), slope.sum(axis=0), total(slope, rest)
        minus = -shape
        power, by_shape, cross = minus - 1, minus * d0, minus * d1
        logf = Jet(
            n * (log_shape + log_scale) - 2 * sum_log_x + power * d0,
            [n + by_shape, n + power * d1],
            [[by_shape, cross], [cross, power * d2]],
        )
        if not ranked:
            return logf, None
        slope /= depth
        rest -= slope
        rest *= slope
        return logf, Jet(log_shape + np.log(depth), [1, slope], [[0, 0], [0, rest]])
