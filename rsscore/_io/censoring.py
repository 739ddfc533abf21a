"""Which values are only limits: run-outs, and readings below what can be detected."""

import re
from collections.abc import Mapping

from .._numerics import Array
from .cells import bare, folded, key, listed, shown
from .groups import both_roles
from .numerals import any_number, limit
from .table import Table
from .words import CENSORED, FLAG, NO, SIDES, STATUS, YES

Meanings = Mapping[str, str]  # From a label to "right", "left" or "".


def apply_flags(table: Table, values: Array, sides: Array, given: Meanings | None) -> None:
    """Complete the `sides` that the values' signs name from the flags, if there are any."""
    given = given and {folded(label): side for label, side in given.items()}
    likely = [j for j in table.spare() if _marks_censoring(table, j, given)]
    if given and not likely:
        odd = {j: {k for k in table.kinds(j) if side_of(k) is None} for j in table.spare()}
        likely = [j for j, labels in odd.items() if labels and labels <= set(given)]
    if (j := table.optional("censored_column", likely)) is not None:
        sides[:, 0] = _flagged(table, j, sides[:, 0], _meanings(table, j, given))
    elif given is not None:
        raise ValueError("No column seems to mark censoring; give censored_column=.")
    if (kinds := set(sides.flat)) in ({"right"}, {"left"}):
        problem = f"this and every other value is censored on the {kinds.pop()}"
        remedy = "give a finite measurement too, or pass censored_column=False"
        raise table.error(table.rows[0], table.measured[0], f"{problem}; {remedy}")
    for j in table.spare():
        _refuse_other_signs(table, j, values[:, 0], sides[:, 0])


def side_of(label: str, patterns: Mapping[str, str] = SIDES) -> str | None:
    """Return the side that a label names, "" if it says "measured", or None if unknown."""
    return next((side for side, p in patterns.items() if re.fullmatch(p, label)), None)


def _marks_censoring(table: Table, column: int, given: Meanings | None) -> bool:
    """Tell by its heading or by its words whether a column says who was censored."""
    heading, labels = folded(table.header.at(column)), table.kinds(column)
    if "censor" in heading or re.fullmatch(FLAG, key(heading)):
        return True
    # "Censored" speaks for itself, but "ND" or "<" does so only among known labels.
    known = all(side_of(k) is not None for k in labels)
    if any(map(side_of if known else re.compile(CENSORED).fullmatch, labels)):
        return True
    coded = (re.fullmatch(f"{YES}|0|[fsc]|fail(ed)?|broken?|dead", k) for k in labels)
    binary = (len(labels) == 2 or {"0", "1"} <= labels) and any(coded)
    status = re.fullmatch(STATUS, key(bare(heading))) is not None
    return binary and status and (given is not None or not known)


def _meanings(table: Table, column: int, given: Meanings | None) -> Meanings:
    """Say what each label of a column means, or ask."""
    head, patterns = key(table.header.at(column)), SIDES
    if re.fullmatch(FLAG, head):
        patterns = {side: f"{words}|{side or NO}" for side, words in SIDES.items()}
        patterns["left" if "left" in head else "right"] += f"|{YES}"
    labels = sorted(table.kinds(column))
    sides = {k: (given or {}).get(k, side_of(k, patterns)) for k in labels}
    # Beside a column of stress and a column of strength, a flag could belong to either.
    shared = given is None and both_roles([folded(c) for c in table.header.cells])
    if None in sides.values() or (shared and any(sides.values())):
        raise ValueError(
            f"Column {table.named(column)} may mark censored units, and has {listed(labels)}. "
            'Say what each means, as in censored={0: "right", 1: ""} if 0 is a run-out and 1 '
            'a failure ("left" is below a limit), or pass censored_column=False.'
        )
    return {label: side or "" for label, side in sides.items()}


def _flagged(table: Table, j: int, signs: Array, meanings: Meanings) -> list[str]:
    """Return each row's side. A sign on a value outweighs a flag that does not deny it."""
    for row in table.padding:
        if meanings[folded(row.at(j))]:
            raise table.error(row, j, "it is censored but has no value; give its limit")
    sides, literal = [], "censor" in folded(table.header.at(j))
    for row, sign, label in zip(table.rows, signs, table.column(j, folded), strict=True):
        if (flag := meanings[label]) and len(table.measured) > 1:
            problem = "the mark does not say which of the row's values is censored"
            raise table.error(row, j, f"{problem}; write that value as >500 or <0.5")
        if sign not in ("", flag) and label:
            pair = f"the value {shown(row.at(table.measured[0]))}; correct one of them"
            # A bare "yes" or "censored" names no side, and "failed" names no time.
            opposite = flag and label != "censored" and (label in SIDES or side_of(label))
            unmarked = not flag and sign in meanings.values()
            if opposite or (unmarked and literal):
                raise table.error(row, j, f"{shown(label)} contradicts {pair}")
            if unmarked:
                problem = f"{shown(label)} is overruled by {pair} if it was measured"
                table.warnings.append(str(table.error(row, j, problem)))
        sides.append(sign or flag)
    return sides


def _refuse_other_signs(table: Table, j: int, values: Array, sides: Array) -> None:
    """Refuse a column that repeats the values, but with signs that say otherwise."""
    cells = table.column(j, limit)
    wrong = [i for i, (_, sign) in enumerate(cells) if sign not in ("", sides[i])]
    # Only unsigned cells need match, since half of a limit is often put in its place.
    plain = [i for i, (cell, sign) in enumerate(cells) if cell != "" and not sign]
    if wrong and all(any_number(cells[i][0]) == values[i] for i in plain or wrong):
        row, side = table.rows[wrong[0]], sides[wrong[0]]
        state = f"{side}-censored" if side else "measured"
        problem = f"{shown(row.at(j))} contradicts a value that is read as {state}"
        remedy = "give this column as value=, or say what the flags mean with censored="
        raise table.error(row, j, f"{problem}; {remedy}")
