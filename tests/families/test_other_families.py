"""SciPy's families, and one that a user adds without derivatives."""

import pickle
from dataclasses import dataclass

import numpy as np
import pytest
from numpy.testing import assert_allclose
from oracles import best, loglik, same_law, sorted_sets
from scipy import stats

import rsscore as rs

DESIGN = rs.RSS(4, cycles=6)


@pytest.mark.parametrize(
    ("law", "fixed"),
    [
        (stats.norm(-5, 2), {}),
        (stats.norm(3e9, 1e7), {}),
        (stats.norm(3e-9, 1e-10), {}),
        (stats.gumbel_r(3, 2), {}),
        (stats.lognorm(0.5, scale=40), {"loc": 0}),
        (stats.lognorm(1e-3, scale=40), {"loc": 0}),
        (stats.gamma(0.6, scale=1e-6), {"loc": 0}),
        (stats.beta(2, 3), {"loc": 0, "scale": 1}),
        (stats.genextreme(-0.1, 10, 2), {}),
    ],
)
def test_fit_is_the_maximum(law, fixed):
    sample = DESIGN.draw(law, rng=1)
    fit = rs.fit(sample, law.dist, fixed=fixed)
    assert fit.status == "converged"
    assert fit.loglik == pytest.approx(loglik(sample, fit.distribution), abs=1e-6)
    errors = {
        name: error for name, error in fit.standard_errors.items() if name not in fixed
    }

    def nearby(moves):
        moved = zip(errors.items(), moves - 1, strict=True)
        changes = {name: fit.params[name] + error * move for (name, error), move in moved}
        return loglik(sample, law.dist(**{**fit.params, **changes}))

    assert best(nearby, np.full(len(errors), 1.2))[1] == pytest.approx(fit.loglik, abs=1e-5)


def test_normal_srs_has_the_closed_form():
    x = np.random.default_rng(1).normal(size=30)
    fit = rs.fit(x, stats.norm)
    assert_allclose(list(fit.params.values()), [x.mean(), x.std()], rtol=1e-6)
    assert_allclose(
        list(fit.standard_errors.values()), x.std() / np.sqrt([30, 60]), rtol=1e-4
    )


@pytest.mark.parametrize("common", [None, "shape"])
def test_scipy_weibull_agrees_with_ours(common):
    pair = {
        "stress": DESIGN.draw(rs.Weibull(2, 1), 3, rng=1),
        "strength": rs.MRSS(3, 5).draw(rs.Weibull(2, 2), 3, rng=2, ranking_correlation=0.8),
    }
    ours = rs.fit_reliability(**pair, family=rs.Weibull, common=common)
    theirs = rs.fit_reliability(
        **pair, family=stats.weibull_min, common=common and "c", fixed={"loc": 0}
    )
    assert_allclose(theirs.estimate, ours.estimate, rtol=1e-6)
    assert_allclose(theirs.standard_error, ours.standard_error, rtol=1e-3)
    assert_allclose(theirs.confidence_interval(), ours.confidence_interval(), rtol=1e-5)
    assert_allclose(pickle.loads(pickle.dumps(theirs)).loglik, ours.loglik)


def test_frozen_distributions_are_drawn_like_sorted_sets():
    law = stats.gamma(2, loc=-1, scale=3)
    literal = law.ppf(sorted_sets(np.random.default_rng(1), rs.RSS(3), 3000))
    assert same_law(rs.RSS(3).draw(law, 3000, rng=2).values, literal)


def test_refusals():
    with pytest.raises(ValueError, match="outside the support"):
        rs.fit([1, 2, -3], stats.lognorm, fixed={"loc": 0})
    with pytest.raises(ValueError, match="continuous"):
        rs.fit([1, 2, 3], stats.poisson)
    with pytest.raises(ValueError, match="without parameter values"):
        rs.fit([1, 2, 3], stats.norm(0, 1))
    with pytest.raises(ValueError, match="does not allow"):
        DESIGN.draw(stats.norm(0, -1))
    with pytest.raises(ValueError, match="'loc', 'scale'"):
        rs.fit([1, 2, 3], stats.norm, fixed={"mean": 0})


def test_a_fit_without_a_peak_says_so():
    with pytest.warns(rs.FitWarning, match="fixed="):
        fit = rs.fit(DESIGN.draw(stats.expon(), rng=1).values, stats.uniform)
    assert fit.status == "failed"
    assert "No maximum" in repr(fit)


@dataclass(frozen=True)
class Exponential(rs.Family):
    rate: float

    def _logpdf(self, x):
        return np.log(self.rate) - self.rate * x

    def _link(self, x):
        return np.log(self.rate * x)

    def _inverse_link(self, z):
        return np.exp(z) / self.rate

    @classmethod
    def _starts(cls, data, expected, known):
        return [[-np.log(np.median(data, axis=0))]]


def test_a_users_family_needs_no_derivatives():
    sample = DESIGN.draw(Exponential(4), rng=1)
    ours, same = rs.fit(sample, Exponential), rs.fit(sample, rs.Weibull, fixed={"shape": 1})
    assert ours.params["rate"] == pytest.approx(1 / same.params["scale"], rel=1e-6)
    assert rs.reliability(stress=Exponential(3), strength=Exponential(1)) == pytest.approx(
        0.75
    )


@pytest.mark.filterwarnings("error::rsscore.FitWarning")
def test_a_scipy_family_gets_the_same_intervals_as_ours():
    pair = {
        "stress": rs.MRSS(4, 3).draw(rs.Weibull(2, 1), rng=1, ranking_correlation=0.7),
        "strength": rs.PRSS(5, 2).draw(rs.Weibull(3, 2), rng=2),
    }
    ours = rs.fit_reliability(**pair, family=rs.Weibull)
    theirs = rs.fit_reliability(**pair, family=stats.weibull_min, fixed={"loc": 0})
    for method in ("wald", "profile", "bootstrap"):
        options = {"method": method, "resamples": 39, "rng": 1}
        assert theirs.confidence_interval(**options) == pytest.approx(
            ours.confidence_interval(**options), abs=1e-4
        )
