"""A value with its first two derivatives, and differences for when no formula exists."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from ._checks import Array


class Jet(NamedTuple):
    """A function's value, gradient and Hessian, with the replicates on the last axis.

    `gradient[j]` and `hessian[j][k]` need only broadcast against `value`, so a
    derivative that is constant can be a plain number.
    """

    value: Any
    gradient: Any
    hessian: Any


def _shifted(point: Sequence[Array] | Array, moves: dict[int, Array]) -> Array:
    return np.array([x + moves[j] if j in moves else x for j, x in enumerate(point)])


def numerical_gradient(
    function: Callable[[Array], Array], point: Array, steps: Array
) -> Array:
    """Differentiate `function` once, by central differences."""
    return np.array(
        [
            (function(_shifted(point, {j: h})) - function(_shifted(point, {j: -h})))
            / (2 * h)
            for j, h in enumerate(steps)
        ]
    )


def numerical_jet(
    function: Callable[[Array], Array], point: Sequence[Array] | Array, steps: Any
) -> Jet:
    """Differentiate `function` twice. A coordinate whose step is None is held fixed."""

    def at(moves: dict[int, Array]) -> Array:
        return function(_shifted(point, moves))

    centre = at({})
    gradient = np.zeros((len(point), *centre.shape))
    hessian = np.zeros((len(point), *gradient.shape))
    bends: dict[int, Array] = {}
    for j, h in enumerate(steps):
        if h is None:
            continue
        up, down = at({j: h}), at({j: -h})
        gradient[j] = (up - down) / (2 * h)
        bend = up + down - 2 * centre
        hessian[j, j] = bend / h**2
        for k, other in bends.items():
            both = at({j: h, k: steps[k]}) + at({j: -h, k: -steps[k]}) - 2 * centre
            hessian[j, k] = hessian[k, j] = (both - bend - other) / (2 * h * steps[k])
        bends[j] = bend
    return Jet(centre, gradient, hessian)


def total(weights: Array, factor: Any) -> Any:
    """Sum `weights * factor` over the observations, without forming the product."""
    if getattr(factor, "ndim", 0) == 2:
        return np.einsum("ij,ij->j", weights, factor)
    if isinstance(factor, int) and factor == 0:
        return 0
    return times(np.add.reduce(weights), factor)


# With one sample, the time goes on calling NumPy and not on arithmetic. These two save
# the call where a derivative is the plain number 0 or 1.


def plus(a: Any, b: Any) -> Any:
    return a if isinstance(b, int) and b == 0 else a + b


def times(a: Any, b: Any) -> Any:
    return a if isinstance(b, int) and b == 1 else a * b
