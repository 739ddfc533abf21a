"""The Sphinx extension that ties the chapters' results into the rest of the book.

Notebooks are read, and so executed, before the Markdown pages. In those, a mark such as
`<<verdicts>>` is replaced by what the notebooks have just produced.
"""

import os
import re
import shutil
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import browser
import front_page
import literature
import nbformat
import notebooks
import records
import scoreboard
import terms
from docutils import nodes
from sphinx.addnodes import tabular_col_spec
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment

from rsscore.book._output import RESULTS_VARIABLE, table_markdown

_started: dict[str, float] = {}
_seconds: dict[str, float] = {}


def _folder(app: Sphinx, name: str) -> Path:
    return Path(app.srcdir) / "_build" / name


def _is_notebook(app: Sphinx, docname: str) -> bool:
    return str(app.env.doc2path(docname)).endswith(".ipynb")


def _begin(app: Sphinx, env: BuildEnvironment, docnames: list[str]) -> None:
    """Start from empty folders and read every page, so that no result is ever stale."""
    for name in ("results", "student"):
        shutil.rmtree(_folder(app, name), ignore_errors=True)
        _folder(app, name).mkdir(parents=True)
    os.environ[RESULTS_VARIABLE] = str(_folder(app, "results"))
    os.environ["TQDM_DISABLE"] = "1"
    docnames[:] = sorted(
        env.found_docs, key=lambda name: (not _is_notebook(app, name), name)
    )


def _student_links(chapter: str, download: str, in_browser: str) -> tuple[str, str]:
    """Link, in the given words, to a student notebook as a file and in JupyterLite."""
    return (
        f"{{download}}`{download} </_build/student/{chapter}.ipynb>`",
        f"{{in-browser}}`{in_browser} <{browser.file_name(chapter, student=True)}>`",
    )


def _chapter_links(notebook: nbformat.NotebookNode, chapter: str) -> str:
    button = (
        f"{{in-browser}}`Run this chapter in your browser <{browser.file_name(chapter)}>`"
    )
    download, in_browser = _student_links(chapter, "download it.", "run it in your browser")
    students = f"For the notebook without solutions, {in_browser} or {download}"
    return "\n\n".join([button, students, browser.note(notebook, chapter)])


def _chapter_table() -> str:
    rows = []
    for docname in notebooks.numbered_pages():
        if docname in _seconds:
            chapter = Path(docname).name
            links = _student_links(chapter, f"{chapter}.ipynb", "open")
            rows.append(
                [f"{{doc}}`/{docname}`", f"{_seconds[docname]:.0f}", " ".join(links)]
            )
    caption = (
        f"Seconds to run and read each chapter in this build, on {os.cpu_count()} cores: "
        f"{sum(_seconds.values()):.0f} in all."
    )
    return table_markdown(["Chapter", "Seconds", "Notebook"], rows, "lrl", caption)


def _generators(results: Path) -> dict[str, Callable[..., str]]:
    """Return what writes the text of each mark. Further words in a mark are arguments."""
    chapters = notebooks.numbered_pages()
    from_results = [
        front_page.scheme_figure,
        scoreboard.verdicts,
        scoreboard.efficiency_figure,
        scoreboard.papers,
        scoreboard.counts,
        scoreboard.downloads,
        scoreboard.errata,
    ]
    return {write.__name__: partial(write, results) for write in from_results} | {
        "gain": front_page.gain,
        "chapters": _chapter_table,
        "five_papers": literature.five_papers,
        "other_works": literature.other_works,
        "glossary": partial(terms.glossary, chapters),
        "subject_index": partial(terms.subject_index, chapters),
    }


def _fill_in(app: Sphinx, docname: str, source: list[str]) -> None:
    if _is_notebook(app, docname):
        _started[docname] = time.perf_counter()
        notebook, chapter = nbformat.reads(source[0], as_version=4), Path(docname).name
        student = notebooks.for_download(notebook)
        nbformat.write(student, _folder(app, "student") / f"{chapter}.ipynb")
        page = notebooks.for_page(notebook, _chapter_links(notebook, chapter))
        source[0] = nbformat.writes(page)
        return

    def generated(mark: re.Match[str]) -> str:
        name, *arguments = mark[1].split()
        return _generators(_folder(app, "results"))[name](*arguments)

    source[0] = re.sub(r"<<([\w ]+)>>", generated, source[0])


def _finish_page(app: Sphinx, doctree: nodes.document) -> None:
    """Collect what a chapter produced, and move each solution's code into its dropdown."""
    if app.env.docname in _started:
        _seconds[app.env.docname] = time.perf_counter() - _started[app.env.docname]
        terms.note_sections(app, doctree)
        records.publish(_folder(app, "results"), Path(app.env.docname).name)
    for box in list(doctree.findall(nodes.container)):
        if "solution" in box.get("container_classes", []):
            for sibling in box.parent.children[box.parent.index(box) + 1 :]:
                if "tag_solution" not in sibling["classes"]:
                    break
                box.parent.remove(sibling)
                box.append(sibling)


def _align_for_print(app: Sphinx, doctree: nodes.document) -> None:
    """LaTeX ignores the alignment of a Markdown table, so state it again for a long one."""
    for table in list(doctree.findall(nodes.table)):
        if "longtable" in table["classes"]:
            header = table.next_node(nodes.row)
            spec = "".join(
                "r" if "text-right" in cell["classes"] else "l" for cell in header
            )
            table.parent.insert(table.parent.index(table), tabular_col_spec(spec=spec))


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("env-before-read-docs", _begin)
    app.connect("source-read", _fill_in)
    app.connect("doctree-read", _finish_page)
    app.connect("doctree-read", _align_for_print)
    return {"parallel_read_safe": False}
