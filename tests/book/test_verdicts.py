"""The rule for verdicts on cells, columns, conclusions and papers."""

import json

import matplotlib.pyplot as plt
import nbformat
import notebooks
import numpy as np
import pandas as pd
import pytest
import records

import rsscore as rs
from rsscore import book
from rsscore.book._output import DEPARTURE
from rsscore.book._rule import judge_cells, judge_column

SOURCE = "kumar_table1"
PRINTED = rs.published_table(SOURCE).astype(float)


@pytest.fixture
def shown(monkeypatch):
    said = []
    monkeypatch.setattr("IPython.display.display", lambda text: said.append(text.data))
    return said


@pytest.fixture
def report(shown):
    return book.Report("a", "A")


def rerun(name, errors_away=0.0):
    """Return a rerun that lies some combined errors below a printed column."""
    error = 0.05 * PRINTED[name].abs()
    values = PRINTED[name] - errors_away * error * np.sqrt(2)
    return book.exact(values).assign(error=error)


def column_of(theirs, ours, error, runs=None, digits=6):
    texts = pd.Series([f"{value:.{digits}f}" for value in theirs])
    ours = book.exact(ours).assign(error=error, printed_replicates=1, truncated=False)
    cells = judge_cells(texts, ours)
    return cells.assign(run=cells.index if runs is None else runs, counted=True)


def test_small_gaps_of_one_sign_make_a_column_differ(report):
    gaps = {"srs_mean": 1.0, "rss_mean": np.resize([1.0, -1.0], 36)}
    cells = report.compare(SOURCE, {name: rerun(name, z) for name, z in gaps.items()})
    columns = report.columns(cells)
    assert set(cells.verdict) == {"agrees"}
    assert columns.verdict.tolist() == ["differs", "agrees"]
    assert columns.lean.tolist() == pytest.approx([6, 0], abs=0.01)


def test_cells_that_share_a_run_count_once(report):
    cells = report.compare(SOURCE, {"srs_mean": rerun("srs_mean", 1)}, runs=PRINTED.alpha1)
    assert report.columns(cells).lean.item() == pytest.approx(np.sqrt(3), abs=0.01)


@pytest.mark.parametrize(
    ("gaps", "verdict"), [([90], "agrees"), ([9, -9, 9, -9], "differs")]
)
def test_one_misprint_is_no_trend_but_scatter_counts(report, gaps, verdict):
    away = np.pad(gaps, (0, 36 - len(gaps)))
    cells = report.compare(SOURCE, {"srs_mean": rerun("srs_mean", away)})
    assert report.columns(cells).verdict.item() == verdict


@pytest.mark.parametrize("runs", [np.arange(24), np.arange(24) // 6])
def test_false_alarms_are_rare_and_the_margin_is_caught(runs):
    rng, error = np.random.default_rng(1), np.linspace(0.01, 0.03, 24)

    def judged(shift):
        theirs, ours = 1 + error * rng.normal(size=(2, 24))[:, runs]
        return judge_column(column_of(theirs + shift, ours, error, runs))

    margin = judged(0)["margin"]
    alarms, caught = (
        np.mean([judged(shift)["verdict"] == "differs" for _ in range(80)])
        for shift in (0, margin)
    )
    assert alarms < 0.03
    assert 0.78 < caught < 0.99


def test_the_chance_of_a_miss_allows_for_rounding():
    rng = np.random.default_rng(2)
    truth = rng.uniform(1, 2, 60_000)
    theirs, ours = truth + 0.007 * rng.normal(size=(2, len(truth)))
    cells = column_of(theirs, ours, 0.007, digits=2)
    misses = (cells.verdict == "differs").sum()
    assert abs(misses - cells.chance.sum()) < 3 * np.sqrt(misses)
    assert cells.chance.mean() < 0.001


@pytest.mark.parametrize(
    ("text", "value", "verdict"),
    [
        ("0.12", 0.129, "agrees"),
        ("0.12", 0.116, "agrees"),
        ("-0.12", -0.129, "agrees"),
        ("0.12", 0.131, "differs"),
        ("0.12", 0.114, "differs"),
    ],
)
def test_a_last_digit_may_be_cut_off(text, value, verdict):
    ours = book.exact([value]).assign(printed_replicates=1, truncated=True)
    cells = judge_cells(pd.Series([text]), ours)
    assert cells.verdict.item() == verdict


def test_digits_may_be_cut_off_in_some_rows_only(report):
    texts = rs.published_table(SOURCE)
    names, where = ["srs_mse", "rss_mse"], PRINTED.cycles == 5
    unit = {name: 0.1 ** texts[name].str.partition(".")[2].str.len() for name in names}
    above = {name: book.exact(PRINTED[name] + 0.9 * unit[name]) for name in names}
    cells = report.compare(SOURCE, above, truncated={"srs_mse": where})
    assert (cells.verdict == "agrees").tolist() == [*where, *[False] * 36]
    slack = np.where(where, 1, 0.5) * unit["srs_mse"]
    assert cells.margin[:36].tolist() == pytest.approx(slack.tolist())


def test_an_infinite_value_is_not_counted(report, shown):
    where = PRINTED.cycles == 5
    mse, other = book.infinite(rerun("srs_mse", -50 * where), where), rerun("rss_mse")
    cells = report.compare(
        SOURCE, {"srs_mse": mse, "eff_rss_vs_srs": book.ratio(mse, other)}
    )
    assert (cells.verdict == "infinite").tolist() == where.tolist() * 2
    assert report.columns(cells).loc["srs_mse", ["cells", "verdict"]].tolist() == [
        18,
        "agrees",
    ]
    report.claim("1.", "It is large.", book.lead(0, mse))
    report.show_claims("")
    assert (
        "holds | All 18 comparisons support it. Cases whose true value is infinite"
        in shown[-1]
    )
    report.show_columns(cells[cells.cycles == 5], "")
    assert "| – | infinite |" in shown[-1]


def test_rows_joined_to_infinite_ones_stay_finite(report):
    mse, marked = rerun("srs_mse"), [True] * 6 + [False] * 30
    joined = pd.concat([book.infinite(mse[:6]), mse[6:]])
    assert np.isnan(book.lead(0, joined)).tolist() == marked
    assert book.ratio(joined, mse).infinite.tolist() == marked
    cells = report.compare(SOURCE, {"srs_mse": joined})
    assert (cells.verdict == "infinite").tolist() == marked


def test_a_proof_is_never_a_count(report, shown):
    report.claim("1.", "A.", [9, -np.inf, -np.inf], proof="they are one design")
    report.proof("2.", "B.", False, "it is constant")
    report.show_claims("")
    assert (
        "partly | The one comparison supports it. It is false in the cases that a proof "
        "covers: they are one design. |" in shown[0]
    )
    assert "fails | Proof: it is constant |" in shown[0]


def test_a_claim_written_on_two_lines_keeps_to_its_row(report, shown):
    report.proof("1.", "RSS is\nbetter.", True, "it has\nless variance")
    report.show_claims("")
    assert shown[0].splitlines()[-1] == (
        "| **1.** RSS is better. | ✓\xa0holds | Proof: it has less variance |"
    )


def test_a_record_counts_each_figure_once_and_splits_causes(
    report, shown, tmp_path, monkeypatch
):
    monkeypatch.setenv("RSSCORE_BOOK_RESULTS", str(tmp_path))
    away = 9 * (PRINTED.index < 10)
    columns = {name: rerun(name, away) for name in ("srs_mean", "srs_bias")}
    cells = report.compare(SOURCE, columns, repeats={"srs_bias": "srs_mean"})
    rows = PRINTED.index < 4
    second = {"srs_mean": rerun("srs_mean", [0, 0, 0, 9] * 9)[rows]}
    report.compare(SOURCE, second, reading="a slip", explains=True, rows=rows)
    report.explain(cells[cells.row.isin([9, 10])], "a misprint")
    report.claim("1.", "A.", [9, 9], tables=[1, 1])
    report.answers(numbers=("partly", "a"), method=("no", "b"), conclusion=("no", "c"))
    report.close()
    assert sum(DEPARTURE in text for text in shown) == 1
    assert (
        "| b |" in shown[-3] and "| c |" not in shown[-3]
    )  # The run denies the last reason.
    assert "and not this one" in shown[-3]
    assert "Of the 36 printed values, 26 agree with our rerun and 10 differ." in shown[-2]
    assert "explain 4 of the 10 differences" in shown[-2]
    records.publish(tmp_path, "a")
    record = json.loads((tmp_path / "a.json").read_text())
    assert [each["answer"] for each in record["answers"].values()] == [
        "partly",
        "no",
        "yes",
    ]
    assert list(record["expected"].values()) == [True, True, False]
    causes = pd.read_csv(tmp_path / "a_table_1.csv").query("counted").cause
    assert causes.value_counts().to_dict() == {"a slip": 3, "a misprint": 1}


def test_a_paragraph_is_shown_only_if_the_run_bears_it_out(report, shown):
    for expect in (book.expect, report.expect):
        shown.clear()
        expect([True, True], "RSS wins", "So rank your units.")
        expect([True, False], "MRSS wins", "So measure the medians.")
        expect(True, "nothing more needs saying")
        paragraph, note = shown
        assert paragraph == "So rank your units."
        assert f"{DEPARTURE} MRSS wins." in note
        assert "medians" not in note


def test_a_setting_is_tried_against_its_neighbours(report, shown):
    candidates = {f"<{z}>": {"srs_mse": rerun("srs_mse", z)} for z in (-1, 0, 1)}
    tried = report.alternatives("The setting", SOURCE, candidates, chosen="<0>")
    assert tried.verdict.tolist() == ["differs", "agrees", "differs"]
    assert r"\<0\> (adopted)" in shown[0]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"repeats": {"srs_bais": "srs_mean"}}, "srs_bais"),
        ({"repeats": {"srs_bias": "mean"}}, "mean"),
        ({"runs": [1, 2]}, "each of the 36 rows"),
        ({"runs": np.arange(36)[:, None]}, "each of the 36 rows"),
        ({"rows": np.arange(36)}, "True or False"),
        ({"rows": False}, "No cell"),
        ({"truncated": {"srs_mean": [True, False]}}, "truncated has shape"),
        ({"split": "size"}, "size"),
        ({"explains": True}, "second reading"),
    ],
)
def test_bad_options_are_named(report, options, message):
    with pytest.raises(ValueError, match=message):
        report.compare(SOURCE, {"srs_mean": rerun("srs_mean")}, **options)


def test_plots_take_any_design_name():
    plt.switch_backend("agg")
    names = ["RSS, m = 3", "RSS", "mine", "yours", 7]
    table = pd.DataFrame({"design": names, "rerun": range(1, 6), "printed": 2.0})
    left, right = book.panels(["a", "b"])
    book.plot_by_design(left, table, "rerun", "printed")
    book.plot_printed_against_rerun(right, table, "design")
    book.design_diagram({"mine": rs.RSS(3)})
    for ax in (left, right):
        looks = [(line.get_color(), line.get_marker()) for line in ax.lines[:5]]
        assert len(set(looks)) == 5
        assert looks[1] == tuple(book.STYLES["RSS"].values())
        assert looks[0][0] == looks[1][0]
    plt.close("all")


@pytest.mark.parametrize("path", notebooks.sources(), ids=lambda path: path.stem)
def test_the_text_matches_the_results_at_the_books_own_settings(path):
    assert DEPARTURE not in nbformat.writes(nbformat.read(path, as_version=4))
