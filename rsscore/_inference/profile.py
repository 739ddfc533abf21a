"""The profile likelihood of any quantity psi, for any model.

psi is rarely a parameter, so the likelihood cannot simply be maximised with it held fixed.
We use the quadratic penalty method (Nocedal and Wright, 2006), and maximise
loglik - weight/2 * (psi - target)**2. No other point with the same psi as that penalised
fit has a higher likelihood. So the fit lies exactly on the profile, a little short of the
target, and the profile's slope there is weight * (psi - target).
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from .._fitting.multistart import touches_edge
from .._fitting.outcomes import Solution
from .._likelihood.ranking import correlation_at
from .._numerics import LOG_LIMIT, Array, Jet, put, take
from .._optimize.newton import newton
from .._optimize.trust_region import trust_region
from .quantities import Quantity, widths

_WEIGHT = 20.0  # Of the penalty, in units of the profile's own curvature at its maximum.
_OFF_FOLD, _OFF_ENDS = 0.1, (0.04, 0.96)  # For a fold, and for a ranking correlation.
_WALD_SUFFICES = 0.02  # At a smaller root the profile is a parabola, and rounding matters.
_USABLE_ROOT = 0.1  # From this root on, the last point is a better guide than Wald's error.
_ROOT_FOUND = 1e-3  # From this close, a last Newton step leaves an error near 1e-6.
_CLOSED = 1e-6  # A bracket that is this share of its distance has closed.
# The profile has levelled off if going a fifth further gains under 1/20 of what is missing.
_FURTHER, _LEVEL = 1.2, 20
# Fits that may fail: in one root search, and in all if they can slide off to an edge.
_MOST_FAILURES, _MOST_SLIDES = 8, 3
_TRUST_STEPS = 40  # A penalised fit starts close by, so one that needs more has slid off.


class ProfilePoint(NamedTuple):
    """A point of each replicate's profile."""

    point: Array
    psi: Array
    root: Array  # The root of the likelihood-ratio statistic; positive above the estimate.
    hessian: Array  # Of the penalised log-likelihood.


class Profile:
    """The profiles of some replicates. `last` is the latest point found on each."""

    def __init__(self, solution: Solution, quantity: Quantity) -> None:
        self.solution, self.model, self.quantity = solution, solution.model, quantity
        self.top, self.estimate = solution.top, quantity.at(self.model, solution.point)
        self.error = quantity.error(solution)
        self.constant = self.error < quantity.least_error
        self.weight = _WEIGHT / self.error**2
        self.width = widths(self.model, self.top.hessian)
        self.data = self.model.prepare(solution.samples)
        self.everyone = np.arange(len(self.estimate))
        self.slides = np.zeros(len(self.estimate))
        top = (self.solution.point, self.estimate, 0 * self.estimate, self.top.hessian)
        self.last = ProfilePoint(*map(np.array, top))

    def _penalised(self, point: Array, state: tuple[tuple, Array, Array, Array]) -> Jet:
        data, width, weight, target = state
        loglik = self.model.loglik(point, data)
        psi, slope, curvature = self.quantity.jet(self.model, point, width)
        multiplier = weight * (psi - target)
        value = loglik.value - multiplier * (psi - target) / 2
        hessian = loglik.hessian - multiplier * curvature - weight * slope * slope[:, None]
        return Jet(value, loglik.gradient - multiplier * slope, hessian)

    def _off_the_limits(self, point: Array) -> Array:
        """Move a start away from the folds, which by symmetry Newton steps never leave."""
        folds, angles = self.model.ridges.folds, self.model.angle_rows
        point[folds] = np.maximum(np.abs(point[folds]), _OFF_FOLD)
        point[angles] = np.arccos(np.sqrt(correlation_at(point[angles]).clip(*_OFF_ENDS)))
        return point

    def penalised_fit(self, index: Array, target: Array) -> ProfilePoint:
        """Maximise the penalised log-likelihood of some replicates, from their last points."""
        model, start = self.model, self._off_the_limits(self.last.point[:, index])
        state = (*take((self.data, self.width, self.weight), index), target)
        problem = (self._penalised, start, state, model.logged)
        if model.regular:
            fit = newton(*problem)
        else:
            blocked = partial(touches_edge, model, take(self.solution.samples, index))
            fit, _ = trust_region(*problem, blocked, _TRUST_STEPS)
            self.slides[index] += ~fit.found
        point = np.where(fit.found, fit.point, np.nan)
        psi = self.quantity.at(model, point)
        loglik = fit.value + self.weight[index] * (psi - target) ** 2 / 2
        size = np.sqrt(2 * np.maximum(self.top.value[index] - loglik, 0))
        root = np.sign(target - self.estimate[index]) * size
        found, good = ProfilePoint(point, psi, root, fit.hessian), np.isfinite(root)
        put(self.last, index[good], take(found, np.flatnonzero(good)))
        return found

    def overflows(self, psi: Array) -> Array:
        """Say where psi is the logarithm of a number whose square overflows."""
        return self.quantity.logarithmic & (psi > LOG_LIMIT / 2)

    def point_near(self, psi: Array) -> ProfilePoint:
        """Return a point of the profile that is close to `psi`, from one penalised fit."""
        return self.penalised_fit(self.everyone, psi + (psi - self.estimate) / _WEIGHT)

    def root_at(self, psi: Array) -> Array:
        """Return the signed root at `psi`, by interpolation from a point near it."""
        near, gap = self.point_near(psi), psi - self.estimate
        wald, root = gap / self.error, near.root * gap / (near.psi - self.estimate)
        return np.where(np.abs(wald) < _WALD_SUFFICES, wald, root)

    def psi_at_root(self, wanted: Array, tolerance: float = _ROOT_FOUND) -> Array:
        """Find the psi whose signed root is `wanted`, by Newton's method with bisection.

        The unknown is the distance of the penalty's target from the estimate.
        """
        side, goal = np.sign(wanted), np.abs(wanted)
        by_wald = (goal < _WALD_SUFFICES) | self.constant
        result = np.where(by_wald, self.estimate + wanted * self.error, np.nan)
        index = np.flatnonzero(~by_wald & np.isfinite(goal + self.estimate + self.error))
        per_root = (self.last.psi - self.estimate) / self.last.root
        per_root = np.where(self.last.root * side > _USABLE_ROOT, per_root, self.error)
        distance = goal * (per_root + self.error**2 / per_root / _WEIGHT)
        # From an estimate that overflows, a fit aimed beyond all floats takes long to fail.
        room = LOG_LIMIT - side * self.estimate
        tight = self.overflows(side * self.estimate) & (room > 0) & (room < distance)
        distance[tight] = room[tight]
        near, far = np.zeros_like(goal), np.full_like(goal, np.inf)
        passed = np.zeros(len(goal), dtype=bool)  # A fit that fails proves nothing.
        failures = np.zeros(len(goal))
        for _ in range(60):
            index = index[self.slides[index] < _MOST_SLIDES]
            if not index.size:
                break
            sign, centre, tried = side[index], self.estimate[index], distance[index]
            before, nearest = np.abs(self.last.root[index]), near[index]
            found = self.penalised_fit(index, centre + sign * tried)
            root, reached = np.abs(found.root), sign * (found.psi - centre)
            lag, short = tried - reached, root < goal[index]
            aim = reached + (goal[index] - root) * root / (self.weight[index] * lag)
            near[index[short]], far[index[~short]] = tried[short], tried[~short]
            passed[index] |= root >= goal[index]
            failures[index] += np.isnan(root)

            # A profile with two branches can jump across the goal; the bracket then closes.
            hit = np.abs(root - goal[index]) < tolerance
            closed = far[index] - near[index] < _CLOSED * tried
            jumped = closed & passed[index] & np.isfinite(root)
            # The end is infinite if the profile has levelled off, or overflows.
            further = (nearest > 0) & (tried > _FURTHER * nearest)
            level = further & (_LEVEL * np.abs(root - before) < goal[index] - root)
            endless = short & (level | self.overflows(sign * found.psi)) & ~passed[index]
            ends = np.select([endless, hit, jumped], [np.inf, aim, tried], np.nan)
            result[index] = centre + sign * ends

            step = np.fmin(aim + lag * goal[index] / root, 2 * tried)
            inside = (step > near[index]) & (step < far[index])
            halfway = np.fmin((near + far)[index] / 2, 2 * tried)
            distance[index] = np.where(inside, step, halfway)
            index = index[np.isnan(ends) & (failures[index] < _MOST_FAILURES)]
        return result
