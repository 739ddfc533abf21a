"""Measured values together with their ranks."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from .._numerics import Array, altered, numbers, read_only
from .._summary import Summarised, figure
from .layout import Layout, checked_layout
from .marks import SIDES, Observed, checked_marks, from_censored_data

_SHOWN = 8  # So many kinds of unit fit on a line of the summary.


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
    censored : array_like, optional
        One flag per value: "right" (or True) if the unit lies above it, as a run-out does,
        "left" if below it, as under a detection limit, and "" (or False) if measured.
    notes : mapping, optional
        Lines to add to the printed summary, such as where the values came from.

    Examples
    --------
    >>> sample = rs.RankedSample([4.1, 5.0, 6.8, 5.5], ranks=[1, 2, 3, 2], set_size=3)
    >>> sample.values.tolist()
    [4.1, 5.0, 6.8, 5.5]
    """

    def __init__(
        self,
        values: ArrayLike,
        ranks: ArrayLike,
        set_size: ArrayLike,
        ranking_correlation: float = 1.0,
        *,
        censored: ArrayLike | None = None,
        notes: Mapping[str, str] | None = None,
    ) -> None:
        values = checked_values(values)
        size, self._is_batch = values.shape[-1], values.ndim == 2
        self._layout = checked_layout(size, ranks, set_size, ranking_correlation)
        self._observed = as_columns(values, censored)
        self._notes = {str(name): str(text) for name, text in (notes or {}).items()}

    def _shaped(self, columns: Array) -> Array:
        return columns.T if self._is_batch else columns[:, 0]

    @property
    def values(self) -> Array:
        """The measurements; a batch has a row per replicate."""
        return self._shaped(self._observed.values)

    @property
    def censored(self) -> Array:
        """For each value "right", "left", or "" if it was measured."""
        values, marks = self._observed
        marks = np.zeros(values.shape, dtype=int) if marks is None else marks
        return self._shaped(np.array(SIDES)[marks])

    @property
    def ranks(self) -> Array:
        """The rank of each value. In a double design it is the second-stage rank."""
        return self._layout.ranks

    @property
    def set_size(self) -> int | Array:
        """The set size, as an int, or as an array if it varies from value to value."""
        sizes = self._layout.set_sizes
        return int(sizes[0]) if (sizes == sizes[0]).all() else sizes

    @property
    def ranking_correlation(self) -> float:
        """The quality of the ranking that fits assume."""
        return self._layout.correlation

    def _summary(self) -> tuple[str, dict[str, str]]:
        size, replicates = self._observed.values.shape
        kinds = [f"{len(rows)} at {k}/{m}" for rows, k, m in self._layout.kinds()]
        shown = ", ".join(kinds[:_SHOWN]) + (", ..." if kinds[_SHOWN:] else "")
        lines = {"values": figure(self._observed.values), "rank/set size": shown}
        if self._is_batch:
            lines["replicates"] = f"{replicates:,}"
        if self.ranking_correlation < 1:
            lines["ranking correlation"] = figure(self.ranking_correlation)
        if self._layout.first:
            lines["first stage"] = str(self._layout.first)
        if self._observed.censored is not None:
            counts = {side: (self.censored == side).sum() for side in SIDES[1:]}
            lines["censored"] = ", ".join(f"{n:,} {k}" for k, n in counts.items() if n)
        return f"Ranked sample of {size:,} values", lines | self._notes


def as_columns(values: Array, censored: ArrayLike | None) -> Observed:
    """Copy values with a column per replicate, so that sums over units run along memory."""
    marks = checked_marks(censored, values.shape)
    columns = read_only(np.atleast_2d(values).T.copy())
    return Observed(columns, None if marks is None else np.atleast_2d(marks).T.copy())


def sample_of(observed: Observed, layout: Layout, is_batch: bool) -> RankedSample:
    """Make a sample of parts that are already checked."""
    sample = object.__new__(RankedSample)
    sample._observed, sample._layout, sample._is_batch = observed, layout, is_batch
    sample._notes = {}
    return sample


def with_notes(sample: RankedSample, notes: Mapping[str, str]) -> RankedSample:
    return altered(sample, _notes=dict(notes))


def refuse_censored(name: str, sample: RankedSample, user: str) -> None:
    """Stop a calculation that would take a censored unit's limit for its value."""
    if sample._observed.censored is not None:
        raise ValueError(
            f"{name} has censored units, whose values {user} would need; rs.fit, "
            "rs.fit_reliability and rs.assess allow for censoring."
        )


def checked_values(values: object) -> Array:
    """Refuse what cannot be a sample. A batch's bad replicates are left for the fit."""
    if from_censored_data(values):
        raise ValueError(
            "values is a scipy.stats.CensoredData, which does not keep the order of its units, "
            "so they cannot be matched with ranks; give plain values, with censored=."
        )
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


def as_sample(name: str, sample: object) -> RankedSample:
    """Return a ranked sample as it is, and plain values as a simple random sample."""
    if isinstance(sample, RankedSample):
        return sample
    if hasattr(sample, "columns"):
        raise ValueError(
            f"{name} is a table with columns; pass it through rs.read_sample, give one "
            "column as a simple random sample, or use .to_numpy() for a batch."
        )
    try:
        sample, flags = from_censored_data(sample) or (sample, None)
        values = checked_values(sample)
    except ValueError as error:
        raise ValueError(f"In {name}: {error}") from None
    return RankedSample(values, np.ones(values.shape[-1]), 1, censored=flags)


def paired(**roles: object) -> dict[str, RankedSample]:
    """Return one or two samples by role, if they hold the same number of replicates."""
    samples = {role: as_sample(role, sample) for role, sample in roles.items()}
    shapes = [sample.values.shape for sample in samples.values()]
    if shapes[0][:-1] != shapes[-1][:-1]:
        raise ValueError(
            f"stress has shape {shapes[0]} and strength has shape {shapes[1]}; give two "
            "single samples, or two batches with the same number of replicates."
        )
    return samples
