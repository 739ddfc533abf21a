"""Short printed summaries, as text and as HTML."""

from abc import ABC, abstractmethod
from html import escape

import numpy as np

from ._numerics import TINY, Array

NEAR_ONE = 1e-3  # If 1 - R is smaller, four digits of R would hide most of it.


class Summarised(ABC):
    """An object that prints as a title above a few named lines."""

    @abstractmethod
    def _summary(self) -> tuple[str, dict[str, str]]:
        """Return the title and the lines."""

    def __repr__(self) -> str:
        title, lines = self._summary()
        width = max(map(len, lines))
        return "\n".join([title, *(f"  {k:<{width}}  {v}" for k, v in lines.items())])

    def _repr_html_(self) -> str:
        title, lines = self._summary()
        rows = "".join(
            f'<tr><th style="text-align:left;white-space:nowrap">{escape(name)}</th>'
            f'<td style="text-align:left">{escape(text)}</td></tr>'
            for name, text in lines.items()
        )
        caption = f'<caption style="caption-side:top">{escape(title)}</caption>'
        return f'<table class="rsscore-summary tex2jax_ignore">{caption}{rows}</table>'


def figure(value: float | Array, digits: int = 4) -> str:
    """Show a number, or the median and range of a batch's usable replicates."""
    if not isinstance(value, np.ndarray) or value.ndim == 0:
        return f"{value:.{digits}g}"
    usable = value[~np.isnan(value)]
    if usable.size == 0:
        return "none"
    low, middle, high = (f"{f(usable):.{digits}g}" for f in (np.min, np.median, np.max))
    return f"median {middle}, from {low} to {high}"


def near_one(failure: float) -> str:
    """Show a reliability, given 1 - R, without rounding it up to 1."""
    if np.isnan(failure):
        return "not found"
    if failure < TINY:
        return "above 1 - 1e-300"
    return figure(1 - failure) if failure >= NEAR_ONE else f"1 - {figure(failure, 3)}"


def tally(labels: str | Array) -> str:
    """Show a label, or how often each one occurs in a batch."""
    if np.ndim(labels) == 0:
        return str(labels)
    names, counts = np.unique(labels, return_counts=True)
    return ", ".join(f"{n:,} {name}" for name, n in zip(names, counts, strict=True))


def which_fits(chosen: Array) -> str:
    total = len(chosen)
    return "this fit" if total == 1 else f"{chosen.sum():,} of the {total:,} fits"
