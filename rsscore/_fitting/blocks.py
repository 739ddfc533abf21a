"""Cutting a batch into blocks whose working arrays stay in the processor's cache."""

from collections.abc import Iterator

import numpy as np

from .._checks import Array

_VALUES_PER_BLOCK = 100_000

# glibc hands freed memory back to the system, and faults it in again for the next
# temporary array, until it has seen one large allocation freed. This is that allocation;
# its pages are never touched.
np.empty(30 << 20, dtype=np.uint8)


def blocks(replicates: Array, units: int) -> Iterator[Array]:
    """Split the indices of some replicates, each of `units` values, into even blocks."""
    count = min(len(replicates), -(-len(replicates) * units // _VALUES_PER_BLOCK))
    if count:
        yield from np.array_split(replicates, count)
