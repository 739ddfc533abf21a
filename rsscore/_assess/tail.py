"""The tail bound: count where there are data, and extrapolate only beyond them.

The share of a population below its j-th smallest sampled value is distributed as the j-th
smallest of n uniforms. Drawing these shares for both roles gives draws of 1 - R, and the
bound is a quantile of those: the melding of Fay, Proschan and Brittain (2015).
"""

import math
from functools import lru_cache

import numpy as np
from scipy.special import expit, logit

from .._families.base import from_logit, tails
from .._numerics import Array
from .._sampling.samples import RankedSample
from .distribution_free import SAFE_SIDE, Count, Known
from .plots import population_log_odds

# The slope is fitted to 1.5 sqrt(n) units: ever more of them, in an ever smaller share.
_TAIL_UNITS = 1.5
_DRAWS_BEYOND = 100  # Draws beyond the quantile, which fix its tail area to a tenth.
_MOST_DRAWS = 100_000  # Enough for a confidence level of 0.999.
_VALUES_AT_ONCE = 4_000_000  # Draws times units, which keeps an array near 100 MB.
_GAP_POINTS = 64  # For the trapezoid rule, where both tails are extrapolated.
_LAW_LOG_ODDS = (-30, 30, 241)  # The same for a known law: the ends, at 1e-13, and a count.


@lru_cache(maxsize=2)
def _draw_shares(run_outs: tuple[bool, ...], draws: int, seed: tuple[int, ...]) -> Array:
    """Draw the population's share below each sorted unit, and add a last row of ones.

    Each unit adds an exponential over the number still at risk to the cumulative hazard.
    A run-out's term is not passed on, which is the beta product procedure of Fay, Brittain
    and Proschan (2013). With no run-outs the rows are uniform order statistics.
    """
    n = len(run_outs)
    # A run-out shares the next failure's exponential, so that the shares rise in each draw.
    source = np.minimum.accumulate(np.where(run_outs, n - 1, np.arange(n))[::-1])[::-1]
    exponentials = np.random.default_rng(seed).exponential(size=(n, draws))
    steps = exponentials[source] / np.arange(n, 0, -1)[:, None]
    skipped = np.where(np.array(run_outs)[:, None], steps, 0)
    hazard = np.cumsum(steps - skipped, axis=0) + skipped
    return np.vstack([-np.expm1(-hazard), np.ones(draws)])


def _lower_tail(
    x: Array, marks: Array, edges: Array, power_law: bool, draws: int, seed: tuple[int, ...]
) -> Array:
    """Draw the population's share below each edge, erring on the high side."""
    # A unit that is known only to lie below all the others' values tells us nothing. Any
    # other left-censored unit is hidden in the tail, and is counted as the lowest.
    highest = np.where(marks == 1, np.inf, x)[marks != -1].max()
    telling = (marks != -1) | (x < highest)
    x, marks = x[telling], marks[telling]
    end, hidden = x[marks != 1].min(), np.sum(marks == -1)
    x = np.where(marks == -1, -np.inf, x)
    x = np.where(marks == 1, x + 2 * np.abs(np.spacing(x)), x)  # It outlasted its limit.
    order = np.lexsort((marks, x))
    x, marks = x[order], marks[order]
    shares = _draw_shares(tuple(marks == 1), draws, seed)
    counted = shares[np.searchsorted(x, edges, side="right")]

    # The tail is the k lowest measured units and their ties. The next is its threshold.
    rows, beyond = np.flatnonzero(marks == 0), edges < end
    t = edges[beyond]
    if power_law and end < 0:
        rows = rows[x[rows] < 0]
        with np.errstate(divide="ignore", invalid="ignore"):
            x, t, end = -np.log(-x), -np.log(-t), -np.log(-end)
    values, k = x[rows], round(_TAIL_UNITS * math.sqrt(len(x)))
    if not beyond.any() or len(np.unique(values)) < 2:
        return counted
    k = min(np.sum(values <= values[:k][-1]), np.sum(values < values[-1]))

    # In an exponential tail, distances are proportional to differences of log shares.
    distance = np.sum(values[k] - values[:k]) + hidden * (values[k] - end)
    drops = np.log(shares[rows[k]] / shares[rows[:k]])
    slope = (drops.sum(axis=0) + hidden * drops[0]) / distance
    # Rounded values may go on one step beyond the end with no drop at all.
    step = np.diff(np.unique(values[: k + 1])).min()
    extrapolated = shares[rows[0]] * np.exp(-slope * np.fmax(end - step - t, 0)[:, None])
    counted[beyond] = np.fmin(counted[beyond], extrapolated)
    return counted


def _harmful_shares(
    role: str, given: RankedSample | Known, row: int, edges: Array, draws: int, block: int
) -> Array:
    """Draw the share of stresses above each edge, or of strengths below it."""
    side, is_stress = SAFE_SIDE[role], role == "stress"
    if isinstance(given, float):
        return (side * given < side * edges).astype(float)[:, None]
    if not isinstance(given, RankedSample):
        return tails(given, edges)[is_stress][:, None]
    x, marks = given._observed
    marks = np.zeros(len(x)) if marks is None else marks[:, row]
    # A stress is the mirror image of a strength. The seed is fixed, so the bound is too.
    mirrored = side * x[:, row], side * marks, side * edges
    shares = _lower_tail(*mirrored, is_stress, draws, (is_stress, block))
    if given._layout.imbalance():
        # These are shares of the selected units. Ranking at random leaves them as they are,
        # and perfect ranking distorts them most, so take the worse of the two.
        perfect = population_log_odds(given._layout, 1.0, side * logit(shares))
        shares = np.fmax(shares, expit(side * perfect))
    return shares


def _edges(given: dict[str, RankedSample | Known], row: int) -> Array:
    """Cut the axis into cells, with a cell of its own for every value that has a mass."""
    points = {}
    for role, own in given.items():
        if isinstance(own, float):
            return np.nextafter(own, [-np.inf, np.inf])
        if isinstance(own, RankedSample):
            points[role] = own._observed.values[:, row]
        else:
            points[role] = from_logit(own, np.linspace(*_LAW_LOG_ODDS))
    gap = np.linspace(points["stress"].max(), points["strength"].min(), _GAP_POINTS)
    every = np.concatenate([*points.values(), gap])
    return np.unique(np.nextafter(every[:, None], [-np.inf, np.inf]))


def tail_failure_bound(count: Count, rows: Array, level: float) -> Array:
    """Return the upper bound on 1 - R for some replicates. It is never worse than counting."""
    counting, given = 1 - count.bound(level)[rows], count.samples | count.known
    draws = round(_DRAWS_BEYOND / min(level, 1 - level))
    if draws > _MOST_DRAWS:
        return counting
    units = _LAW_LOG_ODDS[-1] + sum(len(sample.ranks) for sample in count.samples.values())
    blocks = math.ceil(draws * units / _VALUES_AT_ONCE)
    failures = np.empty((len(rows), blocks, math.ceil(draws / blocks)))
    for block, i in np.ndindex(blocks, len(rows)):
        where = int(rows[i]), _edges(given, int(rows[i])), failures.shape[2], block
        above = _harmful_shares("stress", given["stress"], *where)
        below = _harmful_shares("strength", given["strength"], *where)
        # The trapezoid rule for the integral of F_strength dF_stress. A tie counts as half.
        failures[i, block] = above[-1] - np.trapezoid(below, above, axis=0)
    if not count.obstacles and any(isinstance(own, float) for own in given.values()):
        # Once a unit has failed, the draws only approximate the exact binomial bound.
        failures[((count.least > 0) & (count.least == count.most))[rows]] = 1
    return np.minimum(np.quantile(failures, level, axis=(1, 2)), counting)
