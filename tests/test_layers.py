"""Imports run one way, nothing is patched on import, and importing is cheap."""

import ast
import subprocess
import sys
from graphlib import CycleError, TopologicalSorter
from importlib.util import resolve_name
from pathlib import Path

import pytest

import rsscore as rs
from rsscore._adapters.scipy_calls import SciPyAdapter
from rsscore._families.numerical.adapter import Adapter

ROOT = Path(rs.__file__).parents[1]
SOURCES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts): path.read_text("utf-8")
    for path in sorted((ROOT / "rsscore").rglob("*.py"))
}
# A module may import from its own folder, and from those before it.
ORDER = [
    *("_numerics", "_checks", "_summary", "_optimize", "_families", "_adapters"),
    *("_reliability", "_sampling", "_io", "_likelihood", "_fitting", "_inference"),
    *("_assess", "_planning", "_studies", "book", "__init__"),
]
# A family's hooks begin with an underscore, so that no parameter's name can clash with one.
HOOKS = {*dir(rs.Family), *dir(SciPyAdapter), *Adapter.__annotations__}
# These are hidden from users, but not from the rest of the library.
INTERNAL = {"_layout", "_observed", "_solution"}
NOT_OURS = {"_replace", "_make", "_asdict", "_variable"}  # Named tuples', and SciPy's.


def imports(module, source):
    """Return each of our modules that one imports, with the names that it takes."""
    found = []
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            found += [(alias.name, []) for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            relative, names = "." * node.level + (node.module or ""), node.names
            other = resolve_name(relative, module.rpartition(".")[0])
            if other in SOURCES:
                found.append((other, [alias.name for alias in names]))
            else:
                found += [(f"{other}.{alias.name}", []) for alias in names]
    return [(other, names) for other, names in found if other.startswith("rsscore")]


def place(module):
    folder = [*module.split("."), "__init__"][1]
    return ORDER.index(folder) if folder in ORDER else len(ORDER)


def faults(module, source):
    """List a module's imports of later ones, its patches, and its uses of private names."""
    tree, taken = ast.parse(source), imports(module, source)
    found = [other for other, _ in taken if place(other) > place(module)]
    for node in tree.body:
        if isinstance(node, ast.Assign) and isinstance(node.targets[0], ast.Attribute):
            found.append(ast.unparse(node))

    nodes = list(ast.walk(tree))
    attributes = [node for node in nodes if isinstance(node, ast.Attribute)]
    own = {getattr(node, "name", None) or getattr(node, "id", None) for node in nodes}
    own |= {node.attr for node in attributes if isinstance(node.ctx, ast.Store)}
    used = {node.attr for node in attributes if getattr(node.value, "id", "") != "self"}
    used = used - own - HOOKS - INTERNAL - NOT_OURS
    used |= {name for _, names in taken for name in names}
    return found + [name for name in used if name[0] == "_" and not name.endswith("__")]


def test_every_module_keeps_to_its_place():
    found = {module: faults(module, source) for module, source in SOURCES.items()}
    assert {module: own for module, own in found.items() if own} == {}


@pytest.mark.parametrize(
    "line",
    [
        "from .._fitting.ml import maximise",
        "def f():\n    import rsscore",
        "from .. import fit",
        "from .model import _private",
        "sample._notes",
        "Family.ppf = search",
    ],
)
def test_a_planted_fault_is_found(line):
    assert faults("rsscore._likelihood.planted", line)


def in_order(sources):
    graph = {m: [other for other, _ in imports(m, text)] for m, text in sources.items()}
    return list(TopologicalSorter(graph).static_order())


def test_no_modules_import_each_other():
    assert set(in_order(SOURCES)) >= set(SOURCES)
    with pytest.raises(CycleError):
        in_order(SOURCES | {"rsscore._families.base": "from .family import Family"})


IMPORT = """
import sys, tracemalloc
import joblib, numpy, pandas, scipy.special, tqdm
tracemalloc.start()
import rsscore
arrays = tracemalloc.DomainFilter(True, numpy.lib.tracemalloc_domain)
kept = sum(each.size for each in tracemalloc.take_snapshot().filter_traces([arrays]).traces)
slow = {"matplotlib", "scipy.stats", "scipy.interpolate"} & set(sys.modules)
print(kept < 1000, tracemalloc.get_traced_memory()[1] < 20e6, sorted(slow))
"""


def test_importing_builds_no_tables_and_loads_nothing_slow():
    assert (
        subprocess.check_output([sys.executable, "-c", IMPORT], text=True)
        == "True True []\n"
    )
