"""The ledger, its graph, the library's page and the bibliography, as the repository keeps them."""

import pkgutil
import re
from dataclasses import replace
from importlib import import_module
from itertools import combinations, product
from xml.etree import ElementTree

import numpy as np
import pytest
from markdown_it import MarkdownIt
from scipy.spatial.distance import cdist

import gridlib
from book._ext import claims_page, equations_page, generated, graph, ledger, library
from book._ext.claim_list import CORRECTIONS, OWN, PAPER, REQUIRED
from book._ext.contents import ROOT
from book._ext.equation_list import WORDS
from gridlib.claims import ARGUED, CITED, EXACT, FAILS, HOLDS, NUMERICAL, REMARK, SYMBOLIC

SAVED = ledger.listed(ledger.saved(ROOT))


def row(name, statement="It is so.", evidence=(SYMBOLIC,), **more):
    return ledger.Row("notebooks/sample", "cell-7", name, statement, HOLDS, evidence, **more)


def book(uses):
    return [row(name, uses=uses.get(name, ())) for name in REQUIRED]


def test_no_generated_file_has_drifted():
    stale = [
        path.name for path, text in generated.files().items() if path.read_text("utf-8") != text
    ]
    assert stale == [], "run python -m book._ext.generated"


def test_filling_replaces_the_generated_part_and_keeps_the_prose():
    page = "Before.\n\n<!-- generated: table of own -->\nStale.\n<!-- end -->\n\nAfter.\n"
    rows = [row("Book result C")]
    filled = generated.fill("book/results", page, rows)
    assert re.fullmatch(r"Before\.\n.*The reachable totals \(C\).*After\.\n", filled, re.DOTALL)
    assert "Stale" not in filled
    assert generated.fill("book/results", filled, rows) == filled


def test_a_row_keeps_its_four_cells_whatever_its_statement_holds():
    statement = "Either | or,\nwith $|x| \\le \\|y\\|$ and\n\n$$\na = b\n$$"
    rows = [row("Lemma 4.1"), row("Lemma 4.2", statement, covers="a | b", uses=["Lemma 4.1"])]
    text = claims_page.block("table of paper", rows, built=True)
    last = MarkdownIt("js-default", {"html": True}).render(text).rpartition("<tr>")[2]
    name = '<a href="../notebooks/sample.ipynb#claim-lemma-4-{0}">Lemma 4.{0}</a>'.format
    assert re.findall("<td>(.*)</td>", last) == [
        name(2),
        rf"{PAPER['Lemma 4.2']}<br>Either | or, with $\vert x\vert  \le \Vert y\Vert$ and $a = b$"
        f"<br><em>SymPy proves</em> a | b.<br><em>It uses</em> {name(1)}."
        f"<br><em>Evidence:</em> {SYMBOLIC}.",
        "<strong>holds</strong>",
        "SymPy",
    ]


def test_each_claim_that_fails_or_needs_a_remark_has_its_correction():
    asked = {claim for claims in CORRECTIONS.values() for claim in claims}
    assert {row.id for row in SAVED if row.verdict in (FAILS, REMARK)} <= asked
    assert asked <= {row.id for row in SAVED if row.verdict != HOLDS}


def test_the_books_results_have_the_names_that_their_chapters_give_them():
    text = "".join(path.read_text("utf-8") for path in ROOT.glob("notebooks/*.ipynb"))
    assert [name for name, (title, _) in OWN.items() if f"**{title} ({name}):" not in text] == []


def test_a_verdict_names_the_theorems_that_lean_checked_for_it_and_no_others():
    assert ledger.lean_faults(SAVED, ROOT) == []
    wrong = [row("Theorem 3.1"), row("Lemma 4.1", formal=["theorem_3_1"])]
    assert len(ledger.lean_faults(wrong, ROOT)) == 2


def test_each_of_the_papers_numbers_stands_on_one_formula():
    equations = list(equations_page.saved(ROOT))
    assert list(WORDS) == [str(number) for number in range(1, 48)]
    assert list(equations_page.faults(equations)) == []
    without = [equation for equation in equations if equation.number != "37"]
    assert list(equations_page.faults(without)) == ["no chapter displays (37)"]
    (fault,) = equations_page.faults([*equations, replace(equations[0], tex="a = b")])
    assert f"({equations[0].number}) is given to two formulas" in fault


@pytest.mark.parametrize(
    ("uses", "fault"),
    [
        ({"Lemma 4.1": ["Lemma 9"]}, "Lemma 4.1 uses Lemma 9, which is not in claim_list"),
        ({"Lemma 4.1": ["Lemma 4.1"]}, "circular: Lemma 4.1 uses Lemma 4.1"),
        (
            {"Lemma 4.1": ["Lemma 4.2"], "Lemma 4.2": ["Lemma 4.3"], "Lemma 4.3": ["Lemma 4.1"]},
            "circular: .*Lemma 4.2 uses Lemma 4.3",
        ),
    ],
)
def test_an_unknown_or_circular_use_is_a_fault_that_still_lets_the_page_be_written(uses, fault):
    (found,) = ledger.faults(book(uses))
    assert re.search(fault, found)
    ElementTree.fromstring(graph.svg("paper", book(uses)))


def points(arrow):
    return np.linspace(*arrow, 100)


def test_the_graphs_hold_every_result_and_every_use_that_no_chain_implies():
    grids = [{name for line in grid for name in line} for grid in graph.GRIDS.values()]
    results = {name for name in REQUIRED if re.search(r"\.\d$", name)} | set(OWN)
    assert results <= set.union(*grids)
    for used, user in graph.needed_uses(SAVED):
        assert user not in results or any({used, user} <= grid for grid in grids), (used, user)
    chain = book({"Lemma 4.3": ["Lemma 4.1", "Lemma 4.2"], "Lemma 4.2": ["Lemma 4.1"]})
    assert graph.needed_uses(chain) == [("Lemma 4.1", "Lemma 4.2"), ("Lemma 4.2", "Lemma 4.3")]


@pytest.mark.parametrize("grid", graph.GRIDS)
def test_no_arrow_crosses_a_box_or_another_arrow(grid):
    boxes, arrows = graph.layout(grid, SAVED)
    half = graph.WIDTH / 2, graph.HEIGHT / 2
    for arrow, box in product(arrows, boxes):
        assert not (abs(points(arrow) - (box.x, box.y)) < half).all(axis=1).any(), box.row.id
    for one, other in combinations(arrows, 2):
        assert cdist(points(one), points(other)).min() > 3, (one, other)


@pytest.mark.parametrize(
    ("evidence", "formal", "words", "colour"),
    [
        ([SYMBOLIC, NUMERICAL], [], "SymPy", "sympy"),
        ([SYMBOLIC, CITED], [], "SymPy, prose", "prose"),
        ([SYMBOLIC, ARGUED], ["a_theorem"], "Lean, SymPy", "lean"),
        ([EXACT, NUMERICAL, ARGUED], [], "prose, examples", "prose"),
    ],
)
def test_a_row_and_a_box_say_what_checks_them(evidence, formal, words, colour):
    lemma = row("Lemma 4.1", evidence=evidence, formal=formal)
    (box,), _ = graph.layout("paper", [lemma])
    assert (claims_page.checked_by(lemma), box.kind.name) == (words, colour)


def test_the_library_page_has_every_exported_name_and_every_limit():
    page = (ROOT / "book/library.md").read_text("utf-8")
    filled = generated.fill(library.PAGE, page, [], built=False)
    packages = [found.name for found in pkgutil.iter_modules(gridlib.__path__) if found.ispkg]
    for package in [gridlib, *(import_module(f"gridlib.{name}") for name in packages)]:
        exported = set(getattr(package, "__all__", [])) - set(packages)
        assert [name for name in exported if f"`{name}`" not in filled] == []
    assert set(library.LIMITS) == {name for name in vars(gridlib.game) if name.startswith("MAX_")}
    assert not re.search(r"\|  \|$", filled, re.MULTILINE), "a name has no docstring"
