"""Rows and columns that would pass for measurements: totals, statistics and ranks."""

import re
from collections.abc import Iterator
from itertools import compress

import numpy as np

from .._numerics import Array
from .cells import Cell, bare, folded, listed, shown
from .table import Table
from .words import MISSING, RANK, TOTAL

LAST_CYCLES = 5  # Room for a sum, a mean and a few other statistics under the data.
# The chance that may be run of taking a measured cycle for a sum, and for a mean. A mean
# lies among the data, so that a coincidence is far likelier.
SUM_BY_LUCK, MEAN_BY_LUCK = 0.1, 0.001
DIGITS = 12  # Spreadsheets leave rounding errors in the digits after these.
HALF_STEP = 0.501  # Rounding moves a value by half of its last digit, or a hair more.


def refuse_labelled_totals(table: Table) -> None:
    """Refuse a row that is called a total or a mean, in a column that may name rows."""
    first, wide = min(table.measured), len(table.measured) > 1
    naming = {*range(first if wide else min(first, 2)), first - 1, table.cycle}
    for j in (j for j in range(len(table.header.cells)) if j in naming):
        labels = table.column(j, bare)
        # Where the first row has such a name too, the column names ranks or people.
        if not re.match(f"{TOTAL}|min|max|median", labels[0]):
            total = TOTAL + (".*" if j == table.cycle else r"\W*") + "|median" * wide
            for row in compress(table.rows, map(re.compile(total).fullmatch, labels)):
                problem = f"{shown(row.at(j))} seems to mark a summary, not a cycle"
                raise table.error(row, j, f"{problem}; delete the row, or number it")


def broken_pattern(table: Table, j: int) -> Iterator[str]:
    """Word a warning if labels in column `j` break the pattern of those above them."""
    shapes, leads = table.column(j, _shape), j < min(table.measured)
    usual, end = shapes[0], len(table.rows) - shapes[::-1].index(shapes[0])
    patterned = "0" in usual or usual == "a" or (usual == "" and leads)
    if not patterned or shapes.count(usual) <= max(end / 2, 0 if leads else 1):
        return
    # Row numbers may not skip a row, but a column of data may have gaps or end early.
    numbers_rows = leads and (len(table.measured) > 1 or folded(table.rows[0].at(j)) == "1")
    odd = [i for i, s in enumerate(shapes) if i >= end or ("0" in usual and "0" not in s)]
    if odd := [i for i in odd if shapes[i] or numbers_rows]:
        labels = listed(table.rows[i].at(j) for i in odd) or "an empty cell"
        problem = f"the pattern of the labels above is broken by {labels}"
        remedy = "delete rows that hold a summary, or give ignore=True if none does"
        yield str(table.error(table.rows[odd[0]], j, f"{problem}; {remedy}"))


def _shape(cell: Cell) -> str:
    """Write 0 for each word that has a digit, a for a single letter and w for any other."""
    words = [] if (label := folded(cell)) in MISSING else label.lstrip("<> ").split()
    return "".join("0" if re.search(r"\d", w) else "w" if w[1:] else "a" for w in words)


@np.errstate(over="ignore", invalid="ignore")
def refuse_computed_totals(table: Table, values: Array, units: Array) -> None:
    """Refuse a late cycle that is the sum or the mean of those before it, in any language.

    Coarse measurements can agree by luck, so the last digit must be small beside their
    spread, and more so for a mean, which lies among them. Numbered cycles are trusted.
    """
    down, across, ranks, _ = units.T
    kinds = across if table.rank is None else ranks
    counts = np.unique(kinds, return_counts=True)[1]
    cycles = {row.at(table.cycle) for row in table.rows}
    if np.ptp(counts) or all(re.fullmatch(r"\D*\d+", bare(name)) for name in cycles):
        return
    order = np.argsort(kinds, kind="stable").reshape(len(counts), -1).T
    grid = values[down, across][order]
    for i in range(max(2 if len(counts) > 1 else 3, len(grid) - LAST_CYCLES), len(grid)):
        nearby = (float(f"{v:.{DIGITS}g}") for v in grid[i - 2 : i + 1].flat)
        written = map(np.format_float_positional, nearby)
        step = 10.0 ** -max(len(each.partition(".")[2]) for each in written)
        for name, divisor, luck in (("sum", 1, SUM_BY_LUCK), ("mean", i, MEAN_BY_LUCK)):
            fine = step < grid[: i + 1].std() * luck ** (1 / len(counts))
            summary = grid[:i].sum(axis=0) / divisor
            equal = np.allclose(grid[i], summary, 10.0 ** (1 - DIGITS), step * HALF_STEP)
            if fine and equal and np.ptp(grid[:i], axis=0).any():
                problem = f"this is the {name} of those before it; delete a summary, or"
                remedy = "number the cycles in a column 'cycle' if it was measured"
                k, j, *_ = units[order[i, 0]]
                raise table.error(table.rows[k], table.measured[j], f"{problem} {remedy}")


def refuse_ranks_as_values(table: Table, grid: Array, m: int) -> None:
    """Refuse a wide table's column of ranks: balanced, or to the right of measurements."""
    if table.rank is not None or not 1 < m <= len(grid):
        return
    ranklike = np.isin(grid, range(1, m + 1)).all(axis=0)
    measured = (grid % 1 != 0).any(axis=0) | (grid.mean(axis=0) > m)
    rankers = ranklike.all() and re.fullmatch(RANK, table.run.word)
    for j in np.flatnonzero(ranklike):
        counts = np.bincount(grid[:, j].astype(int), minlength=m + 1)[1:]
        balanced = counts.min() == counts.max() > 1 and measured.any()
        if rankers or balanced or measured[:j].any():
            problem = "the column seems to hold ranks; name columns with value= and rank="
            raise table.error(table.rows[0], table.measured[j], problem)
