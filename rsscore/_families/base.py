"""What every family shares, and the hooks that a new one fills in."""

import dataclasses
from collections.abc import Sequence
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np

from .._calculus import Jet, numerical_jet
from .._checks import Array, numbers, positive
from .scales import gumbel_from_logit, logit_from_gumbel


class Expected(NamedTuple):
    """What a design expects of its units, whatever the family. Used for first guesses.

    Attributes
    ----------
    weights : ndarray
        One per unit, summing to one. A unit whose rank says more weighs more.
    mean, variance : float
        The weighted mean and variance of z = log H over the units.
    hazard : float
        The weighted mean of H.
    """

    weights: Array
    mean: float
    variance: float
    hazard: float

    def average(self, values: Array) -> Array:
        """Return the weighted mean of each column of `values`."""
        return np.einsum("i,ij->j", self.weights, values)


class Family:
    """A distribution with positive parameters, which every design and estimator accepts.

    To add one, subclass this as a frozen dataclass whose fields are the parameters, and
    write `_logpdf`, `_link`, `_inverse_link` and `_starts`. Derivatives are then taken
    numerically. Add `_expand`, which gives them by formula, to make the family fast.

    The link is z = log H, where H = -log(1 - F). A family whose F is simpler than its
    1 - F sets `_reversed = True` and uses H = -log F instead.
    """

    _support: ClassVar[tuple[float, float]] = (0.0, np.inf)
    _reversed: ClassVar[bool] = False
    # The direction, in log parameters, along which the family tends to a proper limit.
    _ridge: ClassVar[tuple[int, ...] | None] = None

    def __post_init__(self) -> None:
        for name in self._names():
            label = f"{type(self).__name__}'s {name}"
            object.__setattr__(self, name, positive(label, getattr(self, name)))

    def logpdf(self, x: Any) -> Any:
        """Return the logarithm of the density at `x`."""
        x = _points(x)
        low, high = self._support
        with np.errstate(all="ignore"):
            inside = self._logpdf(np.clip(x, low, high))
        return np.where((x < low) | (x > high) | np.isinf(x), -np.inf, inside)[()]

    def pdf(self, x: Any) -> Any:
        """Return the density at `x`."""
        with np.errstate(over="ignore"):
            return np.exp(self.logpdf(x))

    def cdf(self, x: Any) -> Any:
        """Return P(X <= x), with full relative accuracy when it is tiny."""
        return self._tail(_points(x), upper=False)

    def sf(self, x: Any) -> Any:
        """Return P(X > x), with full relative accuracy when it is tiny."""
        return self._tail(_points(x), upper=True)

    def ppf(self, q: Any) -> Any:
        """Return the value with probability `q` below it."""
        return self._from_logit(_logit(q))

    def isf(self, q: Any) -> Any:
        """Return the value with probability `q` above it."""
        return self._from_logit(-_logit(q))

    def _logpdf(self, x: Array) -> Array:
        """Return log f(x), for x in the support."""
        raise NotImplementedError

    def _link(self, x: Array) -> Array:
        """Return z = log H(x), for x in the support."""
        raise NotImplementedError

    def _inverse_link(self, z: Array) -> Array:
        """Return the x whose link is z."""
        raise NotImplementedError

    @classmethod
    def _prepare(cls, x: Array) -> Any:
        """Return what the fit needs of the data, as an array or a tuple of arrays.

        `x` has a row per unit and a column per replicate. Every array returned must keep
        the replicates on its last axis. The result is `data` in the two hooks below. A
        family that overrides this must also supply `_expand`.
        """
        return x

    @classmethod
    def _starts(cls, data: Any, expected: Expected, known: dict[int, Any]) -> list[Any]:
        """Return a list of first guesses, each with an array per log parameter.

        One guess is enough unless the likelihood can have several peaks. Further ones may
        be NaN for the replicates that do not need them. `known` maps the position of a
        parameter that is already settled to its log.
        """
        raise NotImplementedError

    @classmethod
    def _expand(
        cls, logs: Sequence[Array], data: Any, ranked: bool
    ) -> tuple[Jet, Jet | None]:
        """Return the sum of log f and each unit's z, with derivatives in log parameters.

        Each is a tuple (value, gradient, hessian), indexed first by parameter.
        The second may be None when `ranked` is false: a simple random sample needs no F.
        """
        return expand_numerically(cls, logs, data, ranked, [1e-4] * len(logs))

    def _variates(self, rng: np.random.Generator, shape: tuple[int, ...]) -> Array:
        """Draw plain values. Worth writing only where `_inverse_link` is slow."""
        raise NotImplementedError

    def _log_odds(self, strength: Self) -> Array | None:
        """Return logit R against `strength` in closed form, or None where there is none."""
        return None

    @classmethod
    def _names(cls) -> tuple[str, ...]:
        return tuple(field.name for field in dataclasses.fields(cls))  # type: ignore[arg-type]

    @classmethod
    def _logged(cls) -> tuple[bool, ...]:
        """Say of each parameter whether it is fitted on the log scale."""
        return (True,) * len(cls._names())

    @classmethod
    def _label(cls) -> str:
        return cls.__name__

    @classmethod
    def _at(cls, logs: Sequence[Array] | Array) -> Self:
        """Build a distribution without checks: a failed replicate's parameters are NaN."""
        values = [np.exp(log) if np.ndim(log) else float(np.exp(log)) for log in logs]
        return object.__new__(cls)._unchecked(values)

    @property
    def _family(self) -> Any:
        return type(self)

    @property
    def _parameters(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self._names()}

    @property
    def _shape(self) -> tuple[int, ...]:
        return np.broadcast_shapes(*(np.shape(v) for v in self._parameters.values()))

    def _members(self, shape: tuple[int, ...], index: Array) -> Self:
        """Pick some members of a distribution whose parameters broadcast to `shape`."""
        values = [np.broadcast_to(v, shape).flat[index] for v in self._parameters.values()]
        return self._unchecked(values)

    def _unchecked(self, values: Sequence[Any]) -> Self:
        distribution = object.__new__(type(self))
        vars(distribution).update(zip(self._names(), values, strict=True))
        return distribution

    def _public(self) -> Any:
        """Return the object that a user sees."""
        return self

    def _safe_link(self, x: Array) -> Array:
        with np.errstate(all="ignore"):
            return self._link(np.clip(x, *self._support))

    def _tail(self, x: Array, upper: bool) -> Any:
        with np.errstate(over="ignore"):
            hazard = np.exp(self._safe_link(x))
        return np.exp(-hazard) if upper != self._reversed else -np.expm1(-hazard)

    def _to_logit(self, x: Array) -> Array:
        t = logit_from_gumbel(self._safe_link(x))
        return -t if self._reversed else t

    def _from_logit(self, t: Array) -> Any:
        with np.errstate(all="ignore"):
            return self._inverse_link(gumbel_from_logit(-t if self._reversed else t))[()]


def expand_numerically(
    family: Any, point: Sequence[Array], x: Array, ranked: bool, steps: Sequence[Any]
) -> tuple[Jet, Jet | None]:
    """Do the work of `Family._expand` by differences of `_logpdf` and `_link`."""

    def density(at: Array) -> Array:
        return family._at(at)._logpdf(x).sum(axis=0)

    def link(at: Array) -> Array:
        return family._at(at)._link(x)

    # Resize each step to the curvature, so that narrow and wide peaks are both resolved.
    pilot = numerical_jet(density, point, steps).hessian
    sized = [
        h if h is None else np.fmin(3e-4 * np.sqrt(len(x) / np.abs(pilot[j, j])), 10 * h)
        for j, h in enumerate(steps)
    ]
    logf = numerical_jet(density, point, sized)
    return logf, numerical_jet(link, point, sized) if ranked else None


def _points(x: Any) -> Array:
    x = numbers("x", x)
    if np.isnan(x).any():
        raise ValueError("x holds NaN; remove the missing values first.")
    return x


def _logit(q: Any) -> Array:
    q = numbers("q", q)
    wrong = ~((q >= 0) & (q <= 1))
    if wrong.any():
        raise ValueError(f"q is {float(q[wrong][0])!r}; a probability lies from 0 to 1.")
    with np.errstate(divide="ignore"):
        return np.log(q) - np.log1p(-q)
