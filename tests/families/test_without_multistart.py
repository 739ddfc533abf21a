"""A two-method family skips the multistart only where that changes nothing."""

from dataclasses import dataclass

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import rsscore as rs
from rsscore._fitting import ml


@dataclass(frozen=True)
class InverseLomax(rs.Family):
    shape: float
    scale: float

    def logpdf(self, x):
        depth = np.log1p(self.scale / x)
        return np.log(self.shape * self.scale / x**2) - (self.shape + 1) * depth

    def cdf(self, x):
        return np.exp(-self.shape * np.log1p(self.scale / x))


@dataclass(frozen=True)
class Cauchy(rs.Family):
    centre: float
    width: float

    def logpdf(self, x):
        return stats.cauchy.logpdf(x, self.centre, self.width)

    def cdf(self, x):
        return stats.cauchy.cdf(x, self.centre, self.width)


@dataclass(frozen=True)
class Mixture(rs.Family):
    a: float
    b: float

    def logpdf(self, x):
        return np.logaddexp(
            np.log(0.3 / self.a) - x / self.a, np.log(0.7 / self.b) - x / self.b
        )

    def cdf(self, x):
        return -0.3 * np.expm1(-x / self.a) - 0.7 * np.expm1(-x / self.b)


def pair(stress, strength):
    design = rs.RSS(3, 4)
    return {
        "stress": design.draw(stress, 60, rng=1),
        "strength": design.draw(strength, 60, rng=2),
    }


@pytest.mark.parametrize("common", [None, "scale"])
def test_maxima_limits_and_R_are_those_of_the_family_with_formulas(common):
    samples = pair(rs.InverseLomax(0.5, 2), rs.InverseLomax(3, 2))
    ours, theirs = (
        rs.fit_reliability(**samples, family=kind, common=common)
        for kind in (InverseLomax, rs.InverseLomax)
    )
    converged = theirs.status == "converged"
    assert ours.status.tolist() == theirs.status.tolist()
    assert_allclose(ours.loglik, theirs.loglik, atol=1e-4)
    assert_allclose(ours.estimate[converged], theirs.estimate[converged], atol=1e-5)


@pytest.mark.parametrize(
    ("family", "stress", "strength", "common"),
    [
        (Cauchy, stats.cauchy(), stats.cauchy(6), "centre"),  # A maximum near each sample.
        (
            Mixture,
            stats.expon(),
            stats.lognorm(1.5),
            None,
        ),  # Either part may be the longer.
    ],
)
def test_several_maxima_are_still_searched(family, stress, strength, common, monkeypatch):
    samples = pair(stress, strength)
    ours = rs.fit_reliability(**samples, family=family, common=common)
    monkeypatch.setattr(ml, "_LEAST_UNITS", np.inf)
    searched = rs.fit_reliability(**samples, family=family, common=common)
    assert (ours.loglik > searched.loglik - 1e-6).all()


def test_a_plain_study_needs_no_multistart(monkeypatch):
    sample = rs.RSS(4, 10).draw(stats.cauchy(5, 2), 20, rng=1)
    monkeypatch.delattr(ml, "multistart")
    assert (rs.fit(sample, Cauchy).status == "converged").all()


@pytest.mark.parametrize(("name", "scipy_name"), [("centre", "loc"), ("width", "scale")])
def test_a_parameter_may_be_fixed(name, scipy_name, monkeypatch):
    sample = rs.RSS(4, 10).draw(stats.cauchy(2, 2), 3, rng=1)
    theirs = rs.fit(sample, stats.cauchy, fixed={scipy_name: 2})
    monkeypatch.delattr(ml, "multistart")
    assert_allclose(rs.fit(sample, Cauchy, fixed={name: 2}).loglik, theirs.loglik)
