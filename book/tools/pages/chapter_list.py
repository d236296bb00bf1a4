"""The list of chapters on which JupyterLab and Binder open, since neither has a sidebar."""

from collections.abc import Iterator

from sphinx_external_toc.parsing import parse_toc_yaml

from book.tools.contents import ROOT
from book.tools.records import Book

PAGE = "notebooks/README"


def entry(book: Book, page: str) -> str:
    if page in book.chapters:
        return f"[{book.chapters[page].title}]({page.removeprefix('notebooks/')}.ipynb)"
    heading = (ROOT / f"{page}.md").read_text(encoding="utf-8").partition("\n")[0]
    return f"[{heading.removeprefix('# ')}](../{page}.md)"


def block(name: str, book: Book, built: bool) -> str:
    contents = parse_toc_yaml(ROOT / "_toc.yml")

    def listed(pages: list[str], indent: str = "") -> Iterator[str]:
        for page in pages:
            yield f"{indent}- {entry(book, page)}"
            yield from listed(contents[page].child_files(), f"{indent}  ")

    parts = []
    for place, part in enumerate(contents.root.subtrees):
        lines = [] if place else [f"- {entry(book, contents.root.docname)}"]
        parts.append("\n".join([f"## {part.caption}\n", *lines, *listed(part.files())]))
    return "\n\n".join(parts)
