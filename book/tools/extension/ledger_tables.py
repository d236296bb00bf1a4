"""Dress up the tables of claims and of equations, which their pages hold as plain Markdown."""

from collections.abc import Sequence

from docutils import nodes
from sphinx.application import Sphinx

from book.tools.extension.cells import html
from book.tools.ledger import anchor, listed
from book.tools.pages.claims import BREAK, HEADERS, title
from book.tools.records import Book
from gridlib.claims import VERDICTS

CLAIM_WIDTHS, EQUATION_WIDTHS = (20, 51, 15, 14), (11, 53, 36)


def dress_claims(app: Sphinx, document: nodes.document, book: Book) -> None:
    # A row fits on one line only with the room that the page's contents would take.
    app.env.metadata[app.env.docname]["html_theme.sidebar_secondary.remove"] = True
    for word in document.findall(nodes.strong):
        if word.astext() in VERDICTS:
            word["classes"] += ["verdict-name", nodes.make_id(word.astext())]
    for table in list(document.findall(nodes.table)):
        header = [entry.astext() for entry in next(table.findall(nodes.row)).children]
        if header in HEADERS.values():
            _set_widths(table, "ledger", CLAIM_WIDTHS)
            _fold_details(table, book)
            box = nodes.container(classes=["claims"])
            table.parent.replace(table, box)
            box += table


def dress_equations(document: nodes.document) -> None:
    for table in document.findall(nodes.table):
        _set_widths(table, "equations", EQUATION_WIDTHS)


def offer_json(document: nodes.document) -> None:
    for name in list(document.findall(nodes.literal)):
        if name.astext() == "claims.json":
            name.replace_self(nodes.reference("", "claims.json", refuri="../claims.json"))


def _set_widths(table: nodes.table, kind: str, widths: Sequence[int]) -> None:
    table["classes"] += [kind, "colwidths-given", "longtable"]
    for column, width in zip(table.findall(nodes.colspec), widths, strict=True):
        column["colwidth"] = width


def _fold_details(table: nodes.table, book: Book) -> None:
    verdicts = {title(verdict.id): verdict for verdict in listed(book.verdicts)}
    _, *rows = table.findall(nodes.row)
    for row in rows:
        name, words, *_ = row.findall(nodes.entry)
        summary, *details = _lines(words)
        # A link in the line that unfolds the details would take the click.
        summary["unlinked"] = True
        opening = [html("<details><summary>"), summary, html("</summary>")]
        words[:] = [*opening, *details, html("</details>")]
        verdict = verdicts[name.astext()]
        label = rf"\detokenize{{{verdict.page}:{anchor(verdict.id)}}}"
        page = nodes.raw("", rf"\newline page~\pageref{{{label}}}", format="latex")
        next(name.findall(nodes.paragraph)).append(page)


def _lines(entry: nodes.entry) -> list[nodes.paragraph]:
    """A paragraph for each line, since LaTeX knows no ``<br>``."""
    lines = [nodes.paragraph()]
    for part in list(entry[0].children):
        if isinstance(part, nodes.raw) and part.astext() == BREAK:
            lines.append(nodes.paragraph(classes=["aside"]))
        else:
            lines[-1] += part
    return lines
