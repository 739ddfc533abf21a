"""The likelihood with the ranking's correlation as one more parameter of g.

The correlation is fitted as an angle a, with correlation = cos(a)**2. Perfect and useless
ranking are then ordinary points, at which the likelihood is flat by symmetry.
"""

from collections.abc import Mapping, Sequence
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from .._numerics import Array, Jet, total
from .._sampling.imperfect import blurred_beta
from .._sampling.tabulated import Knots, Splines, b_splines, cubic
from .censored import Censored
from .likelihood import chain_rule
from .tables import with_tails

ANGLE = "ranking angle"
_KNOTS = Knots(step=0.04, reach=5.0)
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
    return b_splines(spline_filter1d(tables, axis=1, mode="grid-wrap"))


@lru_cache(maxsize=4)
def _splines(kinds: tuple[tuple[int, int], ...]) -> Splines:
    """Stack the tables of a design once for all its fits, since a large set's take 100 MB."""
    angles = 64 if max(m for _, m in kinds) <= _SMALL_SET else 128
    stack = np.empty((3, len(kinds), *_coefficients(*kinds[0], angles).shape[1:]))
    # A rank follows its mirror image, which is then still in the cache.
    for k, m in sorted(kinds, key=lambda kind: (kind[1], abs(kind[1] + 1 - 2 * kind[0]))):
        stack[:, kinds.index((k, m))] = _coefficients(k, m, angles)
    return Splines(stack, _KNOTS)


class EstimatedRanking(Censored):
    """The angle is the last parameter. Here `g` serves only for the starting points."""

    @cached_property
    def logged(self) -> dict[str, bool]:
        return super().logged | {ANGLE: True}

    @cached_property
    def splines(self) -> Splines:
        return _splines(tuple((k, m) for _, k, m in self.g.kinds))

    def starts(self, data: Any, known: Mapping[str, Any]) -> list[dict[str, Any]]:
        angle = np.full(data[1].values.shape[1], np.arccos(self.layout.correlation**0.5))
        return [{ANGLE: angle, **guess} for guess in super().starts(data, known)]

    def surface(self, z: Array, angle: Array, marks: Array | None) -> list[Jet]:
        """Return each unit's term, then its two derivatives in the angle, as jets in z."""
        angles = self.splines.coefficients.shape[2]
        rate = angles / np.pi
        sector, share = np.divmod(np.nan_to_num(angle) * rate, 1)
        near = (sector.astype(np.intp) + np.arange(-1, 3)[:, None, None]) % angles
        jets = self.splines(angles * self.table_rows(marks) + near, z)
        term, first, second = cubic(np.stack(jets, axis=1), share)
        return [Jet(*term), Jet(*first * rate), Jet(*second * rate**2)]

    def loglik(self, point: Sequence[Array], data: Any) -> Jet:
        log_f, z = self.expand(point[:-1], data)
        term, by_angle, second = self.surface(z.value, point[-1], data[1].censored)
        value, gradient, hessian = chain_rule(log_f, term, z)
        cross = [total(by_angle.gradient, slope) for slope in z.gradient]
        rows = [[*row, entry] for row, entry in zip(hessian, cross, strict=True)]
        last = [*cross, total(second.value)]
        return Jet(value, [*gradient, total(by_angle.value)], [*rows, last])
