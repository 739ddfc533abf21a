"""The one rule by which a printed figure is compared with a rerun."""

from decimal import Context, Decimal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .._checks import one_each
from .._numerics import Array, numbers

LIMIT = 3.0  # A correct value lies further than so many standard errors 0.3% of the time.
_DOMINANT = 0.5  # An error that owes more than this share to one replicate is unreliable.
_ROUNDING = 1e-9  # So that a gap of exactly half a unit counts as rounding.


def half_unit(printed: object) -> float:
    """Return half a unit of the last digit of a number that is given as printed."""
    lenient = Context(traps=[])  # Text that is no number then reads as NaN.
    number = Decimal(printed, lenient) if isinstance(printed, str) else Decimal("NaN")
    if not number.is_finite():
        raise ValueError(
            f'printed holds {printed!r}; give each figure as text, such as "0.250", so '
            "that its last digit is known."
        )
    return 0.5 * 10.0 ** int(number.as_tuple().exponent)


def _checked(name: str, values: object, count: int, least: float) -> Array:
    array = one_each(name, numbers(name, values), count, "figures")
    if (wrong := ~(array >= least)).any():
        raise ValueError(f"{name} holds {array[wrong][0]}; give numbers from {least} up.")
    return array


def compare(
    printed: object,
    rerun: ArrayLike,
    error: ArrayLike,
    *,
    replicates: ArrayLike,
    printed_replicates: ArrayLike,
    dominance: ArrayLike = 0.0,
) -> pd.DataFrame:
    """Say of each printed figure whether a rerun agrees with it.

    The gap, less half a unit of the last printed digit, is divided by the combined Monte
    Carlo error of both runs. The paper's share is our error, scaled to its replicate
    count. Up to 3 the cell "agrees", and above it "differs". It is "unstable" when one
    replicate supplies more than half of the sum from which our error is estimated. The result
    has ``printed``, ``rerun``, ``error``, ``combined_error``, ``z`` and ``verdict`` as columns.

    Parameters
    ----------
    printed : str or sequence of str
        The figures as text, with the digits that were printed.
    rerun, error : array_like
        Our figures and their Monte Carlo errors. An exact figure has the error 0.
    replicates, printed_replicates : array_like
        The replicate counts of the rerun and of the paper.
    dominance : array_like
        As `simulate` reports it. For a ratio, give the larger of its two parts'.

    Examples
    --------
    >>> cells = rs.compare(
    ...     ["2.87", "2.50"], [2.83, 2.83], 0.04, replicates=1000, printed_replicates=1000
    ... )
    >>> cells.verdict.tolist()
    ['agrees', 'differs']
    """
    texts = list(np.atleast_1d(np.asarray(printed, dtype=object)))
    slack, count = np.array([half_unit(text) for text in texts]), len(texts)
    rerun = _checked("rerun", rerun, count, -np.inf)
    error = _checked("error", error, count, 0)
    ours = _checked("replicates", replicates, count, 1)
    theirs = _checked("printed_replicates", printed_replicates, count, 1)
    combined = error * np.sqrt(1 + ours / theirs)
    gap = np.abs(rerun - np.array(texts, dtype=float)) - slack * (1 + _ROUNDING)
    with np.errstate(all="ignore"):
        z = np.where(gap > 0, gap / combined, 0.0)
    unstable = (_checked("dominance", dominance, count, 0) > _DOMINANT) | np.isinf(error)
    verdict = np.select([unstable, z <= LIMIT], ["unstable", "agrees"], "differs")
    figures = {"rerun": rerun, "error": error, "combined_error": combined, "z": z}
    return pd.DataFrame({"printed": texts, **figures, "verdict": verdict})
