"""The one place where whatever a user calls a family, or a distribution, becomes one."""

from collections.abc import Collection, Mapping
from typing import Any

import numpy as np
import scipy  # It loads its slow submodules only when they are first used.

from .._families.base import BaseFamily, member, parameters, shape_of
from .._families.family import Family
from .._families.numerical.adapter import Adapter
from .._families.numerical.subclasses import completed, family_for, has_hook
from .._families.numerical.user_family import UserFamily
from .._numerics import altered
from . import scipy_objects
from .formulas import adapter_for


def as_family(
    family: Any, fixed: Mapping[str, float] | None = None, common: Collection[str] = ()
) -> BaseFamily:
    """Return a member of the family without parameter values, to stand for it in a fit.

    Parameters that are `fixed` or `common` keep their own coordinate on the fitting scale.
    """
    fixed = {name: float(value) for name, value in (fixed or {}).items()}
    if Family in getattr(family, "__mro__", ())[1:]:
        own = family_for(family)
        return altered(own, _fixed=fixed) if isinstance(own, Adapter) else own
    if adapted := scipy_objects.adapted_class(family, fixed):
        return adapted
    if isinstance(family, scipy.stats.rv_continuous):
        return adapter_for(family)(family, fixed, common)
    raise ValueError(
        f"family is {family!r}; give a family without parameter values, such as "
        "rs.Weibull or the continuous scipy.stats.lognorm."
    )


def family_of(law: BaseFamily) -> object:
    """Return the family of a law, as a user would name it."""
    if isinstance(law, scipy_objects.SciPyObject):
        raise ValueError(
            f"{law._label} belongs to no family whose parameters could be estimated; give "
            "a frozen distribution, such as scipy.stats.gamma(2, loc=1, scale=3)."
        )
    return law._family if isinstance(law, Adapter) else type(law)


def is_distribution(candidate: object) -> bool:
    if isinstance(candidate, BaseFamily) or scipy_objects.is_object(candidate):
        return True
    frozen = getattr(candidate, "dist", None)
    return frozen is not None and isinstance(frozen, scipy.stats.rv_continuous)


def as_distribution(name: str, distribution: Any) -> BaseFamily:
    """Return one of our distributions as it is, and any other in its adapter."""
    if not is_distribution(distribution):
        raise ValueError(
            f"{name} is {distribution!r}; give a continuous distribution with its "
            "parameters, such as rs.Weibull(2, 10) or scipy.stats.norm(10, 2)."
        )
    if scipy_objects.is_object(distribution):
        return scipy_objects.adapted_object(name, distribution)
    if isinstance(distribution, Adapter):
        return distribution
    if isinstance(distribution, Family):
        law, values = completed(distribution), parameters(distribution)
        probed = not has_hook(distribution, "_logpdf")
        if probed and isinstance(law, UserFamily) and not law.is_sound().all():
            raise ValueError(
                f"{name} has the parameters {values}, with which {law._label}'s cdf does "
                "not rise from 0 to 1 at the rate that its logpdf says; correct the "
                "parameters, or the two methods."
            )
        return law
    family = as_family(distribution.dist)
    given = dict(zip(family._names, distribution.args, strict=False))
    values = {"loc": 0.0, "scale": 1.0, **given, **distribution.kwds}
    arguments = [np.asarray(values[n], dtype=float)[()] for n in family._names]
    with np.errstate(invalid="ignore"):
        refused = np.isnan(distribution.support()[0]).any()
    if refused or not all(np.isfinite(value).all() for value in arguments):
        raise ValueError(
            f"{name} has the parameters {values}, which {family._label} does not allow."
        )
    return member(family, arguments)


def single_distribution(name: str, distribution: object) -> BaseFamily:
    """Like `as_distribution`, but refuse arrays of parameters."""
    result = as_distribution(name, distribution)
    if shape_of(result) != ():
        raise ValueError(f"{name} has arrays as parameters; give one number for each.")
    return result


def public(law: BaseFamily | float) -> Any:
    """Return the object that a user sees."""
    return law.public() if isinstance(law, Adapter) else law
