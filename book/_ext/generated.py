"""``python -m book._ext.generated``: refresh the generated parts of the Markdown pages.

Such a part stands between ``<!-- generated: NAME -->`` and ``<!-- end -->``. The repository keeps
it as plain Markdown, for GitHub and JupyterLab. A build fills it in again, from its own run.
"""

import re
from collections.abc import Callable, Sequence
from pathlib import Path

from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment

from book._ext import bibliography, claims_page, graph, lean_page, ledger, library

ROOT = Path(__file__).parents[2]
PART = re.compile(r"(<!-- generated: (.+?) -->\n).*?(<!-- end -->)", re.DOTALL)
PAGES = (claims_page.PAGE, library.PAGE, bibliography.PAGE, lean_page.PAGE)


def fill(page: str, text: str, rows: Sequence[ledger.Row], built: bool) -> str:
    writers: dict[str, Callable[[str], str]] = {
        claims_page.PAGE: lambda name: claims_page.block(name, rows, built),
        library.PAGE: lambda name: library.block(name, built),
        bibliography.PAGE: lambda name: bibliography.block(ROOT / "book" / name, built),
        lean_page.PAGE: lean_page.block,
    }
    return PART.sub(lambda part: f"{part[1]}\n{writers[page](part[2])}\n\n{part[3]}", text)


def files(pages: Sequence[str] = PAGES, root: Path = ROOT) -> dict[Path, str]:
    """What each file should hold, going by the saved notebooks and the code."""
    rows = ledger.listed(ledger.saved(root))
    texts = {root / "book/results.svg": graph.svg(rows)}
    for page in pages:
        path = root / f"{page}.md"
        texts[path] = fill(page, path.read_text(encoding="utf-8"), rows, built=False)
    return texts


def write(everything: bool = True) -> None:
    """Refresh the ledger and its graph, and with ``everything`` the other pages too."""
    for path, text in files(PAGES if everything else [claims_page.PAGE]).items():
        path.write_text(text, encoding="utf-8", newline="\n")


def read_last(app: Sphinx, env: BuildEnvironment, docnames: list[str]) -> None:
    """These pages are read in every build, and only once every verdict is known."""
    last = [page for page in PAGES if page in env.found_docs]
    docnames[:] = [*(name for name in docnames if name not in last), *last]


def refill(app: Sphinx, docname: str, source: list[str]) -> None:
    if docname in PAGES:
        source[0] = fill(docname, source[0], ledger.listed(ledger.recorded(app.env)), built=True)


def setup(app: Sphinx) -> None:
    app.connect("env-before-read-docs", read_last, priority=900)
    app.connect("source-read", refill)


if __name__ == "__main__":
    write()
