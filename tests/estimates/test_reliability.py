import numpy as np
import pytest
from numpy.testing import assert_allclose
from oracles import LAWS, PAIRS
from scipy import integrate, special, stats

import rsscore as rs

MIXED = [(a, b) for a in LAWS for b in LAWS if a is not b]
UNEQUAL = [
    (rs.Weibull(0.3, 1), rs.Weibull(4, 2)),
    (rs.InverseLomax(0.4, 1), rs.InverseLomax(3, 9)),
    (rs.Nakagami(0.2, 144), rs.Nakagami(4.7, 51)),
]


@pytest.mark.parametrize(("stress", "strength"), [p[:2] for p in PAIRS] + MIXED + UNEQUAL)
def test_matches_adaptive_quadrature(stress, strength):
    kink = [float(strength.cdf(1))]
    exact = integrate.quad(lambda u: stress.cdf(strength.ppf(u)), 0, 1, points=kink)[0]
    pair = {"stress": stress, "strength": strength}
    assert rs.reliability(**pair) == pytest.approx(exact, abs=3e-8)
    assert rs.failure_probability(**pair) == pytest.approx(1 - exact, abs=3e-8)


@pytest.mark.parametrize("gap", [0.1, 5, 9.3, 30])
@pytest.mark.parametrize("width", [1e-4, 1, 1e4])
def test_tiny_normal_failure_probabilities(gap, width):
    low, high = stats.norm(), stats.norm(gap * np.hypot(1, width), width)
    assert_allclose(
        rs.failure_probability(stress=low, strength=high), special.ndtr(-gap), 1e-7
    )
    assert_allclose(rs.reliability(stress=high, strength=low), special.ndtr(-gap), 1e-7)


@pytest.mark.parametrize("shape", [0.1, 0.5, 20, 1e4])
def test_quadrature_reaches_1e_20_with_an_infinite_density(shape):
    strength = stats.weibull_min(shape, scale=1e20 ** (1 / shape))
    found = rs.failure_probability(stress=rs.Weibull(shape, 1), strength=strength)
    assert_allclose(found, 1e-20, rtol=1e-7)


def test_nakagami_closed_form_in_both_tails():
    pair = {"stress": rs.Nakagami(1, 1), "strength": rs.Nakagami(1, [1e-20, 1, 1e20])}
    assert_allclose(rs.failure_probability(**pair), [1, 0.5, 1e-20])
    assert_allclose(rs.reliability(**pair), [1e-20, 0.5, 1])


def test_separate_supports_and_arrays():
    assert rs.reliability(stress=stats.uniform(0, 1), strength=stats.uniform(2, 1)) == 1
    pair = {"stress": stats.uniform(0, 2), "strength": stats.uniform([[1], [0]], [2, 4])}
    assert_allclose(rs.reliability(**pair), [[7 / 8, 15 / 16], [1 / 2, 3 / 4]])
