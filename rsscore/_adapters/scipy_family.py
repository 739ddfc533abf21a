"""SciPy's continuous distributions, adapted to the hooks of a family."""

from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any, Self

import numpy as np

from .._families.base import Expected, Known, Starts, member
from .._families.numerical.guesses import closest, combinations, outline
from .._families.numerical.inversion import invert_link
from .._families.numerical.tails import link_from_tails
from .._families.scales import link_from_probability, probability_from_link
from .._numerics import Array
from .scipy_calls import SciPyAdapter

# The shapes that are tried as starting values.
_POSITIVE = (1e-4, 0.01, 0.12, 0.4, 0.8, 1.3, 2.1, 3.5, 7, 20, 100, 3000)
_REAL = (-15, -4, -1.5, -0.7, -0.3, -0.1, 0.1, 0.3, 0.7, 1.5, 4, 15)
# Their quantiles can take milliseconds each, and ours are quicker.
_SLOW_QUANTILES = ("invgauss", "wald")
_MISSED_MASS = 1e-5  # A smaller F above the median shows that an integral missed the mass.
_CLEARANCE = 1.02  # A start keeps an end of the support this factor away from the data.


class SciPyFamily(SciPyAdapter):
    """A family with SciPy's shapes, loc and scale.

    Where loc and scale are a sample's own, their coordinates are a quantile of the law and
    the log of its spread. Those hardly depend on the shapes, so the likelihood has no
    narrow, curved ridges, and a limit of the family is a shape running off by itself.
    """

    loc: Array
    scale: Array

    def __init__(
        self, generator: Any, fixed: Mapping[str, float], common: Collection[str] = ()
    ) -> None:
        self._family, self._source, self._fixed = generator, generator, dict(fixed)
        self._label = f"scipy.stats.{generator.name}"
        self._names = (*(generator.shapes or "").replace(",", " ").split(), "loc", "scale")
        self._logged = (*self._positive_shapes(), False, True)
        self._support = self._widest_support()
        recast = generator.numargs and not self._regular and self._has_quantiles()
        self._recast = {"loc", "scale"} - {*fixed, *common} if recast else set()
        ends = generator.support(**self._trials()) if self._recast else ()
        self._has_ends = [not np.isinf(end).any() for end in ends]

    def _method(self, name: str) -> Callable[..., Array]:
        """Unlike the newer objects, a family takes its parameters with each call."""
        return getattr(self._source, name)

    def _has_formula(self, hook: str) -> bool:
        """Say whether SciPy has one, or would integrate or search for each value in turn."""
        owner = next(kind for kind in type(self._source).__mro__ if hook in vars(kind))
        return owner.__name__ not in ("rv_continuous", "rv_generic")

    def _has_quantiles(self) -> bool:
        return self._has_formula("_ppf") and self._source.name not in _SLOW_QUANTILES

    def _positive_shapes(self) -> list[bool]:
        count = self._source.numargs
        trials = np.where(np.eye(count)[..., None], -0.5, [1.5, 0.4, -1.5])
        low = self._source.support(*trials)[0]
        return np.isnan(low).all(axis=1).tolist() if count else []

    def _trials(self) -> dict[str, Any]:
        """Return the parameters of three members that are alike only in what is fixed."""
        trials = {}
        for j, (name, logged) in enumerate(zip(self._names, self._logged, strict=True)):
            trials[name] = np.array([0.3, 1.7, 2 if logged else -0.4]) + j / 17
        return {**trials, **self._fixed}

    def _widest_support(self) -> tuple[float, float]:
        """Return the ends of the support that no free parameter moves."""
        found, loc = self._source.support(**self._trials()), self._fixed.get("loc")
        ends = []
        for side, values in zip((-1, 1), map(np.ravel, found), strict=True):
            if (values == values[0]).all():
                ends.append(float(values[0]))
            elif loc is not None and (side * (values - loc) < 0).all():
                ends.append(loc)
            else:
                ends.append(side * np.inf)
        return ends[0], ends[1]

    @property
    def _shapes(self) -> list[Array]:
        return [getattr(self, name) for name in self._names[:-2]]

    def _link(self, x: Array) -> Array:
        if self._has_formula("_cdf"):
            return super()._link(x)
        # SciPy's integral is rough in the tails, and far to the right it misses the mass.
        below = self._call("cdf", x)
        if np.any(below < _MISSED_MASS):
            standard = member(self, [*self._shapes, 0.0, 1.0])
            middle = self.loc + self.scale * standard._call("ppf", np.array(0.5))
            below = np.where((below < _MISSED_MASS) & (x > middle), 1, below)
        return link_from_tails(self, x, below, 1 - below, rough=True)

    def _inverse_link(self, z: Array) -> Array:
        return super()._inverse_link(z) if self._has_quantiles() else invert_link(self, z)

    def _standard_quantiles(self, shapes: list[Array], z: Array) -> Array:
        """Return central quantiles with loc 0 and scale 1. Absurd shapes may give NaN."""
        standard = member(self, [*shapes, 0.0, 1.0])
        if self._exact_tails or not self._has_quantiles():
            return standard._inverse_link(z)
        return standard._call("ppf", probability_from_link(z))

    def _place_and_spread(self) -> tuple[Array | float, Array | float]:
        """Return what `_at` measures from, for this law's shapes with loc 0 and scale 1."""
        if not self._recast:
            return 0.0, 1.0
        # An end of the support lies near the data, so the location is measured near it.
        has_low, has_high = self._has_ends
        near = 0.03 if "loc" in self._recast else 0.25
        levels = np.array([near if has_low else 0.25, 1 - near if has_high else 0.75])
        z = link_from_probability(levels).reshape(2, *[1] * np.ndim(self._shapes[0]))
        low, high = self._standard_quantiles(self._shapes, z)
        if "loc" not in self._recast:
            return 0.0, np.hypot(low, high)
        place = low if has_low else high if has_high else (low + high) / 2
        return place, high - low if "scale" in self._recast else 1.0

    def _at(self, point: Sequence[Array] | Array) -> Self:
        law = super()._at(point)
        if self._recast:
            place, spread = law._place_and_spread()
            law.scale = law.scale / spread
            law.loc = law.loc - law.scale * place
        return law

    def _point(self) -> Array:
        """Undo `_at`."""
        place, spread = self._place_and_spread()
        values = [*self._shapes, self.loc + self.scale * place, self.scale * spread]
        pairs = zip(values, self._logged, strict=True)
        return np.array([np.log(v) if logged else v for v, logged in pairs])

    def _marked_change(self, point: Array) -> Array:
        units = super()._marked_change(point)
        units[-2] = np.exp(point[-1])
        return units

    def _starts(self, x: Array, expected: Expected, known: Known) -> Starts:
        """Try a grid of shapes, each with the loc and scale that suit the data."""
        count = self._source.numargs
        given = {j: np.exp(v) if self._logged[j] else v for j, v in known.items()}
        given |= {self._names.index(name): v for name, v in self._fixed.items()}
        free = [j for j in range(count) if j not in given]
        grid = combinations([len(_REAL)] * len(free), most=300)[..., None]
        position = np.zeros(grid.shape)
        for j, choice, row in zip(free, grid, position, strict=True):
            given[j] = np.take(_POSITIVE if self._logged[j] else _REAL, choice)
            row[:] = np.log(given[j]) if self._logged[j] else 2 * np.arcsinh(given[j])

        values, z = outline(x, expected)
        candidates = [given[j] for j in range(count)] + [*self._placing(given, values, z)]
        rivals = (1, 3, 5)[min(len(free), 2)]
        chosen = closest(member(self, candidates), values, z, position, rivals)
        best = [np.take_along_axis(v, chosen, 0) for v in np.broadcast_arrays(*candidates)]
        return list(member(self, best)._point().swapaxes(0, 1))

    def _placing(self, given: Known, x: Array, z: Array) -> tuple[Array, Array]:
        """Match the quantiles to an outline, and keep all the data inside the support."""
        count = self._source.numargs
        shapes = [given[j] for j in range(count)]
        loc, scale = given.get(count), given.get(count + 1)
        q = self._standard_quantiles(shapes, z)
        low, high = np.asarray(self._source.support(*shapes), dtype=float)
        margin = (x[-1] - x[0]) / 100
        least, most = x[0] - margin, x[-1] + margin
        if scale is None and loc is None:
            scale = (x[4] + x[5] - x[1] - x[2]) / (q[4] + q[5] - q[1] - q[2])
            scale = np.where(scale > 0, scale, (most - least) / (q[-1] - q[0]))
            needed = np.fmax((x[3] - least) / (q[3] - low), (most - x[3]) / (high - q[3]))
            scale = np.fmax(scale, needed)
        elif scale is None:
            scale = np.abs(x[2:5] - loc).sum(axis=0) / np.abs(q[2:5]).sum(axis=0)
            for end, value, side in ((low, x[0], -1), (high, x[-1], 1)):
                touching = (value - loc) / end  # The scale that puts this end on the data.
                outward = np.where(np.isfinite(touching) & (touching > 0), side * end, 0)
                scale = np.where(outward > 0, np.fmax(scale, touching * _CLEARANCE), scale)
                scale = np.where(outward < 0, np.fmin(scale, touching / _CLEARANCE), scale)
        if loc is None:
            loc = np.clip(x[3] - scale * q[3], most - scale * high, least - scale * low)
        return loc, scale
