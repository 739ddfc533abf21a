"""The helpers that tabulate and judge in the notebooks."""

import numpy as np
import pandas as pd
import pytest
from markdown_it import MarkdownIt

from rsscore import book
from rsscore.book._report import _judge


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


def test_ratios_and_leads():
    a, b = column([2.0], 0.06), column([4.0], 0.16)
    assert book.ratio(b, a).error[0] == pytest.approx(2 * 0.05)
    assert book.lead(a, 2.3)[0] == pytest.approx(5)
    assert book.closeness(a, 2.2)[0] == pytest.approx(0, abs=1e-12)
    assert book.closeness(a, b)[0] < -3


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
    assert _judge(leads)[0] == verdict


@pytest.mark.parametrize(
    ("leads", "verdict"),
    [([9, 9, -4], "holds"), ([9, 1, -4], "undecided"), ([9, -4], "fails")],
)
def test_verdict_on_a_conclusion_about_most_cases(leads, verdict):
    assert _judge(leads, most=True)[0] == verdict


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


def test_one_failure_in_a_thousand_stops_a_chapter(shown):
    study = pd.DataFrame({"quantity": "R", "replicates": [1000, 9000], "boundary": 2})
    book.say_counts(study.assign(failed=[0, 8]))
    assert shown == ["Of 10,000 estimates, 4 lay on a boundary and 8 failed."]
    with pytest.raises(ValueError, match="0.10% of the fits failed"):
        book.say_counts(study.assign(failed=[1, 0]))
