"""Quantiles from a density and a link, by Newton's method safeguarded with bisection."""

import numpy as np

from ..._numerics import TINY, Array
from ..base import BaseFamily, member, members_where, parameters, shape_of
from ..scales import link_from_probability
from .tails import LEAST_TRUSTED

_ROUNDING = 256  # So many floats in a row are as good as equal.
_LAST_STEP = 1e-6  # From this close in z, one more Newton step ends at about its square.
_NEWTON_RANGE = 3  # Further away in z, bisection is quicker than Newton steps.
_PROGRESS = 0.7  # Newton steps go on while each leaves at most this share of the distance.
_SAME_FLOAT = 4  # A step across fewer floats has nothing left to find.
_STRIDE_BITS = 12  # From a start, each stride is 2**12 times as many floats as the last.


def invert_link(law: BaseFamily, z: Array, start: Array | None = None) -> Array:
    """Find the x whose link is z. A `start` that is close saves most of the work."""
    own = shape_of(law)
    if start is None and len(own) == 3 and own[0] > 1 and np.ndim(z) == 2:
        # The rows of a table of parameters are alike, so the first leads the others.
        values = [np.broadcast_to(v, own)[:1] for v in parameters(law).values()]
        start = invert_link(member(law, values), z)
    z = np.broadcast_to(z, np.broadcast_shapes(np.shape(z), own))
    wanted = np.isfinite(z)
    for value in parameters(law).values():
        wanted = wanted & np.isfinite(value)
    if start is None:
        low, high, guess = _bracket(law, z)
    else:
        (low, high), guess = np.clip(law._support, -1 / TINY, 1 / TINY), start
    x = np.select([z == -np.inf, z == np.inf], law._support, np.nan)
    z, guess, low, high = (v[wanted] for v in np.broadcast_arrays(z, guess, low, high))
    x[wanted] = _solve(members_where(law, wanted), z, guess, low, high, start is not None)
    return x


def landmarks(low: float, high: float) -> Array:
    """Return points of every order of magnitude, measured from zero and from each end."""
    powers = np.array([*range(-300, -20, 40), *range(-20, 20), *range(20, 301, 40)])
    offsets = np.concatenate([10.0**powers, -(10.0**powers)])
    points = np.add.outer([end for end in (0, low, high) if np.isfinite(end)], offsets)
    return np.unique(points.clip(low, high))


def _bracket(law: BaseFamily, z: Array) -> tuple[Array, Array, Array]:
    """Return the landmarks between which each x lies, and a guess between them, or NaN."""
    marks = landmarks(*law._support)
    order = np.arange(len(marks)).reshape(-1, *[1] * z.ndim)
    far = (z < np.log(LEAST_TRUSTED)) | (np.exp(z) > -np.log(LEAST_TRUSTED))
    x = marks[order]
    if far.any() or not law._slow_quantiles:
        table = law._link(x)
    else:  # A user's own cdf will do in the middle. SciPy's can be negative, or fall.
        table = link_from_probability(law._rough_cdf(x).clip(0, 1))
    # Far out, a link can be nonsense. It is made to rise, working outward from the middle.
    outness = np.nan_to_num(np.abs(table) - law._logpdf(x), nan=np.inf, posinf=np.inf)
    left = order < outness.argmin(axis=0)
    falling = np.fmin.accumulate(np.where(left, table, np.inf)[::-1])[::-1]
    table = np.where(left, falling, np.fmax.accumulate(np.where(left, -np.inf, table)))

    low, high = np.zeros(z.shape, dtype=int), np.full(z.shape, len(marks) - 1)
    for _ in range(len(marks).bit_length()):
        middle = (low + high) // 2
        short = np.take_along_axis(table, middle[None], axis=0)[0] < z
        low, high = np.where(short, middle, low), np.where(short, high, middle)
    z_low, z_high = np.take_along_axis(table, np.array([low, high]), axis=0)
    low, high = marks[low], marks[high]
    share = np.where(np.isfinite(z_high), (z - z_low) / (z_high - z_low), np.nan)
    return low, high, low * (high / low) ** share


def _place(x: Array) -> Array:
    """Number the floats in order, so that halving a range halves its orders of magnitude."""
    return np.abs(x).view(np.int64) * np.sign(x).astype(np.int64)


def _float(place: Array) -> Array:
    return np.sign(place) * np.abs(place).view(np.float64)


def _solve(
    law: BaseFamily, z: Array, x: Array, low: Array, high: Array, close: bool
) -> Array:
    """Take Newton steps where they stay inside the bracket, and halve it elsewhere."""
    result, index = np.full(len(z), np.nan), np.arange(len(z))
    # From a `close` start, the search widens by strides. One that is right to rounding is kept.
    started, below, above = np.isfinite(x), _place(low), _place(high)
    widest = np.int64(2**62)  # A browser's plain integers would have only 32 bits.
    stride = np.where(started & close, np.int64(_ROUNDING), widest)
    x = np.where(started, x.clip(low, high), _float((below >> 1) + (above >> 1)))
    miss = np.full(len(z), np.inf)
    for tries in range(200):
        if not index.size:
            break
        (log_f, found), here, before = law._logpdf_and_link(x), _place(x), miss
        short, miss = found < z, np.abs(z - found)
        below, above = np.where(short, here, below), np.where(short, above, here)
        newton = x + (z - found) * np.exp(found - np.exp(found) - log_f)
        inside = (newton >= _float(below)) & (newton <= _float(above))
        half = (above >> 1) - (below >> 1)
        halved = _float(here + np.where(short, 1, -1) * np.minimum(half, stride))
        floats = np.abs(_place(newton) - here)
        done = (miss < _LAST_STEP) | (below + 2 >= above)
        done |= inside & (miss < 1) & (floats < _SAME_FLOAT)
        result[index[done]] = np.where(inside, newton, x)[done]
        if tries == 0:
            result[~done] = x[~done]
        elif tries == 1:
            done |= below + _ROUNDING >= above

        trusted = inside & (miss < np.minimum(_NEWTON_RANGE, _PROGRESS * before))
        trusted &= (tries > 0) | (floats > _ROUNDING)
        x, miss = np.where(trusted, newton, halved), np.where(trusted, miss, np.inf)
        longer = np.minimum(stride, widest >> _STRIDE_BITS) << _STRIDE_BITS
        stride = np.where(trusted, stride, longer)
        if done.any():
            law = members_where(law, ~done)
            state = (index, z, x, below, above, stride, miss)
            index, z, x, below, above, stride, miss = (each[~done] for each in state)
    return result
