"""Reading the measurements, and the counts of the units that share one."""

import re
from itertools import compress, product

import numpy as np

from .._numerics import Array
from .cells import LIMITS, UNSAVED, Cell, shown
from .numerals import decimal_mark, limit, number
from .table import Table


def count_rows(table: Table, decimal: str | None) -> None:
    """Keep the rows that stand for some units, and record how many each stands for."""
    rows, j, first = table.rows.copy(), table.count, table.measured[0]
    # An unranked column ends where its values do, though its neighbours go on.
    while table.unranked and len(rows) > 1 and rows[-1].at(first) == rows[-1].at(j) == "":
        table.padding.append(rows.pop())
    table.rows = rows
    if j is None:
        return
    mark, doubtful = decimal_mark([row.at(j) for row in rows], decimal, table.delimiter)
    counts, room = [], LIMITS["rows"] // len(table.measured)
    for row in rows:
        count, problem = number(row.at(j), mark), f"the count is {shown(row.at(j))}"
        if row.at(j) in doubtful:
            raise table.error(row, j, f"{problem}; {_remedy(row.at(j), mark)}")
        if count is None or count < 0 or not count.is_integer():
            raise table.error(row, j, f"{problem}; give a whole number of units, 0 or more")
        if (room := room - int(count)) < 0:
            remedy = f"keep the sample within the limit of {LIMITS['rows']:,} units"
            raise table.error(row, j, f"{problem}; {remedy}")
        counts.append(int(count))
    if not any(counts):
        raise table.error(rows[0], j, "this and every other count is 0; give some units")
    table.rows, table.counts = list(compress(rows, counts)), list(filter(None, counts))


def values_of(table: Table, decimal: str | None) -> tuple[Array, Array]:
    """Read the values, and the sides that their signs name, laid out as in the table."""
    cells = [limit(row.at(j))[0] for row in table.all_rows for j in table.measured]
    mark, doubtful = decimal_mark(cells, decimal, table.delimiter)
    shape = len(table.rows), len(table.measured)
    values, signs = np.empty(shape), np.empty(shape, dtype=object)
    for (i, row), (k, j) in product(enumerate(table.rows), enumerate(table.measured)):
        cell, signs[i, k] = limit(row.at(j))
        if (found := number(cell, mark)) is None or cell in doubtful:
            problem = f"the value is {shown(row.at(j))}"
            raise table.error(row, j, f"{problem}; {_remedy(cell, mark)}")
        # An unquoted decimal comma pushes digits one column on.
        pushed = len(row.cells) > len(table.header.cells) or table.header.at(j + 1) == ""
        pair = f"{cell},{row.at(j + 1)}"
        if table.delimiter == "," and pushed and re.fullmatch(r"[+-]?\d+,\d+", pair):
            problem = f"{pair} may be one number split in two"
            raise table.error(row, j, f"{problem}; save with semicolons between cells")
        values[i, k] = found
    return values, signs


def _remedy(cell: Cell, mark: str) -> str:
    if cell == UNSAVED:
        return "open the workbook in a spreadsheet, recalculate it and save it"
    if number(cell, mark) is not None:
        return 'its mark may separate decimals or thousands, so give decimal="." or ","'
    if number(cell, ".") is not None or number(cell, ",") is not None:
        return f"the decimal mark is taken as {mark!r}, so use one mark, or give decimal="
    return "give a finite number, or a censored unit's limit, as in >500 or <0.5"
