"""The book's rule for verdicts on printed cells and columns, built on `rsscore.compare`."""

from typing import TypeAlias

import numpy as np
import pandas as pd
from scipy import optimize, stats

from .._numerics import Array
from .._studies.comparison import LIMIT, compare, half_unit

# A difference of this many standard errors is detected with 90% power.
DETECTABLE = LIMIT + 1.2816
# How often a normal variable lies beyond the limit.
FALSE_ALARM_RATE = 0.0027
# The shares of agreeing cells from which numbers reproduce "mostly" and "partly".
MOSTLY, PARTLY = 0.9, 0.25

Grouping: TypeAlias = "str | list[str] | pd.Series | None"


def is_infinite(column: pd.DataFrame) -> Array:
    """Return the rows that `infinite` marked. Joining on an unmarked column leaves NaN."""
    return np.equal(np.asarray(column.get("infinite", False)), True)


def judge_cells(printed: pd.Series, ours: pd.DataFrame) -> pd.DataFrame:
    """Compare a printed column, as text, with a column of rerun values.

    `ours` also holds the ``printed_replicates``, and whether a last digit may be ``truncated``.
    """
    slack = np.array([half_unit(text) for text in printed])
    theirs, rerun = printed.to_numpy(dtype=float), ours.rerun.to_numpy(dtype=float)
    # Truncating is rounding after a step of half a unit towards zero.
    stepped = rerun - np.sign(rerun) * slack
    nearer = ours.truncated & (abs(stepped - theirs) < abs(rerun - theirs))
    options = dict(ours[["replicates", "printed_replicates", "dominance"]])
    cells = compare(printed, np.where(nearer, stepped, rerun), ours.error, **options)
    slack = np.where(ours.truncated, 2 * slack, slack)
    error = cells.combined_error.to_numpy()
    return cells.assign(
        rerun=rerun,
        verdict=np.where(is_infinite(ours), "infinite", cells.verdict),
        signed_z=np.copysign(cells.z, theirs - rerun),
        margin=DETECTABLE * error + slack,
        chance=_chance(error, slack),
    )


def _chance(error: Array, slack: Array) -> Array:
    """Return how often a correct cell differs, if its rounding falls anywhere in the slack."""
    spare = 2 * slack[:, None] * (np.arange(50) + 0.5) / 50
    with np.errstate(divide="ignore"):
        return 2 * stats.norm.sf(LIMIT + spare / error[:, None]).mean(axis=1)


def own_verdicts(cells: pd.DataFrame) -> pd.Series:
    """Return each cell's verdict, which is missing if the cell only repeats another."""
    return cells.verdict.mask(cells["repeat"]) if "repeat" in cells else cells.verdict


def combined_z(signed_z: Array, runs: pd.Series) -> float:
    """Combine z scores by Stouffer's method, after averaging those that share a run."""
    capped = np.clip(np.asarray(signed_z), -LIMIT, LIMIT)
    run, _ = pd.factorize(np.asarray(runs))  # Number the runs 0, 1, 2, ...
    by_run = np.bincount(run, weights=capped) / np.bincount(run)
    return float(by_run.sum() / np.sqrt(len(by_run)))


def too_many_differ(cells: pd.DataFrame) -> bool:
    """Say whether more runs hold a cell that differs than chance can account for."""
    count = cells.run[cells.verdict == "differs"].nunique()
    return bool(stats.poisson.sf(count - 1, cells.chance.sum()) < FALSE_ALARM_RATE)


def _detectable(cells: pd.DataFrame, sizes: Array) -> float:
    """Return the multiple of `sizes` that, added to each cell, is detected with 90% power."""
    if not sizes.any():
        return np.nan if cells.empty else np.inf
    error, margin = cells.combined_error.to_numpy(), cells.margin.to_numpy()
    slack = margin - DETECTABLE * error
    one_by_one = float(np.max(margin[sizes > 0] / sizes[sizes > 0]))

    def surplus(multiple: float) -> float:
        gaps = np.maximum(multiple * sizes - slack, 0)
        return combined_z(gaps / error, cells.run) - DETECTABLE

    if not error.all() or surplus(one_by_one) <= 0:
        return one_by_one
    return float(optimize.brentq(surplus, 0, one_by_one, xtol=1e-9 * one_by_one))


def judge_column(cells: pd.DataFrame) -> dict[str, object]:
    """Give one verdict on some compared cells. Unstable and infinite ones are not counted."""
    judged = cells[cells.verdict.isin(["agrees", "differs"])]
    if judged.empty:
        z = np.nan
        verdict = "infinite" if (cells.verdict == "infinite").all() else "unstable"
    else:
        z = combined_z(judged.signed_z, judged.run)
        verdict = "differs" if abs(z) > LIMIT or too_many_differ(judged) else "agrees"
    gaps, sizes = judged.printed.astype(float) - judged.rerun, judged.rerun.abs()
    return {
        "cells": len(judged),
        "runs": judged.run.nunique(),
        "differ": int((judged.verdict == "differs").sum()),
        "chance": judged.chance.sum(),
        "lean": z,
        "gap": gaps.median(),
        "relative_gap": (gaps / sizes).median(),
        "margin": _detectable(judged, np.ones(len(judged))),
        "relative_margin": _detectable(judged, sizes.to_numpy()),
        "verdict": verdict,
        "counted": bool(judged.counted.any()),
    }


def judge_columns(cells: pd.DataFrame, by: Grouping = None) -> pd.DataFrame:
    """Give a verdict on each printed column, or on each group of `by`."""
    if cells.empty:
        raise ValueError("There are no cells to judge; check the rows that were selected.")
    if by is None:
        by = ["column", "part"] if (cells.part != "").any() else "column"
    groups = cells.groupby(by, sort=False)
    return groups[list(cells)].apply(lambda part: pd.Series(judge_column(part)))


def reproduces(cells: pd.DataFrame, columns: pd.DataFrame) -> str:
    """Say in a word whether a paper's numbers reproduce."""
    if not cells.counted.any():
        return "undecided"
    share = (cells.verdict[cells.counted] == "agrees").mean()
    if share >= MOSTLY:
        return "mostly" if (columns.verdict[columns.counted] == "differs").any() else "yes"
    return "partly" if share >= PARTLY else "no"
