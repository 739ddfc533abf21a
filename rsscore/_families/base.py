"""The hooks through which the library sees any family, and any law: a member of one."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple, Self, TypeVar

import numpy as np

from .._numerics import Array, Jet, altered
from .scales import link_from_logit, logit_from_link

Known = Mapping[int, Any]  # Parameters on the fitting scale, by position.
Starts = Sequence[Sequence[Any] | Array]  # Points, each with an array per parameter.
Expansion = tuple[Jet, Jet | None]  # The sum of log f, and each unit's z.


class Expected(NamedTuple):
    """What a design expects of its units, whatever the family. Used for starting values."""

    weights: Array  # One per unit, summing to one. A unit whose rank says more weighs more.
    mean: float  # The weighted mean of z = log H over the units.
    variance: float  # Its weighted variance.
    hazard: float  # The weighted mean of H.

    def average(self, values: Array) -> Array:
        """Return the weighted mean of each column of `values`."""
        return np.einsum("i,ij->j", self.weights, values)


class BaseFamily:
    """A family, or with its parameters as attributes, a law. They may be arrays.

    `Family` derives from this for users, and `Adapter` for what is computed numerically.
    Whoever calls a hook turns NumPy's warnings off, since far tails overflow.
    """

    _support: tuple[float, float] = (0.0, np.inf)
    _reversed = False
    # The direction, in log parameters, along which the family tends to a proper limit.
    _ridge: tuple[int, ...] | None = None
    _regular = True  # The likelihood is known to suit Newton's method.
    _identifiable = True  # It is smooth, and no two distant members are nearly alike.
    _exact_tails = True  # The link is right however far out it is asked for.
    _slow_quantiles = False  # They are found by a search.
    # A method (rng, shape) that draws plain values, where `_inverse_link` is slow.
    _variates: Callable[..., Array] | None = None

    def _logpdf(self, x: Array) -> Array:
        """Return log f(x), for x in the support."""
        raise NotImplementedError

    def _link(self, x: Array) -> Array:
        """Return z = log H(x), for x in the support."""
        raise NotImplementedError

    def _rough_cdf(self, x: Array) -> Array:
        """Return F(x) cheaply. It need not be right in the far tails."""
        return tails(self, x)[0]

    def _logpdf_and_link(self, x: Array) -> tuple[Array, Array]:
        """Return both, for a family to override if they share their work."""
        return self._logpdf(x), self._link(x)

    def _inverse_link(self, z: Array) -> Array:
        """Return the x whose link is z."""
        raise NotImplementedError

    def _prepare(self, x: Array) -> Any:
        """Return what the fit needs of the data, as an array or a tuple of arrays.

        `x` has a row per unit and a column per replicate. Every array returned must keep
        the replicates on its last axis. The result is `data` in the two hooks below. A
        family that overrides this must also supply `_expand`.
        """
        return x

    def _starts(self, data: Any, expected: Expected, known: Known) -> Starts:
        """Return a list of starting points, each with an array per log parameter.

        One is enough unless the likelihood can have several maxima. Further ones may be
        NaN for the replicates that do not need them. `known` maps the position of a
        parameter that is already settled to its log.
        """
        raise NotImplementedError

    def _expand(self, logs: Sequence[Array], data: Any, ranked: bool) -> Expansion:
        """Return the sum of log f and each unit's z, with derivatives in log parameters.

        Each is a tuple (value, gradient, hessian), indexed first by parameter.
        The second may be None when `ranked` is false: a simple random sample needs no F.
        """
        raise NotImplementedError

    def _log_odds(self, strength: Self) -> Array | None:
        """Return logit R against `strength` in closed form, or None where there is none."""
        return None

    @property
    def _label(self) -> str:
        return type(self).__name__

    @property
    def _names(self) -> tuple[str, ...]:
        raise NotImplementedError

    @property
    def _logged(self) -> tuple[bool, ...]:
        """Whether each parameter is fitted on the log scale."""
        return (True,) * len(self._names)

    def _at(self, point: Sequence[Array] | Array) -> Self:
        """Return the member of this family at a point on the fitting scale."""
        pairs = zip(point, self._logged, strict=True)
        return member(self, [np.exp(v) if logged else v for v, logged in pairs])

    def _marked_change(self, point: Array) -> Array:
        """Return a guess at the change in each coordinate that alters the law markedly."""
        return np.where(np.array(self._logged)[:, None], 1, np.maximum(np.abs(point), 1))


Law = TypeVar("Law", bound=BaseFamily)


def parameters(law: BaseFamily) -> dict[str, Any]:
    return {name: getattr(law, name) for name in law._names}


def shape_of(law: BaseFamily) -> tuple[int, ...]:
    return np.broadcast_shapes(*map(np.shape, parameters(law).values()))


def member(law: Law, values: Iterable[object]) -> Law:
    """Return the law with other parameters. A failed replicate's are NaN."""
    other = altered(law)
    for name, value in zip(law._names, values, strict=True):
        object.__setattr__(other, name, value)  # A dataclass may keep its fields in slots.
    return other


def members_at(law: Law, shape: tuple[int, ...], places: Array) -> Law:
    """Pick members by their flat `places`, once the parameters are broadcast to `shape`."""
    values = parameters(law).values()
    return member(law, [np.broadcast_to(v, shape).flat[places] for v in values])


def members_where(law: Law, chosen: Array) -> Law:
    """Return the members of a law at the chosen places of an array, in a flat row."""
    shape, values = chosen.shape, parameters(law).values()
    picked = [np.broadcast_to(v, shape)[chosen] if np.ndim(v) else v for v in values]
    return member(law, picked)


def link(law: BaseFamily, x: Array) -> Array:
    """Return z at any x, inside the support or not."""
    with np.errstate(all="ignore"):
        return law._link(np.clip(x, *law._support))


def log_density(law: BaseFamily, x: Array) -> Array:
    """Return log f at any x, inside the support or not."""
    low, high = law._support
    with np.errstate(all="ignore"):
        inside = law._logpdf(np.clip(x, low, high))
    return np.where((x < low) | (x > high) | np.isinf(x), -np.inf, inside)[()]


def tails(law: BaseFamily, x: Array) -> tuple[Array, Array]:
    """Return F(x) and 1 - F(x), each accurate when it is tiny."""
    with np.errstate(over="ignore"):
        H = np.exp(link(law, x))
    near, far = -np.expm1(-H), np.exp(-H)
    return (far, near) if law._reversed else (near, far)


def to_logit(law: BaseFamily, x: Array) -> Array:
    """Return the logit of F(x)."""
    t = logit_from_link(link(law, x))
    return -t if law._reversed else t


def from_logit(law: BaseFamily, t: Array) -> Array:
    """Return the x at which the logit of F is t."""
    with np.errstate(all="ignore"):
        return law._inverse_link(link_from_logit(-t if law._reversed else t))[()]
