"""What a subclass of `Family` has written itself, and whether it needs an adapter."""

from functools import lru_cache
from itertools import product
from operator import attrgetter

import numpy as np

from ..._numerics import altered
from ..base import BaseFamily, from_logit, member, parameters
from .user_family import METHODS, UserFamily

_NEEDED = {"_logpdf", "_link", "_inverse_link", "_starts"}
_HOOKS = {*_NEEDED, "_expand", "_log_odds"}
# A subclass is compared with its parent at these parameters, which reach every size of x.
_TRIALS = (0.05, 0.6, 3.7, 1e4)
# Two formulas for one law differ by less. The density settles the law, so F may be rounded.
_SAME_LAW = {"_logpdf": 1e-8, "logpdf": 1e-8, "_link": 1e-8, "cdf": 0.01}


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
        if any(names & {*pair} and written & {*pair} for pair in METHODS.items()):
            written.add("overridden")
        if "overridden" in written:
            names |= {METHODS[hook] for hook in names & {*METHODS} - written}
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
    own: BaseFamily = altered(object.__new__(kind), _presumed_whole=True)
    parent: BaseFamily = object.__new__(whole)
    traits = attrgetter("_names", "_support", "_reversed")
    try:
        if traits(own) != traits(parent):
            return False
        for values in product(_TRIALS, repeat=len(own._names)):
            own, parent = member(own, values), member(parent, values)
            points = from_logit(parent, np.linspace(-7, 7, 5))
            for x, (name, allowed) in product(points, _SAME_LAW.items()):
                if abs(getattr(own, name)(x) - getattr(parent, name)(x)) > allowed:
                    return False
    except Exception:  # As with an abstract parent. The adapter reports any real fault.
        return False
    return True


@lru_cache(maxsize=256)
def family_for(kind: type) -> BaseFamily:
    """Return a subclass of `Family` as it is, or in an adapter if it lacks some hooks."""
    whole = _is_whole(kind) or _restates_parent(kind)
    return object.__new__(kind) if whole else UserFamily(kind, written_by(kind))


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
    return member(family, parameters(law).values())
