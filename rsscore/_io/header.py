"""Finding the header row, and what its columns hold."""

import re
from collections.abc import Callable, Sequence
from itertools import islice
from typing import Literal, NamedTuple

from .cells import Cell, Records, Row, bare, filled, folded, key, listed, within
from .words import RANK, VALUE

HEADER_WITHIN = 100  # Rows, enough for the preamble that a testing machine writes.
# The words that may number the columns of a wide table whose rows state the ranks.
CYCLES = ("cycle", "r")

_USUAL = {"set_size": "setsize", "group_column": "group|role|sample|gruppe|groupe|grupo"}
# R turns "m = 1" into "m...1" on the way into a data frame.
_NUMBERED = rf"(.*[\W_])?(m|{RANK}|set|v|x|cycle|r)[ _.=#-]*(\d{{1,4}})"

Name = str | Literal[False]  # A heading, or False if the table has no such column.


class Run(NamedTuple):
    """Columns headed by one word, each as a pair of its number and its position."""

    word: str
    columns: list[tuple[int, int]]


class Names(NamedTuple):
    """The column names that the user chose, by keyword; the rest have usual names."""

    chosen: dict[str, Name]
    ignored: Sequence[str] = ()  # Folded.

    def _free(self, role: str, row: Row) -> dict[int, Cell]:
        """Return the cells of `row` by position, less those that other keywords name."""
        heads, own = list(map(folded, row.cells)), folded(self.chosen.get(role))
        others = {*map(folded, self.chosen.values()), *self.ignored} - {own}
        loose = others - set(heads)  # These stand for headings that add a unit to them.
        others |= {head for head in heads if loose and bare(head) in loose} - {own}
        return {j: row.cells[j] for j, head in enumerate(heads) if head not in others}

    def find(self, role: str, row: Row) -> list[int]:
        """Return the columns of `row` named for `role`: exactly, or else with a unit."""
        free = self._free(role, row)

        def headed(pattern: str, tidy: Callable[[Cell], str]) -> list[int]:
            return [j for j, c in free.items() if re.fullmatch(pattern, tidy(c))]

        if role in self.chosen:
            name = re.escape(folded(self.chosen[role]))
            return headed(name, folded) or headed(name, bare)
        found = headed(_USUAL.get(role, role), key)
        if not found and role in ("rank", "value"):
            found = headed(RANK if role == "rank" else VALUE, bare)
        # A "y" is the measurement in R's generalRSS, but beside an "x" it may be a place.
        if role == "value" and not (found and headed("x", bare)):
            found += headed("y", key if found else bare)
        return found

    def runs(self, row: Row) -> list[Run]:
        """Return the runs of numbered columns that could hold the values."""
        free, ranked = self._free("value", row), self.find("rank", row)
        if self.find("value", row) and (ranked or "value" in self.chosen):
            return []
        runs: dict[tuple[str, str], list[tuple[int, int]]] = {}
        for j, head in free.items():
            if found := re.fullmatch(_NUMBERED, bare(head)):
                rest = re.sub(rf"{found[2]}{found[3]}", "", key(head))
                runs.setdefault((rest, found[2]), []).append((int(found[3]), j))
        # Bare numbers could be data, unless they count up beside a column of row names.
        heads = {j: bare(c) for j, c in free.items() if key(c) not in ("", "cycle")}
        heads = {j: head for j, head in heads.items() if j not in ranked}
        for start in (0, 1) if 0 not in heads else ():
            if all(head == str(n) for n, head in enumerate(heads.values(), start)):
                runs["", ""] = list(enumerate(heads, 1))
        words = [*CYCLES, ""]
        if not ranked and "rank" not in self.chosen:
            words = ["m", *RANK.split("|"), "set", "v", "x", *words]
        wanted = key(self.chosen.get("value"))
        usable = [k for k, run in runs.items() if wanted in k[0] and len(run) > 1]
        kept = [k for word in words for k in usable if k[1] == word]
        plain = [k for k in kept if not k[0]]
        return [Run(k[1], sorted(runs[k])) for k in plain[:1] or kept]

    def merit(self, row: Row) -> int:
        """Rate a row as a header: 2 or more with ranks, 1 without, and 0 if it is none."""
        within(len(row.cells) - row.cells.count(""), "columns")
        if runs := self.runs(row):
            return 1 if runs[0].word in CYCLES else 2
        if self.find("value", row):
            return 3 if self.find("rank", row) else 1
        return 0

    def headers(self, readings: dict[str, Records], every: bool = True) -> dict[str, Row]:
        """Return the header of each sheet, or way to split text, that has a good one.

        Unless `every` reading is wanted, the search ends at the first one with ranks.
        """
        ranked, unranked, seen = {}, {}, []
        for name, records in readings.items():
            top = list(islice(filled(records), HEADER_WITHIN))
            seen += top if name != " " else []
            merits = [self.merit(row) for row in top]
            if (best := max(merits, default=0)) > 1:
                ranked[name] = top[merits.index(best)]
            elif best:
                # One word is weak evidence and may be a title, so the last is taken.
                unranked[name] = top[-1 - merits[::-1].index(best)]
            if ranked and not every:
                break
        if not ranked and not unranked:
            raise self.no_header(seen)
        return ranked or unranked

    def no_header(self, rows: list[Row]) -> ValueError:
        """Explain what the likeliest header among `rows` lacks."""
        if not rows:
            return ValueError("There is nothing in it; give a header and a row per unit.")
        row = max(rows, key=lambda r: (bool(self.find("rank", r)), len(r.cells)))
        lacking = [role for role in ("rank", "value") if not self.find(role, row)]
        columns = " and no ".join(f"column {self.chosen.get(r, r)!r}" for r in lacking)
        return ValueError(
            f"There is no {columns}: row {row.label} has {listed(row.cells)}. Name the "
            "columns with rank= and value=, or for a row per cycle head the sets "
            "'set 1', 'set 2' and so on. Unranked values need value= and no set size."
        )
