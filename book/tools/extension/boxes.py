"""Anchor the box of a result, label a box whose steps are only argued, and mark a flag."""

import re

from docutils import nodes

from book.tools.ledger import CLAIMS

UNCHECKED, CONFIRMED = "not machine-checked", "result confirmed in Lean"


def stated(title: str) -> str | None:
    """The claim in a title such as "Lemma 4.1: a bowl" or "The potential (Book result A)"."""
    if own := re.search(r"\((Book result \w+)\)$", title):
        title = own[1]
    named = (name for name in CLAIMS if title.startswith(name))
    return next((name for name in named if not title[len(name) :][:1].isalnum()), None)


def statement_anchor(claim: str) -> str:
    return nodes.make_id(f"statement {claim}")


def label_proofs(document: nodes.document) -> None:
    for box in document.findall(nodes.admonition):
        title = next(box.findall(nodes.title))
        if "argued" in box["classes"] and UNCHECKED not in title.astext():
            words = CONFIRMED if "formal" in box["classes"] else UNCHECKED
            # The LaTeX writer ignores a class in a title.
            start, end = (nodes.raw("", tex, format="latex") for tex in (r"\unchecked{", "}"))
            title += [
                nodes.Text(" "),
                start,
                nodes.inline("", words, classes=["unchecked"]),
                end,
            ]


def anchor_statements(document: nodes.document) -> None:
    anchored = set()
    for box in list(document.findall(nodes.admonition)):
        if "result" in box["classes"] and (name := stated(box[0].astext())):
            box["states"] = name
            if name not in anchored:
                anchored.add(name)
                box.parent.insert(box.parent.index(box), nodes.target(ids=[statement_anchor(name)]))


def mark_flags(document: nodes.document) -> None:
    """A browser would end a line after the dashes of ``--timezone``."""
    for code in document.findall(nodes.literal):
        if code.astext().startswith("--"):
            code["classes"].append("flag")
