"""Confidence intervals for any quantity.

Every method but Wald's chooses a critical value for the signed root r, and follows the
profile out to it: the normal quantile, that quantile corrected by r*, or one from the
parametric bootstrap. A method that does not apply to a fit yields to the next of a ladder.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

from .._checks import generator, one_of, tail_probabilities, warn, whole_number
from .._fitting.ml import maximise
from .._fitting.outcomes import Outcome, Solution
from .._numerics import Array, Seed, blocks, per_replicate, take
from .._summary import which_fits
from .censoring_schemes import ENOUGH_FAILURES, few_failures
from .profile import Profile
from .quantities import Quantity
from .resampling import resample
from .rstar import psi_at_rstar

_ROUNDING = 1e-9  # So that a tail of 1 - 0.95 needs 19 resamples, and not 20.
_STANDING_IN = {
    "bootstrap": "r* does not apply to {}, whose likelihood is not regular, as near a limit "
    "of the family or when few units were measured. The bootstrap stands in for it.",
    "profile": "r* does not apply to {}, at or near a limit of the family. The plain profile "
    "interval stands in for it, and is somewhat too narrow in small samples; "
    'method="bootstrap" is a slow alternative.',
    "wald": "The profile of {} cannot be followed, because the density has a corner, a "
    "parameter runs off, or an edge of the support meets the data. Wald's method stands in, "
    'and is only a rough guide. If loc moves the edge, hold it with fixed={{"loc": 0}}.',
}


class ConfidenceInterval(NamedTuple("Ends", [("low", Any), ("high", Any)])):
    """The ends `low` and `high` of an interval. For a batch, each is an array.

    Attributes
    ----------
    method : str
        The method that gave it, where the one asked for did not apply and another stood in.
    """

    method: str | Array = ""


def interval_of(ends: ArrayLike, method: str | Array, is_batch: bool) -> ConfidenceInterval:
    result = ConfidenceInterval(*(per_replicate(end, is_batch) for end in np.array(ends)))
    result.method = method if isinstance(method, str) else per_replicate(method, is_batch)
    return result


@dataclass(frozen=True)
class _End:
    """One end of an interval, with a method for each way to find it. NaN means "not so"."""

    quantity: Quantity
    tail: float
    resamples: int
    seed: Seed

    def wald(self, solution: Solution) -> Array:
        estimate = self.quantity.at(solution.model, solution.point)
        return estimate + ndtri(self.tail) * self.quantity.error(solution)

    def profile(self, solution: Solution) -> Array:
        return self._along_profiles(solution, Profile.psi_at_root, ndtri(self.tail))

    def rstar(self, solution: Solution) -> Array:
        return self._along_profiles(solution, psi_at_rstar, ndtri(self.tail))

    def bootstrap(self, solution: Solution) -> Array:
        """Take the critical value from samples whose truth is at this end of the interval.

        An end is the value that a test just rejects, so the root's law is needed there.
        Redrawing from the estimate instead misses 95% by a point or more at ten units.
        """
        resamples = whole_number("resamples", self.resamples)
        enough = int(np.ceil(1 / min(self.tail, 1 - self.tail) - 1 - _ROUNDING))
        if resamples < enough:
            raise ValueError(
                "This interval needs the bootstrap, and at this confidence_level resamples "
                f"must be at least {enough}, not {resamples}. Ask for a lower level, or more."
            )

        with np.errstate(all="ignore"):
            profile = Profile(solution, self.quantity)
            profile.point_near(profile.estimate + ndtri(self.tail) * profile.error)
        at_end, truth = solution._replace(point=profile.last.point), profile.last.psi

        def root(refit: Solution, parents: Array) -> Array:
            return self._along_profiles(refit, Profile.root_at, truth[parents])

        roots = resample(at_end, root, resamples, generator(self.seed))
        critical, found = np.full(len(truth), np.nan), ~np.isnan(roots).all(axis=0)
        # "weibull" is NumPy's name for the (resamples + 1) * tail-th smallest.
        critical[found] = np.nanquantile(roots[:, found], self.tail, 0, method="weibull")
        return self._along_profiles(solution, Profile.psi_at_root, critical)

    @np.errstate(all="ignore")
    def _along_profiles(
        self, solution: Solution, find: Callable[[Profile, Array], Array], at: ArrayLike
    ) -> Array:
        """Return `find(profile, at)` for every usable replicate, a block at a time."""
        result = np.full(len(solution.outcome), np.nan)
        at = np.broadcast_to(at, result.shape)
        for block in blocks(np.flatnonzero(solution.usable), solution.model.units):
            result[block] = find(Profile(take(solution, block), self.quantity), at[block])
        return result


def _ladder(method: str, regular: bool) -> list[str]:
    """List the methods to try in turn. Without formulas, a bootstrap would take minutes."""
    if regular or method == "wald":
        return ["rstar", "bootstrap"] if method == "rstar" else [method]
    return ["rstar", "profile", "wald"] if method == "rstar" else [method, "wald"]


def _applies(method: str, solution: Solution, quantity: Quantity, asked: str) -> Array:
    """Say for which replicates a method is worth trying."""
    if method == "wald":
        return solution.usable
    smooth = solution.usable & solution.top.found  # A profile cannot leave a corner.
    if method == "rstar":
        return smooth & (solution.outcome == Outcome.CONVERGED)
    if method == "bootstrap" != asked:  # It cannot help a profile that has no width.
        return smooth & (quantity.error(solution) > 0)
    return smooth


def interval(
    solution: Solution,
    quantity: Quantity,
    level: float,
    method: str,
    side: str,
    resamples: int,
    rng: Seed,
) -> tuple[Array, Array]:
    """Return the lower and upper end of psi for every replicate, and the method used."""
    tails = tail_probabilities(level, side)
    one_of("method", method, ("profile", "wald", "bootstrap", "rstar"))
    fitted = solution.usable
    ends = np.where(fitted, [[-np.inf], [np.inf]], np.nan)
    if solution.optimum is None and method != "wald":
        solution = maximise(solution.model, solution.samples)
    # One seed for both ends, so that each is also the one-sided bound.
    seed = None if method in ("profile", "wald") else int(generator(rng).integers(2**63))
    ladder, rungs = _ladder(method, solution.model.regular), np.zeros(len(fitted), int)
    for row, tail in tails.items():
        ends[row], end = np.nan, _End(quantity, tail, resamples, seed)
        for rung, name in enumerate(ladder):
            left = np.flatnonzero(np.isnan(ends[row]))
            if left.size:
                left = left[_applies(name, take(solution, left), quantity, method)]
            if left.size:
                ends[row, left] = getattr(end, name)(take(solution, left))
                rungs[left] = np.maximum(rungs[left], rung)

    for rung in np.unique(rungs[rungs > 0]):
        warn(_STANDING_IN[ladder[rung]].format(which_fits(rungs == rung)))
    if (few := fitted & few_failures(solution.samples)).any():
        warn(
            f"In {which_fits(few)}, all but a few units of a sample are censored. No bound can "
            "then be trusted to hold as often as its level says, and it rests wholly on the "
            f"family. Go on testing until {ENOUGH_FAILURES} units have failed."
        )
    if (lost := fitted & np.isnan(ends).any(axis=0)).any():
        warn(
            f"The {method} interval could not be found for {which_fits(lost)}, and is NaN. "
            "This happens when the samples lie so far apart that R or 1 - R is below 1e-300, "
            "or when the likelihood has no regular maximum."
        )
    return ends, np.take(ladder, rungs)
