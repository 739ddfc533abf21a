"""Set sizes, cycles, groups and designs."""

import numpy as np
import pandas as pd
import pytest

import rsscore as rs


def long(ranks, **columns):
    return pd.DataFrame({"rank": ranks, "value": np.arange(len(ranks)) + 1.0, **columns})


def wide(heads, cycles=1):
    values = np.arange(cycles * len(heads)).reshape(cycles, -1) + 1.0
    return pd.DataFrame(values, [f"r = {i + 1}" for i in range(cycles)], heads)


def sets(m, word="m ="):
    return wide([f"{word} {j + 1}" for j in range(m)])


def test_set_size_comes_from_the_argument_or_a_column():
    assert rs.read_sample(long([2, 2, 2]), 3).set_size == 3
    assert rs.read_sample(long([2, 2], **{"Set size": 3})).set_size == 3
    assert rs.read_sample(long([2, 2], set_size=[3, 4])).set_size.tolist() == [3, 4]


@pytest.mark.parametrize(
    ("cycles", "values"),
    [
        ([10, 2, 10, 2], [2, 4, 1, 3]),
        (["May", "June", "may", "June"], [1, 3, 2, 4]),
    ],
)
def test_a_cycles_units_are_consecutive(cycles, values):
    sample = rs.read_sample(long([2, 2, 1, 1], cycle=cycles), 2)
    assert (sample.values.tolist(), sample.ranks.tolist()) == (values, [2, 1, 2, 1])


def test_without_cycles_the_order_is_kept():
    sample = rs.read_sample(long([2, 2, 1]), 2, ranking_correlation=0.8)
    assert (sample.values.tolist(), sample.ranking_correlation) == ([1, 2, 3], 0.8)


def test_groups():
    frame = long([1, 1, 2], role=["Stress", "strength", " stress"], set_size=[2, 3, 2])
    assert rs.read_sample(frame, 2, group="stress").values.tolist() == [1, 3]
    frame = long([1, 1, 2], gauge=[10.0, 20.0, 20.0], sample=[1, 2, 3])
    assert rs.read_sample(frame, 2, group=20, group_column="gauge").values.tolist() == [
        2,
        3,
    ]
    assert rs.read_sample(frame, 2, group_column=False).values.tolist() == [1, 2, 3]
    frame = wide(["set 1", "set 2"], cycles=2).assign(group=["a", "b"])
    assert rs.read_sample(frame, 2, group="b").values.tolist() == [3, 4]


@pytest.mark.parametrize(
    "slip", ["stress.", "stres", "sterss", "ｓｔｒｅｓｓ", "<b>stress</b>"]
)
def test_a_mistyped_group_is_not_left_out_in_silence(slip):
    frame = long([1, 2, 1], group=["stress", slip, "stress"])
    with pytest.warns(UserWarning, match="In row 1, column 'group', .* left out"):
        assert rs.read_sample(frame, 2, group="stress").values.tolist() == [1, 3]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "groups",
    [
        ["stress", "strength", "stress"],
        ["site 1", "site 2", "site 1"],
        ["male", "female"] * 2,
    ],
)
def test_groups_that_are_really_distinct_get_no_warning(groups):
    frame = long([1] * len(groups), group=groups)
    assert rs.read_sample(frame, 2, group=groups[0]).values.tolist() == [1, 3]


def test_named_columns_and_indexes():
    frame = pd.DataFrame({"Order": [2, 1], "Mass (g)": [5.5, 4.5], "y": [0.3, 0.1]})
    for each in (frame, frame.set_index("Order"), frame.set_index("Order", drop=False)):
        sample = rs.read_sample(each, 2, rank="order", value="mass (g)")
        assert (sample.values.tolist(), sample.ranks.tolist()) == ([5.5, 4.5], [2, 1])


@pytest.mark.parametrize(
    ("heads", "options", "values"),
    [
        (["V1", "V2", "V3"], {"count": "V3"}, [1, 2] * 3 + [4, 5] * 6),
        (["V1", "V2", "V3"], {"group_column": "V3", "group": 6}, [4, 5]),
        (["set 1 (kN)", "set 2 (kN)", "set 3 (kN)"], {"ignore": ["set 3"]}, [1, 2, 4, 5]),
        ([0, 1, 2], {"ignore": [2]}, [1, 2, 4, 5]),
    ],
)
def test_a_column_that_a_keyword_names_is_not_also_a_set(heads, options, values):
    frame = wide(heads, cycles=2)
    assert rs.read_sample(frame, 2, **options).values.tolist() == values
    with pytest.raises(ValueError, match="set size is 3.*2 sets"):
        rs.read_sample(frame, 3, **options)


@pytest.mark.parametrize(
    ("heads", "options"),
    [
        (["Value (MPa)", "y (mm)"], {"ignore": ["Value"]}),
        (["Value", "Value (MPa)"], {"ignore": ["Value"]}),
        (["Rank (judge)", "Hours"], {"value": "Hours", "ignore": ["Rank"]}),
        (["Load (lb)", "Load (kN)"], {"value": "Load (kN)", "ignore": ["Load"]}),
        (["Load (lb)", "Load (kN)"], {"value": "Load", "ignore": ["Load (lb)"]}),
    ],
)
def test_an_ignored_column_may_be_named_without_its_unit(heads, options):
    assert rs.read_sample(wide(heads, cycles=2), **options).values.tolist() == [2, 4]


def test_a_frames_empty_rows_are_skipped():
    frame = pd.DataFrame({"rank": [1, None, 2], "y": [4.5, None, 5.5]}).convert_dtypes()
    assert rs.read_sample(frame, 2).values.tolist() == [4.5, 5.5]


@pytest.mark.parametrize("design", [rs.RSS(2, cycles=2), rs.RSS(2)])
def test_a_design_orders_the_units(design):
    assert rs.read_sample(long([2, 2, 1, 1]), design=design).values.tolist() == [3, 1, 4, 2]
    frame = long([2, 2, 1, 1], cycle=[1, 2, 2, 1])
    assert rs.read_sample(frame, design=design).values.tolist() == [4, 1, 3, 2]


def test_a_double_design_keeps_its_first_stage():
    design = rs.DoubleRSS(2, first="matched")
    sample = rs.read_sample(long([1, 2]), design=design)
    assert repr(sample) == repr(design.observe([1, 2])) != repr(rs.RSS(2).observe([1, 2]))


@pytest.mark.parametrize(
    ("frame", "options", "ranks"),
    [
        (sets(3), {"set_size": 3}, [1, 2, 3]),
        (sets(4), {"design": rs.MRSS(4)}, [2, 2, 3, 3]),
        (sets(5, "set"), {"design": rs.ERSS(5)}, [1, 1, 3, 5, 5]),
        (sets(5), {"design": rs.ERSS(5)}, [1, 1, 5, 5, 3]),
        (sets(5), {"design": rs.PRSS(5, p=0.3)}, [2, 2, 4, 4, 3]),
        (sets(3), {"design": rs.DoubleRSS(3, second="erss")}, [1, 3, 2]),
        (wide(["rank 3", "rank 1", "rank 1"]), {"set_size": 3}, [3, 1, 1]),
        (pd.DataFrame([[1.0, 2.0]]), {"set_size": 2}, [1, 2]),
    ],
)
def test_the_ranks_of_wide_columns(frame, options, ranks):
    sample = rs.read_sample(frame, **options)
    assert sample.ranks[sample.values.argsort()].tolist() == ranks


@pytest.mark.parametrize(
    ("frame", "options", "message"),
    [
        (long([2, 2, 2]), {}, "set size is not stated"),
        (sets(3), {}, "set_size=3.*design="),
        (sets(3), {"set_size": 4}, "set size is 4.*3 sets"),
        (long([1]), {"set_size": 1001}, "limit of 1,000"),
        (long([1], set_size=1001), {}, "row 0, column 'set_size'.*1,000"),
        (long([1, 2], set_size=[3, 4]), {"set_size": 3}, "row 1, column 'set_size'"),
        (long([1]), {"set_size": 2, "design": rs.RSS(3)}, "give only one"),
        (long([1]), {"set_size": rs.RSS(3)}, "design="),
        (long([1]), {"design": "mrss"}, "design is 'mrss'"),
        (long([2, 1, 2]), {"design": rs.MRSS(3)}, "row 1, column 'rank'.*at all"),
        (long([1, 2, 1]), {"design": rs.RSS(2)}, "row 2.*without rank 2"),
        (long([1, 1, 2, 2], cycle=[1, 1, 2, 2]), {"design": rs.RSS(2)}, "row 1.*so often"),
        (long([1, 2]), {"design": rs.RSS(2, cycles=3)}, "2 values.*measures 6"),
        (sets(3, "rank"), {"design": rs.MRSS(3)}, r"ranks \[1, 2, 3\]"),
        (sets(4), {"design": rs.PRSS(4, p=0.3)}, r"RSSampling.*\[2, 2, 3, 3\]"),
        (long([1, 1], group=["a", "b"]), {"set_size": 2}, "several groups.*'a', 'b'"),
        (long([1, 1], group=["a", "b"]), {"group": "c"}, "no group 'c'.*'a', 'b'"),
        (long([1, 1], group=["a", None]), {"group": "a"}, "row 1, column 'group'"),
        (long([1], group="a", role="b"), {"group": "a"}, "group_column="),
        (long([1]), {"group": "a"}, "no column of groups"),
        (long([1, 1], cycle=[1, None]), {"set_size": 2}, "row 1, column 'cycle'"),
        (long([1, 1], value=[4, np.nan]), {"set_size": 2}, "row 1, column 'value'"),
        (long([1], value=True), {"set_size": 2}, "the value is 'True'"),
        (long([1]), {"value": "mass"}, "no column 'mass'"),
        (sets(2) * np.nan, {"set_size": 2}, "row 'r = 1', column 'm = 1'"),
    ],
)
def test_refusals(frame, options, message):
    with pytest.raises(ValueError, match=message):
        rs.read_sample(frame, **options)
