"""Computed prose and tables, as Markdown that reads well in Jupyter and in the built book."""

import os
import re
from collections.abc import Iterable, Mapping
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

# The book's build sets this to the folder where chapters leave their results.
RESULTS_VARIABLE = "RSSCORE_BOOK_RESULTS"
# A smaller share of failed fits than this cannot move a result by much.
MOST_FAILURES = 0.001
DEPARTURE = "This run does not show that"
# A dollar sign opens or closes mathematics only if it touches it: "$5 or $6" is text.
MATHEMATICS = re.compile(r"\$([^\s$](?:[^$]*[^\s$])?)\$(?!\d)")
Headers = Mapping[str, str]  # The Markdown that heads each column, by its name.


def results_folder() -> Path | None:
    """Return the folder for results while the book is being built, and otherwise None."""
    folder = os.environ.get(RESULTS_VARIABLE)
    return Path(folder) if folder else None


def as_text(value: object) -> str:
    """Escape a value so that Markdown, HTML and MathJax all leave it as it is."""
    escaped = re.sub(r"([\\`*_{}\[\]<>|&~#])", r"\\\1", " ".join(str(value).split()))
    return escaped.replace("$", '<span class="tex2jax_ignore">\\$</span>')


def count_of(k: int, n: int, noun: str = "") -> str:
    """Put "k of n" into words: "none of the 22", "3 of the 22", "all 22", "both", "neither".

    A `noun` is given in the singular, and takes an s where it needs one: "both cells",
    "neither cell", "the one cell".
    """
    if not 0 <= k <= n or k != int(k) or n != int(n):
        raise ValueError(f"k={k} of n={n} is not a count; give whole numbers, 0 ≤ k ≤ n.")
    k, n, nouns = int(k), int(n), f"{noun}s" if noun else ""
    if k == 0 and n <= 1:
        return f"no {noun}" if noun else "none"
    if k == 0:
        words = f"neither {noun}" if n == 2 else f"none of the {n:,} {nouns}"
    elif k == n:
        words = {1: f"the one {noun}", 2: f"both {nouns}"}.get(n, f"all {n:,} {nouns}")
    else:
        words = f"{k:,} of the {n:,} {nouns}"
    return words.strip()


def breakdown(noun: str, counts: Mapping[str, int]) -> str:
    """Say in a sentence how some things divide into kinds, leaving out the empty kinds.

    Each key says something of one thing and then of several, as in "agrees|agree".
    """
    found = [(n, verbs.split("|")[0 if n == 1 else -1]) for verbs, n in counts.items() if n]
    total = sum(counts.values())
    if not found:
        return f"There are no {noun}s."
    if len(found) == 1:
        return f"{count_of(total, total, noun).capitalize()} {found[0][1]}."
    *others, last = (f"{n:,} {verb}" for n, verb in found)
    return f"Of the {total:,} {noun}s, {', '.join(others)} and {last}."


def show(content: object, **options: object) -> None:
    """Display something in the notebook. Text is Markdown."""
    from IPython.display import Markdown, display  # Only a running notebook has it.

    display(Markdown(content) if isinstance(content, str) else content, **options)


def say(markdown: str) -> None:
    """Show a paragraph of Markdown, so that the numbers in it can be computed."""
    show("\n".join(line.strip() for line in markdown.strip().splitlines()))


def expect(holds: ArrayLike, statement: str, then: str = "") -> None:
    """Check a statement about a run, and only if it holds, `say` the paragraph `then`.

    If it is false, as it may be under other settings, a note says so instead. The tests allow
    no such note at the book's own settings, or at the browser's.
    """
    if not np.all(holds):
        say(
            f"> **Note.** {DEPARTURE} {statement}. Other settings give other results, and "
            "fewer replicates hide small effects."
        )
    elif then:
        say(then)


def say_counts(*studies: pd.DataFrame) -> None:
    """Say what became of the fits in some results of `rsscore.simulate`.

    Raises ValueError if 0.1% or more failed in any cell, since the results would then
    describe only the replicates that happened to be easy.
    """
    rows = pd.concat([s[s.quantity == s.quantity.iloc[0]] for s in studies])
    worst = max((s.failed / s.replicates).max() for s in studies)
    if worst >= MOST_FAILURES:
        raise ValueError(
            f"{worst:.2%} of the fits failed in one cell; see the study's column 'failed'."
        )
    boundary, failed = rows.boundary.sum(), rows.failed.sum()
    outcomes = {
        "converged": rows.replicates.sum() - boundary - failed,
        "ended on the boundary of the parameter space": boundary,
        "failed": failed,
    }
    say(breakdown("fit", outcomes))


def table_markdown(
    header: list[str], rows: Iterable, align: str, caption: str, classes: str = "figures"
) -> str:
    """Lay out cells that are already Markdown. `align` has "l" or "r" for each column."""
    rule = [{"l": ":--", "r": "--:"}[side] for side in align]
    lines = [" | ".join(row).replace("\n", " ") for row in [header, rule, *rows]]
    grid = "\n".join(f"| {line} |" for line in lines)
    caption = " ".join(caption.split())
    if results_folder() is None:
        return f"*{caption}*\n\n{grid}"
    return f":::{{table}} {caption}\n:class: {classes}\n\n{grid}\n:::"


def folded(title: str | None, markdown: str) -> str:
    """In the built book, fold some Markdown away under a title, if there is one."""
    if title and results_folder():
        return f"::::{{dropdown}} {title}\n{markdown}\n::::"
    return markdown


def show_table(
    frame: pd.DataFrame,
    caption: str,
    formats: str | Mapping[str, str] = ".3f",
    *,
    headers: Mapping[str, str] | None = None,
    fold: str | None = None,
) -> None:
    """Show a DataFrame with a caption and aligned digits.

    Parameters
    ----------
    frame : DataFrame
        Its labels and cells are shown as plain text, and its index if that is named. A
        column ``x_error`` is shown with its column ``x``, as "value ± error".
    caption : str
        Markdown.
    formats : str or mapping
        A format specification for the floats, or one for each column.
    headers : mapping, optional
        Markdown to show in place of some column labels.
    fold : str, optional
        In the built book, fold the table away under this title.
    """
    frame = frame.reset_index(drop=not any(frame.index.names))

    def column(name: str, source: str) -> list[str]:
        spec = formats if isinstance(formats, str) else formats.get(name, "g")
        spec = f"z{spec}" if spec.startswith(".") else spec  # No "-0.000".
        floats = pd.api.types.is_float_dtype(frame[source])
        return [format(v, spec) if floats else as_text(v) for v in frame[source]]

    names = [name for name in frame if name not in {f"{other}_error" for other in frame}]
    columns = []
    for name in names:
        parts = [column(name, each) for each in (name, f"{name}_error") if each in frame]
        columns.append([" ± ".join(texts) for texts in zip(*parts, strict=True)])
    header = [(headers or {}).get(name) or as_text(name) for name in names]
    align = "".join("r" if pd.api.types.is_numeric_dtype(frame[n]) else "l" for n in names)
    say(folded(fold, table_markdown(header, zip(*columns, strict=True), align, caption)))
