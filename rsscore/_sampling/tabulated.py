"""A costly g, prepared once as a cubic spline of log g over the logit of u."""

from collections.abc import Callable

import numpy as np
from scipy import special

from .._calculus import Jet
from .._checks import Array
from .._families.scales import TINY, gumbel_from_logit, logit_from_gumbel
from .selection import Selection, kinds

# The knots are even in s = asinh(t / 2): close together where a density has its shape,
# and far apart in the tails, where log g is almost a straight line in t = logit(u).
_REACH, _STEP = 7.0, 0.005
_KNOTS = np.linspace(-_REACH, _REACH, round(2 * _REACH / _STEP) + 1)
LOGITS = 2 * np.sinh(_KNOTS)
LOG_U, LOG_V = special.log_expit(LOGITS), special.log_expit(-LOGITS)
# Trapezoid weights in s, which are exact to rounding for these smooth, fading integrands.
_LOG_DU = LOG_U + LOG_V + np.log(2 * np.cosh(_KNOTS) * _STEP)


class Tabulated(Selection):
    """Units whose log g is given on `LOGITS` by `table(rank, set_size)`."""

    def __init__(
        self, ranks: Array, set_sizes: Array, table: Callable[[int, int], Array]
    ) -> None:
        from scipy.interpolate import CubicSpline  # Slow to import, and seldom needed.

        self.size = len(ranks)
        self._kinds = kinds(ranks, set_sizes)
        self._tables = np.array([table(k, m) for _, k, m in self._kinds])
        spline = CubicSpline(np.arange(len(_KNOTS)), self._tables, axis=1)
        self._coefficients = spline.c.transpose(0, 2, 1).reshape(4, -1)
        self._kind_of = np.empty(self.size, dtype=np.intp)
        for index, (rows, _, _) in enumerate(self._kinds):
            self._kind_of[rows] = index
        self._first_piece = self._kind_of[:, None] * (len(_KNOTS) - 1)
        self._masses = np.exp(self._tables + _LOG_DU)

    def log_g(self, z: Array) -> Jet:
        hazard = np.exp(z) + TINY
        t_z = hazard / -np.expm1(-hazard)
        t = z + hazard - np.log(t_z)
        inside = np.fmin(np.fmax(t, LOGITS[1]), LOGITS[-2])
        position = (np.arcsinh(inside / 2) + _REACH) / _STEP
        piece = position.astype(np.intp)
        x = position - piece
        piece += self._first_piece
        c3, c2, c1, c0 = (row.take(piece) for row in self._coefficients)
        c3 *= x
        s_t = 1 / np.sqrt(inside * inside + 4)
        by_t = ((3 * c3 + 2 * c2) * x + c1) * s_t / _STEP
        bend = ((6 * c3 + 2 * c2) / _STEP**2 - by_t * inside) * s_t * s_t
        value = ((c3 + c2) * x + c1) * x + c0 + by_t * (t - inside)
        first = by_t * t_z
        second = bend * t_z * t_z * (t == inside) + first * (1 + hazard - t_z)
        return Jet(value.sum(axis=0), first, second)

    def cdf(self, z: Array) -> Array:
        from scipy.interpolate import CubicSpline

        s = np.clip(np.arcsinh(logit_from_gumbel(z) / 2), -_REACH, _REACH)
        result = np.empty(z.shape)
        for (rows, _, _), masses in zip(self._kinds, self._masses, strict=True):
            result[rows] = CubicSpline(_KNOTS, masses / _STEP).antiderivative()(s[rows])
        return np.clip(result, 0, 1)

    def moments(self) -> tuple[Array, Array, Array, Array]:
        z = gumbel_from_logit(LOGITS)
        level, hazard, mean, square = (
            (self._masses * v).sum(axis=1)[self._kind_of]
            for v in (np.exp(LOG_U), -LOG_V, z, z * z)
        )
        return level, hazard, mean, square - mean**2
