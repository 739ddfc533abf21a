"""The forms of a notebook: as stored in the repository, as a page, and for students.

Run this file to execute notebooks afresh and store their outputs: all of them, or those
named on the command line.
"""

import copy
import os
import re
import sys
from itertools import takewhile
from pathlib import Path

import nbformat
import yaml
from nbclient import NotebookClient
from nbformat import NotebookNode

BOOK = Path(__file__).resolve().parents[1]
SOLUTION, AUDIT_TRAIL = "**Solution.** ", "## Audit trail"
NEEDS_THE_LIBRARY = """\
# Check that the book's library is installed.
from importlib.util import find_spec

if find_spec("rsscore") is None:
    raise ModuleNotFoundError(
        "This notebook needs rsscore, the book's library. Get the project's folder, run "
        '%pip install "path/to/that/folder[book]" in a new cell, and restart the kernel. '
        "Or press the button on the chapter's web page, which needs nothing installed."
    )"""


def sources() -> list[Path]:
    return sorted(BOOK.glob("[a-z]*/*.ipynb"))


def numbered_pages() -> list[str]:
    """Name the book's numbered pages in order, so that the first is chapter 1."""
    parts = yaml.safe_load((BOOK.parent / "_toc.yml").read_text(encoding="utf-8"))["parts"]
    return [
        page["file"] for part in parts if "numbered" in part for page in part["chapters"]
    ]


def is_solution(cell: NotebookNode) -> bool:
    return "solution" in cell.metadata.get("tags", [])


def folded_cell(code: str, name: str) -> NotebookNode:
    """Make a code cell of which Jupyter shows only the first line."""
    return nbformat.v4.new_code_cell(
        code, id=name, metadata={"jupyter": {"source_hidden": True}}
    )


def lesson(notebook: NotebookNode) -> NotebookNode:
    """Leave out the audit trail, on which nothing above it depends."""
    result = copy.deepcopy(notebook)
    result.cells = list(
        takewhile(lambda cell: not cell.source.startswith(AUDIT_TRAIL), result.cells)
    )
    return result


def refresh(path: Path) -> None:
    """Execute a notebook and store its text outputs, without images or timings."""
    notebook = nbformat.read(path, as_version=4)
    NotebookClient(notebook, timeout=1800, record_timing=False).execute(cwd=path.parent)
    notebook.metadata.language_info = {"name": "python", "pygments_lexer": "ipython3"}
    for cell in notebook.cells:
        for output in cell.get("outputs", []):
            output.get("data", {}).pop("image/png", None)
            if "rsscore" in output.get("metadata", {}):  # A slider's frames.
                del output.data["text/html"]
    nbformat.write(notebook, path)


def for_page(notebook: NotebookNode, links: str) -> NotebookNode:
    """Fold the solutions' prose, and put some links under the title of the web page."""
    page = copy.deepcopy(notebook)
    for cell in page.cells:
        if cell.cell_type == "markdown" and is_solution(cell):
            text = cell.source.removeprefix(SOLUTION)
            cell.source = (
                f"::::{{dropdown}} Solution\n:class-container: solution\n\n{text}\n::::"
            )
    title, rest = page.cells[0].source.split("\n", 1)
    box = f"::::{{only}} html\n:::{{container}} chapter-links\n{links}\n:::\n::::"
    page.cells[0].source = f"{title}\n\n{box}\n{rest}"
    return page


def for_jupyter(notebook: NotebookNode) -> NotebookNode:
    """Leave out outputs and links into the book, and spell out the captions."""
    result = copy.deepcopy(notebook)
    cells = []
    for cell in result.cells:
        caption = cell.metadata.pop("mystnb", {}).get("figure", {}).get("caption")
        kept = {"tags": ["solution"]} if is_solution(cell) else {}
        if {"hide-input", "remove-input"} & set(cell.metadata.pop("tags", [])):
            cell.metadata.jupyter = {"source_hidden": True}
        cell.metadata.update(kept)
        if cell.cell_type == "code":
            cell.outputs, cell.execution_count = [], None
        else:
            cell.source = re.sub(
                r"\[([^]]+)\]\([\w./]+\.(md|ipynb)[^)]*\)", r"\1", cell.source
            )
        cells.append(cell)
        if caption:
            cells.append(
                nbformat.v4.new_markdown_cell(
                    f"*{caption}*", id=f"{cell.id}-caption", metadata=kept
                )
            )
    result.cells = cells
    return result


def for_students(notebook: NotebookNode) -> NotebookNode:
    """Put an empty cell in place of each solution."""
    student = copy.deepcopy(notebook)
    student.cells = []
    for cell in notebook.cells:
        if not is_solution(cell):
            student.cells.append(cell)
        elif cell.cell_type == "markdown":
            student.cells.append(nbformat.v4.new_code_cell("# Your answer", id=cell.id))
    return for_jupyter(student)


def for_download(notebook: NotebookNode) -> NotebookNode:
    """Make the student notebook say what to install, if the library is missing."""
    student = for_students(notebook)
    student.cells.insert(2, folded_cell(NEEDS_THE_LIBRARY, "needs-the-library"))
    return student


if __name__ == "__main__":
    os.environ["TQDM_DISABLE"] = "1"
    for each in [Path(name).resolve() for name in sys.argv[1:]] or sources():
        print(each.relative_to(BOOK.parent), flush=True)
        refresh(each)
