"""The densities g of double and imperfect ranking, read off the public likelihood."""

from fractions import Fraction
from math import comb, log

import numpy as np
import pytest
from numpy.testing import assert_allclose
from oracles import sorted_sets
from scipy import integrate, stats

import rsscore as rs


def log_g(design, u):
    """For a design that measures one rank only, on uniform units."""
    sample = design.observe(np.repeat(np.array(u, float)[:, None], design.size, axis=1))
    return rs.log_likelihood(sample, stats.uniform()) / design.size


def exact_cdfs(m, u):
    """P(second-stage rank k <= u) for every k, in exact fractions."""
    counts = [Fraction(1)]
    for i in range(1, m + 1):
        below = sum(comb(m, j) * u**j * (1 - u) ** (m - j) for j in range(i, m + 1))
        counts = [
            stay * (1 - below) + rise * below
            for stay, rise in zip([*counts, 0], [0, *counts], strict=True)
        ]
    return [sum(counts[k:]) for k in range(1, m + 1)]


@pytest.mark.parametrize("m", [2, 5, 30])
@pytest.mark.parametrize("u", [Fraction(1, 1024), Fraction(3, 8), Fraction(15, 16)])
def test_double_density_matches_exact_arithmetic(m, u):
    step = Fraction(1, 2**45)
    slopes = [
        (b - a) / step
        for a, b in zip(exact_cdfs(m, u), exact_cdfs(m, u + step), strict=True)
    ]
    logs = [log(s.numerator) - log(s.denominator) for s in slopes]
    assert_allclose(log_g(rs.DoubleRSS(m, second="min"), [u]), logs[0], atol=1e-6)
    assert_allclose(log_g(rs.DoubleRSS(m, second="max"), [u]), logs[-1], atol=1e-6)
    assert_allclose(log_g(rs.DoubleRSS(m), [u]), np.mean(logs), atol=1e-6)


@pytest.mark.parametrize("m", [3, 6])
def test_double_density_matches_literal_selection(m):
    design, u = rs.DoubleRSS(m, second="max"), np.linspace(1e-6, 1 - 1e-6, 4001)
    cdf = integrate.cumulative_trapezoid(np.exp(log_g(design, u)), u, initial=0)
    literal = sorted_sets(np.random.default_rng(1), design, 5000).ravel()
    assert stats.kstest(np.interp(literal, u, cdf), "uniform").pvalue > 1e-4


@pytest.mark.parametrize("m", [2, 7, 30])
def test_minimum_of_minima_is_the_minimum_of_all(m):
    u = [1e-200, 1e-9, 0.01, 0.5, 1 - 1e-9]
    design = rs.DoubleRSS(m, first="matched", second="min")
    assert_allclose(log_g(design, u), stats.beta(1, m * m).logpdf(u), rtol=1e-7, atol=1e-7)


@pytest.mark.parametrize(("k", "m"), [(1, 2), (2, 5), (30, 30)])
@pytest.mark.parametrize("correlation", [0, 0.5, 0.95, 0.9999])
def test_imperfect_density_matches_direct_integration(k, m, correlation):
    u, noise = np.array([1e-6, 0.2, 0.6, 0.999]), np.linspace(-40, 40, 40001)[:, None]
    v = correlation * stats.norm.ppf(u) + np.sqrt(1 - correlation**2) * noise
    beta = k * comb(m, k) * stats.norm.cdf(v) ** (k - 1) * stats.norm.sf(v) ** (m - k)
    direct = np.trapezoid(beta * stats.norm.pdf(noise), noise, axis=0)
    sample = rs.RankedSample(u[:, None], [k], m, ranking_correlation=correlation)
    assert_allclose(rs.log_likelihood(sample, stats.uniform()), np.log(direct), atol=1e-6)
