"""Lay out the PDF's parts, pictures and boxes, and link the site to it once it is built."""

import shutil
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx

NAME = "gridlib.pdf"
END_ON_PAPER = "<!-- the PDF ends here -->"


def shortened(source: str) -> str:
    """A reference page without its docstrings, which nobody looks up on paper."""
    kept, mark, _ = source.partition(END_ON_PAPER)
    return f"{kept}The book's website goes on to describe each name.\n" if mark else source


def built(app: Sphinx) -> Path:
    return Path(app.outdir).parent / NAME


def tables_of_contents(node: nodes.Element) -> list[nodes.compound]:
    return [part for part in node.findall(nodes.compound) if "toctree-wrapper" in part["classes"]]


def arrange_parts(app: Sphinx, document: nodes.document) -> None:
    """Sphinx would take the opening page for the title, and nest the chapters in its end."""
    opening = next(document.findall(nodes.section))
    book = nodes.section("", nodes.title("", app.config.html_title))
    opening.parent.replace(opening, book)
    book += opening
    for page in list(opening.findall(addnodes.start_of_file)):
        # The further pages of a folded entry in the sidebar are chapters of their own.
        for further in tables_of_contents(page):
            further.parent.remove(further)
            page.parent.insert(page.parent.index(page) + 1, further.children)
    parts = tables_of_contents(opening)
    for part, listed in zip(parts, app.config.external_site_map.root.subtrees, strict=True):
        part.parent.remove(part)
        # The first part has already begun, with the opening page.
        heading = nodes.raw("", rf"\part{{{listed.caption}}}", format="latex")
        book.insert(1 if part is parts[0] else len(book), heading)
        book += part


def centre_pictures(document: nodes.document) -> None:
    for image in document.findall(nodes.image):
        image["align"] = "center"


def open_inner_boxes(document: nodes.document) -> None:
    """LaTeX cannot break a box within a box, and would run it off the foot of the page."""
    for outer in list(document.findall(nodes.admonition)):
        for inner in list(outer.findall(nodes.admonition, include_self=False)):
            title, *body = inner.children
            heading = nodes.paragraph("", "", nodes.strong("", "", *title.children))
            inner.parent.replace(inner, [heading, *body])


def add_button(app: Sphinx, context: dict[str, Any]) -> None:
    if built(app).exists():
        button = {
            "type": "link",
            "url": context["pathto"](NAME, 1),
            "text": "PDF",
            "icon": "fas fa-book",
            "tooltip": "The whole book as a PDF",
            "label": "whole-book-button",
        }
        context["header_buttons"].insert(0, button)


def publish(app: Sphinx) -> None:
    if built(app).exists():
        shutil.copy(built(app), app.outdir)
