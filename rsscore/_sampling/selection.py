"""What the likelihood needs to know about how a sample's units were selected."""

from abc import ABC, abstractmethod
from functools import cached_property

import numpy as np
from numpy.random import Generator

from .._families.base import BaseFamily, Expected
from .._numerics import Array, Jet


def kinds(ranks: Array, set_sizes: Array) -> list[tuple[Array, int, int]]:
    """Group the units by rank and set size, as (rows, k, m)."""
    order = np.lexsort((ranks, set_sizes))
    changes = (np.diff(ranks[order]) != 0) | (np.diff(set_sizes[order]) != 0)
    groups = np.split(order, np.flatnonzero(changes) + 1)
    return [(rows, int(ranks[rows[0]]), int(set_sizes[rows[0]])) for rows in groups]


class Selection(ABC):
    """The densities g of a sample's units, as functions of the link z = log(-log(1 - u)).

    For a reversed family the ranks are counted from the top.
    """

    def __init__(self, ranks: Array, set_sizes: Array) -> None:
        self.size = len(ranks)
        self.kinds = kinds(ranks, set_sizes)
        self.kind_of = np.empty(self.size, dtype=np.intp)
        for index, (rows, _, _) in enumerate(self.kinds):
            self.kind_of[rows] = index

    @abstractmethod
    def log_g(self, z: Array) -> Jet:
        """Return each unit's log g, and its two derivatives in z."""

    @abstractmethod
    def moments(self) -> tuple[Array, Array, Array, Array]:
        """Return for each kind of unit E[u] and E[H], and roughly E[z] and Var[z]."""

    def draw_links(self, k: int, m: int, shape: tuple[int, int], rng: Generator) -> Array:
        """Draw the z of units of rank k of m."""
        raise NotImplementedError

    def draw(self, law: BaseFamily, replicates: int, rng: Generator) -> Array:
        """Draw each unit's u by its rank, and then its value by inverse transform sampling."""
        z = np.empty((self.size, replicates))
        for rows, k, m in self.kinds:
            z[rows] = self.draw_links(k, m, (len(rows), replicates), rng)
        return law._inverse_link(z)

    @cached_property
    def expected(self) -> Expected:
        _, H, mean, variance = (each[self.kind_of] for each in self.moments())
        weights = 1 / variance / (1 / variance).sum()
        centre = weights @ mean
        spread = weights @ (variance + (mean - centre) ** 2)
        return Expected(weights, centre, spread, weights @ H)
