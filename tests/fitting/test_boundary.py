"""Inverse Lomax fits whose likelihood is highest in the inverse exponential limit."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from oracles import row

import rsscore as rs


def grid_maximum(samples):
    """Profile SRS likelihoods over a grid of scales; the shapes have a closed form."""
    scales, total = np.geomspace(1e-13, 1e6, 1500)[:, None, None], 0
    for x in samples:
        depth, n = np.log1p(scales / x).sum(axis=2), x.shape[1]
        total += (
            n * np.log(n * scales[..., 0] / depth) - n - depth - 2 * np.log(x).sum(axis=1)
        )
    return total.max(axis=0)


@pytest.mark.parametrize("n", [2, 3, 5, 10])
@pytest.mark.parametrize("shapes", [(3, 5), (0.5, 5), (0.6, 0.8)])
def test_no_point_on_the_ridge_is_higher(shapes, n):
    x, y = (
        rs.SRS(n).draw(rs.InverseLomax(w, 2), 400, rng=i).values
        for i, w in enumerate(shapes)
    )
    result = rs.fit_reliability(
        stress=x, strength=y, family=rs.InverseLomax, common="scale"
    )
    assert (result.loglik > grid_maximum([x, y]) - 1e-5).all()
    assert (rs.fit(x, rs.InverseLomax).loglik > grid_maximum([x]) - 1e-5).all()


def test_boundary_fits_give_the_limit():
    x, y = (rs.SRS(10).draw(rs.InverseLomax(w, 2), 500, rng=w).values for w in (3, 5))
    result = rs.fit_reliability(
        stress=x, strength=y, family=rs.InverseLomax, common="scale"
    )
    rates = [1 / (1 / v).mean(axis=1) for v in (x, y)]
    slope = sum(
        (rate[:, None] / v**2 / 2 - 1 / v).sum(axis=1)
        for rate, v in zip(rates, (x, y), strict=True)
    )
    at = result.status == "boundary"
    assert (slope[at] < 0).all()
    assert (at == (slope < 0)).mean() > 0.99
    limit = rates[1] / (rates[0] + rates[1])
    assert_allclose(result.estimate[at], limit[at], rtol=1e-6)
    assert_allclose(
        result.standard_error[at], (limit * (1 - limit) / 5**0.5)[at], rtol=1e-3
    )
    for method in ("wald", "profile"):
        low, high = result.confidence_interval(method=method)
        assert ((low > 0) & (low < result.estimate) & (result.estimate < high)).all()


@pytest.mark.parametrize("common", [None, "shape", "scale"])
def test_a_ranked_boundary_fit_is_usable(common):
    design = rs.RSS(3, 2)
    x = np.array([[1.0, 1.2, 1.5, 0.9, 1.1, 1.6]])
    stress, strength = (row(design.observe(x * c), 0) for c in (1, 4))
    result = rs.fit_reliability(
        stress=stress, strength=strength, family=rs.InverseLomax, common=common
    )
    assert result.status == "boundary"
    assert result.estimate == pytest.approx(0.8, abs=1e-7)
    for method in ("profile", "bootstrap"):
        low, high = result.confidence_interval(method=method, resamples=99, rng=1)
        assert 0.3 < low < 0.8 < high < 1
    assert rs.fit(stress, rs.InverseLomax).standard_errors["shape"] == np.inf
