"""r*, against exact intervals and its own promise."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose
from oracles import PAIRS
from scipy import special, stats

import rsscore as rs


def fitted(stress, strength, common, design, replicates=None):
    return rs.fit_reliability(
        stress=design.draw(stress, replicates, rng=1),
        strength=design.draw(strength, replicates, rng=2),
        family=type(stress),
        common=common,
    )


@pytest.mark.parametrize("level", [0.02, 0.5, 0.9, 0.99])
def test_two_exponential_samples_give_the_f_interval(level):
    stress, strength = np.random.default_rng(1).exponential([[1], [4]], (2, 6))
    stress = stress[:4]
    result = rs.fit_reliability(
        stress=stress, strength=strength, family=rs.Weibull, fixed={"shape": 1}
    )
    odds = (
        strength.mean()
        / stress.mean()
        * stats.f(8, 12).ppf([0.5 - level / 2, 0.5 + level / 2])
    )
    ends = result.confidence_interval(level, "rstar")
    assert_allclose(special.logit(ends), np.log(odds), atol=0.01)
    assert ends.method == pickle.loads(pickle.dumps(ends)).method == "rstar"


@pytest.mark.parametrize(("unit", "offset"), [(1, 0), (1e-6, 0), (1e6, -3e7)])
def test_normal_intervals_are_those_of_t_chi_squared_and_the_noncentral_t(unit, offset):
    x = offset + unit * np.random.default_rng(1).normal(size=12)
    fit, mean, sd = rs.fit(x, stats.norm), x.mean(), x.std(ddof=1)
    factor = stats.nct(11, stats.norm.isf(0.1) * 12**0.5).ppf(0.95) / 12**0.5
    low, high = fit.confidence_interval(quantile=0.1, side="lower")
    assert ((mean - low) / sd, high) == (pytest.approx(factor, abs=0.01), np.inf)
    centred = (np.array(fit.confidence_interval("loc")) - mean) / (sd / 12**0.5)
    assert_allclose(centred, stats.t(11).ppf([0.025, 0.975]), atol=0.01)
    exact = sd * np.sqrt(11 / stats.chi2(11).isf([0.025, 0.975]))
    assert_allclose(fit.confidence_interval("scale"), exact, rtol=0.005)


@pytest.mark.parametrize("R", [0.5, 0.9999])
@pytest.mark.parametrize("design", [rs.SRS(5), rs.MRSS(5), rs.DoubleRSS(3, 2)], ids=repr)
def test_a_lower_bound_from_five_units_holds_its_level(design, R):
    laws = rs.Weibull(2, 1), rs.Weibull(2, (R / (1 - R)) ** 0.5)
    low = (
        fitted(*laws, "shape", design, 4000)
        .confidence_interval(0.95, "rstar", side="lower")
        .low
    )
    assert 0.04 < np.mean(low > R) < 0.065


def test_a_tiny_failure_probability_keeps_its_digits():
    result = fitted(rs.Weibull(20, 1), rs.Weibull(20, 30), "shape", rs.RSS(4, 10))
    low, high = result.failure_interval()
    assert 0 < low < result.failure_probability < high < 1e-17
    assert result.failure_interval(0.975, side="upper") == (0, high)
    assert "1 - " in repr(result).splitlines()[3]


def test_the_failure_interval_mirrors_the_one_for_r():
    result = fitted(*PAIRS[3], rs.ERSS(4, 2))
    assert_allclose(
        result.failure_interval()[::-1],
        1 - np.array(result.confidence_interval(0.95, "rstar")),
    )


def test_a_replicate_gets_the_same_interval_alone_as_in_a_batch():
    batch = rs.RSS(3, 2).draw(rs.Weibull(2, 1), 5, rng=1)
    together = rs.fit(batch, rs.Weibull).confidence_interval(quantile=0.1)
    alone = rs.fit(rs.RSS(3, 2).observe(batch.values[3]), rs.Weibull)
    assert_allclose(alone.confidence_interval(quantile=0.1), np.array(together)[:, 3], 1e-6)


def test_at_a_limit_of_the_family_the_bootstrap_stands_in_and_says_so():
    x = np.array([1.0, 1.2, 1.5, 0.9, 1.1, 1.6])
    result = rs.fit_reliability(
        stress=x, strength=4 * x, family=rs.InverseLomax, common="scale"
    )
    with pytest.warns(rs.FitWarning, match="bootstrap stands in"):
        ends = result.confidence_interval(0.9, "rstar", resamples=99, rng=1)
    assert ends.method == "bootstrap"
    assert ends == result.confidence_interval(0.9, "bootstrap", resamples=99, rng=1)
    assert "(bootstrap)" in repr(result)


def test_a_shape_that_the_data_do_not_bound_has_no_upper_end():
    x = rs.SRS(8).draw(rs.InverseLomax(1, 2), 40, rng=1).values
    fit = rs.fit(x, rs.InverseLomax)
    limit = stats.invweibull.logpdf(
        x, 1, scale=1 / (1 / x).mean(axis=1, keepdims=True)
    ).sum(axis=1)
    inside = fit.status == "converged"
    high = (
        rs.fit(x[inside], rs.InverseLomax)
        .confidence_interval("shape", 0.95, "profile")
        .high
    )
    assert (
        np.isinf(high) == (2 * (fit.loglik - limit)[inside] < stats.chi2(1).ppf(0.95))
    ).all()


@pytest.mark.parametrize("family", [stats.norm, stats.logistic])
def test_an_r_that_the_model_fixes_has_no_uncertainty(family):
    result = rs.fit_reliability(
        stress=[1, 3, 8], strength=[2, 4, 5], family=family, common="loc"
    )
    assert result.confidence_interval(0.95, "rstar") == pytest.approx((0.5, 0.5))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "either a parameter"),
        ({"parameter": "shape", "quantile": 0.1}, "either a parameter"),
        ({"parameter": "scale"}, "choose one of 'shape'"),
        ({"quantile": 10}, "quantile is 10"),
    ],
)
def test_bad_quantities_are_named(options, message):
    with pytest.raises(ValueError, match=message):
        rs.fit([1, 2, 4], rs.Weibull, fixed={"scale": 2}).confidence_interval(**options)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("family", [stats.gamma, stats.lognorm])
def test_an_end_beyond_underflow_needs_no_bootstrap(family):
    """With the roles swapped R is near 1e-270, and every refit would search in vain."""
    noise = np.random.default_rng(1).normal(size=(4, 9))
    result = rs.fit_reliability(
        stress=100 + noise[2],
        strength=10 + noise[3],
        family={"stress": family, "strength": stats.gamma},
        fixed={"loc": 0},
    )
    bound = result.confidence_interval(method="rstar", side="lower", resamples=19)
    assert 0 < result.estimate < 1e-250
    assert (bound.low, bound.method) == (0, "rstar")


def test_a_search_that_overflows_is_not_passed_off_as_the_plain_profile():
    """The profile's end is 7.7e6 here, and the release's was the bootstrap's."""
    design = rs.RSS(2, 3)
    x = design.draw(rs.Weibull(0.3, 1), 200, rng=5).values[101]
    limit = 1.5 * np.sort(x)[1]
    result = rs.fit(design.observe(np.minimum(x, limit), censored=x > limit), rs.Weibull)
    with pytest.warns(rs.FitWarning) as caught:
        bound = result.confidence_interval(
            "scale", 0.995, side="upper", resamples=199, rng=1
        )
    assert any("r* does not apply" in str(each.message) for each in caught)
    assert (bound.high, bound.method) == (pytest.approx(9.65e7, rel=1e-3), "bootstrap")


def test_a_flat_profile_is_followed_back_from_an_extreme_estimate():
    """1 - R is estimated at under 1e-100, and the penalty must aim far beyond the end."""
    law = rs.InverseLomax(2, 1)
    strength = rs.SRS(4).draw(law, 40, rng=5).values[[4, 5, 6, 9]]
    load = float(law.ppf(1e-4))
    result = rs.fit_reliability(stress=load, strength=strength, family=rs.InverseLomax)
    assert (result.failure_probability < 1e-100).all()
    low = result.confidence_interval(0.99, "profile").low
    assert low == pytest.approx([0.8555, 0.7865, 0.8384, 0.7869], abs=1e-4)
