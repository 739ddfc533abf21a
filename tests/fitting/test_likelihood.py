import numpy as np
import pytest
from numpy.testing import assert_allclose
from oracles import LAWS, loglik, parameters
from scipy import stats

import rsscore as rs
from rsscore._fitting.models import checked_model
from rsscore._likelihood.likelihood import chain_rule
from rsscore._numerics import Jet
from rsscore._optimize.newton import newton, newton_step

DESIGNS = [
    (rs.SRS(6), 1),
    (rs.RSS(4), 1),
    (rs.ERSS(5), 1),
    (rs.PRSS(4, 2), 1),
    (rs.MRSS(4), 0.7),
    (rs.DoubleRSS(5, second="erss"), 1),
]


@pytest.mark.parametrize("law", LAWS, ids=repr)
def test_value_matches_the_textbook_on_an_unbalanced_sample(law):
    sample = rs.RankedSample(law.ppf([0.1, 0.6, 0.3, 0.99]), [1, 2, 2, 1], [3, 3, 7, 1])
    assert rs.log_likelihood(sample, law) == pytest.approx(loglik(sample, law))


def test_an_impossible_value_has_zero_likelihood():
    assert rs.log_likelihood(rs.RSS(2).observe([-1, 2]), LAWS[0]) == -np.inf
    assert rs.log_likelihood([-1, 0], rs.Weibull(0.5, 1)) == -np.inf
    assert rs.log_likelihood(rs.RSS(2).observe([1, 0]), rs.Weibull(0.5, 1)) == -np.inf


@pytest.mark.parametrize("correlation", [1, 0.9, 0.1])
def test_at_an_end_of_the_support_only_the_extreme_rank_is_possible(correlation):
    def at(value, rank, flag=""):
        sample = rs.RankedSample([value], [rank], 3, correlation, censored=[flag])
        return rs.log_likelihood(sample, stats.uniform(0, 1))

    # The least of three uniforms has the density 3 at 0. The end is taken at u = 1e-300,
    # where a ranking with a correlation of 0.1 is still 0.8% short of that.
    assert [at(0, 1), at(1, 3)] == pytest.approx([np.log(3)] * 2, abs=0.01)
    assert [at(0, 2, "right"), at(1, 2, "left")] == pytest.approx([0, 0], abs=1e-9)
    assert [at(0, 2), at(1, 1), at(0, 1, "left"), at(1, 3, "right")] == [-np.inf] * 4


@pytest.mark.parametrize(("design", "correlation"), DESIGNS, ids=repr)
@pytest.mark.parametrize("law", LAWS, ids=repr)
def test_score_and_hessian_match_numerical_derivatives(law, design, correlation):
    sample = design.draw(law, rng=1, ranking_correlation=correlation)
    (part,) = checked_model({"sample": sample._layout}, type(law)).parts
    at = np.log(parameters(law)) + 0.2
    found = part.loglik(at[:, None], part.prepare(sample._observed))
    value, gradient, hessian = map(np.array, found)

    def f(logs):
        return rs.log_likelihood(sample, type(law)(*np.exp(logs)))

    def slope(logs, h):
        return np.array([f(logs + e) - f(logs - e) for e in h * np.eye(len(at))]) / (2 * h)

    bends = [
        (slope(at + e, 1e-4) - slope(at - e, 1e-4)) / 2e-3 for e in 1e-3 * np.eye(len(at))
    ]
    assert value[0] == pytest.approx(f(at))
    assert_allclose(gradient[:, 0], slope(at, 1e-5), rtol=1e-6, atol=1e-6)
    assert_allclose(hessian[..., 0], bends, rtol=1e-4, atol=1e-4)


def test_the_chain_rule_on_derivatives_stacked_in_one_array():
    rng = np.random.default_rng(1)
    z, slopes, bends = (rng.normal(size=(*shape, 4, 1)) for shape in [(), (6,), (6, 6)])
    bends = bends + bends.swapaxes(0, 1)
    value, first, second = rng.normal(size=(3, 4, 1))
    log_f = Jet(0, [0] * 6, [[0] * 6] * 6)
    _, gradient, hessian = chain_rule(
        log_f, Jet(value, first, second), Jet(z, slopes, bends)
    )
    assert_allclose(gradient, (first * slopes).sum(axis=1))
    assert_allclose(
        hessian, (first * bends + second * slopes * slopes[:, None]).sum(axis=2)
    )


def test_newton_step_solves_or_at_least_goes_uphill():
    rng = np.random.default_rng(1)
    roots, gradient = rng.normal(size=(200, 4, 4)), rng.normal(size=(4, 200))
    matrices = roots @ roots.transpose(0, 2, 1) - 0.2 * np.eye(4)
    step, concave = newton_step(gradient, -matrices.T)
    assert concave.tolist() == (np.linalg.eigvalsh(matrices)[:, 0] > 0).tolist()
    exact = np.linalg.solve(matrices, gradient.T[..., None])[..., 0].T
    assert_allclose(step[:, concave], exact[:, concave], rtol=1e-8)
    assert ((step * gradient).sum(axis=0) > 0).all()


def test_backtracking_survives_starts_where_plain_newton_diverges():
    def surface(point, centre):
        d = point - centre
        return -np.log1p(d[0] ** 2), -2 * d / (1 + d**2), [2 * (d**2 - 1) / (1 + d**2) ** 2]

    centres = np.array([0.5, 0.99, 7, -40, np.nan])
    peak = newton(
        lambda *args: tuple(map(np.array, surface(*args))),
        np.zeros((1, 5)),
        centres,
        np.array([True]),
    )
    assert peak.found.tolist() == [True] * 4 + [False]
    assert_allclose(peak.point[0, :4], centres[:4], atol=1e-7)
