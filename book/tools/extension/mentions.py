"""Link "(12)", "Lemma 4.1" and "results C and D" in prose to where each stands."""

import re
from collections.abc import Iterator
from itertools import groupby

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.util import logging

from book.tools.extension.boxes import statement_anchor
from book.tools.ledger import anchor, lean_theorems
from book.tools.pages import lean

# Two digits at most, or the year in "Rosen (1965)" would be an equation.
EQUATION = re.compile(r"(?<![\w)\]])\((\d{1,2})\)")
NUMBER = re.compile(r"\b(?:[\dA]\.\d+|[A-Z])(?!\w|\.\d)")
RESULTS = re.compile(
    r"\b(?P<kind>Lemma|Theorem|Proposition|Corollary|(?:[Bb]ook\s)?[Rr]esult)(?P<several>s)?\s"
    rf"(?P<numbers>{NUMBER.pattern}(?(several)(?:(?:,?\s(?:and|or|to)\s|,\s|–){NUMBER.pattern})*))"
)
NOT_PROSE = (
    nodes.FixedTextElement
    | nodes.Invisible
    | nodes.literal
    | nodes.math
    | nodes.reference
    | nodes.title
)
logger = logging.getLogger(__name__)


def reading_order(env: BuildEnvironment, docname: str | None = None) -> Iterator[str]:
    docname = docname or env.config.root_doc
    yield docname
    for child in env.toctree_includes.get(docname, []):
        yield from reading_order(env, child)


def places(env: BuildEnvironment) -> dict[str, str]:
    """The anchor of each equation, statement and verdict, with the last page that has it.

    A chapter on the figures may repeat a formula before the proofs derive it.
    """
    return {
        place: page
        for page in reading_order(env)
        for place in env.metadata[page]["anchors"]
        if place.startswith(("equation-", "statement-", "claim-"))
    }


def named_results(text: str) -> Iterator[tuple[int, int, str]]:
    """Where each mention of a result starts and ends, and the id that it stands for."""
    for found in RESULTS.finditer(text):
        kind = "Book result" if found["kind"].endswith("esult") else found["kind"]
        for number in NUMBER.finditer(text, *found.span("numbers")):
            start = number.start() if found["several"] else found.start()
            yield start, number.end(), f"{kind} {number[0]}"


def surroundings(node: nodes.Element | None) -> Iterator[nodes.Element]:
    while node is not None:
        yield node
        node = node.parent


def mentions(text: str, parent: nodes.Element, known: dict[str, str]) -> list[tuple[int, int, str]]:
    """Where each link starts and ends, and its anchor. No box or verdict links to itself."""
    found = []
    for equation in EQUATION.finditer(text):
        if (place := f"equation-{equation[1]}") in known:
            found.append((*equation.span(), place))
        else:
            message = rf"the text names {equation[0]}, but no display has \tag{{{equation[1]}}}"
            logger.warning(message, type="equation", location=parent)
    own = {box.get("states") or box.get("claim") for box in surroundings(parent)}
    for start, end, name in named_results(text):
        place = statement_anchor(name) if statement_anchor(name) in known else anchor(name)
        if place in known and name not in own:
            found.append((start, end, place))
    return sorted(found)


def link(app: Sphinx, document: nodes.document, docname: str) -> None:
    known = places(app.env)

    def linked(text: str, parent: nodes.Element) -> Iterator[nodes.Node]:
        done = 0
        for start, end, place in mentions(text, parent, known):
            address = f"{app.builder.get_relative_uri(docname, known[place])}#{place}"
            kind = "equation" if place.startswith("equation") else "mention"
            yield nodes.Text(text[done:start])
            yield nodes.reference(
                "", text[start:end], internal=True, refuri=address, classes=[kind]
            )
            done = end
        yield nodes.Text(text[done:])

    for parent in list(document.findall(nodes.TextElement)):
        if "unlinked" in parent or any(isinstance(n, NOT_PROSE) for n in surroundings(parent)):
            continue
        parts: list[nodes.Node] = []
        # A line break in the source parts "Lemma" from "4.1", so neighbouring texts are joined.
        for is_text, run in groupby(parent.children, lambda node: isinstance(node, nodes.Text)):
            pieces = list(run)
            parts += linked("".join(map(str, pieces)), parent) if is_text else pieces
        parent[:] = parts


def link_theorems(app: Sphinx, document: nodes.document, docname: str) -> None:
    """Link the name of a Lean theorem to its statement."""
    if docname == lean.PAGE or lean.PAGE not in app.env.found_docs:
        return
    theorems, page = lean_theorems(), app.builder.get_relative_uri(docname, lean.PAGE)
    for name in list(document.findall(nodes.literal)):
        if name.astext() in theorems and not isinstance(name.parent, nodes.reference):
            address = f"{page}#{nodes.make_id(f'lean {name.astext()}')}"
            name.replace_self(nodes.reference("", "", name.deepcopy(), refuri=address))


def note_anchors(app: Sphinx, document: nodes.document) -> None:
    """Remember the page's anchors. MyST would follow ``file#anchor`` only to a heading."""
    metadata = app.env.metadata[app.env.docname]
    slugs, metadata["anchors"] = metadata.setdefault("myst_slugs", {}), []
    for target in document.findall(nodes.target):
        metadata["anchors"] += target["ids"]
        for place in filter(None, [*target["ids"], target.get("refid")]):
            slugs.setdefault(place, (target.line, place, place))
