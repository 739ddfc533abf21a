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


class Count:
    """The failures in the samples by role, beside the other role if that is `known`."""

    def __init__(self, samples: dict[str, RankedSample], known: dict[str, Known]) -> None:
        self.samples, self.known = samples, known
        self.is_batch = any(sample.values.ndim == 2 for sample in samples.values())
        # The least and the greatest share of failing pairs that the censoring allows.
        self.least, self.most = self._failing_share(1), self._failing_share(-1)
        self.obstacles = [
            f"the {role} sample does not represent its population, because {cause}"
            for role, sample in samples.items()
            if (cause := sample._layout.imbalance())
        ]

    def _failing_share(self, direction: int) -> Array:
        values = {}
        for role, sample in self.samples.items():
            (x, marks), side = sample._observed, direction * SAFE_SIDE[role]
            values[role] = x if marks is None else np.where(marks == side, side * np.inf, x)
        if "stress" in self.known:
            return np.mean(1 - share_below(self.known["stress"], values["strength"]), 0)
        return np.mean(share_below((self.known | values)["strength"], values["stress"]), 0)

    def clopper_pearson(self, share: Array, level: float) -> Array:
        """Bound a share from below, with a trial for each unit of the smaller sample."""
        n = min(len(sample.ranks) for sample in self.samples.values())
        return np.where(share <= 0, 0, betaincinv(n * share, n - n * share + 1, 1 - level))

    def bound(self, level: float) -> Array:
        """Return the bound on R for each replicate. It is 0 if there are `obstacles`.

        The share of pairs that hold varies at most as much as the share of successes in n
        trials, where n is the size of the smaller sample. So it is given the Clopper-Pearson
        bound of such a share, which is (1 - level)**(1/n) when the samples do not overlap.
        """
        holding = np.zeros_like(self.most) if self.obstacles else 1 - self.most
        return self.clopper_pearson(holding, level)
