"""Calling a user's estimator on a block, and making sense of what it returns."""

import inspect
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np

from .._inference.intervals import ConfidenceInterval
from .._inference.mean import Mean
from .._inference.results import Fit
from .._numerics import numbers
from .loop import Block
from .measures import FAILED, Estimates
from .scenarios import Scenario, designs_of, population_mean

Estimators = Mapping[str, Callable[..., object]]


def _named(result: object, scenario: Scenario) -> dict[str, Any]:
    """Return the estimates or intervals by quantity, with a "status" if there is one."""
    if isinstance(result, Fit):
        return {**result.params, "status": result.status}
    if isinstance(result, Mapping):
        return dict(result)
    of_mean = isinstance(result, Mean) or str(getattr(result, "method", "")) == "t"
    name = "mean" if of_mean and "R" not in scenario.truth else "R"
    if isinstance(result, ConfidenceInterval) and name == "R" and len(scenario.truth) == 1:
        return dict.fromkeys(scenario.truth, result)
    if hasattr(result, "estimate"):
        return {name: result.estimate, "status": getattr(result, "status", "converged")}
    return {name: result}


def _read(name: str, result: object, scenario: Scenario, count: int) -> Iterator[Estimates]:
    named, truth = _named(result, scenario), dict(scenario.truth)
    if "mean" in named and "mean" not in truth and scenario.population is not None:
        truth["mean"] = population_mean(scenario)
    words = np.broadcast_to(named.pop("status", "converged"), count)
    status = np.select([words == "converged", words == "boundary"], [0, 1], FAILED)
    for quantity, given in named.items():
        is_interval = isinstance(given, ConfidenceInterval)
        label = f"The estimates from {name!r}"
        values = numbers(label, np.broadcast_arrays(*given) if is_interval else given)
        if values.shape[is_interval:] != (count,):
            raise ValueError(
                f"The estimator {name!r} gave {quantity} with shape {values.shape} for "
                f"{count} replicates; it must give one value per row of its batch."
            )
        if quantity not in truth:
            raise ValueError(
                f"The estimator {name!r} gave {quantity!r}, but the scenario knows only "
                f"{list(scenario.truth)}; add its true value with truth=."
            )
        lost = np.isnan(values).any(axis=0) if is_interval else ~np.isfinite(values)
        own = np.where(lost, FAILED, status)
        yield Estimates(name, quantity, truth[quantity], values, own)


def _wants_rng(estimator: Callable[..., Any]) -> bool:
    try:
        return "rng" in inspect.signature(estimator).parameters
    except ValueError:
        return False


def estimate_block(estimators: Estimators, block: Block) -> list[Estimates]:
    """Draw one block of replicates, and give the same samples to every estimator."""
    scenario, count, rng = block.scenario, len(block.replicates), block.stream()
    samples = {
        role: design.draw(getattr(scenario, role), count, rng, scenario.ranking_correlation)
        for role, design in designs_of(scenario, block.design).items()
    }
    positional = [samples.pop("population")] if "population" in samples else []
    found: list[Estimates] = []
    for name, estimator in estimators.items():
        extra = {"rng": block.stream(f"for {name}")} if _wants_rng(estimator) else {}
        result = estimator(*positional, **samples, **extra)
        found.extend(_read(name, result, scenario, count))
    return found
