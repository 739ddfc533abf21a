"""Verdicts on columns, on alternative readings and on a whole paper, put into Markdown."""

from collections.abc import Collection, Mapping
from typing import Any

import numpy as np
import pandas as pd

from ._output import as_text, table_markdown
from ._rule import judge_columns

COLUMN_KEY = """The lean says by how many standard errors the cells together lie to one side,
and is positive when the printed figures are the larger. The gap is the median of printed
less rerun. The margin is the common difference that would be caught nine times in ten. A
percentage is a share of the rerun."""
_MARKS = {"differs": "**differs**"}


def _two_digits(value: float) -> str:
    return np.format_float_positional(value, precision=2, fractional=False, trim="-")


def _figures(column: Any, absolute: bool) -> list[str]:
    if not column.cells:
        return ["–"] * 4
    gap, margin, unit = 100 * column.relative_gap, 100 * column.relative_margin, "%"
    if absolute or not np.isfinite([gap, margin]).all():
        gap, margin, unit = column.gap, column.margin, ""
    sizes = [_two_digits(value) + unit for value in (gap, margin)]
    return [f"{column.differ} of {column.cells}", f"{column.lean:z.1f}", *sizes]


def columns_table(
    columns: pd.DataFrame,
    caption: str,
    headers: Mapping[str, str],
    absolute: Collection[str],
) -> str:
    """Lay out the verdicts of `judge_columns`."""
    rows = []
    for column in columns.itertuples():
        keys = column.Index if isinstance(column.Index, tuple) else (column.Index,)
        name = ", ".join(headers.get(key) or as_text(key) for key in keys if key != "")
        verdict = _MARKS.get(column.verdict, column.verdict)
        if column.cells and not column.counted:
            verdict += " (repeat)"
        rows.append(
            [name, *_figures(column, any(key in absolute for key in keys)), verdict]
        )
    header = ["Column", "Cells that differ", "Lean", "Gap", "Margin", "Verdict"]
    return table_markdown(
        header, rows, [False, *[True] * 4, False], f"{caption} {COLUMN_KEY}"
    )


def summarise(cells: pd.DataFrame) -> dict[str, Any]:
    """Say how well one reading fits. It agrees if none of its columns differs."""
    if not cells.counted.any():
        raise ValueError("No cell has a vote: each is a repeat, unstable or infinite.")
    cells = cells[cells.counted]
    columns = judge_columns(cells)
    differ = int((columns.verdict == "differs").sum())
    return {
        "cells": len(cells),
        "differ": int((cells.verdict == "differs").sum()),
        "columns": len(columns),
        "columns_differ": differ,
        "lean": max(columns.lean, key=abs),
        "rms_z": np.sqrt(np.mean(cells.z**2)),
        "verdict": "differs" if differ else "agrees",
    }


def alternatives_table(fits: pd.DataFrame, what: str, chosen: str | None) -> str:
    """Lay out a row of `summarise` for each candidate."""
    rows = [
        [
            as_text(label) + (" (adopted)" if label == chosen else ""),
            f"{fit['differ']} of {fit['cells']}",
            f"{fit['columns_differ']} of {fit['columns']}",
            f"{fit['lean']:z.1f}",
            _MARKS.get(fit["verdict"], fit["verdict"]),
        ]
        for label, fit in fits.iterrows()
    ]
    header = [
        "Tried",
        "Cells that differ",
        "Columns that differ",
        "Largest lean",
        "Verdict",
    ]
    caption = f"{what.rstrip('.')}: each alternative against the printed figures."
    return table_markdown(header, rows, [False, True, True, True, False], caption)


def count_cells(cells: pd.DataFrame) -> dict[str, int]:
    """Sort cells that have a ``cause`` into kinds, so that each is counted once."""
    once = cells[~cells["repeat"]]
    differs, known = once.verdict == "differs", once.cause.notna() & (once.cause != "")
    kinds = {
        "agree": once.verdict == "agrees",
        "explained": differs & known,
        "unexplained": differs & ~known,
        "unstable": once.verdict == "unstable",
        "infinite": once.verdict == "infinite",
        "repeat": cells["repeat"],
    }
    return {kind: int(found.sum()) for kind, found in kinds.items()}


def in_all(cells: pd.DataFrame, columns: pd.DataFrame) -> str:
    """Sum up a paper's cells and columns in a paragraph."""
    n, voting = count_cells(cells), columns[columns.counted]
    text = (
        f"**In all,** of {len(cells) - n['repeat']:,} separate cells, {n['agree']:,} agree "
        f"with the rerun, {n['explained'] + n['unexplained']:,} differ and "
        f"{n['unstable']:,} are unstable."
    )
    if n["infinite"]:
        text += f" The other {n['infinite']:,} have no finite true value."
    if n["explained"]:
        text += f" We can explain {n['explained']:,} of those that differ."
    if n["repeat"]:
        text += f" A further {n['repeat']:,} only repeat other cells, and are not counted."
    agree = (voting.verdict == "agrees").sum()
    return f"{text} Taken whole, {agree} of {len(voting)} columns agree."
