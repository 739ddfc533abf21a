"""Checks of users' arguments, with messages that name the value and the remedy."""

from collections.abc import Collection
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]


def _is_number(value: object) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool)


def whole_number(name: str, value: Any, *, least: int = 1, most: int | None = None) -> int:
    """Return `value` as an int, if it is a whole number within the bounds."""
    if not (_is_number(value) and float(value).is_integer() and value >= least):
        raise ValueError(f"{name} is {value!r}; give a whole number of at least {least}.")
    if most is not None and value > most:
        raise ValueError(f"{name} is {int(value):,}, above the limit of {most:,}.")
    return int(value)


def between(name: str, value: Any, low: float, high: float, *, ends: bool = False) -> float:
    """Return `value` as a float, if it lies between the bounds (or on one, with `ends`)."""
    if not (_is_number(value) and (low <= value <= high if ends else low < value < high)):
        span = f"from {low:g} to {high:g}" if ends else f"above {low:g} and below {high:g}"
        raise ValueError(f"{name} is {value!r}; give a number {span}.")
    return float(value)


def one_of(name: str, value: Any, choices: Collection[Any]) -> None:
    """Refuse a `value` that is not among the `choices`."""
    if not (value is None or isinstance(value, str)) or value not in choices:
        listed = ", ".join(repr(choice) for choice in choices)
        raise ValueError(f"{name} is {value!r}; choose one of {listed}.")


def numbers(name: str, values: Any) -> Array:
    """Return `values` as an array of floats. A masked entry counts as missing."""
    try:
        if np.iscomplexobj(values):
            raise TypeError("they are complex")
        if np.asarray(values).dtype.kind in "mM":
            raise TypeError("they are dates or durations")
        if isinstance(values, np.ma.MaskedArray):
            return np.ma.filled(values.astype(float), np.nan)
        return np.asarray(values, dtype=float)
    except (TypeError, ValueError) as error:
        raise ValueError(
            f"{name} must be real numbers, in rows of equal length ({error})."
        ) from None


def positive(name: str, value: Any) -> Any:
    """Return a positive, finite parameter as a float, or as a read-only array of them."""
    array = numbers(name, value)
    wrong = ~(np.isfinite(array) & (array > 0))
    if wrong.any():
        shown = value if array.ndim == 0 else float(array[wrong][0])
        raise ValueError(f"{name} is {shown!r}; it must be positive and finite.")
    return float(array) if array.ndim == 0 else read_only(array.copy())


def generator(rng: Any) -> np.random.Generator:
    """Return NumPy's generator for a seed, a generator or None."""
    try:
        return np.random.default_rng(rng)
    except (TypeError, ValueError):
        raise ValueError(
            f"rng is {rng!r}; give a whole number of at least 0, or a NumPy Generator."
        ) from None


def read_only(array: Array) -> Array:
    """Protect an array that an immutable object hands out."""
    array.flags.writeable = False
    return array
