"""The ledger, its graph, the library's page and the bibliography, as the repository keeps them."""

import pkgutil
import re
import tomllib
from importlib import import_module
from itertools import combinations, product
from xml.etree import ElementTree

import numpy as np
import pytest
from markdown_it import MarkdownIt
from pybtex.database import parse_string
from scipy.spatial.distance import cdist

import gridlib
from book.tools import ledger, pages
from book.tools.contents import ROOT
from book.tools.ledger import CLAIMS
from book.tools.pages import bibliography, claims, graph, library
from book.tools.records import Book, Cell, Chapter, Output, Verdict, saved_book
from gridlib.claims import ARGUED, CITED, EXACT, FAILS, HOLDS, NUMERICAL, REMARK, SYMBOLIC

BOOK = saved_book()
SAVED = ledger.listed(BOOK.verdicts)
OWN = {name: claim for name, claim in CLAIMS.items() if claim.whose == "own"}


def row(name, statement="It is so.", evidence=(SYMBOLIC,), **more):
    return Verdict("notebooks/sample", "cell-7", name, statement, HOLDS, evidence, **more)


def book_of(rows):
    cell = Cell("cell-7", True, "", outputs=[Output(verdict=each) for each in rows])
    return Book({"notebooks/sample": Chapter("notebooks/sample", [cell])})


def book(uses):
    return [row(name, uses=uses.get(name, ())) for name in CLAIMS]


def test_no_generated_file_has_drifted():
    stale = [
        path.name for path, text in pages.files(BOOK).items() if path.read_text("utf-8") != text
    ]
    assert stale == [], "run make sync"


def test_filling_replaces_the_generated_part_and_keeps_the_prose():
    page = "Before.\n\n<!-- generated: table of own -->\nStale.\n<!-- end -->\n\nAfter.\n"
    rows = book_of([row("Book result C")])
    filled = pages.fill("book/results", page, rows)
    assert re.fullmatch(r"Before\.\n.*The reachable totals \(C\).*After\.\n", filled, re.DOTALL)
    assert "Stale" not in filled
    assert pages.fill("book/results", filled, rows) == filled


def test_a_row_keeps_its_four_cells_whatever_its_statement_holds():
    statement = "Either | or,\nwith $|x| \\le \\|y\\|$ and\n\n$$\na = b\n$$"
    rows = [row("Lemma 4.1"), row("Lemma 4.2", statement, covers="a | b", uses=["Lemma 4.1"])]
    text = claims.block("table of paper", book_of(rows), built=True)
    last = MarkdownIt("js-default", {"html": True}).render(text).rpartition("<tr>")[2]
    name = '<a href="../notebooks/sample.ipynb#claim-lemma-4-{0}">Lemma 4.{0}</a>'.format
    assert re.findall("<td>(.*)</td>", last) == [
        name(2),
        rf"{CLAIMS['Lemma 4.2'].says}"
        r"<br>Either | or, with $\vert x\vert  \le \Vert y\Vert$ and $a = b$"
        f"<br><em>SymPy proves</em> a | b.<br><em>It uses</em> {name(1)}."
        f"<br><em>Evidence:</em> {SYMBOLIC}.",
        "<strong>holds</strong>",
        "SymPy",
    ]


def test_each_claim_that_fails_or_needs_a_remark_has_its_erratum():
    errata = (ROOT / "book/errata.md").read_text("utf-8")
    # Lemma 4.3 omits only that its space is not empty, which is not worth an erratum.
    needed = [row for row in SAVED if row.verdict in (FAILS, REMARK) and row.id != "Lemma 4.3"]
    assert [row.id for row in needed if f"[{row.id}](../{row.page}.ipynb" not in errata] == []


@pytest.mark.parametrize(
    "numbers", [r"$g = (4, 2)$, $\nu^{\max} = (2, 4)$ and $w - r = (5, 1, 0)$", "2.67"]
)
def test_the_numbers_of_the_errata_are_those_that_a_chapter_checks(numbers):
    assert numbers in (ROOT / "book/errata.md").read_text("utf-8")
    assert any(numbers in cell.markdown for cell in BOOK.chapters["notebooks/remarks"].cells)


def test_exactly_the_claims_that_fail_name_a_counterexample():
    failing = [row.id for row in SAVED if row.verdict == FAILS]
    assert [name for name, claim in CLAIMS.items() if claim.counterexample] == failing


def test_the_citations_are_bibtex_with_the_books_version():
    text = bibliography.how_to_cite().replace("```bibtex", "").replace("```", "")
    paper, own = parse_string(text, "bibtex").entries.values()
    assert (paper.fields["eprint"], len(paper.persons["author"])) == ("2407.09948", 4)
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    assert own.fields["note"] == f"Version {project['version']}"


def test_the_books_results_have_the_names_that_their_chapters_give_them():
    text = "".join(path.read_text("utf-8") for path in ROOT.glob("notebooks/*.ipynb"))
    assert [name for name, claim in OWN.items() if f"**{claim.name} ({name}):" not in text] == []


def test_an_unknown_or_circular_use_still_lets_the_graph_be_drawn():
    uses = {"Lemma 4.1": ["Lemma 4.2", "Lemma 4.1", "Lemma 9"], "Lemma 4.2": ["Lemma 4.1"]}
    assert ElementTree.fromstring(graph.svg("paper", book(uses))).get("id") == "results"


def points(arrow):
    return np.linspace(*arrow, 100)


def test_the_graphs_hold_every_result_and_every_use_that_no_chain_implies():
    grids = [set(graph.places(grid)) for grid in graph.GRAPHS]
    results = {name for name in CLAIMS if re.search(r"\.\d$", name)} | set(OWN)
    assert results <= set.union(*grids)
    for used, user in graph.needed_uses(SAVED):
        assert user not in results or any({used, user} <= grid for grid in grids), (used, user)
    chain = book({"Lemma 4.3": ["Lemma 4.1", "Lemma 4.2"], "Lemma 4.2": ["Lemma 4.1"]})
    assert graph.needed_uses(chain) == [("Lemma 4.1", "Lemma 4.2"), ("Lemma 4.2", "Lemma 4.3")]


@pytest.mark.parametrize("grid", graph.GRAPHS)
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
        ([NUMERICAL, ARGUED], ["a_theorem"], "Lean", "lean"),
        ([EXACT, NUMERICAL, ARGUED], [], "prose, examples", "prose"),
    ],
)
def test_a_row_and_a_box_say_what_checks_them(evidence, formal, words, colour):
    lemma = row("Lemma 4.1", evidence=evidence, formal=formal)
    (box,), _ = graph.layout("paper", [lemma])
    assert (claims.checked_by(lemma), box.kind.name) == (words, colour)


def test_the_library_page_has_every_exported_name_and_every_limit():
    filled = "".join(pages.files(BOOK)[ROOT / f"{page}.md"] for page in library.PAGES)
    packages = [found.name for found in pkgutil.iter_modules(gridlib.__path__) if found.ispkg]
    # The page shows the classes of gridlib.game under gridlib, and its limits as a table.
    for package in [gridlib, *(import_module(f"gridlib.{p}") for p in packages if p != "game")]:
        exported = set(getattr(package, "__all__", [])) - set(packages)
        assert [name for name in exported if f"`{name}`" not in filled] == []
    assert set(library.LIMITS) == {name for name in vars(gridlib.game) if name.startswith("MAX_")}
    assert not re.search(r"\|  \|$", filled, re.MULTILINE), "a name has no docstring"
