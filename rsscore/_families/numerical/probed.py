"""A family whose parameters have no known meaning, and whose support must be found."""

from itertools import permutations

import numpy as np

from ..._numerics import Array
from ..base import altered, from_logit, member, members_where, parameters, shape_of
from .adapter import Adapter
from .inversion import invert_link, landmarks
from .tails import link_from_tails

_ROUNDING = 1e-12  # How far F may miss 0 or 1 by rounding.
_LAST_FLOAT = 1e-6  # The mass that may lie between the upper end and the float below it.
_NUDGE = 1e-4  # For the sign of a derivative, at parameters of about 1.
_USUAL_SIZES = 1e20  # A member is sought from the reciprocal of this up to this.


class Probed(Adapter):
    """Its formulas may ignore the edges, and give NaN or an impossible F beyond them."""

    _slow_quantiles = True
    _inner_point: Array | None = None

    def _raw(self, method: str, x: Array) -> Array:
        """Return the source's own "logpdf" or "cdf"."""
        raise NotImplementedError

    def _inside(self, x: Array) -> tuple[Array, Array, Array]:
        """Return the source's log f and F, and where they can be believed."""
        low, high = self._support
        y = np.fmax(x, -np.inf)  # Methods may refuse NaN, the quantile of a failed fit.
        log_f, F, _ = np.broadcast_arrays(self._raw("logpdf", y), self._raw("cdf", y), x)
        possible = (F >= 0) & (F <= 1 + _ROUNDING) & ~np.isnan(log_f)
        return log_f, F, possible & ((x >= low) & (x <= high))

    def _logpdf_and_cdf(self, x: Array) -> tuple[Array, Array]:
        log_f, F, inside = self._inside(x)
        if inside.all():
            return log_f, F
        beyond = np.heaviside(x - self._anchor(), 0)  # NaN for a failed fit.
        return np.where(inside, log_f, -np.inf), np.where(inside, F, beyond)

    def _logpdf(self, x: Array) -> Array:
        log_f, _, inside = self._inside(x)
        return np.where(inside, log_f, -np.inf)

    def _tails(self, x: Array) -> tuple[Array, Array]:
        _, F = self._logpdf_and_cdf(x)
        return F, 1 - F

    def _rough_cdf(self, x: Array) -> Array:
        return self._raw("cdf", x) if self._refined else self._tails(x)[0]

    def _logpdf_and_link(self, x: Array) -> tuple[Array, Array]:
        log_f, F = self._logpdf_and_cdf(x)
        return log_f, link_from_tails(self, x, F, 1 - F)

    def _inverse_link(self, z: Array) -> Array:
        """Search with the anchor as one more parameter, so that it is found only once."""
        with np.errstate(all="ignore"):
            names, anchor = (*self._names, "_inner_point"), self._anchor()
        return invert_link(altered(self, _names=names, _inner_point=anchor), z)

    def is_sound(self) -> Array:
        """Say for each member whether F runs from 0 to 1, with f as its derivative."""
        t = np.reshape([-7, -2, -0.6, 0.3, 2, 7], (-1, *[1] * len(shape_of(self))))
        right, packed = self.matches_density(t)
        return np.asarray((right | packed).all(axis=0) & right.any(axis=0))

    def probe(self, supports: list[tuple[float, float]]) -> None:
        """Find the support, which parameters are positive, and whether Newton will do.

        A few members are tried, each also with one parameter negative at a time.
        """
        size = len(self._names)
        rising = 0.53 + 0.4 * np.arange(size) / size
        mixed = np.where(np.eye(size), rising[:, None], 3.7 * rising[:, None]).T
        bases = np.array([rising, rising[::-1], 3.7 * rising, 3.7 * rising[::-1], *mixed])
        signs = np.vstack([np.ones(size), 1 - 2 * np.eye(size)])
        trials = member(self, np.moveaxis(signs[:, None] * bases, -1, 0))

        sound, whole = [], []
        for support in supports:
            trials._support = support
            sound.append(trials.is_sound())
            with np.errstate(all="ignore"):
                F = trials._tails(np.nextafter(support, support[::-1])[:, None, None])[0]
            whole.append(sound[-1] & (F[0] < _ROUNDING) & (F[1] > 1 - _LAST_FLOAT))
        allowed = np.any(sound, axis=0)
        if not allowed.any():
            raise ValueError(
                f"{self._label}'s logpdf and cdf do not describe one distribution, for "
                f"instance with the parameters {rising.round(2).tolist()}. Check that cdf "
                "rises from 0 to 1 and that logpdf is the log of its derivative, with all "
                "constants; if they hold only between two ends, declare those in the "
                "class, as in `_support = (0, 100)`."
            )
        enough = [ends for i, ends in enumerate(supports) if whole[i][allowed].all()]
        self._support = trials._support = (enough or supports[-1:])[0]
        self._logged = tuple((~allowed[1:].any(axis=1)).tolist())
        members = members_where(trials, allowed)
        self._smooth = not members.has_corner().any()
        self._identifiable = self._smooth and abs(members._orientation().mean()) == 1

    @np.errstate(all="ignore")
    def _orientation(self) -> Array:
        """Return the sign of the Jacobian of F at some quantiles, in the parameters.

        Where it changes between members, as in a mixture, the family folds back on itself.
        """
        values = np.array(list(parameters(self).values()))
        x = from_logit(self, np.linspace(-1, 1, len(values))[:, None])
        nudged = values[:, None, None] + _NUDGE * np.eye(len(values))[..., None, None]
        changes = member(self, nudged)._rough_cdf(x) - self._rough_cdf(x)
        return np.sign(np.linalg.det(changes.T))

    def _anchor(self) -> Array:
        """Return a point inside each member's support, to tell its two outsides apart."""
        if self._inner_point is not None:
            return self._inner_point
        low, high = self._support
        values, shape = list(parameters(self).values()), shape_of(self)
        near = [v * factor for v in values for factor in (0.5, 1.5)]
        for a, b in permutations(values, 2):
            near += [(a + b) / 2, a + b / 2]
        marks = landmarks(low, high)
        marks = marks[(np.abs(marks) < _USUAL_SIZES) & (np.abs(marks) > 1 / _USUAL_SIZES)]
        marks = np.broadcast_to(marks.reshape(-1, *[1] * len(shape)), (len(marks), *shape))
        points = np.concatenate([marks, [np.broadcast_to(v, shape) for v in near]])
        _, F, inside = self._inside(points)
        best = np.where(inside, np.abs(F - 0.5), np.inf).argmin(axis=0)
        anchor = np.take_along_axis(points, best[None], axis=0)[0]
        return np.where(np.isnan(points).any(axis=0), np.nan, anchor)
