"""r* = r + log(q / r) / r, a signed root that is close to normal even in small samples.

It is Barndorff-Nielsen's, with q in the form of Fraser, Reid and Wu (1999). A unit's
u = F(x) has the density g whatever the parameters, so moving the parameters with u held
fixed moves the data. phi is the rate at which the log-likelihood changes as they move.
"""

import numpy as np

from .._families.base import link
from .._likelihood.model import Model
from .._numerics import Array, Jet, take
from .._optimize.newton import newton_step
from .censoring_schemes import stopped_by_failure
from .profile import Profile, ProfilePoint

_NEAREST = 0.25  # Nearer to r = 0, the correction is a ratio of rounding errors.
_SHIFT = 0.01  # Of a standard error, for the differences that give phi.
_NEAR_ENOUGH = 0.2  # The correction changes so slowly that r may be off by this much.
_SETTLED, _APART = 0.1, 0.05  # Changes in r that need no further visit, and give a slope.
_LEAST_SLOPE = -0.5  # If the correction falls faster than this, r* barely rises with r.


def _determinant(matrices: Array) -> Array:
    return np.linalg.det(np.moveaxis(matrices, -1, 0))


class Correction:
    """log(q / r) / r at any point of a profile."""

    def __init__(self, profile: Profile) -> None:
        self.profile, model = profile, profile.model
        point, self.rows = profile.solution.point, model.family_rows
        # Each replicate is copied twice for each parameter, which is moved up and then down.
        self.copies = np.tile(profile.everyone, 2 * len(self.rows))
        axes = np.eye(model.size)[:, self.rows, None]
        shifts = _SHIFT * np.hstack([axes, -axes]) * profile.width[:, None]
        laws = model.laws(point[:, self.copies])
        shifted = model.laws((point[:, None] + shifts).reshape(model.size, -1))
        moved = []
        for i, sample in enumerate(take(profile.solution.samples, self.copies)):
            x = shifted[i]._inverse_link(link(laws[i], sample.values))
            if sample.censored is not None:
                # A limit stays put, unless it is the failure at which the test stopped.
                moving = (sample.censored == 0) | stopped_by_failure(sample)
                x = np.where(moving, x, sample.values)
            moved.append(sample._replace(values=x))
        self.moved = model.prepare(moved)
        self.phi_hat, slopes = self.phi(point)
        self.at_top = np.sqrt(_determinant(-profile.top.hessian)) / _determinant(slopes)

    def phi(self, point: Array) -> tuple[Array, Array]:
        """Return phi, and its derivatives with a row for each of its entries."""
        value, gradient, _ = self.profile.model.loglik(point[:, self.copies], self.moved)
        up, down = np.hsplit(np.vstack([value, gradient[self.rows]]), 2)
        changes = (up - down).reshape(len(up), len(self.rows), -1)
        return changes[0], changes[1:].swapaxes(0, 1)

    def __call__(self, found: ProfilePoint) -> Array:
        # The determinants over the nuisance parameters are written as bordered ones over
        # all the parameters, so that no nuisance parameter has to be named.
        profile = self.profile
        phi, slopes = self.phi(found.point)
        _, normal, _ = profile.quantity.jet(profile.model, found.point, profile.width)
        bordered = np.concatenate([slopes, (self.phi_hat - phi)[:, None]], axis=1)
        bordered = np.vstack([bordered, np.vstack([normal[self.rows], 0 * phi[:1]])[None]])
        across = (normal * newton_step(normal, found.hessian)[0]).sum(axis=0)
        nuisance = _determinant(-found.hessian) * across
        q = _determinant(bordered) * self.at_top / np.sqrt(nuisance)
        at_limit = profile.model.ridges.at_limit(found.point).any(axis=0)
        return np.where(at_limit, np.nan, np.log(q / found.root) / found.root)


class RankingHeld(Model):
    """The same model, with each correlation taken as known.

    Its estimate often lies at 0 or 1, where q is undefined. So the correction is that of
    the families' parameters, and it is added to the r that allows for the correlations.
    """

    def __init__(self, whole: Model) -> None:
        super().__init__(whole.parts, whole.common)
        self.held, self.angle_rows = self.angle_rows, []

    def loglik(self, point: Array, data: tuple) -> Jet:
        value, gradient, hessian = super().loglik(point, data)
        gradient[self.held] = 0
        return Jet(value, gradient, self.pinned(hessian))

    def pinned(self, hessian: Array) -> Array:
        """Give each angle the curvature of a maximum by itself, so that no step moves it."""
        hessian[self.held] = hessian[:, self.held] = 0
        hessian[self.held, self.held] = -1
        return hessian


def psi_at_rstar(profile: Profile, wanted: Array) -> Array:
    """Return the psi at which r* is `wanted`, or NaN where r* does not apply."""
    held = profile
    if profile.model.angle_rows:
        model = RankingHeld(profile.model)
        top = profile.top._replace(hessian=model.pinned(profile.top.hessian.copy()))
        solution = profile.solution._replace(model=model, optimum=top)
        held = Profile(solution, profile.quantity)
    root = _solve_for_root(held, wanted)
    # The held profile has come close to the end, a good start for the whole one.
    profile.last = held.last
    psi = profile.psi_at_root(np.where(profile.constant, 0, root))
    # Beyond an estimate that overflows, the end is infinite whatever the correction.
    endless = np.isnan(psi) & profile.overflows(np.sign(wanted) * profile.estimate)
    return np.where(endless, wanted * np.inf, psi)


def _solve_for_root(profile: Profile, wanted: Array) -> Array:
    """Solve r + correction(r) = `wanted` by the secant method."""
    correction, root = Correction(profile), wanted
    slope, (r, shift) = np.zeros_like(root), np.full((2, len(root)), np.nan)
    for tries in range(4):
        visit = np.copysign(np.maximum(np.abs(root), _NEAREST), root)
        if tries > 1:
            visit[np.abs(visit - r) < _SETTLED] = np.nan
        if np.isnan(visit).all():
            break
        profile.psi_at_root(visit, _NEAR_ENOUGH)
        before, shift_before = r, shift
        r, shift = profile.last.root.copy(), correction(profile.last)
        secant = (shift - shift_before) / (r - before)
        slope = np.where(np.abs(r - before) > _APART, secant, slope)
        root = r + (wanted - r - shift) / (1 + slope)
    # A root that has not settled, or r* that falls as r rises, shows an irregular likelihood.
    settled = (np.abs(root - r) < 2 * _NEAREST) & (slope > _LEAST_SLOPE)
    return np.where(settled, root, np.nan)
