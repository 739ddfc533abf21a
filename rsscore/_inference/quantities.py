"""What an interval can be for, and its standard error by the delta method."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np

from .._checks import ROLES
from .._families.base import BaseFamily, to_logit
from .._families.numerical.differences import placed
from .._families.reliability import log_odds
from .._fitting.outcomes import Solution
from .._likelihood.model import Model
from .._numerics import Array, Jet, numerical_jet
from .._optimize.newton import newton_step

_STEP = 1e-3  # Of a standard error: short for psi's curvature, and long for its rounding.
_NEAR_FOLD = 0.01  # Steps shrink with the distance to a fold, down to this distance.
# Symmetric laws with one centre have R = 1/2 whatever the rest, and a smaller error than this.
_CONSTANT_R = 1e-6


class Quantity(NamedTuple):
    """A function psi of the fitted laws, on a scale where it is nearly free of bounds.

    It is given laws whose parameters are tables, with rows that differ only slightly.
    """

    psi: Callable[[list[BaseFamily]], Array]
    logarithmic: bool = True
    least_error: float = 0.0  # A smaller standard error shows that psi cannot move at all.

    @np.errstate(all="ignore")
    def at(self, model: Model, point: Array) -> Array:
        return self.psi(model.laws(point[:, None]))[0]

    def jet(self, model: Model, point: Array, width: Array) -> Jet:
        """Return psi with its derivatives. Only the families' parameters can move it."""
        rows = model.family_rows

        # Near a fold, a parameter changes on the scale of the distance to it.
        steps, folds = _STEP * width, model.ridges.folds
        distance = np.maximum(np.abs(point[folds]), _NEAR_FOLD)
        steps[folds] = np.minimum(steps[folds], _STEP * distance)
        found = numerical_jet(lambda at: self.psi(model.laws(at)), point, rows, steps[rows])
        return Jet(*map(np.array, placed(found, model.size, rows)))

    @np.errstate(all="ignore")
    def error(self, solution: Solution) -> Array:
        """Return the standard error of psi's estimate, from the observed information."""
        model, hessian = solution.model, solution.top.hessian
        slope = self.jet(model, solution.point, widths(model, hessian)).gradient
        return np.sqrt((slope * newton_step(slope, hessian)[0]).sum(axis=0))


def widths(model: Model, hessian: Array) -> Array:
    """Return each coordinate's own uncertainty, the unit for steps in taking differences."""
    width = np.abs(np.diagonal(hessian).T) ** -0.5
    return np.where(model.logged[:, None], np.minimum(width, 1), width)


def of_one_law(value: Callable[[BaseFamily], Array], positive: bool) -> Quantity:
    """A parameter or a quantile, or its logarithm if it is positive."""
    scale = np.log if positive else np.asarray
    return Quantity(lambda laws: scale(value(laws[0])), positive)


def logit_of_r(known: Mapping[str, Any], sign: int = 1) -> Quantity:
    """logit R, or logit(1 - R) if the `sign` is -1. A `known` role has no fitted law."""

    def psi(laws: list[BaseFamily]) -> Array:
        fitted = iter(laws)
        stress, strength = (known[r] if r in known else next(fitted) for r in ROLES)
        if isinstance(stress, float):
            return -sign * to_logit(strength, np.array(stress))
        if isinstance(strength, float):
            return sign * to_logit(stress, np.array(strength))
        return sign * log_odds(stress, strength, alike=True)

    return Quantity(psi, least_error=_CONSTANT_R)
