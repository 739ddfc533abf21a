"""Fitting one sample, or a stress and a strength sample together."""

import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np

from .._checks import one_of
from .._families.adapter import as_distribution
from .._fitting.likelihood import checked_model
from .._fitting.ml import maximise
from .._fitting.mml import modified
from .._fitting.screening import MESSAGES, Outcome, refuse_bad_sample
from .._fitting.solution import Solution
from .._sampling.samples import RankedSample, as_sample, paired
from .resampling import FitWarning
from .results import Fit, ReliabilityFit


def _solve(
    samples: dict[str, RankedSample],
    family: Any,
    common: str | None,
    fixed: Mapping[str, float] | None,
    method: str,
    sort_cycles: bool,
) -> tuple[Solution, bool, str]:
    one_of("method", method, ("ml", "mml"))
    if sort_cycles and method != "mml":
        raise ValueError(
            'sort_cycles belongs to method="mml"; ML uses the ranks as they are.'
        )
    model = checked_model(family, [s._layout for s in samples.values()], common, fixed)
    for name, sample in samples.items():
        refuse_bad_sample(model, name, sample._columns, sample._is_batch)
    columns = tuple(s._columns for s in samples.values())
    solution = (
        maximise(model, columns)
        if method == "ml"
        else modified(model, columns, sort_cycles)
    )
    if not sample._is_batch and solution.outcome[0] > Outcome.BOUNDARY:
        warnings.warn(MESSAGES[solution.outcome[0]], FitWarning, stacklevel=3)
    return solution, sample._is_batch, method


def fit(
    sample: Any,
    family: Any,
    *,
    method: str = "ml",
    fixed: Mapping[str, float] | None = None,
    sort_cycles: bool = False,
) -> Fit:
    r"""Fit a family to a sample, by maximising :math:`\sum \log f(x) + \log g(F(x))`.

    Parameters
    ----------
    sample : RankedSample or array_like
        Plain values are a simple random sample. In a batch, a replicate that cannot be
        fitted gets the status "failed"; for a single sample, bad values raise ValueError.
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

    Examples
    --------
    >>> sample = rs.RSS(3, cycles=2).observe([2.1, 3.0, 4.4, 1.7, 3.3, 3.9])
    >>> result = rs.fit(sample, rs.Weibull)
    >>> print(result.status, f"{result.params['shape']:.2f}")
    converged 4.27
    """
    samples = {"sample": as_sample("sample", sample)}
    return Fit(*_solve(samples, family, None, fixed, method, sort_cycles))


def fit_reliability(
    *,
    stress: Any,
    strength: Any,
    family: Any,
    common: str | None = None,
    method: str = "ml",
    fixed: Mapping[str, float] | None = None,
    sort_cycles: bool = False,
) -> ReliabilityFit:
    """Estimate R = P(stress < strength) by fitting a family to two independent samples.

    Parameters
    ----------
    stress, strength : RankedSample or array_like
        They may have different designs and sizes. Batches are paired row by row.
    family, method, sort_cycles
        As in `fit`.
    common : str, optional
        The name of a parameter that the two distributions share.
    fixed : mapping, optional
        Known parameters by name. They hold for both samples.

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
    samples = paired(stress, strength)
    return ReliabilityFit(*_solve(samples, family, common, fixed, method, sort_cycles))


def log_likelihood(sample: Any, distribution: Any) -> Any:
    r"""Return :math:`\sum \log f(x) + \log g(F(x))` at a given distribution.

    A batch gives one value per replicate. With a single sample, a distribution whose
    parameters are one-dimensional arrays gives one value for each of their entries.

    Examples
    --------
    >>> sample = rs.RankedSample([0.5], ranks=[2], set_size=2)
    >>> print(f"{np.exp(rs.log_likelihood(sample, rs.ToppLeone(1))):.2f}")
    1.50
    """
    ranked, law = as_sample("sample", sample), as_distribution("distribution", distribution)
    if len(law._shape) > 1:
        raise ValueError(
            f"The parameters have shape {law._shape}; flatten them with ravel."
        )
    x, g = ranked._columns, ranked._layout.selection(law._reversed)
    value = law.logpdf(x).sum(axis=0)
    if g.ranked:
        with np.errstate(all="ignore"):
            z = np.clip(law._safe_link(x), -1e300, 690)
            value = np.where(value == -np.inf, value, value + g.log_g(z).value)
    return value if ranked._is_batch or law._shape else value.item()
