"""The failures that were seen, and a bound on R that assumes no family and no ranking."""

from typing import TypeAlias

import numpy as np
from scipy.special import betaincinv

from .._families.base import BaseFamily
from .._inference.mann_whitney import share_below
from .._numerics import Array
from .._sampling.samples import RankedSample

Known: TypeAlias = float | BaseFamily
SAFE_SIDE = {"stress": -1, "strength": 1}  # Also the mark of a unit censored on that side.


def failing_share(samples: dict[str, RankedSample], known: dict[str, Known]) -> Array:
    """Return the least and the greatest share of failing pairs that the censoring allows."""
    shares = []
    for direction in (1, -1):
        values = {}
        for role, sample in samples.items():
            (x, marks), side = sample._observed, direction * SAFE_SIDE[role]
            values[role] = x if marks is None else np.where(marks == side, side * np.inf, x)
        if "stress" in known:
            shares.append(1 - share_below(known["stress"], values["strength"]))
        else:
            shares.append(share_below((known | values)["strength"], values["stress"]))
    return np.mean(shares, axis=1)


def clopper_pearson(share: Array, samples: dict[str, RankedSample], level: float) -> Array:
    """Bound a share of pairs from below, with a trial for each unit of the smaller sample."""
    n = min(len(sample.ranks) for sample in samples.values())
    return np.where(share <= 0, 0, betaincinv(n * share, n - n * share + 1, 1 - level))


def distribution_free_bound(
    samples: dict[str, RankedSample], known: dict[str, Known], level: float
) -> Array | str:
    """Return the bound for each replicate, or the reason why there is none.

    The share of pairs that hold varies at most as much as the share of successes in n
    trials, where n is the size of the smaller sample. So it is given the Clopper-Pearson
    bound of such a share, which is (1 - level)**(1/n) when the samples do not overlap.
    """
    for role, sample in samples.items():
        if cause := sample._layout.imbalance():
            return f"the {role} sample does not represent its population, because {cause}"
    return clopper_pearson(1 - failing_share(samples, known)[1], samples, level)
