from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import rsscore as rs

ML = partial(rs.fit_reliability, family=rs.Weibull, common="shape")
ESTIMATORS = {"ML": ML, "MML": partial(ML, method="mml")}


def scenario(scale=2, **options):
    designs = {"SRS": rs.SRS(6), "RSS": {"stress": rs.RSS(3, 2), "strength": rs.RSS(2, 3)}}
    laws = {"stress": rs.Weibull(2, 1), "strength": rs.Weibull(2, scale)}
    return rs.Scenario(**{**laws, "designs": designs, **options})


def test_summary_matches_the_replicates_across_blocks():
    options = {"replicates": 12_000, "seed": 1}
    table = rs.simulate(scenario(), ESTIMATORS, **options).set_index(
        ["design", "estimator"]
    )
    each = rs.simulate_estimates(scenario(), ESTIMATORS, **options)
    assert each.estimate.is_unique
    each["square"] = (each.estimate - 0.8) ** 2
    groups = each.groupby(["design", "estimator"], sort=False)
    assert_allclose(table["mean"], groups.estimate.mean())
    assert_allclose(table.bias_error, groups.estimate.sem())
    assert_allclose(table.mse, groups.square.mean())
    assert_allclose(table.mse_error, groups.square.sem())
    assert_allclose(
        table.mse_dominance, groups.square.agg(lambda s: s.max() ** 2 / (s @ s))
    )
    assert_allclose(table.efficiency["RSS"], table.mse["SRS"] / table.mse["RSS"])


def test_reported_errors_match_the_scatter_of_repeated_studies():
    repeats = [scenario(labels={"run": i}) for i in range(200)]
    table = rs.simulate(repeats, ESTIMATORS, replicates=400, seed=1)
    cell = table.query("design == 'RSS' and estimator == 'MML'")
    for measure in ("mean", "mse", "efficiency", "estimator_efficiency"):
        assert cell[measure].std() == pytest.approx(
            cell[f"{measure}_error"].mean(), rel=0.2
        )


def test_failures_and_boundaries_are_counted():
    def flaky(sample):
        status = np.resize(["converged", "boundary", "failed", "converged"], 100)
        return {"shape": np.resize([1, 3, 99, np.nan], 100), "status": status}

    one = rs.Scenario(population=rs.ToppLeone(1), designs={"SRS": rs.SRS(3)})
    result = rs.simulate(one, {"flaky": flaky}, replicates=100).iloc[0]
    counts = result[["replicates", "converged", "boundary", "failed", "mean", "mse"]]
    assert counts.tolist() == [100, 25, 25, 50, 2, 2]


def test_another_scenario_or_estimator_changes_nothing():
    def noisy(stress, strength, rng):
        return rng.random(len(stress.values))

    alone = rs.simulate(scenario(), {"ML": ML}, replicates=50, seed=1)
    among = rs.simulate(
        [scenario(3), scenario()], {"x": noisy, "ML": ML}, replicates=50, seed=1
    )
    assert among.mse.tolist()[5::2] == alone.mse.tolist()
    other = rs.simulate(scenario(), {"ML": ML}, replicates=50, seed=2)
    assert not other.mse.equals(alone.mse)


def test_a_short_run_prints_nothing(capsys):
    table = rs.simulate(scenario(replicates=7), ESTIMATORS)
    assert table.replicates.tolist() == [7] * 4
    assert capsys.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: rs.simulate([scenario(), scenario()], ESTIMATORS), "tells them apart"),
        (lambda: rs.simulate([], ESTIMATORS), "at least one"),
        (lambda: rs.simulate(scenario(), ML), "functions by name"),
        (lambda: rs.simulate(scenario(), ESTIMATORS, replicates=1), "replicates is 1"),
        (lambda: rs.simulate(scenario(), ESTIMATORS, n_jobs=0), "n_jobs is 0"),
        (lambda: rs.simulate(scenario(), {"x": lambda **_: 0.5}), "one value per row"),
        (lambda: rs.simulate(scenario(), {"x": lambda **_: {"q": [0] * 1000}}), "truth="),
        (lambda: rs.simulate(scenario(labels={"mse": 1}), ESTIMATORS), "rename"),
        (lambda: scenario(stress=None), "give stress and strength"),
        (lambda: scenario(designs={"RSS": (rs.RSS(2), rs.RSS(3))}), '"stress": design'),
    ],
)
def test_bad_studies_are_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_the_comparison_rule():
    cells = rs.compare(
        ["1.00", "1.00", "1.0", "1.00", "2.50", "2.50"],
        [1.064, 1.066, 1.066, 1.0, 2.505, 2.506],
        [0.01, 0.01, 0.01, 0.01, 0, 0],
        replicates=3000,
        printed_replicates=1000,
        dominance=[0, 0, 0, 0.6, 0, 0],
    )
    assert_allclose(cells.z, [2.95, 3.05, 0.8, 0, 0, np.inf])
    assert cells.verdict.tolist() == [
        "agrees",
        "differs",
        "agrees",
        "unstable",
        "agrees",
        "differs",
    ]


@pytest.mark.parametrize(
    ("printed", "rerun"), [(2.5, 1), ("", 1), ("nan", 1), ("1", np.nan)]
)
def test_the_comparison_refuses_what_it_cannot_judge(printed, rerun):
    with pytest.raises(ValueError, match="holds"):
        rs.compare(printed, rerun, 0.1, replicates=10, printed_replicates=10)


def test_published_results_keep_their_digits():
    table = rs.published_table("almarashi_tables1-4")
    assert (table.srs_mean[0], table.mrss_mse.iloc[-1]) == ("0.58590", "")
    assert pd.api.types.is_integer_dtype(table.m_x)
    with pytest.raises(ValueError, match="kumar_table7"):
        rs.published_table("kumar")


def test_a_scenario_with_slots_is_completed():
    kind = dataclass(frozen=True, slots=True)(type("Slotted", (rs.Scenario,), {}))
    given = {"population": rs.Weibull(2, 1), "designs": {"RSS": rs.RSS(2)}}
    assert kind(**given).truth == {"shape": 2, "scale": 1}
    assert kind(**given).labels == rs.Scenario(**given).labels


def test_one_rerun_in_a_list_is_not_spread_over_several_printed_figures():
    with pytest.raises(ValueError, match="one for each of the 2 figures"):
        rs.compare(["0.10", "0.20"], [0.1], 0.01, replicates=100, printed_replicates=100)
