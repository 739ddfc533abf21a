"""Coordinates in which the limit of a family is an ordinary point.

An inverse Lomax likelihood can rise for ever along the ridge on which the shape grows and
the scale shrinks. Writing 1/shape = sinh(u)**2 folds that ridge: the limit becomes u = 0,
where the likelihood is smooth and flat by symmetry. It is a peak if the likelihood rises
toward the limit and a saddle if not, so plain Newton steps settle the question. Far from
zero, u is a logarithm like the other coordinates.
"""

import numpy as np

from .._calculus import Jet
from .._checks import Array

# Added to sinh(u)**2, so that u = 0 is a member of the family this close to the limit.
_FLOOR = 1e-9


class Ridges:
    """The folds of a model: one per sample, one in all if they share a parameter, or none."""

    def __init__(
        self, direction: tuple[int, ...] | None, slots: list[dict[int, int]], size: int
    ) -> None:
        self._growing: list[list[int]] = []
        self._basis = np.eye(size)
        if direction is not None:
            shared = sum(map(len, slots)) > size
            for group in [slots] if shared else [[own] for own in slots]:
                moves = {slot: direction[j] for own in group for j, slot in own.items()}
                self._growing.append([slot for slot, move in moves.items() if move < 0])
                self._basis[list(moves), self._growing[-1][0]] = list(moves.values())
        self.anchors = [growing[0] for growing in self._growing]

    def fold(self, vector: Array) -> tuple[Array, Array]:
        """Return the solver's coordinates, and offsets that tie u to the smallest shape."""
        folded, offsets = vector.copy(), np.empty((len(self.anchors), vector.shape[1]))
        for i, (anchor, growing) in enumerate(
            zip(self.anchors, self._growing, strict=True)
        ):
            smallest = vector[growing].min(axis=0)
            offsets[i] = smallest - vector[anchor]
            folded += self._basis[:, anchor, None] * vector[anchor]
            folded[anchor] = np.arcsinh(np.exp(-smallest / 2))
        return folded, offsets

    def unfold(self, folded: Array, offsets: Array) -> Array:
        if not self.anchors:
            return folded
        along = folded.copy()
        for anchor, offset in zip(self.anchors, offsets, strict=True):
            along[anchor] = np.log(_FLOOR + np.sinh(folded[anchor]) ** 2) + offset
        return np.einsum("ij,jb->ib", self._basis, along)

    def chain(self, jet: Jet, folded: Array) -> Jet:
        """Turn derivatives in the log parameters into derivatives in folded coordinates."""
        if not self.anchors:
            return jet
        gradient = np.einsum("ij,ib->jb", self._basis, jet.gradient)
        hessian = np.einsum("ij,ikb->jkb", self._basis, jet.hessian)
        hessian = np.einsum("kl,jkb->jlb", self._basis, hessian)
        for anchor in self.anchors:
            u = folded[anchor]
            square = np.sinh(u) ** 2
            distance = _FLOOR + square
            slope = np.sinh(u + u) / distance
            hessian[anchor] *= slope
            hessian[:, anchor] *= slope
            bend = (2 + 4 * square) / distance - slope**2
            hessian[anchor, anchor] += gradient[anchor] * bend
            gradient[anchor] *= slope
        return Jet(jet.value, gradient, hessian)

    def at_limit(self, folded: Array) -> Array:
        """Say, for each fold and replicate, whether the point is the limit."""
        return np.abs(folded[self.anchors]) < 1e-4

    def off_limit(self, folded: Array) -> Array:
        """Move a start away from u = 0, which by symmetry Newton steps never leave."""
        moved = folded.copy()
        moved[self.anchors] = np.maximum(np.abs(folded[self.anchors]), 0.1)
        return moved
