"""Gather the code that a fold shows, where one cell is not all of it."""

import ast
import inspect
from collections.abc import Sequence
from functools import cache
from importlib import import_module

from book.tools.jobs import Code, called

BETWEEN_CELLS = "\n\n\n"
WIDTH = 100


def program(cells: Sequence[Code], above: Sequence[Code]) -> str:
    """The ``cells`` as a program that runs alone, with the imports that they take from above."""
    needed = {name for cell in cells for name in cell.reads}
    imports = []
    for statement in (statement for cell in above for statement in cell.tree.body):
        if isinstance(statement, ast.Import | ast.ImportFrom):
            imports += _import_of(needed, statement)
    heading = "\n".join(dict.fromkeys(imports))
    return BETWEEN_CELLS.join([heading, *(cell.source for cell in cells)])


def _import_of(needed: set[str], statement: ast.Import | ast.ImportFrom) -> list[str]:
    """The lines that import what is ``needed`` of the statement's names."""
    start = "import" if isinstance(statement, ast.Import) else f"from {statement.module} import"
    names = [
        ast.unparse(alias)
        for alias in statement.names
        if (alias.asname or alias.name.partition(".")[0]) in needed | {"*"}
    ]
    line = f"{start} {', '.join(names)}"
    return [line] if names and len(line) <= WIDTH else [f"{start} {name}" for name in names]


def with_drawing_code(cells: Sequence[Code]) -> str:
    """The last cell, and the functions that draw its figure from above or from the library."""
    *above, cell = cells
    earlier = {name: code for each in above for name, code in _functions(each.python).items()}
    homes = dict.fromkeys(earlier, ("an earlier cell", earlier))
    for node in (node for each in cells for node in each.tree.body):
        if isinstance(node, ast.ImportFrom) and (node.module or "").startswith("gridlib.plots."):
            module = import_module(str(node.module))
            its_functions = _functions(inspect.getsource(module))
            homes |= {alias.name: (module.__name__, its_functions) for alias in node.names}
    parts = [cell.source]
    for name in dict.fromkeys(name for name in _calls(cell.python) if name in homes):
        home, known = homes[name]
        if known.get(name, "").startswith("@styled"):
            needed = [name]
            for function in needed:
                needed += sorted(set(_calls(known[function])) & set(known) - set(needed))
            parts.append(f"# From {home}\n" + BETWEEN_CELLS.join(known[each] for each in needed))
    return BETWEEN_CELLS.join(parts)


@cache
def _functions(source: str) -> dict[str, str]:
    """The code of each function that ``source`` defines at its top level."""
    lines, found = source.splitlines(), {}
    for node in ast.parse(source).body:
        if isinstance(node, ast.FunctionDef):
            first = min([node.lineno, *(decorator.lineno for decorator in node.decorator_list)])
            found[node.name] = "\n".join(lines[first - 1 : node.end_lineno])
    return found


def _calls(source: str) -> list[str]:
    calls = [node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Call)]
    return [called(call) for call in calls if isinstance(call.func, ast.Name)]
