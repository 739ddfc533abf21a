"""Which units are censored: marks of 1 (right), -1 (left) and 0 (measured)."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._numerics import Array

SIDES = ("", "right", "left")  # Indexed by mark.


class Observed(NamedTuple):
    """A sample's values and marks, with a row per unit and a column per replicate."""

    values: Array
    censored: Array | None = None  # 1 above the value, -1 below it, 0 measured.


Samples = tuple[Observed, ...]  # One for each part of a model.


def checked_marks(flags: ArrayLike | None, shape: tuple[int, ...]) -> Array | None:
    """Turn a user's flags into marks, or into None if no unit is censored."""
    if flags is None:
        return None
    flags = np.asarray(flags) if hasattr(flags, "dtype") else np.array(flags, dtype=object)
    if flags.shape not in (shape, shape[-1:]):
        raise ValueError(
            f"The values have shape {shape}, but censored has shape {flags.shape}; "
            "give one flag per value."
        )
    if flags.dtype == bool:
        marks = flags.astype(np.int8)
    else:
        words, marks = flags.astype(str), np.zeros(flags.shape, dtype=np.int8)
        marks[np.isin(words, ["right", "True"])] = 1
        marks[words == "left"] = -1
        unknown = (marks == 0) & ~np.isin(words, ["", "False"])
        if unknown.any():
            raise ValueError(
                f"censored holds {flags[unknown].tolist()[0]!r}; give "
                '"right" (or True), "left", or "" (or False) for a measured unit. Codes such '
                "as 0 and 1 mean opposite things in different labs, so compare them first, "
                "as in censored=(status == 0)."
            )
    return np.broadcast_to(marks, shape) if marks.any() else None


def from_censored_data(data: object) -> tuple[Array, Array] | None:
    """Return the values and flags of a `scipy.stats.CensoredData`, and None for all else."""
    if not hasattr(data, "num_censored"):
        return None
    # SciPy offers no public way to read the values back.
    parts = vars(data)
    if len(parts["_interval"]):
        raise ValueError(
            f"{len(parts['_interval'])} units are censored to an interval, but only left and "
            "right censoring are supported; give a narrow interval as its midpoint."
        )
    groups = [parts["_uncensored"], parts["_right"], parts["_left"]]
    return np.concatenate(groups), np.repeat(SIDES, [len(group) for group in groups])
