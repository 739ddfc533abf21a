"""The class from which the built-in families derive, and users' own."""

import dataclasses
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._numerics import Array, numbers, read_only
from .base import BaseFamily, Expansion, from_logit, log_density, tails
from .numerical.differences import expand_by_differences
from .numerical.subclasses import completed, has_hook


class Family(BaseFamily):
    """A continuous distribution, which every design and estimator accepts.

    To add one, subclass this as a frozen dataclass whose fields are the parameters, and
    write `logpdf` and `cdf`, for arrays of values and of parameters. That is enough to
    draw, fit and get intervals. The support, and which parameters must be positive, are
    found by trying the two methods; `_support = (low, high)` declares the former. A
    subclass that changes its parent's law inherits none of its shortcuts.

    To make it fast, write the hooks instead: `_logpdf`, `_link`, `_inverse_link` and
    `_starts`, and for derivatives by formula `_expand`. Its parameters are then positive.
    The link is the complementary log-log, z = log H, where H = -log(1 - F). A family whose
    F is simpler than its 1 - F sets `_reversed = True` and uses H = -log F instead.

    Examples
    --------
    >>> from dataclasses import dataclass
    >>> @dataclass(frozen=True)
    ... class Exponential(rs.Family):
    ...     rate: float
    ...     def logpdf(self, x):
    ...         return np.log(self.rate) - self.rate * x
    ...     def cdf(self, x):
    ...         return -np.expm1(-self.rate * x)
    >>> print(f"{rs.fit([100, 300, 800], Exponential).params['rate']:.4f}")
    0.0025
    """

    def __post_init__(self) -> None:
        hooked = has_hook(self, "_logpdf")
        least, rule = (0, "positive and finite") if hooked else (-np.inf, "finite")
        for name in self._names:
            label = f"{self._label}'s {name}"
            value = numbers(label, getattr(self, name))
            wrong = ~((value > least) & (value < np.inf))
            if wrong.any():
                raise ValueError(f"{label} is {value[wrong][0]:g}; it must be {rule}.")
            checked = read_only(value.copy()) if value.ndim else float(value)
            object.__setattr__(self, name, checked)
        completed(self)  # Refuses a negative value where the family needs a positive one.

    def logpdf(self, x: ArrayLike) -> Array:
        """Return the logarithm of the density at `x`."""
        return log_density(self._with("_logpdf"), _points(x))

    def pdf(self, x: ArrayLike) -> Array:
        """Return the density at `x`."""
        with np.errstate(over="ignore"):
            return np.exp(self.logpdf(x))

    def cdf(self, x: ArrayLike) -> Array:
        """Return P(X <= x), with full relative accuracy when it is tiny."""
        return tails(self._with("_link"), _points(x))[0]

    def sf(self, x: ArrayLike) -> Array:
        """Return P(X > x), with full relative accuracy when it is tiny."""
        return tails(completed(self), _points(x))[1]

    def ppf(self, q: ArrayLike) -> Array:
        """Return the value with probability `q` below it."""
        return from_logit(completed(self), _logit(q))

    def isf(self, q: ArrayLike) -> Array:
        """Return the value with probability `q` above it."""
        return from_logit(completed(self), -_logit(q))

    def _with(self, hook: str) -> BaseFamily:
        """Use an inherited hook as it is, so that a subclass's methods can call `super()`."""
        inherited = getattr(type(self), hook) is not getattr(BaseFamily, hook)
        return self if inherited and not has_hook(self, hook) else completed(self)

    @classmethod
    def _prepare(cls, x: Array) -> Any:
        return x

    @classmethod
    def _expand(cls, logs: Sequence[Array], data: Any, ranked: bool) -> Expansion:
        family, rows = object.__new__(cls), list(range(len(logs)))
        return expand_by_differences(family, np.array(logs), rows, data, ranked)

    @property
    def _names(self) -> tuple[str, ...]:
        kind: type = type(self)
        return _field_names(kind)


@lru_cache(maxsize=256)
def _field_names(family: type) -> tuple[str, ...]:
    return tuple(field.name for field in dataclasses.fields(family))


def _points(x: ArrayLike) -> Array:
    x = numbers("x", x)
    if np.isnan(x).any():
        raise ValueError("x holds NaN; remove the missing values first.")
    return x


def _logit(q: ArrayLike) -> Array:
    q = numbers("q", q)
    wrong = ~((q >= 0) & (q <= 1))
    if wrong.any():
        raise ValueError(f"q is {float(q[wrong][0])!r}; a probability lies from 0 to 1.")
    with np.errstate(divide="ignore"):
        return np.log(q) - np.log1p(-q)
