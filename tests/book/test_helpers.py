"""The helpers that tabulate and judge in the notebooks."""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from markdown_it import MarkdownIt
from matplotlib.cbook import is_math_text

import rsscore as rs
from rsscore import book
from rsscore.book._claims import judge_claim


@pytest.fixture
def shown(monkeypatch):
    said = []
    monkeypatch.setattr(
        "IPython.display.display", lambda markdown: said.append(markdown.data)
    )
    return said


def column(values, errors):
    return book.exact(values).assign(error=errors)


def test_a_users_text_stays_text_in_a_table(shown):
    text = "<script>x</script> | *a* [b](c) `d` &amp; $e$"
    book.show_table(pd.DataFrame({text: [text]}), "Caption.")
    html = MarkdownIt().enable("table").render(shown[0])
    dollar = '<span class="tex2jax_ignore">$</span>'
    escaped = "&lt;script&gt;x&lt;/script&gt; | *a* [b](c) `d` &amp;amp; "
    assert html.count(f"{escaped}{dollar}e{dollar}") == 2


def test_an_error_is_shown_beside_its_figure(shown):
    book.show_table(pd.DataFrame({"mse": [0.1234], "mse_error": [0.0056]}), "Caption.")
    assert "| 0.123 ± 0.006 |" in shown[0]


@pytest.mark.parametrize(
    ("k", "n", "alone", "with_noun"),
    [
        (0, 0, "none", "no cell"),
        (0, 1, "none", "no cell"),
        (1, 1, "the one", "the one cell"),
        (0, 2, "neither", "neither cell"),
        (1, 2, "1 of the 2", "1 of the 2 cells"),
        (2, 2, "both", "both cells"),
        (0, 22, "none of the 22", "none of the 22 cells"),
        (np.int64(3), 2200.0, "3 of the 2,200", "3 of the 2,200 cells"),
        (22, 22, "all 22", "all 22 cells"),
    ],
)
def test_a_count_in_words(k, n, alone, with_noun):
    assert (book.count_of(k, n), book.count_of(k, n, "cell")) == (alone, with_noun)


@pytest.mark.parametrize(("k", "n"), [(3, 2), (-1, 2), (0.5, 2), (np.nan, 2)])
def test_an_impossible_count_is_refused(k, n):
    with pytest.raises(ValueError, match="is not a count"):
        book.count_of(k, n)


@pytest.mark.parametrize(
    ("leads", "evidence"),
    [
        ([4], "The one comparison supports it."),
        ([-4, -5], "Both comparisons contradict it."),
        ([4, 5, 1], "Of the 3 comparisons, 2 support it and 1 is too close to call."),
        ([np.inf, -np.inf], "It is true in some cases and false in others."),
    ],
)
def test_the_evidence_reads_as_a_sentence(leads, evidence):
    assert judge_claim(leads)[1] == evidence


def test_an_erratum_is_headed_by_its_kind(shown):
    report = book.Report("a", "A")
    report.erratum("Table 1", "It is wrong.")
    report.erratum("Table 2", "It may be this.", kind="inferred")
    assert shown == [
        "> **Erratum: Table 1.** It is wrong.",
        "> **Inferred cause: Table 2.** It may be this.",
    ]
    with pytest.raises(ValueError, match="typo"):
        report.erratum("Table 3", "A slip.", kind="typo")


def test_ratios_and_leads():
    a, b = column([2.0], 0.06), column([4.0], 0.16)
    assert book.ratio(b, a).error[0] == pytest.approx(2 * 0.05)
    assert book.lead(a, 2.3)[0] == pytest.approx(5)
    assert book.closeness(a, 2.2)[0] == pytest.approx(0, abs=1e-12)
    assert book.closeness(a, b)[0] < -3


@pytest.mark.parametrize(
    ("name", "dominance"),
    [("abs_bias", 0.05), ("mse", 0.1), ("efficiency", 0.3), ("estimator_efficiency", 0.2)],
)
def test_an_efficiency_is_as_unstable_as_its_baseline(name, dominance):
    labels = {"design": ["SRS", "SRS", "RSS", "RSS"], "estimator": ["ML", "MML"] * 2}
    study = pd.DataFrame(labels).assign(
        replicates=100, mean_dominance=0.05, mse_dominance=[0.4, 0.3, 0.2, 0.1]
    )
    own = name.removeprefix("abs_")
    study[own], study[f"{own}_error"] = 1.0, 0.1
    assert book.measure(study, name, "RSS", "MML").dominance.item() == dominance


def test_a_ratio_that_is_negative_or_zero_has_a_positive_error():
    top, bottom = column([-4.0, 4.0, 0.0], 0.16), column([2.0, -2.0, 2.0], 0.06)
    assert book.ratio(top, bottom).error.tolist() == pytest.approx([0.1, 0.1, 0.08])


@pytest.mark.parametrize(
    ("leads", "verdict"),
    [
        ([4, 9, 1], "holds"),
        ([4, 1, -1], "undecided"),
        ([9, 9, -4], "partly"),
        ([2, -np.inf], "fails"),
    ],
)
def test_verdict_on_a_conclusion(leads, verdict):
    assert judge_claim(leads)[0] == verdict


@pytest.mark.parametrize(
    ("leads", "verdict"),
    [([9, 9, -4], "holds"), ([9, 1, -4], "undecided"), ([9, -4], "fails")],
)
def test_verdict_on_a_conclusion_about_most_cases(leads, verdict):
    assert judge_claim(leads, most=True)[0] == verdict


def test_a_wide_table_is_continued_and_loses_no_column(shown):
    names = [f"c{i}" for i in range(12)]
    cells = pd.DataFrame(
        {"column": names, "printed": [f"0.{i}1234" for i in range(10, 22)]}
    )
    cells = cells.assign(row=0, m=3, rerun=0.5, error=0.1, verdict="differs")
    book.Report("a", "A").show(cells, "Table 1", "", {"m": "m"}, {n: n for n in names})
    first, second = shown[0].split("Table 1, continued.")
    assert [text in first for text in cells.printed] == [True] * 6 + [False] * 6
    assert [text in second for text in cells.printed] == [False] * 6 + [True] * 6


def test_a_setting_may_share_its_name_with_a_column_or_the_index(shown):
    cells = pd.DataFrame({"row": [0, 1], "column": ["p_true", "mse"], "p_true": [0.5, 0.9]})
    cells = cells.assign(printed="0.1", rerun=0.1, error=0.0, verdict="agrees")
    cells = cells.set_index("row", drop=False)
    book.Report("a", "A").show(cells, "Table 1", "", {"p_true": "R"}, {"mse": "MSE"})
    assert shown[0].splitlines()[-4:] == [
        "| 0.5 | printed | – |",
        "|  | rerun |  |",
        "| 0.9 | printed | 0.1&#8199; |",
        "|  | rerun | 0.10 |",
    ]


def test_one_failure_in_a_thousand_stops_a_chapter(shown):
    study = pd.DataFrame({"quantity": "R", "replicates": [1000, 9000], "boundary": 2})
    book.say_counts(study.assign(failed=[0, 8]))
    book.say_counts(study.assign(failed=0, boundary=0))
    assert shown == [
        "Of the 10,000 fits, 9,988 converged, 4 ended on the boundary of the parameter "
        "space and 8 failed.",
        "All 10,000 fits converged.",
    ]
    with pytest.raises(ValueError, match="0.10% of the fits failed"):
        book.say_counts(study.assign(failed=[1, 0]))


def is_mathematics(text):
    return is_math_text(text.get_text())


def as_drawn(text):
    return text.get_text().replace(r"\$", "$").removeprefix("\N{ZERO WIDTH SPACE}")


@pytest.mark.parametrize(
    "name", ["cost $5 to $10", "lot #1 $5, lot #2 $10", "5$ or 6$", "$x^$", "_pilot"]
)
def test_a_users_text_stays_text_in_a_plot(name):
    plt.switch_backend("agg")
    table = pd.DataFrame({"design": [name], "rerun": 1.0, "printed": 2.0})
    left, right = book.panels([name, "$R = 0.9$"])
    book.plot_by_design(left, table, "rerun", "printed")
    book.plot_printed_against_rerun(right, table, "design")
    book.design_diagram({name: rs.RSS(3)})
    texts = [left.title, plt.gca().title, *left.legend().texts, *right.legend().texts]
    left.figure.canvas.draw()
    assert [as_drawn(text) for text in texts] == [name] * 4
    assert not any(map(is_mathematics, texts))
    assert is_mathematics(right.title)
    plt.close("all")


@pytest.mark.parametrize("name", [r"$\rho = $0.9", "$m = $ 3", "$ x $", r"$\times$2"])
def test_mathematics_in_a_plot_may_touch_a_space_or_a_digit(name):
    plt.switch_backend("agg")
    assert is_mathematics(book.panels([name])[0].title)
    plt.close("all")
