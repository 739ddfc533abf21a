"""The likelihood with the ranking's correlation as one more parameter of g.

The correlation is fitted as an angle a, with correlation = cos(a)**2. Perfect and useless
ranking are then ordinary points, at which the likelihood is flat by symmetry.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np

from .._families.base import BaseFamily
from .._numerics import Array, Jet, total
from .._sampling.imperfect import blurred_beta
from .._sampling.tabulated import Knots, continued
from .censored import Censored
from .likelihood import Likelihood, chain_rule
from .tables import with_tails

ANGLE = "ranking angle"
_KNOTS = Knots(step=0.04, reach=5.0)
_MARGIN = 12  # Knots added at each end, beyond which the spline's own ends do not matter.
_SMALL_SET = 12  # The g of a larger set changes faster with the angle, and needs more.


def correlation_at(angle: Array) -> Array:
    return np.cos(angle) ** 2


@lru_cache(maxsize=128)
def _coefficients(k: int, m: int, angles: int) -> Array:
    """Return the B-spline coefficients of the three tables, over a half turn and the knots."""
    from scipy.ndimage import spline_filter1d  # Slow to import, and seldom needed.

    if 2 * k > m + 1:  # The mirror image of a low rank, with its two tails exchanged.
        return _coefficients(m + 1 - k, m, angles)[[0, 2, 1], :, ::-1]
    correlations = correlation_at(np.linspace(0, np.pi / 2, angles // 2 + 1))
    log_g = np.array([blurred_beta(k, m, float(each), _KNOTS) for each in correlations])
    tables = with_tails(np.vstack([log_g, log_g[-2:0:-1]]), _KNOTS)
    margins = [(0, 0), (0, 0), (_MARGIN, _MARGIN)]
    wide = np.pad(tables, margins, "reflect", reflect_type="odd")
    return spline_filter1d(spline_filter1d(wide, axis=2), axis=1, mode="grid-wrap")


@lru_cache(maxsize=4)
def _stacked_coefficients(kinds: tuple[tuple[int, int], ...]) -> Array:
    """Stack the tables of a design once for all its fits, since a large set's take 100 MB."""
    angles = 64 if max(m for _, m in kinds) <= _SMALL_SET else 128
    stack = np.empty((3, len(kinds), angles, len(_KNOTS.t) + 2 * _MARGIN))
    # A rank follows its mirror image, which is then still in the cache.
    for k, m in sorted(kinds, key=lambda kind: (kind[1], abs(kind[1] + 1 - 2 * kind[0]))):
        stack[:, kinds.index((k, m))] = _coefficients(k, m, angles)
    return stack


def _basis(x: Array) -> Array:
    """Return the weights of four neighbouring coefficients, and their two derivatives."""
    y = 1 - x
    xx, yy = x * x, y * y
    value = [yy * y / 6, 2 / 3 - xx * (1 - x / 2), 2 / 3 - yy * (1 - y / 2), xx * x / 6]
    first = [-yy / 2, 1.5 * xx - 2 * x, 2 * y - 1.5 * yy, xx / 2]
    return np.array([value, first, [y, 3 * x - 2, 3 * y - 2, x]])


class WithAngle(NamedTuple):
    """A sample together with the angle at which its ranking is held."""

    values: Array
    censored: Array | None
    angle: Array


@dataclass(frozen=True, eq=False)
class HeldRanking(Censored):
    """Each replicate has a correlation of its own, which comes with its data."""

    @cached_property
    def coefficients(self) -> Array:
        return _stacked_coefficients(tuple((k, m) for _, k, m in self.g.kinds))

    def loglik(self, point: Sequence[Array], data: Any) -> Jet:
        log_f, z = self.expand(point, data)
        term, _, _ = self.surface(z.value, data[1].angle, data[1].censored)
        return chain_rule(log_f, term, z)

    def surface(self, z: Array, angle: Array, marks: Array | None) -> list[Jet]:
        """Return each unit's term, then its two derivatives in the angle, as jets in z."""
        _, _, angles, width = self.coefficients.shape
        at, turn = _KNOTS.position(z), np.nan_to_num(angle) * angles / np.pi
        inside = np.fmin(np.fmax(at.value, 0), width - 2 * _MARGIN - 1)
        piece, sector, near = inside.astype(np.intp), np.floor(turn), np.arange(-1, 3)
        rows = (sector.astype(np.intp) + near[:, None, None, None]) % angles
        rows = rows + angles * self.table_rows(marks)
        columns = _MARGIN + piece + near[:, None, None]
        block = self.coefficients.take(width * rows + columns)

        rates = (angles / np.pi) ** np.arange(3)[:, None, None]
        along = np.einsum("daj,asij->dsij", _basis(turn - sector) * rates, block)
        found = np.einsum("esij,dsij->deij", _basis(inside - piece), along)
        return [continued(Jet(*each), at, inside) for each in found]


@dataclass(frozen=True, eq=False)
class EstimatedRanking(HeldRanking):
    """The angle is the last parameter. Here `g` serves only for the starting points."""

    @cached_property
    def logged(self) -> dict[str, bool]:
        return Likelihood(self.family, self.g, self.fixed).logged | {ANGLE: True}

    def law(self, point: Sequence[Array]) -> BaseFamily:
        return super().law(point[:-1])

    def starts(self, data: Any, known: Mapping[str, Any]) -> list[dict[str, Any]]:
        angle = np.full(data[1].values.shape[1], self.layout.correlation**0.5)
        angle = np.arccos(angle)
        return [{ANGLE: angle, **guess} for guess in super().starts(data, known)]

    def loglik(self, point: Sequence[Array], data: Any) -> Jet:
        log_f, z = self.expand(point[:-1], data)
        term, by_angle, second = self.surface(z.value, point[-1], data[1].censored)
        value, gradient, hessian = chain_rule(log_f, term, z)
        cross = [total(by_angle.gradient, slope) for slope in z.gradient]
        rows = [[*row, entry] for row, entry in zip(hessian, cross, strict=True)]
        last = [*cross, total(second.value)]
        return Jet(value, [*gradient, total(by_angle.value)], [*rows, last])
