"""Coordinates in which the limit of a family is an ordinary point.

An inverse Lomax likelihood can rise for ever along the ridge on which the shape grows and
the scale shrinks. Writing 1/shape = sinh(u)**2 folds that ridge: the limit becomes u = 0,
where the likelihood is smooth and flat by symmetry. It is a maximum if the likelihood rises
toward the limit and a saddle if not, so plain Newton steps settle the question. Far from
zero, u is a logarithm like the other coordinates.
"""

from collections.abc import Sequence

import numpy as np

from .._numerics import Array, Jet
from .likelihood import Likelihood

# Added to sinh(u)**2, so that u = 0 is a member of the family this close to the limit.
FLOOR = 1e-9
_AT_LIMIT = 1e-4  # A smaller u has a shape above 1e8, which no data tell from the limit.


class Ridges:
    """The folds of a model: one per sample, one in all if they share a parameter, or none."""

    def __init__(
        self, parts: Sequence[Likelihood], rows: list[dict[str, int]], size: int
    ) -> None:
        self.folds: list[int] = []
        if all(part.family._ridge is None for part in parts):
            return
        directions = [np.zeros(size) for _ in parts]
        for part, own, direction in zip(parts, rows, directions, strict=True):
            if part.family._ridge is not None and not part.fixed:
                direction[[own[name] for name in part.family._names]] = part.family._ridge
        if np.prod(directions, axis=0).any():
            directions = [np.sign(sum(directions))]

        # One row, the fold's own, says how far along the ridge we are. The others cross it.
        self.turn = np.eye(size)
        for direction in directions:
            if direction.any():
                shapes = direction < 0
                self.folds.append(int(shapes.argmax()))
                self.turn[:, self.folds[-1]] += direction
                self.turn[self.folds[-1]] = shapes / -shapes.sum()
        self.back = np.linalg.inv(self.turn)

    def fold(self, vector: Array) -> Array:
        if not self.folds:
            return vector
        point = self.turn @ vector
        point[self.folds] = np.arcsinh(np.exp(point[self.folds] / 2))
        return point

    def unfold(self, point: Array) -> Array:
        if not self.folds:
            return point
        turned = point.copy()
        turned[self.folds] = np.log(FLOOR + np.sinh(point[self.folds]) ** 2)
        return np.einsum("ij,j...->i...", self.back, turned)

    def chain(self, jet: Jet, point: Array) -> Jet:
        """Turn derivatives in the log parameters into derivatives in folded coordinates."""
        if not self.folds:
            return jet
        gradient = self.back.T @ jet.gradient
        hessian = self.back.T @ (self.back.T @ jet.hessian).swapaxes(0, 1)
        for row in self.folds:
            square = np.sinh(point[row]) ** 2
            slope = np.sinh(2 * point[row]) / (FLOOR + square)
            second = (2 + 4 * square) / (FLOOR + square) - slope**2
            hessian[row] *= slope
            hessian[:, row] *= slope
            hessian[row, row] += gradient[row] * second
            gradient[row] *= slope
        return Jet(jet.value, gradient, hessian)

    def at_limit(self, point: Array) -> Array:
        """Say, for each fold and replicate, whether the point is the limit."""
        return np.abs(point[self.folds]) < _AT_LIMIT
