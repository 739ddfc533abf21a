"""Starting points by quantile matching. They allow for the ranks, and suit any units."""

from collections.abc import Sequence
from math import prod

import numpy as np

from ..._numerics import TINY, Array, Jet, blocks
from ..._optimize.newton import newton
from ..base import BaseFamily, Expected, Known, Starts
from ..scales import link_from_probability, probability_from_link

_OUTLINE = np.array([0, 0.1, 0.25, 0.5, 0.75, 0.9, 1])  # The sample quantiles to match.
_CANDIDATES, _BEFORE_REFINING = 5000, 100  # A larger grid is sampled at random.
_REFINING_STEPS, _MATCHED = 8, 1e-3  # Enough to come well within a standard error.
_NUDGE = 1e-6  # The step of a forward difference, for the slopes of the residuals.


def typical_links(expected: Expected, count: int) -> Array:
    """Return the z that the design leads us to expect of `count` sorted values."""
    z = link_from_probability((np.arange(count) + 0.5) / count)
    return expected.mean + (z + np.euler_gamma) * np.sqrt(6 * expected.variance) / np.pi


def outline(x: Array, expected: Expected) -> tuple[Array, Array]:
    """Return seven sorted values, from the least to the greatest, and the z due at each.

    Both have three axes: the values, one for the candidates, and the replicates.
    """
    places = np.round(_OUTLINE * (len(x) - 1)).astype(int)
    z = typical_links(expected, len(x))[places]
    return np.sort(x, axis=0)[places, None], z[:, None, None]


def combinations(counts: Sequence[int], most: int) -> Array:
    """Return every way to pick one of each count, a column each, or a scatter of `most`."""
    if prod(counts) <= most:
        return np.indices(counts).reshape(len(counts), prod(counts))
    return np.random.default_rng(0).integers(counts, size=(most, len(counts))).T


def _residuals(law: BaseFamily, values: Array, z: Array) -> Array:
    """Return how far the logit of F at each value is from its due, over its deviation."""
    due = probability_from_link(z)
    F = np.clip(law._rough_cdf(values), TINY, np.nextafter(1, 0))
    return np.sqrt(due * (1 - due)) * np.log(F / (1 - F) * ((1 - due) / due))


def closest(law: BaseFamily, values: Array, z: Array, position: Array, count: int) -> Array:
    """Return which candidates match an outline best, with a row for each of `count`.

    The parameters of `law` have a row per candidate. So that the choices can lead to
    different maxima, each is apart from the earlier ones in some row of `position`.
    """
    misfit = (_residuals(law, values, z) ** 2).sum(axis=0)
    possible = np.isfinite(misfit)
    if len(values) == len(_OUTLINE):  # It holds the extremes, which the support must hold.
        possible &= np.isfinite(law._logpdf(values[[0, -1]]).sum(axis=0))
    misfit = np.where(possible, misfit, np.inf)
    position = np.broadcast_to(position, (len(position), *misfit.shape))
    chosen = [misfit.argmin(axis=0)]
    while len(chosen) < count:
        last = np.take_along_axis(position, chosen[-1][None, None], axis=1)
        misfit[(np.abs(position - last) < 1).all(axis=0)] = np.inf
        chosen.append(misfit.argmin(axis=0))
    return np.array(chosen)


def starts_from_grid(
    family: BaseFamily, x: Array, expected: Expected, known: Known, refined: bool
) -> Starts:
    """Try for each parameter whatever a shape, a scale, a rate or a location could be.

    If the best point is to be `refined`, two quantiles are enough to pick it.
    """
    values, z = outline(x, expected)
    logs, reals = _plausible(values[:, 0])
    free = [j for j in range(len(family._names)) if j not in known]
    pools = [logs if family._logged[j] else reals for j in free]
    grid = combinations(list(map(len, pools)), _BEFORE_REFINING if refined else _CANDIDATES)
    rivals, found = 1 if refined else (1, 1, 2, 4)[min(len(free), 3)], []
    used = slice(1, None, 4) if refined else slice(None)
    for own in blocks(np.arange(x.shape[1]), grid.shape[1] * len(z[used])):
        point = {j: np.broadcast_to(v, x.shape[1:])[own] for j, v in known.items()}
        for j, pool, choice in zip(free, pools, grid, strict=True):
            point[j] = pool[:, own][choice]
        table = np.array(np.broadcast_arrays(*(point[j] for j in sorted(point))))
        position = table[np.array(family._logged)]
        chosen = closest(family._at(table), values[used, :, own], z[used], position, rivals)
        found.append(np.take_along_axis(table, chosen[None], axis=1))
    starts = list(np.concatenate(found, axis=-1).swapaxes(0, 1))
    return [_match(family, starts[0], free, values[1:-1], z[1:-1])] if refined else starts


def _match(family: BaseFamily, start: Array, free: list[int], x: Array, z: Array) -> Array:
    """Match the quantiles by least squares, with the Gauss-Newton method."""
    moves = np.eye(len(start))[:, free, None]

    def closeness(moved: Array, data: tuple[Array, Array]) -> Jet:
        point, values = data[0].copy(), data[1]
        point[free] = moved
        steps = _NUDGE * family._marked_change(point)[:, None] * moves
        points = np.concatenate([point[:, None], point[:, None] + steps], axis=1)
        here, *nudged = _residuals(family._at(points), values, z).swapaxes(0, 1)
        slopes = (nudged - here) / steps.sum(axis=0)[:, None]
        gradient = -np.einsum("jir,ir->jr", slopes, here)
        hessian = -np.einsum("jir,kir->jkr", slopes, slopes)
        return Jet(-(here**2).sum(axis=0) / 2, gradient, hessian)

    logged = np.array(family._logged)[free]
    found = newton(closeness, start[free], (start, x), logged, _REFINING_STEPS, _MATCHED)
    start[free] = found.point
    return start


def _plausible(x: Array) -> tuple[Array, Array]:
    """Return guesses at a positive parameter, as logs, and at a real one, from an outline."""
    least, middle, most, one = x[0], x[3], x[-1], np.ones(x.shape[1])
    size, spread = np.abs(x[2:5]).mean(axis=0), (x[4] + x[5] - x[1] - x[2]) / 4
    size = np.where(size > 0, size, np.abs(x).max(axis=0))
    spread = np.where(spread > 0, spread, np.where(most > least, (most - least) / 4, size))
    below, above = least - spread / 2, most + spread / 2
    scales = [v**power for v in (size, spread) for power in (1, -1, 2)]
    shapes = [0.4 * one, 1.2 * one, 3 * one]
    shapes += [size / spread, spread / size, (size / spread) ** 2]
    edges = [np.maximum(below, np.abs(least) / 2), np.abs(above)]
    others = [spread**2 / size, size / spread**2]
    reals = [middle, below, above, np.log(size), -np.log(size), middle / spread]
    reals += [-middle / spread, 0.1 * one, -0.1 * one, one]
    return np.log([*scales, *shapes, *edges, *others]), np.array(reals)
