"""Modified maximum likelihood for the Weibull family (Tiku, 1967).

With y = log x and z = (y - mu) / eta, where mu is the log scale and eta is 1/shape, each
unit's score in z is replaced by its tangent at the z that its rank makes typical. The
likelihood equations are then linear in mu and quadratic in eta.
"""

from functools import lru_cache

import numpy as np

from .._families.weibull import Weibull
from .._likelihood.likelihood import Likelihood
from .._likelihood.model import Model
from .._numerics import Array, total
from .._sampling.layout import Layout
from .._sampling.marks import Samples
from .._sampling.selection import Selection
from .outcomes import Outcome, Solution, screen


@lru_cache(maxsize=16)
def tangents(g: Selection, ranked: bool) -> tuple[Array, Array]:
    """Return each unit's tangent, intercept - slope * z. An unranked sample comes sorted."""
    u = g.moments()[0][g.kind_of] if ranked else np.arange(1, g.size + 1) / (g.size + 1)
    H = -np.log1p(-u[:, None])
    z = np.log(H)
    _, first, second = g.log_g(z)
    score, slope = 1 - H + first, H - second
    return score + slope * z, slope


def sums(y: Array, part: Likelihood) -> tuple[Array, Array, Array, Array]:
    """Return K and D of mu = K - D eta, and a sample's share of the quadratic's B and C."""
    intercept, slope = tangents(part.g, part.layout.ranked)
    K = total(y, slope) / slope.sum()
    D = intercept.sum() / slope.sum()
    gaps = y - K
    return K, D, total(gaps, intercept), total(gaps * gaps, slope)


def _in_order(y: Array, layout: Layout, sort_cycles: bool) -> Array:
    """Sort an unranked sample; or give each cycle's j-th smallest value to its j-th rank."""
    if not layout.ranked:
        return np.sort(y, axis=0)
    if not sort_cycles:
        return y
    m = layout.set_sizes[0]
    if len(y) % m == 0 and (layout.set_sizes == m).all():
        ranks = layout.ranks.reshape(-1, m)
        if (ranks == ranks[0]).all():
            place = ranks[0].argsort(kind="stable").argsort()
            return np.sort(y.reshape(-1, m, y.shape[1]), axis=1)[:, place].reshape(y.shape)
    raise ValueError(
        "sort_cycles needs whole cycles, one after another, each with the same ranks in "
        "the same order; reorder the sample, or leave sort_cycles off."
    )


@np.errstate(all="ignore")
def modified(model: Model, samples: Samples, sort_cycles: bool) -> Solution:
    """Estimate every replicate in closed form."""
    if any(type(part) is not Likelihood for part in model.parts):
        raise ValueError(
            'method="mml" allows for neither censored units nor an estimated ranking; '
            'use method="ml".'
        )
    if "scale" in model.common or any(
        type(part.family) is not Weibull or part.fixed for part in model.parts
    ):
        raise ValueError(
            'method="mml" is for rs.Weibull with free scales and a common or separate '
            'shape; use method="ml" for any other family, common="scale" or fixed values.'
        )
    found = []
    for part, (x, _) in zip(model.parts, samples, strict=True):
        found.append(sums(_in_order(np.log(x), part.layout, sort_cycles), part))
    K, D, B, C = zip(*found, strict=True)
    estimates = []
    for i in range(len(found)):
        sharing = range(len(found)) if model.common else [i]
        n = sum(len(samples[j].values) for j in sharing)
        b, c = sum(B[j] for j in sharing), sum(C[j] for j in sharing)
        eta = (np.sqrt(b * b + 4 * n * c) - b) / (2 * n)  # Solves n eta**2 + b eta - c = 0.
        estimates.append({"shape": -np.log(eta), "scale": K[i] - D[i] * eta})

    point, outcome = model.join(estimates), screen(model.parts, samples)
    outcome[(outcome == 0) & ~np.isfinite(point).all(axis=0)] = Outcome.NO_MAXIMUM
    return Solution(model, samples, np.where(outcome == 0, point, np.nan), outcome)
