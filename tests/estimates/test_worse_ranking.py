"""What a plan loses when the ranking is worse than hoped."""

from functools import partial

import numpy as np
import pytest
from numpy.testing import assert_allclose
from oracles import PAIRS
from scipy import optimize, special, stats

import rsscore as rs

LAWS = {"stress": rs.Weibull(2, 1), "strength": rs.Weibull(2, 3**0.5), "common": "shape"}
COSTS = {"ranking_cost": 1, "measuring_cost": 50}


def planned(design, standard_error=0.02, **options):
    table = rs.plan(**COSTS, standard_error=standard_error, designs=[design], **options)
    return table.iloc[0]


def simulated_rmse(design, stress, strength, common, true, assumed, replicates=1500):
    fits = rs.fit_reliability(
        stress=design.draw(stress, replicates, 1, true),
        strength=design.draw(strength, replicates, 2, true),
        family=type(stress),
        common=common,
        ranking_correlation=assumed,
    )
    errors = fits.estimate - rs.reliability(stress=stress, strength=strength)
    return np.sqrt(np.mean(errors**2))


def test_the_losses_follow_the_other_columns_and_change_none():
    usual = {**LAWS, **COSTS, "standard_error": 0.02, "designs": [rs.MRSS(6), rs.RSS(6)]}
    table, other = rs.plan(**usual), rs.plan(**usual, worse_correlation=0.5)
    assert list(table)[:5] == ["design", "measured", "ranked", "standard_error", "cost"]
    assert table.iloc[:, :5].equals(other.iloc[:, :5])
    assert table.equals(rs.plan(**usual, worse_correlation=0.9))
    assert (other.worse_rmse > table.worse_rmse).all()


@pytest.mark.parametrize(
    ("pair", "design", "assumed", "true"),
    [
        (PAIRS[0], rs.MRSS(6), 1, 0.9),
        (PAIRS[0], rs.RSS(4), 0.9, 0.5),
        (PAIRS[0], rs.Ranks([1, 4, 4], set_size=5), 1, 0.7),
        (PAIRS[1], rs.PRSS(4), 1, 0.5),
        (PAIRS[2], rs.ERSS(4), 1, 0.7),
        (PAIRS[3], rs.RSS(3), 1, 0.5),
    ],
)
def test_both_losses_match_simulation(pair, design, assumed, true):
    model = dict(zip(("stress", "strength", "common"), pair, strict=True))
    row = planned(design, **model, ranking_correlation=assumed, worse_correlation=true)
    misled = simulated_rmse(row.design, *pair, true, assumed)
    assert row.worse_rmse == pytest.approx(misled, rel=0.06)
    allowed = simulated_rmse(row.design, *pair, true, true)
    assert row.worse_standard_error == pytest.approx(allowed, rel=0.06)


def test_the_bias_of_unranked_medians_is_that_of_a_direct_integral():
    # Ranked at random, "medians of three" are plain normal values. They are fitted with
    # the right centre and too large a scale.
    def minus_loglik(scale):
        def one(x):
            z = x / scale
            return np.log(scale) + z**2 / 2 - special.log_ndtr(z) - special.log_ndtr(-z)

        return stats.norm.expect(one)

    scale = optimize.minimize_scalar(minus_loglik, bounds=(1, 3)).x
    bias = special.ndtr(2 / np.sqrt(2)) - special.ndtr(2 / np.sqrt(2) / scale)
    laws = {"stress": stats.norm(0), "strength": stats.norm(2)}
    row = planned(rs.MRSS(3), 1e-3, **laws, worse_correlation=0)
    assert row.worse_rmse == pytest.approx(bias, rel=1e-3)


@pytest.mark.parametrize("design", [rs.SRS(1), rs.RSS(3), rs.DoubleRSS(3)])
def test_the_sandwich_tends_to_the_information(design):
    row = planned(design, **LAWS, worse_correlation=1 - 1e-7)
    assert_allclose([row.worse_rmse, row.worse_standard_error], row.standard_error, 1e-3)


def test_a_double_design_matches_sorting_by_a_noisy_score():
    row = planned(rs.DoubleRSS(3), **LAWS, worse_correlation=0.8)
    design, rng, pair = row.design, np.random.default_rng(1), {}
    for role in ("stress", "strength"):
        seen = np.sort(rng.standard_normal((1500, design.size, 3, 3)))
        seen = np.sort(np.diagonal(seen, 0, 2, 3))[:, range(design.size), design.ranks - 1]
        scores = 0.8 * seen + 0.6 * rng.standard_normal(seen.shape)
        pair[role] = design.observe(LAWS[role].ppf(special.ndtr(scores)))
    errors = rs.fit_reliability(**pair, family=rs.Weibull, common="shape").estimate - 0.75
    assert row.worse_rmse == pytest.approx(np.sqrt(np.mean(errors**2)), rel=0.05)


@pytest.mark.parametrize("law", [rs.Weibull(2, 1), rs.ToppLeone(2)])
def test_a_double_design_with_an_idle_first_stage_is_a_single_one(law):
    double = rs.DoubleRSS(3, first=rs.SRS(3), second=rs.Ranks([1, 1, 2], set_size=3))
    found, wanted = (
        rs.fisher_information(design, law, ranking_correlation=0.7)
        for design in (double, double.second)
    )
    assert_allclose(found, wanted, rtol=1e-4)


def test_a_list_of_ranks_is_planned_like_the_design_that_it_spells():
    listed, named = (planned(d, **LAWS) for d in (rs.Ranks([1, 3, 2], 3, 7), rs.RSS(3)))
    assert listed.design == rs.Ranks([1, 3, 2], 3, named.design.cycles)
    assert_allclose(listed.iloc[1:].astype(float), named.iloc[1:].astype(float))


def test_known_parameters_may_differ_between_the_roles():
    laws = {"stress": rs.Weibull(2, 1), "strength": rs.Weibull(4, 1.5)}
    row = planned(rs.MRSS(3), **laws, known=["shape"], worse_correlation=0.6)
    pair = {r: row.design.draw(laws[r], 600, i, 0.6) for i, r in enumerate(laws)}
    fixed = {role: {"shape": law.shape} for role, law in laws.items()}
    fits = rs.fit_reliability(**pair, family=rs.Weibull, fixed=fixed, ranking_correlation=1)
    errors = fits.estimate - rs.reliability(**laws)
    assert row.worse_rmse == pytest.approx(np.sqrt(np.mean(errors**2)), rel=0.08)


@pytest.mark.parametrize(
    "family", [partial(stats.genextreme, 0.2), stats.laplace], ids=["an edge", "a corner"]
)
def test_a_maximum_that_is_not_regular_is_announced(family):
    with pytest.warns(rs.FitWarning, match="no regular maximum") as caught:
        row = planned(rs.PRSS(4), stress=family(0), strength=family(2))
    assert caught[0].filename == __file__
    assert np.isnan(row.worse_rmse)
    assert row.worse_standard_error > row.standard_error


@pytest.mark.parametrize(
    ("worse", "message"),
    [(0.9, "above the ranking_correlation of 0.8"), (-1, "is -1"), ("low", "is 'low'")],
)
def test_a_bad_worse_correlation_is_named(worse, message):
    with pytest.raises(ValueError, match=message):
        planned(rs.RSS(3), **LAWS, ranking_correlation=0.8, worse_correlation=worse)


def test_a_scipy_family_with_a_shape_is_planned_like_our_own():
    ours = {"stress": rs.Nakagami(1.5, 1), "strength": rs.Nakagami(3, 4)}
    scipys = {"stress": stats.nakagami(1.5), "strength": stats.nakagami(3, scale=2)}
    found, wanted = (
        planned(rs.MRSS(3), **scipys, known=["loc"]),
        planned(rs.MRSS(3), **ours),
    )
    assert_allclose(found.iloc[1:].astype(float), wanted.iloc[1:].astype(float), rtol=1e-3)
