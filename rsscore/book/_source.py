"""The library's own lines, read from the installed files and shown in a notebook."""

import ast
import re
import textwrap
from pathlib import Path

from ._output import results_folder, show

PACKAGE = Path(__file__).parents[1]

# Names that released notebooks show or that are public, and where that code is found today.
MOVED = {
    "likelihoods.tables.with_tails": "tables.with_tails",
    "distribution_free.distribution_free_bound": "distribution_free.Count.bound",
    "newton.climb": "newton.newton",
    "_rule.lean": "_rule.combined_z",
    "tables.published_table": "published_tables.published_table",
}

# The part of a docstring from its first heading, such as Parameters, to its closing quotes.
SECTIONS = re.compile(r'\n\s*\n *[A-Z][\w ]*\n *-{3,}\n.*?(\n *""")', re.DOTALL)


def show_source(*names: str) -> None:
    """Show some of the library's code, without its docstrings' reference sections.

    Each name is the last part of a module's name, and then a function, class, method or
    constant in it, as in ``"weibull.Weibull"``. A module's name alone shows all of it. If two
    modules have the same name, put the folder's name first. A leading _ is optional.
    """
    if not names:
        raise ValueError('show_source needs a name, such as "weibull.Weibull".')
    by_file: dict[Path, list[str]] = {}
    for name in names:
        path, lines = _find(MOVED.get(name, name))
        by_file.setdefault(path, []).append(lines)
    for path, pieces in by_file.items():
        file, code = path.relative_to(PACKAGE.parent).as_posix(), "\n\n".join(pieces)
        if results_folder() is None:
            show(f"`````python\n# From {file}\n{code}\n`````")
        else:
            show(f"`````{{library-source}} {file}\n\n{code}\n`````")


def _find(name: str) -> tuple[Path, str]:
    """Return the file that a name refers to, and the lines."""
    found, offered = {}, []
    for path, inner in _modules(name):
        source = path.read_text(encoding="utf-8")
        spans = _spans(ast.parse(source).body)
        offered += list(spans)
        if not inner or inner in spans:
            found[path] = "\n".join(source.split("\n")[spans.get(inner, slice(None))])
    if not found and not offered:
        known = sorted({path.stem for path in PACKAGE.rglob("*.py")} - {"__init__"})
        raise ValueError(f"{name!r} starts with none of the modules: {', '.join(known)}.")
    if not found:
        raise ValueError(f"{name!r} is not in its module, which has {', '.join(offered)}.")
    found = {path: text for path, text in found.items() if path.stem in name} or found
    if len(found) > 1:
        folders = " and ".join(path.parent.name for path in found)
        raise ValueError(f"{name!r} is in both {folders}; put the folder's name before it.")
    path, lines = found.popitem()
    return path, SECTIONS.sub(r"\1", textwrap.dedent(lines).rstrip())


def _modules(name: str) -> list[tuple[Path, str]]:
    """List the files that a name could start with, each with the rest of the name."""
    words, found = name.split("."), []
    for path in sorted(PACKAGE.rglob("*.py")):
        for count in range(1, len(words) + 1):
            parts = zip(words[:count], path.with_suffix("").parts[-count:], strict=False)
            if all(part in (word, f"_{word}") for word, part in parts):
                found.append((path, ".".join(words[count:])))
    return found


def _spans(body: list[ast.stmt], prefix: str = "") -> dict[str, slice]:
    """Give the lines of each definition, with its decorators, by qualified name."""
    spans = {}
    for node in body:
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            first = min(each.lineno for each in [node, *node.decorator_list])
            spans[prefix + node.name] = slice(first - 1, node.end_lineno)
        if isinstance(node, ast.ClassDef):
            spans |= _spans(node.body, f"{prefix}{node.name}.")
        if isinstance(node, ast.Assign | ast.AnnAssign):
            target = node.targets[0] if isinstance(node, ast.Assign) else node.target
            spans[prefix + ast.unparse(target)] = slice(node.lineno - 1, node.end_lineno)
    return spans
