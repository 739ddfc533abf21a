"""Cutting a study into blocks of replicates, and running them in parallel."""

import hashlib
from collections.abc import Callable, Generator, Iterator
from contextlib import closing
from typing import Any, NamedTuple

import numpy as np
from joblib import Parallel, delayed
from joblib.parallel import get_active_backend
from tqdm import tqdm

from .scenarios import Scenario, designs_of, key_of

# A block's most values and most replicates. Other sizes would change every study's numbers.
_BLOCK_VALUES, _BLOCK_REPLICATES = 200_000, 5_000


class Block(NamedTuple):
    """Some replicates of one design in one scenario: the unit of work and of randomness."""

    scenario: Scenario
    key: str  # The scenario's labels, as text.
    design: str
    seed: int
    number: int
    replicates: range

    def stream(self, user: str = "") -> np.random.Generator:
        """Return the block's generator, which nothing else in a study influences."""
        name = repr((self.key, str(self.design), self.number, user))
        digest = hashlib.sha256(name.encode()).digest()
        return np.random.Generator(np.random.SFC64([self.seed, int.from_bytes(digest)]))


def cut(scenario: Scenario, replicates: int, seed: int) -> Iterator[Block]:
    """Yield the blocks of each design in turn."""
    key, every = key_of(scenario), range(int(scenario.replicates or replicates))
    for design in scenario.designs:
        units = max(each.size for each in designs_of(scenario, design).values())
        size = min(max(_BLOCK_VALUES // units, 1), _BLOCK_REPLICATES)
        for number, first in enumerate(every[::size]):
            yield Block(scenario, key, design, seed, number, every[first : first + size])


def run(
    work: Callable[[Block], Any], blocks: list[Block], n_jobs: int | None, progress: bool
) -> Generator[tuple[Block, Any], None, None]:
    """Yield each block with the result of its work, in an order that is always the same."""
    if n_jobs is not None and (not isinstance(n_jobs, int | np.integer) or n_jobs == 0):
        raise ValueError(f"n_jobs is {n_jobs!r}; give a number of workers, or -1 for all.")
    streams = getattr(get_active_backend()[0], "supports_return_generator", False)
    pool = Parallel(n_jobs=n_jobs, return_as="generator" if streams else "list")
    total = sum(len(block.replicates) for block in blocks)
    # Passing disable=False would override the environment's TQDM_DISABLE.
    quiet = {} if progress else {"disable": True}
    style = {"unit": " replicates", "unit_scale": True, "leave": False}
    bar = tqdm(total=total, delay=2, **style, **quiet)

    def results() -> Generator[Any, None, None]:
        yield from pool(delayed(work)(block) for block in blocks)

    with bar, closing(results()) as found:
        for result, block in zip(found, blocks, strict=True):
            bar.update(len(block.replicates))
            yield block, result
