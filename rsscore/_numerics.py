"""Arrays and derivatives. An array has a row for each unit and a column for each replicate."""

from collections.abc import Callable, Sequence
from itertools import combinations
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:  # It is slow to import.
    import matplotlib.axes

Array = NDArray[Any]
Axes: TypeAlias = "matplotlib.axes.Axes"
Seed = int | Sequence[int] | np.random.SeedSequence | np.random.Generator | None
T = TypeVar("T")

# About 1e-300: the smallest float, with room to multiply or divide by factors up to 1e8.
TINY = float(np.finfo(float).tiny / np.sqrt(np.finfo(float).eps))
LOG_LIMIT = -float(np.log(TINY))  # The largest exponent that is safe from overflow.
_CACHED_VALUES = 100_000  # So many floats, with their temporaries, fit a processor's cache.
_FEW_VALUES = 10_000  # Arrays this small are allocated at no cost.


def numbers(name: str, values: object) -> Array:
    """Return `values` as an array of floats. A masked entry counts as missing."""
    try:
        if np.iscomplexobj(np.asarray(values)):
            raise TypeError("they are complex")
        if np.asarray(values).dtype.kind in "mM":
            raise TypeError("they are dates or durations")
        if isinstance(values, np.ma.MaskedArray):
            return np.ma.filled(values.astype(float), np.nan)
        return np.asarray(values, dtype=float)
    except (TypeError, ValueError) as error:
        raise ValueError(
            f"{name} must be real numbers, in rows of equal length ({error})."
        ) from None


def read_only(array: Array) -> Array:
    """Protect an array that an immutable object hands out."""
    array.flags.writeable = False
    return array


def per_replicate(values: Array, is_batch: bool) -> Any:
    """Return a batch's array as it is, and a single sample's one entry by itself."""
    return read_only(values) if is_batch else values.item()


def altered(original: T, /, **attributes: object) -> T:
    """Return a copy with other attributes, unchecked, even if the class is frozen."""
    other = object.__new__(type(original))
    vars(other).update(vars(original), **attributes)
    return other


def take(data: T, index: Array) -> T:
    """Keep some replicates of an array, or of each array in nested tuples."""
    if isinstance(data, tuple):
        rebuild: Any = getattr(data, "_make", tuple)
        return rebuild(take(part, index) for part in data)
    index = np.asarray(index, np.intp)  # A browser refuses 64-bit indices, as from pandas.
    return data.take(index, axis=-1) if isinstance(data, np.ndarray) else data  # type: ignore[return-value]


def put(arrays: tuple[Array, ...], index: Array, parts: tuple[Array, ...]) -> None:
    """Overwrite some replicates of each array."""
    for whole, part in zip(arrays, parts, strict=True):
        whole[..., index] = part


def blocks(replicates: Array, units: int) -> list[Array]:
    """Split the indices of some replicates into blocks that fit the processor's cache."""
    values = len(replicates) * units
    if values <= _FEW_VALUES:
        return [replicates] if values else []
    # glibc hands each large temporary array back to the system, and fetches it again for
    # the next, until it has once seen a larger one freed. This one is never touched.
    np.empty(30 << 20, dtype=np.uint8)
    return np.array_split(replicates, min(len(replicates), -(-values // _CACHED_VALUES)))


class Jet(NamedTuple):
    """A function's value, gradient and Hessian, with the replicates on the last axis.

    `gradient[j]` and `hessian[j][k]` need only broadcast against `value`, so a
    derivative that is constant can be a plain number.
    """

    value: Any
    gradient: Any
    hessian: Any

    def map(self, change: Callable[[Array], Array]) -> "Jet":
        """Apply `change` to the value and to each derivative."""
        rows = [list(map(change, row)) for row in self.hessian]
        return Jet(change(self.value), list(map(change, self.gradient)), rows)


def total(values: Array, factor: Array | float | None = None) -> Array:
    """Sum `values`, or `values * factor`, over the units."""
    if factor is None:
        return np.add.reduce(values)
    if getattr(factor, "ndim", 0) == 2:
        return np.einsum("ij,ij->j", values, factor)
    if isinstance(factor, int) and factor == 0:  # As many second derivatives are.
        return np.zeros(values.shape[1:])
    return np.add.reduce(values) * factor  # The same for every unit.


def numerical_jet(
    function: Callable[[Array], Array], point: Array, rows: list[int], steps: Array
) -> Jet:
    """Differentiate `function` twice in the coordinates `rows`, by central differences.

    It is called once, with every shifted point on a new second axis, the centre first.
    Its result has that axis first.
    """
    size, axes = len(rows), np.eye(len(rows))
    pairs = list(combinations(range(size), 2))
    moves = np.array([*axes, *(axes[j] + axes[k] for j, k in pairs)])
    stencil = np.vstack([np.zeros(size), moves, -moves]).T
    h = (point[rows] + steps) - point[rows]  # The steps as rounding leaves them.
    points = np.repeat(point[:, None], stencil.shape[1], axis=1)
    points[rows] += stencil[:, :, None] * h[:, None]
    values = function(points)
    centre, (up, down) = values[0], np.split(values[1:], 2)
    second = up + down - 2 * centre

    gradient = np.array([(up[j] - down[j]) / (2 * h[j]) for j in range(size)])
    hessian = np.empty((size, *gradient.shape))
    for j in range(size):
        hessian[j, j] = second[j] / h[j] ** 2
    for both, (j, k) in zip(second[size:], pairs, strict=True):
        hessian[j, k] = hessian[k, j] = (both - second[j] - second[k]) / (2 * h[j] * h[k])
    return Jet(centre, gradient, hessian)
