"""Where each unit stands in a table, and its agreement with a set size or a design."""

import math
import re
from collections import Counter
from itertools import product

import numpy as np

from .._sampling.designs import ERSS, PRSS, Design
from .._sampling.layout import MAX_SET_SIZE
from .cells import Cell, bare, shown
from .numerals import any_number
from .table import Table
from .words import RANK

OR_SET_SIZE = "correct it, or give set_size= in place of the design"
# A unit's row and column in the array of values, its rank and its set size.
Unit = tuple[int, int, int, int]


def units_of(table: Table, size: int | None, design: Design | None) -> list[Unit]:
    """Return the units, cycle by cycle if the table says which cycle each is from."""
    if design and size is None and None in (table.rank, table.optional("set_size")):
        raise ValueError(f"The sets of {design} differ; give columns rank and set_size.")
    order = np.repeat(np.arange(len(table.rows)), table.counts).tolist()
    if table.unranked:
        if size not in (None, 1) or table.optional("set_size") is not None:
            raise table.names.no_header([table.header])
        return [(i, 0, 1, 1) for i in order]
    sizes = _set_sizes(table, size)
    if table.rank is None:
        ranks = _ranks_of_columns(table, sizes, design)
        return [(i, j, rank, sizes[0]) for i in order for j, rank in enumerate(ranks)]
    ranks, units = _whole_numbers(table, table.rank, "rank", sizes), []
    for j, members in product(range(len(table.measured)), _cycles(table, order)):
        cycle = [(i, j, ranks[i], sizes[i]) for i in members]
        if design and (misfit := _misfit(cycle, design, table.cycle is not None)):
            i, problem = misfit
            raise table.error(table.rows[i], table.rank, f"{problem}; {OR_SET_SIZE}")
        units += cycle
    return units


def _whole_numbers(table: Table, column: int, what: str, limits: list[int]) -> list[int]:
    """Read a column of ranks or of set sizes, each of which may follow its name."""

    def read(cell: Cell) -> float:
        return any_number(re.sub(rf"^({RANK}|m)[ =_.#]*", "", bare(cell))) or 0.0

    numbers = table.column(column, read)
    for row, number, most in zip(table.rows, numbers, limits, strict=True):
        if not number.is_integer() or not 1 <= number <= most:
            span = f"1 to the set size, {most}" if what == "rank" else f"1 to {most:,}"
            problem = f"the {what} is {shown(row.at(column))}"
            raise table.error(row, column, f"{problem}; give a whole number from {span}")
    return list(map(int, numbers))


def _one_cycle(design: Design) -> list[int]:
    return design.ranks[: design.size // design.cycles].tolist()


def _misfit(units: list[Unit], design: Design, one_cycle: bool) -> tuple[int, str] | None:
    """Say in which row and how some units depart from the design's ranks, if they do."""
    ranks = _one_cycle(design)
    left = Counter(ranks * (1 if one_cycle else math.ceil(len(units) / len(ranks))))
    for i, _, rank, _ in units:
        if not left[rank]:
            how = "so often" if rank in left else "at all"
            return i, f"the rank is {rank}, which {design} does not measure {how}"
        left[rank] -= 1
    return (i, f"a cycle of {design} ends without rank {min(+left)}") if +left else None


def _ranks_of_columns(table: Table, sizes: list[int], design: Design | None) -> list[int]:
    """Return the ranks of a table that has a row per cycle and a column per set."""
    numbers, heads = [n for n, _ in table.run.columns], table.named(*table.measured)
    ranks, m = list(range(1, len(numbers) + 1)), sizes[0]
    for size in set(sizes):
        if len(ranks) != (size if design is None else len(_one_cycle(design))):
            problem = f"The set size is {size}, but a row has {len(ranks)} sets, in {heads}"
            raise ValueError(f"{problem}; correct one, or give value= and rank=.")
    headed = re.fullmatch(RANK, table.run.word)
    if headed and 1 <= numbers[0] <= numbers[-1] <= m:
        ranks = numbers
    elif numbers != ranks:
        raise ValueError(f"The sets are {heads}; number them from 1 to {len(ranks)}.")
    elif design is not None:
        ranks = _as_rssampling(design, m) if table.run.word == "m" else _one_cycle(design)
    if design is not None and sorted(ranks) != (wanted := sorted(_one_cycle(design))):
        source = "are headed as" if headed else "are, by RSSampling's rounding,"
        raise ValueError(
            f"Columns {heads} {source} ranks {ranks}, but {design} measures {wanted}; head "
            f"each with its rank, such as 'rank {ranks[0]}', and give set_size={m} instead."
        )
    return ranks


def _as_rssampling(design: Design, m: int) -> list[int]:
    """Return the ranks of RSSampling's columns, which end with the median of an odd set."""
    stage = getattr(design, "second", design)
    if not (isinstance(stage, PRSS | ERSS) or stage == "erss"):
        return _one_cycle(design)
    low = min(max(round(getattr(stage, "p", 0) * (m + 1)), 1), m)  # ERSS is PRSS at p = 0.
    return [low] * (m // 2) + [m + 1 - low] * (m // 2) + [(m + 1) // 2] * (m % 2)


def _set_sizes(table: Table, given: int | None) -> list[int]:
    if (column := table.optional("set_size")) is None:
        if given is None:
            count = len(table.measured)
            wide = f"{count} if column j holds rank j" if table.rank is None else ""
            raise ValueError(
                "The set size is not stated, and the largest rank need not be it; give "
                f"set_size={wide}, or design=, or add a set_size column."
            )
        return [given] * len(table.rows)
    sizes = _whole_numbers(table, column, "set size", [MAX_SET_SIZE] * len(table.rows))
    for row, size in zip(table.rows, sizes, strict=True):
        if given not in (None, size):
            problem = f"the set size is {size}, but {given} was given"
            raise table.error(row, column, f"{problem}; correct one or the other")
    return sizes


def _cycles(table: Table, order: list[int]) -> list[list[int]]:
    """Gather the rows' positions by cycle, in numerical order or as they first occur."""
    if table.cycle is None or table.cycle == table.rank:
        return [order]
    labels = table.labels(table.cycle)
    members: dict[str | float, list[int]] = {}
    for i in order:
        number = any_number(labels[i])
        members.setdefault(labels[i] if number is None else number, []).append(i)
    numeric = all(isinstance(key, float) for key in members)
    return [members[key] for key in (sorted(members) if numeric else members)]
