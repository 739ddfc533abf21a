"""Fitting one sample, or a stress and a strength sample together."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np

from .._adapters.convert import as_distribution, is_distribution, single_distribution
from .._checks import ROLES, between, by_role, is_number, one_of, warn
from .._families.base import link, log_density, shape_of
from .._fitting import outcomes
from .._fitting.ml import maximise
from .._fitting.mml import modified
from .._fitting.models import checked_model
from .._fitting.outcomes import MESSAGES, Outcome, Solution
from .._likelihood.censored import Censored
from .._numerics import LOG_LIMIT, Array
from .._sampling.samples import RankedSample, as_sample, paired
from .ranking_check import evidence_of_poor_ranking, warn_of_vague_designs
from .results import Fit, ReliabilityFit

_ROUNDING = 1e-9  # In a tabulated log g whose true value is 0.


def _solve(
    samples: dict[str, RankedSample],
    family: object,
    common: str | None,
    fixed: object,
    method: str,
    sort_cycles: bool,
    correlation: object,
) -> tuple[Solution, list[str], bool]:
    """Return the solution, the roles of its samples, and whether they are batches."""
    one_of("method", method, ("ml", "mml"))
    if sort_cycles and method != "mml":
        raise ValueError('sort_cycles belongs to method="mml"; ML takes ranks as they are.')
    ranking = by_role("ranking_correlation", correlation, samples, None)
    layouts = {role: sample._layout for role, sample in samples.items()}
    observed = {role: sample._observed for role, sample in samples.items()}
    censored = [role for role, own in observed.items() if own.censored is not None]
    build = partial(checked_model, layouts, family, common, fixed, censored=censored)
    model, is_batch = build(ranking), next(iter(samples.values())).values.ndim == 2
    for part, (role, own) in zip(model.parts, observed.items(), strict=True):
        outcomes.refuse_small_sample(role, part, own)
    estimator = maximise if method == "ml" else partial(modified, sort_cycles=sort_cycles)
    solution = estimator(model, tuple(observed.values()))

    estimated = [role for role in samples if isinstance(ranking[role], str)]
    warn_of_vague_designs({role: layouts[role] for role in estimated})
    assumed = any(ranking[role] is None and layouts[role].ranked for role in samples)
    if not is_batch and not solution.usable[0]:
        for part, (role, own) in zip(model.parts, observed.items(), strict=True):
            outcomes.refuse_bad_sample(role, part, own)
        if solution.outcome[0] == Outcome.ALL_CENSORED:
            raise ValueError(MESSAGES[Outcome.ALL_CENSORED])
        warn(MESSAGES[solution.outcome[0]])
    elif not is_batch and assumed and not estimated:
        freed = partial(build, dict.fromkeys(samples, "common"))
        if cause := evidence_of_poor_ranking(solution, freed):
            warn(
                f"This fit assumes perfect ranking, which the data deny: {cause}, unless "
                "the family is wrong. The estimate may be biased and its intervals too "
                'narrow; use ranking_correlation="estimate".'
            )
    return solution, list(samples), is_batch


def fit(
    sample: object,
    family: object,
    *,
    method: str = "ml",
    fixed: Mapping[str, float] | None = None,
    sort_cycles: bool = False,
    ranking_correlation: str | float | None = None,
) -> Fit:
    r"""Fit a family to a sample, by maximising :math:`\sum \log f(x) + \log g(F(x))`.

    Parameters
    ----------
    sample : RankedSample or array_like
        Plain values, or a ``scipy.stats.CensoredData``, are a simple random sample. In a
        batch, a replicate that cannot be fitted gets the status "failed"; for a single
        sample, bad values raise ValueError. Inspection data, in which every unit is left-
        or right-censored, are fitted if the likelihood has a maximum.
    family : type or SciPy distribution
        For instance ``rs.Weibull`` or ``scipy.stats.lognorm``.
    method : {"ml", "mml"}
        Maximum likelihood, or the closed-form modification of Tiku (1967) for Weibull.
        With small sets MML keeps some bias, however many cycles there are.
    fixed : mapping, optional
        Known parameters by name, such as ``{"loc": 0}``.
    sort_cycles : bool
        For MML, sort the values within each cycle before weighting them. This reproduces
        Akgül and Şenoğlu's table, and is usually less efficient.
    ranking_correlation : "estimate" or float, optional
        "estimate" fits it along with the family, and every interval then allows for its
        uncertainty. By default it is the sample's own; if that is 1, a single fit warns
        when the data clearly deny it. Giving a number here, even 1, skips that test.

    Examples
    --------
    >>> sample = rs.RSS(3, cycles=2).observe([2.1, 3.0, 4.4, 1.7, 3.3, 3.9])
    >>> result = rs.fit(sample, rs.Weibull)
    >>> print(result.status, f"{result.params['shape']:.2f}")
    converged 4.27
    """
    samples = {"sample": as_sample("sample", sample)}
    options = (fixed, method, sort_cycles, ranking_correlation)
    return Fit(*_solve(samples, family, None, *options))


def fit_reliability(
    *,
    stress: object,
    strength: object,
    family: object,
    common: str | None = None,
    method: str = "ml",
    fixed: Mapping[str, Any] | None = None,
    sort_cycles: bool = False,
    ranking_correlation: object = None,
) -> ReliabilityFit:
    """Estimate R = P(stress < strength) by fitting families to two independent samples.

    Parameters
    ----------
    stress, strength : RankedSample or array_like
        They may have different designs and sizes. Batches are paired row by row. One of
        the two may be known instead, as a number or a distribution.
    family : type, SciPy distribution or mapping
        One for both, or ``{"stress": family, "strength": family}``.
    method, sort_cycles
        As in `fit`.
    common : str, optional
        The name of a parameter that the two distributions share.
    fixed : mapping, optional
        Known parameters by name. They hold for both samples, unless they are given by
        role, as in ``{"stress": {"loc": 0}}``.
    ranking_correlation : {"estimate", "common"}, float or mapping, optional
        As in `fit`. "estimate" fits one for each sample, and "common" one for both. It too
        may be given by role.

    Examples
    --------
    >>> design = rs.RSS(4, cycles=5)
    >>> result = rs.fit_reliability(
    ...     stress=design.draw(rs.Weibull(2, 1), rng=1),
    ...     strength=design.draw(rs.Weibull(2, 2), rng=2),
    ...     family=rs.Weibull,
    ...     common="shape",
    ... )
    >>> print(f"{result.estimate:.2f} {result.standard_error:.2f}")
    0.78 0.04
    """
    samples, known = measured_and_known(stress, strength)
    options = (fixed, method, sort_cycles, ranking_correlation)
    return ReliabilityFit(*_solve(samples, family, common, *options), known)


def measured_and_known(
    stress: object, strength: object
) -> tuple[dict[str, RankedSample], dict[str, Any]]:
    """Sort the two roles into samples, and numbers or distributions that are known."""
    measured = {}
    known: dict[str, Any] = {}
    for role, value in zip(ROLES, (stress, strength), strict=True):
        if is_number(value):
            known[role] = between(role, value, -np.inf, np.inf)
        elif not isinstance(value, RankedSample) and is_distribution(value):
            known[role] = single_distribution(role, value)
        else:
            measured[role] = value
    if not measured:
        raise ValueError(
            "Both stress and strength are known, so there is nothing to fit; give one as a "
            "sample, or use rs.reliability."
        )
    return paired(**measured), known


@np.errstate(all="ignore")
def log_likelihood(sample: object, distribution: object) -> float | Array:
    r"""Return :math:`\sum \log f(x) + \log g(F(x))` at a given distribution.

    A batch gives one value per replicate, which is NaN for one that holds a NaN. With a
    single sample, parameters that are one-dimensional arrays give one value for each of their
    entries. A censored unit adds the log of its chance of lying beyond its limit.

    Examples
    --------
    >>> sample = rs.RankedSample([0.5], ranks=[2], set_size=2)
    >>> print(f"{np.exp(rs.log_likelihood(sample, rs.ToppLeone(1))):.2f}")
    1.50
    """
    ranked, law = as_sample("sample", sample), as_distribution("distribution", distribution)
    if len(shape := shape_of(law)) > 1:
        raise ValueError(f"The parameters have shape {shape}; flatten them with ravel.")
    (x, marks), layout = ranked._observed, ranked._layout
    part, log_f = Censored(law, layout, {}), log_density(law, x)
    terms = log_f if marks is None else np.where(marks == 0, log_f, 0)
    if layout.ranked or marks is not None:
        z = link(law, x)
        # At an end of the support log g is -inf or at least 0, and u = 1e-300 shows which.
        ends, near = [z == -np.inf, z == np.inf], [-LOG_LIMIT, np.log(LOG_LIMIT)]
        z = np.select(ends, near, np.minimum(z, LOG_LIMIT))
        log_g = (part.g.log_g(z) if marks is None else part.terms(z, marks)).value
        log_g[np.any(ends, axis=0) & (log_g < -_ROUNDING)] = -np.inf
        terms = np.vstack([terms, log_g])
    # A chance of zero outweighs an infinite density.
    value = np.where((terms == -np.inf).any(axis=0), -np.inf, terms.sum(axis=0))
    value = np.where(np.isnan(x).any(axis=0), np.nan, value)
    return value if ranked.values.ndim == 2 or shape else value.item()
