"""Standard distributions of w = (y - mu) / sigma, by formula."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy import special

from .._families.scales import link_from_logit, logit_from_link, mirrored
from .._numerics import LOG_LIMIT, Array, Jet

_FAR_SCORE = 30  # Below minus this, the normal H equals F, and is about to underflow.


class Kernel(NamedTuple):
    """A distribution on the whole line, with no parameters."""

    log_f: Callable[[Array], Jet]  # With its two derivatives in w.
    link: Callable[[Array], Array]
    inverse_link: Callable[[Array], Array]
    steep: int = 0  # The side, 1 or -1, on which log f falls exponentially, if any.

    def link_jet(self, w: Array, log_f: Jet) -> Jet:
        """Return z with its derivatives in w. The first is f / ((1 - F) H)."""
        if self is SMALLEST:
            return Jet(w, 1.0, 0.0)
        z = self.link(w)
        H = np.exp(z)
        slope = np.exp(log_f.value + H - z)
        return Jet(z, slope, slope * (log_f.gradient + (H - 1) * slope))

    def log_odds(self, gap: Array, sigma: Array, other: Array) -> Array | None:
        """Return logit R in closed form, if the strength's mu is higher by `gap`."""
        if self is NORMAL:
            margin = gap / np.hypot(sigma, other)
            return special.log_ndtr(margin) - special.log_ndtr(-margin)
        one_scale = np.array_equal(sigma, other, equal_nan=True)
        return gap / sigma if self.steep and one_scale else None


def _normal(w: Array) -> Jet:
    return Jet(-(w * w + np.log(2 * np.pi)) / 2, -w, -1.0)


def _normal_link(w: Array) -> Array:
    z, far = np.asarray(np.log(-special.log_ndtr(-w))), w < -_FAR_SCORE
    z[far] = special.log_ndtr(np.asarray(w)[far])
    return z


def _normal_score(z: Array) -> Array:
    w, far = np.asarray(-special.ndtri_exp(-np.exp(z))), z < -LOG_LIMIT
    w[far] = special.ndtri_exp(np.asarray(z)[far])
    return w


def _logistic(w: Array) -> Jet:
    value = -np.abs(w) - 2 * np.log1p(np.exp(-np.abs(w)))
    return Jet(value, -np.tanh(w / 2), -2 * np.exp(value))


def _gumbel(side: int, w: Array) -> Jet:
    power = np.exp(side * w)
    return Jet(side * w - power, side * (1 - power), -power)


NORMAL = Kernel(_normal, _normal_link, _normal_score)
LOGISTIC = Kernel(_logistic, link_from_logit, logit_from_link)
# Gumbel's law of a minimum, whose link is w itself, and its mirror image for a maximum.
SMALLEST = Kernel(partial(_gumbel, 1), np.asarray, np.asarray, 1)
LARGEST = Kernel(partial(_gumbel, -1), lambda w: mirrored(-w), lambda z: -mirrored(z), -1)
