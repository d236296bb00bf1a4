"""Imports run one way, and each package keeps its private names to itself."""

import ast
import subprocess
import sys
from graphlib import CycleError, TopologicalSorter
from importlib.util import resolve_name
from itertools import pairwise
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
SOURCES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts): path.read_text(encoding="utf-8")
    for path in (ROOT / "gridlib").rglob("*.py")
}
# None of these may import, even by way of others, one that comes after it.
LAYERS = ["game", "fleet", "paper", "solve", "plots", "tables", "cli"]


def part(name):
    """The package or single module, directly under gridlib, that a dotted name belongs to."""
    return f"{name}.__init__".split(".")[1]


def imported(module, source):
    """The dotted names that a module takes from gridlib, inside its functions too."""
    names = []
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            home = resolve_name("." * node.level + (node.module or ""), module.rpartition(".")[0])
            names += [f"{home}.{alias.name}" for alias in node.names]
    return [name for name in names if name.partition(".")[0] == "gridlib"]


def module_of(name, sources):
    homes = [name, f"{name}.__init__"]
    found = [home for home in homes if home in sources]
    return found[0] if found else module_of(name.rpartition(".")[0], sources)


def require_one_way(sources):
    modules, parts = TopologicalSorter(), TopologicalSorter()
    for module, source in sources.items():
        needed = {module_of(name, sources) for name in imported(module, source)}
        modules.add(module, *needed)
        parts.add(part(module), *{part(name) for name in needed} - {part(module)})
    for lower, higher in pairwise(LAYERS):
        parts.add(higher, lower)
    modules.prepare()
    parts.prepare()


def is_private(name):
    return name.startswith("_") and not name.endswith("__")


def private_names_taken(sources):
    taken, owners, used = [], {}, set()
    for module, source in sources.items():
        for name in imported(module, source):
            if part(name) != part(module) and any(map(is_private, name.split("."))):
                taken.append((module, name))
        for node in ast.walk(ast.parse(source)):
            if isinstance(node, ast.FunctionDef | ast.ClassDef):
                owners.setdefault(node.name, set()).add(part(module))
            elif isinstance(getattr(node, "ctx", None), ast.Store):
                name = getattr(node, "id", None) or getattr(node, "attr", None)
                owners.setdefault(name, set()).add(part(module))
            elif isinstance(node, ast.Attribute) and is_private(node.attr):
                used.add((module, node.attr))
    # Methods such as _repr_html_ belong to a protocol, not to a package.
    ours = [(module, name) for module, name in used if name in owners and name[-1] != "_"]
    return taken + [(module, name) for module, name in ours if part(module) not in owners[name]]


def test_imports_run_one_way():
    require_one_way(SOURCES)


def test_only_the_command_imports_the_reader():
    importers = {
        part(module)
        for module, source in SOURCES.items()
        if "tables" in map(part, imported(module, source))
    }
    assert importers == {"cli", "tables"}


def test_the_benchmark_year_loads_none_of_the_readers_libraries():
    line = [sys.executable, "-c", "import sys, gridlib.data.year; print(*sys.modules)"]
    loaded = subprocess.run(line, cwd=ROOT, capture_output=True, text=True, check=True).stdout
    assert {"gridlib.tables", "openpyxl", "pandas", "tqdm"}.isdisjoint(loaded.split())


def test_no_module_takes_the_private_names_of_another_package():
    assert private_names_taken(SOURCES) == []


@pytest.mark.parametrize(
    "sources",
    [
        {"gridlib.a.x": "from . import y", "gridlib.a.y": "def f():\n import gridlib.a.x"},
        {"gridlib.game": "import gridlib.a", "gridlib.a": "import gridlib.cli", "gridlib.cli": ""},
    ],
)
def test_a_cycle_or_an_import_from_above_is_noticed(sources):
    with pytest.raises(CycleError):
        require_one_way(sources)


@pytest.mark.parametrize("line", ["from gridlib.a import _f", "import gridlib.a._x", "game._f()"])
def test_a_private_name_is_noticed(line):
    sources = {"gridlib.a.x": "def _f(): ...", "gridlib.a.y": line, "gridlib.b": line}
    assert [module for module, _ in private_names_taken(sources)] == ["gridlib.b"]
