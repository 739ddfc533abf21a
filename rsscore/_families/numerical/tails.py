"""Tail probabilities that stay accurate where a family's own have been lost to rounding."""

from functools import cache

import numpy as np

from ..._numerics import TINY, Array
from ..base import BaseFamily, members_where
from ..scales import NEAR_CERTAIN, link_from_logit, link_from_probability

LEAST_TRUSTED = 1e-7  # A smaller tail, if it came by subtraction, has under nine digits.
_ROUNDING = 1e-13  # An integral that corrects a tail by more than this is itself wrong.
_FIRST_STEP = 1e-7  # As a share of x, for measuring the slope of log f.
_STEP, _MOST_GROWTH = 1e-3, 1e4  # Later steps are this share of the density's length.
_LEVEL = 0.1  # For a smaller power of the gap to an end, such steps come too near that end.
_NOT_ZERO = 1e-12  # Keeps an exponential tail's shape from dividing by zero.
_ALL_ROUNDING = -1e6  # Below this log f its differences say nothing, and it is the answer.
_gauss_laguerre = cache(np.polynomial.laguerre.laggauss)


def link_from_tails(
    law: BaseFamily, x: Array, below: Array, above: Array, rough: bool = False
) -> Array:
    """Return z from the smaller tail, integrating the density where it has lost its digits.

    Tails that are `rough` come from quadrature or a difference, and lose them sooner.
    """
    x, below, above = np.broadcast_arrays(x, below, above)
    z = np.asarray(link_from_probability(below))
    far = np.asarray(~((below > LEAST_TRUSTED) & (below < NEAR_CERTAIN)))
    if not far.any():
        return z
    law, x, below, above = members_where(law, far), x[far], below[far], above[far]
    below = np.where(np.isnan(below), 1 - above, below)
    above = np.where(np.isnan(above), 1 - below, above)
    side, tail = np.where(below < above, -1, 1), np.minimum(below, above).clip(0, 1)
    log_tail = np.log(tail)
    # What is left of a subtraction from 1 is a whole number of these small parts.
    rounded = (tail * 2.0**55 % 1 == 0) | (tail < TINY)
    lost = (tail < LEAST_TRUSTED) & (rounded | rough)
    if lost.any():
        found = _log_integral(members_where(law, lost), x[lost], side[lost])
        change = np.abs(np.exp(found) - tail[lost])
        agrees = change < (LEAST_TRUSTED if rough else _ROUNDING)
        log_tail[lost] = np.where(agrees, found, log_tail[lost])
    z[far] = link_from_logit(side * (np.log1p(-tail) - log_tail))
    return z


def _log_integral(law: BaseFamily, x: Array, side: Array) -> Array:
    """Return the log of the mass beyond x by Gauss-Laguerre quadrature, or else NaN."""
    result, log_f = np.full(x.shape, np.nan), law._logpdf(x)
    inside = np.isfinite(log_f)
    if not inside.any():
        return result
    law, x, side, log_f = members_where(law, inside), x[inside], side[inside], log_f[inside]

    # The density falls by a factor e over a certain length, which grows at a certain rate.
    step = _FIRST_STEP * np.abs(x) + TINY
    for _ in range(2):
        length = step / np.abs(law._logpdf(x - side * step) - log_f)
        step = np.fmin(_STEP * length, _MOST_GROWTH * step) + 4 * np.spacing(np.abs(x))
    step = (np.abs(x) + step) - np.abs(x)
    before, after = law._logpdf(x + side * np.array([[-1], [1]]) * step) - log_f
    length = 2 * step / (before - after)
    growth = (before + after) * (length / step) ** 2
    # So does a generalised Pareto density. It is exact for an exponential tail, a power
    # and a power that ends, so in its own hazard v the integrand is close to exp(-v).
    shape = growth / (1 - growth) + _NOT_ZERO
    scale = length * (1 + shape)
    # A density that is nearly level up to an end of the support has no such length.
    gap = np.abs(np.where(side < 0, *law._support) - x)
    power = (log_f - law._logpdf(x + side * gap / 2)) / np.log(2)
    level = np.abs(power) < _LEVEL
    shape, scale = np.where(level, [-1 / (1 + power), gap / (1 + power)], [shape, scale])
    v, weights = (each[:, None] for each in _gauss_laguerre(10))
    stretch = np.expm1(shape * v)
    ratios = np.exp(law._logpdf(x + side * scale * stretch / shape) - log_f + v)
    mass = scale * np.nansum(weights * ratios * (1 + stretch), axis=0)
    usable = np.isfinite(np.log(mass)) | (log_f > _ALL_ROUNDING)
    result[inside] = log_f + np.where(usable, np.log(mass), 0)
    return result
