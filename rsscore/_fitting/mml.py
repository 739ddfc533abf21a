"""Modified maximum likelihood for the Weibull family (Tiku, 1967).

With y = log x and z = shape * (y - log scale), each unit's score in z is replaced by its
tangent, delta0 - delta1 * z, at the z that its rank makes typical. The likelihood
equations are then linear in the location and quadratic in 1/shape.
"""

from functools import lru_cache

import numpy as np

from .._checks import Array
from .._families.weibull import Weibull
from .._sampling.layout import Layout
from .likelihood import Model
from .screening import Outcome, screen
from .solution import Solution


@lru_cache(maxsize=16)
def _tangents(layout: Layout) -> tuple[Array, Array]:
    """Return each unit's delta0 and delta1. A simple random sample is taken as sorted."""
    g, n = layout.selection(False), len(layout)
    level = g.moments()[0] if g.ranked else np.arange(1, n + 1) / (n + 1)
    hazard = -np.log1p(-level)
    z = np.log(hazard)
    _, first, second = g.log_g(z[:, None])
    slope = hazard - second[:, 0]
    return 1 - hazard + first[:, 0] + slope * z, slope


def _sorted_within_cycles(y: Array, layout: Layout) -> Array:
    """Give the j-th smallest value of each cycle to its j-th smallest rank."""
    m = layout.set_sizes[0]
    if len(y) % m == 0 and (layout.set_sizes == m).all():
        ranks = layout.ranks.reshape(-1, m)
        if (ranks == ranks[0]).all():
            place = ranks[0].argsort(kind="stable").argsort()
            return np.sort(y.reshape(-1, m, y.shape[1]), axis=1)[:, place].reshape(y.shape)
    raise ValueError(
        "sort_cycles needs whole cycles, one after another, each with the same ranks in "
        "the same order; reorder the sample, or leave sort_cycles off."
    )


def _sums(x: Array, layout: Layout, sort_cycles: bool) -> tuple[Array, Array, Array, float]:
    """Return the weighted mean of y, the quadratic's B and C, and the location's shift."""
    y = np.log(x)
    if not layout.selection(False).ranked:
        y.sort(axis=0)
    elif sort_cycles:
        y = _sorted_within_cycles(y, layout)
    intercept, slope = _tangents(layout)
    centre = np.einsum("i,ij->j", slope / slope.sum(), y)
    y -= centre
    linear, square = (
        np.einsum("i,ij->j", intercept, y),
        np.einsum("i,ij,ij->j", slope, y, y),
    )
    return centre, linear, square, intercept.sum() / slope.sum()


def modified(model: Model, columns: tuple[Array, ...], sort_cycles: bool) -> Solution:
    """Estimate every replicate in closed form."""
    if model.family is not Weibull or model.fixed or model.common == 1:
        raise ValueError(
            'method="mml" is for rs.Weibull with free scales and a common or separate '
            'shape; use method="ml" for any other family, common="scale" or fixed values.'
        )
    outcome = screen(model, columns)
    point = np.empty((model.size, len(outcome)))
    with np.errstate(all="ignore"):
        sums = [
            _sums(x, own, sort_cycles)
            for x, own in zip(columns, model.layouts, strict=True)
        ]
        for i, slots in enumerate(model.slots):
            sharing = [i] if model.common is None else range(len(columns))
            n = sum(len(columns[j]) for j in sharing)
            b, c = (sum(sums[j][part] for j in sharing) for part in (1, 2))
            inverse_shape = (np.sqrt(b * b + 4 * n * c) - b) / (2 * n)
            point[slots[0]] = -np.log(inverse_shape)
            point[slots[1]] = sums[i][0] - sums[i][3] * inverse_shape
    outcome[(outcome == 0) & ~np.isfinite(point).all(axis=0)] = Outcome.NO_PEAK
    point[:, outcome > 0] = np.nan
    return Solution(model, columns, point, np.empty((0, len(outcome))), outcome)
