"""Probability plots of a ranked, perhaps censored sample, and a test of fit from them."""

from dataclasses import replace
from functools import lru_cache

import numpy as np
from scipy.special import expit, logit, logsumexp

from .._families.base import BaseFamily, to_logit
from .._fitting.outcomes import Solution
from .._inference.resampling import p_values
from .._inference.results import Fit
from .._likelihood.tables import tables_of
from .._numerics import Array, Axes
from .._sampling.layout import Layout
from .._sampling.marks import Observed
from .._sampling.tabulated import Knots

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


def fitted_law(fit: Fit) -> BaseFamily:
    """Return the law of a fit's first replicate."""
    return fit._solution.model.laws(fit._solution.point[:, 0])[0]


def plotting_positions(sample: Observed, fit: Fit) -> tuple[Array, Array]:
    """Return the values in order, and the log odds of the population's share below each.

    This is Kaplan and Meier's estimate, with a left-censored unit counted at its limit.
    A censored unit has no position of its own, and gets NaN. The `fit` gives the ranking.
    """
    (x, marks), layout = sample, fit._solution.model.parts[0].layout
    marks = np.zeros(x.shape) if marks is None else marks
    order = np.lexsort((marks, x), axis=0)
    x, marks = np.take_along_axis(x, order, 0), np.take_along_axis(marks, order, 0)
    hazard = (marks != 1) / np.arange(len(x), 0, -1)[:, None]
    after = np.cumprod(1 - hazard, axis=0)
    share = 1 - (after + np.vstack([np.ones(x.shape[1]), after[:-1]])) / 2
    correlation = np.ravel(fit.ranking_correlation)[0]
    positions = population_log_odds(layout, correlation, logit(share))
    return x, np.where(marks == 0, positions, np.nan)


def p_value(fit: Fit) -> float:
    """Test a fit by a distance like Anderson and Darling's, with a parametric bootstrap."""

    def distance(solution: Solution) -> Array:
        (law,), (sample,) = solution.model.laws(solution.point), solution.samples
        x, seen = plotting_positions(sample, fit)
        terms = expit(seen) * expit(-seen) * (to_logit(law, x) - seen) ** 2
        return np.sum(terms, axis=0, where=~np.isnan(seen))

    _, (p,) = p_values(fit._solution, distance, _RESAMPLES, np.random.default_rng(0))
    return p


def probability_plot(
    ax: "Axes", fits: dict[str, Fit], kept: list[str], crossing: float
) -> None:
    """Draw the units and the fits `kept`, out to the value where stress and strength meet.

    The first of them is the best. A fit's place among all settles its colour and its line.
    """
    units = plotting_positions(fits[kept[0]]._solution.samples[0], fits[kept[0]])
    x, positions = (each[~np.isnan(units[1])] for each in units)
    low, high = min(x[0], crossing), max(x[-1], crossing)
    grid = np.linspace(1.1 * low - 0.1 * high, 1.1 * high - 0.1 * low, 300)
    lines = ["-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)), (0, (8, 2))]
    reach = [positions[0], positions[-1]]
    for name in kept:
        i, law = list(fits).index(name), fitted_law(fits[name])
        ax.plot(grid, to_logit(law, grid), lw=1.2, ls=lines[i], color=f"C{i}", label=name)
        reach.append(np.clip(to_logit(law, np.array(crossing)), -_FARTHEST, _FARTHEST))
    ax.plot(x, positions, "o", color="black", ms=3.5, label="units")
    ax.axvline(crossing, color="0.6", linewidth=0.8)

    tails = 10.0 ** -np.arange(1, 7)
    ticks = logit([*tails[::-1], 0.5, *(1 - tails)])
    ax.set_yticks(ticks, [f"{share:.6f}".rstrip("0") for share in expit(ticks)])
    ax.set(ylabel="share below", ylim=(min(reach) - 0.7, max(reach) + 0.7))
    ax.legend(frameon=False, fontsize=8)
