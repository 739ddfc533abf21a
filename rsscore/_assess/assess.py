"""Three lower bounds on R, which assume nothing, a tail and a family."""

import math
import warnings
from itertools import product

import numpy as np
import pandas as pd
import scipy

from .._checks import ROLES, FitWarning, generator, tail_probabilities, warn
from .._families.weibull import Weibull
from .._fitting.ml import joined
from .._inference.fits import fit, measured_and_known
from .._inference.ranking_check import tells_little, warn_of_vague_designs
from .._inference.results import Fit, ReliabilityFit
from .._numerics import Seed, take
from .._sampling.samples import RankedSample, sample_of
from .distribution_free import Count
from .report import Assessment
from .tail import tail_failure_bound

_RESAMPLES_BEYOND = 10  # Beyond the end, where the bootstrap stands in for r*.
_NEGLIGIBLE = 1e-250  # A 1 - R that is too near underflow to have a bound, or to need one.


def _usual_families() -> dict[str, tuple[object, dict[str, float]]]:
    """Return each family with its fixed parameters. All have two free ones."""
    return {
        "Weibull": (Weibull, {}),
        "lognormal": (scipy.stats.lognorm, {"loc": 0}),
        "gamma": (scipy.stats.gamma, {"loc": 0}),
        "log-logistic": (scipy.stats.fisk, {"loc": 0}),
        "normal": (scipy.stats.norm, {}),
        "Gumbel": (scipy.stats.gumbel_r, {}),
    }


def _ranking(sample: RankedSample) -> str | None:
    """Estimate the ranking, unless it cannot be, or the user knows it and the data cannot."""
    layout = sample._layout
    given = layout.correlation < 1 and tells_little(layout)
    return None if given or layout.first else "estimate"


def _fit_each(role: str, sample: RankedSample) -> dict[str, Fit]:
    """Fit every usual family. One whose support leaves out a value has the status "failed"."""
    if len(sample.ranks) < 3:
        raise ValueError(
            f"{role} has too few values ({len(sample.ranks)}) to compare families with two "
            "parameters; measure at least three units."
        )
    if sample.values.ndim == 1 and (sample.censored != "").all():
        raise ValueError(
            f"Every unit of {role} is censored, so there is no tail to see and no fit to "
            "test; measure some units, or choose a family for rs.fit_reliability."
        )
    batch = sample_of(sample._observed, sample._layout, is_batch=True)
    fits = {
        name: fit(batch, family, fixed=fixed, ranking_correlation=_ranking(sample))
        for name, (family, fixed) in _usual_families().items()
    }
    if sample.values.ndim == 1 and all(f.status[0] == "failed" for f in fits.values()):
        cause = fits["normal"].message[0]
        raise ValueError(f"No family could be fitted to {role}. {cause}")
    return fits


def _compare(role: str, fits: dict[str, Fit], level: float) -> pd.DataFrame:
    """Tabulate the fits by replicate, and keep those that are nearly as likely as the best."""
    best, parts = np.fmax.reduce(np.array([each.loglik for each in fits.values()])), []
    for name, each in fits.items():
        columns = {
            "role": role,
            "family": name,
            "loglik_gap": best - each.loglik,
            "ranking_correlation": each.ranking_correlation,
            "kept": best - each.loglik <= -math.log1p(-level),
            "message": each.message,
        }
        parts.append(pd.DataFrame(columns))
    return pd.concat(parts)


def _bound_for(result: ReliabilityFit, level: float, rng: np.random.Generator) -> dict:
    """Estimate and bound R under one family for each role."""
    resamples = math.ceil(_RESAMPLES_BEYOND / min(level, 1 - level)) - 1
    bound = result.failure_interval(level, side="upper", resamples=resamples, rng=rng)
    return {
        "estimate": result.estimate,
        "lower_bound": 1 - bound.high,
        "failure_probability": result.failure_probability,
        "failure_bound": bound.high,
        "method": bound.method,
    }


def assess(
    *, stress: object, strength: object, confidence_level: float = 0.95, rng: Seed = None
) -> Assessment:
    """Estimate R, with a lower bound that trusts neither the ranking nor a family.

    The bound to report, `lower_bound`, is the tail bound. It counts wherever there are
    data, and a tie counts as half. Below the lowest strength it takes the tail to be no
    heavier than exponential, and above the highest stress no heavier than a power law (or
    exponential, if no stress is positive). It cannot guard against a rare kind of flaw that
    the sample missed. Censoring must be unrelated to the values. An unbalanced design, such
    as MRSS, is taken to be ranked perfectly or at random, whichever is worse.

    For the estimate and for `family_bound`, each role is fitted with the Weibull,
    lognormal, gamma, log-logistic, normal and Gumbel (largest value) families, where its
    values allow. A family is kept unless the best one is more than
    1 / (1 - `confidence_level`) times as likely. Each fit estimates the ranking correlation,
    except that a double design is taken as perfectly ranked, and a design that tells little
    about its ranking keeps a correlation that you gave it.

    Parameters
    ----------
    stress, strength : RankedSample or array_like
        As in `fit_reliability`: they may be censored or batches, and one may be known.
    confidence_level : float
        Of the lower bounds.
    rng : optional
        Anything that `numpy.random.default_rng` takes. It is used only where the
        bootstrap has to stand in for r*, and never for `lower_bound`.

    Examples
    --------
    >>> design = rs.RSS(4, cycles=6)
    >>> report = rs.assess(
    ...     stress=design.draw(rs.Weibull(4, 10), rng=1),
    ...     strength=design.draw(rs.Weibull(8, 16), rng=2),
    ... )
    >>> report.distribution_free_bound < report.lower_bound < report.estimate
    True
    """
    level, rng = tail_probabilities(confidence_level, "upper")[1], generator(rng)
    count = Count(*measured_and_known(stress, strength))
    samples = count.samples
    warn_of_vague_designs({r: s._layout for r, s in samples.items() if _ranking(s)})
    # The report says what happened to each fit, so their own warnings are not needed.
    with warnings.catch_warnings(action="ignore", category=FitWarning):
        fits = {role: _fit_each(role, sample) for role, sample in samples.items()}
        families = pd.concat([_compare(role, own, level) for role, own in fits.items()])
        kept, parts = families[families.kept], []
        for pair in product(_usual_families(), repeat=len(samples)):
            names = dict(zip(samples, pair, strict=True))
            # Adding aligns the replicates, and leaves NaN where either family was dropped.
            own = (kept[(kept.role == r) & (kept.family == names[r])] for r in names)
            gaps = pd.Series(sum(each.loglik_gap for each in own)).dropna()
            if len(gaps):
                alone = [take(fits[r][names[r]]._solution, gaps.index) for r in names]
                result = ReliabilityFit(joined(alone), list(names), True, count.known)
                labels = dict.fromkeys(ROLES, "known") | names | {"loglik_gap": gaps}
                parts.append(pd.DataFrame(labels | _bound_for(result, level, rng)))
    if not parts:
        raise ValueError("No family could be fitted to any replicate; see rs.fit for why.")
    pairs = pd.concat(parts).rename_axis("replicate")
    rows, total = np.unique(pairs.index), families.index.nunique()
    if len(rows) < total:
        warn(
            f"No family could be fitted to {total - len(rows):,} of {total:,} replicates, "
            "whose results are NaN; the report's `families` says why."
        )
    lost = pairs.failure_bound.isna() & ~(pairs.failure_probability < _NEGLIGIBLE)
    if lost.any():
        warn(
            f"For {lost.sum():,} of {len(pairs):,} pairs of families no bound could be found, "
            "so family_bound rests on the others and may be too high; see the report's table."
        )
    results = pairs.sort_values("loglik_gap", kind="stable").groupby("replicate").head(1)
    results = results.reindex(range(total))
    results["family_failure"] = pairs.failure_bound.groupby("replicate").max()
    results.loc[rows, "tail_failure"] = tail_failure_bound(count, rows, level)
    return Assessment(count, level, fits, families, pairs, results)
