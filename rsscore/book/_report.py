"""A chapter's record of one paper: the cells compared, the conclusions and the errata."""

import re
from collections.abc import Collection, Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .._checks import one_of
from ._claims import ANSWERS, AS_ANSWER, QUESTIONS, SIGNS, judge_claim
from ._output import expect, folded, results_folder, say, show_table, table_markdown
from ._printed import compare_table
from ._rule import Grouping, judge_columns, own_verdicts, reproduces
from ._side_by_side import side_by_side
from ._summaries import alternatives_table, columns_table, in_all, summarise

# Each kind of erratum has its heading. The first three are errors, the gravest first.
HEADINGS = {
    "method": "Erratum",
    "result": "Erratum",
    "misprint": "Misprint",
    "inferred": "Inferred cause",
    "lead": "A lead, not an explanation",
    "unexplained": "Unexplained",
}


class Report:
    """Collects a chapter's results, from which the scoreboard and the errata page are made.

    `name` is the chapter's file name without its suffix, and `paper` is how the paper is cited.
    """

    def __init__(self, name: str, paper: str) -> None:
        self._name, self._paper = name, paper
        # Keyed, so that running a cell again replaces its entries instead of repeating them.
        self._cells: dict[tuple[str, str], pd.DataFrame] = {}
        self._causes: dict[str, set[tuple[str, int, str]]] = {}
        self._claims: dict[str, dict[str, Any]] = {}
        self._answers: dict[str, dict[str, str]] = {}
        self._expected: dict[str, bool] = {}
        self._errata: dict[str, dict[str, str]] = {}

    def compare(
        self,
        source: str,
        columns: Mapping[str, pd.DataFrame],
        *,
        printed_replicates: ArrayLike = 1,
        reading: str = "",
        explains: bool = False,
        **options: Any,
    ) -> pd.DataFrame:
        """Compare columns of a published table with their reruns, by `rsscore.compare`.

        Parameters
        ----------
        source : str
            A name that `rsscore.published_table` knows.
        columns : mapping
            The rerun of each printed column, as from `measure`.
        printed_replicates : int or array_like
            The paper's replicate count, or one for each row.
        reading : str
            Names a hypothesis about the paper's program. The totals leave its cells out.
        explains : bool
            A cell that differs counts as explained if it agrees under this hypothesis.
        repeats : mapping, optional
            For a column that is arithmetic on others, such as a bias beside its mean, their
            names, or a mask of the rows. Its cells are judged there, but not counted.
        runs : array_like, optional
            A label for each row. Rows with one label share their random numbers.
        split : str, optional
            A setting whose values divide each printed column into several.
        truncated : bool, list of str or mapping, optional
            The columns whose last digit may be truncated instead of rounded. A mapping
            gives a mask of the rows for each.
        rows : array_like of bool, optional
            The rows to compare.

        Returns
        -------
        DataFrame
            A row per printed cell, with the settings of its row, the results of
            `rsscore.compare`, and ``signed_z`` (positive if the printed value is the
            larger), ``margin`` (the smallest difference detectable with 90% power),
            ``chance`` (that a correct cell differs), ``repeat`` and ``counted``.
        """
        if explains and not reading:
            raise ValueError("Only a second reading can explain; name it with reading=.")
        options["printed_replicates"] = printed_replicates
        cells = compare_table(source, columns, **options)
        self._cells[source, reading] = cells
        if explains:
            earlier = self._causes.get(reading, set())
            self._causes[reading] = {key for key in earlier if key[0] != source}
            self.explain(cells[cells.verdict == "agrees"], reading)
        return cells

    def explain(self, cells: pd.DataFrame, cause: str) -> None:
        """Record the cause of some compared cells, for those of them that differ."""
        self._causes.setdefault(cause, set()).update(_keys(cells))

    def columns(self, cells: pd.DataFrame, by: Grouping = None) -> pd.DataFrame:
        """Judge each column of some compared cells as a whole, or each group of `by`.

        A column differs if its combined z score, ``lean``, is beyond 3, or if more cells
        ``differ`` than ``chance`` allows. ``gap`` is the median of printed less rerun, and
        ``margin`` the smallest common difference detectable with 90% power. Both also come
        as fractions of the rerun. A column with no counted cell has NaN for these.
        """
        return judge_columns(cells, by)

    def show_columns(
        self,
        cells: pd.DataFrame,
        caption: str,
        headers: Mapping[str, str] | None = None,
        *,
        by: Grouping = None,
        absolute: Collection[str] = (),
        fold: str | None = None,
    ) -> None:
        """Show the verdicts of `columns`, in per cent except for the columns `absolute`."""
        table = columns_table(judge_columns(cells, by), caption, headers or {}, absolute)
        say(folded(fold, table))

    def alternatives(
        self,
        what: str,
        source: str,
        candidates: Mapping[str, Mapping[str, pd.DataFrame]],
        *,
        chosen: str | None = None,
        fold: str | None = None,
        **options: Any,
    ) -> pd.DataFrame:
        """Try several values of an inferred setting, or several hypotheses, and show each fit.

        Each candidate is a set of rerun columns, and the options are those of `compare`.
        `chosen` is the one that the chapter adopts, if any, and `fold` a title under which
        the built book folds the table away.
        """
        if chosen is not None:
            one_of("chosen", chosen, list(candidates))
        fits = {
            label: summarise(compare_table(source, columns, **options))
            for label, columns in candidates.items()
        }
        table = pd.DataFrame.from_dict(fits, orient="index")
        say(folded(fold, alternatives_table(table, what, chosen)))
        return table

    def show(
        self,
        cells: pd.DataFrame,
        title: str,
        caption: str,
        settings: Mapping[str, str],
        headers: Mapping[str, str],
    ) -> None:
        """Show compared cells in the paper's layout, folded under `title` in the book."""
        say(side_by_side(cells, settings, headers, title, caption))

    def tally(self, cells: pd.DataFrame, by: Grouping, caption: str) -> None:
        """Show how many cells have each verdict, in groups. Repeats are left out."""
        groups = cells.assign(verdict=own_verdicts(cells)).groupby(by, sort=False)
        counts = groups.verdict.value_counts().unstack(fill_value=0)
        shown = ["agrees", "differs", "unstable", *({"infinite"} & set(counts))]
        show_table(counts.reindex(columns=shown, fill_value=0), caption)

    def claim(
        self,
        label: str,
        text: str,
        leads: ArrayLike,
        *,
        tables: ArrayLike | None = None,
        most: bool = False,
        proof: str = "",
    ) -> None:
        """Record a conclusion that says that each of some `leads` is positive.

        A lead is in standard errors, and counts beyond 3. Give each lead's printed
        table in `tables` to make this the paper's main conclusion, for the scoreboard.
        With `most`, the conclusion says only that most of them are. An infinite lead is a
        case that `proof` settles, and a NaN, as `lead` gives for `infinite` cells, is not
        counted.
        """
        self.finding(label, text, *judge_claim(leads, most, proof))
        if tables is not None:
            by_table = pd.Series(np.ravel(leads)).groupby(np.ravel(tables))
            verdicts = {str(table): judge_claim(part, most)[0] for table, part in by_table}
            self._claims[label]["tables"] = verdicts

    def proof(self, label: str, text: str, verdict: str | bool, reason: str) -> None:
        """Record a conclusion that an argument settles; `verdict` may be a bool."""
        self.finding(label, text, verdict, f"Proof: {reason}")

    def finding(self, label: str, text: str, verdict: str | bool, evidence: str) -> None:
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
        key = "A difference within three Monte Carlo standard errors is too close to call."
        header = ["The paper's conclusion", "Verdict", "Evidence"]
        say(table_markdown(header, rows, "lll", f"{caption} {key}"))

    def expect(self, holds: ArrayLike, statement: str, then: str = "") -> None:
        """Check a statement as `expect` does, and record the result."""
        self._expected[statement] = bool(np.all(holds))
        expect(holds, statement, then)

    def answers(
        self,
        *,
        numbers: tuple[str, str],
        method: tuple[str, str],
        conclusion: tuple[str, str],
    ) -> None:
        """Show whether the numbers reproduce, the method is right and the conclusion holds.

        Each argument is the word that the chapter's text gives, and a sentence. The first
        and last words are computed, from the cells and from the main claim, and the text's
        are checked against them by `expect`. The word for the method is "yes", "partly",
        "no", or "misprints" if it is right apart from slips on which no result rests.
        """
        stated = {"numbers": numbers, "method": method, "conclusion": conclusion}
        for question, (word, _) in stated.items():
            one_of(question, word, list(ANSWERS))
        main = [claim for claim in self._claims.values() if "tables" in claim]
        if len(main) != 1:
            raise ValueError(f"{len(main)} claims have tables=; give it to exactly one.")
        found = {
            "numbers": reproduces(*self._as_stated()),
            "method": method[0],
            "conclusion": AS_ANSWER[main[0]["verdict"]],
        }
        rows, caption = [], f"Three questions about {self._paper}."
        for question, (word, text) in stated.items():
            asked, text = QUESTIONS[question], " ".join(text.split())
            self.expect(word == found[question], f'the answer to "{asked}" is "{word}"')
            self._answers[question] = {"answer": found[question], "text": text}
            if word != found[question]:
                text = f"This run differs from the book's own, whose answer is {word!r}."
            rows.append([asked, ANSWERS[found[question]], text])
        if not all(self._expected.values()):
            caption += " The reasons describe the book's own run, and not this one."
        say(table_markdown(["Question", "Answer", "Why"], rows, "lll", caption))

    def erratum(self, where: str, text: str, kind: str = "result") -> None:
        """State an error in the paper, or a doubt. The errata page links back to this cell.

        An error's `kind` is "method" (it changes results or a conclusion), "result"
        (printed numbers are provably wrong) or "misprint" (nothing rests on it). The kinds
        "inferred" (a likely cause), "lead" (a partial match) and "unexplained" are not errors.
        """
        one_of("kind", kind, list(HEADINGS))
        anchor = "-".join(re.findall("[a-z0-9]+", f"erratum {self._name} {where}".lower()))
        title, text = f"{HEADINGS[kind]}: {where}", " ".join(text.split())
        self._errata[where] = {"text": text, "anchor": anchor, "kind": kind}
        if results_folder() is None:
            say(f"> **{title}.** {text}")
        else:
            options = f":class: erratum erratum-{kind}"
            say(f"({anchor})=\n:::{{admonition}} {title}\n{options}\n\n{text}\n:::")

    def close(self) -> None:
        """Sum up. While the book is built, also save the results and link to them."""
        say(in_all(*self._as_stated()))
        if folder := results_folder():
            pd.to_pickle(self, folder / f"{self._name}.pickle")
            say("The [scoreboard](scoreboard.md) offers every table as a CSV file.")

    def _with_causes(self, cells: pd.DataFrame) -> pd.DataFrame:
        found = self._causes.items()  # A cell with two causes keeps the first.
        causes = [next((c for c, keys in found if key in keys), "") for key in _keys(cells)]
        return cells.assign(cause=np.where(cells.verdict == "differs", causes, ""))

    def _as_stated(self) -> tuple[pd.DataFrame, pd.DataFrame]:
        """Return the cells and the columns that were rerun by the paper's stated method."""
        parts = [cells for (_, reading), cells in self._cells.items() if not reading]
        if not parts:
            raise ValueError("The report holds no table; call compare first.")
        cells = self._with_causes(pd.concat(parts, ignore_index=True))
        return cells, judge_columns(cells, ["source", "column", "part"])


def _keys(cells: pd.DataFrame) -> list[tuple[str, int, str]]:
    return list(zip(cells.source, cells.row, cells.column, strict=True))
