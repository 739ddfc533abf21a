"""The cost of reaching a precision under each design, with no simulation."""

import math
from collections.abc import Collection, Iterable
from functools import partial

import pandas as pd

from .._checks import between
from .._numerics import TINY
from .._sampling import designs as usual
from .._sampling.designs import Design, design_layout, with_cycles
from .._sampling.layout import checked_correlation
from .information import bias_and_error

_COLUMNS = ["design", "measured", "ranked", "standard_error", "cost"]
_CAUTIONS = ["worse_rmse", "worse_standard_error", "needs_family"]


def _usual_designs() -> list[Design]:
    """List SRS and the one-stage designs up to set size 6, each list of ranks once."""
    distinct: dict[tuple[int, ...], Design] = {(1,): usual.SRS(1)}
    for m in range(2, 7):
        for kind in (usual.RSS, usual.ERSS, usual.MRSS, usual.PRSS):
            distinct.setdefault(tuple(kind(m).ranks), kind(m))
    return list(distinct.values())


def plan(
    *,
    stress: object,
    strength: object,
    standard_error: float,
    ranking_cost: float,
    measuring_cost: float,
    designs: Iterable[Design] | None = None,
    common: str | None = None,
    known: Collection[str] = (),
    ranking_correlation: float = 1.0,
    worse_correlation: float | None = None,
) -> pd.DataFrame:
    """List designs by the total cost of estimating R with a given standard error.

    Both samples get the same design, with the fewest cycles that reach the target and
    measure at least three units. The cheapest design is often the one that depends most on
    the ranking, so the table also shows what each gives if the ranking is worse than planned.

    The errors are asymptotic. They are too small when few units are measured, and for an
    R near 1 unless the target is well below 1 - R, so check a plan with `simulate`.

    Parameters
    ----------
    stress, strength, common, known, ranking_correlation
        As in `asymptotic_standard_error`.
    standard_error : float
        The target. A 95% interval reaches about twice as far on each side.
    ranking_cost, measuring_cost : float
        The cost of finding and ranking one unit, and of measuring one.
    designs : iterable of Design, optional
        The candidates, whose cycles are ignored. By default SRS, and RSS, ERSS, MRSS and
        PRSS with set sizes 2 to 6.
    worse_correlation : float, optional
        A ranking correlation that you fear, at most `ranking_correlation`. By default it is
        nine tenths of that.

    Returns
    -------
    DataFrame
        Cheapest first: ``design``, the units ``measured`` and ``ranked`` in both samples
        together, the ``standard_error`` reached, and the ``cost``. Then, if the true
        correlation is `worse_correlation`:

        - ``worse_rmse``, the root mean squared error, bias included, of a fit that still
          assumes `ranking_correlation`;
        - ``worse_standard_error``, that of a fit which is told the true correlation. One
          that must estimate it does less well, above all under MRSS.

        Last, ``needs_family`` is True if the measured units do not represent the
        population, as under ERSS or MRSS, so that only a family leads from them to R. Unless
        you know the family, choose another row, under which `mann_whitney` is unbiased.

    Examples
    --------
    >>> options = rs.plan(
    ...     stress=rs.Weibull(2, 1), strength=rs.Weibull(2, 2), common="shape",
    ...     standard_error=0.02, ranking_cost=1, measuring_cost=50,
    ...     designs=[rs.SRS(1), rs.MRSS(5)],
    ... )
    >>> options[["measured", "ranked", "standard_error", "worse_rmse"]].round(3)
       measured  ranked  standard_error  worse_rmse
    0       160     800            0.02       0.046
    1       332       0            0.02       0.020
    """
    target = between("standard_error", standard_error, 0, 1)
    ranking_cost = between("ranking_cost", ranking_cost, 0, 1 / TINY, ends=True)
    measuring_cost = between("measuring_cost", measuring_cost, 0, 1 / TINY, ends=True)
    planned = checked_correlation(ranking_correlation)
    worse = 0.9 * planned if worse_correlation is None else worse_correlation
    if between("worse_correlation", worse, 0, 1, ends=True) > planned:
        raise ValueError(
            f"worse_correlation is {worse!r}, above the ranking_correlation of {planned:g}; "
            "give the lower of the two as worse_correlation."
        )
    errors = partial(bias_and_error, stress, strength, common=common, known=known)
    rows = []
    for candidate in _usual_designs() if designs is None else designs:
        if not isinstance(candidate, Design):
            raise ValueError(f"designs holds {candidate!r}; give ones such as rs.RSS(4).")
        cycle = with_cycles(candidate, 1)
        _, hoped = errors(cycle, assumed=planned, true=planned)
        cycles = math.ceil(max((hoped / target) ** 2, 3 / cycle.size))
        design, root = with_cycles(candidate, cycles), math.sqrt(cycles)
        measured, ranked = 2 * design.size, 2 * design.units_ranked
        cost = measuring_cost * measured + ranking_cost * ranked

        bias, misspecified, allowed = 0.0, hoped, hoped
        if ranked and worse < planned:
            bias, misspecified = errors(cycle, assumed=planned, true=worse)
            _, allowed = errors(cycle, assumed=worse, true=worse)
        if_worse = (math.hypot(bias, misspecified / root), allowed / root)
        unbalanced = design_layout(cycle).imbalance() is not None
        rows.append((design, measured, ranked, hoped / root, cost, *if_worse, unbalanced))
    table = pd.DataFrame(rows, columns=_COLUMNS + _CAUTIONS)
    return table.sort_values("cost", kind="stable", ignore_index=True)
