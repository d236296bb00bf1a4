"""The three jobs of a chapter's cells, and the rules that keep them apart.

An example works on the reader's data. Evidence has data of its own, and carries the tag
``evidence``. A guard is one ``with guard():`` block, which ties the prose to either of them.
"""

import ast
import dis
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from types import CodeType
from typing import Literal

from IPython.core.inputtransformer2 import TransformerManager

from book.tools.opening_cell import WRITTEN_BY_SYNC
from book.tools.records import Chapter

Job = Literal["example", "evidence", "guard"]
CHECKS = {"check", "close", "exact", "printed", "refused", "refute", "verify"}
PHRASES = {"quoted", "typed"}
TAGS: dict[Job, list[set[str]]] = {
    "example": [set(), {"hide-input"}, {"remove-input"}],
    "evidence": [{"evidence"}, {"evidence", "hide-input"}, {"evidence", "hide-cell"}],
    "guard": [{"remove-cell"}],
}
LIVE_FIGURES = {"explorer", "turns"}
READERS_ERRORS = re.compile(r"\b(BaseException|Exception|ValueError|InputError|CheckError)\b")
LINES_ON_A_SCREEN = 40


@dataclass(frozen=True)
class Code:
    """A cell of code, with the names that it takes from other cells and those that it sets."""

    place: int
    source: str
    tags: frozenset[str]
    python: str
    tree: ast.Module
    reads: set[str]
    defines: set[str]

    @property
    def first_line(self) -> str:
        return self.source.partition("\n")[0]

    @property
    def job(self) -> Job:
        if "evidence" in self.tags:
            return "evidence"
        match self.tree.body:
            case [ast.With(items=[item])] if ast.unparse(item) == "guard()":
                return "guard"
        return "example"

    @cached_property
    def loads(self) -> set[str]:
        """Every name that it looks up, its own included."""
        names = [node for node in ast.walk(self.tree) if isinstance(node, ast.Name)]
        return {name.id for name in names if isinstance(name.ctx, ast.Load)}

    @cached_property
    def calls(self) -> set[str]:
        return {called(node) for node in ast.walk(self.tree)}


def called(node: ast.AST) -> str:
    """The name of the function or method that ``node`` calls. Empty if it is no call."""
    match node:
        case ast.Call(func=ast.Name(id=name) | ast.Attribute(attr=name)):
            return name
    return ""


def names_used(code: CodeType) -> tuple[set[str], set[str]]:
    """The global names that ``code`` reads before it sets them, and those that it sets.

    Python's compiled steps come in the order in which they run, which a syntax tree's do not.
    """
    reads: set[str] = set()
    defines: set[str] = set()
    for step in dis.get_instructions(code):
        if step.opname in ("LOAD_NAME", "LOAD_GLOBAL") and step.argval not in defines:
            reads.add(step.argval)
        elif step.opname in ("STORE_NAME", "STORE_GLOBAL"):
            defines.add(step.argval)
    for function in code.co_consts:
        if isinstance(function, CodeType):
            reads |= names_used(function)[0] - defines
    return reads, defines


def code_cells(chapter: Chapter) -> list[Code]:
    """All but the opening cell. An imported name is the same in every job, and so is left out."""
    cells = []
    for place, cell in enumerate(chapter.cells):
        if not cell.is_code or WRITTEN_BY_SYNC in cell.source:
            continue
        # A magic such as %time is no Python until IPython has translated it.
        python = TransformerManager().transform_cell(cell.source)
        tree = ast.parse(python)
        reads, defines = names_used(compile(tree, "cell", "exec"))
        aliases = [node for node in ast.walk(tree) if isinstance(node, ast.alias)]
        imported = {alias.asname or alias.name.partition(".")[0] for alias in aliases}
        cells.append(Code(place, cell.source, cell.tags, python, tree, reads, defines - imported))
    return cells


def behind(verdict: Code, cells: Sequence[Code]) -> list[Code]:
    """The cells that a verdict rests on, in their order, with its own at the end."""
    needed, found = set(verdict.reads), [verdict]
    for cell in reversed([cell for cell in cells if cell.place < verdict.place]):
        if cell.defines & needed:
            needed = (needed - cell.defines) | cell.reads
            found.insert(0, cell)
    return found


def _dropped_checks(cell: Code, cells: Sequence[Code]) -> Iterator[str]:
    """The checks whose result none of the ``cells`` uses, so that no verdict can list them."""
    used = {name for each in cells for name in each.loads}
    for node in ast.walk(cell.tree):
        match node:
            case ast.Expr(value=call) | ast.withitem(context_expr=call, optional_vars=None):
                yield from {called(call)} & (CHECKS | {"prove"})
            case (
                ast.Assign(value=call, targets=[ast.Name(id=name)])
                | ast.withitem(context_expr=call, optional_vars=ast.Name(id=name))
            ) if name not in used:
                yield from {called(call)} & (CHECKS | {"prove"})


def _faults_of(cell: Code, cells: Sequence[Code]) -> Iterator[str]:
    if cell.tags - LIVE_FIGURES not in TAGS[cell.job]:
        allowed = " or ".join(str(sorted(tags)) for tags in TAGS[cell.job])
        yield f"as {cell.job}, its tags must be {allowed}"
    if cell.tags - {"evidence"} and not re.match(r"# \w", cell.source):
        yield "it is folded, so it must start with a comment that says what it is"
    if cell.job != "guard" and cell.calls & PHRASES:
        yield "only a guard ties the prose, and a guard is one `with guard():` block"
    if cell.job == "example" and cell.calls & (CHECKS | {"record"}):
        yield "a check belongs in evidence or in a guard"
    if cell.job == "guard" and "record" in cell.calls:
        yield "a verdict belongs in evidence"
    if cell.job == "evidence" and len(cell.source.splitlines()) > LINES_ON_A_SCREEN:
        yield f"cut it into cells of one idea, with at most {LINES_ON_A_SCREEN} lines"
    for node in ast.walk(cell.tree):
        if isinstance(node, ast.ExceptHandler):
            caught = ast.unparse(node.type) if node.type else "BaseException"
            if READERS_ERRORS.search(caught):
                yield f"it catches {caught}, which may be the reader's error"
    for name in sorted(cell.reads):
        sources = {other.job for other in cells if name in other.defines and other is not cell}
        if "guard" in sources:
            yield f"it reads `{name}`, which a guard sets"
        elif cell.job == "evidence" and "example" in sources:
            yield f"this evidence reads `{name}`, which an example sets"
        elif len(sources) > 1:
            yield f"it reads `{name}`, which both an example and evidence set"


def faults(chapter: Chapter) -> list[str]:
    """One message for each breach of the rules, which names the cell by its first line."""
    cells = code_cells(chapter)
    found = [(cell, fault) for cell in cells for fault in _faults_of(cell, cells)]
    verdicts = [cell for cell in cells if "record" in cell.calls]
    for verdict in verdicts:
        for cell in behind(verdict, cells):
            for check in _dropped_checks(cell, cells):
                found.append((cell, f"pass what `{check}` gives to the verdict, which lists it"))
    messages = [f"{chapter.page}: '{cell.first_line}': {fault}" for cell, fault in found]
    return list(dict.fromkeys(messages))
