"""A family of which the user has written only `logpdf` and `cdf`, or only some hooks."""

from collections.abc import Sequence
from itertools import permutations
from typing import Any, Self

import numpy as np

from ..._numerics import Array, altered
from .. import base
from ..base import BaseFamily, Expansion, Expected, Known, Starts, parameters
from ..scales import mirrored
from .adapter import Adapter
from .inversion import invert_link, landmarks
from .tails import link_from_tails

METHODS = {"_logpdf": "logpdf", "_link": "cdf"}  # Either of a pair defines the law.
_USUAL_SUPPORTS = [(0.0, 1.0), (0.0, np.inf), (-np.inf, np.inf)]
_ROUNDING = 1e-12  # How far F may miss 0 or 1 by rounding.
_LAST_FLOAT = 1e-6  # The mass that may lie between the upper end and the float below it.
_NUDGE = 1e-4  # For the sign of a derivative, at parameters of about 1.
_USUAL_SIZES = 1e20  # A member is sought from the reciprocal of this up to this.


class UserFamily(Adapter):
    """A subclass of `Family`. The hooks that it has are used, and the others supplied.

    Its formulas may ignore the edges, and give NaN or an impossible F beyond them.
    """

    _inner_point: Array | None = None

    def __init__(self, kind: type, written: frozenset[str]) -> None:
        self._family, self._fixed, self._own = kind, {}, written
        self._label = kind.__name__
        for hook, method in METHODS.items():
            if not {method, hook} & self._own:
                raise ValueError(
                    f"{kind.__name__} has no {method} method; a family needs both "
                    "logpdf(self, x) and cdf(self, x)."
                )
        if not getattr(kind, "__dataclass_fields__", None):
            raise ValueError(
                f"{kind.__name__} has no parameters; put @dataclass(frozen=True) above the "
                "class, and give it a field for each, such as `scale: float`."
            )
        blank: BaseFamily = object.__new__(kind)
        self._names, self._support = blank._names, blank._support
        self._slow_quantiles = "_inverse_link" not in self._own
        if "_logpdf" not in self._own:
            declared = "_support" in self._own and self._support is not None
            try:
                self.probe([self._support] if declared else _USUAL_SUPPORTS)
            except RecursionError:
                raise ValueError(
                    f"{kind.__name__}'s logpdf or cdf calls itself, as through pdf, sf or "
                    "ppf; build them on super().logpdf and super().cdf alone."
                ) from None
        if {"_logpdf", "_starts", "_expand"} & self._own:
            self._logged = blank._logged  # Hooks work in logarithms.
        if blank._reversed:  # Its z counts from the top, and the adapter's does not.
            self._own -= {"_starts", "_expand"}

    def public(self, **attributes: object) -> BaseFamily:
        blank: BaseFamily = altered(object.__new__(self._family), **attributes)
        return base.member(blank, [getattr(self, name) for name in blank._names])

    def _hooked(self) -> BaseFamily:
        """Return the user's object, knowing its support, for calling its hooks."""
        return self.public(_support=self._support)

    def _raw(self, method: str, x: Array) -> Array:
        """Return the source's own "logpdf" or "cdf"."""
        law = self._hooked()
        try:
            if method in self._own:
                return np.asarray(getattr(law, method)(x), dtype=float)
            return base.tails(law, x)[0] if method == "cdf" else law._logpdf(x)
        except (TypeError, ValueError) as error:
            raise ValueError(
                f"{self._label}.{method} failed ({error}). It must take arrays, as x and as "
                "parameters: use NumPy's functions, and np.where in place of if."
            ) from error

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

    def _rough_cdf(self, x: Array) -> Array:
        return self._raw("cdf", x) if self._refined else self._logpdf_and_cdf(x)[1]

    def _turned(self, z: Array) -> Array:
        return mirrored(z) if self._family._reversed else z

    def _link(self, x: Array) -> Array:
        if "_link" not in self._own:
            return self._logpdf_and_link(x)[1]
        return self._turned(base.link(self._hooked(), x))

    def _logpdf_and_link(self, x: Array) -> tuple[Array, Array]:
        if "_link" in self._own:
            return self._logpdf(x), self._link(x)
        log_f, F = self._logpdf_and_cdf(x)
        return log_f, link_from_tails(self, x, F, 1 - F)

    def _inverse_link(self, z: Array) -> Array:
        if "_inverse_link" in self._own:
            return self._hooked()._inverse_link(self._turned(z))
        # Search with the anchor as one more parameter, so that it is found only once.
        names, anchor = (*self._names, "_inner_point"), self._anchor()
        return invert_link(altered(self, _names=names, _inner_point=anchor), z)

    def _log_odds(self, strength: Self) -> Array | None:
        if self._family is not strength._family or "_log_odds" not in self._own:
            return None
        return self._hooked()._log_odds(strength._hooked())

    def _prepare(self, x: Array) -> tuple[Array, Any]:
        return x, self._family._prepare(x)

    def _starts(self, data: Any, expected: Expected, known: Known) -> Starts:
        if "_starts" not in self._own:
            return super()._starts(data[0], expected, known)
        return self._family._starts(data[1], expected, known)

    def _expand(self, point: Sequence[Array], data: Any, ranked: bool) -> Expansion:
        if "_expand" not in self._own:
            return super()._expand(point, data[0], ranked)
        return self._family._expand(point, data[1], ranked)

    def is_sound(self) -> Array:
        """Say for each member whether F runs from 0 to 1, with f as its derivative."""
        t = np.reshape([-7, -2, -0.6, 0.3, 2, 7], (-1, *[1] * len(base.shape_of(self))))
        right, packed = self.matches_density(t)
        return np.asarray((right | packed).all(axis=0) & right.any(axis=0))

    @np.errstate(all="ignore")
    def probe(self, supports: list[tuple[float, float]]) -> None:
        """Find the support, which parameters are positive, and whether Newton will do.

        A few members are tried, each also with one parameter negative at a time.
        """
        size = len(self._names)
        rising = 0.53 + 0.4 * np.arange(size) / size
        mixed = np.where(np.eye(size), rising[:, None], 3.7 * rising[:, None]).T
        bases = np.array([rising, rising[::-1], 3.7 * rising, 3.7 * rising[::-1], *mixed])
        signs = np.vstack([np.ones(size), 1 - 2 * np.eye(size)])
        trials = base.member(self, np.moveaxis(signs[:, None] * bases, -1, 0))

        sound, whole = [], []
        for support in supports:
            trials._support = support
            sound.append(trials.is_sound())
            F = trials._rough_cdf(np.nextafter(support, support[::-1])[:, None, None])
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
        members = base.members_where(trials, allowed)
        self._smooth = not members.has_corner().any()
        self._identifiable = self._smooth and abs(members._orientation().mean()) == 1

    def _orientation(self) -> Array:
        """Return the sign of the Jacobian of F at some quantiles, in the parameters.

        Where it changes between members, as in a mixture, the family folds back on itself.
        """
        values = np.array(list(parameters(self).values()))
        x = base.from_logit(self, np.linspace(-1, 1, len(values))[:, None])
        nudged = values[:, None, None] + _NUDGE * np.eye(len(values))[..., None, None]
        changes = base.member(self, nudged)._rough_cdf(x) - self._rough_cdf(x)
        return np.sign(np.linalg.det(changes.T))

    def _anchor(self) -> Array:
        """Return a point inside each member's support, to tell its two outsides apart."""
        if self._inner_point is not None:
            return self._inner_point
        low, high = self._support
        values, shape = list(parameters(self).values()), base.shape_of(self)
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
