"""Scales on which a probability u = F(x) stays accurate in both tails.

The cumulative hazard is H = -log(1 - u). The "link" is the complementary log-log link,
z = log H, and the logit is t = log(u / (1 - u)). A reversed family has 1 - u for u.
"""

import numpy as np

from .._numerics import LOG_LIMIT, Array

NEAR_CERTAIN = 0.999  # For a higher u, subtracting it from 1 loses three digits or more.
_NEGLIGIBLE = -40  # Below this log, u vanishes beside 1, so that z = t = log u.


def link_from_probability(u: Array) -> Array:
    return np.log(-np.log1p(-u))


def probability_from_link(z: Array) -> Array:
    return -np.expm1(-np.exp(np.minimum(z, LOG_LIMIT)))


def link_from_logit(t: Array) -> Array:
    z = np.log(np.logaddexp(0, np.maximum(t, _NEGLIGIBLE)))
    return np.where(t < _NEGLIGIBLE, t, z)


def logit_from_link(z: Array) -> Array:
    H = np.exp(np.clip(z, -LOG_LIMIT, LOG_LIMIT))
    return z + H + np.log(-np.expm1(-H) / H)


def mirrored(z: Array) -> Array:
    """Return the link of 1 - u, given that of u."""
    return link_from_logit(-logit_from_link(z))
