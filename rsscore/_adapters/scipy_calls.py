"""Calling SciPy's distributions, which may give up or give nonsense in the far tails."""

import warnings
from collections.abc import Callable

import numpy as np

from .._families.base import member, members_where, parameters
from .._families.numerical.adapter import Adapter
from .._families.numerical.inversion import invert_link
from .._families.numerical.tails import link_from_tails
from .._families.scales import NEAR_CERTAIN
from .._numerics import LOG_LIMIT, Array

_FAULTS = (ArithmeticError, IndexError, RuntimeError, ValueError)
_TRUSTED_TAIL = 1e-6  # SciPy's quantiles for a smaller tail are checked against its cdf.


def _quietly(function: Callable[..., Array], *arguments: Array, halvings: int) -> Array:
    """Call SciPy, and return NaN for the part of the values on which it gives up."""
    try:
        with warnings.catch_warnings(action="ignore"):
            return np.asarray(function(*arguments))
    except _FAULTS:
        arrays = np.broadcast_arrays(*arguments)
    if arrays[0].size < 2 or not halvings:
        return np.full(arrays[0].shape, np.nan)
    halves = zip(*(np.array_split(each.ravel(), 2) for each in arrays), strict=True)
    found = [_quietly(function, *half, halvings=halvings - 1) for half in halves]
    return np.concatenate(found).reshape(arrays[0].shape)


class SciPyAdapter(Adapter):
    """A law whose density, tails and quantiles come from SciPy's methods."""

    def _method(self, name: str) -> Callable[..., Array]:
        """Return a newer object's method, as a function of x and then the parameters."""
        name = {"sf": "ccdf", "ppf": "icdf", "isf": "iccdf"}.get(name, name)
        return lambda x, *values: getattr(member(self, values).public(), name)(x)

    def _call(self, name: str, x: Array) -> Array:
        halvings = 0 if name in ("ppf", "isf") else 8  # A missing quantile is searched for.
        values = parameters(self).values()
        return _quietly(self._method(name), x, *values, halvings=halvings)

    def _logpdf(self, x: Array) -> Array:
        return self._call("logpdf", x)

    def _tails(self, x: Array) -> tuple[Array, Array]:
        """Return F and 1 - F as SciPy has them, which may be rounded or NaN far out."""
        below = self._call("cdf", x)
        above, far = np.asarray(1 - below), np.asarray(~(below < NEAR_CERTAIN))
        if far.any():
            x = np.broadcast_to(x, far.shape)
            above[far] = members_where(self, far)._call("sf", x[far])
        return below, above

    def _rough_cdf(self, x: Array) -> Array:
        return self._tails(x)[0]

    def _link(self, x: Array) -> Array:
        return link_from_tails(self, x, *self._tails(x))

    def _inverse_link(self, z: Array) -> Array:
        H = np.exp(np.minimum(z, LOG_LIMIT))
        x = self._call("ppf", np.where(H < 2, -np.expm1(-H), 0.5))
        if np.any(H >= 2):
            x = np.where(H < 2, x, self._call("isf", np.where(H < 2, 0.5, np.exp(-H))))
        x, z = np.array(x), np.broadcast_to(z, np.shape(x))
        far = (np.minimum(H, np.exp(-H)) < _TRUSTED_TAIL) | ~np.isfinite(x)
        if (redo := np.asarray(np.isfinite(z) & far)).any():
            x[redo] = invert_link(members_where(self, redo), z[redo], x[redo])
        return x
