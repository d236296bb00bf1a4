"""Lay out the PDF's parts, pictures and boxes, and link the site to it once it is built."""

import shutil
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx

NAME = "gridlib.pdf"


def built(app: Sphinx) -> Path:
    return Path(app.outdir).parent / NAME


def tables_of_contents(node: nodes.Element) -> list[nodes.compound]:
    return [part for part in node.findall(nodes.compound) if "toctree-wrapper" in part["classes"]]


def arrange_parts(app: Sphinx, document: nodes.document, docname: str) -> None:
    """Sphinx would take the opening page for the title, and nest the chapters in its end."""
    if app.builder.format != "latex":
        return
    opening = document.next_node(nodes.section)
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


def centre_pictures(app: Sphinx, document: nodes.document, docname: str) -> None:
    if app.builder.format == "latex":
        for image in document.findall(nodes.image):
            image["align"] = "center"


def open_inner_boxes(app: Sphinx, document: nodes.document, docname: str) -> None:
    """LaTeX cannot break a box within a box, and would run it off the foot of the page."""
    if app.builder.format != "latex":
        return
    for outer in list(document.findall(nodes.Admonition)):
        for inner in list(outer.findall(nodes.admonition, include_self=False)):
            title, *body = inner.children
            heading = nodes.paragraph("", "", nodes.strong("", "", *title.children))
            inner.parent.replace(inner, [heading, *body])


def add_button(app: Sphinx, page: str, template: str, context: dict[str, Any], _: Any) -> None:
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


def publish(app: Sphinx, error: Exception | None) -> None:
    if error is None and app.builder.format == "html" and built(app).exists():
        shutil.copy(built(app), app.outdir)


def setup(app: Sphinx) -> None:
    app.connect("doctree-resolved", arrange_parts)
    app.connect("doctree-resolved", centre_pictures)
    app.connect("doctree-resolved", open_inner_boxes)
    app.connect("html-page-context", add_button, priority=600)
    app.connect("build-finished", publish)
