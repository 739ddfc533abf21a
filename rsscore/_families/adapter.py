"""SciPy's continuous distributions, dressed as families."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from .._calculus import Jet
from .._checks import Array
from .base import Expected, Family, expand_numerically
from .scales import gumbel_from_logs


@dataclass(frozen=True)
class SciPyFamily:
    """Offers, for an unfrozen SciPy distribution, what a `Family` class offers."""

    generator: Any
    fixed: tuple[tuple[str, float], ...] = ()

    _reversed = False
    _ridge = None

    def _label(self) -> str:
        return f"scipy.stats.{self.generator.name}"

    def _names(self) -> tuple[str, ...]:
        return (*(self.generator.shapes or "").replace(",", " ").split(), "loc", "scale")

    def _logged(self) -> tuple[bool, ...]:
        return (*self._positive_shapes, False, True)

    @cached_property
    def _positive_shapes(self) -> list[bool]:
        """Say of each shape whether SciPy refuses a negative value for it."""
        trials = np.where(np.eye(self.generator.numargs), -0.5, 1.5)
        return [bool(np.isnan(self.generator.support(*row)[0])) for row in trials]

    @cached_property
    def _support(self) -> tuple[float, float]:
        """Return the values that some member can take, given the fixed parameters."""
        rows = [
            self.generator.support(
                **{**dict.fromkeys(self._names(), v), **dict(self.fixed)}
            )
            for v in (0.3, 1.7)
        ]
        low, high = (
            a if a == b else end for a, b, end in zip(*rows, (-np.inf, np.inf), strict=True)
        )
        return low, high

    def _with(self, fixed: dict[str, float]) -> "SciPyFamily":
        return replace(self, fixed=tuple(fixed.items()))

    def _at(self, point: Sequence[Array] | Array) -> "SciPyDistribution":
        pairs = zip(point, self._logged(), strict=True)
        return SciPyDistribution(self, tuple(np.exp(v) if log else v for v, log in pairs))

    def _prepare(self, x: Array) -> Array:
        return x

    def _starts(self, x: Array, expected: Expected, known: dict[int, Any]) -> list[Any]:
        """Let SciPy fit each replicate as if it were a simple random sample."""
        logged, shapes = np.array(self._logged()), self.generator.numargs
        keys = [*(f"f{j}" for j in range(shapes)), "floc", "fscale"]
        start = np.full((len(keys), x.shape[1]), np.nan)
        for j, value in known.items():
            start[j] = value
        if len(known) == len(keys):
            return [start]
        start[logged] = np.exp(start[logged])
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            for i, column in enumerate(x.T):
                try:
                    held = {keys[j]: start[j, i] for j in known}
                    start[:, i] = self.generator.fit(column, **held)
                except (ValueError, RuntimeError):
                    continue  # The start stays NaN, so the replicate is reported as failed.
        start[logged] = np.log(start[logged])
        return [start]

    def _expand(
        self, point: Sequence[Array], x: Array, ranked: bool
    ) -> tuple[Jet, Jet | None]:
        steps: dict[str, Any] = dict.fromkeys(self._names(), 1e-4)
        steps["loc"] *= np.exp(point[-1])
        steps.update({name: None for name, _ in self.fixed})
        return expand_numerically(self, point, x, ranked, list(steps.values()))


@dataclass(frozen=True)
class SciPyDistribution(Family):
    """One member of a SciPy family. It is cheaper to make than a frozen distribution."""

    family: SciPyFamily
    arguments: tuple[Any, ...]

    def __post_init__(self) -> None:
        """SciPy judges the parameters; see `as_distribution`."""

    def _call(self, method: str, x: Array) -> Array:
        return getattr(self.family.generator, method)(x, *self.arguments)

    def _logpdf(self, x: Array) -> Array:
        return self._call("logpdf", x)

    def _link(self, x: Array) -> Array:
        below = self._call("cdf", x)
        above = self._call("sf", x) if (below > 0.999).any() else 1 - below
        if np.minimum(below, above).min(initial=1) > 1e-290:
            return gumbel_from_logs(np.log(below), np.log(above))
        return gumbel_from_logs(self._call("logcdf", x), self._call("logsf", x))

    def _safe_link(self, x: Array) -> Array:
        with np.errstate(all="ignore"):
            return self._link(x)

    def _inverse_link(self, z: Array) -> Array:
        hazard = np.exp(z)
        # Far in a tail some of SciPy's quantiles warn that they are rough; none matters.
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", RuntimeWarning)
            below = self._call("ppf", np.where(hazard < 1, -np.expm1(-hazard), 0))
            above = self._call("isf", np.where(hazard < 1, 0, np.exp(-hazard)))
        return np.where(hazard < 1, below, above)

    @property
    def _family(self) -> SciPyFamily:
        return self.family

    @property
    def _parameters(self) -> dict[str, Any]:
        return dict(zip(self.family._names(), self.arguments, strict=True))

    def _unchecked(self, values: Sequence[Any]) -> "SciPyDistribution":
        return SciPyDistribution(self.family, tuple(values))

    def _public(self) -> Any:
        return self.family.generator(**self._parameters)


def _is_continuous(candidate: Any) -> bool:
    from scipy import stats  # Slow to import, and needed only when a user has done so.

    return isinstance(candidate, stats.rv_continuous)


def as_family(family: Any) -> Any:
    """Return a `Family` class as it is, and a SciPy distribution in its adapter."""
    if isinstance(family, type) and issubclass(family, Family) and family is not Family:
        return family
    if isinstance(family, SciPyFamily):
        return family
    if _is_continuous(family):
        return SciPyFamily(family)
    raise ValueError(
        f"family is {family!r}; give a family without parameter values, such as "
        "rs.Weibull or the continuous scipy.stats.lognorm."
    )


def as_distribution(name: str, distribution: Any) -> Family:
    """Return one of our distributions as it is, and a frozen SciPy one in its adapter."""
    if isinstance(distribution, Family):
        return distribution
    if not _is_continuous(getattr(distribution, "dist", None)):
        raise ValueError(
            f"{name} is {distribution!r}; give a continuous distribution with its "
            "parameters, such as rs.Weibull(2, 10) or scipy.stats.norm(10, 2)."
        )
    family = SciPyFamily(distribution.dist)
    given = dict(zip(family._names(), distribution.args, strict=False))
    values = {"loc": 0.0, "scale": 1.0, **given, **distribution.kwds}
    arguments = tuple(np.asarray(values[n], dtype=float)[()] for n in family._names())
    with np.errstate(invalid="ignore"):
        refused = np.isnan(distribution.support()[0]).any()
    if refused or not all(np.isfinite(value).all() for value in arguments):
        raise ValueError(
            f"{name} has the parameters {values}, which {family._label()} does not allow."
        )
    return SciPyDistribution(family, arguments)


def single_distribution(name: str, distribution: Any) -> Family:
    """Like `as_distribution`, but refuse arrays of parameters."""
    result = as_distribution(name, distribution)
    if result._shape != ():
        raise ValueError(f"{name} has arrays as parameters; give one number for each.")
    return result
