"""A chapter that is not edited agrees with its own text at the browser's replicate counts."""

import re

import browser
import nbformat
import notebooks
import pytest
from nbclient import NotebookClient

from rsscore.book._output import DEPARTURE

CHECK = re.compile(r"^ *(report\.|book\.)?(expect|answers)\(", re.M)


def checked_part(path):
    """Give what the browser runs of a chapter, up to its last check of the text."""
    notebook = browser.shortened(nbformat.read(path, as_version=4), path.stem)
    while notebook.cells and not CHECK.search(notebook.cells[-1].source):
        notebook.cells.pop()
    return notebook


# With the book's own counts, the browser repeats the stored run, which is checked already.
LOWERED = [path for path in notebooks.sources() if path.stem in browser.DIVISORS]


@pytest.mark.parametrize("path", LOWERED, ids=lambda path: path.stem)
def test_chapter_agrees_with_its_text_at_the_browsers_counts(path, tmp_path):
    notebook = checked_part(path)
    assert notebook.cells, "the lesson checks none of its conclusions"
    NotebookClient(notebook, timeout=600).execute(cwd=tmp_path)
    assert re.findall(f"{DEPARTURE}.*", nbformat.writes(notebook)) == []
