"""A costly g, prepared once as a cubic spline over the logit t of u."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from .._families.scales import link_from_logit
from .._numerics import TINY, Array, Jet
from .selection import Selection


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

    @cached_property
    def log_du(self) -> Array:
        """The log of each knot's share of the interval from 0 to 1."""
        return sum(self.log_levels) + np.log(np.hypot(self.t, 2) * self.step)

    def position(self, z: Array) -> Jet:
        """Return where z lies, counted in knots, with two derivatives in z.

        Beyond the last knots it is linear in t, and so is a spline continued straight on.
        """
        H = np.exp(z) + TINY
        t_z = H / -np.expm1(-H)
        t = z + H - np.log(t_z)
        last = 2 * np.sinh(self.reach)
        inside = np.fmin(np.fmax(t, -last), last)
        square = inside * inside + 4
        by_t = 1 / (self.step * np.sqrt(square))
        value = (np.arcsinh(inside / 2) + self.reach) / self.step + by_t * (t - inside)
        first = by_t * t_z
        return Jet(value, first, first * (1 + H - t_z - t_z * (t == inside) * t / square))


class Splines:
    """A cubic spline through each row of `tables`, whose columns belong to the knots."""

    def __init__(self, tables: Array) -> None:
        from scipy.interpolate import CubicSpline  # Slow to import, and seldom needed.

        self.pieces = tables.shape[1] - 1
        knots = np.arange(self.pieces + 1)
        coefficients = np.empty((4, len(tables), self.pieces))
        for row, table in enumerate(tables):
            coefficients[:, row] = CubicSpline(knots, table, bc_type="natural").c
        self.coefficients = coefficients.reshape(4, -1)

    def __call__(self, rows: Array, z: Array) -> Jet:
        """Evaluate for each unit the spline of its row, with two derivatives in z."""
        at = Knots().position(z)
        inside = np.fmin(np.fmax(at.value, 0), np.nextafter(self.pieces, 0))
        piece = inside.astype(np.intp)
        x, index = inside - piece, rows * self.pieces + piece
        c3, c2, c1, c0 = (each.take(index) for each in self.coefficients)
        value, slope = ((c3 * x + c2) * x + c1) * x + c0, (3 * c3 * x + 2 * c2) * x + c1
        return continued(Jet(value, slope, 6 * c3 * x + 2 * c2), at, inside)


def continued(spline: Jet, at: Jet, inside: Array) -> Jet:
    """Continue a spline straight on from `inside` to `at`, with its derivatives in z."""
    value, slope, second = spline
    second = second * (at.value == inside) * at.gradient**2 + slope * at.hessian
    return Jet(value + slope * (at.value - inside), slope * at.gradient, second)


class Tabulated(Selection):
    """Units whose log g is given on the knots by `table(k, m)`."""

    def __init__(self, ranks: Array, set_sizes: Array, table: Callable[..., Array]) -> None:
        super().__init__(ranks, set_sizes)
        self.tables = np.array([table(k, m) for _, k, m in self.kinds])
        self.splines = Splines(self.tables)

    def log_g(self, z: Array) -> Jet:
        return self.splines(self.kind_of[:, None], z)

    def moments(self) -> tuple[Array, Array, Array, Array]:
        masses, z = np.exp(self.tables + Knots().log_du), link_from_logit(Knots().t)
        mean = masses @ z
        mean_u = masses @ special.expit(Knots().t)
        return mean_u, masses @ np.exp(z), mean, masses @ z**2 - mean**2
