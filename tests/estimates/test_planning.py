from dataclasses import dataclass

import numpy as np
import pytest
from numpy.testing import assert_allclose
from oracles import PAIRS
from scipy import special, stats

import rsscore as rs

LAWS = {"stress": rs.Weibull(2, 1), "strength": rs.Weibull(2, 2), "common": "shape"}


def test_srs_information_has_the_closed_forms():
    tilt = 1 - np.euler_gamma
    weibull = [[(tilt**2 + np.pi**2 / 6) / 4, -tilt / 3], [-tilt / 3, 4 / 9]]
    assert_allclose(rs.fisher_information(rs.SRS(1), rs.Weibull(2, 3)), weibull, rtol=1e-8)
    nakagami = np.diag([special.polygamma(1, 2) - 1 / 2, 2 / 9])
    assert_allclose(
        rs.fisher_information(rs.SRS(1), rs.Nakagami(2, 3)), nakagami, atol=1e-9
    )
    normal = rs.fisher_information(rs.SRS(1), stats.norm(5, 2))
    assert_allclose(normal, np.diag([1 / 4, 1 / 2]), atol=1e-6)
    lognormal = rs.fisher_information(rs.SRS(1), stats.lognorm(2), known=["loc"])
    assert_allclose(lognormal, np.diag([1 / 2, 1 / 4]), atol=1e-6)


@pytest.mark.parametrize("m", [2, 5, 40])
def test_rss_gain_for_an_exponential_scale(m):
    found = rs.fisher_information(rs.RSS(m), rs.Weibull(1, 1), known=["shape"])
    assert_allclose(found, m * (1 + (m - 1) * 2 * (special.zeta(3) - 1)), rtol=1e-7)


def test_random_ranking_gains_nothing():
    blind = rs.fisher_information(rs.ERSS(4), rs.Weibull(2, 3), ranking_correlation=0)
    assert_allclose(blind, rs.fisher_information(rs.SRS(4), rs.Weibull(2, 3)), rtol=1e-6)


@pytest.mark.parametrize(("stress", "strength", "common"), PAIRS)
def test_standard_error_matches_simulation(stress, strength, common):
    design = {"stress": rs.DoubleRSS(3, 30, second="erss"), "strength": rs.PRSS(4, 25)}
    laws = {"stress": stress, "strength": strength}
    pair = {role: design[role].draw(laws[role], 1200, rng=i) for i, role in enumerate(laws)}
    spread = rs.fit_reliability(**pair, family=type(stress), common=common).estimate.std()
    predicted = rs.asymptotic_standard_error(**laws, design=design, common=common)
    assert spread == pytest.approx(predicted, rel=0.08)


def test_plan_reaches_the_target_with_the_fewest_cycles():
    table = rs.plan(**LAWS, standard_error=0.02, ranking_cost=1, measuring_cost=50)
    assert table.cost.is_monotonic_increasing
    assert table.design[0].set_size == 6
    for option in table.itertuples():
        design = option.design
        error = rs.asymptotic_standard_error(**LAWS, design=design)
        assert option.standard_error == pytest.approx(error)
        assert error <= 0.02 < error * np.sqrt(design.cycles / (design.cycles - 1))
        assert option.cost == 2 * (50 * design.size + design.units_ranked)


@pytest.mark.parametrize(
    ("design", "needs_family"),
    [
        (rs.SRS(1), False),
        (rs.RSS(5), False),
        (rs.ERSS(3), False),  # It measures ranks 1, 2 and 3, as RSS does.
        (rs.MRSS(2), False),
        (rs.Ranks([3, 1, 2, 2, 1, 3], set_size=3), False),
        (rs.DoubleRSS(3), False),
        (rs.ERSS(4), True),
        (rs.MRSS(3), True),
        (rs.PRSS(6), True),
        (rs.Ranks([1, 2, 3, 3], set_size=3), True),
        (rs.DoubleRSS(4, second="erss"), True),
        (rs.DoubleRSS(3, first="matched"), True),
    ],
    ids=repr,
)
def test_a_design_needs_a_family_if_its_units_do_not_follow_the_population(
    design, needs_family
):
    costs = {"ranking_cost": 1, "measuring_cost": 50, "worse_correlation": 1}
    table = rs.plan(**LAWS, **costs, standard_error=0.02, designs=[design])
    assert table.needs_family.tolist() == [needs_family]
    pooled = design.draw(stats.uniform(), 5000, rng=1).values.ravel()
    assert (stats.kstest(pooled, "uniform").pvalue < 1e-6) == needs_family


def test_srs_is_cheapest_when_ranking_costs_more_than_measuring():
    table = rs.plan(**LAWS, standard_error=0.02, ranking_cost=5, measuring_cost=1)
    assert type(table.design[0]) is rs.SRS


def test_the_mark_is_the_last_column_and_selects_srs_and_rss():
    table = rs.plan(**LAWS, standard_error=0.02, ranking_cost=1, measuring_cost=50)
    assert list(table)[5:] == ["worse_rmse", "worse_standard_error", "needs_family"]
    assert {type(design) for design in table.design[~table.needs_family]} == {
        rs.SRS,
        rs.RSS,
    }
    assert {type(design) for design in table.design[table.needs_family]} == {
        rs.ERSS,
        rs.MRSS,
        rs.PRSS,
    }


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"standard_error": 0}, "standard_error is 0"),
        ({"ranking_cost": -1}, "ranking_cost is -1"),
        ({"strength": rs.Weibull(3, 2)}, "differ in it"),
        ({"strength": rs.Nakagami(2, 2)}, "one family"),
        ({"designs": [rs.RSS]}, "designs holds"),
    ],
)
def test_bad_plans_are_named(change, message):
    usual = {**LAWS, "standard_error": 0.02, "ranking_cost": 1, "measuring_cost": 1}
    with pytest.raises(ValueError, match=message):
        rs.plan(**{**usual, **change})


@pytest.mark.parametrize("shape", [2, -4])
def test_information_about_a_shape_that_has_no_effect_in_one_tail(shape):
    def squared_score(x):
        return (
            x * np.exp(stats.norm.logpdf(shape * x) - stats.norm.logcdf(shape * x))
        ) ** 2

    law = stats.skewnorm(shape)
    found = rs.fisher_information(rs.SRS(1), law, known=["loc", "scale"])
    assert found.a.a == pytest.approx(law.expect(squared_score, lb=-9, ub=9), rel=1e-3)


def test_a_subclass_of_a_design_is_rebuilt_with_the_cycles_that_it_needs():
    @dataclass(frozen=True, slots=True)
    class Mine(rs.RSS):
        pass

    laws = {"stress": rs.ToppLeone(1), "strength": rs.ToppLeone(3)}
    costs = {"standard_error": 0.03, "ranking_cost": 1, "measuring_cost": 10}
    table = rs.plan(**laws, **costs, designs=[Mine(3, 2), rs.RSS(3)])
    assert table.design[0] == Mine(3, table.design[1].cycles)
    assert table.cost[0] == table.cost[1]
