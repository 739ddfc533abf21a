"""Performance measures and their Monte Carlo errors, from sums that blocks can add up."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from .._checks import Array
from .running import FAILED, Estimates
from .scenarios import Scenario


@dataclass
class Sums:
    """What is kept of the errors e = estimate - truth, for each estimator and quantity."""

    names: list[tuple[str, str]]
    counts: Array  # Converged, boundary and failed replicates.
    powers: Array  # The sums of e, e**2 and e**4.
    with_first: Array  # The sum of e**2 times the first estimator's e**2.
    largest: Array  # The largest e**2.

    @classmethod
    def of(cls, scenario: Scenario, found: list[Estimates]) -> "Sums":
        names = [(each.estimator, each.quantity) for each in found]
        truth = np.array([[scenario.truth[quantity]] for _, quantity in names])
        outcome = np.array([each.outcome for each in found])
        errors = np.where(outcome == FAILED, 0, [each.values for each in found] - truth)
        with np.errstate(over="ignore", invalid="ignore"):
            squares = errors**2
            return cls(
                names,
                np.array([(outcome == code).sum(axis=1) for code in range(3)]),
                np.array([power.sum(axis=1) for power in (errors, squares, squares**2)]),
                (squares * squares[_firsts(names)]).sum(axis=1),
                squares.max(axis=1),
            )

    def add(self, other: "Sums") -> None:
        self.counts += other.counts
        self.powers += other.powers
        self.with_first += other.with_first
        self.largest = np.maximum(self.largest, other.largest)


def _firsts(names: list[tuple[str, str]]) -> list[int]:
    """Return, for each entry, the position of the first one with the same quantity."""
    quantities = [quantity for _, quantity in names]
    return [quantities.index(quantity) for quantity in quantities]


def _accuracy(sums: Sums) -> dict[str, Array]:
    n = sums.counts[:2].sum(axis=0)
    bias, mse, fourth = sums.powers / n
    return {
        "bias": bias,
        "bias_error": np.sqrt(np.maximum(mse - bias**2, 0) / (n - 1)),
        "mse": mse,
        "mse_error": np.sqrt(np.maximum(fourth - mse**2, 0) / (n - 1)),
    }


def measures(scenario: Scenario, sums: Sums, baseline: Sums) -> dict[str, Any]:
    """Return the columns of one design's rows. Ratios get their errors by the delta method."""
    with np.errstate(all="ignore"):
        own, base, first = _accuracy(sums), _accuracy(baseline), _firsts(sums.names)
        relative, base_relative = (each["mse_error"] / each["mse"] for each in (own, base))
        efficiency = base["mse"] / own["mse"]
        between = 0 if sums is baseline else np.hypot(relative, base_relative)

        # Estimators see the same samples, so their squared errors are correlated.
        paired = own["mse"][first] / own["mse"]
        covariance = sums.with_first / (sums.powers[1] * sums.powers[1][first])
        covariance -= 1 / sums.counts.sum(axis=0)
        within = np.sqrt(np.maximum(relative**2 + relative[first] ** 2 - 2 * covariance, 0))
        within[first] = 0
        shares = [sums.largest**k / np.maximum(sums.powers[k], 1e-300) for k in (1, 2)]
    truth = np.array([scenario.truth[quantity] for _, quantity in sums.names])
    return {
        "estimator": [estimator for estimator, _ in sums.names],
        "quantity": [quantity for _, quantity in sums.names],
        "truth": truth,
        "replicates": sums.counts.sum(axis=0),
        **dict(zip(("converged", "boundary", "failed"), sums.counts, strict=True)),
        "mean": truth + own["bias"],
        "mean_error": own["bias_error"],
        **own,
        "efficiency": efficiency,
        "efficiency_error": efficiency * between,
        "estimator_efficiency": paired,
        "estimator_efficiency_error": paired * within,
        "mean_dominance": shares[0],
        "mse_dominance": shares[1],
    }
