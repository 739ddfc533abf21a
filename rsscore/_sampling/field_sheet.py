"""The sheet that is taken into the field: which units form each set, and which to measure."""

import re
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from .._checks import whole_number
from .layout import Layout

# How a spreadsheet knows a formula in a CSV file. In a workbook only "=" starts one.
FORMULA = r"^\s*[=+@-]"


class _Sheet(pd.DataFrame):
    """A sheet that saves a name like a formula behind an apostrophe, which marks text."""

    @property
    def _constructor(self) -> type["_Sheet"]:
        return _Sheet

    def _marked(self, formula: str) -> pd.DataFrame:
        names = dict.fromkeys(self.filter(regex=r"^unit \d+$"), formula)
        return pd.DataFrame(self).replace(regex=names, value=r"'\g<0>")

    def to_csv(self, *args: Any, **options: Any) -> str | None:
        return self._marked(FORMULA).to_csv(*args, **options)

    def to_excel(self, *args: Any, **options: Any) -> None:
        self._marked("^=").to_excel(*args, **options)


def dealt_sheet(
    layout: Layout, cycles: int, units: object, rng: np.random.Generator
) -> pd.DataFrame:
    """Deal units at random into the sets of a layout, and return a row for each set."""
    if layout.first is not None:
        raise ValueError(
            "A double design has no field sheet, because its second sets depend on how the "
            "first are ranked; use a one-stage design, such as rs.RSS."
        )
    labels, sets, sizes = _labels(units), len(layout), layout.set_sizes
    if len(labels) < sizes.sum():
        raise ValueError(
            f"There are {len(labels):,} units, but {sets:,} sets take {sizes.sum():,}; "
            "give more units, or use fewer cycles."
        )
    filled = np.arange(sizes.max())[:, None] < sizes  # A smaller set leaves blank places.
    dealt = np.full(filled.shape, -1)
    dealt[filled] = rng.choice(len(labels), size=sizes.sum(), replace=False)
    columns = {
        "cycle": np.repeat(np.arange(1, cycles + 1), sets // cycles),
        "set": np.arange(1, sets + 1),
        "set_size": sizes,
        **{f"unit {j}": labels[i].where(i >= 0, "") for j, i in enumerate(dealt, 1)},
        "rank": layout.ranks.astype(int),
        "value": np.nan,
    }
    like_formulas = any(re.match(FORMULA, str(name)) for name in labels[dealt[filled]])
    return _Sheet(columns) if like_formulas else pd.DataFrame(columns)


def _labels(units: object) -> pd.Index:
    """Return the units' labels as an index, if they tell every unit apart."""
    if not isinstance(units, Iterable):
        return pd.RangeIndex(1, whole_number("units", units) + 1)
    if isinstance(units, str | bytes | set | frozenset) or getattr(units, "ndim", 1) != 1:
        raise ValueError(
            f"units is of type {type(units).__name__}; give the number of units, or one list "
            "of their labels, such as a column of a table."
        )
    labels = pd.Index(list(units), tupleize_cols=False)
    if (unclear := labels.duplicated() | labels.isna()).any():
        raise ValueError(
            f"The label {labels[unclear].tolist()[0]!r} in units is repeated or missing; give "
            "each unit a label of its own."
        )
    return labels
