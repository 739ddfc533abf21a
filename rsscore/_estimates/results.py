"""What a fit returns."""

from dataclasses import dataclass
from functools import cached_property
from operator import itemgetter
from typing import Any

import numpy as np
from scipy.special import expit

from .._checks import Array, read_only
from .._families.base import Family
from .._fitting.screening import MESSAGES, STATUSES, Outcome
from .._fitting.solution import Solution
from .._summary import Summarised, figure, tally
from .intervals import ConfidenceInterval, interval
from .profile import psi, psi_and_error


def per_replicate(values: Array, is_batch: bool) -> Any:
    """Return a batch's array as it is, and a single sample's one entry by itself."""
    return read_only(values) if is_batch else values.item()


@dataclass(frozen=True, eq=False, repr=False)
class _Result(Summarised):
    _solution: Solution
    _is_batch: bool
    _method: str

    @property
    def loglik(self) -> Any:
        """The log-likelihood at the estimate, with all constants."""
        return self._shaped(self._solution.peak.value)

    @property
    def status(self) -> Any:
        """One of "converged", "boundary" and "failed". A failed fit's figures are NaN."""
        return self._shaped(STATUSES[self._solution.outcome])

    @property
    def message(self) -> Any:
        """The reason for the status, in a sentence."""
        return self._shaped(MESSAGES[self._solution.outcome])

    def _shaped(self, values: Array) -> Any:
        return per_replicate(values, self._is_batch)

    @cached_property
    def _distributions(self) -> list[Family]:
        vector = self._solution.vector
        return self._solution.model.distributions(
            vector if self._is_batch else vector[:, 0]
        )

    def _title(self) -> str:
        model = self._solution.model
        names = model.family._names()
        notes = [] if model.common is None else [f"common {names[model.common]}"]
        notes += [f"fixed {names[j]}" for j in model.fixed]
        return ", ".join([f"{model.family._label()} by {self._method.upper()}", *notes])

    def _closing_lines(self) -> dict[str, str]:
        lines = {"log-likelihood": figure(self.loglik, 6), "status": tally(self.status)}
        if not self._is_batch and self.status != "converged":
            lines["why"] = self.message
        return lines


@dataclass(frozen=True, eq=False, repr=False)
class Fit(_Result):
    """A distribution fitted to one sample by `fit`. For a batch, each figure is an array."""

    @property
    def distribution(self) -> Any:
        """The fitted distribution."""
        return self._distributions[0]._public()

    @property
    def params(self) -> dict[str, Any]:
        """The parameters by name, the fixed ones too."""
        values = self._distributions[0]._parameters
        return {name: self._shaped(np.atleast_1d(v)) for name, v in values.items()}

    @property
    def standard_errors(self) -> dict[str, Any]:
        """By name, from the observed information; 0 if fixed, and infinite at a boundary."""
        solution, errors = self._solution, {}
        for j, (name, value) in enumerate(self.params.items()):
            error = np.zeros(len(solution.outcome))
            if (slot := solution.model.slots[0].get(j)) is not None:
                error = solution.standard_error(itemgetter(slot))
                error *= value if solution.model.logged[slot] else 1
                error[solution.outcome == Outcome.BOUNDARY] = np.inf
            errors[name] = self._shaped(error)
        return errors

    def _summary(self) -> tuple[str, dict[str, str]]:
        lines = {name: figure(value) for name, value in self.params.items()}
        if not self._is_batch:
            for name, error in self.standard_errors.items():
                lines[name] += (
                    f" (standard error {figure(error, 3)})" if error else " (fixed)"
                )
        return self._title(), {**lines, **self._closing_lines()}


@dataclass(frozen=True, eq=False, repr=False)
class ReliabilityFit(_Result):
    """An estimate of R by `fit_reliability`. For a batch, each figure is an array."""

    @property
    def stress(self) -> Any:
        """The fitted distribution of the stress."""
        return self._distributions[0]._public()

    @property
    def strength(self) -> Any:
        """The fitted distribution of the strength."""
        return self._distributions[1]._public()

    @cached_property
    def _psi(self) -> Array:
        return psi(self._solution.model, self._solution.vector)

    @property
    def estimate(self) -> Any:
        """The estimate of R = P(stress < strength)."""
        return self._shaped(expit(self._psi))

    @property
    def failure_probability(self) -> Any:
        """The estimate of 1 - R, accurate when it is tiny."""
        return self._shaped(expit(-self._psi))

    @cached_property
    def standard_error(self) -> Any:
        """The delta-method standard error of the estimate, from the observed information."""
        slope = expit(self._psi) * expit(-self._psi)
        error = np.where(np.abs(self._psi) > 650, 0.0, psi_and_error(self._solution)[1])
        return self._shaped(slope * error)

    def confidence_interval(
        self,
        confidence_level: float = 0.95,
        method: str = "profile",
        *,
        side: str = "two-sided",
        resamples: int = 999,
        rng: Any = None,
    ) -> ConfidenceInterval:
        """Return an interval for R, or a one-sided bound.

        Parameters
        ----------
        confidence_level : float
            The intended coverage, between 0 and 1.
        method : {"profile", "wald", "bootstrap"}
            "profile" keeps every R that the likelihood-ratio test accepts. "wald" is
            symmetric in logit R. "bootstrap" is the profile interval with each cut-off
            calibrated by redrawing the same design from the best fit near that end; use it
            below twenty units a sample. Only "wald" is centred on an MML estimate.
        side : {"two-sided", "lower", "upper"}
            "lower" gives a lower confidence bound, with 1 as the other end.
        resamples : int
            The number of bootstrap samples for each end.
        rng : optional
            Anything that `numpy.random.default_rng` takes, for the bootstrap.

        Examples
        --------
        >>> result = rs.fit_reliability(
        ...     stress=[0.1, 0.3, 0.2, 0.5], strength=[0.6, 0.4, 0.8], family=rs.ToppLeone
        ... )
        >>> low, high = result.confidence_interval(0.9, side="lower")
        >>> print(f"{low:.3f} {high:.3f}")
        0.598 1.000
        """
        ends = interval(self._solution, confidence_level, method, side, resamples, rng)
        return ConfidenceInterval(*map(self._shaped, ends))

    def _summary(self) -> tuple[str, dict[str, str]]:
        lines = {"R": figure(self.estimate)}
        if not self._is_batch:
            if self.failure_probability < 1e-3:
                lines["1 - R"] = figure(self.failure_probability, 3)
            lines["standard error"] = figure(self.standard_error, 3)
            for role, law in zip(("stress", "strength"), self._distributions, strict=True):
                lines[role] = ", ".join(
                    f"{k} {figure(v)}" for k, v in law._parameters.items()
                )
        return f"P(stress < strength): {self._title()}", {**lines, **self._closing_lines()}
