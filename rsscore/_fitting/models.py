"""Building a model from a user's arguments, and refusing those that make none."""

from collections.abc import Collection, Mapping
from dataclasses import replace

import numpy as np

from .._adapters.convert import as_family
from .._checks import between, by_role, is_number, one_of
from .._likelihood.censored import Censored
from .._likelihood.likelihood import Likelihood
from .._likelihood.model import Model
from .._likelihood.ranking import ANGLE, EstimatedRanking
from .._sampling.layout import Layout, checked_correlation

_RANKINGS = (None, "estimate", "common")
_FIRST_CORRELATION = 0.8  # Where its estimate starts: typical, and clear of both ends.


def _held(family: object, common: str | None, fixed: object) -> dict[str, float]:
    """Return the fixed parameters on the fitting scale, if they leave one to estimate."""
    plain = as_family(family)
    label, logged = plain._label, dict(zip(plain._names, plain._logged, strict=True))
    one_of(f"For {label}, common", common, (None, *logged))
    if not isinstance(fixed, Mapping):
        raise ValueError(f'fixed is {fixed!r}; give values by name, such as {{"loc": 0}}.')
    held = {}
    for name, value in fixed.items():
        one_of(f"For {label}, a name in fixed", name, logged)
        number = between(f"The fixed {name}", value, 0 if logged[name] else -np.inf, np.inf)
        held[name] = float(np.log(number)) if logged[name] else number
    if common in fixed:
        raise ValueError(
            f"{common} is both common and fixed; a fixed value already holds for both "
            "samples, so leave common out."
        )
    if not set(logged) - {common, *fixed}:
        raise ValueError(
            f"With common={common!r} and fixed={dict(fixed)}, {label} has no parameter left "
            "that a sample could estimate for itself; free one of them."
        )
    return held


def checked_model(
    layouts: Mapping[str, Layout],
    family: object,
    common: str | None = None,
    fixed: object = None,
    ranking: Mapping[str, object] | None = None,
    censored: Collection[str] = (),
) -> Model:
    """Build a model with a part for each role.

    For each role, `ranking` may give a correlation to assume, or say "estimate" or "common".
    """
    families, ranking = by_role("family", family, layouts), ranking or {}
    given = by_role("fixed", {} if fixed is None else fixed, layouts, {})
    parts: list[Likelihood] = []
    for role, values in given.items():
        held, layout = _held(families[role], common, values), layouts[role]
        own = as_family(families[role], values, [common] if common else [])
        kind = Censored if role in censored else Likelihood
        if is_number(choice := ranking.get(role)):
            layout, choice = replace(layout, correlation=checked_correlation(choice)), None
        one_of("ranking_correlation, unless a number,", choice, _RANKINGS)
        if choice and (layout.ranked or layout.first):
            kind, layout = EstimatedRanking, replace(layout, correlation=_FIRST_CORRELATION)
        parts.append(kind(own, layout, held))
    labels = [part.family._label for part in parts]
    if common is not None and (len(parts) == 1 or len(set(labels)) > 1):
        raise ValueError(
            f"common is {common!r}, but only two samples fitted with one family can share a "
            f"parameter, and here the fit is {' and '.join(labels)}; leave common out."
        )
    shared = [common] if common else []
    estimated = sum(isinstance(part, EstimatedRanking) for part in parts)
    if "common" in ranking.values() and estimated > 1:
        shared.append(ANGLE)
    return Model(parts, shared)
