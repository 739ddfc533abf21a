"""Simulation studies: scenarios, designs and estimators in, a tidy table out."""

from collections.abc import Callable, Iterable, Mapping
from contextlib import closing
from typing import Any

import numpy as np
import pandas as pd

from .._fitting.screening import STATUSES
from .measures import Sums, measures
from .running import Estimates, checked_study
from .scenarios import Scenario


def _rows(scenario: Scenario, design: str, columns: dict[str, Any]) -> pd.DataFrame:
    if taken := sorted({"design", *columns} & set(scenario.labels)):
        raise ValueError(f"The labels {taken} are columns of the results; rename them.")
    count = len(columns["quantity"])
    labels = {name: [value] * count for name, value in scenario.labels.items()}
    return pd.DataFrame({**labels, "design": design, **columns})


def simulate(
    scenarios: Scenario | Iterable[Scenario],
    estimators: Mapping[str, Callable[..., Any]],
    *,
    replicates: int = 1000,
    seed: int | None = None,
    n_jobs: int | None = None,
    progress: bool = True,
) -> pd.DataFrame:
    """Run every estimator on every design of every scenario, and measure its performance.

    Random streams belong to a scenario's labels, a design's name and a block of replicates.
    So results do not depend on `n_jobs`, and adding a scenario or a design changes no
    other. Only sums are kept, so memory does not grow with `replicates`.

    Parameters
    ----------
    scenarios : Scenario or iterable of them
    estimators : mapping
        Functions by name. Each is called on a batch, as ``f(stress=, strength=)``, or as
        ``f(sample)`` for a population, and with ``rng=`` if it has that parameter. It
        returns a result of this library, an array of estimates of R, or a mapping from
        quantities (and optionally ``"status"``) to arrays.
    replicates : int
        For each design of each scenario.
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
    study = checked_study(scenarios, estimators, replicates, seed)
    totals: dict[int, dict[str, Sums]] = {}
    with closing(study.run(Sums.of, n_jobs, progress)) as results:
        for block, sums in results:
            total = totals.setdefault(block.scenario, {}).setdefault(block.design, sums)
            if total is not sums:
                total.add(sums)
    parts = []
    for scenario, by_design in zip(study.scenarios, totals.values(), strict=True):
        baseline = next(iter(by_design.values()))
        for design, sums in by_design.items():
            parts.append(_rows(scenario, design, measures(scenario, sums, baseline)))
    return pd.concat(parts, ignore_index=True)


def _keep(scenario: Scenario, found: list[Estimates]) -> list[Estimates]:
    return found


def simulate_estimates(
    scenarios: Scenario | Iterable[Scenario],
    estimators: Mapping[str, Callable[..., Any]],
    *,
    replicates: int = 1000,
    seed: int | None = None,
    n_jobs: int | None = None,
    progress: bool = True,
) -> pd.DataFrame:
    """Run the same study as `simulate`, and return every replicate instead of a summary.

    The columns are the labels, ``design``, ``estimator``, ``quantity``, ``replicate``,
    ``truth``, ``estimate`` and ``status``. Use it for histograms and quantiles.

    Examples
    --------
    >>> from functools import partial
    >>> scenario = rs.Scenario(population=rs.Weibull(2, 1), designs={"RSS": rs.RSS(5)})
    >>> ml = partial(rs.fit, family=rs.Weibull)
    >>> rs.simulate_estimates(scenario, {"ML": ml}, replicates=2, seed=1).quantity.tolist()
    ['shape', 'shape', 'scale', 'scale']
    """
    study, parts = checked_study(scenarios, estimators, replicates, seed), []
    with closing(study.run(_keep, n_jobs, progress)) as results:
        for block, found in results:
            scenario = study.scenarios[block.scenario]
            for each in found:
                columns = {
                    "estimator": each.estimator,
                    "quantity": [each.quantity] * block.replicates,
                    "replicate": block.first + np.arange(block.replicates),
                    "truth": scenario.truth[each.quantity],
                    "estimate": each.values,
                    "status": STATUSES[each.outcome],
                }
                parts.append(_rows(scenario, block.design, columns))
    return pd.concat(parts, ignore_index=True)
