"""The parametric bootstrap: redrawing the same design from given parameters."""

import warnings
from collections.abc import Callable

import numpy as np

from .._checks import Array
from .._fitting.blocks import blocks
from .._fitting.ml import maximise
from .._fitting.solution import Solution


class FitWarning(UserWarning):
    """Something could not be computed. The message says what, and how often."""


def resample(
    solution: Solution,
    vector: Array,
    statistic: Callable[[Solution, Array], Array],
    resamples: int,
    rng: np.random.Generator,
) -> Array:
    """Return `statistic(refit, parents)` with a row per resample and a column per replicate.

    The design is drawn at the parameters `vector`, and `parents` holds the replicate that
    each resample belongs to. One that cannot be fitted is NaN, and a warning counts them.
    """
    model, usable = solution.model, solution.usable
    result = np.full((len(solution.outcome), resamples), np.nan)
    places = (usable[:, None] * resamples + np.arange(resamples)).ravel()
    for block in blocks(places, max(map(len, solution.columns))):
        parents = block // resamples
        pairs = zip(model.distributions(vector[:, parents]), model.layouts, strict=True)
        columns = tuple(layout.draw(law, len(block), rng) for law, layout in pairs)
        with np.errstate(all="ignore"):
            result.flat[block] = statistic(maximise(model, columns), parents)
    if lost := int(np.isnan(result[usable]).sum()):
        warnings.warn(
            f"{lost:,} of {len(places):,} bootstrap resamples could not be fitted; "
            "the result rests on the others.",
            FitWarning,
            stacklevel=4,
        )
    return result.T
