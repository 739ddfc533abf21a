"""What the adapters share: a whole family, made from a density and a distribution function."""

from collections.abc import Mapping, Sequence
from typing import Any, Self

import numpy as np
from scipy.special import log_expit

from ..._numerics import TINY, Array, altered
from .. import base
from ..base import BaseFamily, Expansion, Expected, Known, Starts
from .differences import expand_by_differences
from .guesses import starts_from_grid

_HALF_SLICE = 0.01  # The density is compared with F over logits this far from a point.
_MISMATCH = 0.05  # In log f. It passes rounding, and catches a constant that is left out.
_FEW_FLOATS = 100  # A slice that spans no more floats has no width that can be measured.
_CORNER = 3e-3  # A fourth difference above this share of all the curvature marks a corner.
_ROUNDING = 1e-5  # In a fourth difference of log f, where the density is flat.


class Adapter(BaseFamily):
    """Someone else's family, or with its parameters as attributes, one member of it.

    A subclass supplies `_inverse_link`, and `_logpdf` and `_link` for the whole line.
    """

    _label: str = ""
    _names: tuple[str, ...] = ()
    _logged: tuple[bool, ...] = ()
    _family: Any  # As a user names it.
    _fixed: Mapping[str, float]
    _regular = _identifiable = _exact_tails = False
    _smooth = False  # On, no member's density has a corner.
    _differentiated = True  # Off, it spares `_expand` the work of taking differences.
    _refined = False  # On, `_starts` gives one close point, for Newton's method.

    def public(self) -> object:
        """Return the distribution that a user sees."""
        return self._family(**base.parameters(self))

    def matches_density(self, t: Array) -> tuple[Array, Array]:
        """Say where F grows as fast as f says, at the logits t, and where floats cannot tell.

        The latter is where mass is packed against an edge more tightly than they are.
        """
        logits = np.add.outer([-_HALF_SLICE, 0, _HALF_SLICE], t)
        log_mass = np.log(2 * _HALF_SLICE) + log_expit(t) + log_expit(-t)
        with np.errstate(all="ignore"):
            before, x, after = base.from_logit(self, logits)
            right = np.abs(self._logpdf(x) + np.log(after - before) - log_mass) < _MISMATCH
            packed = np.abs(after - before) <= _FEW_FLOATS * np.spacing(np.abs(x)) + TINY
        return right, packed & (np.abs(x) * TINY < 1 / _FEW_FLOATS)

    def has_corner(self) -> Array:
        """Say for each member whether log f has a corner, like Laplace's, in its middle 90%."""
        log_f = self._logpdf(base.from_logit(self, np.linspace(-3.01, 3, 61)[:, None]))
        spike = np.abs(np.diff(log_f, 4, axis=0)).max(axis=0)
        return spike > _CORNER * np.abs(np.diff(log_f, 2, axis=0)).sum(axis=0) + _ROUNDING

    def _at(self, point: Sequence[Array] | Array) -> Self:
        # A fixed value stays as it was given, so that a whole number stays whole.
        given = {name: np.full(np.shape(point[0]), v) for name, v in self._fixed.items()}
        return altered(super()._at(point), **given)

    def _starts(self, data: Array, expected: Expected, known: Known) -> Starts:
        return starts_from_grid(self, data, expected, known, self._refined)

    def _expand(self, point: Sequence[Array], data: Array, ranked: bool) -> Expansion:
        free = [j for j, name in enumerate(self._names) if name not in self._fixed]
        rows = free if self._differentiated else []
        return expand_by_differences(self, np.array(point), rows, data, ranked)
