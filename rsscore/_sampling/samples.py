"""Measured values together with their ranks."""

from typing import Any

import numpy as np

from .._checks import Array, numbers, read_only
from .._summary import Summarised, figure
from .layout import Layout, checked_layout


class RankedSample(Summarised):
    """Measured values, each with the rank that it had in its own set.

    Parameters
    ----------
    values : array_like
        The measurements. Two dimensions make a batch, with a row per replicate.
    ranks : array_like
        One per value, from 1 (the smallest of its set). They need not be balanced.
    set_size : int or array_like
        How many units were ranked in a set; one number, or one per value.
    ranking_correlation : float
        The correlation between the normal scores of the ranker and of the value, from 0
        (ranking at random) to 1 (perfect). Fits allow for it.

    Examples
    --------
    >>> sample = rs.RankedSample([4.1, 5.0, 6.8, 5.5], ranks=[1, 2, 3, 2], set_size=3)
    >>> sample.values.tolist()
    [4.1, 5.0, 6.8, 5.5]
    """

    __slots__ = ("_columns", "_is_batch", "_layout")
    _columns: Array
    _is_batch: bool
    _layout: Layout

    def __init__(
        self, values: Any, ranks: Any, set_size: Any, ranking_correlation: float = 1.0
    ) -> None:
        values = checked_values(values)
        layout = checked_layout(values.shape[-1], ranks, set_size, ranking_correlation)
        self._fill(np.array(np.atleast_2d(values).T, order="C"), layout, values.ndim == 2)

    def _fill(self, columns: Array, layout: Layout, is_batch: bool) -> None:
        # A column per replicate: sums over the units then run along whole rows of memory.
        self._columns, self._layout, self._is_batch = read_only(columns), layout, is_batch

    @classmethod
    def _of(cls, columns: Array, layout: Layout, is_batch: bool) -> "RankedSample":
        sample = object.__new__(cls)
        sample._fill(columns, layout, is_batch)
        return sample

    @property
    def values(self) -> Array:
        """The measurements; a batch has a row per replicate."""
        return self._columns.T if self._is_batch else self._columns[:, 0]

    @property
    def ranks(self) -> Array:
        """The rank of each value. In a double design it is the second-stage rank."""
        return self._layout.ranks

    @property
    def set_size(self) -> Any:
        """The set size, as an int, or as an array if it varies from value to value."""
        sizes = self._layout.set_sizes
        return int(sizes[0]) if (sizes == sizes[0]).all() else sizes

    @property
    def ranking_correlation(self) -> float:
        """The quality of the ranking that fits assume."""
        return self._layout.correlation

    def _summary(self) -> tuple[str, dict[str, str]]:
        size, replicates = self._columns.shape
        kinds = [f"{len(rows)} at {k}/{m}" for rows, k, m in self._layout.kinds()]
        lines = {
            "values": figure(self._columns),
            "rank/set size": ", ".join(kinds[:8]) + (", ..." if len(kinds) > 8 else ""),
        }
        if self._is_batch:
            lines["replicates"] = f"{replicates:,}"
        if self.ranking_correlation < 1:
            lines["ranking correlation"] = figure(self.ranking_correlation)
        if self._layout.first:
            lines["first stage"] = self._layout.first
        return f"Ranked sample of {size:,} values", lines


def checked_values(values: Any) -> Array:
    """Refuse what cannot be a sample. A batch's bad replicates are left for the fit."""
    array = numbers("values", values)
    if array.ndim not in (1, 2) or array.size == 0:
        raise ValueError(
            f"values has shape {array.shape}; give a list of at least one value, "
            "or a table with a row per replicate."
        )
    if array.ndim == 1 and not np.isfinite(array).all():
        i = int(np.isfinite(array).argmin())
        shown = "NaN" if np.isnan(array[i]) else array[i]
        raise ValueError(
            f"The value at index {i} is {shown}; every value must be finite. "
            "Leave out a unit that was not measured, along with its rank."
        )
    return array


def as_sample(name: str, sample: Any) -> RankedSample:
    """Return a ranked sample as it is, and plain values as a simple random sample."""
    if isinstance(sample, RankedSample):
        return sample
    if hasattr(sample, "columns"):
        raise ValueError(
            f"{name} is a table with columns; pass it through rs.read_sample, give one "
            "column as a simple random sample, or use .to_numpy() for a batch."
        )
    try:
        values = checked_values(sample)
    except ValueError as error:
        raise ValueError(f"In {name}: {error}") from None
    return RankedSample(values, np.ones(values.shape[-1]), 1)


def paired(stress: Any, strength: Any) -> dict[str, RankedSample]:
    """Return the two samples by role, if they hold the same number of replicates."""
    samples = {"stress": as_sample("stress", stress)}
    samples["strength"] = as_sample("strength", strength)
    first, second = (sample.values.shape for sample in samples.values())
    if first[:-1] != second[:-1]:
        raise ValueError(
            f"stress has shape {first} and strength has shape {second}; give two single "
            "samples, or two batches with the same number of replicates."
        )
    return samples
