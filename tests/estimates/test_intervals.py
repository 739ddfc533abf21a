from functools import partial

import numpy as np
import pytest
from numpy.testing import assert_allclose
from oracles import PAIRS, best
from scipy import optimize, special, stats

import rsscore as rs


def fitted(stress, strength, common, design, replicates=None, **options):
    pair = {
        "stress": design.draw(stress, replicates, rng=1, **options),
        "strength": design.draw(strength, replicates, rng=2, **options),
    }
    return pair, rs.fit_reliability(**pair, family=type(stress), common=common)


def two_laws(family, common, free, own):
    """Build the stress and strength from the nuisance parameters and one more."""
    a, b, c = np.exp(np.clip([*free, 0, 0][:3], -15, 15))
    if family is rs.ToppLeone:
        return family(a), family(own)
    if common is None:
        return family(a, b), family(c, own)
    return (
        (family(a, b), family(a, own))
        if common == "shape"
        else (family(a, b), family(own, b))
    )


@pytest.mark.parametrize(
    ("stress", "strength", "common"), [*PAIRS, (rs.Weibull(2, 1), rs.Weibull(3, 2), None)]
)
def test_profile_ends_lie_where_a_constrained_search_puts_them(stress, strength, common):
    pair, result = fitted(stress, strength, common, rs.RSS(3, 4))
    family = type(stress)
    size = 1 if family is rs.ToppLeone else 2 if common else 3

    def laws(v):
        return dict(zip(pair, two_laws(family, common, v[:-1], np.exp(v[-1])), strict=True))

    for end in result.confidence_interval(0.9):
        found = optimize.minimize(
            lambda v: -sum(rs.log_likelihood(pair[r], law) for r, law in laws(v).items()),
            np.full(size + 1, 0.3),
            constraints={
                "type": "eq",
                "fun": lambda v, R=end: rs.reliability(**laws(v)) - R,
            },
            method="SLSQP",
            tol=1e-10,
        )
        assert 2 * (result.loglik + found.fun) == pytest.approx(
            stats.chi2.ppf(0.9, 1), abs=1e-3
        )


def test_profile_leaves_a_boundary_when_that_is_higher():
    pair, result = fitted(*PAIRS[2], rs.SRS(6), 60)
    ends = np.array(result.confidence_interval())
    for i in np.flatnonzero(result.status == "boundary")[:6]:
        for end in ends[:, i]:

            def constrained(v, i=i, odds=end / (1 - end)):
                shape, scale = np.exp(np.clip(v, -18, 18))
                laws = rs.InverseLomax(shape, scale), rs.InverseLomax(shape * odds, scale)
                samples = (sample.values[i] for sample in pair.values())
                return sum(map(rs.log_likelihood, samples, laws))

            drop = result.loglik[i] - best(constrained, [0.5, 0.5])[1]
            assert 2 * drop == pytest.approx(3.8415, abs=1e-3)


def test_wald_and_bootstrap_against_the_exact_f_interval():
    _, result = fitted(*PAIRS[1], rs.SRS(3))
    centre = special.logit(result.estimate)
    wald = special.expit(centre + stats.norm.ppf([0.025, 0.975]) * np.sqrt(2 / 3))
    assert_allclose(result.confidence_interval(method="wald"), wald, rtol=1e-5)
    exact = centre + np.log(stats.f.ppf([0.025, 0.975], 6, 6))
    ends = result.confidence_interval(method="bootstrap", resamples=199_999, rng=1)
    assert_allclose(special.logit(ends), exact, atol=0.025)
    assert np.abs(special.logit(result.confidence_interval()) - exact).min() > 0.04


@pytest.mark.parametrize("method", ["wald", "profile", "bootstrap"])
def test_one_sided_bounds_are_ends_of_two_sided_intervals(method):
    _, result = fitted(*PAIRS[0], rs.DoubleRSS(3, 2))
    low, high = result.confidence_interval(0.9, method, rng=1)
    assert_allclose(result.confidence_interval(0.95, method, side="lower", rng=1), [low, 1])
    assert_allclose(
        result.confidence_interval(0.95, method, side="upper", rng=1), [0, high]
    )
    half = result.confidence_interval(0.5, method, side="lower", rng=1).low
    assert half == pytest.approx(result.estimate, abs=0.03)


def test_the_bootstrap_bound_holds_its_level_where_the_root_is_a_pivot():
    _, result = fitted(rs.ToppLeone(1), rs.ToppLeone(3), None, rs.SRS(2), 10_000)
    low, _ = result.confidence_interval(0.9, "bootstrap", side="lower", resamples=9, rng=1)
    assert np.mean(low > 0.75) == pytest.approx(0.1, abs=3 * np.sqrt(0.09 / 10_000))


def test_near_a_boundary_the_bootstrap_removes_most_of_the_bounds_excess_misses():
    stress, strength = rs.InverseLomax(1, 2), rs.InverseLomax(3, 2)
    _, result = fitted(stress, strength, "scale", rs.SRS(10), 3000)
    bound = partial(result.confidence_interval, 0.9, side="lower", resamples=9, rng=1)
    profile, bootstrap = (np.mean(bound(m).low > 0.75) for m in ("profile", "bootstrap"))
    assert abs(bootstrap - 0.1) < (profile - 0.1) / 2


@pytest.mark.parametrize("correlation", [1, 0.5])
def test_profile_covers(correlation):
    _, result = fitted(*PAIRS[0], rs.MRSS(4, 5), 4000, ranking_correlation=correlation)
    low, high = result.confidence_interval()
    truth = rs.reliability(stress=PAIRS[0][0], strength=PAIRS[0][1])
    assert 0.93 < np.mean((low < truth) & (truth < high)) < 0.965


@pytest.mark.parametrize("size", [2, 3, 5])
@pytest.mark.parametrize(("stress", "strength", "common"), PAIRS)
def test_tiny_samples_get_intervals(stress, strength, common, size):
    _, result = fitted(stress, strength, common, rs.RSS(size), 300)
    low, high = result.confidence_interval()
    assert ((low <= result.estimate) & (result.estimate <= high) & (low < high)).all()


def test_mml_gets_the_likelihoods_profile():
    pair, ml = fitted(*PAIRS[0], rs.RSS(3, 4))
    mml = rs.fit_reliability(**pair, family=rs.Weibull, common="shape", method="mml")
    assert mml.confidence_interval() == ml.confidence_interval()


def test_an_interval_that_cannot_be_found_warns():
    result = rs.fit_reliability(
        stress=[1, 2, 3], strength=[901, 902, 903], family=stats.norm
    )
    assert (result.estimate, result.standard_error) == (1, 0)
    with pytest.warns(rs.FitWarning, match="far apart"):
        result.confidence_interval()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"confidence_level": 95}, "confidence_level is 95"),
        ({"method": "bca"}, "method is 'bca'"),
        ({"side": "left"}, "side is 'left'"),
        ({"method": "bootstrap", "resamples": 20}, "at least 39"),
    ],
)
def test_bad_options_are_named(options, message):
    with pytest.raises(ValueError, match=message):
        fitted(*PAIRS[1], rs.SRS(3))[1].confidence_interval(**options)
