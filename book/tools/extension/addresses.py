"""Keep released addresses working, and give each link its preview: the data of ``links.js``."""

import json
from html import escape
from pathlib import Path
from typing import TypedDict, cast

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.builders.html import StandaloneHTMLBuilder
from sphinx.domains.python import PythonDomain

from book.tools.extension.mentions import places
from book.tools.ledger import anchor
from book.tools.pages import bibliography

DATA = "links-data.js"
MOVED_PAGES = {"book/primer": "notebooks/primer"}
# The page for authors took over sections of the library's page and of "Reproducing the book".
HEIR = "book/authors"
RENAMED_ANCHORS = {
    "book-result-a": ("notebooks/uniqueness", "claim-book-result-a"),
    "book-result-b": ("notebooks/papers-road", "claim-book-result-b"),
    "earlier-work": ("book/bibliography", "earlier-work"),
    "gridlib.game.Equilibrium": ("book/library", "gridlib.Equilibrium"),
    "gridlib.game.Game": ("book/library", "gridlib.Game"),
    "gridlib.game.Tariff": ("book/library", "gridlib.Tariff"),
    "it-can-stall": ("notebooks/algorithms", "when-the-search-cannot-stop"),
    "the-fall-in-table-ii-is-a-change-of-unit": (
        "notebooks/figure-4-table-2",
        "what-is-it-that-falls",
    ),
    "the-optimal-price-is-flat": ("notebooks/optimal-price", "the-constant-is-arbitrary"),
    "the-target-can-be-out-of-reach": ("notebooks/remarks", "problem-27-can-ask-for-too-much"),
    "what-we-would-ask-of-the-authors": ("book/errata", "errata"),
}
FORWARDING_PAGE = """<!doctype html>
<html lang="en">
<meta charset="utf-8">
<title>This page has moved</title>
<link rel="canonical" href="{address}">
<script>location.replace("{address}" + location.search + location.hash);</script>
<noscript><meta http-equiv="refresh" content="0; url={address}"></noscript>
<p>This page is now <a href="{address}">{title}</a>.</p>
</html>
"""


class Preview(TypedDict):
    chapter: str
    html: str


def add_scripts(app: Sphinx) -> None:
    # A preview needs MathJax even on a page that has no formula of its own.
    app.set_html_assets_policy("always")
    for script in (DATA, "links.js"):
        app.add_js_file(script, loading_method="defer")


def previewed(document: nodes.document, docname: str) -> dict[str, nodes.Node]:
    """Each anchor of the page that has a preview, and what the preview shows."""
    shown: dict[str, nodes.Node] = {}
    for node in document.findall(nodes.Element):
        if "claim" in node:
            shown[anchor(node["claim"])] = node
        elif isinstance(node, nodes.paragraph) and docname == bibliography.PAGE:
            shown |= dict.fromkeys(node["ids"], node)
        elif isinstance(node, nodes.target):
            after = node.parent[node.parent.index(node) :]
            for place in node["ids"]:
                if place.startswith(("equation-", "statement-")):
                    shown[place] = next(
                        n for n in after if not isinstance(n, nodes.target | nodes.raw)
                    )
    return shown


def forwards(app: Sphinx) -> dict[str, str]:
    """Where each anchor now stands, for a link that seeks it on another page."""
    found = {place: (page, place) for place, page in places(app.env).items()}
    found |= RENAMED_ANCHORS
    for name, entry in cast(PythonDomain, app.env.get_domain("py")).objects.items():
        if entry.aliased:
            found[name] = entry.docname, entry.node_id
    if HEIR in app.env.found_docs:
        for node in app.env.get_doctree(HEIR).findall(nodes.Element):
            found |= {place: (HEIR, place) for place in node["ids"]}
    uri = app.builder.get_target_uri
    return {old: f"{uri(page)}#{place}" for old, (page, place) in found.items()}


def forward_pages(app: Sphinx) -> None:
    for old, new in MOVED_PAGES.items():
        if new in app.env.found_docs:
            address, title = app.builder.get_relative_uri(old, new), app.env.titles[new].astext()
            path = Path(app.outdir, f"{old}.html")
            path.parent.mkdir(parents=True, exist_ok=True)
            text = FORWARDING_PAGE.format(address=address, title=escape(title))
            path.write_text(text, encoding="utf-8")


def previews(app: Sphinx, document: nodes.document, page: str) -> dict[str, Preview]:
    """The previews of this page's equations, results and references, by their addresses."""
    builder = cast(StandaloneHTMLBuilder, app.builder)
    return {
        f"{builder.get_target_uri(page)}#{place}": Preview(
            chapter=app.env.titles[page].astext(),
            html=builder.render_partial(node.deepcopy())["fragment"],
        )
        for place, node in previewed(document, page).items()
    }


def publish(app: Sphinx, previews: dict[str, Preview]) -> None:
    forward_pages(app)
    # A script, because a page opened from a file may not fetch JSON.
    text = json.dumps({"previews": previews, "forwards": forwards(app)}, sort_keys=True)
    Path(app.outdir, "_static", DATA).write_text(f"window.bookLinks={text};\n", encoding="utf-8")
