"""Expected information, and the large-sample bias and standard error of the estimate of R.

A fit that assumes the wrong ranking is misspecified. It settles where its mean
log-likelihood is highest, which is not at the truth. Its variance about that point is the
sandwich A^-1 B A^-1, where A is minus the mean Hessian and B is the variance of the score.
With the right ranking, A and B are both the Fisher information.
"""

import math
from collections.abc import Collection, Sequence

import numpy as np
import pandas as pd
from scipy.special import expit

from .._adapters.convert import family_of, single_distribution
from .._checks import ROLES, one_of, warn
from .._families.base import BaseFamily
from .._families.reliability import log_odds
from .._fitting.models import checked_model
from .._inference.quantities import logit_of_r, widths
from .._likelihood.model import Model
from .._numerics import LOG_LIMIT, Array, Jet
from .._optimize.newton import newton
from .._sampling.designs import Design, design_layout, designs_by_role
from .._sampling.layout import checked_correlation
from .expectation import Expectation, fitting_scale

_MOST_STEPS = 25  # A regular maximum takes about five, and each is costly.
_BARTLETT = 0.1  # How far A may be from B under the right ranking. Quadrature needs less.
_NO_DATA = (np.zeros(1), np.zeros(1))  # An expectation needs none.


def fisher_information(
    design: Design,
    distribution: object,
    *,
    known: Collection[str] = (),
    ranking_correlation: float = 1.0,
) -> pd.DataFrame:
    """Return the expected information matrix of a whole sample, by quadrature.

    Parameters
    ----------
    design : Design
    distribution : Family or frozen SciPy distribution
    known : collection of str
        Parameters to leave out, such as SciPy's ``"loc"``. One that moves an edge of the
        support may have infinite information, which is refused.
    ranking_correlation : float
        The quality of the ranking, as in `Design.draw`. Under a double design one noisy
        score orders both stages; fits, though, take such a design as perfectly ranked.

    Examples
    --------
    >>> rs.fisher_information(rs.SRS(12), rs.ToppLeone(2)).round(6)
           shape
    shape    3.0
    """
    if not isinstance(design, Design):
        raise ValueError(f"design is {design!r}; give a design such as rs.RSS(4, 5).")
    law = single_distribution("distribution", distribution)
    layout, correlation = design_layout(design), checked_correlation(ranking_correlation)
    model = checked_model({"sample": layout}, family_of(law), fixed=_held(law, known))
    with np.errstate(all="ignore"):
        expectation = Expectation(model.parts[0], law, correlation, correlation)
        _, variance = expectation.moments(list(fitting_scale(law).values()))
    matrix = _finite_information(variance, law)
    names = list(model.rows[0])
    units = np.where(model.logged, [getattr(law, name) for name in names], 1.0)
    return pd.DataFrame(matrix / np.outer(units, units), index=names, columns=names)


def asymptotic_standard_error(
    *,
    stress: object,
    strength: object,
    design: object,
    common: str | None = None,
    known: Collection[str] = (),
    ranking_correlation: float = 1.0,
) -> float:
    r"""Return the large-sample standard error of the ML estimate of R under a design.

    It is :math:`\sqrt{\nabla R^\top I^{-1} \nabla R}`, with :math:`I` the expected
    information. The squared ratio for two designs is their asymptotic efficiency.

    Parameters
    ----------
    stress, strength : Family or frozen SciPy distribution
        Your best guesses, from one family.
    design : Design or dict
        For both samples, or ``{"stress": design, "strength": design}``.
    common : str, optional
        A parameter that the fit will treat as shared.
    known, ranking_correlation
        As in `fisher_information`.

    Examples
    --------
    >>> laws = {"stress": rs.ToppLeone(1), "strength": rs.ToppLeone(3)}
    >>> print(f"{rs.asymptotic_standard_error(**laws, design=rs.SRS(50)):.4f}")
    0.0375
    """
    correlation = checked_correlation(ranking_correlation)
    study = (stress, strength, design, common, known)
    return bias_and_error(*study, assumed=correlation, true=correlation)[1]


def _held(law: BaseFamily, known: Collection[str]) -> dict[str, float]:
    known = [known] if isinstance(known, str) else known
    for name in known:
        one_of("A name in known", name, law._names)
    return {name: getattr(law, name) for name in known}


def _finite_information(matrix: Array, law: BaseFamily) -> Array:
    if not np.isfinite(matrix).all():
        raise ValueError(
            f"The information of {law._label} is infinite, or rests on values too near an "
            'edge of the support for floats. If loc moves that edge, declare known="loc".'
        )
    return matrix


def _score_variance(model: Model, parts: list[Expectation], point: Array) -> Array:
    """Return B, in the coordinates that the solver sees."""
    variance = np.zeros((model.size, model.size))
    for part, values, rows in zip(parts, model.split(point), model.rows, strict=True):
        own = list(rows.values())
        variance[np.ix_(own, own)] += part.moments(values)[1]
    # B changes coordinates as a Hessian does where the gradient is zero.
    jet = Jet(0, np.zeros(point.shape), variance[..., None])
    return model.ridges.chain(jet, point).hessian[..., 0]


def _obeys_bartlett(parts: list[Expectation], common: Sequence[str], point: Array) -> bool:
    """Say whether A equals B under the right ranking, which a corner that moves prevents."""
    model = Model(parts, common)
    A = -model.loglik(point, _NO_DATA).hessian[..., 0]
    B = _score_variance(model, parts, point)
    return np.allclose(A.diagonal(), B.diagonal(), rtol=_BARTLETT, atol=0)


@np.errstate(all="ignore")
def bias_and_error(
    stress: object,
    strength: object,
    design: object,
    common: str | None,
    known: Collection[str],
    assumed: float,
    true: float,
) -> tuple[float, float]:
    """Return the size of the bias in R, and the standard error, given two correlations."""
    laws = list(map(single_distribution, ROLES, (stress, strength)))
    if laws[0]._label != laws[1]._label:
        raise ValueError(
            f"stress is {laws[0]._label} and strength is {laws[1]._label}; "
            "a plan takes one family for both, so give two of its members."
        )
    designs = designs_by_role("design", design)
    layouts = {role: design_layout(each) for role, each in designs.items()}
    fixed = {role: _held(law, known) for role, law in zip(ROLES, laws, strict=True)}
    fitted = checked_model(layouts, family_of(laws[0]), common, fixed)
    if common and not math.isclose(*(getattr(law, common) for law in laws)):
        raise ValueError(
            f"common is {common!r}, but stress and strength differ in it; "
            "give both the same value, or leave common out."
        )
    samples = list(zip(fitted.parts, laws, strict=True))
    parts = [Expectation(*each, assumed, true) for each in samples]
    model = Model(parts, fitted.common)
    point = model.join([fitting_scale(law) for law in laws])
    if assumed == true:
        A = B = _finite_information(_score_variance(model, parts, point), laws[0])
    else:
        optimum = newton(model.loglik, point, _NO_DATA, model.logged, _MOST_STEPS)
        regular = optimum.found[0]
        if regular and not model.regular:
            right = [Expectation(*each, assumed, assumed) for each in samples]
            regular = _obeys_bartlett(right, model.common, point)
        if not regular:
            warn(
                f"Under {design}, a fit that assumes a ranking correlation of {assumed:g} "
                f"when it is {true:g} has no regular maximum to settle on, so worse_rmse is "
                "NaN. Measure it with rs.simulate."
            )
            return math.nan, math.nan
        point, A = optimum.point, -optimum.hessian[..., 0]
        B = _score_variance(model, parts, point)

    psi = logit_of_r({}).at(model, point).item()
    true_psi = log_odds(laws[0], laws[1]).item()
    side = -1 if true_psi > 0 else 1  # The smaller of R and 1 - R keeps its digits.
    bias = float(abs(expit(side * psi) - expit(side * true_psi)))
    if abs(psi) > LOG_LIMIT:
        return bias, 0.0
    slope = logit_of_r({}).jet(model, point, widths(model, A[..., None])).gradient
    bread = np.linalg.solve(A, slope[:, 0])
    return bias, float(expit(psi) * expit(-psi) * np.sqrt(bread @ B @ bread))
