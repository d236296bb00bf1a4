"""A chapter with a wrong formula in it must not run to its end.

Each chapter gets a few seeded changes of a sign or a factor, within ``as_written``, which is where
its displayed formulas are stated. Set MUTANTS to try more than the default.
"""

import ast
import copy
import os
import random

import nbformat
import pytest

from book.tools.contents import ROOT
from gridlib.claims import CheckError
from gridlib.symbolic import UnsupportedError

MUTANTS = int(os.environ.get("MUTANTS", "2"))
# Changes that happen to give another true formula.
STILL_TRUE = {
    "marginal(i, t) - level(i) -> marginal(i, t) + level(i)",  # A move sums to zero.
}
SWAPS = {ast.Add: ast.Sub, ast.Sub: ast.Add, ast.Mult: ast.Div, ast.Div: ast.Mult}
CHAPTERS = [
    p for p in sorted(ROOT.glob("notebooks/*.py")) if "as_written()" in p.read_text("utf-8")
]


def operations(cell):
    return [
        node
        for block in ast.walk(cell)
        if isinstance(block, ast.With) and ast.unparse(block.items[0]) == "as_written()"
        for node in ast.walk(block)
        if isinstance(node, ast.BinOp) and type(node.op) in SWAPS
    ]


def run(cells, names):
    for cell in cells:
        exec(compile(cell, "chapter", "exec"), names)


@pytest.mark.parametrize("script", CHAPTERS, ids=lambda path: path.stem)
def test_a_changed_sign_or_factor_stops_the_chapter(script):
    notebook = nbformat.read(script.with_suffix(".ipynb"), as_version=4)
    cells = [ast.parse(cell.source) for cell in notebook.cells if cell.cell_type == "code"]
    places = [(k, m) for k, cell in enumerate(cells) for m in range(len(operations(cell)))]
    chosen = random.Random(script.stem).sample(places, min(MUTANTS, len(places)))
    names, done, survivors = {"display": print}, 0, []
    for place, number in sorted(chosen):
        run(cells[done:place], names)
        done, mutant = place, copy.deepcopy(cells[place])
        node = operations(mutant)[number]
        before, node.op = ast.unparse(node), SWAPS[type(node.op)]()
        try:
            run([mutant, *cells[place + 1 :]], dict(names))
        except (CheckError, UnsupportedError, ZeroDivisionError):
            continue
        survivors.append(f"{before} -> {ast.unparse(node)}")
    assert set(survivors) - STILL_TRUE == set()
