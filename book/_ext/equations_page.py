"""The table of the paper's equations, and where the chapters display and check each."""

import json
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.util import logging

from book._ext.contents import pages
from book._ext.equation_list import DEFINITIONS, SECTIONS, WORDS
from book._ext.equations import TAG
from book._ext.mentions import reading_order
from gridlib.display import table

PAGE = "book/equations"
DISPLAY = re.compile(r"\$\$(.*?)\$\$", re.DOTALL)
logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class Equation:
    """A display that carries one of the paper's numbers."""

    number: str
    tex: str
    page: str
    title: str
    cell: str


def displayed(page: str, cells: Sequence[dict[str, Any]]) -> Iterator[Equation]:
    title = "".join(cells[0]["source"]).partition("\n")[0].removeprefix("# ")
    for cell in cells:
        texts = [out.get("data", {}).get("text/markdown", "") for out in cell.get("outputs", [])]
        if cell["cell_type"] == "markdown":
            texts = [cell["source"]]
        if "remove-cell" not in cell["metadata"].get("tags", []):
            for tex in DISPLAY.findall("\n".join(map("".join, texts))):
                for number in TAG.findall(tex):
                    yield Equation(number, tex, page, title, cell.get("id", ""))


def saved(root: Path) -> Iterator[Equation]:
    """The equations in the saved notebooks, in reading order."""
    for page in pages(root):
        if (path := root / f"{page}.ipynb").exists():
            yield from displayed(page, json.loads(path.read_text(encoding="utf-8"))["cells"])


def recorded(env: BuildEnvironment) -> Iterator[Equation]:
    """The equations in the notebooks that this build has read, in reading order."""
    for page in reading_order(env):
        yield from env.metadata.get(page, {}).get("displays", [])


def faults(equations: Iterable[Equation]) -> Iterator[str]:
    first: dict[str, Equation] = {}
    for equation in equations:
        earlier = first.setdefault(equation.number, equation)
        if equation.number not in WORDS:
            yield f"{equation.page} displays ({equation.number}), which the paper does not have"
        elif equation.tex != earlier.tex:
            yield f"({equation.number}) is given to two formulas: {earlier.page}, {equation.page}"
    yield from (f"no chapter displays ({number})" for number in WORDS if number not in first)


def block(section: str, equations: Sequence[Equation], built: bool) -> str:
    # A chapter on the figures may repeat a formula before the proofs derive it.
    last = {equation.number: equation for equation in equations}
    lines = []
    for number, words in SECTIONS[section].items():
        if equation := last.get(number):
            place = f"equation-{number}" if built else f"cell-id={equation.cell}"
            link = f"[{equation.title}](../{equation.page}.ipynb#{place})"
            where = f"None needed; see {link}" if number in DEFINITIONS else link
            lines.append([f"**({number})**", words, where])
    return table(["Number", "What it is", "Its check"], lines).text if lines else ""


def collect(app: Sphinx, document: nodes.document) -> None:
    page = app.env.docname
    if cells := app.env.temp_data.get("cells"):
        app.env.metadata[page]["displays"] = list(displayed(page, cells))


def index_rows(app: Sphinx, document: nodes.document) -> None:
    """The site's search drops numbers from a query, but compares it whole with index entries."""
    if app.env.docname != PAGE:
        return
    for found in document.findall(nodes.table):
        found["classes"] += ["equations", "colwidths-given", "longtable"]
        for column, width in zip(found.findall(nodes.colspec), (11, 53, 36), strict=True):
            column["colwidth"] = width
        for row in found.next_node(nodes.tbody).children:
            number = row[0].astext().strip("()")
            row["ids"].append(place := f"row-{number}")
            names = ["({})", "eq. ({})", "eq. {}", "equation ({})", "equation {}"]
            entries = [("single", name.format(number), place, "main", None) for name in names]
            row[0].insert(0, addnodes.index(entries=entries))


def verify(app: Sphinx, env: BuildEnvironment) -> None:
    if PAGE in env.found_docs:
        for fault in faults(recorded(env)):
            logger.warning(fault, type="equation")


def setup(app: Sphinx) -> None:
    app.connect("doctree-read", collect)
    app.connect("doctree-read", index_rows, priority=300)
    app.connect("env-check-consistency", verify)
