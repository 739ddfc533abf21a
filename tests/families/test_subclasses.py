"""A subclass's own formulas are used, and never its parent's in their place."""

from dataclasses import dataclass

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import rsscore as rs


class LogLogistic(rs.Weibull):
    def logpdf(self, x):
        return stats.fisk.logpdf(x, self.shape, scale=self.scale)

    def cdf(self, x):
        return stats.fisk.cdf(x, self.shape, scale=self.scale)


class ByHooks(rs.Weibull):
    _logpdf = LogLogistic.logpdf

    def _link(self, x):
        return np.log(np.log1p((x / self.scale) ** self.shape))


@dataclass(frozen=True)
class Exponentiated(rs.Weibull):
    power: float

    def logpdf(self, x):
        return np.log(self.power * super().cdf(x) ** (self.power - 1)) + super().logpdf(x)

    def cdf(self, x):
        return super().cdf(x) ** self.power


@pytest.mark.parametrize("kind", [LogLogistic, ByHooks])
def test_a_subclass_is_drawn_and_fitted_as_itself(kind):
    design, twin = rs.RSS(3, 6), stats.fisk(3, scale=2)
    sample = design.draw(kind(3, 2), rng=1)
    assert_allclose(sample.values, design.draw(twin, rng=1).values)
    theirs = rs.fit(sample, stats.fisk, fixed={"loc": 0})
    assert rs.fit(sample, kind).loglik == pytest.approx(theirs.loglik)
    assert rs.reliability(stress=kind(3, 1), strength=kind(3, 2)) == pytest.approx(
        rs.reliability(stress=stats.fisk(3), strength=twin)
    )


def test_a_subclass_may_build_on_its_parent():
    q = [0.01, 0.5, 0.99]
    assert_allclose(Exponentiated(2, 5, 3).ppf(q), stats.exponweib(3, 2, scale=5).ppf(q))


def test_a_subclass_that_changes_nothing_keeps_the_hooks():
    class Named(rs.Weibull):
        pass

    assert rs.fit([1, 2, 4], Named).params == rs.fit([1, 2, 4], rs.Weibull).params


def test_a_subclass_that_contradicts_itself_is_refused():
    class Half(rs.Weibull):
        cdf = LogLogistic.cdf

    class Circular(rs.Weibull):
        def cdf(self, x):
            return 1 - super().sf(x) ** 2

    with pytest.raises(ValueError, match="do not describe one distribution"):
        rs.fit([1, 2, 4], Half)
    with pytest.raises(ValueError, match="Circular.* calls itself"):
        rs.fit([1, 2, 4], Circular)


@pytest.mark.parametrize("parent", [rs.Weibull, rs.Nakagami, rs.InverseLomax])
@pytest.mark.parametrize("method", ["logpdf", "cdf", "_logpdf", "_link"])
def test_a_subclass_that_restates_its_parent_keeps_the_hooks(parent, method):
    kind = type("Again", (parent,), {method: lambda *args: getattr(parent, method)(*args)})
    design = rs.RSS(3, 4)
    sample = design.draw(kind(2, 5), rng=1)
    assert_allclose(sample.values, design.draw(parent(2, 5), rng=1).values)
    assert rs.fit(sample, kind).params == rs.fit(sample, parent).params
    with pytest.raises(ValueError, match="must be positive"):
        kind(-2, 5)


def test_a_subclass_that_differs_only_far_out_is_its_own():
    class Truncated(rs.Weibull):
        def logpdf(self, x):
            return super().logpdf(x) - np.log(super().cdf(1e9))

        def cdf(self, x):
            return super().cdf(x) / super().cdf(1e9)

    assert Truncated(2, 1e9).ppf(0.99) < 1e9


@pytest.mark.parametrize(
    "cdf", [lambda law, x: 1 - law.sf(x), lambda law, x: float(rs.Weibull.cdf(law, x))]
)
def test_a_restatement_may_call_sf_or_take_only_numbers(cdf):
    kind = type("Again", (rs.Weibull,), {"cdf": cdf})
    assert rs.fit([1, 2, 4], kind).params == rs.fit([1, 2, 4], rs.Weibull).params


@pytest.mark.parametrize("decimals", [2, 4, 6])
def test_a_restatement_may_round_its_cdf(decimals):
    class Rounded(rs.Weibull):
        def cdf(self, x):
            return np.round(super().cdf(x), decimals)

    design = rs.RSS(3, 4)
    sample = design.draw(Rounded(2, 5), rng=1)
    assert_allclose(sample.values, design.draw(rs.Weibull(2, 5), rng=1).values)
    assert rs.fit(sample, Rounded).params == rs.fit(sample, rs.Weibull).params


def test_a_subclass_that_builds_on_its_parent_survives_a_failed_replicate():
    strength, fixed = [[1.0, 2, 3, 5, 4], [2.0] * 5], {"power": 2}
    result = rs.fit_reliability(
        stress=rs.Weibull(2, 1), strength=strength, family=Exponentiated, fixed=fixed
    )
    assert result.status.tolist() == ["converged", "failed"]
    assert np.isfinite(result.estimate[0])


@pytest.mark.parametrize("failed", ["stress", "strength"])
@pytest.mark.parametrize("other", [1.5, LogLogistic(3, 1)])
def test_a_failed_fit_gives_no_reliability(failed, other):
    roles = {"stress": other, "strength": other, failed: [[1.0, 2, 3, 5, 4], [2.0] * 5]}
    result = rs.fit_reliability(**roles, family=LogLogistic)
    assert np.isnan(result.estimate).tolist() == [False, True]
    assert np.isnan(result.standard_error).tolist() == [False, True]


def test_a_subclass_may_name_its_units():
    class Lengths(rs.Weibull):
        _units = "mm"
        _prepare, _expand = vars(rs.Family)["_prepare"], vars(rs.Family)["_expand"]

        @classmethod
        def _starts(cls, x, expected, known):
            return np.zeros((1, 2, x.shape[1]))

    ours, theirs = rs.fit([1, 2, 4], Lengths), rs.fit([1, 2, 4], rs.Weibull)
    assert ours.loglik == pytest.approx(theirs.loglik)


@pytest.mark.parametrize("parent", [rs.Weibull, LogLogistic])
def test_a_subclass_may_keep_its_fields_in_slots(parent):
    kind = dataclass(frozen=True, slots=True)(type("Slotted", (parent,), {}))
    assert kind(3, 2).ppf(0.3) == parent(3, 2).ppf(0.3)
    assert rs.fit([1, 2, 4], kind).distribution == kind(**rs.fit([1, 2, 4], parent).params)
    ours, theirs = (
        rs.reliability(stress=k(2, 1), strength=k(3, 2)) for k in (kind, parent)
    )
    assert ours == theirs
