"""`book.show_source`, on the library and on a small package made for the purpose."""

import ast
import inspect
import re

import pytest

import rsscore as rs
from rsscore import book
from rsscore.book import _source

SHAPES = '''"""Shapes."""

SIDES: int = 4


class Square:
    """A square.

    Its sides are equal.

    Parameters
    ----------
    side : float

    Examples
    --------
    >>> Square()
    """

    @property
    def area(self):
        """Multiply."""
        return self.side**2  # <b>
'''


@pytest.fixture
def show(monkeypatch):
    def show(*names):
        outputs = []
        monkeypatch.setattr(
            "IPython.display.display", lambda what, **_: outputs.append(what)
        )
        book.show_source(*names)
        # A fenced block keeps a "<b>" or a "$" in the code as text.
        return [re.fullmatch("`````python\n(.*)\n`````", o.data, re.S)[1] for o in outputs]

    return show


@pytest.fixture
def package(tmp_path, monkeypatch):
    files = {
        "shapes.py": SHAPES,
        "one/twin.py": "A = 1\n",
        "two/twin.py": "A = 2\nB = 3\n",
    }
    for name, text in files.items():
        (tmp_path / "lib" / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / "lib" / name).write_text(text)
    monkeypatch.setattr(_source, "PACKAGE", tmp_path / "lib")


def test_a_method_comes_with_its_decorator_and_comments(show, package):
    assert show("shapes.SIDES", "shapes.Square.area") == [
        "# From lib/shapes.py\nSIDES: int = 4\n\n"
        '@property\ndef area(self):\n    """Multiply."""\n    return self.side**2  # <b>'
    ]


@pytest.mark.parametrize("name", ["shapes", "shapes.Square"])
def test_a_docstring_keeps_its_prose_and_loses_its_sections(show, package, name):
    square = ast.parse(show(name)[0]).body[-1]
    assert ast.get_docstring(square).strip() == "A square.\n\nIts sides are equal."
    assert square.body[1].name == "area"


def test_a_definition_or_a_folder_picks_between_two_modules(show, package):
    assert show("twin.B")[0].endswith("B = 3")
    assert show("two.twin.A")[0].endswith("A = 2")


@pytest.mark.parametrize(
    ("names", "message"),
    [
        ([], "needs a name"),
        (["circles.Circle"], "none of the modules: shapes, twin"),
        (
            ["shapes.Square.volume"],
            "not in its module, which has SIDES, Square, Square.area",
        ),
        (["twin.A"], "in both one and two"),
    ],
)
def test_an_unknown_name_is_refused(show, package, names, message):
    with pytest.raises(ValueError, match=message):
        show(*names)


@pytest.mark.parametrize("name", ["reliability", "report", "plots", "cells", "_plots"])
def test_an_exact_name_wins_over_one_with_an_underscore(show, name):
    assert show(name)[0].splitlines()[0].endswith(f"/{name}.py")


def test_the_lines_are_those_that_python_runs(show):
    (shown,) = show("weibull.Weibull")
    running = inspect.getsource(rs.Weibull)
    assert shown.endswith(running.rpartition('"""')[2].rstrip())
    assert set(shown.splitlines()[1:]) <= set(running.splitlines())


@pytest.mark.parametrize(
    "name",
    [
        "checks.FitWarning",
        "reliability.reliability",
        "reliability.failure_probability",
        "tables.published_table",
        "fitting.mml.sums",
    ],
)
def test_a_public_name_is_found_under_its_released_module(show, name):
    (code,) = show(name)
    assert f" {name.rpartition('.')[2]}(" in code
