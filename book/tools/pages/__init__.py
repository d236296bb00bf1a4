"""The generated parts of the Markdown pages.

Such a part stands between ``<!-- generated: NAME -->`` and ``<!-- end -->``. ``make sync`` writes
it as plain Markdown, for GitHub and JupyterLab. A build fills it in again, from its own run.
"""

import re
from collections.abc import Callable
from pathlib import Path

from book.tools.contents import ROOT
from book.tools.ledger import listed
from book.tools.pages import bibliography, chapter_list, claims, equations, graph, lean, library
from book.tools.records import Book

__all__ = ["claims", "equations", "files", "fill", "opening_picture"]

PART = re.compile(r"(<!-- generated: (.+?) -->\n).*?(<!-- end -->)", re.DOTALL)
# Each writer takes a part's name, the book, and whether the text is for a build.
WRITERS: dict[str, Callable[[str, Book, bool], str]] = {
    **dict.fromkeys(claims.PAGES, claims.block),
    **dict.fromkeys(library.PAGES, library.block),
    bibliography.PAGE: bibliography.block,
    chapter_list.PAGE: chapter_list.block,
    equations.PAGE: equations.block,
    lean.PAGE: lean.block,
}


def fill(page: str, text: str, book: Book, built: bool = False) -> str:
    if page not in WRITERS:
        return text
    write = WRITERS[page]
    return PART.sub(lambda part: f"{part[1]}\n{write(part[2], book, built)}\n\n{part[3]}", text)


def files(book: Book) -> dict[Path, str]:
    """What each file of the repository should hold."""
    texts = {}
    for whose in graph.GRAPHS:
        texts[ROOT / f"book/uses-{whose}.svg"] = graph.svg(whose, listed(book.verdicts))
    for page in WRITERS:
        path = ROOT / f"{page}.md"
        texts[path] = fill(page, path.read_text(encoding="utf-8"), book)
    return texts


def opening_picture(book: Book) -> bytes:
    """The picture that the README shows."""
    return next(output.png for output in book.chapters["notebooks/index"].outputs if output.png)
