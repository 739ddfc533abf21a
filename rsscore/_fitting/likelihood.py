"""The likelihood of units with density f(x) g(F(x)), for one sample or several."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from .._calculus import Jet, plus, times, total
from .._checks import Array, between, one_of
from .._families.adapter import SciPyFamily, as_family
from .._families.base import Family
from .._sampling.layout import Layout
from .._sampling.selection import Selection
from .ridges import Ridges


def sample_loglik(family: Any, point: Sequence[Array], data: Any, g: Selection) -> Jet:
    """Return the sum of log f(x) + log g(F(x)), with derivatives by the chain rule."""
    density, link = family._expand(point, data, g.ranked)
    logf = Jet(*density)
    if not g.ranked:
        return logf
    z = Jet(*link)
    value, first, second = g.log_g(z.value)
    size = len(point)
    sums: dict[int, tuple[Any, Any]] = {}

    def by_first(factor: Any) -> Any:
        """Families often repeat one array among their derivatives; sum it only once."""
        if id(factor) not in sums:
            # The factor is kept alive, or a later one could be given its id.
            sums[id(factor)] = factor, total(first, factor)
        return sums[id(factor)][1]

    gradient = [logf.gradient[j] + by_first(z.gradient[j]) for j in range(size)]
    hessian = [list(row) for row in logf.hessian]
    for j in range(size):
        # A derivative that is the same for every unit is taken outside the sum.
        inside = getattr(z.gradient[j], "ndim", 0) == 2
        weights = second * z.gradient[j] if inside else second
        for k in range(j, size):
            bend = total(weights, z.gradient[k])
            bend = bend if inside else times(bend, z.gradient[j])
            bend = plus(bend, by_first(z.hessian[j][k]))
            hessian[j][k] = hessian[k][j] = logf.hessian[j][k] + bend
    return Jet(logf.value + value, gradient, hessian)


@dataclass(frozen=True)
class Model:
    """A family, the layout of each sample, and which parameters are shared or fixed.

    The free parameters form one vector, on the log scale where they are positive.
    `common` and the keys of `fixed` are positions among the family's parameters.
    """

    family: Any
    layouts: tuple[Layout, ...]
    common: int | None
    fixed: dict[int, float]

    @cached_property
    def slots(self) -> list[dict[int, int]]:
        """For each sample, where each of its free parameters stands in the vector."""
        places: dict[tuple[int, int], int] = {}
        return [
            {
                j: places.setdefault((0 if j == self.common else i, j), len(places))
                for j in range(len(self.family._names()))
                if j not in self.fixed
            }
            for i in range(len(self.layouts))
        ]

    @cached_property
    def logged(self) -> Array:
        """Which entries of the vector are logarithms."""
        kinds = self.family._logged()
        by_slot = {slot: kinds[j] for slots in self.slots for j, slot in slots.items()}
        return np.array([by_slot[slot] for slot in range(len(by_slot))], dtype=bool)

    @property
    def size(self) -> int:
        return len(self.logged)

    @cached_property
    def selections(self) -> list[Selection]:
        return [layout.selection(self.family._reversed) for layout in self.layouts]

    @cached_property
    def ridges(self) -> Ridges:
        return Ridges(None if self.fixed else self.family._ridge, self.slots, self.size)

    def alone(self, i: int) -> "Model":
        """Return the model of sample `i` by itself."""
        return Model(self.family, (self.layouts[i],), None, self.fixed)

    def points(self, vector: Array) -> list[list[Array]]:
        """Return each sample's full list of parameters, on the fitting scale."""
        held = {j: np.full(vector.shape[1:], value) for j, value in self.fixed.items()}
        count = len(held) + len(self.slots[0])
        return [
            [held[j] if j in held else vector[slots[j]] for j in range(count)]
            for slots in self.slots
        ]

    def distributions(self, vector: Array) -> list[Family]:
        return [self.family._at(point) for point in self.points(vector)]

    def prepare(self, columns: Sequence[Array]) -> tuple[Any, ...]:
        return tuple(self.family._prepare(x) for x in columns)

    def loglik(self, vector: Array, data: tuple[Any, ...]) -> Jet:
        """Add up the samples' log-likelihoods."""
        # Adding into arrays with += is plainer, but makes a single fit about 3% slower.
        value: Any = 0
        gradient: list[Any] = [0] * self.size
        hessian = np.zeros((self.size, *vector.shape))
        entries: dict[tuple[int, int], Any] = {}
        for i, (point, slots) in enumerate(
            zip(self.points(vector), self.slots, strict=True)
        ):
            part = sample_loglik(self.family, point, data[i], self.selections[i])
            value = plus(part.value, value)
            for j, row in slots.items():
                gradient[row] = plus(part.gradient[j], gradient[row])
                for k, column in slots.items():
                    entries[row, column] = plus(
                        part.hessian[j][k], entries.get((row, column), 0)
                    )
        for place, entry in entries.items():
            hessian[place] = entry
        return Jet(value, np.array(gradient), hessian)

    def surface(self, folded: Array, state: tuple[Any, Array]) -> Jet:
        """Return the log-likelihood in the solver's coordinates; see `Ridges`."""
        data, offsets = state
        return self.ridges.chain(
            self.loglik(self.ridges.unfold(folded, offsets), data), folded
        )


def checked_model(
    family: Any, layouts: Sequence[Layout], common: Any, fixed: Mapping[str, float] | None
) -> Model:
    """Build a model from a user's family and parameter names."""
    family = as_family(family)
    names, fixed = family._names(), {} if fixed is None else fixed
    one_of(f"For {family._label()}, common", common, (None, *names))
    if not isinstance(fixed, Mapping):
        raise ValueError(f'fixed is {fixed!r}; give values by name, such as {{"loc": 0}}.')
    held = {}
    for name, value in fixed.items():
        one_of("A name in fixed", name, names)
        logged = family._logged()[names.index(name)]
        number = between(f"The fixed {name}", value, 0 if logged else -np.inf, np.inf)
        held[names.index(name)] = float(np.log(number)) if logged else number
    if common in fixed:
        raise ValueError(
            f"{common} is both common and fixed; a fixed value already holds for both "
            "samples, so leave common out."
        )
    if len(held) == len(names) or (common is not None and len(held) == len(names) - 1):
        raise ValueError(
            f"With common={common!r} and fixed={dict(fixed)}, {family._label()} has no "
            "parameter left that a sample could estimate for itself; free one of them."
        )
    if isinstance(family, SciPyFamily):
        family = family._with(dict(fixed))
    return Model(
        family, tuple(layouts), None if common is None else names.index(common), held
    )
