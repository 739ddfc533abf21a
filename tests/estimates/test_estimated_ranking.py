"""The ranking's correlation as a parameter, and the warning when it is wrongly taken as 1."""

import warnings

import numpy as np
import pytest
from oracles import LAWS, best, parameters

import rsscore as rs

DESIGN = rs.RSS(4, 5)


def unknowing(design, law, correlation, replicates=None, rng=1):
    return design.observe(design.draw(law, replicates, rng, correlation).values)


def pair(design, correlation, replicates=None, rng=0):
    return {
        "stress": unknowing(design, rs.Weibull(2, 1), correlation, replicates, 2 * rng),
        "strength": unknowing(
            design, rs.Weibull(2, 3**0.5), correlation, replicates, 2 * rng + 1
        ),
    }


@pytest.mark.parametrize("law", LAWS[:2], ids=repr)
def test_the_estimate_is_the_top_of_the_fits_with_a_known_correlation(law):
    sample = unknowing(rs.ERSS(3, 8), law, 0.7)
    fit = rs.fit(sample, type(law), ranking_correlation="estimate")
    found = fit.ranking_correlation
    below, at, above = (
        rs.fit(sample, type(law), ranking_correlation=found + move)
        for move in (-0.01, 0, 0.01)
    )
    assert at.loglik == pytest.approx(fit.loglik, abs=1e-4)
    assert max(below.loglik, above.loglik) < at.loglik
    assert parameters(at.distribution) == pytest.approx(
        parameters(fit.distribution), rel=1e-4
    )


def test_the_profile_ranges_over_the_correlation_too():
    sample = unknowing(rs.RSS(2, 12), rs.ToppLeone(2), 0.7)
    fit = rs.fit(sample, rs.ToppLeone, ranking_correlation="estimate")
    law = rs.ToppLeone(fit.confidence_interval("shape", 0.95, "profile").low)

    def loglik(v):
        ranked = rs.RankedSample(
            sample.values, sample.ranks, 2, round(np.cos(v[0]) ** 2, 2)
        )
        return rs.log_likelihood(ranked, law)

    assert 2 * (fit.loglik - best(loglik, [0.8])[1]) == pytest.approx(3.841, abs=0.01)


@pytest.mark.parametrize("correlation", [0.5, 1])
def test_intervals_cover(correlation):
    result = rs.fit_reliability(
        **pair(DESIGN, correlation, 1000),
        family=rs.Weibull,
        common="shape",
        ranking_correlation="estimate",
    )
    low, high = result.confidence_interval(0.95, "rstar")
    assert 0.93 < np.mean((low < 0.75) & (high > 0.75)) < 0.97


def test_one_correlation_for_both_or_one_by_role():
    samples = {**pair(DESIGN, 0.7), "family": rs.Weibull}
    one = rs.fit_reliability(**samples, ranking_correlation="common")
    two = rs.fit_reliability(**samples, ranking_correlation="estimate")
    assert one.ranking_correlation["stress"] == one.ranking_correlation["strength"]
    assert one.loglik < two.loglik
    mixed = rs.fit_reliability(
        **samples, ranking_correlation={"stress": "estimate", "strength": 0.6}
    )
    assert mixed.ranking_correlation == {**two.ranking_correlation, "strength": 0.6}
    ends = one.confidence_interval(0.8, "bootstrap", resamples=99, rng=1)
    assert ends == pytest.approx(one.confidence_interval(0.8, "rstar"), abs=0.05)


def warnings_in(count, correlation):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        for i in range(count):
            rs.fit_reliability(
                **pair(DESIGN, correlation, rng=i), family=rs.Weibull, common="shape"
            )
    assert all(
        "perfect ranking" in str(each.message) and each.filename == __file__
        for each in caught
    )
    return len(caught)


def test_a_single_fit_warns_when_its_data_deny_perfect_ranking():
    assert warnings_in(300, 1) <= 8
    assert warnings_in(40, 0.5) >= 36


def test_large_sets_are_checked_without_a_second_fit():
    with pytest.warns(rs.FitWarning, match="too far from where their ranks"):
        rs.fit(unknowing(rs.RSS(100), LAWS[0], 0.9), rs.Weibull)


def test_the_bias_of_mml_is_not_taken_for_a_poor_ranking():
    design = rs.ERSS(20, 3)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        for seed in range(25):
            rs.fit(design.draw(rs.Weibull(1.5, 1), rng=seed), rs.Weibull, method="mml")
    assert len(caught) <= 1
    with pytest.warns(rs.FitWarning, match="too far from where their ranks"):
        rs.fit(unknowing(rs.RSS(100), rs.Weibull(2, 1), 0.9), rs.Weibull, method="mml")


def test_medians_are_said_to_tell_little():
    with pytest.warns(rs.FitWarning, match="tell little"):
        fit = rs.fit(
            unknowing(rs.MRSS(4, 5), LAWS[0], 0.8),
            rs.Weibull,
            ranking_correlation="estimate",
        )
    assert "tells little" in repr(fit)


@pytest.mark.parametrize(
    ("design", "options", "message"),
    [
        (rs.DoubleRSS(3), {"ranking_correlation": "estimate"}, "double design"),
        (DESIGN, {"ranking_correlation": "estimate", "method": "mml"}, "estimated ranking"),
        (DESIGN, {"ranking_correlation": "guess"}, "'estimate', 'common'"),
        (DESIGN, {"ranking_correlation": 80}, "from 0 to 1"),
    ],
)
def test_refusals(design, options, message):
    with pytest.raises(ValueError, match=message):
        rs.fit(design.draw(LAWS[0], rng=1), rs.Weibull, **options)


def test_rstar_with_an_estimated_ranking_gives_the_released_ends():
    batch = rs.RSS(4, cycles=4).draw(rs.Weibull(2, 1), 40, 5, 0.8)
    result = rs.fit(batch, rs.Weibull, ranking_correlation="estimate")
    low = result.confidence_interval(quantile=0.1).low[[4, 8, 11]]
    assert low == pytest.approx([0.0799007285, 0.1647021343, 0.2038994771], rel=1e-7)
