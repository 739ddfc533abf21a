"""The public reader."""

import warnings
from collections.abc import Iterable, Mapping
from os import PathLike
from pathlib import Path
from typing import Any, Literal

import numpy as np
import pandas as pd

from .._checks import one_of, whole_number
from .._sampling.designs import Design, design_layout, with_cycles
from .._sampling.layout import MAX_SET_SIZE, checked_correlation
from .._sampling.marks import SIDES
from .._sampling.samples import RankedSample, with_notes
from . import summary_rows
from .cells import folded
from .censoring import apply_flags
from .groups import keep_group
from .header import Name, Names
from .layouts import OR_SET_SIZE, units_of
from .sources import table_of
from .unused import doubts
from .values import count_rows, values_of


def read_sample(
    path: str | PathLike[str] | pd.DataFrame,
    set_size: int | None = None,
    *,
    design: Design | None = None,
    group: str | int | None = None,
    group_column: str | Literal[False] | None = None,
    value: str | None = None,
    rank: str | None = None,
    sheet: str | None = None,
    ranking_correlation: float = 1.0,
    encoding: str | None = None,
    decimal: str | None = None,
    censored: Mapping[Any, str] | None = None,
    censored_column: str | Literal[False] | None = None,
    count: str | None = None,
    ignore: Iterable[str] | bool = False,
) -> RankedSample:
    """Read a sample from a CSV, TSV, xlsx, xls or ods file, or from a DataFrame.

    The long layout has a row per unit, with columns ``rank`` and ``value`` (or ``y``), and
    optionally ``set_size``, ``cycle`` and a group. The wide layout has a row per cycle and
    a column per set, headed ``m = 1``, ``set 1``, ``rank 1`` or the like. A column
    with no ranks and no set size is a simple random sample. A value such as ``>500`` or
    ``<0.5`` is censored. A column that is not used, and could hold flags, counts, groups
    or limits, gets a warning, and so do last rows whose labels break the pattern above.

    Parameters
    ----------
    path : str, path-like or DataFrame
        The data. Titles above the header, empty rows, stray spaces and letter case are
        ignored.
    set_size : int, optional
        How many units were ranked in a set. It is never guessed from the ranks, so it must
        come from here, from `design` or from a ``set_size`` column. In the wide layout,
        a set size without a design means that column j holds rank j.
    design : Design, optional
        Gives the set size, the ranks of a wide layout's columns and the first stage of a
        double design. The data must fit it. A design of one cycle is repeated as needed.
    group : str or int, optional
        The group to read, if there are several.
    group_column : str or False, optional
        The column of groups, if not ``group``, ``role`` or ``sample``. False says that
        there is none.
    value, rank : str, optional
        The columns of values and of ranks, if they have other names.
    sheet : str, optional
        The name of the sheet, if several hold a sample.
    ranking_correlation : float
        As in `RankedSample`.
    encoding : str, optional
        The encoding of a text file that has no byte-order mark. It is detected by default.
    decimal : {".", ","}, optional
        The decimal mark, for a file that leaves it in doubt.
    censored : mapping, optional
        What the labels of the column that marks censoring mean, each "right", "left" or ""
        (measured), as in ``{0: "right", 1: ""}``. It is asked for if they are ambiguous.
    censored_column : str or False, optional
        That column, if it is not recognised. False says that there is none.
    count : str, optional
        The column that says how many units a row stands for, up to 1,048,576 in all.
    ignore : list of str or True, optional
        Columns to pass over without a warning. True covers all that are not used.

    Returns
    -------
    RankedSample
        In the order of ``design.ranks`` if there is a design; otherwise cycle by cycle if
        there is a ``cycle`` column, and otherwise in the order of the rows.

    Raises
    ------
    ValueError
        If anything is missing, ambiguous or unreadable; the message gives the row and
        column. Also past 20 MB of file, 50 MB of unpacked workbook or a set size of 1,000.

    Examples
    --------
    >>> table = pd.DataFrame({"rank": [2, 2, 2], "value": [4.1, 5.0, 4.6]})
    >>> sample = rs.read_sample(table, set_size=3)
    >>> sample.values.tolist(), sample.set_size
    ([4.1, 5.0, 4.6], 3)
    >>> cycles = pd.DataFrame({"set 1": [4.1, 3.8], "set 2": [5.0, 6.2]})
    >>> rs.read_sample(cycles, design=rs.RSS(2, cycles=2)).ranks
    array([1, 2, 1, 2])
    """
    set_size = _agreed_set_size(set_size, design)
    correlation = checked_correlation(ranking_correlation)
    one_of("decimal", decimal, (None, ".", ","))
    meant = censored.values() if isinstance(censored, Mapping) else [None]
    if censored is not None and not all(side in SIDES for side in meant):
        raise ValueError(f'censored is {censored!r}; map labels to "right", "left" or "".')
    chosen: dict[str, Name | None] = {"value": value, "rank": rank, "count": count}
    chosen |= {"group_column": group_column, "censored_column": censored_column}
    names = _checked_names(chosen, ignore)
    source = Path(path).name if isinstance(path, str | PathLike) else "the DataFrame"
    try:
        table = table_of(path, names, sheet, encoding, group)
        keep_group(table, group)
        count_rows(table, decimal)
        summary_rows.refuse_labelled_totals(table)
        units = np.array(units_of(table, set_size, design))
        values, sides = values_of(table, decimal)
        i, j, ranks, sizes = units.T
        summary_rows.refuse_ranks_as_values(table, values, sizes[0])
        apply_flags(table, values, sides, censored)
        # Neither a row that counts units nor a table of inspection times has a summary.
        if table.count is None and (sides == "").any():
            summary_rows.refuse_computed_totals(table, values, units)
        sample = RankedSample(values[i, j], ranks, sizes, correlation, censored=sides[i, j])
        sample = _as_designed(sample, design) if design else sample
    except ValueError as error:
        raise ValueError(f"Cannot read {source}. {error}") from error.__cause__
    if ignore is not True:
        table.warnings += doubts(table, values)
    for doubt in table.warnings:
        warnings.warn(doubt, stacklevel=2)
    return with_notes(sample, table.notes())


def _checked_names(chosen: Mapping[str, Name | None], ignore: object) -> Names:
    """Gather the column names that were given, if none is put to two uses."""
    if isinstance(ignore, str) or not isinstance(ignore, Iterable):
        ignore = [] if ignore is None or isinstance(ignore, bool) else [ignore]
    given = {role: name for role, name in chosen.items() if name is not None}
    names = Names(given, [folded(name) for name in ignore])
    used = [folded(name) for name in given.values() if name is not False]
    if twice := [name for name in used if [*used, *names.ignored].count(name) > 1]:
        raise ValueError(f"The column {twice[0]!r} is given to two keywords; choose one.")
    return names


def _as_designed(sample: RankedSample, design: Design) -> RankedSample:
    """Put whole cycles in a design's order. A design of one cycle is repeated to fit."""
    size, correlation = len(sample.ranks), sample.ranking_correlation
    if design.cycles == 1 and design.set_size != 1:
        design = with_cycles(design, size // design.size)
    if design.size != size:
        problem = f"There are {size} values, but {design} measures {design.size}"
        raise ValueError(f"{problem}; {OR_SET_SIZE}.")
    wanted, found = design_layout(design), sample._layout
    places = np.lexsort((wanted.set_sizes, wanted.ranks)).argsort()
    order = np.lexsort((found.set_sizes, found.ranks))[places]
    if (found.set_sizes[order] != wanted.set_sizes).any():
        raise ValueError(f"The set sizes are not those of {design}; correct either.")
    values, flags = sample.values[order], sample.censored[order]
    return design.observe(values, ranking_correlation=correlation, censored=flags)


def _agreed_set_size(set_size: int | None, design: Design | None) -> int | None:
    if isinstance(set_size, Design):
        raise ValueError(f"set_size is {set_size}; pass a design as design=.")
    if set_size is not None:
        set_size = whole_number("set_size", set_size, most=MAX_SET_SIZE)
    if design is None:
        return set_size
    if not isinstance(design, Design):
        raise ValueError(f"design is {design!r}; give one such as rs.MRSS(4, cycles=5).")
    if set_size not in (None, design.set_size):
        raise ValueError(f"set_size is {set_size}, but design is {design}; give only one.")
    return design.set_size if isinstance(design.set_size, int) else None
