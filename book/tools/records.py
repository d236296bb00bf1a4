"""A chapter that has run, as typed records. No other module digs into a notebook's outputs."""

import base64
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from functools import cached_property
from pathlib import Path
from typing import Any

import nbformat
from nbformat import NotebookNode

from book.tools.contents import ROOT, pages

DISPLAY = re.compile(r"\$\$(.*?)\$\$", re.DOTALL)
TAG = re.compile(r"\\tag\{([^{}]+)\}")


@dataclass(frozen=True)
class Verdict:
    """What ``record`` gave, with the page and the id of its cell. The texts are Markdown."""

    page: str
    cell: str
    id: str
    statement: str
    verdict: str
    evidence: Sequence[str]
    covers: str = ""
    prose: str = ""
    uses: Sequence[str] = ()
    formal: Sequence[str] = ()


@dataclass(frozen=True)
class Equation:
    """A display that carries one of the paper's numbers."""

    number: str
    tex: str
    page: str
    title: str
    cell: str


@dataclass(frozen=True)
class Download:
    name: str
    text: str


@dataclass(frozen=True)
class Output:
    """One thing that a cell displays. ``start`` holds the first numbers of a live figure."""

    markdown: str = ""
    from_sympy: bool = False
    verdict: Verdict | None = None
    download: Download | None = None
    png: bytes = b""
    alt: str = ""
    start: Any = None


@dataclass(frozen=True)
class Cell:
    id: str
    is_code: bool
    source: str
    tags: frozenset[str] = frozenset()
    outputs: Sequence[Output] = ()

    @property
    def markdown(self) -> str:
        """Its prose, or the text that its code displays."""
        return "\n".join(each.markdown for each in self.outputs) if self.is_code else self.source


@dataclass(frozen=True)
class Chapter:
    page: str
    cells: Sequence[Cell]

    @property
    def title(self) -> str:
        return self.cells[0].source.partition("\n")[0].removeprefix("# ")

    @property
    def outputs(self) -> list[Output]:
        return [output for cell in self.cells for output in cell.outputs]

    @property
    def equations(self) -> list[Equation]:
        on_the_page = [cell for cell in self.cells if not cell.tags & {"remove-cell", "hide-cell"}]
        return [
            Equation(number, tex, self.page, self.title, cell.id)
            for cell in on_the_page
            for tex in DISPLAY.findall(cell.markdown)
            for number in TAG.findall(tex)
        ]


@dataclass(frozen=True)
class Book:
    """The chapters by their pages, in reading order."""

    chapters: Mapping[str, Chapter]

    @cached_property
    def verdicts(self) -> list[Verdict]:
        outputs = [output for chapter in self.chapters.values() for output in chapter.outputs]
        return [output.verdict for output in outputs if output.verdict]

    @cached_property
    def equations(self) -> list[Equation]:
        return [equation for chapter in self.chapters.values() for equation in chapter.equations]


def _output(shown: NotebookNode, page: str, cell: str) -> Output:
    marks = shown.metadata.get("text/markdown", {})
    verdict = None
    if claim := marks.get("claim"):
        known = {field.name: claim[field.name] for field in fields(Verdict) if field.name in claim}
        verdict = Verdict(page=page, cell=cell, **known)
    return Output(
        markdown=shown.data.get("text/markdown", ""),
        from_sympy=marks.get("sympy", False),
        verdict=verdict,
        download=Download(**marks["download"]) if "download" in marks else None,
        png=base64.b64decode(shown.data.get("image/png", "")),
        alt=shown.metadata.get("image/png", {}).get("alt", ""),
        start=shown.metadata.get("start"),
    )


def read_chapter(page: str, notebook: NotebookNode) -> Chapter:
    cells = []
    for cell in notebook.cells:
        displayed = [shown for shown in cell.get("outputs", []) if shown.get("data")]
        outputs = [_output(shown, page, cell.id) for shown in displayed]
        tags = frozenset(cell.metadata.get("tags", []))
        cells.append(Cell(cell.id, cell.cell_type == "code", cell.source, tags, outputs))
    return Chapter(page, cells)


def read_book(notebooks: Mapping[str, NotebookNode]) -> Book:
    return Book({page: read_chapter(page, notebook) for page, notebook in notebooks.items()})


def saved_notebooks(root: Path = ROOT) -> dict[str, NotebookNode]:
    """The notebooks as sync left them, by their pages, in reading order."""
    paths = {page: root / f"{page}.ipynb" for page in pages(root)}
    return {page: nbformat.read(path, 4) for page, path in paths.items() if path.exists()}


def saved_book(root: Path = ROOT) -> Book:
    return read_book(saved_notebooks(root))
