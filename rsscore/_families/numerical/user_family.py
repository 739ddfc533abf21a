"""A family of which the user has written only `logpdf` and `cdf`, or only some hooks."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import product
from operator import attrgetter
from typing import Any, Self

import numpy as np

from ..._numerics import Array
from .. import base
from ..base import BaseFamily, Expansion, Expected, Known, Starts, parameters
from ..scales import mirrored
from .probed import Probed

_METHODS = {"_logpdf": "logpdf", "_link": "cdf"}  # Either of a pair defines the law.
_NEEDED = {"_logpdf", "_link", "_inverse_link", "_starts"}
_HOOKS = {*_NEEDED, "_expand", "_log_odds"}
_USUAL_SUPPORTS = [(0.0, 1.0), (0.0, np.inf), (-np.inf, np.inf)]
# A subclass is compared with its parent at these parameters, which reach every size of x.
_TRIALS = (0.05, 0.6, 3.7, 1e4)
_SAME_LAW = 1e-8  # In log f, F and z. Two formulas for one law differ by less.


@lru_cache(maxsize=256)
def written_by(kind: type) -> frozenset[str]:
    """Return the names that a subclass of `Family` defines, and that hold for it.

    Once a class overrides its parent's f or F, the parent's hooks describe another law.
    """
    written: set[str] = set()
    for each in kind.__mro__:
        if BaseFamily in (each, *each.__bases__):
            continue
        names = set(vars(each))
        if any(names & {*pair} and written & {*pair} for pair in _METHODS.items()):
            written.add("overridden")
        if "overridden" in written:
            names |= {_METHODS[hook] for hook in names & {*_METHODS} - written}
            names -= _HOOKS
        written |= names
    return frozenset(written)


def has_hook(law: BaseFamily, hook: str) -> bool:
    kind: type = type(law)
    return hook in written_by(kind)


def _is_whole(kind: type) -> bool:
    return written_by(kind) >= _NEEDED and "overridden" not in written_by(kind)


@np.errstate(all="ignore")
def _restates_parent(kind: type) -> bool:
    """Say whether a class overrides f or F only to describe its parent's law again.

    Meanwhile it is presumed to, so that its methods may call `sf` or `ppf`.
    """
    whole = next(filter(_is_whole, kind.__mro__), None)
    if whole is None:
        return False
    own: BaseFamily = base.altered(object.__new__(kind), _presumed_whole=True)
    parent: BaseFamily = object.__new__(whole)
    traits = attrgetter("_names", "_support", "_reversed")
    try:
        if traits(own) != traits(parent):
            return False
        for values in product(_TRIALS, repeat=len(own._names)):
            own, parent = base.member(own, values), base.member(parent, values)
            points = base.from_logit(parent, np.linspace(-7, 7, 5))
            for x, name in product(points, [*_METHODS, *_METHODS.values()]):
                if abs(getattr(own, name)(x) - getattr(parent, name)(x)) > _SAME_LAW:
                    return False
    except Exception:  # As with an abstract parent. The adapter reports any real fault.
        return False
    return True


@lru_cache(maxsize=256)
def family_for(kind: type) -> BaseFamily:
    """Return a subclass of `Family` as it is, or in an adapter if it lacks some hooks."""
    whole = _is_whole(kind) or _restates_parent(kind)
    return object.__new__(kind) if whole else UserFamily(kind)


def completed(law: BaseFamily) -> BaseFamily:
    """Return a law with all its hooks."""
    kind: type = type(law)
    if written_by(kind) & {"_inverse_link", "_logpdf", "logpdf"} == {"_inverse_link"}:
        return law  # Without a density it can still be drawn from.
    if _is_whole(kind) or "_presumed_whole" in vars(law):
        return law
    family = family_for(kind)
    for (name, value), logged in zip(parameters(law).items(), family._logged, strict=True):
        if logged and np.any(value <= 0):
            raise ValueError(
                f"{law._label}'s {name} is {np.nanmin(value):g}; it must be positive."
            )
    return base.member(family, parameters(law).values())


class UserFamily(Probed):
    """A subclass of `Family`. The hooks that it has are used, and the others supplied."""

    def __init__(self, kind: type) -> None:
        self._source, self._fixed, self._own = kind, {}, written_by(kind)
        self._label = kind.__name__
        for hook, method in _METHODS.items():
            if not {method, hook} & self._own:
                raise ValueError(
                    f"{kind.__name__} has no {method} method; a family needs both "
                    "logpdf(self, x) and cdf(self, x)."
                )
        if not getattr(kind, "__dataclass_fields__", None):
            raise ValueError(
                f"{kind.__name__} has no parameters; put @dataclass(frozen=True) above the "
                "class, and give it a field for each, such as `scale: float`."
            )
        blank: BaseFamily = object.__new__(kind)
        self._names, self._support = blank._names, blank._support
        self._slow_quantiles = "_inverse_link" not in self._own
        if "_logpdf" not in self._own:
            try:
                self.probe([self._support] if "_support" in self._own else _USUAL_SUPPORTS)
            except RecursionError:
                raise ValueError(
                    f"{kind.__name__}'s logpdf or cdf calls itself, as through pdf, sf or "
                    "ppf; build them on super().logpdf and super().cdf alone."
                ) from None
        if {"_logpdf", "_starts", "_expand"} & self._own:
            self._logged = blank._logged  # Hooks work in logarithms.
        if blank._reversed:  # Its z counts from the top, and the adapter's does not.
            self._own -= {"_starts", "_expand"}

    def public(self) -> BaseFamily:
        return base.altered(object.__new__(self._source), **parameters(self))

    def _hooked(self) -> BaseFamily:
        """Return the user's object, knowing its support, for calling its hooks."""
        return base.altered(self.public(), _support=self._support)

    def _raw(self, method: str, x: Array) -> Array:
        law = self._hooked()
        try:
            if method in self._own:
                return np.asarray(getattr(law, method)(x), dtype=float)
            return base.tails(law, x)[0] if method == "cdf" else law._logpdf(x)
        except (TypeError, ValueError) as error:
            raise ValueError(
                f"{self._label}.{method} failed ({error}). It must take arrays, as x and as "
                "parameters: use NumPy's functions, and np.where in place of if."
            ) from error

    def _turned(self, z: Array) -> Array:
        with np.errstate(all="ignore"):
            return mirrored(z) if self._source._reversed else z

    def _link(self, x: Array) -> Array:
        if "_link" not in self._own:
            return super()._link(x)
        return self._turned(base.link(self._hooked(), x))

    def _logpdf_and_link(self, x: Array) -> tuple[Array, Array]:
        if "_link" not in self._own:
            return super()._logpdf_and_link(x)
        return self._logpdf(x), self._link(x)

    def _inverse_link(self, z: Array) -> Array:
        if "_inverse_link" not in self._own:
            return super()._inverse_link(z)
        return self._hooked()._inverse_link(self._turned(z))

    def _log_odds(self, strength: Self) -> Array | None:
        if self._source is not strength._source or "_log_odds" not in self._own:
            return None
        return self._hooked()._log_odds(strength._hooked())

    def _prepare(self, x: Array) -> tuple[Array, Any]:
        return x, self._source._prepare(x)

    def _starts(self, data: Any, expected: Expected, known: Known) -> Starts:
        if "_starts" not in self._own:
            return super()._starts(data[0], expected, known)
        return self._source._starts(data[1], expected, known)

    def _expand(self, point: Sequence[Array], data: Any, ranked: bool) -> Expansion:
        if "_expand" not in self._own:
            return super()._expand(point, data[0], ranked)
        return self._source._expand(point, data[1], ranked)
