"""How a sample's units were selected, apart from the values that they turned out to have."""

from dataclasses import dataclass, field
from functools import cached_property
from weakref import WeakValueDictionary

import numpy as np

from .._checks import between, one_each
from .._numerics import Array, numbers, read_only
from .double import FirstStage, SelectedTwice
from .imperfect import ImperfectlyRanked
from .order_statistic import OrderStatistics
from .selection import Selection, kinds

MAX_SET_SIZE = 1000

# Tabulating g can take seconds, so samples with equal layouts share it.
_IN_USE: WeakValueDictionary[object, Selection] = WeakValueDictionary()


@dataclass(frozen=True, eq=False)
class Layout:
    """A rank and a set size per unit. `first` is the first stage of a double design."""

    ranks: Array
    set_sizes: Array
    correlation: float = 1.0
    first: FirstStage | None = None
    _selections: dict[bool, Selection] = field(default_factory=dict, init=False, repr=False)

    def __post_init__(self) -> None:
        read_only(self.ranks)
        read_only(self.set_sizes)
        if self.first is not None and self.correlation < 1:
            raise ValueError(
                "A double design is modelled only with perfect ranking, so its "
                "ranking_correlation can be neither below 1 nor estimated; leave that out, "
                "or use a one-stage design."
            )

    def __len__(self) -> int:
        return len(self.ranks)

    @cached_property
    def ranked(self) -> bool:
        first_size = self.first.set_size if self.first else 1
        return first_size > 1 or bool((self.set_sizes > 1).any())

    def selection(self, reverse: bool) -> Selection:
        """Return the densities g, with ranks counted from the top if `reverse`."""
        if reverse not in self._selections:
            ranks = self.set_sizes + 1 - self.ranks if reverse else self.ranks
            first = self.first
            if reverse and first and first.ranks:
                flipped = sorted(first.set_size + 1 - k for k in first.ranks)
                first = first._replace(ranks=tuple(flipped))
            key = (ranks.tobytes(), self.set_sizes.tobytes(), self.correlation, first)
            made = _IN_USE.get(key) or self._make_selection(ranks, first)
            self._selections[reverse] = _IN_USE[key] = made
        return self._selections[reverse]

    def _make_selection(self, ranks: Array, first: FirstStage | None) -> Selection:
        if first is not None:
            return SelectedTwice(ranks, self.set_sizes, first)
        if self.correlation < 1 and self.ranked:
            return ImperfectlyRanked(ranks, self.set_sizes, self.correlation)
        return OrderStatistics(ranks, self.set_sizes)

    def kinds(self) -> list[tuple[Array, int, int]]:
        """Group the units by rank and set size, as (rows, rank, set size)."""
        return kinds(self.ranks, self.set_sizes)

    def imbalance(self) -> str | None:
        """Say why the units together do not follow the population, or None if they do."""
        if self.ranked and self.first and str(self.first) != "rss":
            return f'its first stage is "{self.first}"'
        for m in np.unique(self.set_sizes[self.set_sizes > 1]):
            counts = np.bincount(self.ranks[self.set_sizes == m], minlength=m + 1)[1:]
            if counts.min() != counts.max():
                return f"its ranks 1 to {m} were measured {counts.tolist()} times"
        return None


def checked_correlation(value: object) -> float:
    return between("ranking_correlation", value, 0, 1, ends=True)


def checked_layout(
    size: int, ranks: object, set_size: object, correlation: float
) -> Layout:
    """Build the layout of `size` units from a user's ranks and set size."""
    ranks, sizes = numbers("ranks", ranks), numbers("set_size", set_size)
    if ranks.shape != (size,):
        raise ValueError(
            f"There are {size} values, but ranks has shape {ranks.shape}; "
            "give one rank per value."
        )
    sizes = one_each("set_size", sizes, size, "units")
    wrong = ~((sizes >= 1) & (sizes <= MAX_SET_SIZE) & (sizes == np.round(sizes)))
    if wrong.any():
        raise ValueError(
            f"set_size is {sizes[wrong][0]:g}; give the number of units ranked in a set, "
            f"a whole number from 1 to {MAX_SET_SIZE:,}."
        )
    wrong = ~((ranks >= 1) & (ranks <= sizes) & (ranks == np.round(ranks)))
    if wrong.any():
        i = int(wrong.argmax())
        raise ValueError(
            f"The rank at index {i} is {ranks[i]:g}; a rank is a whole number from 1 "
            f"(the smallest) to the set size, {sizes[i]:g}."
        )
    return Layout(ranks.astype(int), sizes.astype(int), checked_correlation(correlation))
