"""What a fit returns."""

import warnings
from dataclasses import dataclass
from functools import cached_property, partial
from operator import attrgetter
from typing import Any

import numpy as np
from scipy.special import expit, logit

from .._adapters.convert import public
from .._checks import ROLES, FitWarning, between, one_of, warn
from .._families.base import BaseFamily, from_logit, member, parameters
from .._fitting.outcomes import MESSAGES, STATUSES, Outcome, Solution
from .._likelihood.ranking import ANGLE, correlation_at
from .._numerics import LOG_LIMIT, Array, Seed, per_replicate
from .._reliability import DEEP, check_accuracy
from .._summary import NEAR_ONE, Summarised, figure, near_one, tally, which_fits
from .intervals import ConfidenceInterval, interval, interval_of
from .quantities import logit_of_r, of_one_law
from .ranking_check import tells_little


@dataclass(frozen=True, eq=False, repr=False)
class _Result(Summarised):
    _solution: Solution
    _fitted: list[str]  # The role of each sample.
    _is_batch: bool

    @property
    def loglik(self) -> float | Array:
        """The log-likelihood at the estimate, with all constants."""
        value = np.where(self._solution.usable, self._solution.top.value, np.nan)
        return self._shaped(value)

    @property
    def status(self) -> str | Array:
        """One of "converged", "boundary" and "failed". A failed fit's figures are NaN."""
        return self._shaped(np.take(STATUSES, self._solution.outcome, mode="clip"))

    @property
    def message(self) -> str | Array:
        """The reason for the status, in a sentence."""
        messages = np.array([MESSAGES[outcome] for outcome in Outcome], dtype=object)
        return self._shaped(messages[self._solution.outcome])

    def _shaped(self, values: Array) -> Any:
        return per_replicate(values, self._is_batch)

    @cached_property
    def _laws(self) -> list[BaseFamily]:
        with np.errstate(all="ignore"):
            laws = self._solution.model.laws(self._solution.point)
        return [member(law, map(self._shaped, parameters(law).values())) for law in laws]

    @property
    def _correlations(self) -> dict[str, Any]:
        model, point, found = self._solution.model, self._solution.point, {}
        for role, part, rows in zip(self._fitted, model.parts, model.rows, strict=True):
            values = np.full(point.shape[1], part.layout.correlation)
            if ANGLE in rows:  # Rounding makes one that has settled on 0 or 1 exactly that.
                values = correlation_at(point[rows[ANGLE]]).round(9)
            found[role] = self._shaped(values)
        return found

    def _closing_lines(self) -> dict[str, str]:
        lines = {}
        for role, part in zip(self._fitted, self._solution.model.parts, strict=True):
            if ANGLE in part.logged:
                name = "ranking" if role == "sample" else f"{role} ranking"
                correlation = figure(self._correlations[role], 2)
                lines[name] = f"correlation {correlation}, estimated"
                if tells_little(part.layout):
                    lines[name] += "; this design tells little about it"
        lines |= {"log-likelihood": figure(self.loglik, 6), "status": tally(self.status)}
        if not self._is_batch and self.status != "converged":
            lines["why"] = str(self.message)
        return lines


def title_of(result: _Result) -> str:
    """Name the families, the method, and what was common or fixed."""
    model = result._solution.model
    method = "MML" if result._solution.optimum is None else "ML"
    labels = dict.fromkeys(part.family._label for part in model.parts)
    notes = [f"common {name}" for name in model.common if name != ANGLE]
    notes += dict.fromkeys(f"fixed {name}" for part in model.parts for name in part.fixed)
    return ", ".join([f"{' and '.join(labels)} by {method}", *notes])


@dataclass(frozen=True, eq=False, repr=False)
class Fit(_Result):
    """A distribution fitted to one sample by `fit`. For a batch, each figure is an array."""

    @property
    def distribution(self) -> Any:
        """The fitted distribution."""
        return public(self._laws[0])

    @property
    def ranking_correlation(self) -> float | Array:
        """The ranking correlation that was estimated, or else assumed."""
        return self._correlations["sample"]

    @property
    def params(self) -> dict[str, Any]:
        """The parameters by name, the fixed ones too."""
        return parameters(self._laws[0])

    @property
    def standard_errors(self) -> dict[str, Any]:
        """By name, from the observed information; 0 if fixed, and infinite at a boundary."""
        solution, errors = self._solution, {}
        (part,) = solution.model.parts
        for name, value in self.params.items():
            error = np.zeros(len(solution.outcome))
            if name not in part.fixed:
                error = of_one_law(attrgetter(name), part.logged[name]).error(solution)
                error *= value if part.logged[name] else 1
                error[solution.outcome == Outcome.BOUNDARY] = np.inf
            errors[name] = self._shaped(error)
        return errors

    def confidence_interval(
        self,
        parameter: str | None = None,
        confidence_level: float = 0.95,
        method: str = "rstar",
        *,
        quantile: float | None = None,
        side: str = "two-sided",
        resamples: int = 999,
        rng: Seed = None,
    ) -> ConfidenceInterval:
        """Return an interval for a parameter or a quantile, or a one-sided bound.

        Parameters
        ----------
        parameter : str, optional
            Its name.
        quantile : float, optional
            Instead of a parameter, the share of the population below the value wanted. 0.1
            gives the B10 life, whose 95% lower bound is the B-basis.
        confidence_level, method, side, resamples, rng
            As in `ReliabilityFit.confidence_interval`, but r* is the default.

        Examples
        --------
        >>> result = rs.fit([410, 620, 750, 880, 960, 1150], rs.Weibull)
        >>> print(f"{result.confidence_interval(quantile=0.1, side='lower').low:.0f}")
        198
        """
        (part,) = self._solution.model.parts
        free = [name for name in part.family._names if name not in part.fixed]
        if (parameter is None) == (quantile is None):
            raise ValueError(f"Give either a parameter, one of {free}, or quantile=.")
        if parameter is None:
            t = np.array(logit(between("quantile", quantile, 0, 1)))
            quantity = of_one_law(partial(from_logit, t=t), part.family._support[0] >= 0)
        else:
            one_of("parameter", parameter, free)
            quantity = of_one_law(attrgetter(parameter), part.logged[parameter])
        options = (confidence_level, method, side, resamples, rng)
        ends, methods = interval(self._solution, quantity, *options)
        with np.errstate(over="ignore"):
            ends = np.exp(ends) if quantity.logarithmic else ends
        ends = ends if parameter else ends.clip(*part.family._support)
        return interval_of(ends, methods, self._is_batch)

    def _summary(self) -> tuple[str, dict[str, str]]:
        lines = {name: figure(value) for name, value in self.params.items()}
        if not self._is_batch:
            for name, error in self.standard_errors.items():
                note = f"standard error {figure(error, 3)}" if error else "fixed"
                lines[name] += f" ({note})"
        return title_of(self), {**lines, **self._closing_lines()}


@dataclass(frozen=True, eq=False, repr=False)
class ReliabilityFit(_Result):
    """An estimate of R by `fit_reliability`. For a batch, each figure is an array."""

    _known: dict[str, Any]

    @property
    def _roles(self) -> dict[str, Any]:
        return dict(zip(self._fitted, self._laws, strict=True)) | self._known

    @property
    def stress(self) -> Any:
        """The fitted distribution of the stress, or the stress that was given as known."""
        return public(self._roles["stress"])

    @property
    def strength(self) -> Any:
        """The fitted distribution of the strength, or the strength that was given as known."""
        return public(self._roles["strength"])

    @property
    def ranking_correlation(self) -> dict[str, Any]:
        """By role, the ranking correlation that was estimated, or else assumed."""
        return self._correlations

    @cached_property
    def _psi(self) -> Array:
        psi = logit_of_r(self._known).at(self._solution.model, self._solution.point)
        return psi if (np.abs(psi) <= DEEP).all() else check_accuracy(psi, **self._roles)

    @property
    def estimate(self) -> float | Array:
        """The estimate of R = P(stress < strength)."""
        return self._shaped(expit(self._psi))

    @property
    def failure_probability(self) -> float | Array:
        """The estimate of 1 - R, accurate when it is tiny."""
        return self._shaped(expit(-self._psi))

    @cached_property
    def standard_error(self) -> float | Array:
        """The delta-method standard error of the estimate, from the observed information."""
        slope = expit(self._psi) * expit(-self._psi)
        error = logit_of_r(self._known).error(self._solution)
        return self._shaped(slope * np.where(np.abs(self._psi) > LOG_LIMIT, 0.0, error))

    def confidence_interval(
        self,
        confidence_level: float = 0.95,
        method: str = "profile",
        *,
        side: str = "two-sided",
        resamples: int = 999,
        rng: Seed = None,
    ) -> ConfidenceInterval:
        """Return an interval for R, or a one-sided bound.

        Parameters
        ----------
        confidence_level : float
            The intended coverage, between 0 and 1.
        method : {"profile", "rstar", "wald", "bootstrap"}
            Prefer "rstar". "profile" keeps every R that the likelihood-ratio test accepts,
            and its lower bound is too optimistic in small samples. "rstar" corrects that
            test. "bootstrap" finds its critical value by redrawing the design from the best
            fit near each end. "wald" is symmetric in logit R, and is the only one that is
            centred on an MML estimate. Where r* does not apply, as at a limit of the
            family, the bootstrap stands in. For a family without formulas that would take
            minutes, so there the profile does, or at a corner of the density Wald's
            method. A warning and the interval's ``method`` say so.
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
        return self._interval(1, confidence_level, method, side, resamples, rng)

    def failure_interval(
        self,
        confidence_level: float = 0.95,
        method: str = "rstar",
        *,
        side: str = "two-sided",
        resamples: int = 999,
        rng: Seed = None,
    ) -> ConfidenceInterval:
        """Return an interval for 1 - R, accurate when it is tiny.

        The arguments are those of `confidence_interval`, but r* is the default. With
        ``side="upper"`` it is the bound that goes with a lower bound on R.
        """
        return self._interval(-1, confidence_level, method, side, resamples, rng)

    def _interval(self, sign: int, *options: Any) -> ConfidenceInterval:
        """Return the interval for R if the `sign` is 1, and for 1 - R if it is -1."""
        ends, methods = interval(self._solution, logit_of_r(self._known, sign), *options)
        if (apart := (ends[0] > LOG_LIMIT) | (ends[1] < -LOG_LIMIT)).any():
            warn(
                f"In {which_fits(apart)} the samples lie so far apart that R or 1 - R is below "
                "1e-300 throughout the interval, which therefore has no width."
            )
        return interval_of(expit(ends), methods, self._is_batch)

    @cached_property
    def _bound_line(self) -> str:
        # The line itself names the method, so a warning that one stood in is not needed.
        with warnings.catch_warnings(action="ignore", category=FitWarning):
            bound = self.failure_interval(side="upper", rng=0)
        return f"{near_one(bound.high)} ({str(bound.method).replace('rstar', 'r*')})"

    def _summary(self) -> tuple[str, dict[str, str]]:
        lines = {"R": figure(self.estimate)}
        if not self._is_batch:
            if self.failure_probability < NEAR_ONE:
                lines["1 - R"] = figure(self.failure_probability, 3)
            if self._solution.optimum is not None:  # MML would need a second fit.
                lines["95% lower bound"] = self._bound_line
            lines["standard error"] = figure(self.standard_error, 3)
            for role in ROLES:
                law = self._roles[role]
                values = {"exactly": law} if isinstance(law, float) else parameters(law)
                lines[role] = ", ".join(f"{k} {figure(v)}" for k, v in values.items())
                lines[role] = lines[role] or law._label
                lines[role] += " (known)" if role in self._known else ""
        return f"P(stress < strength): {title_of(self)}", {**lines, **self._closing_lines()}
