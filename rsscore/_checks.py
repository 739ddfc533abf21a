"""Checks of users' arguments, with messages that name the value and the remedy."""

import inspect
import traceback
import warnings
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from numbers import Real
from typing import Any, TypeGuard

import numpy as np

from ._numerics import Array, Seed

ROLES = ("stress", "strength")
MOST_VALUES = 10**9  # In one array, which then takes 8 GB.


def is_number(value: object) -> TypeGuard[float]:
    return isinstance(value, Real) and not isinstance(value, bool)


def whole_number(name: str, value: object, *, least: int = 1, most: float = np.inf) -> int:
    """Return `value` as an int, if it is a whole number within the bounds."""
    if not (is_number(value) and float(value).is_integer() and value >= least):
        raise ValueError(f"{name} is {value!r}; give a whole number of at least {least}.")
    if value > most:
        raise ValueError(f"{name} is {int(value):,}, above the limit of {most:,}.")
    return int(value)


def between(
    name: str, value: object, low: float, high: float, *, ends: bool = False
) -> float:
    """Return `value` as a float, if it lies between the bounds (or on one, with `ends`)."""
    if not (is_number(value) and (low <= value <= high if ends else low < value < high)):
        span = f"from {low:g} to {high:g}" if ends else f"above {low:g} and below {high:g}"
        raise ValueError(f"{name} is {value!r}; give a number {span}.")
    return float(value)


def one_of(name: str, value: object, choices: Collection[object]) -> None:
    """Refuse a `value` that is not among the `choices`."""
    if not (value is None or isinstance(value, str)) or value not in choices:
        listed = ", ".join(repr(choice) for choice in choices)
        raise ValueError(f"{name} is {value!r}; choose one of {listed}.")


def one_each(name: str, values: Array, count: int, things: str) -> Array:
    """Return a value for each of some `things`, given that or one for all."""
    if values.shape not in ((), (count,)):
        remedy = f"give one value, or one for each of the {count} {things}"
        raise ValueError(f"{name} has shape {values.shape}; {remedy}.")
    return np.broadcast_to(values, count)


def tail_probabilities(confidence_level: float, side: str) -> dict[int, float]:
    """Return the probability below each finite end of an interval: 0 is low, and 1 high."""
    level = between("confidence_level", confidence_level, 0, 1)
    one_of("side", side, ("two-sided", "lower", "upper"))
    if 1 + level in (1, 2):
        raise ValueError(
            f"confidence_level is {level!r}, which only rounding tells from {level:.0f}; "
            "give a level such as 0.95."
        )
    if side == "two-sided":
        return {0: (1 - level) / 2, 1: (1 + level) / 2}
    return {0: 1 - level} if side == "lower" else {1: level}


def by_role(
    name: str, given: object, roles: Collection[str] = ROLES, default: object = ...
) -> dict[str, Any]:
    """Spread an argument over the samples, unless it names their roles itself.

    A role that it leaves out gets the `default`, and is asked for if there is none.
    """
    if not (isinstance(given, Mapping) and set(given) & set(ROLES)):
        return dict.fromkeys(roles, given)
    if extra := [key for key in given if key not in roles]:
        raise ValueError(
            f"{name} has an entry for {extra[0]!r}, but what is fitted is {list(roles)}; "
            "give an entry for each of those, or one value for all."
        )
    if default is ... and len(given) < len(roles):
        raise ValueError(f"{name} names only {list(given)}; name each of {list(roles)}.")
    return {role: given.get(role, default) for role in roles}


@contextmanager
def room_for(count: int, what: str) -> Iterator[None]:
    """Refuse work on more values than the stated limit, or than the memory holds."""
    remedy = "ask for fewer. rs.simulate runs any number of replicates, block by block."
    if count > MOST_VALUES:
        raise ValueError(
            f"{count:,} {what} are above the limit of {MOST_VALUES:,}; {remedy}"
        )
    try:
        yield
    except MemoryError:
        raise ValueError(f"{count:,} {what} do not fit in the memory; {remedy}") from None


def generator(rng: Seed) -> np.random.Generator:
    """Return NumPy's generator for a seed, a generator or None."""
    try:
        return np.random.default_rng(rng)
    except (TypeError, ValueError):
        raise ValueError(
            f"rng is {rng!r}; give a whole number of at least 0, or a NumPy Generator."
        ) from None


class FitWarning(UserWarning):
    """A result needs care, or could not be computed. The message says why, and how often."""


def warn(message: str) -> None:
    """Give a `FitWarning` that points at the user's own line, past any decorator of NumPy's."""
    package, level = __name__.partition(".")[0], 1
    for frame, _ in traceback.walk_stack(inspect.currentframe()):
        if not frame.f_globals.get("__name__", "").startswith((f"{package}.", "numpy.")):
            break
        level += 1
    warnings.warn(message, FitWarning, stacklevel=level)
