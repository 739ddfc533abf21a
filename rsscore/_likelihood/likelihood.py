"""The likelihood of one sample, whose units have the density f(x) g(F(x))."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from .._families.base import BaseFamily
from .._numerics import Array, Jet, total
from .._sampling.layout import Layout
from .._sampling.marks import Observed
from .._sampling.selection import Selection


def chain_rule(log_f: Jet, log_g: Jet, z: Jet) -> Jet:
    """Return the sum of log f + log g(z), with its derivatives in the parameters.

    `log_g` has its derivatives in z, while `log_f` and `z` have theirs in the parameters.
    """
    g, g1, g2 = log_g
    size = len(log_f.gradient)
    gradient = [log_f.gradient[j] + total(g1, z.gradient[j]) for j in range(size)]
    hessian = [list(row) for row in log_f.hessian]
    for j in range(size):
        g1_j = g2 * z.gradient[j]  # The derivative of g1 in parameter j.
        for k in range(j + 1):
            second = total(g1_j, z.gradient[k]) + total(g1, z.hessian[j][k])
            hessian[j][k] = hessian[k][j] = log_f.hessian[j][k] + second
    return Jet(log_f.value + total(g), gradient, hessian)


@dataclass(frozen=True, eq=False)
class Likelihood:
    """One sample's family and layout, and its fixed parameters on the fitting scale."""

    family: BaseFamily
    layout: Layout
    fixed: Mapping[str, float]

    @cached_property
    def g(self) -> Selection:
        return self.layout.selection(self.family._reversed)

    @cached_property
    def logged(self) -> dict[str, bool]:
        """The parameters in order, and whether each is fitted as its logarithm."""
        return dict(zip(self.family._names, self.family._logged, strict=True))

    def prepare(self, sample: Observed) -> Any:
        return self.family._prepare(sample.values)

    def starts(self, data: Any, known: Mapping[str, Any]) -> list[dict[str, Any]]:
        """Return the family's starting points, given some parameters."""
        names, known = self.family._names, {**self.fixed, **known}
        positions = {j: known[name] for j, name in enumerate(names) if name in known}
        guesses = self.family._starts(data, self.g.expected, positions)
        return [dict(zip(names, guess, strict=True)) | known for guess in guesses]

    def loglik(self, point: Sequence[Array], data: Any) -> Jet:
        """Return the log-likelihood, its gradient and its Hessian, for every replicate."""
        log_f, z = self.family._expand(point, data, self.layout.ranked)
        if z is None or not self.layout.ranked:
            return Jet(*log_f)  # A simple random sample has g = 1.
        z = Jet(*z)
        return chain_rule(Jet(*log_f), self.g.log_g(z.value), z)
