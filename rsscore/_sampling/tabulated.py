"""A costly g, prepared once as a cubic spline over the logit t of u."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from .._families.scales import link_from_logit
from .._numerics import TINY, Array, Jet
from .selection import Selection

_MARGIN = 20  # Knots added at each end, beyond which a spline's own ends do not matter.


@dataclass(frozen=True)
class Knots:
    """Knots that are even in s = asinh(t / 2).

    They are close together where a density has its shape, and far apart in the tails,
    where log g is almost a straight line in t.
    """

    step: float = 0.005
    reach: float = 7.0

    @cached_property
    def t(self) -> Array:
        count = round(2 * self.reach / self.step) + 1
        return 2 * np.sinh(np.linspace(-self.reach, self.reach, count))

    @cached_property
    def log_levels(self) -> tuple[Array, Array]:
        """log u and log(1 - u)."""
        return special.log_expit(self.t), special.log_expit(-self.t)


def cubic(coefficients: Iterable[Array], x: Array) -> Jet:
    """Evaluate a B-spline from four neighbouring coefficients, at x knots past the second."""
    a, b, c, d = coefficients
    first, second, third = (c - a) / 2, a - 2 * b + c, d - a + 3 * (b - c)  # At x = 0.
    change = third * x
    value = b + second / 6 + x * (first + x / 2 * (second + change / 3))
    return Jet(value, first + x * (second + change / 2), second + change)


def b_splines(tables: Array) -> Array:
    """Return the coefficients of a natural cubic spline along the last axis, of knots."""
    from scipy.ndimage import spline_filter1d  # Slow to import, and seldom needed.

    # An odd reflection leaves no curvature at the ends, which makes the spline natural.
    margins = [(0, 0)] * (tables.ndim - 1) + [(_MARGIN, _MARGIN)]
    return spline_filter1d(np.pad(tables, margins, "reflect", reflect_type="odd"))


@dataclass(frozen=True, eq=False)
class Splines:
    """Splines as `b_splines` returns them. Their rows are counted across all leading axes."""

    coefficients: Array
    knots: Knots = Knots()

    def __call__(self, rows: Array, z: Array) -> Jet:
        """Evaluate for each unit the spline of its row, with two derivatives in z."""
        H = np.exp(z) + TINY
        t_z = H / -np.expm1(-H)
        value, slope, second = self._at_logit(rows, z + H - np.log(t_z))
        return Jet(value, slope * t_z, (second * t_z + slope * (1 + H - t_z)) * t_z)

    def _at_logit(self, rows: Array, t: Array) -> Jet:
        """Evaluate with derivatives in t. Beyond the last knots a spline goes straight on."""
        step, reach, flat = self.knots.step, self.knots.reach, self.coefficients.ravel()
        inside = np.fmin(np.fmax(t, -2 * np.sinh(reach)), 2 * np.sinh(reach))
        place = (np.arcsinh(inside / 2) + reach) / step  # Counted in knots.
        piece = place.astype(np.intp)
        index = rows * self.coefficients.shape[-1] + piece
        near = [flat[_MARGIN + j :].take(index) for j in (-1, 0, 1, 2)]
        value, slope, second = cubic(near, place - piece)

        square = inside * inside + 4
        rate = 1 / (step * np.sqrt(square))  # Of the place in t.
        slope *= rate
        second = (second * rate**2 - slope * (inside / square)) * (t == inside)
        return Jet(value + slope * (t - inside), slope, second)


class Tabulated(Selection):
    """Units whose log g is given on the knots by `table(k, m)`."""

    def __init__(self, ranks: Array, set_sizes: Array, table: Callable[..., Array]) -> None:
        super().__init__(ranks, set_sizes)
        self.tables = np.array([table(k, m) for _, k, m in self.kinds])
        self.splines = Splines(b_splines(self.tables))

    def log_g(self, z: Array) -> Jet:
        return self.splines(self.kind_of[:, None], z)

    def moments(self) -> tuple[Array, Array, Array, Array]:
        knots = Knots()
        log_du = sum(knots.log_levels) + np.log(np.hypot(knots.t, 2) * knots.step)
        masses, z = np.exp(self.tables + log_du), link_from_logit(knots.t)
        mean, mean_u = masses @ z, masses @ special.expit(knots.t)
        return mean_u, masses @ np.exp(z), mean, masses @ z**2 - mean**2
