"""A published table set against its rerun: a row for each printed cell."""

import re
from collections.abc import Collection, Mapping

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .._checks import one_each, one_of
from .._numerics import Array
from .._studies.published_tables import RESULTS, published_table
from ._rule import judge_cells

Truncated = bool | Collection[str] | Mapping[str, ArrayLike]


def _per_row(name: str, values: ArrayLike, table: pd.DataFrame) -> Array:
    array = np.squeeze(values) if np.shape(values) == (1,) else np.asarray(values)
    return one_each(name, array, len(table), "rows")


def row_mask(name: str, values: ArrayLike, printed: pd.DataFrame) -> Array:
    mask = _per_row(name, values, printed)
    if mask.dtype != bool:
        raise ValueError(f"{name} holds {mask[0]}; give True or False for each row.")
    return mask


def _repeated(origin: ArrayLike, printed: pd.DataFrame) -> Array:
    """Return the rows in which a column only repeats what is printed elsewhere."""
    names = np.atleast_1d(origin).tolist()
    if not all(isinstance(name, str) for name in names):
        return row_mask("repeats", origin, printed)
    for name in names:
        one_of("repeats", name, list(printed))
    return (printed[names] != "").all(axis=1).to_numpy()


def _by_column(truncated: Truncated, results: list[str]) -> Mapping[str, ArrayLike]:
    """Return, for each column, the rows in which the last digit may be truncated."""
    if isinstance(truncated, bool):
        return dict.fromkeys(results, truncated)
    if isinstance(truncated, Mapping):
        return truncated
    return dict.fromkeys([truncated] if isinstance(truncated, str) else truncated, True)


def compare_table(
    source: str,
    columns: Mapping[str, pd.DataFrame],
    *,
    printed_replicates: ArrayLike = 1,
    repeats: Mapping[str, ArrayLike] | None = None,
    runs: ArrayLike | None = None,
    split: str | None = None,
    truncated: Truncated = False,
    rows: ArrayLike | None = None,
) -> pd.DataFrame:
    """Judge each cell of some columns. `Report.compare` describes the options."""
    printed = published_table(source)
    if "table" not in printed:
        printed["table"] = int(re.findall(r"table(\d+)", source)[0])
    is_result = printed.columns.str.fullmatch(RESULTS)
    results, settings = list(printed.columns[is_result]), printed.loc[:, ~is_result]
    truncated = _by_column(truncated, results)
    cut = {name: row_mask("truncated", rows, printed) for name, rows in truncated.items()}
    repeated = {name: _repeated(of, printed) for name, of in (repeats or {}).items()}
    for name in [*columns, *repeated, *cut]:
        one_of("column", name, results)
    if split is not None:
        one_of("split", split, list(settings))
    runs = printed.index if runs is None else _per_row("runs", runs, printed)
    settings = settings.assign(source=source, run=runs)
    settings["part"] = "" if split is None else printed[split].astype(str)
    chosen = row_mask("rows", True if rows is None else rows, printed)
    theirs = _per_row("printed_replicates", printed_replicates, printed)
    parts = []
    for name, column in columns.items():
        there = chosen & (printed[name] != "").to_numpy()
        if len(column) not in (len(printed), chosen.sum()):
            raise ValueError(
                f"The rerun of {name} has {len(column)} rows; give one for each of the "
                f"{chosen.sum()} printed rows that are compared."
            )
        ours = column[there if len(column) == len(printed) else there[chosen]]
        is_cut = cut[name][there] if name in cut else False
        ours = ours.assign(printed_replicates=theirs[there], truncated=is_cut)
        cells = judge_cells(printed[name][there], ours)
        cells["repeat"] = repeated[name][there] if name in repeated else False
        cells["counted"] = cells.verdict.isin(["agrees", "differs"]) & ~cells["repeat"]
        if there.any():
            labels = settings[there].reset_index(names="row").assign(column=name)
            parts.append(labels.join(cells))
    if not parts:
        raise ValueError(f"No cell of {source} was selected; check columns and rows.")
    return pd.concat(parts, ignore_index=True)
