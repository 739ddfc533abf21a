"""SciPy's most used families, by formula instead of through SciPy."""

from collections.abc import Sequence
from typing import Any, Self

import numpy as np
from scipy import special

from .._families.base import Expansion, Expected, Known, Starts, member, parameters
from .._families.incomplete_gamma import gamma_link
from .._families.nakagami import Nakagami
from .._families.numerical.differences import placed
from .._families.numerical.guesses import typical_links
from .._families.numerical.inversion import invert_link
from .._families.numerical.tails import link_from_tails
from .._families.scales import mirrored
from .._numerics import Array, Jet, total
from .kernels import LARGEST, LOGISTIC, NORMAL, SMALLEST, Kernel
from .scipy_family import SciPyFamily

# Each family's kernel. On log x, sigma is the shape to this power; 0 means on x itself.
KERNELS: dict[str, tuple[Kernel, int]] = {
    "norm_gen": (NORMAL, 0),
    "logistic_gen": (LOGISTIC, 0),
    "gumbel_r_gen": (LARGEST, 0),
    "gumbel_l_gen": (SMALLEST, 0),
    "lognorm_gen": (NORMAL, 1),
    "fisk_gen": (LOGISTIC, -1),
    "weibull_min_gen": (SMALLEST, -1),
    "invweibull_gen": (LARGEST, -1),
}
_NORMAL_SKEW = 1.6e-5  # Below this, SciPy takes Pearson's type III as normal.
_CENTRAL_LINKS = (-6, 2)  # Between these, SciPy finds a skew-normal quantile quickly.


def adapter_for(generator: object) -> type[SciPyFamily]:
    """Return the quickest adapter that knows this SciPy family."""
    kind = type(generator)
    name = kind.__name__ if kind.__module__.startswith("scipy.stats.") else ""
    others = {"gamma_gen": Gamma, "pearson3_gen": Pearson, "skewnorm_gen": SkewNormal}
    return LocationScale if name in KERNELS else others.get(name, SciPyFamily)


class _ByFormula(SciPyFamily):
    """Values come by formula. So do derivatives and guesses, unless loc moves an edge."""

    _exact_tails = True

    def _positive_shapes(self) -> list[bool]:
        return [True] * self._source.numargs

    def _widest_support(self) -> tuple[float, float]:
        low = self._fixed.get("loc", -np.inf) if self._source.numargs else -np.inf
        return low, np.inf

    @property
    def _regular(self) -> bool:  # type: ignore[override]
        return not self._source.numargs or "loc" in self._fixed


class LocationScale(_ByFormula):
    """A family in which w = (y - mu) / sigma has a fixed law, where y is x or log(x - loc)."""

    @property
    def _kernel(self) -> Kernel:
        return KERNELS[type(self._source).__name__][0]

    @property
    def _power(self) -> int:
        return KERNELS[type(self._source).__name__][1]

    @property
    def _rows(self) -> tuple[int, int, int]:
        """The coordinates that hold mu and log sigma, and the sign of the latter."""
        return (2, 0, self._power) if self._power else (0, 1, 1)

    def _mu_and_sigma(self) -> tuple[Array, Array]:
        if not self._power:
            return tuple(parameters(self).values())
        return np.log(self.scale), self._shapes[0] ** self._power

    def _y(self, x: Array) -> Array:
        return np.log(np.maximum(x - self.loc, 0)) if self._power else x

    def _logpdf(self, x: Array) -> Array:
        y, (mu, sigma) = self._y(x), self._mu_and_sigma()
        value = self._kernel.log_f((y - mu) / sigma).value - np.log(sigma)
        if not self._power:
            return value
        value = np.where(x > self.loc, value - y, -np.inf)
        on_edge = x == self.loc
        return np.where(on_edge, super()._logpdf(x), value) if np.any(on_edge) else value

    def _link(self, x: Array) -> Array:
        mu, sigma = self._mu_and_sigma()
        return self._kernel.link((self._y(x) - mu) / sigma)

    def _inverse_link(self, z: Array) -> Array:
        mu, sigma = self._mu_and_sigma()
        y = mu + sigma * self._kernel.inverse_link(z)
        return self.loc + np.exp(y) if self._power else y

    def _log_odds(self, strength: Self) -> Array | None:
        if (self._kernel, self._power) != (strength._kernel, strength._power):
            return None
        if self._power and not np.array_equal(self.loc, strength.loc, equal_nan=True):
            return None
        (mu, sigma), (higher, other) = self._mu_and_sigma(), strength._mu_and_sigma()
        return self._kernel.log_odds(higher - mu, sigma, other)

    def _prepare(self, x: Array) -> Array:
        return np.log(x - self._fixed["loc"]) if self._power and self._regular else x

    def _starts(self, y: Array, expected: Expected, known: Known) -> Starts:
        """Match the mean and spread of w to what the ranks lead us to expect."""
        if not self._regular:
            return super()._starts(y, expected, known)
        mu_row, sigma_row, sign = self._rows
        w, side = self._kernel.inverse_link(typical_links(expected, 32)), self._kernel.steep
        # No unit may start so far out on a steep side that it swamps the rest.
        furthest, room = (side * y).max(axis=0), np.log(len(y)) + 2
        mean, mu = expected.average(y), known.get(mu_row)
        if sigma_row in known:
            sigma = np.exp(sign * known[sigma_row])
        elif mu is None:
            sigma = np.sqrt(expected.average((y - mean) ** 2) / w.var())
        else:
            sigma = np.sqrt(expected.average((y - mu) ** 2) / np.mean(w**2))
            sigma = np.maximum(sigma, (furthest - side * mu) / room)
        if mu is None:
            mu = mean - sigma * w.mean()
            mu = mu + side * np.maximum(furthest - side * mu - room * sigma, 0)
        start = {**known, mu_row: mu, sigma_row: sign * np.log(sigma)}
        return [[start[row] for row in range(len(self._names))]]

    def _expand(self, point: Sequence[Array], y: Array, ranked: bool) -> Expansion:
        """w has the derivative -1 / sigma in mu, and -w in log sigma."""
        if not self._regular:
            return super()._expand(point, y, ranked)
        mu_row, sigma_row, sign = self._rows
        log_sigma, n = sign * point[sigma_row], len(y)
        rate = np.exp(-log_sigma)
        w = (y - point[mu_row]) * rate

        def in_parameters(h: Jet) -> Jet:
            both = h.gradient + h.hessian * w
            cross = both * (sign * rate)
            gradient = [h.gradient * -rate, h.gradient * w * -sign]
            return Jet(h.value, gradient, [[h.hessian * rate**2, cross], [cross, both * w]])

        kernel = self._kernel.log_f(w)
        log_f = in_parameters(kernel).map(lambda e: total(e) if e.ndim == 2 else n * e)
        # The density of x is that of w, over sigma, and on the log scale over x - loc too.
        log_f.value[:] -= n * log_sigma + (total(y) if self._power else 0)
        log_f.gradient[1] -= n * sign
        where = (len(point), [mu_row, sigma_row])
        z = in_parameters(self._kernel.link_jet(w, kernel)) if ranked else None
        return placed(log_f, *where), z and placed(z, *where)


class Gamma(_ByFormula):
    """The root of a gamma variable is Nakagami, with the same shape and spread a * scale."""

    def _root(self) -> Nakagami:
        (a,) = self._shapes
        return member(object.__new__(Nakagami), [a, a * self.scale])

    def _logpdf(self, x: Array) -> Array:
        (a,), y = self._shapes, (x - self.loc) / self.scale
        value = special.xlogy(a - 1, y) - y - special.gammaln(a) - np.log(self.scale)
        return np.where(y < 0, -np.inf, value)

    def _link(self, x: Array) -> Array:
        return gamma_link(self._shapes[0], np.maximum(x - self.loc, 0) / self.scale)

    def _inverse_link(self, z: Array) -> Array:
        return self.loc + self._root()._inverse_link(z) ** 2

    def _log_odds(self, strength: Self) -> Array | None:
        if not np.array_equal(self.loc, strength.loc, equal_nan=True):
            return None
        return self._root()._log_odds(strength._root())

    def _prepare(self, x: Array) -> Any:
        if not self._regular:
            return x
        root = np.sqrt(x - self._fixed["loc"])
        return Nakagami._prepare(root), total(np.log(2 * root))

    def _starts(self, data: Any, expected: Expected, known: Known) -> Starts:
        if not self._regular:
            return super()._starts(data, expected, known)
        log_a, log_mean = Nakagami._starts(data[0], expected, {})[0]
        if 2 in known:
            log_a = known.get(0, np.logaddexp(log_mean - known[2], -1))
            return [[log_a, known[1], known[2]]]
        # Ranks that huddle in the middle, or at the ends, change the spread that is seen.
        log_a = known.get(0, log_a + np.log(expected.variance / (np.pi**2 / 6)))
        return [[log_a, known[1], log_mean - log_a]]

    def _expand(self, point: Sequence[Array], data: Any, ranked: bool) -> Expansion:
        if not self._regular:
            return super()._expand(point, data, ranked)

        def in_parameters(jet: Jet) -> Jet:
            value, (by_a, by_mean), ((aa, cross), (_, by_means)) = jet
            both = cross + by_means
            hessian = [[aa + cross + both, both], [both, by_means]]
            return placed(Jet(value, [by_a + by_mean, by_mean], hessian), 3, [0, 2])

        log_f, z = Nakagami._expand([point[0], point[0] + point[2]], data[0], ranked)
        log_f = log_f._replace(value=log_f.value - data[1])
        return in_parameters(log_f), z and in_parameters(z)


class Pearson(SciPyFamily):
    """Pearson's type III is a standardised gamma law, mirrored if its skew is negative."""

    _exact_tails = True

    def _as_gamma(self) -> tuple[Array, Array, Array]:
        """Return the skew, the gamma's shape, and where SciPy takes the law as normal."""
        (skew,) = self._shapes
        normal = np.abs(skew) < _NORMAL_SKEW
        skew = np.where(normal, 1, skew)
        return skew, 4 / skew**2, normal

    def _link(self, x: Array) -> Array:
        (skew, a, normal), w = self._as_gamma(), (x - self.loc) / self.scale
        z = gamma_link(a, np.maximum(a + 2 * w / skew, 0))
        return np.where(normal, NORMAL.link(w), np.where(skew < 0, mirrored(z), z))

    def _inverse_link(self, z: Array) -> Array:
        skew, a, normal = self._as_gamma()
        root = member(object.__new__(Nakagami), [a, a])
        y = root._inverse_link(np.where(skew < 0, mirrored(z), z)) ** 2
        w = np.where(normal, NORMAL.inverse_link(z), (y - a) * skew / 2)
        return self.loc + self.scale * w


class SkewNormal(SciPyFamily):
    """SciPy takes milliseconds over each value in the tails of this family."""

    def _tails(self, x: Array) -> tuple[Array, Array]:
        w = (x - self.loc) / self.scale
        shift = 2 * special.owens_t(w, self._shapes[0])
        return special.ndtr(w) - shift, special.ndtr(-w) + shift

    def _link(self, x: Array) -> Array:
        return link_from_tails(self, x, *self._tails(x), rough=True)

    def _inverse_link(self, z: Array) -> Array:
        central = np.all((z > _CENTRAL_LINKS[0]) & (z < _CENTRAL_LINKS[1]))
        return super()._inverse_link(z) if central else invert_link(self, z)
