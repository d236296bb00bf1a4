"""A reader changes a number in each visible cell of a chapter, and runs all cells.

The changes are seeded. Set EDITS to try more than one round in each chapter.
"""

import ast
import os
import random
import re

import nbformat
import pytest

from book._ext.contents import ROOT
from book._ext.execution import execute

ROUNDS = range(int(os.environ.get("EDITS", "1")))
NOTEBOOKS = {path.stem: nbformat.read(path, 4) for path in sorted(ROOT.glob("notebooks/*.ipynb"))}
AS_A_READER = "import os; del os.environ['GRIDLIB_STRICT']"
FAILURE = re.compile(r"^> (- [^“]|\*\*InputError|One step|Skipped)", re.MULTILINE)


def data(node):
    """The numbers in some code, except for indices, powers and those that shape an output."""
    if isinstance(node, ast.Constant) and type(node.value) in (int, float):
        yield node
    elif not re.match(r"digits=|range\(|.*\.round\(\d\)$|\S+ \*\* \d$", ast.unparse(node)):
        for child in ast.iter_child_nodes(node):
            if not isinstance(child, ast.Subscript | ast.JoinedStr | ast.FunctionDef):
                yield from data(child)


def visible(notebook):
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    return [c for c in cells if "tags" not in c.metadata and any(data(ast.parse(c.source)))]


def change_a_number(cell, rng):
    code = ast.parse(cell.source)
    number = rng.choice(list(data(code)))
    whole = type(number.value) is int
    number.value = number.value + rng.choice([1, 2, 10]) if whole else number.value * 1.3
    cell.source = ast.unparse(code)


def test_every_chapter_but_the_opening_page_has_data_in_a_visible_cell():
    assert [name for name in NOTEBOOKS if not visible(NOTEBOOKS[name])] == ["index"]


@pytest.mark.parametrize("seed", ROUNDS)
@pytest.mark.parametrize("name", sorted(set(NOTEBOOKS) - {"index"}))
def test_run_all_goes_on_and_no_verdict_follows_a_failure(name, seed):
    notebook, rng = nbformat.from_dict(NOTEBOOKS[name]), random.Random(f"{name} {seed}")
    for cell in visible(notebook):
        change_a_number(cell, rng)
    notebook.cells.insert(0, nbformat.v4.new_code_cell(AS_A_READER))
    failed, heading = False, ""
    for cell in execute(notebook, name, timeout=600).cells:
        if cell.source.startswith("## "):
            heading = cell.source.splitlines()[0]
        for output in cell.get("outputs", []):
            text = output.get("text") or output.get("data", {}).get("text/plain", "")
            assert output.output_type != "error", cell.source
            # The file reader's own warnings are sentences, and are meant for the reader.
            assert not re.search(r"Traceback|\wWarning: ", text), text
            assert "In the text:" not in text
            assert not (failed and "claim" in output.get("metadata", {}).get("text/markdown", {}))
            failed = failed or bool(FAILURE.search(text))
            if heading == "## Try it yourself" and "tags" not in cell.metadata:
                assert "One step here does not run" not in text, cell.source
