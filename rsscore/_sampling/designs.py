"""Sampling designs. Each is a list of ranks, repeated for some cycles."""

from abc import ABC, abstractmethod
from collections.abc import Hashable
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, cast

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .._adapters.convert import single_distribution
from .._checks import between, by_role, generator, one_of, room_for, whole_number
from .._numerics import Array, Seed, numbers, read_only
from .double import FirstStage
from .field_sheet import dealt_sheet
from .layout import MAX_SET_SIZE, Layout, checked_correlation, checked_layout
from .marks import Observed
from .populations import column_of, select_from
from .ranks import every_rank, extreme_ranks, median_ranks, percentile_ranks
from .samples import RankedSample, as_columns, checked_values, sample_of


class Design(ABC):
    """What every design can do. `size` is the number of units that it measures."""

    set_size: int | tuple[int, ...]  # One for each set of a cycle, if they differ.
    cycles: int
    size: int
    _first: FirstStage | None = None  # Of a double design.

    @abstractmethod
    def _cycle(self) -> list[int]:
        """Return the rank measured in each set of one cycle."""

    @property
    def ranks(self) -> Array:
        """The rank of each measured unit, cycle by cycle."""
        return design_layout(self).ranks

    @property
    def units_ranked(self) -> int:
        """How many units must be found and ranked; a simple random sample ranks none."""
        found = int(np.broadcast_to(self.set_size, self.size // self.cycles).sum())
        found *= self.cycles * (self._first.set_size if self._first else 1)
        return found if found > self.size else 0

    def draw(
        self,
        distribution: object,
        replicates: int | None = None,
        rng: Seed = None,
        ranking_correlation: float = 1.0,
    ) -> RankedSample:
        """Simulate this design.

        Parameters
        ----------
        distribution : Family or frozen SciPy distribution
            The population.
        replicates : int, optional
            Draw a batch of this many samples, with at most a billion values in all.
        rng : optional
            Anything that `numpy.random.default_rng` takes.
        ranking_correlation : float
            Below 1, units are ranked by a normal score that has this correlation with
            the normal score of their value (Dell and Clutter, 1972).

        Examples
        --------
        >>> rs.RSS(3, cycles=2).draw(rs.Weibull(2, 1), replicates=100, rng=1).values.shape
        (100, 6)
        """
        population = single_distribution("distribution", distribution)
        layout = design_layout(self, checked_correlation(ranking_correlation))
        g = layout.selection(population._reversed)
        count = _count(replicates)
        with np.errstate(all="ignore"), room_for(self.size * count, "values"):
            columns = g.draw(population, count, generator(rng))
        return sample_of(Observed(read_only(columns)), layout, replicates is not None)

    def draw_from(
        self,
        frame: pd.DataFrame,
        value: Hashable = "mass",
        rank_by: Hashable = "length",
        replicates: int | None = None,
        rng: Seed = None,
        *,
        ranking_correlation: float = 1.0,
    ) -> RankedSample:
        """Sample a real population with replacement, ranking each set by a cheap column.

        Parameters
        ----------
        frame : DataFrame
            The population, a row per unit.
        value, rank_by : column labels
            What is measured, and what the sets are sorted by. Ties break at random.
        replicates, rng
            As in `draw`.
        ranking_correlation : float
            What fits are to assume about the ranking. It does not change the draw.

        Examples
        --------
        >>> trees = pd.DataFrame({"mass": [3.0, 9.0, 5.0], "height": [1.1, 2.5, 1.4]})
        >>> rs.RSS(2).draw_from(trees, value="mass", rank_by="height", rng=1).ranks
        array([1, 2])
        """
        layout = design_layout(self, checked_correlation(ranking_correlation))
        count = _count(replicates)
        values = column_of(frame, "value", value)
        keys = column_of(frame, "rank_by", rank_by)
        with room_for(self.size * count, "values"):
            columns = select_from(values, keys, layout, count, generator(rng))
        return sample_of(Observed(read_only(columns)), layout, replicates is not None)

    def field_sheet(self, units: object, rng: Seed = None) -> pd.DataFrame:
        """Deal units into sets at random, and say which rank to measure in each.

        In the field, order each row's units from the smallest without measuring them, then
        measure the one at `rank` and write it under `value`. Whoever ranks should not see
        the `rank` column. `read_sample` reads the filled sheet with no further arguments.
        A double design is refused: its second sets depend on how the first are ranked.

        `units` is how many there are, numbered from 1, or a list of their labels. There must be
        enough to fill every set, and none is used twice. `rng` is as in `draw`.

        The sheet has a row per set. Save it with ``to_csv`` or ``to_excel``, which keep a label
        such as "=1+1" as text.

        Examples
        --------
        >>> sheet = rs.RSS(2, cycles=3).field_sheet(30, rng=1)
        >>> len(sheet), sheet.columns.tolist()
        (6, ['cycle', 'set', 'set_size', 'unit 1', 'unit 2', 'rank', 'value'])
        """
        return dealt_sheet(design_layout(self), self.cycles, units, generator(rng))

    def observe(
        self, values: ArrayLike, *, ranking_correlation: float = 1.0, censored: Any = None
    ) -> RankedSample:
        """Attach this design's ranks to measured values.

        Give the values cycle by cycle, in the order of `ranks`: as one list, or as a table
        with a row per cycle. A table whose rows are whole samples is a batch. `censored`
        flags the values as in `RankedSample`, and has their shape.

        Examples
        --------
        >>> rs.MRSS(4).observe([2.0, 2.4, 3.1, 2.9]).ranks
        array([2, 2, 3, 3])
        """
        array = checked_values(values)
        if self.cycles > 1 and array.shape == (self.cycles, self.size // self.cycles):
            array = checked_values(array.ravel())
            censored = None if censored is None else np.ravel(censored)
        if array.shape[-1] != self.size:
            raise ValueError(
                f"values has shape {array.shape}, but {self} measures {self.size} units; "
                "give one value for each, or use RankedSample if some are missing."
            )
        layout = design_layout(self, checked_correlation(ranking_correlation))
        return sample_of(as_columns(array, censored), layout, array.ndim == 2)


def _count(replicates: int | None) -> int:
    return 1 if replicates is None else whole_number("replicates", replicates)


@lru_cache(maxsize=64)
def design_layout(design: Design, correlation: float = 1.0) -> Layout:
    """Return the ranks and set sizes of all the units that a design measures."""
    with room_for(design.size, "measured units"):
        ranks = np.tile(design._cycle(), design.cycles)
        sizes = np.tile(np.full(len(design._cycle()), design.set_size), design.cycles)
    return Layout(ranks, sizes, correlation, design._first)


@dataclass(frozen=True)
class SRS(Design):
    """Simple random sampling: `size` units, none of them ranked.

    Examples
    --------
    >>> rs.SRS(3).ranks
    array([1, 1, 1])
    """

    size: int

    def __post_init__(self) -> None:
        object.__setattr__(self, "size", whole_number("size", self.size))
        vars(self).update(set_size=1, cycles=self.size)

    def _cycle(self) -> list[int]:
        return [1]


@dataclass(frozen=True)
class _Cyclic(Design):
    set_size: int
    cycles: int = 1
    _largest_set = MAX_SET_SIZE

    def __post_init__(self) -> None:
        set_size = whole_number("set_size", self.set_size, most=self._largest_set)
        object.__setattr__(self, "set_size", set_size)
        object.__setattr__(self, "cycles", whole_number("cycles", self.cycles))
        vars(self)["size"] = len(self._cycle()) * self.cycles


@dataclass(frozen=True)
class RSS(_Cyclic):
    """Ranked set sampling (McIntyre, 1952): each cycle measures every rank once.

    Examples
    --------
    >>> rs.RSS(3, cycles=2).ranks
    array([1, 2, 3, 1, 2, 3])
    """

    def _cycle(self) -> list[int]:
        return every_rank(self.set_size)


@dataclass(frozen=True)
class ERSS(_Cyclic):
    """Extreme RSS (Samawi and others, 1996): minima and maxima, and a median if odd.

    Examples
    --------
    >>> rs.ERSS(5).ranks
    array([1, 1, 3, 5, 5])
    """

    def _cycle(self) -> list[int]:
        return extreme_ranks(self.set_size)


@dataclass(frozen=True)
class MRSS(_Cyclic):
    """Median RSS (Muttlak, 1997): the median, or if even the two middle ranks equally.

    Examples
    --------
    >>> rs.MRSS(4).ranks
    array([2, 2, 3, 3])
    """

    def _cycle(self) -> list[int]:
        return median_ranks(self.set_size)


@dataclass(frozen=True)
class PRSS(_Cyclic):
    """Percentile RSS (Muttlak, 2003): ranks p(m + 1) and (1 - p)(m + 1), a median if odd.

    Each rank is rounded half up and kept within 1..m, so the two need not mirror each
    other: at m = 4 and p = 0.3 they are 1.5 and 3.5, which become 2 and 4.

    Examples
    --------
    >>> rs.PRSS(4, p=0.3).ranks
    array([2, 2, 4, 4])
    """

    p: float = 0.3

    def __post_init__(self) -> None:
        object.__setattr__(self, "p", between("p", self.p, 0, 1))
        super().__post_init__()

    def _cycle(self) -> list[int]:
        return percentile_ranks(self.set_size, self.p)


@dataclass(frozen=True, init=False, repr=False)
class Ranks(Design):
    """Any list of ranks as one cycle, with one `set_size` for all of them or one for each.

    Examples
    --------
    >>> rs.Ranks([1, 2, 3], set_size=[1, 2, 3], cycles=2).units_ranked  # Moving extremes.
    12
    """

    set_size: int | tuple[int, ...]
    cycles: int = 1
    _listed: tuple[int, ...] = ()

    def __init__(self, ranks: ArrayLike, set_size: ArrayLike, cycles: int = 1) -> None:
        listed, cycles = numbers("ranks", ranks), whole_number("cycles", cycles)
        if listed.ndim != 1 or not listed.size:
            raise ValueError(f"ranks is {ranks!r}; give a list of at least one rank.")
        given = set_size if np.iterable(set_size) else whole_number("set_size", set_size)
        layout = checked_layout(len(listed), listed, given, 1)
        sizes = tuple(layout.set_sizes.tolist())
        vars(self)["set_size"] = sizes if len(set(sizes)) > 1 else sizes[0]
        vars(self)["_listed"] = tuple(layout.ranks.tolist())
        vars(self).update(cycles=cycles, size=len(listed) * cycles)

    def _cycle(self) -> list[int]:
        return list(self._listed)

    def __repr__(self) -> str:
        return f"Ranks({self._cycle()}, set_size={self.set_size}, cycles={self.cycles})"


@dataclass(frozen=True)
class DoubleRSS(_Cyclic):
    """Double RSS: each measured unit is selected by rank from m units selected by rank.

    Parameters
    ----------
    set_size, cycles : int
        A cycle ranks ``set_size**3`` units and measures `set_size` of them.
    first : {"rss", "matched"} or Design
        The m first-stage units are a ranked set sample, or all have the rank that is then
        selected from them (the minimum of m minima, for instance). Or they are the
        m units of a one-stage design, such as ``rs.ERSS(m)`` or any `Ranks`.
    second : {"rss", "erss", "min", "max"} or Design
        The ranks measured: each once (Al-Saleh and Al-Kadiri, 2000), those of `ERSS`
        (Sabry and others, 2020), all minima or all maxima. Or those of a one-stage
        design with set size m.

    Examples
    --------
    >>> design = rs.DoubleRSS(4, second="erss")
    >>> design.ranks, design.units_ranked
    (array([1, 1, 4, 4]), 64)
    """

    first: str | Design = "rss"
    second: str | Design = "rss"
    _largest_set = 100  # Tabulating the second stage of a larger one takes too long.

    def __post_init__(self) -> None:
        self._check_stage("first", ("rss", "matched"), "size")
        self._check_stage("second", ("rss", "erss", "min", "max"), "set_size")
        super().__post_init__()

    def _check_stage(self, name: str, words: tuple[str, ...], matching: str) -> None:
        stage = getattr(self, name)
        if not isinstance(stage, Design):
            one_of(name, stage, words)
        elif isinstance(stage.set_size, tuple):
            raise ValueError(f"{name} is {stage!r}; give a stage whose sets have one size.")
        elif isinstance(stage, DoubleRSS) or getattr(stage, matching) != self.set_size:
            raise ValueError(
                f"{name} is {stage!r}; give a one-stage design whose {matching} is the double "
                f"design's set size, {self.set_size!r}."
            )

    @property
    def _first(self) -> FirstStage:  # type: ignore[override]
        if isinstance(self.first, Design):
            set_size = cast(int, self.first.set_size)
            return FirstStage(tuple(self.first.ranks.tolist()), set_size)
        ranks = tuple(every_rank(self.set_size)) if self.first == "rss" else None
        return FirstStage(ranks, self.set_size)

    def _cycle(self) -> list[int]:
        if isinstance(self.second, Design):
            return self.second.ranks.tolist()
        m = self.set_size
        if self.second in ("min", "max"):
            return [1 if self.second == "min" else m] * m
        return every_rank(m) if self.second == "rss" else extreme_ranks(m)


def with_cycles(design: Any, cycles: int) -> Design:
    """Return the same design with another number of cycles."""
    if isinstance(design, SRS):
        return SRS(cycles)
    if isinstance(design, Ranks):
        return Ranks(design._cycle(), design.set_size, cycles)
    return replace(design, cycles=cycles)


def designs_by_role(name: str, design: object) -> dict[str, Design]:
    """Read one design for both samples, or a mapping with a design for each role."""
    designs = by_role(name, design)
    if all(isinstance(each, Design) for each in designs.values()):
        return designs
    raise ValueError(
        f"{name} is {design!r}; give a design such as rs.RSS(4, cycles=5), or "
        '{"stress": design, "strength": design}.'
    )
