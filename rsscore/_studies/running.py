"""Drawing and estimating a study's replicates, block by block and in parallel."""

import inspect
from collections.abc import Callable, Generator, Iterable, Iterator, Mapping
from contextlib import closing
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from joblib import Parallel, delayed
from tqdm import tqdm

from .._checks import Array, numbers, whole_number
from .._estimates.mann_whitney import MannWhitney
from .._estimates.results import Fit, ReliabilityFit
from .._fitting.screening import Outcome
from .scenarios import Scenario

# A block is the unit of work and of randomness, so changing these changes every study.
_VALUES_PER_BLOCK = 200_000
_MOST_PER_BLOCK = 5_000
FAILED = Outcome.NO_PEAK


class Block(NamedTuple):
    scenario: int
    design: str
    number: int
    first: int
    replicates: int


class Estimates(NamedTuple):
    """One estimator's values of one quantity, with 0, 1, 2 for converged, boundary, failed."""

    estimator: str
    quantity: str
    values: Array
    outcome: Array


def _read(
    name: str, result: Any, scenario: Scenario, replicates: int
) -> Iterator[Estimates]:
    """Split what an estimator returned into its quantities."""
    outcome, named = np.zeros(replicates, dtype=np.int8), result
    if isinstance(result, Fit | ReliabilityFit):
        outcome = np.minimum(result._solution.outcome, FAILED)
        named = result.params if isinstance(result, Fit) else {"R": result.estimate}
    elif isinstance(result, MannWhitney):
        named = {"R": result.estimate}
    elif not isinstance(result, Mapping):
        named = {"R": result}
    elif "status" in result:
        named = {key: value for key, value in result.items() if key != "status"}
        status = np.broadcast_to(result["status"], replicates)
        outcome = np.select([status == "converged", status == "boundary"], [0, 1], FAILED)
    for quantity, given in named.items():
        values = numbers(f"The estimates from {name!r}", given)
        if values.shape != (replicates,):
            raise ValueError(
                f"The estimator {name!r} gave {quantity} with shape {values.shape} for "
                f"{replicates} replicates; it must give one value per row of its batch."
            )
        if quantity not in scenario.truth:
            raise ValueError(
                f"The estimator {name!r} gave {quantity!r}, but the scenario knows only "
                f"{list(scenario.truth)}; add its true value with truth=."
            )
        yield Estimates(
            name, quantity, values, np.where(np.isfinite(values), outcome, FAILED)
        )


def _wants_rng(estimator: Callable[..., Any]) -> bool:
    try:
        return "rng" in inspect.signature(estimator).parameters
    except ValueError:
        return False


def _work(
    scenario: Scenario,
    block: Block,
    estimators: dict[str, Callable[..., Any]],
    seed: int,
    reduce: Callable[[Scenario, list[Estimates]], Any],
) -> Any:
    rng = scenario._stream(seed, block.design, block.number)
    samples = scenario._draw(block.design, block.replicates, rng)
    positional = [samples.pop("population")] if "population" in samples else []
    found: list[Estimates] = []
    for name, estimator in estimators.items():
        extra = {}
        if _wants_rng(estimator):
            extra["rng"] = scenario._stream(seed, block.design, block.number, f"for {name}")
        result = estimator(*positional, **samples, **extra)
        found.extend(_read(name, result, scenario, block.replicates))
    return reduce(scenario, found)


@dataclass
class Study:
    """A study's checked arguments."""

    scenarios: list[Scenario]
    estimators: dict[str, Callable[..., Any]]
    replicates: int
    seed: int

    def blocks(self) -> Iterator[Block]:
        for i, scenario in enumerate(self.scenarios):
            total = int(scenario.replicates or self.replicates)
            for name in scenario.designs:
                units = max(design.size for design in scenario._designs(name).values())
                size = min(max(_VALUES_PER_BLOCK // units, 1), _MOST_PER_BLOCK)
                for number, first in enumerate(range(0, total, size)):
                    yield Block(i, name, number, first, min(size, total - first))

    def run(
        self,
        reduce: Callable[[Scenario, list[Estimates]], Any],
        n_jobs: Any,
        progress: bool,
    ) -> Generator[tuple[Block, Any], None, None]:
        """Yield each block with its reduced result, in an order that is always the same."""
        if n_jobs is not None and (not isinstance(n_jobs, int | np.integer) or n_jobs == 0):
            raise ValueError(
                f"n_jobs is {n_jobs!r}; give a number of workers, or -1 for all."
            )
        blocks = list(self.blocks())
        tasks = (
            delayed(_work)(
                self.scenarios[b.scenario], b, self.estimators, self.seed, reduce
            )
            for b in blocks
        )
        total = sum(block.replicates for block in blocks)
        # Passing disable=False would override the environment's TQDM_DISABLE.
        quiet = {} if progress else {"disable": True}
        with (
            tqdm(
                total=total,
                unit=" replicates",
                unit_scale=True,
                delay=2,
                leave=False,
                **quiet,
            ) as bar,
            closing(Parallel(n_jobs=n_jobs, return_as="generator")(tasks)) as results,
        ):
            for result, block in zip(results, blocks, strict=True):
                bar.update(block.replicates)
                yield block, result


def checked_study(
    scenarios: Scenario | Iterable[Scenario], estimators: Any, replicates: int, seed: Any
) -> Study:
    listed = list(scenarios) if isinstance(scenarios, Iterable) else [scenarios]
    if not listed or not all(isinstance(each, Scenario) for each in listed):
        raise ValueError("scenarios must be an rs.Scenario, or a list of at least one.")
    if not (
        isinstance(estimators, Mapping)
        and estimators
        and all(map(callable, estimators.values()))
    ):
        raise ValueError(
            f'estimators is {estimators!r}; give functions by name, as in {{"ML": function}}.'
        )
    seen: set[str] = set()
    for scenario in listed:
        if scenario._key in seen:
            raise ValueError(
                f"Two scenarios have the labels {scenario.labels}, and would share their "
                "random numbers; add a label that tells them apart."
            )
        seen.add(scenario._key)
    seed = np.random.SeedSequence().entropy if seed is None else seed
    count = whole_number("replicates", replicates, least=2)
    return Study(listed, dict(estimators), count, whole_number("seed", seed, least=0))
