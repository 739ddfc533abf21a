"""Independent samples, each with its own family and g, which may share parameters."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from .._families.base import BaseFamily
from .._numerics import Array, Jet
from .._sampling.marks import Observed
from .likelihood import Likelihood
from .ranking import ANGLE
from .ridges import Ridges


class Model:
    """The joint likelihood of some samples, whose free parameters form one vector.

    The solver sees that vector as a point, which is the same except along `Ridges`.
    """

    def __init__(self, parts: Sequence[Likelihood], common: Sequence[str] = ()) -> None:
        self.parts, self.common = tuple(parts), tuple(common)
        # For each sample, the row of the vector that holds each of its free parameters.
        self.rows: list[dict[str, int]] = [{} for _ in parts]
        logged: list[bool] = []
        for part, rows in zip(parts, self.rows, strict=True):
            for name in part.logged:
                if name in common and name in self.rows[0]:
                    rows[name] = self.rows[0][name]
                elif name not in part.fixed:
                    rows[name] = len(logged)
                    logged.append(part.logged[name])
        self.size, self.logged = len(logged), np.array(logged)
        self.angle_rows = [rows[ANGLE] for rows in self.rows if ANGLE in rows]
        self.family_rows = [row for row in range(self.size) if row not in self.angle_rows]
        self.regular = all(part.family._regular for part in parts)
        self.units = max(len(part.layout) for part in parts)
        self.ridges = Ridges(parts, self.rows, self.size)

    def join(self, values: Sequence[Mapping[str, Array]]) -> Array:
        """Return the point at which each sample has the given parameters."""
        entries = {}
        for own, rows in zip(values, self.rows, strict=True):
            entries.update({row: own[name] for name, row in rows.items()})
        return self.ridges.fold(np.array([entries[row] for row in range(self.size)]))

    def start(self, data: tuple[Any, ...], given: Mapping[str, Array]) -> Array:
        """Return a point with the `given` parameters, and guesses at any others."""
        if not self.common:
            return self.join([given])
        pairs = zip(self.parts, data, strict=True)
        return self.join([part.starts(own, given)[0] for part, own in pairs])

    def split(self, point: Array) -> list[list[Array]]:
        """Return all the parameters of each sample, on the fitting scale."""
        vector, values = self.ridges.unfold(point), []
        for part, rows in zip(self.parts, self.rows, strict=True):
            own = {name: np.full(point.shape[1:], v) for name, v in part.fixed.items()}
            own.update({name: vector[row] for name, row in rows.items()})
            values.append([own[name] for name in part.logged])
        return values

    def laws(self, point: Array) -> list[BaseFamily]:
        pairs = zip((part.family for part in self.parts), self.split(point), strict=True)
        return [family._at(values[: len(family._names)]) for family, values in pairs]

    def prepare(self, samples: Sequence[Observed]) -> tuple[Any, ...]:
        return tuple(part.prepare(x) for part, x in zip(self.parts, samples, strict=True))

    def loglik(self, point: Array, data: tuple[Any, ...]) -> Jet:
        """Add up the samples' log-likelihoods. A shared parameter gets a term from each."""
        value, gradient = np.zeros(point.shape[1:]), np.zeros(point.shape)
        hessian = np.zeros((self.size, *point.shape))
        for i, values in enumerate(self.split(point)):
            part, rows = self.parts[i], self.rows[i]
            own = part.loglik(values, data[i])
            free = [(j, rows[name]) for j, name in enumerate(part.logged) if name in rows]
            value += own.value
            for j, row in free:
                gradient[row] += own.gradient[j]
                for k, column in free:
                    hessian[row, column] += own.hessian[j][k]
        return self.ridges.chain(Jet(value, gradient, hessian), point)
