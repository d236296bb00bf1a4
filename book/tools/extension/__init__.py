"""The book's one Sphinx extension. ``Build`` lists its steps, in the order in which they run."""

from pathlib import Path
from typing import Any

import nbformat
from docutils import nodes
from nbformat import NotebookNode
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.util import logging

from book.tools import cache, ledger, pages, pairs
from book.tools.extension import (
    addresses,
    boxes,
    cells,
    docstrings,
    downloads,
    equations,
    exercises,
    formulas,
    ledger_tables,
    live,
    mentions,
    pdf,
    repository,
    search,
    thebe,
)
from book.tools.records import Book, read_book, saved_notebooks

# Sphinx, its own extensions and the theme all work at the priority 500.
BEFORE_OTHERS, AFTER_OTHERS = 400, 600
logger = logging.getLogger(__name__)


def setup(app: Sphinx) -> None:
    thebe.switch_off(app)
    app.add_config_value("preview", default=False, rebuild="env")
    app.add_css_file("formulas.css")
    addresses.add_scripts(app)

    build = Build()
    app.connect("config-inited", repository.configure)
    app.connect("builder-inited", build.run_chapters)
    app.connect("env-get-outdated", every_page)
    app.connect("source-read", build.give_source)
    app.connect("autodoc-process-docstring", docstrings.keep_whole, priority=AFTER_OTHERS)
    app.connect("doctree-read", build.mark_page, priority=BEFORE_OTHERS)
    app.connect("doctree-resolved", build.lay_out_page)
    app.connect("html-page-context", build.dress_page, priority=AFTER_OTHERS)
    app.connect("build-finished", build.write_files)


def every_page(app: Sphinx, environment: BuildEnvironment, *changes: set[str]) -> set[str]:
    """Sphinx would skip a page whose file is unchanged, although its results may be new."""
    return environment.found_docs


class Build:
    """One build of the site or of the PDF."""

    def __init__(self) -> None:
        self.notebooks: dict[str, NotebookNode] = {}
        self.book = Book({})
        self.previews: dict[str, addresses.Preview] = {}

    def run_chapters(self, app: Sphinx) -> None:
        """Have every result, and hold it against the ledger, before any page is read."""
        self.notebooks = saved_notebooks(Path(app.srcdir))
        for fault in pairs.faults(self.notebooks, Path(app.srcdir)):
            logger.warning(fault, type="sync")
        if not app.config.preview:
            for page in cache.run_all(self.notebooks, Path(app.outdir).parent / "outputs"):
                logger.info("ran %s", page)
        self.book = read_book(self.notebooks)
        for fault in [
            *ledger.faults(self.book.verdicts),
            *ledger.equation_faults(self.book.equations),
        ]:
            logger.warning(fault, type="ledger")

    def give_source(self, app: Sphinx, page: str, source: list[str]) -> None:
        """Sphinx reads this run's outputs, and pages that are filled in from them."""
        if page in self.notebooks:
            source[0] = nbformat.writes(self.notebooks[page])
        else:
            source[0] = pages.fill(page, source[0], self.book, built=True)
        if app.builder.format == "latex":
            source[0] = pdf.shortened(source[0])

    def mark_page(self, app: Sphinx, document: nodes.document) -> None:
        """What the site and the PDF have in common: boxes, anchors and labels."""
        page = app.env.docname
        if chapter := self.book.chapters.get(page):
            cells.mark_outputs(document, chapter)
            cells.fold_code(document, chapter)
            live.place(document, chapter)
            exercises.box(document, page)
        if page in pages.claims.PAGES:
            ledger_tables.dress_claims(app, document, self.book)
        if page == pages.equations.PAGE:
            ledger_tables.dress_equations(document)
        formulas.label_typed(document)
        boxes.label_proofs(document)
        boxes.anchor_statements(document)
        boxes.mark_flags(document)
        equations.anchor(document, page)
        search.add_entries(document, page)
        mentions.note_anchors(app, document)

    def lay_out_page(self, app: Sphinx, document: nodes.document, page: str) -> None:
        on_paper = app.builder.format == "latex"
        formulas.lay_out(document, on_paper)
        equations.typeset(document, on_paper)
        if on_paper:
            cells.leave_out_folds(document)
            pdf.arrange_parts(app, document)
            pdf.centre_pictures(document)
            pdf.open_inner_boxes(document)
        else:
            if chapter := self.book.chapters.get(page):
                downloads.publish(app, document, chapter)
            if page in pages.claims.PAGES:
                ledger_tables.offer_json(document)
            self.previews |= addresses.previews(app, document, page)
            mentions.link_theorems(app, document, page)
        mentions.link(app, document, page)

    def dress_page(
        self,
        app: Sphinx,
        page: str,
        template: str,
        context: dict[str, Any],
        document: nodes.document | None,
    ) -> None:
        """A page of the site gets its scripts, and the buttons of its header."""
        live.supply(app, document)
        pdf.add_button(app, context)
        repository.mend_buttons(app, page, context)

    def write_files(self, app: Sphinx, error: Exception | None) -> None:
        if error is None and app.builder.format == "html":
            claims = ledger.as_json(self.book.verdicts)
            Path(app.outdir, "claims.json").write_text(claims, encoding="utf-8")
            addresses.publish(app, self.previews)
            pdf.publish(app)
