"""Maximum likelihood: where to start, and which of several peaks to keep."""

from typing import Any

import numpy as np

from .._checks import Array
from .blocks import blocks
from .likelihood import Model
from .screening import Outcome, screen
from .solution import Solution
from .solver import Peak, climb, take


def maximise(model: Model, columns: tuple[Array, ...]) -> Solution:
    """Fit every replicate by maximum likelihood."""
    outcome = screen(model, columns)
    peak = Peak.unknown(model.size, len(outcome))
    offsets = np.zeros((len(model.ridges.anchors), len(outcome)))
    solve = _apart if model.common is None and len(columns) > 1 else _together
    with np.errstate(all="ignore"):
        for block in blocks(np.flatnonzero(outcome == 0), max(map(len, columns))):
            found, offsets[:, block] = solve(model, model.prepare(take(columns, block)))
            for whole, part in zip(peak, found, strict=True):
                whole[..., block] = part
    outcome[(outcome == 0) & np.isnan(peak.value)] = Outcome.NO_PEAK
    peak.point[:, outcome > 0] = np.nan
    for anchor, limit in zip(
        model.ridges.anchors, model.ridges.at_limit(peak.point), strict=True
    ):
        peak.point[anchor, limit] = 0.0
        outcome[limit] = Outcome.BOUNDARY
    return Solution(model, columns, peak.point, offsets, outcome, peak)


def _apart(model: Model, data: tuple[Any, ...]) -> tuple[Peak, Array]:
    """Fit samples that share nothing one by one, and stack the results."""
    peaks, offsets = zip(
        *(_together(model.alone(i), (part,)) for i, part in enumerate(data)), strict=True
    )
    point = np.vstack([peak.point for peak in peaks])
    hessian = np.zeros((model.size, *point.shape))
    for peak, slots in zip(peaks, model.slots, strict=True):
        own = list(slots.values())
        hessian[np.ix_(own, own)] = peak.hessian
    return Peak(point, np.sum([peak.value for peak in peaks], axis=0), hessian), np.vstack(
        offsets
    )


def _together(model: Model, data: tuple[Any, ...]) -> tuple[Peak, Array]:
    """Climb from the family's first guess, then from any rivals, and keep the highest."""
    guesses, common = _starts(model, data, model.fixed), model.common
    if common is None:
        best = _climb_from(model, data, (guesses[0][0],))
        rivals = [np.array([g[j] for j in model.slots[0]]) for g in guesses[0][1:]]
    else:
        sizes = [len(layout) for layout in model.layouts]
        firsts = [own[0][common] for own in guesses]
        pooled = (sizes[0] * firsts[0] + sizes[1] * firsts[1]) / sum(sizes)
        best = _climb_from(model, data, _given_common(model, data, pooled))
        rivals = [guess[common][None] for own in guesses for guess in own[1:]]
        if not model.ridges.anchors and model.family._names()[common] != "shape":
            # Samples that lie far apart can give a common scale a peak near each of them.
            slot = model.slots[0][common]
            close = (firsts[0] - firsts[1]) ** 2 * -best[0].hessian[slot, slot] < sum(sizes)
            rivals += [np.where(close, np.nan, first)[None] for first in firsts]

    wanted = [np.flatnonzero(~np.isnan(rival).any(axis=0)) for rival in rivals]
    if sum(map(len, wanted)):
        index = np.concatenate(wanted)
        values, some = np.hstack(list(map(take, rivals, wanted))), take(data, index)
        guess = (
            (dict(zip(model.slots[0], values, strict=True)),)
            if common is None
            else _given_common(model, some, values[0])
        )
        _keep_higher(best, _climb_from(model, some, guess), index)
    return best


def _starts(model: Model, data: tuple[Any, ...], known: dict[int, Any]) -> list[list[Any]]:
    pairs = zip(data, model.selections, strict=True)
    return [model.family._starts(part, g.expected, known) for part, g in pairs]


def _given_common(model: Model, data: tuple[Any, ...], value: Array) -> tuple[Any, ...]:
    assert model.common is not None
    guesses = [
        list(s[0]) for s in _starts(model, data, {**model.fixed, model.common: value})
    ]
    for guess in guesses:
        guess[model.common] = value
    return tuple(guesses)


def _climb_from(
    model: Model, data: tuple[Any, ...], guess: tuple[Any, ...]
) -> tuple[Peak, Array]:
    pairs = zip(guess, model.slots, strict=True)
    entries = {slot: own[j] for own, slots in pairs for j, slot in slots.items()}
    start, offsets = model.ridges.fold(np.array([entries[i] for i in range(model.size)]))
    return climb(model.surface, start, (data, offsets), model.logged), offsets


def _keep_higher(
    best: tuple[Peak, Array], rivals: tuple[Peak, Array], index: Array
) -> None:
    """Overwrite each replicate of `best` with its highest rival, if that is really higher."""
    heights = rivals[0].value
    wins = np.flatnonzero(heights > np.fmax(best[0].value[index], -np.inf) + 1e-7)
    wins = wins[np.argsort(-heights[wins], kind="stable")]
    wins = wins[np.unique(index[wins], return_index=True)[1]]
    for whole, part in zip((*best[0], best[1]), (*rivals[0], rivals[1]), strict=True):
        whole[..., index[wins]] = part[..., wins]
