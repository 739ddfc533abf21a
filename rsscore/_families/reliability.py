"""R = P(stress < strength) for two given laws, in closed form or by quadrature."""

from functools import cache

import numpy as np
from scipy.special import log_ndtr

from .._numerics import LOG_LIMIT, Array, blocks
from .base import BaseFamily, from_logit, members_at, shape_of, tails, to_logit

# Where the panels of the quadrature end, as logits. The far ones reach 1 - R = 1e-300.
NEAR = (1.5, 3, 5, 8, 12, 17, 23, 30, 38, 46, 55)
FAR = (*NEAR, *range(60, int(LOG_LIMIT) + 10, 6))
_NEAR_SUFFICES = 35  # Up to this logit of R, the near panels leave out under 1e-8 of it.
_WIDEST_SCORE = 5.1  # The trapezoidal rule ends here, before a plain cdf loses its digits.
_COARSE_ERROR = 1e-4  # If a third of its nodes come this close, all come far closer.
_gauss_legendre = cache(np.polynomial.legendre.leggauss)


def log_odds(stress: BaseFamily, strength: BaseFamily, alike: bool = False) -> Array:
    """Return logit R, from which R and 1 - R both follow to full relative accuracy.

    With `alike`, the parameters are tables of estimates whose rows differ only slightly,
    as in taking differences. All rows then use the nodes of the first, and fewer of them.
    """
    shape = np.broadcast_shapes(shape_of(stress), shape_of(strength))

    def laws_at(places: Array) -> tuple[BaseFamily, BaseFamily]:
        return members_at(stress, shape, places), members_at(strength, shape, places)

    with np.errstate(all="ignore"):
        closed = stress._log_odds(strength) if type(stress) is type(strength) else None
        if closed is not None:
            return np.broadcast_to(closed, shape)
        rows = shape[0] if alike else 1
        places = np.arange(np.prod(shape, dtype=int)).reshape(rows, -1, 1)
        result, wanted = np.zeros(places.shape[:2]), np.arange(places.shape[1])
        if alike and rows == 1 and strength._slow_quantiles:
            for count in (45, 135):
                for block in blocks(wanted, count):
                    result[0, block] = _trapezoidal(*laws_at(places[0, block]), count)
                wanted = np.flatnonzero(np.isnan(result[0]))
        order = 10 if rows == 1 else 4
        for ends in (NEAR, FAR):
            for block in blocks(wanted, 2 * order * len(ends) * rows):
                t, shares = nodes(*laws_at(places[0, block]), ends, order)
                result[:, block] = integrate(*laws_at(places[:, block]), t, shares)
            wanted = np.flatnonzero(np.abs(result[0]) > _NEAR_SUFFICES)
    return result.reshape(shape)


def _trapezoidal(stress: BaseFamily, strength: BaseFamily, count: int) -> Array:
    """Return logit R by the trapezoidal rule over the strength's normal score, or NaN.

    A smooth integrand makes the rule converge exponentially, so it needs few quantiles.
    The result stands only if each of its three sub-rules, on every third node, agrees.
    """
    w = np.linspace(-_WIDEST_SCORE, _WIDEST_SCORE, count)
    shares = np.exp(-w * w / 2) / np.exp(-w * w / 2).sum()
    below = stress._rough_cdf(from_logit(strength, (log_ndtr(w) - log_ndtr(-w))[None]))
    thirds = 3 * (shares * below).reshape(len(below), -1, 3).sum(axis=1)
    R = thirds.mean(axis=1)
    error = np.ptp(thirds, axis=1) / 2 + np.exp(log_ndtr(-_WIDEST_SCORE))
    return np.where(error < _COARSE_ERROR * R * (1 - R), np.log(R / (1 - R)), np.nan)


def integrate(stress: BaseFamily, strength: BaseFamily, t: Array, shares: Array) -> Array:
    """Return logit R, where R is the mean of the stress's F at the strength's quantiles.

    The strength's F has the logit t. On that scale no density appears, so an infinite
    one does no harm, and a tail of 1e-20 is as well resolved as the middle.
    """
    below, above = tails(stress, from_logit(strength, t))
    holds = np.vecdot(shares, below)
    fails = np.vecdot(shares, above)
    return np.log(holds) - np.log(fails)


def nodes(
    stress: BaseFamily, strength: BaseFamily, ends: tuple[float, ...], order: int
) -> tuple[Array, Array]:
    """Return Gauss-Legendre nodes t, with the share of the strength that each stands for.

    Panels end at quantiles of both laws, so the integrand is smooth within each, however
    different their widths.
    """
    own = np.array([*-np.flip(ends), 0, *ends])
    other = np.clip(to_logit(strength, from_logit(stress, own[None])), own[0], own[-1])
    edges = np.sort(np.hstack(np.broadcast_arrays(own, other)))[..., None]
    half, (points, weights) = np.diff(edges, axis=1) / 2, _gauss_legendre(order)
    t = edges[:, :-1] + half * (1 + points)
    shares = half * weights / (2 + 2 * np.cosh(t))
    return t.reshape(len(t), -1), shares.reshape(len(t), -1)
