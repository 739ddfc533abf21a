"""The test of perfect ranking: a score test, confirmed by a likelihood-ratio test."""

from collections.abc import Callable, Mapping
from functools import lru_cache

import numpy as np
from scipy import special

from .._checks import warn
from .._fitting.ml import maximise
from .._fitting.outcomes import Solution
from .._likelihood.model import Model
from .._likelihood.ranking import correlation_at
from .._numerics import Array
from .._sampling.layout import Layout
from .._sampling.selection import Selection

# Twice the gain in log-likelihood from freeing the correlation. Perfect ranking is an edge,
# so in large samples 1.7% exceed this by chance; at twenty units a sample about 1% do.
_CRITICAL_RATIO = 4.5
_CRITICAL_SCORE = 2.5  # Exceeded by about 1% of perfectly ranked samples with large sets.
# Below these scores the ratio is hardly ever critical, for varied ranks and for like ones.
_SAFE_SCORE, _SAFE_SCORE_IF_ALIKE = 2, 1.25
_LARGE_SET, _LARGE_SAMPLE = 12, 5000  # Beyond these, a second fit would take seconds.
_ALIKE = 0.015  # A variance of k / (m + 1). MRSS has at most 0.01, and RSS at least 0.027.


def tells_little(layout: Layout) -> bool:
    """Say whether the ranks are too much alike to show how good the ranking was.

    The evidence is that high ranks get high values. With similar ranks, a poor ranking
    looks like a wider population.
    """
    ranked = layout.set_sizes > 1
    places = layout.ranks[ranked] / (layout.set_sizes[ranked] + 1)
    return bool(ranked.any() and np.var(places) < _ALIKE)


def warn_of_vague_designs(layouts: Mapping[str, Layout]) -> None:
    """Say which of the samples whose ranking is to be estimated tell little about it."""
    if vague := [role for role, layout in layouts.items() if tells_little(layout)]:
        warn(
            f"The ranks of the {' and the '.join(vague)} are nearly all alike, as under "
            "MRSS, and tell little about the ranking correlation, so a bound may be too "
            "optimistic. Measure the correlation in a pilot study, or use balanced RSS."
        )


def _score(z: Array, k: Array, m: Array) -> Array:
    """Return the rate at which a unit's log g changes as noise enters its ranking."""
    H = np.exp(z)
    w = -special.ndtri_exp(-H)  # The unit's normal score.
    high = np.exp(H - w * w / 2) / np.sqrt(2 * np.pi)  # The normal density over 1 - u,
    low = high / np.expm1(H)  # and over u.
    below, above = (k - 1) * low, (m - k) * high
    return (below - above) * (below - above - w) - below * (low + w) - above * (high - w)


@lru_cache(maxsize=16)
def _under_perfect_ranking(g: Selection) -> tuple[Array, Array, float]:
    """Return each unit's k and m, and the variance of the sample's score."""
    k, m = np.array([(k, m) for _, k, m in g.kinds]).T[:, :, None]
    u = special.betaincinv(k, m - k + 1, (np.arange(200) + 0.5) / 200)
    variance = np.mean(_score(np.log(-np.log1p(-u)), k, m) ** 2, axis=1)
    return k[g.kind_of], m[g.kind_of], variance[g.kind_of].sum()


def _standardised_score(solution: Solution) -> Array:
    """Return the score for noise in the ranking, in standard deviations."""
    model, score, variance = solution.model, 0, 0.0
    for i, law in enumerate(model.laws(solution.point)):
        k, m, own = _under_perfect_ranking(model.parts[i].g)
        score += _score(law._link(solution.samples[i].values), k, m).sum(axis=0)
        variance += own
    return score / np.sqrt(variance)


def evidence_of_poor_ranking(solution: Solution, freed: Callable[[], Model]) -> str | None:
    """Say how the data deny perfect ranking, if they clearly do.

    `freed` builds the same model with one estimated correlation.
    """
    ranked = [part.layout for part in solution.model.parts if part.layout.ranked]
    if any(each.correlation < 1 or each.first for each in ranked):
        return None
    if solution.optimum is None:  # MML's bias would pass for a poor ranking.
        solution = maximise(solution.model, solution.samples)
    if not solution.usable[0]:
        return None
    with np.errstate(all="ignore"):
        if all(sample.censored is None for sample in solution.samples):
            # The score spares most well-ranked samples the cost of a second fit.
            score = _standardised_score(solution)[0]
            alike = score >= _SAFE_SCORE_IF_ALIKE and any(map(tells_little, ranked))
            if score < _SAFE_SCORE and not alike:
                return None
            large_set = any(each.set_sizes.max() > _LARGE_SET for each in ranked)
            if large_set or max(map(len, ranked)) > _LARGE_SAMPLE:
                cause = "the values lie too far from where their ranks put them"
                return cause if not score < _CRITICAL_SCORE else None
        free = maximise(freed(), solution.samples)
    ratio = 2 * (free.top.value - solution.top.value)[0]
    if not (free.top.found[0] and ratio > _CRITICAL_RATIO):
        return None
    best = correlation_at(free.point[free.model.angle_rows[0], 0])
    return f"a ranking correlation of {best:.2f} fits them much better"
