"""How the build reads a mention in prose, a box's title and a folded cell."""

import pytest

from book.tools.extension.boxes import stated
from book.tools.extension.cells import label
from book.tools.extension.mentions import named_results
from book.tools.records import Cell, Output


@pytest.mark.parametrize(
    ("text", "links"),
    [
        ("By Lemma 4.1.", {"Lemma 4.1": "Lemma 4.1"}),
        ("Lemma\nA.2's norm", {"Lemma\nA.2": "Lemma A.2"}),
        ("Book result C and I", {"Book result C": "Book result C"}),
        ("Result F, or result G", {"Result F": "Book result F", "result G": "Book result G"}),
        ("results C to G", {"C": "Book result C", "G": "Book result G"}),
        ("Lemmas 4.3, 4.4 and A.2", {"4.3": "Lemma 4.3", "4.4": "Lemma 4.4", "A.2": "Lemma A.2"}),
        ("Theorem 3.1 and 2.5 GWh", {"Theorem 3.1": "Theorem 3.1"}),
        ("Theorem 3.1.2, the result Can, a dilemma 4.1", {}),
    ],
)
def test_a_mention_names_its_results(text, links):
    assert {text[start:end]: name for start, end, name in named_results(text)} == links


@pytest.mark.parametrize(
    ("title", "name"),
    [
        ("Lemma 4.1", "Lemma 4.1"),
        ("Book result C: the reachable totals", "Book result C"),
        ("Best response with caps (Book result N)", "Book result N"),
        ("Lemma 4.12", None),
        ("The idea of Lemma 4.1", None),
    ],
)
def test_a_box_states_the_claim_that_its_title_names(title, name):
    assert stated(title) == name


@pytest.mark.parametrize(
    ("source", "outputs", "expected"),
    [
        ("import a\nfrom b import (\n    c,\n)", [], "Imports"),
        ("import a\nx = 1", [], "Imports and set-up"),
        ("import a\na.draw()", [Output(png=b"PNG")], "Code of this figure"),
        ("x", [Output("| a |\n| --- |")], "Code of this table"),
        ("x", [Output(r"a &= b && \text{why}", from_sympy=True)], "SymPy for these steps"),
        ("x", [Output("a &= b", from_sympy=True)], "SymPy for this statement"),
        ("print(1)", [], "Code"),
    ],
)
def test_a_fold_says_what_it_hides(source, outputs, expected):
    assert label(Cell("", True, source, outputs=outputs)) == expected
