"""A reader runs a chapter, edits it, and runs all cells again in the same kernel.

``edits/NAME.toml`` lists pairs of old and new text: for ``valid`` data, for data that is
``refused``, and for a ``wrong`` step. Set EDITS to try more rounds of seeded changes.
"""

import ast
import os
import random
import re
import tomllib
from pathlib import Path

import nbformat
import pytest

from book.tools.contents import ROOT
from book.tools.jobs import code_cells
from book.tools.records import read_chapter
from book.tools.running import execute

ROUNDS = range(int(os.environ.get("EDITS", "1")))
NAMES = sorted(path.stem for path in ROOT.glob("notebooks/*.ipynb"))
WITH_DATA = [name for name in NAMES if name != "index"]
STEPS = {"derive", "prove", "suppose"}  # A changed number in these is a wrong step, not data.
NOTE = "The text describes the original numbers"


def cells_of(notebook):
    return code_cells(read_chapter("", notebook))


def saved(name):
    return nbformat.read(ROOT / f"notebooks/{name}.ipynb", 4)


def edited(name, pairs):
    notebook = saved(name)
    for old, new in pairs:
        [cell] = [c for c in notebook.cells if c.cell_type == "code" and old in c.source]
        cell.source = cell.source.replace(old, new, 1)
    return notebook


def shown(cell):
    """A cell's outputs, without what tells one run from another."""
    found = []
    for output in cell.get("outputs", []):
        if output.output_type == "error":
            found.append({"error": f"{output.ename}: {output.evalue}"})
        else:
            found.append(dict(output.get("data") or {"text/plain": output.text}))
    return found


def as_a_reader(name, *notebooks):
    """Run All on each notebook in turn, in one kernel. For each, what its cells show."""
    runs = execute(*notebooks, name=name, strict=False)
    return [[shown(cell) for cell in run.cells] for run in runs]


def error(run):
    return next((out["error"] for cell in run for out in cell if "error" in out), "")


def words(outputs):
    return [output.get("text/markdown") or output.get("text/plain") for output in outputs]


def assert_only_examples_and_guards_changed(name, run):
    original = saved(name)
    for cell in cells_of(original):
        text = str(words(run[cell.place]))
        # The file reader's own warnings are sentences, and are meant for the reader.
        assert not re.search(r"Traceback|\wWarning: |In the text:", text), text
        assert cell.job == "guard" or NOTE not in text
        if cell.job == "evidence":
            assert words(run[cell.place]) == words(shown(original.cells[cell.place]))


@pytest.mark.parametrize("name", WITH_DATA)
def test_a_second_run_shows_what_a_fresh_kernel_shows(name):
    edits = tomllib.loads(
        Path(__file__).with_name("edits").joinpath(f"{name}.toml").read_text("utf-8")
    )
    has_evidence = any(cell.job == "evidence" for cell in cells_of(saved(name)))
    assert list(edits) == ["valid", "refused", *(["wrong"] if has_evidence else [])]
    first, *later = as_a_reader(name, saved(name), *(edited(name, e) for e in edits.values()))
    again = dict(zip(edits, later, strict=True))
    assert not error(first)
    assert NOTE not in str(first)
    for kind, pairs in edits.items():
        assert [again[kind]] == as_a_reader(name, edited(name, pairs)), kind

    assert not error(again["valid"])
    assert again["valid"] != first
    assert_only_examples_and_guards_changed(name, again["valid"])
    assert error(again["refused"]).startswith("InputError: ")
    if has_evidence:
        assert error(again["wrong"]).startswith("CheckError: ")
        *_, stopped = filter(None, again["wrong"])
        assert "checkmark" not in str(stopped)


def numbers(node):
    """The numbers in some code, except for indices, powers and those that shape an output."""
    if isinstance(node, ast.Constant) and type(node.value) in (int, float):
        yield node
    elif not re.match(r"digits=|range\(|.*\.round\(\d\)$|\S+ \*\* \d$", ast.unparse(node)):
        for child in ast.iter_child_nodes(node):
            if not isinstance(child, ast.Subscript | ast.JoinedStr | ast.FunctionDef):
                yield from numbers(child)


@pytest.mark.parametrize("seed", ROUNDS)
@pytest.mark.parametrize("name", WITH_DATA)
def test_with_any_numbers_run_all_reaches_the_end_or_refuses_the_data(name, seed):
    notebook, rng = saved(name), random.Random(f"{name} {seed}")
    in_sight = [
        cell
        for cell in cells_of(notebook)
        if not cell.tags and not cell.calls & STEPS and any(numbers(cell.tree))
    ]
    assert in_sight
    for cell in in_sight:
        number = rng.choice(list(numbers(cell.tree)))
        whole = type(number.value) is int
        number.value = number.value + rng.choice([1, 2, 10]) if whole else number.value * 1.3
        notebook.cells[cell.place].source = ast.unparse(cell.tree)
    [run] = as_a_reader(name, notebook)
    if not error(run).startswith("InputError: "):
        assert not error(run)
        assert_only_examples_and_guards_changed(name, run)
