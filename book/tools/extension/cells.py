"""A chapter's cells on the page: alt texts, the boxes of verdicts, and the folds of code."""

import re
from collections.abc import Iterator, Sequence

from docutils import nodes

from book.tools import jobs, listings
from book.tools.ledger import anchor
from book.tools.records import Cell, Chapter, Verdict
from gridlib.symbolic.typeset import REASON

IMPORT = re.compile(r"^(?:from \S+ )?import (?:\([^)]*\)|.*)$", re.MULTILINE)
TABLE_RULE = re.compile(r"^\| *:?-{3}", re.MULTILINE)


def elements(node: nodes.Element, kind: str) -> list[nodes.container]:
    """The parts of a notebook below ``node`` that MyST-NB calls ``kind``."""
    return [part for part in node.findall(nodes.container) if part.get("nb_element") == kind]


def code_cells(document: nodes.document, chapter: Chapter) -> Iterator[tuple[nodes.Element, Cell]]:
    """Each cell of code on the page, beside its record."""
    for node in elements(document, "cell_code"):
        yield node, chapter.cells[node["cell_index"]]


def html(markup: str) -> nodes.raw:
    return nodes.raw("", markup, format="html")


def mark_outputs(document: nodes.document, chapter: Chapter) -> None:
    for node, cell in code_cells(document, chapter):
        for bundle, output in zip(elements(node, "mime_bundle"), cell.outputs, strict=True):
            if output.alt:
                for image in bundle.findall(nodes.image):
                    image["alt"] = output.alt
            if output.verdict:
                _box_verdict(node, bundle, output.verdict)


def _box_verdict(cell: nodes.Element, bundle: nodes.Element, verdict: Verdict) -> None:
    box = nodes.container(classes=["verdict", nodes.make_id(verdict.verdict)], claim=verdict.id)
    bundle.replace_self(box)
    box += bundle
    cell.parent.insert(cell.parent.index(cell), nodes.target(ids=[anchor(verdict.id)]))


def label(cell: Cell) -> str:
    """What a fold hides, going by what its cell shows."""
    if "hide-cell" in cell.tags:
        return "The check"
    if any(output.png for output in cell.outputs):
        return "Code of this figure"
    if any(output.from_sympy for output in cell.outputs):
        is_derivation = REASON in cell.markdown
        return "SymPy for these steps" if is_derivation else "SymPy for this statement"
    if TABLE_RULE.search(cell.markdown):
        return "Code of this table"
    if IMPORT.search(cell.source) and not cell.outputs:
        has_more = re.search(r"(?m)^[^#\s]", IMPORT.sub("", cell.source))
        return "Imports and set-up" if has_more else "Imports"
    return "Code"


def fold_code(document: nodes.document, chapter: Chapter) -> None:
    """Fold a cell's code below its output. MyST-NB would put a bar above it, with no name."""
    code = {each.place: each for each in jobs.code_cells(chapter)}
    verdicts = [each for each in code.values() if "record" in each.calls]
    behind = {each.place: jobs.behind(each, list(code.values())) for each in verdicts}
    under_a_verdict = {each.place for cells in behind.values() for each in cells}
    for node, cell in code_cells(document, chapter):
        place = node["cell_index"]
        if not node.attributes.pop("hide_mode", None):
            continue
        if "hide-cell" in cell.tags and place in under_a_verdict:
            node.parent.remove(node)
            continue
        sources = elements(node, "cell_code_source")
        node[:] = [part for part in node.children if part not in sources]
        above = [each for each in code.values() if each.place <= place]
        if place in behind:
            _replace_code(sources[0], listings.program(behind[place], above))
            checks = _take_checks(node)
            node += _fold("Checks behind this verdict" if checks else "Code", [*checks, *sources])
        elif "hide-cell" in cell.tags:
            node[:] = [_fold(label(cell), [*sources, *node.children])]
        elif sources:
            if any(output.png for output in cell.outputs):
                _replace_code(sources[0], listings.with_drawing_code(above))
            node += _fold(label(cell), sources)


def _replace_code(source: nodes.Element, text: str) -> None:
    (block,) = source.findall(nodes.literal_block)
    block.rawsource = text
    block[:] = [nodes.Text(text)]


def _take_checks(cell: nodes.Element) -> list[nodes.Node]:
    """Take the list of checks out of the fold that the verdict brings for JupyterLab."""
    lists: list[nodes.Node] = []
    for opening in list(cell.findall(nodes.raw)):
        if opening.astext().startswith("<details>"):
            box, start = opening.parent, opening.parent.index(opening)
            lists.append(box[start + 1])
            del box[start:]
    return lists


def _fold(name: str, content: Sequence[nodes.Node]) -> nodes.container:
    opening = html(f'<details class="folded-code"><summary>{name}</summary>')
    return nodes.container("", opening, *content, html("</details>"), classes=["fold"])


def leave_out_folds(document: nodes.document) -> None:
    for fold in [node for node in document.findall(nodes.container) if "fold" in node["classes"]]:
        cell = fold.parent
        cell.remove(fold)
        if not cell.children:
            cell.parent.remove(cell)
