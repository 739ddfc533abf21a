"""The book's figures: one colour and one marker per design, throughout."""

import re
from collections.abc import Hashable, Mapping, Sequence
from contextlib import suppress
from itertools import cycle
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.mathtext import MathTextParser
from matplotlib.ticker import LogLocator, MaxNLocator
from numpy.typing import ArrayLike

from .._sampling.designs import Design

# Colours from Okabe and Ito's palette, which readers with colour blindness can tell apart.
STYLES: dict[str, dict[str, Any]] = {
    "SRS": {"color": "#555555", "marker": "o"},
    "RSS": {"color": "#0072B2", "marker": "s"},
    "ERSS": {"color": "#D55E00", "marker": "^"},
    "MRSS": {"color": "#009E73", "marker": "D"},
    "PRSS": {"color": "#CC79A7", "marker": "v"},
    "DRSS": {"color": "#E69F00", "marker": "P"},
}
_SPARE_COLOURS = ["#56B4E9", "#000000", "#882255", "#999933", "#332288"]
_SPARE_MARKERS = ["X", "*", "<", ">", "p", "h", "d"]


def _design_of(name: Hashable) -> str:
    return re.split(r"\W", str(name).strip())[0]


def _styles(names: Sequence[Hashable]) -> dict[Hashable, dict[str, Any]]:
    """Give each name a style: its design's, if it starts with one, and otherwise a spare.

    Of several names for one design, such as "RSS, m = 3" and "RSS, m = 5", all have its
    colour and only one has its marker.
    """
    styles: dict[Hashable, dict[str, Any]] = {}
    colours, markers = cycle(_SPARE_COLOURS), cycle(_SPARE_MARKERS)
    for name in sorted(names, key=lambda name: name not in STYLES):
        style = STYLES.get(_design_of(name))
        if style is None or style in styles.values():
            colour = style["color"] if style else next(colours)
            style = {"color": colour, "marker": next(markers)}
        styles[name] = style
    return styles


def _label(name: object) -> str:
    """Have Matplotlib show a name as it is written, apart from well-formed $mathematics$."""
    # A legend would leave out a label that starts with an underscore.
    text = re.sub("^_", "\N{ZERO WIDTH SPACE}_", str(name))
    # Dollar signs that all come before a digit, or all after one, mark prices.
    if re.search(r"\$(?!\d)", text) and re.search(r"(?<!\d)\$", text):
        with suppress(ValueError):
            MathTextParser("path").parse(text)
            return text
    return re.sub(r"(?<!\\)\$", r"\\$", text)


def use_style() -> None:
    """Set Matplotlib up for the book. The white ground keeps figures legible on dark pages."""
    plt.rc("figure", figsize=(6.4, 3.4), dpi=130, facecolor="white")
    plt.rc("figure.constrained_layout", use=True)
    plt.rc("axes.spines", top=False, right=False)
    plt.rc("axes", facecolor="white")
    plt.rc("legend", frameon=False, fontsize=9)
    plt.rc("lines", markersize=4.5)
    plt.rc("font", size=10)


def panels(titles: Sequence[str], columns: int | None = None, **options: Any) -> list[Axes]:
    """Return a titled axes for each title. Options go to `matplotlib.pyplot.subplots`."""
    columns = columns or len(titles)
    rows = -(-len(titles) // columns)
    options.setdefault("figsize", (7.2, 0.7 + 2.3 * rows))
    axes = list(plt.subplots(rows, columns, squeeze=False, **options)[1].flat)
    for ax, title in zip(axes, titles, strict=False):
        ax.set_title(_label(title), fontsize=10)
    for ax in axes[len(titles) :]:
        ax.set_axis_off()
    return axes[: len(titles)]


def design_diagram(designs: Mapping[str, Design], columns: int | None = None) -> None:
    """Draw one cycle of each design: a row per sorted set, with the measured unit filled.

    A name that starts with a key of `STYLES` is drawn in that style.
    """
    axes, styles = panels(list(designs), columns), _styles(list(designs))
    for ax, (name, design) in zip(axes, designs.items(), strict=True):
        measured = design.ranks[: design.size // design.cycles]
        sizes = np.broadcast_to(design.set_size, len(measured))
        places, rows = np.arange(1, sizes.max() + 1), np.arange(1, len(measured) + 1)
        i, j = np.nonzero((places <= sizes[:, None]) & (places != measured[:, None]))
        ax.plot(places[j], rows[i], "o", color="0.65", mfc="white", ms=8)
        style = STYLES.get(_design_of(name), styles[name])
        ax.plot(measured, rows, ls="", ms=11, **style)
        ax.set(xticks=places, yticks=rows, xlabel="rank in the set", aspect="equal")
        ax.set(xlim=(0.4, places[-1] + 0.6), ylim=(rows[-1] + 0.6, 0.4))
        ax.spines[:].set_visible(False)
        ax.tick_params(length=0)
    for ax in axes[:: columns or len(axes)]:
        ax.set_ylabel("set")


def plot_densities(
    x: ArrayLike, *, stress: Any, strength: Any, ax: Axes | None = None
) -> Axes:
    """Draw the densities of a stress and a strength, and return the axes."""
    ax = ax or plt.subplots(figsize=(6.4, 2.8))[1]
    ax.plot(x, stress.pdf(x), "--", color="black", label="stress")
    ax.plot(x, strength.pdf(x), color="black", label="strength")
    ax.set(xlabel="value", ylabel="density", ylim=(0, None))
    ax.legend()
    return ax


def plot_by_design(ax: Axes, table: pd.DataFrame, x: str, y: str, **line: Any) -> None:
    """Draw `y` against `x` for each design, with two standard errors where it has them."""
    styles = _styles(table.design.unique())
    for design, rows in table.groupby("design", sort=False):
        error = 2 * rows[f"{y}_error"] if f"{y}_error" in rows else None
        options = {"label": _label(design), **styles[design], **line}
        ax.errorbar(rows[x], rows[y], error, **options)


def plot_printed_against_rerun(
    ax: Axes, cells: pd.DataFrame, designs: Any, log: bool = True
) -> None:
    """Draw compared cells, which lie on the diagonal if they agree. `designs` colours them."""
    parts = dict(list(cells.groupby(designs, sort=False)))
    styles = _styles(list(parts))
    for design, part in parts.items():
        options = {"label": _label(design), **styles[design]}
        ax.plot(part.rerun, part.printed.astype(float), ls="", alpha=0.7, ms=4, **options)
    if log:
        ax.set(xscale="log", yscale="log")
    ends = (*ax.get_xlim(), *ax.get_ylim())
    span = (min(ends), max(ends))
    ax.plot(span, span, color="black", linewidth=0.8, zorder=0)
    ax.set(xlim=span, ylim=span, xlabel="our rerun", ylabel="printed", box_aspect=1)
    for axis in (ax.xaxis, ax.yaxis) if log else ():
        # The wider the range, the fewer ticks a decade can hold.
        ratio = span[1] / span[0]
        ticks = LogLocator(subs=(1, 2, 5) if ratio < 40 else (1,))
        axis.set_major_locator(MaxNLocator(4) if ratio < 5 else ticks)
        axis.set_major_formatter("{x:g}")
        axis.set_minor_formatter("")
