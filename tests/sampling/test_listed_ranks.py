"""Any list of ranks as a design, alone or as a stage of a double design."""

import numpy as np
import pandas as pd
import pytest
from oracles import LAWS, same_law, sorted_sets

import rsscore as rs

STAGED = rs.DoubleRSS(3, first=rs.Ranks([1, 1, 4], set_size=5), second=rs.Ranks([1, 3], 3))


def literal_staged(count):
    sets = np.sort(np.random.default_rng(1).random((count, 2, 3, 5)))
    return np.sort(sets[:, :, [0, 1, 2], [0, 0, 3]])[:, [0, 1], [0, 2]]


def test_a_cycle_need_not_be_as_long_as_a_set():
    design = rs.Ranks([5, 2], set_size=6, cycles=3)
    assert (design.size, design.units_ranked, design.ranks.tolist()) == (6, 36, [5, 2] * 3)
    assert design.observe(np.ones((3, 2))).values.shape == (6,)
    assert design == eval(f"rs.{design!r}") != rs.Ranks([2, 5], 6, 3)
    literal = sorted_sets(np.random.default_rng(1), design, 3000)
    assert same_law(LAWS[1].cdf(design.draw(LAWS[1], 3000, rng=2).values), literal)


@pytest.mark.parametrize("law", LAWS[:2], ids=repr)
def test_a_listed_first_stage_matches_literal_selection(law):
    assert same_law(law.cdf(STAGED.draw(law, 4000, rng=2).values), literal_staged(4000))
    assert STAGED.units_ranked == 2 * 3 * 5


def test_a_listed_first_stage_can_be_carried_out_on_a_table():
    frame = pd.DataFrame(dict.fromkeys(["mass", "length"], np.linspace(0, 1, 20001)))
    assert same_law(
        STAGED.draw_from(frame, replicates=4000, rng=2).values, literal_staged(4000)
    )


def test_extremes_at_both_stages_are_fitted_without_bias():
    sets = np.sort(np.random.default_rng(1).weibull(2, (2000, 4, 4, 4)))
    values = np.sort(sets[:, :, range(4), [0, 0, 3, 3]])[:, range(4), [0, 0, 3, 3]]
    design = rs.DoubleRSS(4, 2000, first=rs.ERSS(4), second="erss")
    fit = rs.fit(design.observe(values), rs.Weibull)
    assert fit.params["shape"] == pytest.approx(2, abs=3 * fit.standard_errors["shape"])
    with pytest.raises(ValueError, match="first stage"):
        rs.mann_whitney(
            stress=[1, 2], strength=rs.DoubleRSS(4, first=rs.ERSS(4)).observe(values[0])
        )


@pytest.mark.parametrize(
    ("first", "single"),
    [
        (rs.Ranks([1], 5), rs.Ranks([1], 5, 40)),
        ("rss", rs.SRS(40)),
        ("matched", rs.SRS(40)),
    ],
)
@pytest.mark.parametrize("method", ["ml", "mml"])
def test_a_second_stage_of_one_unit_leaves_the_first_stage(first, single, method):
    double = rs.DoubleRSS(1, 40, first=first)
    values = single.draw(rs.Weibull(2, 1), rng=1).values
    found, wanted = (
        rs.fit(design.observe(values), rs.Weibull, method=method).params
        for design in (double, single)
    )
    assert found == pytest.approx(wanted, rel=1e-5)
    assert double.units_ranked == single.units_ranked


def test_minima_from_the_first_stage_alone_give_no_mean():
    with pytest.raises(ValueError, match="first stage"):
        rs.mean(rs.DoubleRSS(1, 3, first=rs.Ranks([1], 5)).observe([1, 2, 3]))


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: rs.Ranks([1, 7], 6), "index 1 is 7"),
        (lambda: rs.Ranks([], 6), "at least one"),
        (lambda: rs.Ranks([1], 2, cycles=0), "cycles is 0"),
        (lambda: rs.DoubleRSS(4, first=rs.RSS(3)), "size is the double"),
        (lambda: rs.DoubleRSS(4, second=rs.DoubleRSS(4)), "one-stage"),
    ],
)
def test_bad_input_is_named(make, message):
    with pytest.raises(ValueError, match=message):
        make()
