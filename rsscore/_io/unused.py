"""Judging the columns that were not used by what they hold, so that none is lost unseen."""

import re
from collections import Counter
from collections.abc import Iterator

import numpy as np

from .._numerics import Array
from .cells import bare, folded, key, listed, text
from .censoring import side_of
from .groups import both_roles
from .numerals import any_number, limit
from .summary_rows import broken_pattern
from .table import Table
from .words import CODE, COUNT, DATE, IDENTIFIER, MENTION, MISSING, STATUS, UNIT

LABEL_WORDS = 3  # A cell with more words than "still in service" is free text.
REPEATED_SHARE = 1 / 3  # Notes seldom recur; flags and groups do in this share of cells.
NUMBERED_GROUPS = 10  # More kinds of number than this are a rounded measurement.
SKIPPED_SHARE = 0.35  # Specimen numbers still count up if a third were discarded.
SHUFFLED_ROWS = 6  # From here on, counts are seldom the row numbers in another order.
DISTINCT_COUNTS = 20  # Among so many counts, some two are all but sure to be equal.
# A table of counts has a small one somewhere, and serial numbers and years have none. In a
# ranked sample counts only record ties, and larger numbers are what the ranker went by.
SMALL_COUNT, SMALL_RANKED_COUNT = 1000, 10

_ADVICE = {
    "limit": "limits or the other ends of intervals (write a censored value as >500 or "
    "<0.5, and a narrow interval as its midpoint)",
    "count": "counts of units (give count={})",
    "censored_column": "censoring flags (give censored_column={} and censored=)",
    "group_column": "groups (give group_column={} and group=)",
}
_LABELS = ["censored_column", "group_column"]


def doubts(table: Table, values: Array) -> Iterator[str]:
    """Word the warnings about columns that were not used, and about summary rows."""
    for j in table.spare() + table.taken["cycle"]:
        settled = j == table.cycle or j in table.declined
        roles = [] if settled else _possible_roles(table, j, values)
        if roles := [role for role in roles if table.names.chosen.get(role) is not False]:
            name, held = text(table.header.at(j)), dict.fromkeys(table.column(j, text))
            uses = (_ADVICE[role].format(repr(name or "its heading")) for role in roles)
            yield (
                f"Column {table.named(j)} was not used, but it has {listed(held)}, which "
                f"could be {' or '.join(uses)}. If it has no bearing on the sample, give "
                f"ignore={[name] if name else True}."
            )
        if "count" not in roles:
            yield from broken_pattern(table, j)


def _possible_roles(table: Table, j: int, values: Array) -> list[str]:
    """Say what column `j` could be, given the values that were read from its rows."""
    labels = ["" if k in MISSING else k for k in table.column(j, folded)]
    numbers = np.array(table.column(j, lambda cell: any_number(limit(cell)[0])), float)
    numeric = ~np.isnan(numbers)
    if numeric.sum() <= sum(map(bool, labels)) / 2:
        return _LABELS if _are_labels(table, j, labels) else []
    if all(row.at(j) == row.at(table.rank) for row in table.rows):
        return []  # The sets are numbered by their ranks.
    return _roles_of_numbers(table, j, numbers[numeric], values[numeric])


def _roles_of_numbers(table: Table, j: int, numbers: Array, values: Array) -> list[str]:
    """Say what numbers could be, unless they are identifiers, dates or measurements."""
    heading, kinds = folded(table.header.at(j)), np.unique(numbers)
    row_names = j == 0 and not heading and not np.isin(kinds, (0, 1)).all()
    if row_names or (len(kinds) == len(numbers) and _are_identifiers(heading, numbers)):
        return []
    few = 1 < len(kinds) <= min(len(numbers) / 2, NUMBERED_GROUPS)
    dates = all(re.fullmatch(DATE, text(n)) for n in kinds)
    roles = _LABELS if np.isin(kinds, (-1, 0, 1)).all() or (few and not dates) else []
    if both_roles([heading, folded(table.header.at(table.measured[0]))]):
        return roles  # Stress and strength stand side by side.
    small = 0 <= kinds[0] < (SMALL_COUNT if table.unranked else SMALL_RANKED_COUNT)
    tied = len(kinds) < len(numbers) or len(numbers) < DISTINCT_COUNTS
    # A unit of measure rules out counts, except for "n", which need not mean newtons.
    has_unit = re.search(rf"[\W_](?!n\b){UNIT}\W*$", heading)
    if small and tied and np.median(numbers % 1) == 0 and not has_unit:
        roles = ["count", *roles]
    # A limit is on the scale of the values, and is constant or stays on one side of them.
    in_scale = values.min() <= np.median(numbers) <= values.max()
    above, below = (numbers > values.T).any(), (numbers < values.T).any()
    bounds = above != below or (above and len(kinds) == 1)
    if bounds and (in_scale or np.isin(kinds, values).any()):
        roles = ["limit", *roles]
    return roles


def _are_identifiers(heading: str, numbers: Array) -> bool:
    """Tell whether numbers that are all unlike just count the rows, or are headed so."""
    if (numbers % 1).any() or re.match(COUNT, heading):
        return False
    share = len(numbers) / (np.ptp(numbers) + 1)
    counts_up = (np.diff(numbers) > 0).all() and 1 - share <= SKIPPED_SHARE
    shuffled = share == 1 and len(numbers) >= SHUFFLED_ROWS
    return bool(counts_up or shuffled or re.fullmatch(IDENTIFIER, key(heading)))


def _are_labels(table: Table, j: int, labels: list[str]) -> bool:
    """Tell the labels of flags and groups from identifiers, dates and free text."""
    sizes, gaps = Counter(filter(None, labels)), "" in labels
    if re.search(MENTION, "\n".join(sizes)) or (not gaps and both_roles(sizes)):
        return True
    # Where only some units are said to have failed, the empty cells may be the survivors.
    if all((not gaps and side_of(k) == "") or re.fullmatch(DATE, k) for k in sizes):
        return False
    short = [k for k in sizes if len(k.split()) <= LABEL_WORDS]
    coded = any(re.fullmatch(CODE, k) for k in sizes)
    if short and re.fullmatch(STATUS, key(bare(table.header.at(j)))):
        return True
    if not gaps and len(sizes) <= 2:
        # One word on every row describes the whole test, and two rows may just be numbered.
        numbered = len(labels) == 2 and table.cycle is None and not max(sizes).isalpha()
        return coded or (len(sizes) == 2 and not numbered)
    repeated = sum(sizes[k] for k in short if sizes[k] > 1)
    marks = gaps and (coded or len(short) == len(sizes) == 1)
    return marks or repeated >= REPEATED_SHARE * sizes.total()
