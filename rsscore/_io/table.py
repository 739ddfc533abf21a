"""The rows under a header, read a column at a time. Every refusal names its cell."""

import re
from collections.abc import Callable, Sequence
from functools import cache

from .._numerics import T
from .cells import Cell, Row, bare, folded, key, listed
from .header import CYCLES, Names, Run
from .numerals import any_number
from .words import BOOKKEEPING, RANK, RANKS_DOWN, UNIT

# What messages call the row that holds the column labels of a DataFrame.
COLUMN_LABELS = "of labels"
FIRST_ROWS = 3  # Enough to get past a row of units and a gap, and see a number.


class Table:
    """A header and its rows, with a record of the columns `taken` for each role.

    The `measured` columns hold the values, and are a `run`, even if there is only one. The
    `rank` column is None unless the rows state their ranks. The `rows` are narrowed from
    `all_rows` to those of the sample. The `place` is the sheet, as messages name it, and
    the `delimiter` is empty unless the rows come from a text file.
    """

    def __init__(self, rows: list[Row], header: Row, names: Names, place: str = "") -> None:
        at = rows.index(header)
        self.names, self.header, self.place = names, header, place
        self.delimiter = ""
        self.rows = self.all_rows = rows[at + 1 :]
        self.taken: dict[str, list[int]] = {}
        self.declined: set[int] = set()  # Columns that a keyword of False was meant for.
        self.padding: list[Row] = []  # The rows below the end of an unranked column.
        self.counts: int | list[int] = 1  # How many units each row stands for.
        self.warnings: list[str] = []
        self.ignored = {j for n in names.ignored for j in self._columns(n, "ignore")}
        own = {key(head): j for j, head in enumerate(header.cells)}
        if "set" in own and "unit1" in own:  # A field sheet's units may have any names.
            self.ignored |= {own[k] for k in own if re.fullmatch(r"set|unit\d+", k)}
        runs = names.runs(header) or [Run("", [(1, j)]) for j in self._value_columns()]
        self.take("value", [run.columns[0][1] for run in runs])
        self.run = runs[0]
        self.measured = self.taken["value"] = [j for _, j in self.run.columns]
        # A heading that is merged downwards is stored in the upper of its cells.
        for j, head in enumerate(rows[at - 1].cells[: len(header.cells)] if at else []):
            if key(head) in ("group", "role", "rank", "cycle") and header.cells[j] == "":
                header.cells[j] = head
        self.rank = self.optional("rank") if self.run.word in ("", *CYCLES) else None
        self._check_top(rows[:at])
        if len(self.measured) > 1 and not re.fullmatch(RANK, self.run.word):
            top, bottom = self.rows[0], self.rows[-1]
            ends = {j: f"{bare(top.at(j))} to {bare(bottom.at(j))}" for j in self.spare()}
            named = [j for j in ends if re.match(RANKS_DOWN, ends[j])]
            self.rank = self.take("rank", self.taken.get("rank") or named)
        if self.rank is None and self.run.word in CYCLES:
            raise names.no_header([header])
        self.unranked = self.rank is None and len(self.measured) == 1
        self.cycle = self.optional("cycle")
        self.count = self.optional("count") if "count" in names.chosen else None

    def _columns(self, name: str, keyword: str) -> list[int]:
        """Return the columns with a name that the user gave, or say that there is none."""
        if not (found := Names({keyword: name}).find(keyword, self.header)):
            problem = f"There is no column {name!r}: row {self.header.label} has"
            raise ValueError(f"{problem} {listed(self.header.cells)}. Correct {keyword}=.")
        return found

    def _value_columns(self) -> list[int]:
        """Return the candidates. Beside an "x", any other numbers are rivals to a "y"."""
        found, heads = self.names.find("value", self.header), self.header.cells
        if "value" not in self.names.chosen and bare(heads[found[0]]) == "y":
            for j in self.spare() if "x" in map(bare, heads) else []:
                numeric = any(any_number(row.at(j)) for row in self.rows[:FIRST_ROWS])
                if numeric and not re.fullmatch(BOOKKEEPING, key(bare(heads[j]))):
                    found.append(j)
        return found

    def _check_top(self, titles: list[Row]) -> None:
        """Allow only titles above the header, and pass over a row of units below it."""
        columns = self.taken.get("rank", []) + self.measured
        for row in titles:
            numeric = all(any_number(row.at(j)) is not None for j in columns)
            if numeric and row.label != COLUMN_LABELS:
                problem = f"this looks like data, but the header is row {self.header.label}"
                raise self.error(row, columns[0], f"{problem}; move it below the header")
        if self.rows and any_number(self.rows[0].at(self.rank)) is None:
            # Any word in brackets will do, unless it could be a remark on a lone value.
            unit = rf"[(\[]?(in )?{UNIT}[)\]]?" + (r"|[(\[]\D+[)\]]" if columns[1:] else "")
            cells = [folded(self.rows[0].at(j)) for j in self.measured]
            dashes = set(self.rows[0].cells) <= {"", "-"}
            if dashes or all(re.fullmatch(unit, cell) for cell in cells):
                del self.rows[0]
        if not self.rows:
            raise ValueError(f"There is no data below the header, row {self.header.label}.")

    def named(self, *columns: int) -> str:
        """Quote the headings of some columns, or give the numbers of those with none."""
        return ", ".join(listed([self.header.at(j)]) or str(j + 1) for j in columns)

    def error(self, row: Row, column: int, problem: str) -> ValueError:
        where = f"{self.place}row {row.label}, column {self.named(column)}"
        return ValueError(f"In {where}, {problem}.")

    def take(self, role: str, columns: list[int]) -> int | None:
        """Record the column for `role`, if there is one, and refuse to choose among more."""
        self.taken[role] = columns
        if len(columns) > 1:
            distinct = len({folded(self.header.at(j)) for j in columns}) > 1
            has_keyword = role not in ("cycle", "set_size")
            choice = f"choose one with {role}=, or " if distinct and has_keyword else ""
            raise ValueError(
                f"In row {self.header.label}, columns {self.named(*columns)} could each be "
                f"the {role.replace('_', ' ')}; {choice}rename all but one."
            )
        return columns[0] if columns else None

    def optional(self, role: str, likely: Sequence[int] = ()) -> int | None:
        """Take the column named for `role`, unless only others are `likely` to hold it."""
        found = self.names.find(role, self.header)
        if (name := self.names.chosen.get(role)) is False:
            self.declined.update(likely, Names({}).find(role, self.header))
            return None
        if name is not None:
            return self.take(role, found or self._columns(name, role))
        trusted = not likely or set(found) & set(likely)
        return self.take(role, found if trusted else list(likely))

    def spare(self) -> list[int]:
        """Return the columns that have been neither taken nor passed over so far."""
        settled = self.ignored.union(*self.taken.values())
        return [j for j in range(len(self.header.cells)) if j not in settled]

    def column(self, j: int | None, read: Callable[[Cell], T]) -> list[T]:
        """Apply `read` down a column, but only once to each different cell, for speed."""
        return list(map(cache(read), (row.at(j) for row in self.rows)))

    def kinds(self, column: int) -> set[str]:
        """Return the different labels in a column, folded, whatever their group."""
        return set(map(folded, {row.at(column) for row in self.all_rows}))

    def labels(self, column: int) -> list[str]:
        """Read a column that says what each row belongs to."""
        if "" in (labels := self.column(column, folded)):
            row = self.rows[labels.index("")]
            raise self.error(row, column, "the cell is empty; fill it in on every row")
        return labels

    def notes(self) -> dict[str, str]:
        """Say which columns were taken and which ignored, if there was any choice."""
        taken = {role: self.named(*js) for role, js in self.taken.items() if js}
        unused = sorted(set(range(len(self.header.cells))).difference(*self.taken.values()))
        top = self.all_rows[0]
        ignored = [j for j in unused if self.header.at(j) or j and top.at(j)]
        if not ignored and taken == {"value": "'value'", "rank": "'rank'"}:
            return {}
        notes = {f"{r.removesuffix('_column')} column": js for r, js in taken.items()}
        return notes | {"ignored": self.named(*ignored) or "none"}
