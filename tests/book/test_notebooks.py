"""The stored notebooks. nbval passes a stripped one in silence, so these tests do not."""

import re
import subprocess
import sys

import nbformat
import notebooks
import pytest
import yaml

ROOT = notebooks.BOOK.parent
each_notebook = pytest.mark.parametrize("path", notebooks.sources(), ids=lambda p: p.stem)


def read(path):
    return nbformat.read(path, as_version=4)


def code(notebook):
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


def storage_faults(notebook):
    cells = code(notebook)
    outputs = [output for cell in cells for output in cell.outputs]
    speaking = [c for c in cells if re.search(r"^(print|say|plt\.show)\(", c.source, re.M)]
    faults = {
        "not run from top to bottom": [cell.execution_count for cell in cells]
        != list(range(1, len(cells) + 1)),
        "stripped": not outputs or not all(cell.outputs for cell in speaking),
        "an error": any(
            o.output_type == "error" or o.get("name") == "stderr" for o in outputs
        ),
        "an image": any("image/png" in o.get("data", {}) for o in outputs),
        "exempt from nbval": "nbval" in nbformat.writes(notebook).lower(),
    }
    return [name for name, found in faults.items() if found]


def omitted(toc):
    parts = yaml.safe_load(toc)
    listed = {chapter["file"] for part in parts["parts"] for chapter in part["chapters"]}
    pages = [p for p in notebooks.BOOK.rglob("*") if p.suffix in (".ipynb", ".md")]
    names = {p.relative_to(ROOT).with_suffix("").as_posix() for p in pages}
    return {name for name in names - listed - {parts["root"]} if "/." not in name}


@each_notebook
def test_stored_notebook_was_run_and_keeps_its_text(path):
    assert storage_faults(read(path)) == [], "run `make refresh`"


def test_a_stripped_or_unexecuted_notebook_is_rejected():
    stripped, unexecuted = (read(notebooks.sources()[0]) for _ in range(2))
    for cell in code(stripped):
        cell.outputs = []
    code(unexecuted)[-1].execution_count = None
    assert storage_faults(stripped) == ["stripped"]
    assert storage_faults(unexecuted) == ["not run from top to bottom"]


def test_the_table_of_contents_omits_nothing():
    toc = (ROOT / "_toc.yml").read_text()
    assert omitted(toc) == set()
    shorter = toc.replace("      - file: book/papers/weibull\n", "")
    assert omitted(shorter) == {"book/papers/weibull"}


@each_notebook
def test_chapter_has_its_teaching_parts(path):
    cells = read(path).cells
    assert "**You will learn**" in cells[0].source
    assert "**You need**" in cells[0].source
    assert [
        i for i, c in enumerate(cells) if "parameters" in c.metadata.get("tags", [])
    ] == [1]
    assert "SEED = 2026\n" in cells[1].source
    kinds = [
        re.findall(r"\*\*\d\. (Derivation|Computation|Investigation)", c.source)
        for c in cells
    ]
    assert {kind for found in kinds for kind in found} == {
        "Derivation",
        "Computation",
        "Investigation",
    }
    for i in (i for i, found in enumerate(kinds) if found):
        assert [c.cell_type for c in cells[i + 1 : i + 3] if notebooks.is_solution(c)] == [
            "markdown",
            "code",
        ]
    for cell in (c for c in cells if "plt.show()" in c.source):
        assert cell.metadata.mystnb.figure.caption
        assert cell.metadata.mystnb.image.alt


@each_notebook
def test_student_notebook_has_no_solution_or_directive(path):
    whole = read(path)
    student = notebooks.for_students(whole)
    nbformat.validate(student)
    sources = [cell.source for cell in student.cells]
    assert not {c.source for c in whole.cells if notebooks.is_solution(c)} & set(sources)
    assert sources.count("# Your answer") >= 3
    assert not re.search(r"```\{|:::|\{\w+\}`|\]\([\w./]+\.(md|ipynb)", "\n".join(sources))


def test_a_downloaded_notebook_runs_in_an_empty_folder(build, tmp_path):
    (download,) = (build / "html" / "_downloads").glob("*/own_data.ipynb")
    (tmp_path / download.name).write_bytes(download.read_bytes())
    command = [sys.executable, "-m", "jupyter", "execute", "--inplace", download.name]
    subprocess.run(command, cwd=tmp_path, check=True)
    assert "with a 95% interval from 0." in (tmp_path / download.name).read_text("utf-8")


def test_the_readme_example_prints_what_it_says(capsys):
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    example = re.search(r"```python\n(.*?)```", readme, re.S)[1]
    exec(example, {})
    assert example.rstrip().endswith(f"# {capsys.readouterr().out.strip()}")
