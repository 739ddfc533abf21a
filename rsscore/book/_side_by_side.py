"""A printed table in the paper's layout, with the rerun and its error under each row."""

import numpy as np
import pandas as pd

from ._output import Headers, as_text, count_of, folded, table_markdown
from ._rule import own_verdicts

_KEYS = {
    "differs": "A rerun marked ≠ differs from the printed value.",
    "unstable": "A rerun marked ? has no reliable standard error, and is not counted.",
    "infinite": "A rerun marked ∞ estimates an infinite quantity, and is not counted.",
}
_MARKS = {"agrees": "{}", "differs": "**≠{}**", "unstable": "?{}", "infinite": "∞ {}"}
_DIGIT_WIDE_SPACE = "&#8199;"
_CHARACTERS_ACROSS = 96
_Line = tuple[list[str], dict[str, str]]  # Its labels, and its figure in each column.


def _decimals(printed: str) -> int:
    return len(printed.partition(".")[2])


def _number(value: float, decimals: int) -> str:
    return f"{value:z.{decimals}f}" if abs(value) < 1e4 else f"{value:.1e}"


def _lines(cells: pd.DataFrame, settings: Headers, places: pd.Series) -> list[_Line]:
    """Write out each row of the paper: what was printed, then the rerun and its error."""
    lines, blank = [], [""] * len(settings)
    for _, row in cells.groupby(cells.row):
        values = row.iloc[0][list(settings)]
        labels = [as_text(v) if isinstance(v, str) else f"{v:g}" for v in values]
        printed, rerun, error = dict.fromkeys(places.index, "–"), {}, {}
        for cell in row.itertuples():
            name, digits = cell.column, places[cell.column]
            padding = _DIGIT_WIDE_SPACE * (digits - _decimals(cell.printed))
            printed[name] = cell.printed + padding
            rerun[name] = _MARKS[cell.verdict].format(_number(cell.rerun, digits))
            error[name] = _number(cell.error, digits)
        lines += [([*labels, "printed"], printed), ([*blank, "rerun"], rerun)]
        if cells.error.any():
            lines.append(([*blank, "± s.e."], error))
    return lines


def _with_agreement(title: str, cells: pd.DataFrame) -> str:
    verdicts = own_verdicts(cells).dropna()
    finite = verdicts[verdicts != "infinite"]
    noun = "counted cell" if len(finite) < len(cells) else "cell"
    agree = count_of((finite == "agrees").sum(), len(finite), noun)
    return f"{title}: agreement in {agree}" if len(finite) else title


def side_by_side(
    cells: pd.DataFrame, settings: Headers, headers: Headers, title: str, caption: str
) -> str:
    """Lay out compared cells. Columns that do not fit a page continue in a further table."""
    shown = [name for name in headers if name in set(cells.column)]
    places = cells.printed.map(_decimals).groupby(cells.column).max() + 1
    # Beside its decimals, a number takes a mark, a digit, a point and a gap.
    width = (places[shown] + 4).sum() + 3 * len(settings)
    count = min(-(-width // _CHARACTERS_ACROSS), len(shown))
    key = " ".join(text for kind, text in _KEYS.items() if kind in set(cells.verdict))
    source = f"The paper's {title}"
    captions = [f"{source}. {caption} {key}", *[f"{source}, continued."] * (count - 1)]
    lines, tables = _lines(cells, settings, places), []
    for part, text in zip(np.array_split(shown, count), captions, strict=True):
        header = [*settings.values(), "", *(headers[name] for name in part)]
        rows = [[*labels, *(own.get(name, "") for name in part)] for labels, own in lines]
        align = "r" * len(settings) + "l" + "r" * len(part)
        tables.append(table_markdown(header, rows, align, text, "figures beside longtable"))
    return folded(_with_agreement(title, cells), "\n\n".join(tables))
