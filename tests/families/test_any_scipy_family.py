"""SciPy's families: a fit is the maximum or says why not, and R is right or questioned."""

from functools import partial

import numpy as np
import pytest
from benchmarks.sweep import CASES, DESIGNS, GOOD, verdicts
from scipy import optimize, special, stats

import rsscore as rs

approx = partial(pytest.approx, rel=1e-6, abs=0)
DESIGN = rs.RSS(3, 10)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("number", range(len(CASES)), ids=[case[0] for case in CASES])
def test_a_fit_is_the_maximum_in_any_units(number):
    scale = 10.0 ** (-6, 6, -2, 3)[number % 4]
    assert set(verdicts(*CASES[number], DESIGNS[number % 3], number, [scale], 100)) <= GOOD


def test_peaks_that_are_easily_missed():
    sample = rs.MRSS(4, 10).draw(stats.lomax(4, 0, 50), rng=1)
    assert rs.fit(sample, stats.lomax, fixed={"loc": 0}).loglik == approx(-142.7543)

    x = [3120, 3480, 3790, 4050, 4210, 4460, 4700, 4930, 5240, 5610, 6020, 6650, 7400, 8900]
    assert list(rs.fit(x, stats.genextreme).params.values()) == approx(
        [-0.1108, 4410, 1113], rel=1e-3
    )

    rng = np.random.default_rng(1)
    x, y = (stats.lognorm(0.4, 10, k).rvs(25, random_state=rng) for k in (5, 10))
    fit = rs.fit_reliability(stress=x, strength=y, family=stats.lognorm, common="loc")
    assert (fit.loglik, fit.estimate) == approx((-114.384, 0.908), rel=2e-4)

    near_the_edge = DESIGN.draw(stats.lognorm(2, 10, 5), 10, rng=1)
    assert set(rs.fit(near_the_edge, stats.lognorm).status) == {"converged"}


def test_a_weibull_fails_only_where_its_profile_in_loc_has_no_peak():
    x = stats.weibull_min(1.3, 10, 5).rvs((20, 30), random_state=1)
    fit = rs.fit(rs.SRS(30).observe(x), stats.weibull_min)
    shifted = (x - x.min(axis=1, keepdims=True)) + np.geomspace(1e-5, 50, 80)[:, None, None]
    profile = rs.fit(rs.SRS(30).observe(np.vstack(shifted)), rs.Weibull).loglik.reshape(
        80, -1
    )
    rises = (np.diff(profile, axis=0) > 0).any(axis=0)
    assert 0 < rises.sum() < 20
    assert list(fit.status == "converged") == list(rises)


def test_a_limit_is_a_boundary():
    x = np.linspace(-1, 1, 21)
    fit = rs.fit(x, stats.t)
    assert fit.status == "boundary"
    assert fit.loglik == approx(rs.fit(x, stats.norm).loglik, rel=1e-6)
    fit = rs.fit_reliability(stress=x, strength=x + 1, family=stats.t)
    with pytest.warns(rs.FitWarning, match="limit of the family"):
        bound = fit.confidence_interval(method="rstar", side="lower")
    normal = rs.fit_reliability(stress=x, strength=x + 1, family=stats.norm)
    assert bound.method == "profile"
    assert bound.low == approx(normal.confidence_interval(side="lower").low, rel=2e-3)


def test_a_corner_is_a_maximum_with_the_right_standard_error():
    x = stats.laplace(5e4, 3).rvs((12, 51), random_state=1)
    fit = rs.fit(rs.SRS(51).observe(x), stats.laplace)
    assert fit.params["loc"] == pytest.approx(np.median(x, axis=1), abs=1e-4)
    assert fit.standard_errors["loc"].mean() == approx(3 / np.sqrt(51), rel=0.25)
    with pytest.warns(rs.FitWarning, match="corner"):
        assert rs.fit(x[0], stats.laplace).confidence_interval("loc").method == "wald"


@pytest.mark.parametrize(
    ("family", "fixed"),
    [(stats.expon, {}), (stats.uniform, {}), (stats.pareto, {"loc": 0})],
)
def test_an_edge_is_named(family, fixed):
    with pytest.warns(rs.FitWarning, match="edge of the support"):
        assert rs.fit([3.1, 4.0, 3.5, 7.2, 5.1], family, fixed=fixed).status == "failed"


def test_three_parameters_have_a_profile():
    x = stats.weibull_min(2.5, 10, 5).rvs(30, random_state=1)
    fit = rs.fit(x, stats.weibull_min)

    def excess(loc):
        return fit.loglik - rs.fit(x - loc, rs.Weibull).loglik - special.ndtri(0.9) ** 2 / 2

    low = fit.confidence_interval("loc", 0.9, "profile", side="lower").low
    assert low == approx(optimize.brentq(excess, -50, fit.params["loc"]), rel=1e-4)


def test_a_support_that_two_parameters_move_together():
    x = stats.genhalflogistic(0.3, 0, 100).rvs(30, random_state=1)
    assert rs.fit(x, stats.genhalflogistic, fixed={"loc": 0}).status == "converged"


@pytest.mark.parametrize(
    ("stress", "strength", "failure"),
    [
        (stats.invgauss(0.25, scale=400), stats.invgauss(0.25, scale=1000), 0.086297),
        (stats.beta(2, 25), stats.beta(25, 2), 1.36514e-12),
        (stats.pearson3(-0.5, 50, 5), stats.pearson3(-0.5, 150, 5), 3.932e-23),
        (stats.exponnorm(1e-3), stats.norm(10), special.ndtr(-9.999 / np.sqrt(2))),
        (stats.uniform(0, 1), stats.uniform(2, 1), 0),
        # These two are printed in the manual of the Python package `reliability`.
        (stats.norm(20, 6), stats.norm(40, 7), 0.0150298),
        (stats.weibull_min(3, 1, 2), stats.gamma(3, 3, 2), 0.0017078),
    ],
)
def test_failure_probabilities(stress, strength, failure):
    assert rs.failure_probability(stress=stress, strength=strength) == approx(
        failure, rel=1e-4
    )


@pytest.mark.parametrize(
    "law",
    [
        stats.skewnorm(2, 10, 2),  # Its cdf is negative by rounding at x = 1.
        stats.skewnorm(30, 10, 2),
        stats.geninvgauss(2.3, 1.5),  # Its cdf falls back to 0 far to the right.
        stats.invgauss(0.2, 10, 2),
        stats.exponnorm(1.5, -300, 0.01),
    ],
    ids=lambda law: law.dist.name,
)
def test_quantiles_that_are_searched_for_invert_the_cdf(law):
    drawn, uniform = (rs.SRS(200).draw(each, rng=1) for each in (law, stats.uniform()))
    assert law.cdf(drawn.values) == approx(uniform.values, abs=1e-7)


def test_a_narrow_inverse_gaussian_and_negative_values():
    fit = rs.fit_reliability(
        stress=[98, 101, 97, 103, 100, 99, 104, 96],
        strength=[107, 110, 105, 112, 108, 111, 104, 109],
        family=stats.invgauss,
        fixed={"loc": 0},
    )
    assert fit.estimate == approx(0.98866, rel=1e-5)
    assert rs.log_likelihood([-1, 1], stats.norm()) == approx(-1 - np.log(2 * np.pi))


class Faulty(stats.rv_continuous):
    """A normal law whose upper tail never falls below `floor`, or is NaN."""

    floor = 1e-11

    def _logpdf(self, x):
        return stats.norm.logpdf(x)

    def _cdf(self, x):
        return 1 - self._sf(x) if np.isnan(self.floor) else special.ndtr(x)

    def _sf(self, x):
        return special.ndtr(-x) + self.floor


def test_a_floor_is_questioned_and_nan_is_refused():
    with pytest.warns(rs.FitWarning, match="below what can be computed"):
        rs.failure_probability(stress=Faulty(name="faulty")(), strength=stats.norm(14))
    broken = type("Broken", (Faulty,), {"floor": np.nan})(name="broken")
    with pytest.raises(ValueError, match="R could not be computed"):
        rs.reliability(stress=broken(), strength=stats.norm())


@pytest.mark.skipif(not hasattr(stats, "Mixture"), reason="They came with SciPy 1.15.")
def test_newer_objects():
    Gamma = stats.make_distribution(stats.gamma)
    mixture = stats.Mixture(
        [stats.Normal(), stats.Normal(mu=4, sigma=2)], weights=[0.3, 0.7]
    )
    assert rs.reliability(stress=stats.Normal(), strength=mixture) == approx(
        0.15 + 0.7 * special.ndtr(4 / np.sqrt(5))
    )
    for new, frozen in [
        (2 * Gamma(a=3.0) + 1, stats.gamma(3, 1, 2)),
        (stats.truncate(stats.Normal(), 0, 3), stats.truncnorm(0, 3)),
        (Gamma(a=3.0), stats.gamma(3)),
    ]:
        sample = DESIGN.draw(new, rng=1)
        assert sample.values == approx(DESIGN.draw(frozen, rng=1).values)
        assert rs.log_likelihood(sample, new) == approx(rs.log_likelihood(sample, frozen))
        assert rs.reliability(stress=new, strength=mixture) == approx(
            rs.reliability(stress=frozen, strength=mixture)
        )
    same = rs.fit(sample, stats.gamma, fixed={"loc": 0, "scale": 1})
    assert rs.fit(sample, Gamma).distribution.a == approx(same.params["a"])
    assert (
        rs.fit(sample, stats.Normal).params["mu"]
        == rs.fit(sample, stats.norm).params["loc"]
    )
    with pytest.raises(ValueError, match="does not allow"):
        DESIGN.draw(stats.Normal(mu=0, sigma=-1))
