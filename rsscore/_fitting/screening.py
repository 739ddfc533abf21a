"""Finding the replicates that cannot be fitted, and saying why."""

from enum import IntEnum

import numpy as np

from .._checks import Array
from .likelihood import Model


class Outcome(IntEnum):
    CONVERGED = 0
    BOUNDARY = 1
    NO_PEAK = 2
    NOT_FINITE = 3
    OUTSIDE = 4
    ALL_EQUAL = 5


STATUSES = np.array(["converged", "boundary", *["failed"] * 4])
MESSAGES = np.array(
    [
        "The estimate was found.",
        "The likelihood is highest at a limit of the family. The fitted distribution stands "
        "in for that limit, and its separate parameters mean nothing.",
        "No maximum of the likelihood was found. If a parameter such as loc moves the edge "
        'of the support, hold it with fixed={"loc": 0}; otherwise try another family.',
        "A value is NaN or infinite.",
        "A value lies outside the support of the family.",
        "All values of a sample are equal.",
    ],
    dtype=object,
)


def screen(model: Model, columns: tuple[Array, ...]) -> Array:
    """Return each replicate's fault as an `Outcome`, or zero if it has none."""
    low, high = model.family._support
    outcome = np.zeros(columns[0].shape[1], dtype=np.int8)
    for x in columns:
        least, most = x.min(axis=0), x.max(axis=0)
        if len(model.slots[0]) > 1:
            outcome[least == most] = Outcome.ALL_EQUAL
        outcome[(least <= low) | (most >= high)] = Outcome.OUTSIDE
        outcome[~(np.isfinite(least) & np.isfinite(most))] = Outcome.NOT_FINITE
    return outcome


def refuse_bad_sample(model: Model, name: str, x: Array, is_batch: bool) -> None:
    """Raise for a sample that is too small, or for any fault of a single sample."""
    label, needed = model.family._label(), len(model.slots[0])
    if len(x) < needed:
        raise ValueError(
            f"{name} has too few values ({len(x)}) for the {needed} parameters of {label}; "
            "measure more units, or hold a parameter with fixed=."
        )
    if is_batch:
        return
    (low, high), outcome = model.family._support, screen(model, (x,))[0]
    if outcome == Outcome.ALL_EQUAL:
        raise ValueError(
            f"All {len(x)} values of {name} are equal ({x[0, 0]:g}), so {label} has no "
            "scatter to fit; record them with more digits, or measure more units."
        )
    if outcome:
        i = int(((x > low) & (x < high)).argmin())
        raise ValueError(
            f"{name} has the value {x[i, 0]:g} at index {i}, outside the support of {label}, "
            f"{low:g} < x < {high:g}; correct it, rescale the data, or use another family."
        )
