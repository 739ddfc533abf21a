"""Chapter 6 names the library's files, and the library is free to move them."""

import re
from pathlib import Path

import nbformat
import pytest

ROOT = Path(__file__).resolve().parents[2]
LIBRARY = ROOT / "rsscore"
# The chapter says "about", and a reader would not mind a count that is this far off.
LINES_TOLERANCE = 0.15


@pytest.fixture(scope="module")
def section():
    notebook = nbformat.read(ROOT / "book/foundations/from_scratch.ipynb", as_version=4)
    text = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    after_heading = text.split("## A map of the library")[1]
    return after_heading.split("\n## ")[0]


def folders_named(text):
    return re.findall(r"`(_\w+|book)`", text)


def files_named(section):
    """Return the files of the map. A line that names a folder then names files in it."""
    return [
        LIBRARY.joinpath(*folders_named(line)[:1], name)
        for line in section.splitlines()
        for name in re.findall(r"`(\w+\.py)`", line)
    ]


def test_every_file_of_the_map_exists(section):
    files = files_named(section)
    assert files
    assert [file for file in files if not file.is_file()] == []


def test_the_map_names_exactly_the_folders_of_the_library(section):
    folders = {path.parent.name for path in LIBRARY.glob("*/__init__.py")}
    assert set(folders_named(section)) == folders


def test_the_files_are_about_as_long_as_the_map_says(section):
    stated = re.search(r"about ([\d,]+) lines", section)[1]
    lines = sum(len(file.read_text("utf-8").splitlines()) for file in files_named(section))
    assert lines == pytest.approx(int(stated.replace(",", "")), rel=LINES_TOLERANCE)
