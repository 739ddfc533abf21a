"""Carrying out a design literally, on the rows of a table."""

import math
from collections.abc import Hashable

import numpy as np
import pandas as pd

from .._numerics import Array, numbers
from .layout import Layout

_UNITS_AT_ONCE = 1 << 20  # It bounds the memory, and settles the use of random numbers.


def column_of(frame: pd.DataFrame, argument: str, label: Hashable) -> Array:
    """Return the column that an `argument` names, as finite numbers."""
    if not hasattr(frame, "columns"):
        raise ValueError(f"frame is a {type(frame).__name__}; give a pandas DataFrame.")
    if list(frame.columns).count(label) != 1:
        raise ValueError(
            f"{argument} is {label!r}, which must name exactly one of the columns "
            f"{list(frame.columns)}."
        )
    column = frame[label]
    if len(column) == 0:
        raise ValueError("frame has no rows, so there is no population to sample.")
    missing = column.isna().to_numpy()
    if not missing.any():
        ordered = argument == "rank_by" and getattr(column.dtype, "ordered", False)
        values = numbers(f"Column {label!r}", column.cat.codes if ordered else column)
        missing = ~np.isfinite(values)
    if missing.any():
        raise ValueError(
            f"Column {label!r} is missing or infinite in {missing.sum()} rows, first in "
            f"row {frame.index[missing.argmax()]}; remove those rows, with dropna."
        )
    return values


def select_from(
    values: Array, keys: Array, layout: Layout, replicates: int, rng: np.random.Generator
) -> Array:
    """Draw sets of units with replacement, sort each by their keys, and measure one."""

    def pick(sets: Array, ranks: int | tuple[int, ...]) -> Array:
        # The rows were drawn in random order, so a stable sort breaks ties at random.
        order = np.argsort(keys[sets], axis=-1, kind="stable")
        wanted = np.broadcast_to(np.asarray(ranks)[..., None] - 1, (*sets.shape[:-1], 1))
        chosen = np.take_along_axis(order, wanted, axis=-1)
        return np.take_along_axis(sets, chosen, axis=-1)[..., 0]

    columns = np.empty((len(layout), replicates))
    for rows, k, m in layout.kinds():
        shape = (m, layout.first.set_size) if layout.first else (m,)
        wanted, step = len(rows) * replicates, max(1, _UNITS_AT_ONCE // math.prod(shape))
        picked = []
        for done in range(0, wanted, step):
            sets = rng.integers(len(values), size=(min(step, wanted - done), *shape))
            if layout.first:
                sets = pick(sets, layout.first.ranks or k)
            picked.append(pick(sets, k))
        columns[rows] = values[np.concatenate(picked)].reshape(len(rows), replicates)
    return columns
