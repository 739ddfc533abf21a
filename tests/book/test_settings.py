"""A reader may change any setting of a chapter, and run it again in any folder."""

import re

import browser
import nbformat
import notebooks
import pytest
from nbclient import NotebookClient


def changed(name, value):
    if isinstance(value, list):
        return [changed(name, each) for each in value]
    if isinstance(value, float):
        return round(0.8 * value, 6)
    if name in browser.COUNTS and value > 100:
        return value // 10
    return 1 if name == "N_JOBS" else value + 1


@pytest.mark.parametrize("path", notebooks.sources(), ids=lambda path: path.stem)
def test_chapter_runs_with_other_settings(path, tmp_path):
    notebook = nbformat.read(path, as_version=4)
    if path.stem in browser.DIVISORS:
        # A slow chapter's time goes to test_browser_counts.py instead of its audit trail.
        notebook = notebooks.lesson(notebook)
    settings = browser.settings(notebook)
    notebook.cells[1].source = "\n".join(
        f"{name} = {changed(name, value)}" for name, value in settings.items()
    )
    NotebookClient(notebook, timeout=600).execute(cwd=tmp_path)
    for output in (o for cell in notebook.cells for o in cell.get("outputs", [])):
        assert output.get("name") != "stderr", output.text
        text = output.get("text") or output.data.get("text/markdown", "")
        if not text.startswith("`````python"):  # The library's lines may say np.inf.
            assert not re.search(r"\b(nan|inf)\b", text), text
