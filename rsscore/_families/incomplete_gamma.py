"""The link of the gamma distribution, whose F has no closed derivative in its shape a.

Derivatives here are in log a, with the mean held fixed: y grows in step with a.
"""

import numpy as np
from scipy import special

from .._numerics import LOG_LIMIT, TINY, Array, Jet, put
from .scales import NEAR_CERTAIN, link_from_logit, link_from_probability

_BATCH = 1000  # From so many values on, the series is faster than differences.
_TERMS = 26  # Of the series. Values that need more are left to differences.
_LAST_TERM = 1e-10  # The series has converged if its last term is this share of the tail.
_STEP = 1e-4  # In log a. It balances rounding and truncation in a second difference.


def gamma_link(a: float | Array, y: Array) -> Array:
    """Return z = log(-log Q(a, y)), where Q is the gamma distribution's upper tail."""
    below = special.gammainc(a, y)
    z = np.asarray(link_from_probability(below))
    far = (below > NEAR_CERTAIN) | (below < TINY)
    if far.any():
        a, y = (np.broadcast_to(v, z.shape)[far] for v in (a, y))
        log_below, log_above = np.log(below[far]), np.log(special.gammaincc(a, y))
        # Where a tail underflows, the first terms of its expansion are exact enough.
        front = special.xlogy(a, y) - y - special.gammaln(a)
        low, high = log_below < -LOG_LIMIT, (log_above < -LOG_LIMIT) & np.isfinite(y)
        series = special.hyp1f1(1, a[low] + 1, y[low])
        log_below[low] = front[low] + np.log(series / a[low])
        gap = y[high] + 1 - a[high]
        log_above[high] = front[high] - np.log(gap + (a[high] - 1) / (gap + 2))
        z[far] = link_from_logit(log_below - log_above)
    return z


def gamma_kernel(a: Array, y: Array, log_y: Array) -> Jet:
    """Return a log y - y - log Gamma(a), and its two derivatives."""
    power = a * log_y - y
    slope = power + a * (1 - special.digamma(a))
    return Jet(power - special.gammaln(a), slope, slope + a * (1 - a * special.zeta(2, a)))


def gamma_link_in_shape(a: Array, y: Array, kernel: Jet) -> Jet:
    """Return z and its two derivatives. On a batch, a series is several times as fast."""
    if y.size < _BATCH:
        return _by_differences(a, y)
    z, rough = _by_series(a, y, kernel)
    put(z, rough, _by_differences(np.broadcast_to(a, y.shape)[rough], y[rough]))
    return z


def _by_differences(a: Array, y: Array) -> Jet:
    nudges = np.exp([0, _STEP, -_STEP]).reshape(3, *[1] * y.ndim)
    z, up, down = gamma_link(a * nudges, y * nudges)
    return Jet(z, (up - down) / (2 * _STEP), (up + down - 2 * z) / _STEP**2)


def _by_series(a: Array, y: Array, kernel: Jet) -> tuple[Jet, Array]:
    """Use F = exp(kernel) / a * sum of c_n (y/a)**n, and say where it has not converged."""
    c, log_slope, log_second = np.ones_like(a), 0 * a, 0 * a
    coefficients = [(c, log_slope, log_second)]
    for n in range(1, _TERMS + 1):
        share = a / (a + n)
        c = c * share
        log_slope = log_slope + (1 - share)
        log_second = log_second - share * (1 - share)
        coefficients.append((c, c * log_slope, c * (log_slope**2 + log_second)))
    ratio = y / a
    S, S_a, S_aa = (_polynomial(each, ratio) for each in zip(*coefficients, strict=True))

    F = np.exp(kernel.value) * S / a
    log_F_a = kernel.gradient - 1 + S_a / S
    log_F_aa = kernel.hessian + S_aa / S - (S_a / S) ** 2
    H = -np.log1p(-F)
    slope = F / ((1 - F) * H)  # The derivative of z in log F.
    second = slope * (1 / (1 - F) - slope)
    z = Jet(np.log(H), slope * log_F_a, slope * log_F_aa + second * log_F_a**2)
    converged = c * ratio**_TERMS < _LAST_TERM * S * (1 - F)
    return z, ~(converged & (F > TINY) & (F < NEAR_CERTAIN))


def _polynomial(coefficients: tuple[Array, ...], x: Array) -> Array:
    """Horner's rule, in place, which is several times as fast as NumPy's `polyval`."""
    result = np.zeros_like(x)
    for coefficient in reversed(coefficients):
        result *= x
        result += coefficient
    return result
