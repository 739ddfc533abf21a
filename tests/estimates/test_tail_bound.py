import numpy as np
import pytest
from scipy import integrate, optimize, stats

import rsscore as rs
from rsscore._assess.distribution_free import Count
from rsscore._assess.tail import tail_failure_bound
from rsscore._inference.fits import measured_and_known

pytestmark = pytest.mark.filterwarnings("ignore::rsscore.FitWarning")

STRESS = rs.SRS(20).draw(stats.lognorm(0.3, scale=10), rng=1).values
STRENGTH = rs.SRS(30).draw(rs.Weibull(8, 30), rng=2).values


def bound(stress, strength, level=0.95):
    """Return the tail bound on 1 - R for each replicate, without the fits of `assess`."""
    count = Count(*measured_and_known(stress, strength))
    return tail_failure_bound(count, np.arange(len(count.least)), level)


def test_assess_reports_it_whatever_the_generator_and_the_rest_of_the_batch():
    report = rs.assess(stress=12, strength=STRENGTH, rng=1)
    batch = rs.assess(stress=12, strength=[STRENGTH + 1, STRENGTH], rng=2)
    assert report.lower_bound == report.tail_bound == batch.lower_bound[1]
    assert report.failure_bound == bound(12, STRENGTH)[0]


def test_once_a_unit_has_failed_it_is_the_exact_binomial_bound():
    exact = stats.binomtest(int((STRENGTH < 25).sum()), 30, alternative="less")
    assert bound(25, STRENGTH) == pytest.approx(exact.proportion_ci(0.95).high)


def test_beyond_the_data_it_matches_quadrature():
    # With U the (k+1)-th of n uniforms and k exponentials, the share below the load is
    # U exp(-largest - sum * reach), and the largest and the sum are independent of U.
    x, k, load = np.sort(STRENGTH), 8, 12.0
    reach = (x[0] - np.diff(x[: k + 1]).min() - load) / np.sum(x[k] - x[:k])
    e = np.random.default_rng(1).exponential(size=(k, 50_000))
    factors = np.exp(e.max(axis=0) + e.sum(axis=0) * reach)
    exact = optimize.brentq(
        lambda p: stats.beta.sf(p * factors, k + 1, 30 - k).mean() - 0.05, 0, 1
    )
    assert bound(load, STRENGTH) == pytest.approx(exact, rel=0.1)


@pytest.mark.parametrize("factor", [1e-9, 1e9])
def test_it_does_not_depend_on_the_units(factor):
    assert bound(factor * STRESS, factor * STRENGTH) == pytest.approx(
        bound(STRESS, STRENGTH)
    )


@pytest.mark.parametrize("value", [5.0, 18.0, 40.0])
def test_a_narrow_law_or_sample_is_like_a_number(value):
    law = stats.norm(value, 1e-6)
    for narrow in (law, rs.SRS(500).draw(law, rng=1)):
        assert bound(narrow, STRENGTH) == pytest.approx(bound(value, STRENGTH), rel=0.1)
        assert bound(STRESS, narrow) == pytest.approx(bound(STRESS, value), rel=0.1)


def test_two_large_samples_close_in_on_the_truth():
    laws = stats.lognorm(0.3, scale=10), stats.weibull_min(4, scale=20)
    truth = integrate.quad(lambda t: laws[0].pdf(t) * laws[1].cdf(t), 0, 100)[0]
    found = bound(*(law.ppf((np.arange(1000) + 0.5) / 1000) for law in laws))
    assert truth < found < 1.2 * truth


def test_it_falls_as_the_load_does_and_ends_well_inside_counting():
    found = [bound(load, STRENGTH)[0] for load in np.linspace(35, 0, 36)]
    assert (np.diff(found) <= 0).all()
    assert found[-1] < (1 - 0.05 ** (1 / 30)) / 10


def test_a_level_beyond_the_draws_falls_back_on_counting():
    assert bound(1, STRENGTH, 1 - 1e-6) == pytest.approx(1 - 1e-6 ** (1 / 30))


@pytest.mark.parametrize("role", ["stress", "strength"])
def test_it_misses_near_five_per_cent_when_the_tail_is_just_as_assumed(role):
    e, depth = np.random.default_rng(1).exponential(size=(1000, 24)), -np.log(0.001)
    found = bound(np.exp(e), np.exp(depth)) if role == "stress" else bound(-depth, -e)
    assert 0.025 < np.mean(found < 0.001) < 0.065


def test_rounding_does_not_make_it_bold():
    x = np.round(-np.random.default_rng(1).exponential(size=(500, 100)) / 2)
    assert np.mean(bound(-2.01, x) < np.exp(-5)) < 0.065


@pytest.mark.parametrize("correlation", [0, 0.7, 1])
@pytest.mark.parametrize(
    "design", [rs.MRSS(5, 6), rs.ERSS(4, 8), rs.Ranks([3, 4], 4, 15)], ids=repr
)
def test_it_holds_for_unbalanced_designs_however_they_were_ranked(design, correlation):
    law = stats.logistic(20)
    sample = design.draw(law, 150, 1, correlation)
    for p in (0.005, 0.2):
        assert np.mean(bound(float(law.ppf(p)), sample) < p) < 0.1


@pytest.mark.parametrize("side", ["left", "right"])
def test_it_holds_when_units_are_censored_and_gains_on_counting_at_worst(side):
    law, rng = stats.logistic(20), np.random.default_rng(1)
    x, limits = law.rvs((2, 120, 60), random_state=rng)
    limits = limits if side == "right" else law.ppf(0.15)
    hidden = x > limits if side == "right" else x < limits
    sample = rs.SRS(60).observe(
        np.where(hidden, limits, x), censored=np.where(hidden, side, "")
    )
    for p in (0.002, 0.1):
        assert np.mean(bound(float(law.ppf(p)), sample) < p) < 0.08
    assert np.median(bound(float(law.ppf(0.002)), sample)) < 0.04


def test_a_run_out_just_below_the_weakest_unit_is_worth_no_more_than_a_survivor():
    weakest = STRENGTH.min()
    early, late = (stats.CensoredData(STRENGTH, right=[x]) for x in (weakest - 0.1, 100))
    assert bound(weakest - 1, early) == pytest.approx(bound(weakest - 1, late), rel=0.15)


def test_units_that_survive_a_proof_load_hold_it():
    strength = stats.CensoredData([70.0, 80.0], right=[100.0] * 28)
    exact = stats.binomtest(2, 30, alternative="less").proportion_ci(0.95).high
    assert bound(100, strength) == pytest.approx(exact, rel=0.05)


def test_on_concrete_it_holds_where_the_families_do_not():
    concrete = rs.published_table("yeh_concrete")
    stress = concrete.strength[concrete.age == 7].to_numpy()
    report = rs.assess(
        stress=np.random.default_rng(1).choice(stress, (100, 400)), strength=45
    )
    R = np.mean(stress < 45)
    assert np.mean(report.lower_bound > R) < 0.1 < 0.3 < np.mean(report.family_bound > R)
