import copy
from dataclasses import astuple, dataclass

import numpy as np
import pandas as pd
import pytest
from oracles import LAWS, same_law, sorted_sets
from scipy import stats

import rsscore as rs

ONE_STAGE = [kind(m) for kind in (rs.RSS, rs.ERSS, rs.MRSS, rs.PRSS) for m in (4, 5)]
DOUBLE = [
    rs.DoubleRSS(m, cycles, first, second)
    for m, cycles in ((3, 2), (4, 1))
    for first in ("rss", "matched")
    for second in ("rss", "erss", "min", "max")
]


@pytest.mark.parametrize(
    ("design", "ranks"),
    [
        (rs.ERSS(4), [1, 1, 4, 4]),
        (rs.ERSS(3), [1, 2, 3]),
        (rs.ERSS(1), [1]),
        (rs.MRSS(2), [1, 2]),
        (rs.MRSS(5), [3] * 5),
        (rs.PRSS(2), [1, 2]),
        (rs.PRSS(5), [2, 2, 3, 4, 4]),
        (rs.PRSS(6, p=0.01), [1, 1, 1, 6, 6, 6]),
        (rs.PRSS(44), [14] * 22 + [32] * 22),
        (rs.DoubleRSS(3, 2, second="max"), [3] * 6),
    ],
)
def test_ranks(design, ranks):
    assert design.ranks.tolist() == ranks


@pytest.mark.parametrize("law", LAWS[:2], ids=repr)
@pytest.mark.parametrize(
    "design", [rs.SRS(2), rs.RSS(16), *ONE_STAGE, *DOUBLE, rs.DoubleRSS(9)], ids=repr
)
def test_fast_draws_match_literal_sorting(design, law):
    literal = sorted_sets(np.random.default_rng(1), design, 4000)
    assert same_law(law.cdf(design.draw(law, 4000, rng=2).values), literal)


@pytest.mark.parametrize("design", [rs.PRSS(4), rs.ERSS(13)], ids=repr)
@pytest.mark.parametrize("law", LAWS[2:], ids=repr)
def test_other_families_match_literal_sorting(law, design):
    literal = sorted_sets(np.random.default_rng(1), design, 4000)
    assert same_law(law.cdf(design.draw(law, 4000, rng=2).values), literal)


def test_the_comparison_can_tell_designs_apart():
    literal = sorted_sets(np.random.default_rng(1), rs.DoubleRSS(4, first="matched"), 4000)
    assert not same_law(rs.DoubleRSS(4).draw(stats.uniform(), 4000, rng=2).values, literal)


@pytest.mark.parametrize("law", LAWS[:2], ids=repr)
@pytest.mark.parametrize("correlation", [0, 0.7])
def test_imperfect_draws_match_sorting_by_a_noisy_score(law, correlation):
    true, noise = np.random.default_rng(1).normal(size=(2, 4000, 4, 4))
    order = np.argsort(correlation * true + np.sqrt(1 - correlation**2) * noise)
    literal = np.diagonal(np.take_along_axis(true, order, 2), 0, 1, 2)
    sample = rs.RSS(4).draw(law, 4000, rng=2, ranking_correlation=correlation)
    assert sample.ranking_correlation == correlation
    assert same_law(law.cdf(sample.values), stats.norm.cdf(literal))


@pytest.mark.parametrize("design", [rs.SRS(2), rs.PRSS(4), *DOUBLE[:8:3]], ids=repr)
def test_draw_from_sorts_by_the_cheap_column(design):
    u = np.linspace(0, 1, 20001)
    frame = pd.DataFrame({"mass": 1 - u, "length": u})
    drawn = design.draw_from(frame, replicates=4000, rng=2)
    assert same_law(1 - drawn.values, sorted_sets(np.random.default_rng(1), design, 4000))


def test_draw_from_breaks_ties_at_random():
    frame = pd.DataFrame({"mass": np.linspace(0, 1, 1001), "length": 7})
    means = rs.RSS(3).draw_from(frame, replicates=4000, rng=1).values.mean(axis=0)
    assert np.abs(means - 0.5).max() < 0.02


def test_draw_from_refuses_gaps_and_unknown_columns():
    frame = pd.DataFrame({"mass": [1, np.nan], "length": [1, 2], "kind": ["a", "b"]})
    with pytest.raises(ValueError, match="'mass' is missing.*row 1"):
        rs.RSS(2).draw_from(frame)
    with pytest.raises(ValueError, match="'weight'"):
        rs.RSS(2).draw_from(frame, value="weight")
    with pytest.raises(ValueError, match="'kind' must be real numbers"):
        rs.RSS(2).draw_from(frame, value="length", rank_by="kind")


def test_a_seed_repeats_and_a_single_draw_is_flat():
    first, again = (rs.RSS(3, 2).draw(LAWS[0], rng=5).values for _ in range(2))
    assert first.shape == (6,)
    assert first.tolist() == again.tolist()


def test_observe_takes_a_list_cycles_or_a_batch():
    design, values = rs.ERSS(2, cycles=3), np.arange(1.0, 7)
    assert design.observe(values.reshape(3, 2)).values.tolist() == values.tolist()
    assert design.observe([values, values]).values.shape == (2, 6)
    with pytest.raises(ValueError, match="measures 6 units"):
        design.observe(values[:5])


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: rs.SRS(0), "size is 0"),
        (lambda: rs.RSS(2.5), "set_size is 2.5"),
        (lambda: rs.RSS(True), "set_size is True"),
        (lambda: rs.RSS(3, cycles=-1), "cycles is -1"),
        (lambda: rs.RSS(1001), "limit of 1,000"),
        (lambda: rs.DoubleRSS(101), "limit of 100"),
        (lambda: rs.PRSS(4, p=1), "p is 1"),
        (lambda: rs.DoubleRSS(3, second="mrss"), "second is 'mrss'"),
        (lambda: rs.DoubleRSS(3).draw(LAWS[0], ranking_correlation=0.9), "double design"),
        (lambda: rs.RSS(3).draw(LAWS[0], ranking_correlation=1.1), "from 0 to 1"),
        (lambda: rs.RSS(3).draw(rs.Weibull), "with its parameters"),
        (lambda: rs.RSS(3).draw(LAWS[0], replicates=0), "replicates is 0"),
        (lambda: rs.RSS(3).draw(LAWS[0], rng="seed"), "rng is 'seed'"),
        (lambda: rs.RankedSample([1, 2], [1, 4], 3), "index 1 is 4"),
        (lambda: rs.RankedSample([1, 2], [0, 1], 3), "index 0 is 0"),
        (lambda: rs.RankedSample([1, 2], [1, 1.5], 3), "whole number"),
        (lambda: rs.RankedSample([1, 2], [1, np.nan], 3), "index 1 is nan"),
        (lambda: rs.RankedSample([1, 2], [1], 3), "one rank per value"),
        (lambda: rs.RankedSample([1, 2], [1, 1], [3, 3, 3]), "one for each of the 2 units"),
        (lambda: rs.RankedSample([1, np.nan], [1, 2], 3), "index 1 is NaN"),
        (lambda: rs.RankedSample(np.ma.array([1, 2], mask=[0, 1]), [1, 2], 3), "NaN"),
        (lambda: rs.RankedSample([], [], 3), "at least one value"),
    ],
)
def test_bad_input_is_named(make, message):
    with pytest.raises(ValueError, match=message):
        make()


@pytest.mark.parametrize(
    ("parent", "arguments"),
    [(rs.SRS, [6.0]), (rs.RSS, [3.0, np.int64(2)]), (rs.PRSS, [3.0, 2, np.float32(0.25)])],
)
def test_a_subclass_with_slots_has_its_arguments_tidied(parent, arguments):
    design = dataclass(frozen=True, slots=True)(type("Slotted", (parent,), {}))(*arguments)
    assert repr(astuple(design)) == repr(astuple(parent(*arguments)))
    assert design.size == 6


def test_a_sample_keeps_its_own_copy():
    values = np.array([1.0, 2.0])
    sample = rs.RankedSample(values, [1, 3], [2, 3])
    values[0] = 9
    assert sample.values.tolist() == [1, 2]
    assert sample.set_size.tolist() == [2, 3]


def test_a_sample_is_read_only_but_its_deep_copy_is_not():
    design = rs.RSS(2)
    for sample in (design.draw(rs.Weibull(2, 1), rng=1), design.observe([1, 2])):
        assert not sample.values.flags.writeable
        assert copy.deepcopy(sample).values.flags.writeable
