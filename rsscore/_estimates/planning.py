"""Expected information, and the cost of reaching a precision, with no simulation."""

import dataclasses
import math
from collections.abc import Collection, Iterable
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import expit

from .._calculus import numerical_gradient
from .._checks import Array, between, one_of
from .._families.adapter import single_distribution
from .._families.base import Family
from .._families.scales import gumbel_from_logit
from .._fitting.likelihood import checked_model, sample_loglik
from .._sampling.designs import ERSS, MRSS, PRSS, RSS, SRS, Design, by_role
from .._sampling.layout import Layout
from .reliability import log_odds

_T = np.linspace(-30, 30, 2401)


def _point(law: Family) -> Array:
    """Return all the parameters on the fitting scale."""
    pairs = zip(law._parameters.values(), law._family._logged(), strict=True)
    return np.array([np.log(value) if logged else value for value, logged in pairs])


def _free(law: Family, known: Collection[str]) -> list[int]:
    names = law._family._names()
    known = [known] if isinstance(known, str) else known
    for name in known:
        one_of("A name in known", name, names)
    return [j for j, name in enumerate(names) if name not in known]


def _information(law: Family, layout: Layout, free: list[int]) -> Array:
    """Integrate the squared score of each kind of unit, over the logit of its level."""
    held = {k: v for j, (k, v) in enumerate(law._parameters.items()) if j not in free}
    family = checked_model(law._family, [layout], None, held).family
    z, result = gumbel_from_logit(_T)[None], np.zeros((len(free), len(free)))
    point = [np.full(len(_T), value) for value in _point(law)]
    with np.errstate(all="ignore"):
        data = family._prepare(law._inverse_link(z))
        for rows, _, _ in layout.kinds():
            g = layout.take(rows[:1]).selection(law._reversed)
            mass = np.exp(g.log_g(z).value) * (_T[1] - _T[0]) / (2 + 2 * np.cosh(_T))
            score = np.array(sample_loglik(family, point, data, g).gradient)[free]
            finite = np.isfinite(score).all(axis=0)
            if mass[~finite].sum() > 1e-8:
                raise ValueError(
                    f"The score of {family._label()} is not finite at the edge of its "
                    'support. If loc moves that edge, declare it with known=["loc"].'
                )
            result += len(rows) * (score * mass)[:, finite] @ score[:, finite].T
    return result


def fisher_information(
    design: Design,
    distribution: Any,
    *,
    known: Collection[str] = (),
    ranking_correlation: float = 1.0,
) -> pd.DataFrame:
    """Return the expected information matrix of a whole sample, by quadrature.

    Parameters
    ----------
    design : Design
    distribution : Family or frozen SciPy distribution
    known : collection of str
        Parameters to leave out, such as SciPy's ``"loc"``.
    ranking_correlation : float
        The quality of the ranking, as in `Design.draw`.

    Examples
    --------
    >>> rs.fisher_information(rs.SRS(12), rs.ToppLeone(2)).round(6)
           shape
    shape    3.0
    """
    if not isinstance(design, Design):
        raise ValueError(
            f"design is {design!r}; give a design such as rs.RSS(4, cycles=5)."
        )
    law = single_distribution("distribution", distribution)
    free = _free(law, known)
    matrix = _information(law, design._layout(ranking_correlation), free)
    units = np.where(law._family._logged(), list(law._parameters.values()), 1.0)[free]
    names = [law._family._names()[j] for j in free]
    return pd.DataFrame(matrix / np.outer(units, units), index=names, columns=names)


def asymptotic_standard_error(
    *,
    stress: Any,
    strength: Any,
    design: Any,
    common: str | None = None,
    known: Collection[str] = (),
    ranking_correlation: float = 1.0,
) -> float:
    r"""Return the large-sample standard error of the ML estimate of R under a design.

    It is :math:`\sqrt{\nabla R^\top I^{-1} \nabla R}`, with :math:`I` the expected
    information. The squared ratio for two designs is their asymptotic efficiency.

    Parameters
    ----------
    stress, strength : Family or frozen SciPy distribution
        Your best guesses, from one family.
    design : Design or dict
        For both samples, or ``{"stress": design, "strength": design}``.
    common : str, optional
        A parameter that the fit will treat as shared.
    known, ranking_correlation
        As in `fisher_information`.

    Examples
    --------
    >>> laws = {"stress": rs.ToppLeone(1), "strength": rs.ToppLeone(3)}
    >>> print(f"{rs.asymptotic_standard_error(**laws, design=rs.SRS(50)):.4f}")
    0.0375
    """
    laws = [
        single_distribution("stress", stress),
        single_distribution("strength", strength),
    ]
    family, free = laws[0]._family, _free(laws[0], known)
    if family._label() != laws[1]._family._label():
        raise ValueError(
            f"stress is {family._label()} and strength is {laws[1]._family._label()}; "
            "fit_reliability fits one family to both, so give two of its members."
        )
    layouts = [
        each._layout(ranking_correlation) for each in by_role("design", design).values()
    ]
    held = {k: v for j, (k, v) in enumerate(laws[0]._parameters.items()) if j not in free}
    model = checked_model(family, layouts, common, held)
    if common and not math.isclose(*(law._parameters[common] for law in laws)):
        raise ValueError(
            f"common is {common!r}, but stress and strength differ in it; "
            "give both the same value, or leave common out."
        )
    matrix = np.zeros((model.size, model.size))
    for law, layout, slots in zip(laws, layouts, model.slots, strict=True):
        own = list(slots.values())
        matrix[np.ix_(own, own)] += _information(law, layout, free)

    def moved(shift: Array) -> Array:
        points = [_point(law) for law in laws]
        for point, slots in zip(points, model.slots, strict=True):
            point[list(slots)] += shift[list(slots.values())]
        return log_odds(*(family._at(point) for point in points))

    origin, widths = np.zeros(model.size), np.diag(matrix) ** -0.5
    steps = 1e-4 * np.where(model.logged, np.minimum(widths, 1), widths)
    centre = moved(origin)
    if abs(centre) > 650:
        return 0.0
    slope = numerical_gradient(moved, origin, steps)
    return float(
        expit(centre) * expit(-centre) * np.sqrt(slope @ np.linalg.solve(matrix, slope))
    )


def _usual_designs() -> list[Design]:
    """List SRS and the one-stage designs up to set size 6, each list of ranks once."""
    distinct: dict[tuple[int, ...], Design] = {(1,): SRS(1)}
    for m in range(2, 7):
        for kind in (RSS, ERSS, MRSS, PRSS):
            distinct.setdefault(tuple(kind(m).ranks), kind(m))
    return list(distinct.values())


def _with_cycles(design: Any, cycles: int) -> Design:
    return (
        SRS(cycles)
        if isinstance(design, SRS)
        else dataclasses.replace(design, cycles=cycles)
    )


def plan(
    *,
    stress: Any,
    strength: Any,
    standard_error: float,
    ranking_cost: float,
    measuring_cost: float,
    designs: Iterable[Design] | None = None,
    common: str | None = None,
    known: Collection[str] = (),
    ranking_correlation: float = 1.0,
) -> pd.DataFrame:
    """List designs by the total cost of estimating R with a given standard error.

    Both samples get the same design, with the fewest cycles that reach the target and
    measure at least three units. The errors are asymptotic, so check a plan that measures
    fewer than about twenty units a sample with `simulate`.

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

    Returns
    -------
    DataFrame
        Cheapest first: ``design``, the units ``measured`` and ``ranked`` in both samples
        together, the ``standard_error`` reached, and the ``cost``.

    Examples
    --------
    >>> options = rs.plan(
    ...     stress=rs.Weibull(2, 1), strength=rs.Weibull(2, 2), common="shape",
    ...     standard_error=0.02, ranking_cost=5, measuring_cost=1,
    ... )
    >>> type(options.design[0]).__name__
    'SRS'
    """
    target = between("standard_error", standard_error, 0, 1)
    ranking_cost = between("ranking_cost", ranking_cost, 0, 1e300, ends=True)
    measuring_cost = between("measuring_cost", measuring_cost, 0, 1e300, ends=True)
    rows = []
    for candidate in _usual_designs() if designs is None else designs:
        if not isinstance(candidate, Design):
            raise ValueError(
                f"designs holds {candidate!r}; give designs such as rs.RSS(4)."
            )
        one_cycle = asymptotic_standard_error(
            stress=stress,
            strength=strength,
            design=_with_cycles(candidate, 1),
            common=common,
            known=known,
            ranking_correlation=ranking_correlation,
        )
        cycles = math.ceil(max((one_cycle / target) ** 2, 3 / candidate.set_size))
        design = _with_cycles(candidate, cycles)
        measured, ranked = 2 * design.size, 2 * design.units_ranked
        cost = measuring_cost * measured + ranking_cost * ranked
        rows.append((design, measured, ranked, one_cycle / math.sqrt(cycles), cost))
    table = pd.DataFrame(
        rows, columns=["design", "measured", "ranked", "standard_error", "cost"]
    )
    return table.sort_values("cost", kind="stable", ignore_index=True)
