"""``python -m book._ext.generated``: refresh the generated parts of the Markdown pages.

Such a part stands between ``<!-- generated: NAME -->`` and ``<!-- end -->``. The repository keeps
it as plain Markdown, for GitHub and JupyterLab. A build fills it in again, from its own run.
"""

import re
from collections.abc import Callable, Sequence
from pathlib import Path

from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment

from book._ext import (
    bibliography,
    claims_page,
    equations_page,
    graph,
    lab_contents,
    lean_page,
    ledger,
    library,
)
from book._ext.contents import ROOT

PART = re.compile(r"(<!-- generated: (.+?) -->\n).*?(<!-- end -->)", re.DOTALL)
FROM_CHAPTERS = (*claims_page.PAGES, equations_page.PAGE, lab_contents.PAGE)
PAGES = (*FROM_CHAPTERS, library.PAGE, bibliography.PAGE, lean_page.PAGE)


def fill(
    page: str,
    text: str,
    rows: Sequence[ledger.Row] = (),
    equations: Sequence[equations_page.Equation] = (),
    built: bool = False,
) -> str:
    writers: dict[str, Callable[[str], str]] = {
        **dict.fromkeys(claims_page.PAGES, lambda name: claims_page.block(name, rows, built)),
        equations_page.PAGE: lambda name: equations_page.block(name, equations, built),
        lab_contents.PAGE: lambda name: lab_contents.block(ROOT),
        lean_page.PAGE: lean_page.block,
        library.PAGE: lambda name: library.block(name, built),
        bibliography.PAGE: lambda name: bibliography.block(ROOT / "book" / name, built),
    }
    return PART.sub(lambda part: f"{part[1]}\n{writers[page](part[2])}\n\n{part[3]}", text)


def files(pages: Sequence[str] = PAGES) -> dict[Path, str]:
    """What each file should hold, going by the saved notebooks and the code."""
    rows, equations = ledger.listed(ledger.saved(ROOT)), list(equations_page.saved(ROOT))
    texts = {ROOT / f"book/uses-{grid}.svg": graph.svg(grid, rows) for grid in graph.GRIDS}
    for page in pages:
        path = ROOT / f"{page}.md"
        texts[path] = fill(page, path.read_text(encoding="utf-8"), rows, equations)
    return texts


def write(everything: bool = True) -> None:
    """Refresh what is read from the chapters, and with ``everything`` the other pages too."""
    for path, text in files(PAGES if everything else FROM_CHAPTERS).items():
        path.write_text(text, encoding="utf-8", newline="\n")


def read_last(app: Sphinx, env: BuildEnvironment, docnames: list[str]) -> None:
    """These pages are read in every build, and only once every verdict is known."""
    last = [page for page in PAGES if page in env.found_docs]
    docnames[:] = [*(name for name in docnames if name not in last), *last]


def refill(app: Sphinx, docname: str, source: list[str]) -> None:
    if docname in PAGES:
        rows, equations = ledger.recorded(app.env), equations_page.recorded(app.env)
        source[0] = fill(docname, source[0], ledger.listed(rows), list(equations), built=True)


def setup(app: Sphinx) -> None:
    app.connect("env-before-read-docs", read_last, priority=900)
    app.connect("source-read", refill)


if __name__ == "__main__":
    write()
