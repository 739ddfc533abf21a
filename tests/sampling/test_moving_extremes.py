"""Designs whose sets differ in size, against sets that are literally sorted."""

from functools import partial

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import optimize, stats

import rsscore as rs
from rsscore import book

RANKS, SIZES = [1, 2, 3, 1, 1], [1, 2, 3, 3, 2]
DESIGN = rs.Ranks(RANKS, set_size=SIZES, cycles=4)
LAW, STRONGER = rs.Weibull(2, 1), rs.Weibull(2, 2)
LAWS = {"stress": LAW, "strength": STRONGER}


def by_sorting(replicates, scale=1, correlation=1, seed=0):
    rng, columns = np.random.default_rng(seed), []
    for k, m in zip(RANKS * 4, SIZES * 4, strict=True):
        z, noise = rng.standard_normal((2, replicates, m))
        order = np.argsort(correlation * z + np.sqrt(1 - correlation**2) * noise)
        columns.append(z[np.arange(replicates), order[:, k - 1]])
    return stats.weibull_min(2, scale=scale).ppf(stats.norm.cdf(np.transpose(columns)))


def loglik(shape, scale, values):
    law, k, m = stats.weibull_min(shape, scale=scale), np.tile(RANKS, 4), np.tile(SIZES, 4)
    ranked = stats.beta.logpdf(law.cdf(values), k, m - k + 1)
    return np.sum(law.logpdf(values) + ranked, axis=-1)


def assert_same_distributions(drawn, literal):
    assert stats.ks_2samp(drawn, literal).pvalue.min() > 1e-4


def test_it_describes_itself():
    assert (DESIGN.size, DESIGN.units_ranked, DESIGN.set_size) == (20, 44, tuple(SIZES))
    assert eval(f"rs.{DESIGN!r}") == DESIGN
    assert rs.Ranks([1, 3], set_size=np.array([3, 3])) == rs.Ranks([1, 3], set_size=3)


@pytest.mark.parametrize("correlation", [1, 0.7])
def test_draws_match_sorted_sets(correlation):
    drawn = DESIGN.draw(LAW, 3000, rng=1, ranking_correlation=correlation)
    assert_array_equal(drawn.set_size, SIZES * 4)
    assert_same_distributions(drawn.values, by_sorting(3000, correlation=correlation))


def test_draws_from_a_population_match_sorted_sets():
    frame = pd.DataFrame({"mass": LAW.ppf(np.linspace(0, 1, 5000)[1:-1])})
    drawn = DESIGN.draw_from(frame, "mass", "mass", replicates=3000, rng=1)
    assert_same_distributions(drawn.values, by_sorting(3000))


def test_the_fit_maximises_the_product_of_order_statistic_densities():
    (values,) = by_sorting(1)
    best = optimize.minimize(lambda p: -loglik(*p, values), [2, 1], method="Nelder-Mead")
    fit = rs.fit(DESIGN.observe(values.reshape(4, 5)), rs.Weibull)
    assert_allclose([fit.params["shape"], fit.params["scale"]], best.x, rtol=1e-3)


def test_the_information_is_the_variance_of_the_score_of_sorted_sets():
    values, h = by_sorting(5000), 1e-5
    squares = ((loglik(2 + h, 1, values) - loglik(2 - h, 1, values)) / (2 * h)) ** 2
    information = rs.fisher_information(DESIGN, LAW).loc["shape", "shape"]
    assert abs(information - squares.mean()) < 4 * stats.sem(squares)


def test_a_simulation_matches_one_of_sorted_sets():
    ml = partial(rs.fit_reliability, family=rs.Weibull)
    scenario = rs.Scenario(**LAWS, designs={"moving": DESIGN})
    row = rs.simulate(scenario, {"ML": ml}, replicates=2000, seed=1).iloc[0]
    stress, strength = (DESIGN.observe(by_sorting(2000, s, seed=s)) for s in (1, 2))
    squares = (ml(stress=stress, strength=strength).estimate - 0.8) ** 2
    assert abs(row.mse - squares.mean()) < 4 * np.hypot(row.mse_error, stats.sem(squares))


def test_a_plan_counts_the_units_of_each_set():
    costs = {"standard_error": 0.03, "ranking_cost": 1, "measuring_cost": 10}
    row = rs.plan(**LAWS, **costs, designs=[DESIGN]).iloc[0]
    assert (row.design.set_size, row.needs_family) == (tuple(SIZES), True)
    assert row.ranked == 2 * row.design.cycles * sum(SIZES)
    assert row.standard_error == pytest.approx(
        rs.asymptotic_standard_error(**LAWS, design=row.design)
    )


def test_an_assessment_uses_the_ranks():
    pair = {
        "stress": DESIGN.observe(by_sorting(1)[0]),
        "strength": DESIGN.draw(STRONGER, rng=2),
    }
    report = rs.assess(**pair)
    assert 0.2 < report.lower_bound < 0.8


def filled_sheet():
    sheet = DESIGN.field_sheet(44, rng=1)
    sets = [
        [unit for unit in row if unit != ""] for row in sheet.filter(like="unit").values
    ]
    measured = [sorted(s)[k - 1] + 0.5 for s, k in zip(sets, sheet["rank"], strict=True)]
    return sheet.assign(value=measured), sets


def test_a_field_sheet_deals_each_unit_once():
    _, sets = filled_sheet()
    assert [len(units) for units in sets] == SIZES * 4
    assert sorted(unit for units in sets for unit in units) == list(range(1, 45))
    with pytest.raises(ValueError, match="43 units, but 20 sets take 44"):
        DESIGN.field_sheet(43)


@pytest.mark.parametrize("design", [None, DESIGN, rs.Ranks(RANKS, SIZES)])
def test_a_filled_sheet_is_read_back(design, tmp_path):
    sheet, _ = filled_sheet()
    written = sheet.sort_values(["cycle", "set_size"]) if design else sheet
    written.to_csv(tmp_path / "sheet.csv", index=False)
    sample = rs.read_sample(tmp_path / "sheet.csv", design=design)
    assert_array_equal(sample.values, sheet.value)
    assert_array_equal(sample.set_size, sheet.set_size)


def test_a_file_must_give_the_design_s_set_sizes():
    sheet = filled_sheet()[0][["value", "rank", "set_size"]]
    with pytest.raises(ValueError, match="set sizes are not those of"):
        rs.read_sample(sheet.assign(set_size=3), design=DESIGN)
    for columns in (["value", "rank"], ["value"]):
        with pytest.raises(ValueError, match="give columns rank and set_size"):
            rs.read_sample(sheet[columns], design=DESIGN)


def test_the_diagram_has_a_row_for_each_set():
    book.design_diagram({"moving": DESIGN})
    others, measured = plt.gca().lines
    plt.close()
    assert measured.get_xdata().tolist() == RANKS
    assert np.bincount(others.get_ydata())[1:].tolist() == [m - 1 for m in SIZES]


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: rs.Ranks([1, 2, 3], [1, 2]), "one for each of the 3 units"),
        (lambda: rs.Ranks([1, 3], [1, 2]), "rank at index 1 is 3"),
        (lambda: rs.Ranks([1, 2], [1, 2.5]), "set_size is 2.5"),
        (lambda: rs.DoubleRSS(2, first=rs.Ranks([1, 2], [1, 2])), "sets have one size"),
        (lambda: rs.DoubleRSS(2, second=rs.Ranks([1, 2], [1, 2])), "sets have one size"),
    ],
)
def test_impossible_designs_are_refused(make, message):
    with pytest.raises(ValueError, match=message):
        make()
