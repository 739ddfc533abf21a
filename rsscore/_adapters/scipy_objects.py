"""SciPy's newer distribution objects, such as `stats.Normal` and `stats.Mixture`."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np
import scipy

from .._checks import is_number
from .._families.base import member
from .._families.numerical.adapter import Adapter
from .._numerics import altered
from .formulas import LocationScale
from .scipy_calls import SciPyAdapter


def _ancestors(kind: type) -> set[str]:
    """SciPy does not export these base classes, and before 1.15 it does not have them."""
    return {each.__name__ for each in kind.__mro__ if each.__module__.startswith("scipy.")}


def is_object(candidate: object) -> bool:
    return bool({"ContinuousDistribution", "Mixture"} & _ancestors(type(candidate)))


def _domains(kind: object) -> dict[str, Any]:
    """Return the range of each parameter of a class that is a family, and otherwise none."""
    ancestors = _ancestors(kind) if isinstance(kind, type) else set()
    if "ContinuousDistribution" not in ancestors or "TransformedDistribution" in ancestors:
        return {}
    ways = getattr(kind, "_parameterizations", None)
    named = ways[0].parameters if ways else {}
    return {name: parameter.domain.endpoints for name, parameter in named.items()}


def _widest(low: object, high: object) -> tuple[float, float]:
    """Return the ends of a range, taking one that depends on a parameter as infinite."""
    low = float(low) if is_number(low) else -np.inf
    return low, float(high) if is_number(high) else np.inf


def adapted_class(kind: Any, fixed: Mapping[str, float]) -> Adapter | None:
    """Return the adapter of a class that is a family, and None for anything else."""
    if not _domains(kind):
        return None
    if kind is not scipy.stats.Normal:
        return SciPyClass(kind, fixed)
    norm = LocationScale(scipy.stats.norm, fixed)  # The same family, with other names.
    return altered(norm, _family=kind, _names=("mu", "sigma"), _label="scipy.stats.Normal")


def adapted_object(name: str, source: Any) -> Adapter:
    """Return an object as a member of its family, or if it has none, as it is."""
    with np.errstate(all="ignore"):
        low, high = source.support()
    if np.isnan(low).any():
        raise ValueError(f"{name} is {source}, with parameters that SciPy does not allow.")
    kind = scipy.stats.Normal if isinstance(source, scipy.stats.Normal) else type(source)
    if family := adapted_class(kind, {}):
        values = [np.asarray(getattr(source, n), dtype=float)[()] for n in family._names]
        return member(family, values)
    if np.ndim(low):
        raise ValueError(
            f"{name} is a transformed distribution with arrays as parameters; give one "
            "number for each, and loop over the rest."
        )
    return SciPyObject(source, (float(low), float(high)))


class SciPyClass(SciPyAdapter):
    """A class whose arguments are the parameters, as `stats.make_distribution` returns."""

    def __init__(self, kind: Any, fixed: Mapping[str, float]) -> None:
        self._family, self._fixed, domains = kind, dict(fixed), _domains(kind)
        self._names = tuple(domains)
        self._logged = tuple(_widest(*ends)[0] >= 0 for ends in domains.values())
        self._support = _widest(*kind._variable.domain.endpoints)

    @cached_property
    def _label(self) -> str:  # type: ignore[override]
        return str(self._family(**dict.fromkeys(self._names, 1.0))).partition("(")[0]


class SciPyObject(SciPyAdapter):
    """A mixture or a transformed distribution, which is no member of a family."""

    def __init__(self, source: object, support: tuple[float, float]) -> None:
        self._source, self._fixed, self._support = source, {}, support
        one_line = " ".join(str(source).split())
        self._label = one_line.replace("( [ ", "([").replace(", ]", "]").replace(", )", ")")

    def public(self) -> object:
        return self._source
