"""Families of which a user has written only logpdf and cdf, against their SciPy twins."""

import math
import pickle
from dataclasses import astuple, dataclass
from functools import partial

import numpy as np
import pytest
from numpy.testing import assert_allclose
from oracles import best, loglik
from scipy import special, stats

import rsscore as rs

family = dataclass(frozen=True)


@family
class Frechet(rs.Family):
    shape: float
    scale: float

    def logpdf(self, x):
        y = x / self.scale
        return (
            np.log(self.shape / self.scale) - (self.shape + 1) * np.log(y) - y**-self.shape
        )

    def cdf(self, x):
        return np.exp(-((x / self.scale) ** -self.shape))


@family
class Gumbel(rs.Family):
    mode: float
    width: float

    def logpdf(self, x):
        w = (x - self.mode) / self.width
        return -w - np.exp(-w) - np.log(self.width)

    def cdf(self, x):
        return np.exp(-np.exp(-(x - self.mode) / self.width))


@family
class Lognormal(rs.Family):
    mu: float
    sigma: float

    def logpdf(self, x):
        w = (np.log(x) - self.mu) / self.sigma
        return -(w**2) / 2 - np.log(x * self.sigma * np.sqrt(2 * np.pi))

    def cdf(self, x):
        return special.ndtr((np.log(x) - self.mu) / self.sigma)


@family
class Kumaraswamy(rs.Family):
    a: float
    b: float

    def logpdf(self, x):
        return np.log(self.a * self.b * x ** (self.a - 1) * (1 - x**self.a) ** (self.b - 1))

    def cdf(self, x):
        return 1 - (1 - x**self.a) ** self.b


@family
class Maxwell(rs.Family):
    """Its formulas are even in x, so they say nothing about the support."""

    scale: float

    def logpdf(self, x):
        y = (x / self.scale) ** 2
        return np.log(np.sqrt(2 / np.pi) * y / self.scale) - y / 2

    def cdf(self, x):
        return special.gammainc(1.5, (x / self.scale) ** 2 / 2)


@family
class Extreme(rs.Family):
    """Its support ends above or below, by the sign of xi."""

    xi: float
    mu: float
    sigma: float

    def _t(self, x):
        return (1 + self.xi * (x - self.mu) / self.sigma) ** (-1 / self.xi)

    def logpdf(self, x):
        return (self.xi + 1) * np.log(self._t(x)) - self._t(x) - np.log(self.sigma)

    def cdf(self, x):
        return np.exp(-self._t(x))


TWINS = {
    Frechet: lambda shape, scale: stats.invweibull(shape, scale=scale),
    Gumbel: stats.gumbel_r,
    Lognormal: lambda mu, sigma: stats.lognorm(sigma, scale=np.exp(mu)),
    Maxwell: lambda scale: stats.maxwell(scale=scale),
    Extreme: lambda xi, mu, sigma: stats.genextreme(-xi, mu, sigma),
}
LAWS = [
    partial(Frechet, 3, 2e-7),
    partial(Frechet, 40, 5e6),
    partial(Gumbel, -3e9, 1e6),
    partial(Gumbel, 2e-8, 1e-7),
    partial(Lognormal, -9, 0.4),
    partial(Maxwell, 300),
    partial(Extreme, -0.21, -50, 4),
    partial(Extreme, 0.23, 1e5, 2e4),
]


def twin(law):
    return TWINS[type(law)](*astuple(law))


@pytest.mark.parametrize("make", LAWS)
def test_the_other_methods_follow(make):
    law, q = make(), np.array([1e-30, 1e-12, 1e-5, 0.3, 0.9])
    same = twin(law)
    assert_allclose(law.ppf(q), same.ppf(q), rtol=1e-7)
    assert_allclose(law.isf(q), same.isf(q), rtol=1e-7)
    assert_allclose(law.sf(same.isf(q)), q, rtol=1e-4)
    assert_allclose(law.pdf(same.ppf(q)), same.pdf(same.ppf(q)), rtol=1e-7)
    assert_allclose(law.sf([-1e200, 1e200]), [1, 0])


@pytest.mark.parametrize("make", LAWS)
def test_draws_and_fits_are_the_twins(make):
    law, design = make(), rs.MRSS(4, 10)
    sample, same = design.draw(law, rng=3), twin(law)
    assert_allclose(sample.values, design.draw(same, rng=3).values, rtol=1e-9)
    ours = rs.fit(sample, type(law))
    theirs = rs.fit(sample, same.dist, fixed={"loc": 0} if same.support()[0] == 0 else {})
    assert ours.status == "converged"
    assert ours.loglik == pytest.approx(theirs.loglik, abs=1e-6)
    assert type(ours.distribution) is type(law)
    assert pickle.loads(pickle.dumps(ours)).params == ours.params


def test_a_family_on_the_unit_interval():
    law = Kumaraswamy(2, 5)
    assert law.isf(1e-20) == pytest.approx(np.sqrt(1 - 1e-4), rel=1e-9)
    assert law.ppf(1e-20) == pytest.approx(np.sqrt(2e-21), rel=1e-6)
    sample = rs.RSS(3, 8).draw(law, rng=1)

    def height(v):
        (a, b), k = v, sample.ranks
        power = sample.values**a  # It is Beta(1, b).
        inner = loglik(rs.RankedSample(power, k, 3), stats.beta(1, b))
        return inner + np.log(a * power / sample.values).sum()

    assert rs.fit(sample, Kumaraswamy).loglik == pytest.approx(best(height, [2, 5])[1])
    with pytest.raises(ValueError, match="outside the support of Kumaraswamy, 0 < x < 1"):
        rs.fit([0.2, 0.5, 1.5], Kumaraswamy)


def test_intervals_with_censoring_and_an_estimated_ranking():
    design = rs.RSS(3, 6)
    stress = design.draw(stats.gumbel_r(-4, 2), rng=1, ranking_correlation=0.8)
    x = design.draw(stats.gumbel_r(-1, 2), rng=2, ranking_correlation=0.8)
    strength = rs.RankedSample(np.minimum(x.values, 2), x.ranks, 3, censored=x.values > 2)
    ours, theirs = (
        rs.fit_reliability(
            stress=stress, strength=strength, family=each, ranking_correlation="common"
        )
        for each in (Gumbel, stats.gumbel_r)
    )
    assert ours.estimate == pytest.approx(theirs.estimate, abs=1e-5)
    bounds = [
        f.confidence_interval(method="rstar", side="lower").low for f in (ours, theirs)
    ]
    assert bounds[0] == pytest.approx(bounds[1], abs=1e-3)


def test_tiny_failure_probabilities_planning_and_studies():
    tiny = rs.failure_probability(stress=Lognormal(-3, 0.3), strength=Lognormal(3, 0.4))
    assert tiny == pytest.approx(special.ndtr(-12), rel=1e-5, abs=0)
    laws, design = {"stress": Frechet(3, 1), "strength": Frechet(3, 2)}, rs.RSS(3, 5)
    twins = {role: twin(law) for role, law in laws.items()}
    assert rs.asymptotic_standard_error(**laws, design=design) == pytest.approx(
        rs.asymptotic_standard_error(**twins, design=design, known=["loc"]), rel=1e-4
    )
    scenario = rs.Scenario(**laws, designs={"RSS": design})
    ml = partial(rs.fit_reliability, family=Frechet, common="shape")
    study = rs.simulate(scenario, {"ML": ml}, replicates=40, seed=1)
    assert scenario.truth["R"] == pytest.approx(8 / 9)
    assert study["failed"].item() == 0


def test_methods_and_hooks_mix():
    @family
    class WithQuantiles(Gumbel):
        def _inverse_link(self, z):
            return self.mode - self.width * np.log(-np.log(-np.expm1(-np.exp(z))))

    @family
    class WithoutStarts(rs.Family):
        shape: float
        scale: float
        _reversed = True

        _logpdf = Frechet.logpdf

        def _link(self, x):
            return -self.shape * np.log(x / self.scale)

    for law, plain in [(WithQuantiles(-5, 2), Gumbel), (WithoutStarts(3, 900), Frechet)]:
        sample = rs.RankedSample(law.ppf([0.1, 0.3, 0.2, 0.7, 0.6]), [1, 1, 1, 2, 3], 3)
        assert_allclose(plain(*astuple(law)).cdf(sample.values), [0.1, 0.3, 0.2, 0.7, 0.6])
        assert rs.fit(sample, type(law)).loglik == pytest.approx(
            rs.fit(sample, plain).loglik
        )


def test_a_cdf_that_passes_one_by_rounding_is_still_inverted():
    @dataclass(frozen=True)
    class Rounded(rs.Family):
        rate: float

        def logpdf(self, x):
            return np.log(self.rate) - self.rate * x

        def cdf(self, x):
            return -np.expm1(-self.rate * x) * (1 + 1e-15)

    q = np.array([0.01, 0.5, 0.99, 0.9999])
    assert_allclose(Rounded(5).ppf(q), -np.log1p(-q) / 5, rtol=1e-8)


def test_a_declared_support():
    @family
    class Percent(rs.Family):
        power: float
        _support = (0, 100)

        def logpdf(self, x):
            return np.log(self.power / 100) + (self.power - 1) * np.log(x / 100)

        def cdf(self, x):
            return (x / 100) ** self.power

    x = np.array([35.0, 80, 91, 66])
    assert rs.fit(x, Percent).params["power"] == pytest.approx(-1 / np.log(x / 100).mean())
    with pytest.raises(ValueError, match="0 < x < 100"):
        rs.fit([35, 101], Percent)


def test_a_support_of_none_is_found_by_trial():
    class Undeclared(Gumbel):
        _support = None

    assert rs.fit([-1, 2, 4], Undeclared).params == rs.fit([-1, 2, 4], Gumbel).params


def test_a_parameter_may_be_named_family():
    @family
    class Exponential(rs.Family):
        family: float

        def logpdf(self, x):
            return -np.log(self.family) - x / self.family

        def cdf(self, x):
            return -np.expm1(-x / self.family)

    assert_allclose(rs.fisher_information(rs.SRS(4), Exponential(2)), 1, rtol=1e-5)


def test_refusals():
    @family
    class NoCdf(rs.Family):
        scale: float
        logpdf = Maxwell.logpdf

    @family
    class ConstantDropped(Lognormal):
        def logpdf(self, x):
            return super().logpdf(x) + 0.92

    @family
    class Scalar(Gumbel):
        def cdf(self, x):
            return math.exp(-math.exp(-(x - self.mode) / self.width))

    for kind, message in [
        (NoCdf, "NoCdf has no cdf method"),
        (ConstantDropped, "do not describe one distribution"),
        (Scalar, "Scalar.cdf failed.*arrays"),
    ]:
        with pytest.raises(ValueError, match=message):
            rs.fit([1, 2, 3], kind)
    with pytest.raises(ValueError, match="Gumbel's width is -2; it must be positive"):
        Gumbel(-1, -2)
    with pytest.raises(ValueError, match="Gumbel's mode is nan"):
        Gumbel(np.nan, 2)
    with pytest.raises(ValueError, match="outside the support of Maxwell"):
        rs.fit([1, -2, 3], Maxwell)


@dataclass(frozen=True)
class RoundedLomax(rs.Family):
    shape: float
    scale: float

    def logpdf(self, x):
        return stats.lomax.logpdf(x, self.shape, scale=self.scale)

    def cdf(self, x):
        return 1 - (1 + x / self.scale) ** -self.shape


def test_a_rounded_tail_is_mended_where_the_density_is_level():
    ours, theirs = RoundedLomax(8, 30), stats.lomax(8, scale=30)
    assert ours.ppf(1e-15) / theirs.ppf(1e-15) == pytest.approx(1)
    found = rs.fisher_information(rs.RSS(3, 4), ours)
    right = rs.fisher_information(rs.RSS(3, 4), theirs, known="loc")
    assert found.to_numpy() == pytest.approx(right.to_numpy(), rel=1e-4)


@dataclass(frozen=True)
class GeneralisedPareto(rs.Family):
    shape: float
    scale: float

    def logpdf(self, x):
        power = (1 + 1 / self.shape) * np.log1p(self.shape * x / self.scale)
        return np.where(x > 0, -np.log(self.scale) - power, -np.inf)

    def cdf(self, x):
        return -np.expm1(-np.log1p(self.shape * np.maximum(x, 0) / self.scale) / self.shape)


def test_a_likelihood_that_rises_to_an_edge_is_not_taken_for_a_limit():
    batch = rs.SRS(10).draw(GeneralisedPareto(-0.2, 1), 20, rng=1)
    assert set(rs.fit(batch, GeneralisedPareto).status) == {"converged", "failed"}
