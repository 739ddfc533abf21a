"""What became of each replicate: its estimate, or the reason why it has none."""

from collections.abc import Sequence
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from .._likelihood.censored import informative
from .._likelihood.likelihood import Likelihood
from .._likelihood.model import Model
from .._numerics import Array
from .._optimize.newton import Optimum
from .._sampling.marks import Observed, Samples


class Outcome(IntEnum):
    """Every outcome after BOUNDARY is a failure."""

    CONVERGED = 0
    BOUNDARY = 1
    NO_MAXIMUM = 2
    NOT_FINITE = 3
    OUTSIDE = 4
    ALL_EQUAL = 5
    ALL_CENSORED = 6
    AT_EDGE = 7


STATUSES = ("converged", "boundary", "failed")
MESSAGES = {
    Outcome.CONVERGED: "The estimate was found.",
    Outcome.BOUNDARY: "The likelihood is highest at a limit of the family. The fitted "
    "distribution stands in for that limit, and its separate parameters mean nothing.",
    Outcome.NO_MAXIMUM: "No maximum of the likelihood was found. The data may be too few, "
    "too often tied or too heavily censored for so many parameters; hold one with fixed=, "
    "or try another family.",
    Outcome.NOT_FINITE: "A value is NaN or infinite.",
    Outcome.OUTSIDE: "A value lies outside the support of the family.",
    Outcome.ALL_EQUAL: "All values of a sample are equal.",
    Outcome.ALL_CENSORED: "Every unit of a sample is censored, and the likelihood has no "
    "maximum. Inspections give one only if they were made at several times, and the share "
    "that had failed rises with time, though not from none to all in one step. Continue "
    "the test, or hold a parameter with fixed=.",
    Outcome.AT_EDGE: "No maximum of the likelihood lies inside: it rises until an edge of "
    "the support touches the smallest or the largest value, where standard errors and "
    "intervals do not hold. Hold the parameter that moves that edge, as with "
    'fixed={"loc": 0}, or try another family.',
}


class Solution(NamedTuple):
    """A model's estimates, a column per replicate. A closed form leaves no `optimum`."""

    model: Model
    samples: Samples
    point: Array  # NaN where the fit failed.
    outcome: Array
    optimum: Optimum | None = None

    @property
    def usable(self) -> Array:
        """Which replicates did not fail."""
        return self.outcome <= Outcome.BOUNDARY

    @property
    def top(self) -> Optimum:
        """The log-likelihood and its Hessian at the estimate, however that was found."""
        if self.optimum is not None:
            return self.optimum
        with np.errstate(all="ignore"):
            jet = self.model.loglik(self.point, self.model.prepare(self.samples))
        return Optimum(self.point, jet.value, jet.hessian, np.isfinite(jet.value))


def screen(parts: Sequence[Likelihood], samples: Sequence[Observed]) -> Array:
    """Return the fault of each replicate that cannot be fitted, and zero for the others."""
    outcome = np.zeros(samples[0].values.shape[1], dtype=np.int8)
    for part, sample in zip(parts, samples, strict=True):
        (x, telling), (low, high) = informative(part.family, sample), part.family._support
        least, most = x.min(axis=0), x.max(axis=0)
        if len(part.family._names) - len(part.fixed) > 1:
            outcome[least == most] = Outcome.ALL_EQUAL
        if sample.censored is not None:
            for side in (1, -1):
                one_sided = ((sample.censored == side) | ~telling).all(axis=0)
                outcome[one_sided] = Outcome.ALL_CENSORED
        outcome[(least <= low) | (most >= high)] = Outcome.OUTSIDE
        outcome[~(np.isfinite(least) & np.isfinite(most))] = Outcome.NOT_FINITE
    return outcome


def refuse_small_sample(name: str, part: Likelihood, sample: Observed) -> None:
    label, needed = part.family._label, len(part.family._names) - len(part.fixed)
    if len(sample.values) < needed:
        raise ValueError(
            f"{name} has too few values ({len(sample.values)}) for the {needed} parameters "
            f"of {label}; measure more units, or hold a parameter with fixed=."
        )


def refuse_bad_sample(name: str, part: Likelihood, sample: Observed) -> None:
    """Raise for what `screen` finds in a single sample."""
    label, (fault,) = part.family._label, screen([part], [sample])
    if not fault:
        return
    (x, telling), (low, high) = informative(part.family, sample), part.family._support
    if fault == Outcome.OUTSIDE:
        i = (((x <= low) | (x >= high)) & telling).argmax()
        raise ValueError(
            f"{name} has the value {x[i, 0]:g} at index {i}, outside the support of {label}, "
            f"{low:g} < x < {high:g}; correct it, rescale the data, or use another family."
        )
    if fault == Outcome.ALL_CENSORED:
        raise ValueError(
            f"All {len(x)} units of {name} are censored, on the same side, so the likelihood "
            "has no maximum; continue the test until some units are measured."
        )
    raise ValueError(
        f"All {len(x)} values of {name} are equal ({x[0, 0]:g}), so {label} has no "
        "scatter to fit; record them with more digits, or measure more units."
    )
