"""Let a search for "(37)", "Lemma 4.4" or "cap" give that very thing first.

Sphinx's search drops the numbers from a query, but compares it whole with the entries of the index.
"""

from collections.abc import Iterable

from docutils import nodes
from sphinx import addnodes

from book.tools.extension.boxes import statement_anchor
from book.tools.ledger import CLAIMS
from book.tools.pages import equations

WORDS_PAGE = "book/words"
EQUATION_NAMES = ["({})", "eq. ({})", "eq. {}", "equation ({})", "equation {}"]
# The paper's two exhibits that claim nothing, with the page and the heading of their like.
UNCLAIMED = {
    "Figure 1": ("notebooks/game", "the-game-and-its-notation"),
    "Table I": ("notebooks/game", "notation"),
}


def add_entries(document: nodes.document, page: str) -> None:
    for body in list(document.findall(nodes.tbody)):
        for row in body.findall(nodes.row):
            subject = row[0].astext()
            if page == equations.PAGE:
                number = subject.strip("()")
                row["ids"].append(f"row-{number}")
                _index(document, [name.format(number) for name in EQUATION_NAMES], row["ids"][0])
            elif page == WORDS_PAGE:
                words = subject.replace("’", "'").split(", ")
                row["ids"].append(nodes.make_id(f"word {words[0]}"))
                _index(document, words, row["ids"][0])
    for box in list(document.findall(nodes.container)):
        if claim := box.get("claim"):
            names = [claim]
            if claim in CLAIMS and CLAIMS[claim].whose == "own":
                names += [claim.removeprefix("Book "), CLAIMS[claim].name]
            _index(document, names, _where_it_stands(claim, box, document))
    for name, (its_page, heading) in UNCLAIMED.items():
        if page == its_page:
            _index(document, [name], heading)


def _where_it_stands(claim: str, verdict: nodes.Element, document: nodes.document) -> str:
    """A claim's statement, or else the first section that names it, or else that of its verdict."""
    if any(box.get("states") == claim for box in document.findall(nodes.admonition)):
        return statement_anchor(claim)
    _, *sections = document.findall(nodes.section)
    named = [section for section in sections if claim in section[0].astext()]
    around = verdict.parent
    while not isinstance(around, nodes.section):
        around = around.parent
    return [*named, around][0]["ids"][0]  # type: ignore[no-any-return]


def _index(document: nodes.document, names: Iterable[str], place: str) -> None:
    document += addnodes.index(entries=[("single", name, place, "main", None) for name in names])
