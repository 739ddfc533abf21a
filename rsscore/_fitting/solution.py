"""A model's estimates for every replicate, and what follows from them."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .._calculus import numerical_gradient
from .._checks import Array
from .likelihood import Model
from .screening import Outcome
from .solver import Peak, newton_step, take


@dataclass(frozen=True, eq=False)
class Solution:
    """Estimates in the solver's coordinates, a column per replicate, NaN where failed."""

    model: Model
    columns: tuple[Array, ...]
    point: Array
    offsets: Array
    outcome: Array
    climbed: Peak | None = None

    @cached_property
    def vector(self) -> Array:
        return self.model.ridges.unfold(self.point, self.offsets)

    @property
    def usable(self) -> Array:
        """The indices of the replicates that did not fail."""
        return np.flatnonzero(self.outcome <= Outcome.BOUNDARY)

    @cached_property
    def peak(self) -> Peak:
        """The log-likelihood and its Hessian, which a closed-form estimator never needed."""
        if self.climbed is not None:
            return self.climbed
        with np.errstate(all="ignore"):
            state = (self.model.prepare(self.columns), self.offsets)
            value, _, hessian = self.model.surface(self.point, state)
        return Peak(self.point, value, hessian)

    def take(self, index: Array) -> "Solution":
        parts = (self.columns, self.point, self.offsets, self.outcome, tuple(self.peak))
        columns, point, offsets, outcome, peak = take(parts, index)
        return Solution(self.model, columns, point, offsets, outcome, Peak(*peak))

    @cached_property
    def steps(self) -> Array:
        """Steps for differencing: a thousandth of each coordinate's own uncertainty."""
        width = np.abs(np.einsum("jjb->jb", self.peak.hessian)) ** -0.5
        return 1e-3 * np.where(self.model.logged[:, None], np.minimum(width, 1), width)

    def standard_error(self, function: Callable[[Array], Array]) -> Array:
        """Apply the delta method to a function of the parameter vector."""

        def in_folded(point: Array) -> Array:
            return function(self.model.ridges.unfold(point, self.offsets))

        with np.errstate(all="ignore"):
            gradient = numerical_gradient(in_folded, self.point, self.steps)
            return np.sqrt(
                (gradient * newton_step(gradient, self.peak.hessian)[0]).sum(axis=0)
            )
