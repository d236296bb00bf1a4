"""The book's pages in reading order, as ``_toc.yml`` lists them."""

from pathlib import Path

from sphinx_external_toc.parsing import parse_toc_yaml

ROOT = Path(__file__).parents[2]


def pages(root: Path = ROOT) -> list[str]:
    contents = parse_toc_yaml(root / "_toc.yml")

    def with_sections(page: str) -> list[str]:
        children = contents[page].child_files()
        return [page, *(below for child in children for below in with_sections(child))]

    return with_sections(contents.root.docname)
