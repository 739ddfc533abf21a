"""The profile likelihood of psi = logit R, for any family.

R is rarely a parameter, so the likelihood cannot simply be maximised with R held fixed.
Instead a spring pulls psi toward a target: we maximise loglik - stiffness/2 * (psi -
target)**2. Wherever psi comes to rest, no other point with that psi has a higher
likelihood, so the result lies exactly on the profile, and the spring's force is its slope.
"""

from typing import Any, NamedTuple

import numpy as np

from .._calculus import Jet, numerical_jet
from .._checks import Array
from .._fitting.blocks import blocks
from .._fitting.likelihood import Model
from .._fitting.solution import Solution
from .._fitting.solver import climb, take
from .reliability import log_odds

_STIFFNESS = 20.0  # In units of the profile's own curvature at its peak.
_BEYOND_DOUBLES = 690.0


def psi(model: Model, vector: Array) -> Array:
    """Return logit R at a parameter vector."""
    return log_odds(*model.distributions(vector))


def psi_and_error(solution: Solution) -> tuple[Array, Array]:
    """Return the estimate of logit R and its standard error."""
    error = solution.standard_error(lambda vector: psi(solution.model, vector))
    return psi(solution.model, solution.vector), error


class _Rest(NamedTuple):
    point: Array
    psi: Array
    root: Array  # The signed square root of the likelihood-ratio statistic.


class _Spring:
    """Pulls the replicates of one block along their profiles."""

    def __init__(self, solution: Solution) -> None:
        self.model = solution.model
        self.estimate, self.error = psi_and_error(solution)
        self.stiffness = _STIFFNESS / self.error**2
        self.point, self._top = solution.point, solution.peak.value
        data = self.model.prepare(solution.columns)
        self._state = (data, solution.offsets, solution.steps, self.stiffness)

    def _psi(self, point: Array, offsets: Array) -> Array:
        return psi(self.model, self.model.ridges.unfold(point, offsets))

    def _surface(self, point: Array, state: Any) -> Jet:
        (data, offsets, steps, stiffness), target = state
        loglik = self.model.surface(point, (data, offsets))
        value, slope, bend = numerical_jet(lambda at: self._psi(at, offsets), point, steps)
        force = stiffness * (value - target)
        return Jet(
            loglik.value - force * (value - target) / 2,
            loglik.gradient - force * slope,
            loglik.hessian - force * bend - stiffness * slope * slope[:, None],
        )

    def pull(self, index: Array, start: Array, target: Array) -> _Rest:
        state = take(self._state, index)
        start = self.model.ridges.off_limit(start)
        peak = climb(self._surface, start, (state, target), self.model.logged)
        rest = self._psi(peak.point, state[1])
        loglik = peak.value + self.stiffness[index] * (rest - target) ** 2 / 2
        size = np.sqrt(2 * np.maximum(self._top[index] - loglik, 0))
        return _Rest(peak.point, rest, np.sign(target - self.estimate[index]) * size)


def _reach(spring: _Spring, wanted: Array) -> Array:
    """Find the psi whose signed root is `wanted`, by Newton steps within a bracket."""
    side, goal = np.sign(wanted), np.abs(wanted)
    result = np.where(goal < 0.02, spring.estimate + wanted * spring.error, np.nan)
    index = np.flatnonzero((goal >= 0.02) & np.isfinite(spring.estimate + spring.error))
    point, distance = spring.point.copy(), goal * spring.error * (1 + 1 / _STIFFNESS)
    near, far = np.zeros_like(goal), np.full_like(goal, np.inf)
    for _ in range(60):
        if not index.size:
            break
        sign, centre, pulled = side[index], spring.estimate[index], distance[index]
        rest = spring.pull(index, point[:, index], centre + sign * pulled)
        root, reached = np.abs(rest.root), sign * (rest.psi - centre)
        stretch, short = pulled - reached, root < goal[index]
        aim = reached + (goal[index] - root) * root / (spring.stiffness[index] * stretch)
        near[index[short]], far[index[~short]] = pulled[short], pulled[~short]

        # A profile with two branches can jump across the goal; the bracket then closes.
        hit = np.abs(root - goal[index]) < 1e-3
        closed = np.isfinite(root) & (far[index] - near[index] < 1e-6 * pulled)
        endless = short & (sign * rest.psi > _BEYOND_DOUBLES / 2)
        ends = np.select([hit, closed, endless], [aim, pulled, np.inf], np.nan)
        result[index] = centre + sign * ends

        step = np.fmin(aim + stretch * goal[index] / root, 3 * pulled)
        inside = (step > near[index]) & (step < far[index])
        distance[index] = np.where(
            inside, step, np.fmin((near + far)[index] / 2, 2 * pulled)
        )
        point[:, index] = np.where(np.isnan(root), point[:, index], rest.point)
        index = index[np.isnan(ends)]
    return result


def _root_at(spring: _Spring, value: Array) -> Array:
    """Return the signed root at psi = `value`. The spring lands close; we interpolate."""
    gap, index = value - spring.estimate, np.arange(len(value))
    rest = spring.pull(index, spring.point, value + gap / _STIFFNESS)
    wald = gap / spring.error
    return np.where(
        np.abs(wald) < 0.02, wald, rest.root * gap / (rest.psi - spring.estimate)
    )


def _by_block(solution: Solution, work: Any, argument: Array) -> Array:
    result = np.full(argument.shape, np.nan)
    with np.errstate(all="ignore"):
        for block in blocks(solution.usable, max(map(len, solution.columns))):
            spring = _Spring(solution.take(block))
            for row, values in zip(result, argument, strict=True):
                row[block] = work(spring, values[block])
    return result


def psi_at_roots(solution: Solution, roots: Array) -> Array:
    """Invert each replicate's profile at each row of signed `roots`."""
    return _by_block(solution, _reach, roots)


def vector_near_root(solution: Solution, root: float) -> Array:
    """Return, for each replicate, a point of its profile near the signed `root`.

    Where the profile cannot be followed, the point is the estimate.
    """
    vector = solution.vector.copy()
    with np.errstate(all="ignore"):
        for block in blocks(solution.usable, max(map(len, solution.columns))):
            part = solution.take(block)
            spring = _Spring(part)
            target = spring.estimate + root * spring.error * (1 + 1 / _STIFFNESS)
            rest = spring.pull(np.arange(len(block)), spring.point, target)
            moved = solution.model.ridges.unfold(rest.point, part.offsets)
            vector[:, block] = np.where(np.isfinite(rest.root), moved, part.vector)
    return vector


def root_at_psi(solution: Solution, values: Array) -> Array:
    """Return each replicate's signed root at its own one of `values`."""
    return _by_block(solution, _root_at, values[None])[0]
