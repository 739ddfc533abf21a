"""The SciPy families that are computed by formula, against SciPy itself."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from oracles import loglik
from scipy import integrate, special, stats
from scipy.special import logit

import rsscore as rs
from rsscore._adapters.convert import as_distribution
from rsscore._families.base import from_logit, log_density, tails, to_logit

LAWS = [
    stats.norm(-3, 2),
    stats.logistic(5, 0.5),
    stats.gumbel_r(-1, 3),
    stats.gumbel_l(4, 2),
    stats.lognorm(0.4, 1, 5),
    stats.fisk(3, 1, 5),
    stats.weibull_min(0.8, 1, 5),
    stats.invweibull(4, 1, 5),
    stats.gamma(2.5, 1, 5),
]
each_law = pytest.mark.parametrize("law", LAWS, ids=lambda law: law.dist.name)


@each_law
def test_values_are_scipys(law):
    ours, q = as_distribution("law", law), np.array([1e-7, 0.01, 0.5, 0.9])
    x = np.array([-50, 0, 1, *law.ppf(q), *law.isf(q)])
    with np.errstate(all="ignore"):
        assert_allclose(log_density(ours, x), law.logpdf(x), rtol=1e-7)
        assert_allclose(tails(ours, x), [law.cdf(x), law.sf(x)], rtol=1e-7)
    assert_allclose(from_logit(ours, logit(q)), law.ppf(q), rtol=1e-9)
    assert_allclose(from_logit(ours, -logit(q)), law.isf(q), rtol=1e-7)
    _, far = tails(ours, from_logit(ours, -logit(1e-200)))
    assert far == pytest.approx(1e-200, rel=1e-9, abs=0)


@each_law
@pytest.mark.parametrize("design", [rs.SRS(15), rs.MRSS(4, 4)], ids=["SRS", "MRSS"])
def test_the_peak_and_its_curvature(law, design):
    sample, fixed = design.draw(law, rng=1), {"loc": 1} if law.dist.numargs else {}
    fit = rs.fit(sample, law.dist, fixed=fixed)
    free = [name for name in fit.params if name not in fixed]
    top, errors = (
        np.array([d[n] for n in free]) for d in (fit.params, fit.standard_errors)
    )

    def at(move):
        values = fit.params | dict(zip(free, top + errors * move, strict=True))
        x, k, m = sample.values, sample.ranks, sample.set_size
        u = law.dist.cdf(x, **values)
        ranks = special.xlogy(k - 1, u) + special.xlog1py(m - k, -u)
        return np.sum(law.dist.logpdf(x, **values) + ranks - special.betaln(k, m - k + 1))

    assert fit.loglik == pytest.approx(at(0), abs=1e-7)
    h = 1e-3 * np.eye(2)
    assert_allclose([(at(a) - at(-a)) / 2e-3 for a in h], 0, atol=1e-4)
    bends = [[at(a + b) - at(a - b) - at(b - a) + at(-a - b) for a in h] for b in h]
    assert_allclose(np.diag(np.linalg.inv(bends)) * -4e-6, 1, rtol=1e-3)


@each_law
def test_any_parameter_may_be_fixed(law):
    sample = rs.RSS(3, 4).draw(law, rng=2)
    truth = dict(zip(as_distribution("law", law)._names, law.args, strict=True))
    for free in set(truth) - ({"loc"} if law.dist.numargs else set()):
        fit = rs.fit(sample, law.dist, fixed={k: v for k, v in truth.items() if k != free})
        assert fit.status == "converged"
        assert fit.loglik >= loglik(sample, law)


@pytest.mark.parametrize("family", [stats.weibull_min, stats.fisk, stats.invweibull])
def test_a_fixed_shape_may_be_an_integer(family):
    sample = rs.RSS(3, 6).draw(family(3, 1, 5), rng=1)
    whole, real = (rs.fit(sample, family, fixed={"c": c}) for c in (3, 3.0))
    assert whole.params == real.params


@each_law
@pytest.mark.parametrize("changes", [(0, 0, 1), (0, 1, 0), (1, 1, 1)])
def test_reliability_is_the_integral(law, changes):
    other = law.dist(*np.add(law.args, changes[-len(law.args) :]))
    exact = integrate.fixed_quad(lambda u: law.cdf(other.ppf(u)), 0, 1, n=400)[0]
    assert rs.reliability(stress=law, strength=other) == pytest.approx(exact, abs=2e-5)


@pytest.mark.parametrize("shape", [-0.8, 0, 2.5])
@pytest.mark.parametrize(
    "family", [stats.pearson3, stats.skewnorm], ids=["pearson3", "skewnorm"]
)
def test_skewed_families(family, shape):
    law, q = family(shape, 3, 2), np.array([1e-5, 0.2, 0.7, 1 - 1e-5])
    ours = as_distribution("law", law)
    assert_allclose(from_logit(ours, logit(q)), law.ppf(q), rtol=1e-7)
    assert_allclose(tails(ours, law.ppf(q))[0], q, rtol=1e-6)
    assert_allclose(log_density(ours, law.ppf(q)), law.logpdf(law.ppf(q)))


def test_pearsons_family_without_skew_is_normal_however_far_out():
    x, law = np.array([-45.0, 45.0]), as_distribution("law", stats.pearson3(1e-6))
    assert_allclose(to_logit(law, x), special.log_ndtr(x) - special.log_ndtr(-x))
