"""Verdicts on columns, on hypotheses and on a whole paper, put into Markdown."""

from collections import Counter
from collections.abc import Collection

import numpy as np
import pandas as pd

from ._output import Headers, as_text, breakdown, count_of, table_markdown
from ._rule import judge_columns, own_verdicts

_MARKS = {"differs": "**differs**"}


def _two_digits(value: float) -> str:
    return np.format_float_positional(value, precision=2, fractional=False, trim="-")


def _statistics(column: pd.Series, absolute: bool) -> list[str]:
    if not column.cells:
        return ["–"] * 4
    gap, margin, unit = 100 * column.relative_gap, 100 * column.relative_margin, "%"
    if absolute or not np.isfinite([gap, margin]).all():
        gap, margin, unit = column.gap, column.margin, ""
    sizes = [_two_digits(value) + unit for value in (gap, margin)]
    return [f"{column.differ} of {column.cells}", f"{column.lean:z.1f}", *sizes]


def columns_table(
    columns: pd.DataFrame, caption: str, headers: Headers, absolute: Collection[str]
) -> str:
    """Lay out the verdicts of `judge_columns`."""
    rows = []
    for label, column in columns.iterrows():
        keys = label if isinstance(label, tuple) else (label,)
        name = ", ".join(headers.get(key) or as_text(key) for key in keys if key != "")
        verdict = _MARKS.get(column.verdict, column.verdict)
        if column.cells and not column.counted:
            verdict += " (repeats another)"
        is_absolute = any(key in absolute for key in keys)
        rows.append([name, *_statistics(column, is_absolute), verdict])
    sizes = ["Combined $z$ score", "Median of printed − rerun", "Detectable difference"]
    header = ["Column", "Cells that differ", *sizes, "Verdict"]
    return table_markdown(header, rows, "lrrrrl", caption)


def summarise(cells: pd.DataFrame) -> dict[str, object]:
    """Say how well one hypothesis fits. It agrees if none of its columns differs."""
    if not cells.counted.any():
        raise ValueError("No cell is counted: each is a repeat, unstable or infinite.")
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
    rows = []
    for label, fit in fits.iterrows():
        name = as_text(label) + (" (adopted)" if label == chosen else "")
        cells = f"{fit.differ} of {fit.cells}"
        columns = f"{fit.columns_differ} of {fit['columns']}"
        verdict = _MARKS.get(fit.verdict, fit.verdict)
        rows.append([name, cells, columns, f"{fit.lean:z.1f}", verdict])
    counts = ["Cells that differ", "Columns that differ", "Largest combined $z$"]
    header, caption = ["Hypothesis", *counts, "Verdict"], f"{what.rstrip('.')}."
    return table_markdown(header, rows, "lrrrl", caption)


def count_cells(cells: pd.DataFrame) -> Counter[str]:
    """Count the cells by verdict, leaving out repeats. One with a ``cause`` is "explained"."""
    verdicts = own_verdicts(cells)
    explained = (verdicts == "differs") & cells.cause.notna() & (cells.cause != "")
    return Counter(verdicts.mask(explained, "explained").dropna())


def in_all(cells: pd.DataFrame, columns: pd.DataFrame) -> str:
    """Sum up a paper's cells and columns in a paragraph."""
    n, columns = count_cells(cells), columns[columns.counted]
    differ = n["explained"] + n["differs"]
    kinds = {
        "agrees with our rerun|agree with our rerun": n["agrees"],
        "differs|differ": differ,
        "has no reliable standard error|have no reliable standard error": n["unstable"],
        "estimates an infinite quantity|estimate an infinite quantity": n["infinite"],
    }
    sentences = ["**In all.**", breakdown("printed value", kinds)]
    if n["explained"]:
        explained = count_of(n["explained"], differ, "difference")
        sentences.append(f"We can explain {explained}.")
    if cells["repeat"].any():
        sentences.append("Values that only repeat others are not counted.")
    agreeing = count_of((columns.verdict == "agrees").sum(), len(columns), "column")
    sentences.append(f"Taking each column as a whole, we find agreement in {agreeing}.")
    return " ".join(sentences)
