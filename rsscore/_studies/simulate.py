"""Simulation studies: scenarios, designs and estimators in, a tidy table out."""

from collections import Counter
from collections.abc import Iterable, Mapping
from contextlib import closing
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from .._checks import MOST_VALUES, whole_number
from .._fitting.outcomes import STATUSES
from .estimators import Estimators, estimate_block
from .loop import Block, cut, run
from .measures import Sums
from .scenarios import Scenario, key_of


def _blocks(scenarios: object, replicates: int, seed: int | None) -> list[Block]:
    """Check a study's scenarios, and cut them into blocks."""
    listed: list[Any] = list(scenarios) if isinstance(scenarios, Iterable) else [scenarios]
    if not listed or not all(isinstance(each, Scenario) for each in listed):
        raise ValueError("scenarios must be an rs.Scenario, or a list of at least one.")
    uses = Counter(map(key_of, listed))
    if alike := [each.labels for each in listed if uses[key_of(each)] > 1]:
        raise ValueError(
            f"Two scenarios have the labels {alike[0]}, and would share their "
            "random numbers; add a label that tells them apart."
        )
    replicates = whole_number("replicates", replicates, least=2, most=MOST_VALUES)
    entropy = np.random.SeedSequence().entropy if seed is None else seed
    seed = whole_number("seed", entropy, least=0)
    return [block for scenario in listed for block in cut(scenario, replicates, seed)]


def _checked(estimators: Estimators) -> Estimators:
    named = isinstance(estimators, Mapping) and len(estimators) > 0
    if not (named and all(map(callable, estimators.values()))):
        raise ValueError(
            f'estimators is {estimators!r}; give functions by name, as in {{"ML": function}}.'
        )
    return dict(estimators)


def _sum_block(estimators: Estimators, block: Block) -> list[Sums]:
    """Return the sums of a block's estimates and of its intervals, if it has any."""
    found = estimate_block(estimators, block)
    kinds = ([each for each in found if each.values.ndim == ndim] for ndim in (1, 2))
    return [Sums(kind) for kind in kinds if kind]


def _rows(block: Block, columns: dict[str, Any]) -> pd.DataFrame:
    if taken := sorted({"design", *columns} & set(block.scenario.labels)):
        raise ValueError(f"The labels {taken} are columns of the results; rename them.")
    count = len(columns["quantity"])
    labels = {name: [value] * count for name, value in block.scenario.labels.items()}
    return pd.DataFrame({**labels, "design": block.design, **columns})


def simulate(
    scenarios: Scenario | Iterable[Scenario],
    estimators: Estimators,
    *,
    replicates: int = 1000,
    seed: int | None = None,
    n_jobs: int | None = None,
    progress: bool = True,
) -> pd.DataFrame:
    """Run every estimator on every design of every scenario, and measure its performance.

    Random streams belong to a scenario's labels, a design's name and a block of replicates.
    So results do not depend on `n_jobs`, and adding a scenario changes no other. Nor does
    adding a design, if you gave the labels; the default label lists the designs. Only
    sums are kept, so memory does not grow with `replicates`.

    Parameters
    ----------
    scenarios : Scenario or iterable of them
    estimators : mapping
        Functions by name. Each is called on a batch, as ``f(stress=, strength=)``, or as
        ``f(sample)`` for a population, and with ``rng=`` if it has that parameter. It
        returns a result of this library, an array of estimates of R, or a mapping from
        quantities (and optionally ``"status"``) to arrays. To measure coverage, it returns
        a `ConfidenceInterval` in place of an array.
    replicates : int
        For each design of each scenario; at most a billion.
    seed : int, optional
    n_jobs : int, optional
        The number of joblib workers; -1 takes every core.
    progress : bool
        Show a bar once the run has lasted two seconds.

    Returns
    -------
    DataFrame
        A row per scenario, ``design``, ``estimator`` and ``quantity``, with:

        - the scenario's labels, and ``truth``;
        - ``replicates``, split into ``converged``, ``boundary`` and ``failed``. The
          measures cover all but the failed, which include any that gave NaN;
        - ``mean``, ``bias`` and ``mse``;
        - ``efficiency``, the first design's MSE over this one's, for this estimator;
        - ``estimator_efficiency``, the first estimator's MSE over this one's, on the same
          samples;
        - the Monte Carlo standard error of each, such as ``mse_error``;
        - ``mean_dominance`` and ``mse_dominance``, the share that one replicate has in the
          sum behind that error. Above a half, the error cannot be trusted.

        Rows for intervals follow those for estimates, and have instead, with their errors:

        - ``coverage``, the share that hold the truth;
        - ``low_misses``, the share whose lower end is above it, and ``high_misses``;
        - the mean ``width``.

    Examples
    --------
    >>> from functools import partial
    >>> scenario = rs.Scenario(
    ...     stress=rs.ToppLeone(1),
    ...     strength=rs.ToppLeone(3),
    ...     designs={"SRS": rs.SRS(20), "RSS": rs.RSS(4, cycles=5)},
    ... )
    >>> ml = partial(rs.fit_reliability, family=rs.ToppLeone)
    >>> table = rs.simulate(scenario, {"ML": ml}, replicates=20_000, seed=1)
    >>> table.efficiency.round().tolist(), table.failed.tolist()
    ([1.0, 2.0], [0, 0])
    """
    blocks = _blocks(scenarios, replicates, seed)
    work = partial(_sum_block, _checked(estimators))
    totals: dict[tuple[str, str], list[Sums]] = {}
    with closing(run(work, blocks, n_jobs, progress)) as results:
        for block, sums in results:
            total = totals.setdefault((block.key, block.design), sums)
            if total is not sums:
                for whole, part in zip(total, sums, strict=True):
                    whole.add(part)
    parts = []
    for block in (each for each in blocks if each.number == 0):
        first_design, *_ = block.scenario.designs
        total, baseline = totals[block.key, block.design], totals[block.key, first_design]
        for own, first in zip(total, baseline, strict=True):
            parts.append(_rows(block, own.columns(first)))
    return pd.concat(parts, ignore_index=True)


def simulate_estimates(
    scenarios: Scenario | Iterable[Scenario],
    estimators: Estimators,
    *,
    replicates: int = 1000,
    seed: int | None = None,
    n_jobs: int | None = None,
    progress: bool = True,
) -> pd.DataFrame:
    """Run the same study as `simulate`, and return every replicate instead of a summary.

    The columns are the labels, ``design``, ``estimator``, ``quantity``, ``replicate``,
    ``truth``, ``estimate`` and ``status``; an interval has ``low`` and ``high`` for its
    estimate. Use it for histograms and quantiles.

    Examples
    --------
    >>> from functools import partial
    >>> scenario = rs.Scenario(population=rs.Weibull(2, 1), designs={"RSS": rs.RSS(5)})
    >>> ml = partial(rs.fit, family=rs.Weibull)
    >>> rs.simulate_estimates(scenario, {"ML": ml}, replicates=2, seed=1).quantity.tolist()
    ['shape', 'shape', 'scale', 'scale']
    """
    blocks, parts = _blocks(scenarios, replicates, seed), []
    work = partial(estimate_block, _checked(estimators))
    with closing(run(work, blocks, n_jobs, progress)) as results:
        for block, found in results:
            for each in found:
                names = ["low", "high"] if each.values.ndim == 2 else ["estimate"]
                columns = {
                    "estimator": each.estimator,
                    "quantity": [each.quantity] * len(block.replicates),
                    "replicate": block.replicates,
                    "truth": each.truth,
                    **dict(zip(names, np.atleast_2d(each.values), strict=True)),
                    "status": np.take(STATUSES, each.status),
                }
                parts.append(_rows(block, columns))
    return pd.concat(parts, ignore_index=True)
