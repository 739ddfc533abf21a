"""What a unit adds to the log-likelihood through its rank: log g, or if censored a tail of G.

Tables come in three blocks, with a row in each for every kind of unit: log g, log(1 - G)
and log G. A unit's censoring mark, 0, 1 or -1, is the number of its block.
"""

from dataclasses import replace
from functools import lru_cache

import numpy as np
from scipy.special import exprel

from .._families.scales import link_from_logit
from .._numerics import Array
from .._sampling.layout import Layout
from .._sampling.tabulated import Knots, Splines, b_splines


def with_tails(log_g: Array, knots: Knots) -> Array:
    """Stack log g, given on the knots along its last axis, with log(1 - G) and log G."""
    density = log_g + sum(knots.log_levels)  # Of the logit t.
    below = _log_integral(density, knots.t)
    above = _log_integral(density[..., ::-1], knots.t)[..., ::-1]
    whole = np.logaddexp(below, above)
    return np.stack([log_g, above - whole, below - whole])


def _log_integral(f: Array, t: Array) -> Array:
    """Return the log of the integral of exp(f) up to each knot.

    Between two knots f is a straight line, as it is in the tails, less a small bulge.
    """
    h, rise = np.diff(t), np.diff(f)
    curvature = np.gradient(np.gradient(f, t, axis=-1), t, axis=-1)
    bulge = (curvature[..., 1:] + curvature[..., :-1]) / 2 * h**2 / 12
    pieces = np.maximum(f[..., 1:], f[..., :-1]) + np.log(h * exprel(-np.abs(rise))) - bulge
    before = f[..., :1] - np.log(rise[..., :1] / h[0])
    return np.logaddexp.accumulate(np.concatenate([before, pieces], axis=-1), axis=-1)


@lru_cache(maxsize=1)  # A test of fit asks again for each block of its resamples.
def tables_of(layout: Layout, reverse: bool) -> Array:
    """Return the three blocks for a layout, in the order of its selection's kinds."""
    firsts = np.array([rows[0] for rows, _, _ in layout.selection(reverse).kinds])
    kinds = replace(layout, ranks=layout.ranks[firsts], set_sizes=layout.set_sizes[firsts])
    z = np.tile(link_from_logit(Knots().t), (len(firsts), 1))
    return with_tails(kinds.selection(reverse).log_g(z).value, Knots())


@lru_cache(maxsize=8)
def splines_of(layout: Layout, reverse: bool) -> Splines:
    return Splines(b_splines(tables_of(layout, reverse)))
