"""A chapter's record of one paper: the cells compared, the conclusions and the errata."""

import json
import re
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from .._studies.comparison import LIMIT, compare
from .._studies.tables import RESULTS, published_table
from ._output import folded, results_folder, say, show_table, table_markdown
from ._side_by_side import side_by_side

VERDICTS = ["agrees", "differs", "unstable"]
_SYMBOLS = {"holds": "✓", "partly": "±", "fails": "✗", "undecided": "?"}
SIGNS = {
    verdict: f"{symbol}\N{NO-BREAK SPACE}{verdict}" for verdict, symbol in _SYMBOLS.items()
}


def _judge(leads: Any, most: bool = False) -> tuple[str, str]:
    """Return the verdict on a claim that all leads, or most, are positive, and the evidence."""
    leads = np.ravel(leads)
    pro, contra = int((leads > LIMIT).sum()), int((leads < -LIMIT).sum())
    if most and 2 * contra >= len(leads):
        verdict = "fails"
    elif contra and not most:
        verdict = "partly" if pro else "fails"
    else:
        verdict = "holds" if 2 * pro > len(leads) else "undecided"
    return verdict, f"{pro} for, {contra} against, {len(leads) - pro - contra} too close"


class Report:
    """Collects a chapter's results, from which the scoreboard and the errata page are made.

    Parameters
    ----------
    name : str
        The chapter's file name, without its suffix.
    paper : str
        How the paper is cited.
    """

    def __init__(self, name: str, paper: str) -> None:
        self._name, self._paper = name, paper
        # Keyed, so that running a cell again replaces its entries instead of repeating them.
        self._cells: dict[tuple[str, str], pd.DataFrame] = {}
        self._claims: dict[str, dict[str, Any]] = {}
        self._errata: dict[str, dict[str, str]] = {}

    def compare(
        self,
        source: str,
        columns: Mapping[str, pd.DataFrame],
        *,
        printed_replicates: Any = 1,
        reading: str = "",
    ) -> pd.DataFrame:
        """Compare columns of a published table with their reruns, by `rsscore.compare`.

        `reading` names another way to read the paper, which the totals leave out. The
        result has a row per printed cell, with the settings of its row.
        """
        printed = published_table(source)
        if "table" not in printed:
            printed["table"] = int(re.findall(r"table(\d+)", source)[0])
        settings = printed.loc[:, ~printed.columns.str.fullmatch(RESULTS)]
        theirs = np.broadcast_to(printed_replicates, len(printed))
        parts = []
        for name, column in columns.items():
            there = (printed[name] != "").to_numpy()
            ours = column[there]
            verdicts = compare(
                printed[name][there],
                ours.rerun,
                ours.error,
                replicates=ours.replicates,
                printed_replicates=theirs[there],
                dominance=ours.dominance,
            )
            parts.append(
                settings[there].reset_index(names="row").assign(column=name).join(verdicts)
            )
        self._cells[source, reading] = pd.concat(parts, ignore_index=True)
        return self._cells[source, reading]

    def show(
        self,
        cells: pd.DataFrame,
        title: str,
        caption: str,
        settings: Mapping[str, str],
        headers: Mapping[str, str],
    ) -> None:
        """Show compared cells in the paper's layout, folded under `title` in the book."""
        agree = f"{(cells.verdict == 'agrees').sum()} of {len(cells)} cells agree"
        tables = side_by_side(cells, settings, headers, f"The paper's {title}", caption)
        say(folded(f"{title}: {agree}", tables))

    def tally(self, cells: pd.DataFrame, by: Any, caption: str) -> None:
        """Show how many cells agree, differ and are unstable, in groups."""
        counts = cells.groupby(by, sort=False).verdict.value_counts().unstack(fill_value=0)
        show_table(counts.reindex(columns=VERDICTS, fill_value=0), caption)

    def claim(
        self, label: str, text: str, leads: Any, *, tables: Any = None, most: bool = False
    ) -> None:
        """Record a conclusion that says that each of some `leads` is positive.

        A lead is in Monte Carlo errors, and counts beyond 3. Give each lead's printed
        table in `tables` to make this the paper's main conclusion, for the scoreboard.
        With `most`, the conclusion says only that most of them are.
        """
        self.finding(label, text, *_judge(leads, most))
        if tables is not None:
            by_table = pd.Series(np.ravel(leads)).groupby(np.ravel(tables))
            self._claims[label]["tables"] = {
                str(t): _judge(part, most)[0] for t, part in by_table
            }

    def finding(self, label: str, text: str, verdict: Any, evidence: str) -> None:
        """Record a conclusion that was judged in another way; `verdict` may be a bool."""
        if not isinstance(verdict, str):
            verdict = "holds" if verdict else "fails"
        self._claims[label] = {"text": text, "verdict": verdict, "evidence": evidence}

    def show_claims(self, caption: str) -> None:
        """Show the conclusions recorded so far."""
        rows = [
            [f"**{label}** {c['text']}", SIGNS[c["verdict"]], c["evidence"]]
            for label, c in self._claims.items()
        ]
        key = "A comparison counts for or against a claim beyond three Monte Carlo errors."
        header = ["The paper's conclusion", "Verdict", "Evidence"]
        say(table_markdown(header, rows, [False] * 3, f"{caption} {key}"))

    def erratum(self, where: str, text: str) -> None:
        """State an error in the paper. The errata page links back to this cell."""
        anchor = re.sub(r"[^a-z0-9]+", "-", f"erratum {self._name} {where}".lower()).strip(
            "-"
        )
        text = " ".join(text.split())
        self._errata[where] = {"text": text, "anchor": anchor}
        if results_folder() is None:
            say(f"> **Erratum: {where}.** {text}")
        else:
            options = f":class: erratum\n:name: {anchor}"
            say(f":::{{admonition}} Erratum: {where}\n{options}\n\n{text}\n:::")

    def close(self) -> None:
        """Sum up. While the book is built, also save the results and link to them."""
        counted = [cells for (_, reading), cells in self._cells.items() if not reading]
        verdicts = pd.concat([cells.verdict for cells in counted])
        agree, differ, unstable = ((verdicts == each).sum() for each in VERDICTS)
        say(
            f"**In all,** of {len(verdicts):,} printed cells, {agree:,} agree with the rerun, "
            f"{differ:,} differ and {unstable:,} are unstable."
        )
        if folder := results_folder():
            tables = []
            for (source, reading), cells in self._cells.items():
                for table, part in cells.groupby("table"):
                    stem = re.sub(
                        r"\W+", "_", f"{self._name} table {table} {reading}".strip()
                    )
                    part.to_csv(folder / f"{stem}.csv", index=False)
                    tables.append(
                        {
                            "source": source,
                            "table": table,
                            "reading": reading,
                            "file": f"{stem}.csv",
                        }
                    )
            record = {
                "paper": self._paper,
                "tables": tables,
                "claims": self._claims,
                "errata": self._errata,
            }
            (folder / f"{self._name}.json").write_text(json.dumps(record), encoding="utf-8")
            say(
                "Every table can be downloaded as CSV from the [scoreboard](scoreboard.md)."
            )
