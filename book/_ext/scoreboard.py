"""The scoreboard, the errata and the front page's figure, from the chapters' saved results."""

import json
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
import pandas as pd

from rsscore import book
from rsscore.book._claims import ANSWERS, QUESTIONS, SIGNS
from rsscore.book._output import table_markdown
from rsscore.book._summaries import count_cells

# Each chapter's family or topic, and its printed efficiencies over SRS with their designs.
CHAPTERS = {
    "weibull": ("Weibull", {"re1": "RSS", "re2": "ERSS", "re3": "MRSS", "re4": "PRSS"}),
    "topp_leone": ("Topp–Leone", {"eff_rss_vs_srs": "RSS", "eff_mrss_vs_srs": "MRSS"}),
    "double_rss": ("Double RSS", {"eff_rss_vs_srs": "RSS"}),
    "inverse_lomax": (
        "Inverse Lomax",
        {"eff_rss_vs_srs": "RSS", "eff_erss_vs_srs": "ERSS"},
    ),
    "nakagami": ("Nakagami", {"eff_rss_vs_srs": "RSS"}),
}
COUNTS = ["Cells agree", "Differ, explained", "Differ, unexplained", "No vote"]


def _record(folder: Path, name: str) -> dict[str, Any]:
    return json.loads((folder / f"{name}.json").read_text(encoding="utf-8"))


def _first_reading(folder: Path, record: dict[str, Any]) -> pd.DataFrame:
    files = [table["file"] for table in record["tables"] if not table["reading"]]
    return pd.concat([pd.read_csv(folder / file) for file in files], ignore_index=True)


def _counted_columns(folder: Path, record: dict[str, Any]) -> pd.DataFrame:
    return pd.read_csv(folder / record["columns"]).query("counted")


def _counts(cells: pd.DataFrame) -> list[str]:
    n = count_cells(cells)
    counts = [n["agree"], n["explained"], n["unexplained"], n["unstable"] + n["infinite"]]
    return [f"{count:,}" for count in counts]


def _main_claim(record: dict[str, Any]) -> dict[str, Any]:
    (claim,) = (claim for claim in record["claims"].values() if "tables" in claim)
    return claim


def _link(name: str) -> str:
    return f"{{doc}}`{CHAPTERS[name][0]} </book/papers/{name}>`"


def _download(file: str) -> str:
    return f"{{download}}`CSV </_build/results/{file}>`"


def summary(folder: Path) -> str:
    """Return the table of each paper's three answers and its cells."""
    rows = []
    for name in CHAPTERS:
        record = _record(folder, name)
        given = record["answers"]
        answers = [ANSWERS[given[q]["answer"]] if given else "–" for q in QUESTIONS]
        columns = _counted_columns(folder, record)
        whole = f"{(columns.verdict == 'agrees').sum()} of {len(columns)}"
        rows.append(
            [_link(name), *answers, whole, *_counts(_first_reading(folder, record))]
        )
    caption = "Three questions for each paper, and its printed figures against our rerun."
    asked = ["Numbers reproduce?", "Method right?", "Conclusion holds?"]
    header = ["Paper", *asked, "Columns agree", *COUNTS]
    return table_markdown(header, rows, [False] * 4 + [True] * 5, caption)


def _answers(record: dict[str, Any]) -> str:
    return "\n".join(
        f"- **{QUESTIONS[question]}** {ANSWERS[each['answer']]}. {each['text']}"
        for question, each in record["answers"].items()
    )


def _conclusions(record: dict[str, Any]) -> str:
    verdicts = [each["verdict"] for each in record["claims"].values()]
    tally = ", ".join(f"{SIGNS[v]} ({verdicts.count(v)})" for v in SIGNS if v in verdicts)
    main = _main_claim(record)["text"]
    return f"The main claim: {main} Verdicts on all the claims that we tested: {tally}."


def _columns(folder: Path, record: dict[str, Any]) -> str:
    columns = _counted_columns(folder, record)
    agreeing = columns[columns.verdict == "agrees"]
    text = (
        f"Taken whole, {len(agreeing)} of its {len(columns)} columns agree "
        f"({_download(record['columns'])})."
    )
    # A bias may be near zero, so that a share of it says nothing.
    margins = agreeing.relative_margin[agreeing.column.str.contains(r"mse|eff_|re\d")]
    if len(margins):
        text += (
            " Where a column of MSEs or efficiencies agrees, a common difference of "
            f"{margins.max():.1%} or more would have shown nine times in ten."
        )
    return text


def _tables(folder: Path, name: str, record: dict[str, Any]) -> str:
    rows, by_table = [], _main_claim(record)["tables"]
    for table in sorted(record["tables"], key=lambda table: table["table"]):
        title = f"Table {table['table']}"
        cells = pd.read_csv(folder / table["file"])
        counts = _counts(cells)
        if table["reading"]:
            title, verdict = f"*{title}, {table['reading']}*", "–"
            counts = [f"{counts[0]} of {cells.counted.sum():,}", "–", "–", counts[3]]
        else:
            verdict = SIGNS.get(by_table.get(str(table["table"])), "–")
        rows.append([title, *counts, verdict, _download(table["file"])])
    header = ["Printed table", *COUNTS, "Main claim", "Cells"]
    numeric = [False, *[True] * len(COUNTS), False, False]
    return table_markdown(header, rows, numeric, f"{_link(name)}, by {record['paper']}.")


def _investigations(folder: Path, record: dict[str, Any]) -> str:
    causes = _first_reading(folder, record).query("counted").cause.value_counts()
    lines = [
        f"- Likely cause, for {n:,} of the cells that differ: {cause}."
        for cause, n in causes.items()
    ]
    for what, tried in record["alternatives"].items():
        others = [v for label, v in tried["verdicts"].items() if label != tried["chosen"]]
        line = f"- {what.rstrip('.')}: {others.count('differs')} of {len(others)} "
        if tried["chosen"] is None:
            left = "" if set(others) == {"differs"} else " The chapter discusses the rest."
            lines.append(f"{line}readings are excluded.{left}")
        else:
            adopted = book.as_text(tried["chosen"])
            lines.append(f"{line}alternatives to “{adopted}” are excluded.")
    return "\n".join(lines)


def details(folder: Path) -> str:
    """Return a section for each paper."""
    parts = []
    for name, (topic, _) in CHAPTERS.items():
        record = _record(folder, name)
        parts += [
            f"## {topic}: {record['paper']}",
            _answers(record),
            f"{_conclusions(record)} {_columns(folder, record)}",
            _tables(folder, name, record),
            _investigations(folder, record),
        ]
    return "\n\n".join(parts)


def errata(folder: Path) -> str:
    parts = []
    for name, (topic, _) in CHAPTERS.items():
        record = _record(folder, name)
        parts.append(f"## {topic}: {record['paper']}")
        for where, entry in record["errata"].items():
            parts.append(f"{{ref}}`{where} <{entry['anchor']}>`\n: {entry['text']}")
    return "\n\n".join(parts)


def headline_figure(folder: Path) -> str:
    """Draw the figure, and return its path for a `figure` directive."""
    plt.switch_backend("agg")
    book.use_style()
    axes = book.panels(
        [topic for topic, _ in CHAPTERS.values()],
        figsize=(8.2, 2.5),
        sharex=True,
        sharey=True,
    )
    papers = []
    for name, (_, designs) in CHAPTERS.items():
        cells = _first_reading(folder, _record(folder, name))
        cells = cells[
            cells.column.isin(designs) & cells.verdict.isin(["agrees", "differs"])
        ]
        papers.append(cells.assign(design=cells.column.map(designs)))
    figures = pd.concat(papers)[["printed", "rerun"]].to_numpy()
    span = (figures.min() / 1.2, figures.max() * 1.2)
    for ax, cells in zip(axes, papers, strict=True):
        ax.set(xlim=span, ylim=span)
        book.plot_printed_against_rerun(ax, cells, cells.design)
        ax.label_outer()
    axes[0].figure.legend(
        *axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=4
    )
    plt.savefig(folder / "headline.png", dpi=200, bbox_inches="tight")
    plt.close()
    return "/_build/results/headline.png"
