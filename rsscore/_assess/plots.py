"""Probability plots of a ranked, perhaps censored sample, and a test of fit from them."""

from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np
from scipy.special import expit, logit, logsumexp

from .._families.base import BaseFamily, to_logit
from .._fitting.outcomes import Solution
from .._inference.resampling import p_values
from .._inference.results import Fit
from .._likelihood.tables import tables_of
from .._numerics import Array
from .._sampling.layout import Layout
from .._sampling.marks import Observed
from .._sampling.tabulated import Knots

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_FARTHEST = 14  # The log odds of one in a million, where the vertical axis stops.
_RESAMPLES = 99  # The fewest that give a p-value to two decimals.


@lru_cache(maxsize=4)
def _selected_log_odds(layout: Layout, correlation: float) -> Array:
    """Tabulate the log odds of the mean of the units' G, on the knots."""
    layout = replace(layout, correlation=correlation)
    counts = np.bincount(layout.selection(False).kind_of)[:, None]
    _, above, below = logsumexp(tables_of(layout, False), axis=1, b=counts)
    return below - above


def population_log_odds(layout: Layout, correlation: float, selected: Array) -> Array:
    """Turn the log odds of a share of the selected units into those of the population's."""
    if not layout.imbalance():
        return selected
    return np.interp(selected, _selected_log_odds(layout, correlation), Knots().t)


def plotting_positions(
    sample: Observed, layout: Layout, correlation: float
) -> tuple[Array, Array]:
    """Return the values in order, and the log odds of the population's share below each.

    This is Kaplan and Meier's estimate, with a left-censored unit counted at its limit.
    A censored unit has no position of its own, and gets NaN.
    """
    x, marks = sample
    marks = np.zeros(x.shape) if marks is None else marks
    order = np.lexsort((marks, x), axis=0)
    x, marks = np.take_along_axis(x, order, 0), np.take_along_axis(marks, order, 0)
    hazard = (marks != 1) / np.arange(len(x), 0, -1)[:, None]
    after = np.cumprod(1 - hazard, axis=0)
    share = 1 - (after + np.vstack([np.ones(x.shape[1]), after[:-1]])) / 2
    positions = population_log_odds(layout, correlation, logit(share))
    return x, np.where(marks == 0, positions, np.nan)


def p_value(fit: Fit, layout: Layout) -> float:
    """Test a fit by a distance like Anderson and Darling's, with a parametric bootstrap."""

    def distance(solution: Solution) -> Array:
        (law,), (sample,) = solution.model.laws(solution.point), solution.samples
        x, seen = plotting_positions(sample, layout, np.ravel(fit.ranking_correlation)[0])
        terms = expit(seen) * expit(-seen) * (to_logit(law, x) - seen) ** 2
        return np.sum(terms, axis=0, where=~np.isnan(seen))

    _, (p,) = p_values(fit._solution, distance, _RESAMPLES, np.random.default_rng(0))
    return p


def probability_plot(
    ax: "Axes",
    role: str,
    units: tuple[Array, Array],
    laws: Mapping[str, BaseFamily],
    families: list[str],
    crossing: float,
) -> None:
    """Draw the units and each law, out to the value where stress and strength meet.

    A law's place among all the `families` settles its colour and its line.
    """
    x, positions = (each[~np.isnan(units[1])] for each in units)
    low, high = min(x[0], crossing), max(x[-1], crossing)
    grid = np.linspace(1.1 * low - 0.1 * high, 1.1 * high - 0.1 * low, 300)
    lines = ["-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)), (0, (8, 2))]
    reach = [positions[0], positions[-1]]
    for name, law in laws.items():
        i = families.index(name)
        ax.plot(grid, to_logit(law, grid), lw=1.2, ls=lines[i], color=f"C{i}", label=name)
        reach.append(np.clip(to_logit(law, np.array(crossing)), -_FARTHEST, _FARTHEST))
    ax.plot(x, positions, "o", color="black", ms=3.5, label="units")
    ax.axvline(crossing, color="0.6", linewidth=0.8)

    tails = 10.0 ** -np.arange(1, 7)
    ticks = logit([*tails[::-1], 0.5, *(1 - tails)])
    ax.set_yticks(ticks, [f"{share:.6f}".rstrip("0") for share in expit(ticks)])
    ax.set(xlabel=role, ylabel="share below", ylim=(min(reach) - 0.7, max(reach) + 0.7))
    ax.legend(frameon=False, fontsize=8)
