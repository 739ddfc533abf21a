import tracemalloc

import numpy as np
import pytest
from matplotlib import pyplot as plt
from numpy.testing import assert_allclose
from scipy import special, stats

import rsscore as rs
from rsscore._assess.plots import p_value, plotting_positions

STRENGTH = rs.RSS(3, 6).draw(rs.Weibull(6, 20), rng=1)


def test_the_family_bound_is_the_lowest_of_the_fits_that_are_kept():
    report = rs.assess(stress=9, strength=STRENGTH)
    options = {"stress": 9, "strength": STRENGTH, "ranking_correlation": "estimate"}
    fits = [
        rs.fit_reliability(**options, family=f)
        for f in (rs.Weibull, stats.norm, stats.gumbel_r)
    ]
    for family in (stats.lognorm, stats.gamma, stats.fisk):
        fits.append(rs.fit_reliability(**options, family=family, fixed={"loc": 0}))
    fits.sort(key=lambda fit: -fit.loglik)
    kept = [fit for fit in fits if fits[0].loglik - fit.loglik < np.log(20)]
    bounds = [fit.confidence_interval(0.95, "rstar", side="lower").low for fit in kept]
    assert_allclose(report.table.lower_bound, sorted(bounds))
    assert_allclose([report.family_bound, report.best_fit_bound], [min(bounds), bounds[0]])
    assert report.estimate == pytest.approx(fits[0].estimate)
    assert report.families.kept.sum() == len(kept)


def test_two_samples_that_separate_with_values_below_zero():
    stress = rs.SRS(20).draw(stats.norm(0, 1), rng=1)
    strength = rs.RSS(3, 8).draw(stats.norm(7, 1), rng=2).values
    report = rs.assess(stress=stress, strength=strength)
    assert set(report.table.stress) <= {"normal", "Gumbel"}
    assert report.distribution_free_bound == pytest.approx(0.05 ** (1 / 20))
    assert "support" in report.families.message[0]
    axes = report.plot()
    assert_allclose(axes[1].lines[-2].get_xdata(), np.sort(strength))
    plt.close()


@pytest.mark.filterwarnings("ignore::rsscore.FitWarning")
def test_the_plot_marks_where_distant_samples_would_meet():
    scores = stats.norm.ppf(np.arange(1, 200) / 200)
    report = rs.assess(stress=stats.norm(10, 1), strength=1000 + scores)
    assert report.table.strength[report.table.loglik_gap.idxmin()] == "normal"
    assert report.plot().lines[-1].get_xdata()[0] == pytest.approx(510, abs=10)
    plt.close()


@pytest.mark.filterwarnings("error")
def test_a_bound_at_a_low_level_may_pass_the_count_without_a_warning():
    report = rs.assess(stress=17, strength=STRENGTH, confidence_level=0.05)
    assert report.family_bound > np.mean(STRENGTH.values > 17)


def test_against_a_number_the_free_bound_is_binomial_and_counts_only_sure_survivors():
    strength = stats.CensoredData([2, 4, 5, 6, 7, 8], right=[2.5, 9, 9, 9])
    exact = stats.binomtest(8, 10, alternative="greater").proportion_ci(0.9).low
    report = rs.assess(stress=3, strength=strength, confidence_level=0.9)
    assert report.distribution_free_bound == pytest.approx(exact)


def test_medians_get_a_warning_and_no_free_bound():
    with pytest.warns(rs.FitWarning, match="tell little"):
        report = rs.assess(stress=9, strength=rs.MRSS(3, 6).draw(rs.Weibull(6, 20), rng=1))
    assert report.distribution_free_bound is None
    assert "does not represent its population" in repr(report)


@pytest.mark.filterwarnings("ignore:The fitted families contradict")
def test_the_family_bound_holds_in_a_batch_where_the_best_fits_does_not():
    law = stats.lognorm(0.5)
    report = rs.assess(stress=rs.SRS(20).draw(law, 300, rng=1), strength=law.isf(1e-3))
    assert (
        np.mean(report.family_bound <= 0.999)
        >= 0.93
        > np.mean(report.best_fit_bound <= 0.999)
    )


def test_a_bad_replicate_is_announced_and_leaves_the_others_alone():
    with pytest.warns(rs.FitWarning, match="1 of 2 replicates"):
        report = rs.assess(stress=1, strength=[[2, 3, 5, 8], [2, 2, 2, 2]])
    assert 0 < report.lower_bound[0] < 1 and np.isnan(report.lower_bound[1])


def test_plotting_positions_allow_for_the_design_and_for_run_outs():
    design, law = rs.ERSS(4, 2000), rs.Weibull(2, 1)
    x = design.draw(law, rng=1).values
    sample = design.observe(np.minimum(x, 1.5), censored=x > 1.5)
    values, positions = plotting_positions(sample._observed, rs.fit(sample, rs.Weibull))
    assert np.isnan(positions).sum() == (x > 1.5).sum()
    assert np.nanmax(np.abs(special.expit(positions) - law.cdf(values))) < 0.02


def test_the_report_goes_from_the_count_to_the_strongest_assumption():
    text = repr(rs.assess(stress=9, strength=STRENGTH))
    lines = [
        "0 of the 18 units",
        "nothing",
        "beyond the strength data",
        "a family",
        "passes",
    ]
    places = [text.index(line) for line in lines]
    assert places == sorted(places)


def test_a_run_out_below_the_load_is_not_reported_as_a_failure():
    strength = stats.CensoredData([620, 710, 805, 880, 950, 1040], right=[40, 60, 90])
    text = repr(rs.assess(stress=100, strength=strength))
    assert "0 of the 9 units (0%); censoring leaves 3 undecided" in text


def test_a_zero_leaves_families_out_by_name_and_the_bound_does_not_lean_on_them():
    loads = [0.5, 0.9, 1.1, 1.4, 1.9, 2.8, 4.2, 6.1]
    without = rs.assess(stress=loads, strength=20)
    zero, small = (rs.assess(stress=[low, *loads], strength=20) for low in (0, 0.4))
    assert zero.lower_bound == small.lower_bound < without.family_bound
    assert "Weibull, lognormal, gamma, log-logistic: A value lies outside" in repr(zero)
    unknown = rs.assess(stress=stats.CensoredData(loads, right=[0]), strength=20)
    assert unknown.lower_bound == without.lower_bound
    assert unknown.family_bound == pytest.approx(without.family_bound, abs=1e-3)


def test_families_that_miss_a_cluster_of_weak_units_are_rejected_and_contradicted():
    strength = np.append(stats.norm(100, 5).ppf(np.linspace(0.01, 0.99, 188)), [70] * 12)
    with pytest.warns(rs.FitWarning, match="contradict the count"):
        report = rs.assess(stress=71, strength=strength)
    assert report.lower_bound < 0.94 < report.family_bound
    assert "no family that was kept fits" in repr(report)


@pytest.mark.parametrize("design", [rs.SRS(60), rs.MRSS(3, 20)], ids=repr)
def test_the_test_of_fit_allows_for_censoring_and_for_the_design(design):
    def p(law, seed):
        x, limit = design.draw(law, rng=seed).values, law.ppf(0.7)
        sample = design.observe([np.minimum(x, limit)], censored=[x > limit])
        return p_value(rs.fit(sample, stats.norm))

    assert 0.3 < np.mean([p(stats.norm(), seed) for seed in range(20)]) < 0.7
    assert np.median([p(stats.lognorm(2), seed) for seed in range(5)]) <= 0.05


def test_the_fits_of_a_large_set_share_one_table():
    tracemalloc.start()
    rs.assess(stress=1, strength=rs.RSS(13).draw(rs.Weibull(6, 20), rng=1))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 100e6  # One table takes 11 MB, and there are up to twelve fits.


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"strength": [1, 2]}, "at least three"),
        ({"strength": [2, 2, 2]}, "equal"),
        ({"strength": stats.CensoredData(left=[2, 3], right=[1, 2])}, "Every unit"),
        ({"confidence_level": 95}, "confidence_level is 95"),
    ],
)
def test_refusals(change, message):
    with pytest.raises(ValueError, match=message):
        rs.assess(**{"stress": 1, "strength": STRENGTH, **change})
