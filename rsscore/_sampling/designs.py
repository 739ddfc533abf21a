"""Sampling designs. Each is a list of ranks, repeated for some cycles."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from typing import Any

import numpy as np

from .._checks import Array, between, generator, one_of, whole_number
from .._families.adapter import single_distribution
from .layout import MAX_DOUBLE_SET_SIZE, MAX_SET_SIZE, Layout, checked_correlation
from .populations import select_from
from .samples import RankedSample, checked_values


class Design(ABC):
    """What every design can do. `size` is the number of units that it measures."""

    set_size: int
    cycles: int
    size: int

    @abstractmethod
    def _cycle(self) -> list[int]:
        """Return the rank measured in each set of one cycle, in ascending order."""

    @property
    def ranks(self) -> Array:
        """The rank of each measured unit, cycle by cycle."""
        return self._layout(1.0).ranks

    @property
    def units_ranked(self) -> int:
        """How many units must be found and ranked; a simple random sample ranks none."""
        return self.size * self.set_size if self.set_size > 1 else 0

    @property
    def _first(self) -> str | None:
        return None

    def _layout(self, correlation: float) -> Layout:
        return _layout_of(self, checked_correlation(correlation))

    def draw(
        self,
        distribution: Any,
        replicates: int | None = None,
        rng: Any = None,
        ranking_correlation: float = 1.0,
    ) -> RankedSample:
        """Simulate this design.

        Parameters
        ----------
        distribution : Family or frozen SciPy distribution
            The population.
        replicates : int, optional
            Draw a batch of this many samples instead of a single one.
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
        layout = self._layout(ranking_correlation)
        columns = layout.draw(population, _count(replicates), generator(rng))
        return RankedSample._of(columns, layout, replicates is not None)

    def draw_from(
        self,
        frame: Any,
        value: Any = "mass",
        rank_by: Any = "length",
        replicates: int | None = None,
        rng: Any = None,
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
        layout = self._layout(ranking_correlation)
        columns = select_from(
            frame, value, rank_by, layout, _count(replicates), generator(rng)
        )
        return RankedSample._of(columns, layout, replicates is not None)

    def observe(self, values: Any, *, ranking_correlation: float = 1.0) -> RankedSample:
        """Attach this design's ranks to measured values.

        Give the values cycle by cycle, in the order of `ranks`: as one list, or as a table
        with a row per cycle. A table whose rows are whole samples is a batch.

        Examples
        --------
        >>> rs.MRSS(4).observe([2.0, 2.4, 3.1, 2.9]).ranks
        array([2, 2, 3, 3])
        """
        array = checked_values(values)
        if self.cycles > 1 and array.shape == (self.cycles, self.set_size):
            array = checked_values(array.ravel())
        if array.shape[-1] != self.size:
            raise ValueError(
                f"values has shape {array.shape}, but {self} measures {self.size} units; "
                "give one value for each, or use RankedSample if some are missing."
            )
        columns = np.array(np.atleast_2d(array).T, order="C")
        return RankedSample._of(columns, self._layout(ranking_correlation), array.ndim == 2)


def _count(replicates: int | None) -> int:
    return 1 if replicates is None else whole_number("replicates", replicates)


@lru_cache(maxsize=64)
def _layout_of(design: Design, correlation: float) -> Layout:
    ranks = np.tile(design._cycle(), design.cycles)
    return Layout(ranks, np.full(len(ranks), design.set_size), correlation, design._first)


def _two_ranks(low: int, high: int, m: int) -> list[int]:
    """Give half the sets each rank; an odd set out gives its median."""
    return sorted([low, high] * (m // 2) + [(m + 1) // 2] * (m % 2))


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
        object.__setattr__(self, "set_size", 1)
        object.__setattr__(self, "cycles", self.size)

    def _cycle(self) -> list[int]:
        return [1]


@dataclass(frozen=True)
class _Cyclic(Design):
    set_size: int
    cycles: int = 1

    def __post_init__(self) -> None:
        limit = MAX_DOUBLE_SET_SIZE if self._first else MAX_SET_SIZE
        set_size = whole_number("set_size", self.set_size, most=limit)
        object.__setattr__(self, "set_size", set_size)
        object.__setattr__(self, "cycles", whole_number("cycles", self.cycles))
        object.__setattr__(self, "size", self.set_size * self.cycles)


@dataclass(frozen=True)
class RSS(_Cyclic):
    """Ranked set sampling (McIntyre, 1952): each cycle measures every rank once.

    Examples
    --------
    >>> rs.RSS(3, cycles=2).ranks
    array([1, 2, 3, 1, 2, 3])
    """

    def _cycle(self) -> list[int]:
        return list(range(1, self.set_size + 1))


@dataclass(frozen=True)
class ERSS(_Cyclic):
    """Extreme RSS (Samawi and others, 1996): minima and maxima, and a median if odd.

    Examples
    --------
    >>> rs.ERSS(5).ranks
    array([1, 1, 3, 5, 5])
    """

    def _cycle(self) -> list[int]:
        return _two_ranks(1, self.set_size, self.set_size)


@dataclass(frozen=True)
class MRSS(_Cyclic):
    """Median RSS (Muttlak, 1997): the median, or if even the two middle ranks equally.

    Examples
    --------
    >>> rs.MRSS(4).ranks
    array([2, 2, 3, 3])
    """

    def _cycle(self) -> list[int]:
        m = self.set_size
        return _two_ranks((m + 1) // 2, m // 2 + 1, m)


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
        super().__post_init__()
        object.__setattr__(self, "p", between("p", self.p, 0, 1))

    def _cycle(self) -> list[int]:
        # Fractions keep a half a half: in floating point 0.7 * 45 falls short of 31.5.
        m, p = self.set_size, Fraction(self.p).limit_denominator(10**6)
        low, high = (math.floor(q * (m + 1) + Fraction(1, 2)) for q in (p, 1 - p))
        return _two_ranks(min(max(low, 1), m), min(max(high, 1), m), m)


@dataclass(frozen=True)
class DoubleRSS(_Cyclic):
    """Double RSS: each measured unit is selected by rank from m units selected by rank.

    Parameters
    ----------
    set_size, cycles : int
        A cycle ranks ``set_size**3`` units and measures `set_size` of them.
    first : {"rss", "matched"}
        The m first-stage units are a ranked set sample, or all have the rank that is then
        selected from them (the minimum of m minima, for instance).
    second : {"rss", "erss", "min", "max"}
        The ranks measured: each once (Al-Saleh and Al-Kadiri, 2000), those of `ERSS`
        (Sabry and others, 2020), all minima or all maxima.

    Examples
    --------
    >>> design = rs.DoubleRSS(4, second="erss")
    >>> design.ranks, design.units_ranked
    (array([1, 1, 4, 4]), 64)
    """

    first: str = "rss"
    second: str = "rss"

    def __post_init__(self) -> None:
        one_of("first", self.first, ("rss", "matched"))
        one_of("second", self.second, ("rss", "erss", "min", "max"))
        super().__post_init__()

    @property
    def _first(self) -> str:
        return self.first

    @property
    def units_ranked(self) -> int:
        """How many units must be found and ranked."""
        return super().units_ranked * self.set_size

    def _cycle(self) -> list[int]:
        m = self.set_size
        cycles = {"rss": RSS(m)._cycle(), "erss": ERSS(m)._cycle()}
        return {**cycles, "min": [1] * m, "max": [m] * m}[self.second]


def by_role(name: str, design: Any) -> dict[str, Design]:
    """Read one design for both samples, or a mapping with a design for each role."""
    if isinstance(design, Design):
        return {"stress": design, "strength": design}
    roles = isinstance(design, dict) and set(design) == {"stress", "strength"}
    if roles and all(isinstance(each, Design) for each in design.values()):
        return {"stress": design["stress"], "strength": design["strength"]}
    raise ValueError(
        f"{name} is {design!r}; give a design such as rs.RSS(4, cycles=5), or "
        '{"stress": design, "strength": design}.'
    )
