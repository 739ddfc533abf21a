"""Programs written against a release keep working, and keep their numbers.

Each release has a folder, whose data files were written by that release. Its
`signatures.json` lists the names that were new in it, or had new arguments.
"""

import inspect
import json
import re
from operator import attrgetter
from pathlib import Path

import pytest
from released.r1c8e30e.program import PARTS
from released.r939dc8f.program import numbers

import rsscore as rs
from rsscore import book

HERE = Path(__file__).parent
# Five digits are more than any page prints, and the optimisers settle them on any processor.
SAME_NUMBER = 1e-5


def stored(release, name):
    return json.loads((HERE / release / name).read_text())


def breaks(released, current):
    """List the released parameters that moved or changed, and new ones that are required."""
    found, now = [], list(inspect.signature(current).parameters.values())
    for place, old in enumerate(released):
        kind, name, default = re.fullmatch(r"(\w+) (\w+)(?:=(.*))?", old).groups()
        candidates = now[place : place + 1] if kind.startswith("POSITIONAL") else now
        same = [p for p in candidates if (p.kind.name, p.name) == (kind, name)]
        if not same or default not in (None, repr(same[0].default)):
            found.append(old)
    names = {old.split()[1].partition("=")[0] for old in released}
    required = [p for p in now if p.default is p.empty and p.kind != p.VAR_KEYWORD]
    return found + [p.name for p in required if p.name not in names]


@pytest.mark.parametrize("release", ["r939dc8f", "r1c8e30e"])
def test_every_released_name_takes_its_released_arguments(release):
    found = {}
    for name, parameters in stored(release, "signatures.json").items():
        current = attrgetter(name)(rs)
        if parameters and (broken := breaks(parameters, current)):
            found[name] = broken
    assert found == {}


@pytest.mark.parametrize(
    "changed", [lambda b, a=1: 0, lambda a, b=2: 0, lambda a: 0, lambda a, b=1, *, c: 0]
)
def test_a_changed_signature_is_found(changed):
    assert breaks(["POSITIONAL_OR_KEYWORD a", "POSITIONAL_OR_KEYWORD b=1"], changed)


def test_the_first_release_keeps_its_numbers():
    released = stored("r939dc8f", "numbers.json")
    assert numbers() == {
        name: pytest.approx(own, rel=SAME_NUMBER) for name, own in released.items()
    }


@pytest.mark.filterwarnings("ignore::rsscore.FitWarning")
@pytest.mark.parametrize("part", PARTS, ids=lambda part: part.__name__)
def test_the_second_release_keeps_its_numbers_statuses_and_methods(part):
    released = stored("r1c8e30e", "numbers.json")[part.__name__]
    assert part() == [
        each if isinstance(each, str) else pytest.approx(each, rel=SAME_NUMBER)
        for each in released
    ]


@pytest.mark.parametrize("name", (HERE / "r1c8e30e" / "listings.txt").read_text().split())
def test_a_released_notebook_finds_the_code_that_it_shows(name, monkeypatch):
    shown = []
    monkeypatch.setattr("IPython.display.display", lambda what, **_: shown.append(what))
    book.show_source(name)
    assert re.search(r"^def \w+\(", shown[0].data, re.M)


def test_the_released_make_targets_remain():
    targets = re.findall(r"^([\w-]+):", (HERE.parents[1] / "Makefile").read_text(), re.M)
    released = (
        "book serve test test-library test-browser lint lab refresh bench coverage pdf"
    )
    assert {*released.split(), "clean"} <= set(targets)
