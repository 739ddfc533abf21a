"""R = P(stress < strength) for two given distributions."""

from typing import Any

import numpy as np
from scipy.special import expit

from .._checks import Array
from .._families.adapter import as_distribution
from .._families.base import Family

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(10)
_NEAR = np.array([0, 1.5, 3, 5, 8, 12, 17, 23, 30, 38, 46, 55])
_FAR = np.concatenate([_NEAR, np.arange(60, 700, 6)])


def _integrate(stress: Family, strength: Family, half_levels: Array) -> Array:
    """Return logit R by integrating over the logit t of the strength's probability level.

    On that scale no density appears, so an infinite one does no harm, and a tail of 1e-20
    is as well resolved as the middle. Panels end at quantiles of both distributions, so
    the integrand is smooth within each, however different their widths.
    """
    levels = np.concatenate([-half_levels[:0:-1], half_levels])[:, None]
    other = np.clip(strength._to_logit(stress._from_logit(levels)), levels[0], levels[-1])
    edges = np.sort(np.vstack(np.broadcast_arrays(levels, other)), axis=0)
    half = np.diff(edges, axis=0) / 2
    t = edges[:-1] + half * (1 + _NODES[:, None, None])
    weights = half * _WEIGHTS[:, None, None] / (2 + 2 * np.cosh(t))
    below = stress._to_logit(strength._from_logit(t))
    holds, fails = ((weights * expit(side)).sum(axis=(0, 1)) for side in (below, -below))
    return np.log(holds) - np.log(fails)


def log_odds(stress: Family, strength: Family) -> Array:
    """Return logit R, from which R and 1 - R both follow to full relative accuracy."""
    shape = np.broadcast_shapes(stress._shape, strength._shape)
    with np.errstate(all="ignore"):
        if type(stress) is type(strength):
            closed = stress._log_odds(strength)
            if closed is not None:
                return np.broadcast_to(closed, shape)
        result = np.zeros(shape).ravel()
        wanted = np.arange(result.size)
        for levels in (_NEAR, _FAR):
            step = 1000 // len(levels)
            for index in (wanted[i : i + step] for i in range(0, len(wanted), step)):
                first, second = (each._members(shape, index) for each in (stress, strength))
                result[index] = _integrate(first, second, levels)
            wanted = np.flatnonzero(np.abs(result) > 25)
    return result.reshape(shape)


def _checked_log_odds(stress: Any, strength: Any) -> Array:
    return log_odds(
        as_distribution("stress", stress), as_distribution("strength", strength)
    )


def _plain(value: Any) -> Any:
    return value if np.ndim(value) else float(value)


def reliability(*, stress: Any, strength: Any) -> Any:
    r"""Return :math:`R = P(\text{stress} < \text{strength})` for independent variables.

    A closed form is used where one exists, and otherwise quadrature of
    :math:`\int F_\text{stress} \, dF_\text{strength}`.

    Parameters
    ----------
    stress, strength : Family or frozen SciPy distribution
        They may belong to different families.

    Examples
    --------
    >>> R = rs.reliability(stress=rs.Weibull(2, 1), strength=rs.Weibull(2, 3))
    >>> print(f"{R:.4f}")
    0.9000
    """
    return _plain(expit(_checked_log_odds(stress, strength)))


def failure_probability(*, stress: Any, strength: Any) -> Any:
    """Return 1 - R, with full relative accuracy when it is tiny.

    Examples
    --------
    >>> p = rs.failure_probability(stress=rs.Weibull(20, 1), strength=rs.Weibull(20, 10))
    >>> print(f"{p:.3g}")
    1e-20
    """
    return _plain(expit(-_checked_log_odds(stress, strength)))
