"""The likelihood when some units are known only to lie above or below a limit.

Such a unit contributes 1 - G(F(x)) or G(F(x)), in place of f(x) g(F(x)).
"""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from .._families.base import BaseFamily
from .._numerics import Array, Jet
from .._sampling.marks import Observed
from .likelihood import Likelihood, chain_rule
from .tables import splines_of

_CERTAIN = (-400, 6)  # Links at which 1 - u, or else u, is 1 to all digits.


def informative(family: BaseFamily, sample: Observed) -> tuple[Array, Array]:
    """Return the values, and which units say anything.

    One that is only known to lie above the support's lower end, or below its upper end,
    does not. It is given another unit's value, so that it upsets no formula.
    """
    x, marks, (low, high) = sample.values, sample.censored, family._support
    if marks is None:
        return x, np.asarray(True)
    telling = ~np.where(marks == 1, x <= low, (marks == -1) & (x >= high))
    other = np.take_along_axis(x, telling.argmax(axis=0)[None], axis=0)
    return np.where(telling, x, other), telling


class Censored(Likelihood):
    """A likelihood that looks each unit's term up in a table, by its rank and its mark."""

    def prepare(self, sample: Observed) -> tuple[object, Observed]:
        return self.family._prepare(informative(self.family, sample)[0]), sample

    def starts(self, data: Any, known: Mapping[str, Any]) -> list[dict[str, Any]]:
        """Guess as if every unit had been measured."""
        return super().starts(data[0], known)

    def loglik(self, point: Sequence[Array], data: Any) -> Jet:
        log_f, z = self.expand(point, data)
        return chain_rule(log_f, self.terms(z.value, data[1].censored), z)

    def terms(self, z: Array, marks: Array | None) -> Jet:
        return splines_of(self.layout, self.family._reversed)(self.table_rows(marks), z)

    def table_rows(self, marks: Array | None) -> Array:
        block = 0 if marks is None else (-marks if self.family._reversed else marks) % 3
        return np.intp(len(self.g.kinds)) * block + self.g.kind_of[:, None]

    def expand(self, point: Sequence[Array], data: Any) -> tuple[Jet, Jet]:
        """Return the sum of log f over the measured units alone, and every unit's z."""
        prepared, sample = data
        if sample.censored is None:
            log_f, z = self.family._expand(point, prepared, True)
            return Jet(*log_f), Jet(*z or ())

        # A family sums log f over a replicate, so each unit is made a replicate of its own.
        (x, telling), measured = informative(self.family, sample), sample.censored == 0
        tiled = [np.tile(value, len(x)) for value in point]
        log_f, z = self.family._expand(tiled, self.family._prepare(x.reshape(1, -1)), True)

        def by_unit(entry: Array) -> Array:
            return np.broadcast_to(entry, (1, x.size)).reshape(x.shape)

        def summed(entry: Array) -> Array:
            return np.where(measured, by_unit(entry), 0).sum(axis=0)

        z = Jet(*z or ()).map(by_unit)
        certain = np.where((sample.censored == 1) != self.family._reversed, *_CERTAIN)
        return Jet(*log_f).map(summed), Jet(np.where(telling, z.value, certain), *z[1:])
