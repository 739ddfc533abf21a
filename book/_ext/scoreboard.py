"""The verdicts, the scoreboard and the errata, from the results that the chapters saved."""

import json
from pathlib import Path
from typing import NamedTuple

import matplotlib.pyplot as plt
import pandas as pd

from rsscore import book
from rsscore.book._claims import ANSWERS, QUESTIONS, SIGNS
from rsscore.book._output import folded, table_markdown
from rsscore.book._summaries import count_cells


class Chapter(NamedTuple):
    topic: str
    efficiencies: dict[str, str]  # The printed columns, with the designs that they compare.


_RSS = {"eff_rss_vs_srs": "RSS over SRS"}
CHAPTERS = {
    "weibull": Chapter(
        "Weibull",
        {
            "re1": "RSS over SRS",
            "re2": "ERSS over SRS",
            "re3": "MRSS over SRS",
            "re4": "PRSS over SRS",
        },
    ),
    "topp_leone": Chapter("Topp–Leone", _RSS | {"eff_mrss_vs_srs": "MRSS over SRS"}),
    "double_rss": Chapter("Double RSS", _RSS | {"eff_drss_vs_rss": "DRSS over RSS"}),
    "inverse_lomax": Chapter("Inverse Lomax", _RSS | {"eff_erss_vs_srs": "ERSS over SRS"}),
    "nakagami": Chapter("Nakagami", _RSS),
}
COUNTS = ["Agree", "Differ, explained", "Differ, unexplained", "Cannot be judged"]
WORST_FIRST = ["no", "partly", "undecided", "misprints", "mostly", "yes"]


def _records(folder: Path) -> dict[str, dict]:
    return {
        name: json.loads((folder / f"{name}.json").read_text(encoding="utf-8"))
        for name in CHAPTERS
    }


def _as_stated(folder: Path, record: dict) -> pd.DataFrame:
    """Return the cells that were rerun by the method that the paper states."""
    files = [table["file"] for table in record["tables"] if not table["reading"]]
    return pd.concat([pd.read_csv(folder / file) for file in files], ignore_index=True)


def _counts(cells: pd.DataFrame) -> list[str]:
    n = count_cells(cells)
    counts = [n["agrees"], n["explained"], n["differs"], n["unstable"] + n["infinite"]]
    return [f"{count:,}" for count in counts]


def _main_claim(record: dict) -> dict:
    (claim,) = (claim for claim in record["claims"].values() if "tables" in claim)
    return claim


def _link(name: str) -> str:
    return f"{{doc}}`{CHAPTERS[name].topic} </book/papers/{name}>`"


def _download(file: str) -> str:
    return f"{{download}}`CSV </_build/results/{file}>`"


def verdicts(folder: Path) -> str:
    """Return the table of each paper's three answers."""
    rows = [
        [f"{_link(name)}, by {record['paper']}"]
        + [ANSWERS[record["answers"][question]["answer"]] for question in QUESTIONS]
        for name, record in _records(folder).items()
    ]
    header = ["Paper", *QUESTIONS.values()]
    return table_markdown(header, rows, "llll", "Three verdicts on each paper.")


def papers(folder: Path) -> str:
    """Return a section for each paper, with its main claim and the reasons for our answers."""
    parts = []
    for name, record in _records(folder).items():
        answers = [
            f"- **{QUESTIONS[question]}** {ANSWERS[each['answer']]}. {each['text']}"
            for question, each in record["answers"].items()
        ]
        claim = f"- **Its main claim.** {' '.join(_main_claim(record)['text'].split())}"
        parts += [
            f"## {CHAPTERS[name].topic}: {record['paper']}",
            "\n".join([claim, *answers]),
        ]
    return "\n\n".join(parts)


def counts(folder: Path) -> str:
    """Return the table of each paper's cells by verdict."""
    rows = [
        [_link(name), *_counts(_as_stated(folder, record))]
        for name, record in _records(folder).items()
    ]
    caption = "The printed cells of each paper, against our rerun of its stated method."
    return table_markdown(["Chapter", *COUNTS], rows, "lrrrr", caption)


def _files(folder: Path, record: dict) -> str:
    rows, by_table = [], _main_claim(record)["tables"]
    for table in sorted(record["tables"], key=lambda table: table["table"]):
        title, cells = f"Table {table['table']}", pd.read_csv(folder / table["file"])
        counts, claim = _counts(cells), SIGNS.get(by_table.get(str(table["table"])), "–")
        if table["reading"]:
            title, claim = f"*{title}, {table['reading']}*", "–"
            counts = [f"{counts[0]} of {cells.counted.sum():,}", "–", "–", counts[3]]
        rows.append([title, *counts, claim, _download(table["file"])])
    header = ["Printed table", *COUNTS, "Main claim at these settings", "File"]
    return table_markdown(header, rows, "lrrrrll", f"The tables of {record['paper']}.")


def downloads(folder: Path) -> str:
    """Return a fold for each paper, with the counts and the file of each of its tables."""
    parts = []
    for name, record in _records(folder).items():
        columns = pd.read_csv(folder / record["columns"]).query("counted")
        agreeing = book.count_of(
            (columns.verdict == "agrees").sum(), len(columns), "column"
        )
        whole = f"We find agreement in {agreeing} ({_download(record['columns'])})."
        parts.append(folded(CHAPTERS[name].topic, f"{_files(folder, record)}\n\n{whole}"))
    return "\n\n".join(parts)


def errata(folder: Path, kind: str) -> str:
    """List the entries of one kind, starting with the papers whose method fares worst."""

    def gravity(record: dict) -> list[int]:
        answers = record["answers"]
        return [WORST_FIRST.index(answers[q]["answer"]) for q in ("method", "numbers")]

    entries = [
        f"{record['paper']}: {{ref}}`{where} <{entry['anchor']}>`\n: {entry['text']}"
        for record in sorted(_records(folder).values(), key=gravity)
        for where, entry in record["errata"].items()
        if entry["kind"] == kind
    ]
    return "\n\n".join(entries) or "We found none."


def efficiency_figure(folder: Path) -> str:
    """Draw the figure, and return its path for a `figure` directive."""
    plt.switch_backend("agg")
    book.use_style()
    axes = book.panels([each.topic for each in CHAPTERS.values()], 3, figsize=(7.2, 5))
    legend = {}
    for ax, (name, record) in zip(axes, _records(folder).items(), strict=True):
        cells, designs = _as_stated(folder, record), CHAPTERS[name].efficiencies
        cells = cells[
            cells.column.isin(designs) & cells.verdict.isin(["agrees", "differs"])
        ]
        book.plot_printed_against_rerun(ax, cells, cells.column.map(designs))
        handles, labels = ax.get_legend_handles_labels()
        legend |= dict(zip(labels, handles, strict=True))
    plt.gcf().axes[-1].legend(legend.values(), legend, loc="center", markerscale=1.5)
    plt.savefig(folder / "efficiencies.png", dpi=200)
    plt.close()
    return "/_build/results/efficiencies.png"
