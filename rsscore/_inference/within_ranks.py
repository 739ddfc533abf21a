"""The variance of a balanced sample's mean, from the scatter within its ranks."""

import numpy as np

from .._numerics import Array
from .._sampling.layout import Layout
from .._sampling.samples import RankedSample, refuse_censored


def variance_shares(scores: Array, layout: Layout) -> tuple[Array, Array]:
    """Return the shares that add up to the variance of a mean, and their degrees of freedom.

    Both `scores` and the shares have a column per replicate. Differences between ranks are
    part of the design, not of the error, so each rank's scatter is taken by itself.
    """
    shares, freedom, lonely = [], [], []
    for rows, _, _ in layout.kinds():
        if len(rows) > 1:
            shares.append(len(rows) * scores[rows].var(axis=0, ddof=1))
            freedom.append(len(rows) - 1)
        else:
            lonely.append(rows[0])
    if len(lonely) > 1:
        # With one cycle, neighbouring ranks stand in for repeats, which errs on the high side.
        shares.append(len(lonely) * (np.diff(scores[lonely], axis=0) ** 2).mean(axis=0) / 2)
        freedom.append(len(lonely) - 1)
    elif lonely:
        shares.append(scores.var(axis=0, ddof=1))
        freedom.append(len(scores) - 1)
    return np.array(shares) / len(scores) ** 2, np.array(freedom)


def refuse_unless_balanced(name: str, sample: RankedSample, estimate: str) -> None:
    """Stop an estimate that takes the measured values to represent the population."""
    refuse_censored(name, sample, estimate)
    if len(sample.ranks) < 2:
        raise ValueError(f"{name} has too few values (1) for a standard error; give two.")
    if cause := sample._layout.imbalance():
        raise ValueError(
            f"{estimate[0].upper()}{estimate[1:]} would be biased: {name} does not represent "
            f"its population, because {cause}. It needs SRS or balanced RSS; for other "
            "designs use rs.fit or rs.fit_reliability."
        )
