import dataclasses

import numpy as np
import pytest
from numpy.testing import assert_allclose
from oracles import LAWS, scipy_logs

import rsscore as rs

EXTREME = [rs.Weibull(1e4, 1e-9), rs.InverseLomax(1e4, 1e9), rs.Nakagami(1e4, 1e18)]


@pytest.mark.parametrize("law", LAWS + EXTREME, ids=repr)
def test_matches_scipy(law):
    x = law.ppf([1e-4, 0.01, 0.3, 0.5, 0.9, 0.9999])
    density, below, above = scipy_logs(law, x)
    assert_allclose(law.logpdf(x), density, rtol=1e-8)
    assert_allclose(law.pdf(x), np.exp(density), rtol=1e-8)
    assert_allclose(law.cdf(x), np.exp(below), rtol=1e-8)
    assert_allclose(law.sf(x), np.exp(above), rtol=1e-8)


@pytest.mark.parametrize("law", LAWS + EXTREME, ids=repr)
def test_quantiles_invert_both_tails(law):
    q = np.array([1e-100, 1e-20, 1e-5, 0.5])
    assert_allclose(law.cdf(law.ppf(q)), q, rtol=1e-8)
    q = q[2:] if isinstance(law, rs.ToppLeone) else q
    assert_allclose(law.sf(law.isf(q)), q, rtol=1e-7)


def test_tails_match_their_leading_terms():
    assert_allclose(rs.Weibull(2, 1).cdf(1e-100), 1e-200)
    assert_allclose(rs.Weibull(2, 1).sf(20), np.exp(-400))
    assert_allclose(rs.ToppLeone(3).sf(1 - 2.0**-40), 3 * 2.0**-80)
    assert_allclose(rs.ToppLeone(3).cdf(1e-50), 8e-150)
    assert_allclose(rs.InverseLomax(3, 2).sf(1e100), 6e-100)
    assert_allclose(rs.Nakagami(1, 1).sf(20), np.exp(-400))
    assert_allclose(rs.Nakagami(1, 1).cdf(1e-100), 1e-200)


@pytest.mark.parametrize("law", LAWS, ids=repr)
def test_outside_the_support(law):
    x = [-np.inf, -1, np.inf]
    assert law.pdf(x).tolist() == [0, 0, 0]
    assert law.cdf([*x, 0]).tolist() == [0, 0, 1, 0]
    assert law.sf(x).tolist() == [1, 1, 0]
    assert law.ppf([0, 1]).tolist() == [0, 1 if isinstance(law, rs.ToppLeone) else np.inf]
    assert isinstance(law.cdf(0.5), float)


def test_density_at_zero_is_its_limit():
    assert rs.Weibull([0.5, 1, 2], 2).pdf(0).tolist() == [np.inf, 0.5, 0]
    assert_allclose(rs.InverseLomax([0.5, 1, 2], 2).pdf(0), [np.inf, 0.5, 0])


@pytest.mark.parametrize("bad", [0, -1, np.nan, np.inf, "two", None, 1j])
@pytest.mark.parametrize("law", LAWS, ids=repr)
def test_bad_parameter_is_named(law, bad):
    for field in dataclasses.fields(law):
        with pytest.raises(ValueError, match=field.name):
            dataclasses.replace(law, **{field.name: bad})


def test_bad_arguments_and_immutability():
    law = rs.Weibull(2, 1)
    with pytest.raises(ValueError, match="1.5"):
        law.ppf(1.5)
    with pytest.raises(ValueError, match="NaN"):
        law.cdf([1, np.nan])
    with pytest.raises(AttributeError):
        law.shape = 3
