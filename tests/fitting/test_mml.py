import numpy as np
import pytest
from numpy.testing import assert_allclose
from oracles import loglik
from scipy import optimize

import rsscore as rs
from rsscore._fitting import mml

LAW = rs.Weibull(2, 3)


def linearised_score(z, k, m, level):
    """The tangent to a unit's score at `level`, found by differencing the score itself."""

    def score(z):
        hazard = np.exp(z)
        return 1 - (m - k + 1) * hazard + (k - 1) * hazard / np.expm1(hazard)

    t = np.log(-np.log(1 - level))
    return score(t) + (score(t + 1e-5) - score(t - 1e-5)) / 2e-5 * (z - t)


@pytest.mark.parametrize(
    "design", [rs.SRS(7), rs.RSS(4, 2), rs.ERSS(5), rs.PRSS(4)], ids=repr
)
def test_solves_the_linearised_equations(design):
    samples = [design.draw(LAW, rng=1), rs.MRSS(3, 2).draw(rs.Weibull(2, 5), rng=2)]

    def equations(v):
        locations, by_shape = [], 0
        for sample, location in zip(samples, v[1:], strict=True):
            k, m, y = sample.ranks, sample.set_size, np.log(sample.values)
            level = k / (m + 1) if m > 1 else (y.argsort().argsort() + 1) / (len(y) + 1)
            z = v[0] * (y - location)
            locations.append(linearised_score(z, k, m, level).sum())
            by_shape += len(z) + z @ linearised_score(z, k, m, level)
        return [by_shape, *locations]

    shape, *locations = optimize.root(equations, [2, 1, 1.5]).x
    result = rs.fit_reliability(
        stress=samples[0],
        strength=samples[1],
        family=rs.Weibull,
        common="shape",
        method="mml",
    )
    found = [result.stress.shape, result.stress.scale, result.strength.scale]
    assert_allclose(found, [shape, *np.exp(locations)], rtol=1e-6)
    exact = loglik(samples[0], result.stress) + loglik(samples[1], result.strength)
    assert result.loglik == pytest.approx(exact)
    assert 0 < result.standard_error < 0.2


def test_sorting_is_within_cycles_whatever_the_order_of_ranks():
    values = np.array([3.0, 1, 2, 9, 7, 8])
    by_hand = rs.fit(rs.RSS(3, 2).observe([1, 2, 3, 7, 8, 9]), rs.Weibull, method="mml")
    for ranks in ([1, 2, 3] * 2, [3, 1, 2] * 2):
        fit = rs.fit(
            rs.RankedSample(values, ranks, 3), rs.Weibull, method="mml", sort_cycles=True
        )
        assert fit.params == pytest.approx(by_hand.params)
    with pytest.raises(ValueError, match="whole cycles"):
        rs.fit(
            rs.RankedSample(values, [1, 1, 2, 2, 3, 3], 3),
            rs.Weibull,
            method="mml",
            sort_cycles=True,
        )


def test_a_bad_replicate_fails_alone():
    fit = rs.fit([[1, 2, 4], [2, 2, 2], [0, 1, 2]], rs.Weibull, method="mml")
    assert fit.status.tolist() == ["converged", "failed", "failed"]
    assert fit.loglik[0] == pytest.approx(
        rs.fit([1, 2, 4], rs.Weibull, method="mml").loglik
    )


def test_samples_with_equal_ranks_share_their_tangents():
    mml.tangents.cache_clear()
    for values in ([1, 2, 4], [2, 3, 7]):
        sample = rs.RankedSample(values, [1, 2, 2], set_size=3, ranking_correlation=0.8)
        rs.fit(sample, rs.Weibull, method="mml")
    assert mml.tangents.cache_info().misses == 1
