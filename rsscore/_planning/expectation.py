"""A sample's log-likelihood and score, averaged over all the samples that a design can give.

Each average is an integral over a unit's u = F(x), so it needs no simulation.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from scipy import special

from .._adapters.convert import as_family, family_of
from .._families.base import BaseFamily, parameters
from .._families.scales import link_from_logit
from .._likelihood.likelihood import Likelihood, chain_rule
from .._numerics import Array, Jet
from .._sampling.double import FirstStage
from .._sampling.imperfect import normal_scores
from .._sampling.layout import Layout
from .._sampling.selection import Selection
from .._sampling.tabulated import Knots, Tabulated

_NODES = 2401  # Of the trapezoidal rule: enough for the narrow g of a large set.
_REACH = 30.0  # In the logit of u.
_NEGLIGIBLE = 1e-8  # The chance of the nodes that rounding may put outside the support.
# A variance is taken as infinite if this share of it lies beyond this logit, in the last
# sixth of the range. A finite one falls off so fast that hardly any does.
_DIVERGENT_SHARE, _OUTERMOST = 0.02, 25.0


def _blurred(perfect: Selection, correlation: float) -> Array:
    """Return log g on the knots, when every ranking uses one noisy score for each unit."""
    w = normal_scores(Knots())
    log_g = perfect.log_g(link_from_logit(Knots().t)[None]).value[0]
    noise = np.linspace(-7, 7, 281)[:, None]
    seen = correlation * w + np.sqrt(1 - correlation**2) * noise
    weights = special.log_softmax(-(noise**2) / 2)
    return special.logsumexp(np.interp(seen, w, log_g) + weights, axis=0)


@lru_cache(maxsize=256)
def _one_unit(
    k: int, m: int, first: FirstStage | None, correlation: float, reverse: bool
) -> Selection:
    """Return the g of a unit of rank k of m."""
    rank, size = np.array([k]), np.array([m])
    if first is None or correlation == 1:
        return Layout(rank, size, correlation, first).selection(reverse)
    table = _blurred(_one_unit(k, m, first, 1.0, reverse), correlation)
    return Tabulated(rank, size, lambda k, m: table)


class Expectation(Likelihood):
    """The mean log-likelihood of a sample, as a function of the parameters."""

    def __init__(
        self, part: Likelihood, law: BaseFamily, assumed: float, true: float
    ) -> None:
        """Draw from `law` with the `true` correlation, and analyse with the `assumed` one."""
        # Declared common, SciPy's loc and scale are not recast into other coordinates.
        held = {name: getattr(law, name) for name in part.fixed}
        family = as_family(family_of(law), held, common=law._names)
        super().__init__(family, part.layout, part.fixed)
        self.free = [name not in self.fixed for name in self.logged]
        t = np.linspace(-_REACH, _REACH, _NODES)
        z, du = link_from_logit(t)[None], (t[1] - t[0]) / (2 + 2 * np.cosh(t))
        self.nodes, self.far = family._prepare(law._inverse_link(z)), np.abs(t) > _OUTERMOST
        # For each rank: its number of units, its g in the analysis, each node's true chance.
        self.kinds = []
        for rows, k, m in self.layout.kinds():
            g = _one_unit(k, m, self.layout.first, assumed, law._reversed)
            true_g = _one_unit(k, m, self.layout.first, true, law._reversed)
            self.kinds.append((len(rows), g, np.exp(true_g.log_g(z).value[0]) * du))

    def moments(self, point: Sequence[Any]) -> tuple[Jet, Array]:
        """Return the mean log-likelihood, and the variance of the free parameters' score.

        Under a wrong analysis each rank's score has a mean of its own. That is no part of
        the variance, because the design fixes how often each rank is measured. It is NaN
        if the integral diverges at an end of the support.
        """
        point = [np.broadcast_to(value, _NODES) for value in point]
        log_f, z = self.family._expand(point, self.nodes, self.layout.ranked)
        means, variance, outer = [], np.zeros((sum(self.free), sum(self.free))), 0
        for units, g, mass in self.kinds:
            jet = Jet(*log_f)
            if z is not None and self.layout.ranked:
                jet = chain_rule(jet, g.log_g(z[0]), Jet(*z))
            jet = jet.map(lambda entry: np.broadcast_to(entry, _NODES))
            # Nodes outside the support are left out. If they matter, all becomes NaN.
            inside = np.isfinite(jet.gradient)[self.free].all(axis=0)
            mass = mass * (np.nan if mass[~inside].sum() > _NEGLIGIBLE else inside)
            jet = Jet(*(np.where(inside, each, 0) for each in jet))

            means.append([units * each @ mass[:, None] for each in jet])
            centred = (jet.gradient - jet.gradient @ mass[:, None])[self.free]
            variance += units * (centred * mass) @ centred.T
            outer += units * centred**2 @ (mass * self.far)
        variance[:, outer > _DIVERGENT_SHARE * np.diag(variance)] = np.nan
        return Jet(*map(sum, zip(*means, strict=True))), variance

    def loglik(self, point: Sequence[Array], data: Any) -> Jet:
        """Return the mean log-likelihood with its derivatives, as a single replicate."""
        return self.moments(point)[0]


def fitting_scale(law: BaseFamily) -> dict[str, Array]:
    """Return the parameters, or their logarithms where they are positive."""
    pairs = zip(parameters(law).items(), law._logged, strict=True)
    return {name: np.atleast_1d(np.log(v) if logged else v) for (name, v), logged in pairs}
