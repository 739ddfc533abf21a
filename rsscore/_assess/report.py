"""What `assess` returns."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from scipy.special import log_expit

from .._checks import warn
from .._families.base import from_logit, to_logit
from .._inference.results import Fit
from .._numerics import Array, Axes, per_replicate
from .._summary import Summarised, figure, near_one
from .distribution_free import Count
from .plots import fitted_law, p_value, probability_plot

_REJECT_AT = 0.05  # The customary level of a test of fit.
_SURE = 0.995  # At each end, so the count excludes a true 1 - R at most once in a hundred.
_HIGH_LEVEL = 0.9  # A bound at a lower level often passes the share seen, by chance alone.
_LOG_ODDS = (-60, 60, 1201)  # The grid on which the likeliest failure is sought.


@dataclass(frozen=True, eq=False, repr=False)
class Assessment(Summarised):
    """The result of `assess`. For a batch, each result is an array."""

    _count: Count
    _level: float
    _fits: dict[str, dict[str, Fit]]
    _families: pd.DataFrame
    _pairs: pd.DataFrame
    _results: pd.DataFrame  # For each replicate, the best pair and the bounds on 1 - R.

    def __post_init__(self) -> None:
        if self._contradiction:
            warn(self._contradiction)

    @property
    def estimate(self) -> float | Array:
        """R under the families that fit best."""
        return self._each(self._results.estimate)

    @property
    def lower_bound(self) -> float | Array:
        """The lower bound on R to report, which is `tail_bound`."""
        return self.tail_bound

    @property
    def failure_bound(self) -> float | Array:
        """1 - `lower_bound`, accurate when it is tiny."""
        return self._each(self._results.tail_failure)

    @property
    def tail_bound(self) -> float | Array:
        """The lower bound from counting, with a tail extrapolated beyond the data."""
        return 1 - self.failure_bound

    @property
    def family_bound(self) -> float | Array:
        """The lowest r* bound over the families kept. It holds only if one of them is true."""
        return 1 - self._each(self._results.family_failure)

    @property
    def best_fit_bound(self) -> float | Array:
        """The lower bound if the families that fit best are the true ones."""
        return self._each(self._results.lower_bound)

    @property
    def distribution_free_bound(self) -> float | Array | None:
        """A lower bound that assumes no family; None unless the designs are balanced."""
        return None if self._count.obstacles else self._each(self._count.bound(self._level))

    @property
    def table(self) -> pd.DataFrame:
        """A row for each pair of families that was kept, with the lowest bound first.

        ``loglik_gap`` is how far its log-likelihood lies below the best pair's. A batch
        has the replicate as its index.
        """
        table = self._pairs.sort_values("failure_bound", ascending=False)
        if self._count.is_batch:
            return table.sort_index(kind="stable")
        return table.reset_index(drop=True)

    @property
    def families(self) -> pd.DataFrame:
        """A row for each role and family, with its fit and whether it was ``kept``."""
        table = self._families.copy()
        return table if self._count.is_batch else table.reset_index(drop=True)

    def plot(self) -> "Axes | Array":
        """Draw a probability plot for each sample, and return the axes.

        The curves are the families that were kept, and the vertical line is where the best
        fit has most failures happen. Curves that part before it show what is guesswork.
        """
        import matplotlib.pyplot as plt  # Slow to import, and needed only here.

        if self._count.is_batch:
            raise ValueError("A plot shows one pair of samples, but this is a batch.")
        count = len(self._fits)
        _, axes = plt.subplots(1, count, figsize=(3.7 * count, 3.6), layout="constrained")
        for ax, (role, fits) in zip(np.atleast_1d(axes), self._fits.items(), strict=True):
            probability_plot(ax, fits, self._kept(role), self._crossing)
            ax.set_xlabel(role)
        return axes

    def _each(self, column: pd.Series | Array) -> float | Array:
        return per_replicate(np.array(column), self._count.is_batch)

    def _kept(self, role: str) -> list[str]:
        """Return the names of a single sample's families, the best first."""
        return list(self._pairs.sort_values("loglik_gap")[role].unique())

    def _best_fit(self, role: str) -> Fit:
        return self._fits[role][self._kept(role)[0]]

    @cached_property
    def _crossing(self) -> float:
        """The value that is most likely to lie below the stress and above the strength."""
        laws = {role: fitted_law(self._best_fit(role)) for role in self._fits}
        for role, given in self._count.known.items():
            if isinstance(given, float):
                return given
            laws[role] = given
        x = np.hstack([from_logit(law, np.linspace(*_LOG_ODDS)) for law in laws.values()])
        # The laws may lie far apart, so the gap between them needs points too.
        x = np.append(x, np.linspace(x.min(), x.max(), len(x)))
        above, below = -to_logit(laws["stress"], x), to_logit(laws["strength"], x)
        chances = log_expit(above) + log_expit(below)
        return float(x[np.nanargmax(chances)])

    @cached_property
    def _contradiction(self) -> str:
        """Say if the count excludes the estimate, or exceeds what the family bound allows."""
        count = self._count
        wrong = (self.family_bound > 1 - count.least) & (self._level >= _HIGH_LEVEL)
        wrong |= 1 - self.estimate < count.clopper_pearson(count.least, _SURE)
        wrong |= self.estimate < count.clopper_pearson(1 - count.most, _SURE)
        if count.obstacles or not wrong.any():
            return ""
        where = f" in {wrong.sum():,} of the replicates" if self._count.is_batch else ""
        return (
            f"The fitted families contradict the count of failures{where}, so do not rely on "
            "the estimate or on family_bound. lower_bound is not affected."
        )

    def _seen(self) -> str:
        (least,), (most,) = self._count.least, self._count.most
        total = math.prod(len(sample.ranks) for sample in self._count.samples.values())
        noun = "units" if self._count.known else "pairs of a stress and a strength"
        failed, undecided = np.round([least * total, (most - least) * total], 1)
        text = f"{failed:,.10g} of the {total:,} {noun} ({100 * least:.3g}%)"
        if not all(isinstance(own, float) for own in self._count.known.values()):
            text += ", on average over the known distribution"
        if undecided:
            text += f"; censoring leaves {undecided:,.10g} undecided"
        return text

    def _tail_assumptions(self) -> str:
        clauses = []
        for role, sample in self._count.samples.items():
            power_law = role == "stress" and sample.values.max() > 0
            shape = "a power law" if power_law else "exponential"
            clauses.append(f"the tail beyond the {role} data is no heavier than {shape}")
            if sample._observed.censored is not None:
                clauses.append("its censoring is unrelated to the values")
            if sample._layout.imbalance():
                clauses.append("its ranking is somewhere between random and perfect")
        return " and ".join(clauses)

    def _test_of_fit(self, role: str) -> str:
        """Test the families that were kept, from the best down, until one passes."""
        rejected: list[str] = []
        for name in self._kept(role):
            p = p_value(self._fits[role][name])
            if p > _REJECT_AT:
                return "; ".join([*rejected, f"{name} passes (p = {p:.2f})"])
            rejected.append(f"{name} is rejected (p = {p:.2f})")
        return "; ".join([*rejected, "so no family that was kept fits"])

    @cached_property
    def _family_lines(self) -> dict[str, str]:
        lines = {}
        for role, own in self.families.groupby("role", sort=False):
            lines[f"{role} families"] = ", ".join(self._kept(role))
            unfitted = own.message + " Without them the family bound may be too high."
            reasons = unfitted.where(own.loglik_gap.isna(), "Another fits far better.")
            groups = own.family[~own.kept].groupby(reasons)
            if left_out := [f"{', '.join(names)}: {why}" for why, names in groups]:
                lines[f"{role}, left out"] = " ".join(left_out)
            lines[f"{role}, test of fit"] = self._test_of_fit(role)
            if self._count.samples[role]._layout.ranked:
                correlation = np.ravel(self._best_fit(role).ranking_correlation)[0]
                lines[f"{role} ranking"] = f"correlation {correlation:.2f}"
        return lines

    def _summary(self) -> tuple[str, dict[str, str]]:
        title, free = "P(stress < strength): assessment", self.distribution_free_bound
        bound = f"{100 * self._level:g}% lower bound"
        if self._count.is_batch:
            return title, {bound: figure(self.lower_bound), "R": figure(self.estimate)}
        best, obstacles = self._results.iloc[0], self._count.obstacles
        tail, family = near_one(best.tail_failure), near_one(best.family_failure)
        basis, condition = "assuming a tail", f"if {self._tail_assumptions()}"
        if free is not None and best.tail_failure == 1 - free:
            basis, condition = "by counting", "no better than counting"
        lines = {
            bound: f"{tail}, {basis}",
            "failures seen": self._seen(),
            "assuming nothing": f"none: {obstacles[0]}" if free is None else figure(free),
            "assuming a tail": f"{tail}, {condition}",
            "assuming a family": f"{family}, if one of the families kept is true",
            "assuming the best fit": near_one(best.failure_bound),
            "R by the best fit": near_one(best.failure_probability),
        }
        warning = {"warning": self._contradiction} if self._contradiction else {}
        return title, lines | warning | self._family_lines
