"""Let Run All go on in one of the book's chapters, after a reader has changed its data.

Checks always raise. A chapter's first cell calls ``begin``, and from then on that notebook turns
what a statement raises into a short note, and runs the next statement.
"""

import ast
import os
import re
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from difflib import get_close_matches
from typing import Any

from gridlib import claims
from gridlib.display import FIELD, filled, literal
from gridlib.errors import InputError

STRICT = "GRIDLIB_STRICT"

_CHAPTER = "get_ipython().meta.gridlib_chapter"
_OUTDATED = "**The text describes the original numbers.** With yours, this no longer holds:"
_SKIPPED = "Skipped: this needs a result from a step that failed. Later output may be missing too."
_WITHHELD = "since a step above failed. To see it, undo your change and run all cells."


def begin(text: str) -> None:
    """Start a chapter's run. Outside IPython this does nothing.

    If the environment variable ``GRIDLIB_STRICT`` is set, as it is in the book's build and tests,
    every failure stays an error, and so does a phrase that is not in ``text``.

    Parameters
    ----------
    text
        What ``quoted`` and ``typed`` give with the original numbers, one phrase on each line.

    Examples
    --------
    >>> begin("the users take (3, 1) at a cost of 0.67")
    """
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    if shell is None:
        return
    if earlier := shell.meta.pop("gridlib_chapter", None):
        shell.ast_transformers.remove(earlier)
        shell.events.unregister("post_run_cell", earlier.show_notes)
    chapter = _Chapter(shell, text.strip().splitlines())
    if os.environ.get(STRICT):
        claims.listeners[:] = [chapter.require]
        return
    claims.listeners[:] = [chapter.compare]
    shell.meta.gridlib_chapter = chapter
    shell.ast_transformers.append(chapter)
    shell.events.register("post_run_cell", chapter.show_notes)


def _quotation(phrase: str) -> str:
    """Markdown for a phrase that may start or end in the middle of a formula."""
    phrase = re.sub(r"\\frac\{(\d+)\}\{(\d+)\}", r"\1/\2", phrase)
    for closed in (phrase, f"{phrase}$", f"${phrase}", f"${phrase}$"):
        parts = closed.split("$")
        if len(parts) % 2 and not re.search(r"[\\^_]", "".join(parts[::2])):
            return f"“{closed}”"
    return f"“{literal(phrase)}”"


class _Chapter(ast.NodeTransformer):
    """One run of a chapter, from its first cell on."""

    def __init__(self, shell: Any, phrases: list[str]) -> None:
        self.shell, self.phrases = shell, phrases
        self.failed, self.skipped = False, False
        self.kept: Any = None
        self.lost: set[str] = set()
        self.outdated: list[str] = []
        self.notes: list[str] = []

    def visit_Module(self, cell: ast.Module) -> ast.Module:
        """Guard each statement. A last expression is kept, for the notebook to show."""
        ending = []
        if cell.body and isinstance(last := cell.body[-1], ast.Expr):
            keep: Any
            keep, *ending = ast.parse(f"{_CHAPTER}.kept = None; {_CHAPTER}.value()").body
            keep.value, cell.body[-1] = last.value, keep
        for place, statement in enumerate(cell.body):
            names = [node for node in ast.walk(statement) if isinstance(node, ast.Name)]
            bound = [name.id for name in names if isinstance(name.ctx, ast.Store)]
            targets = list(ast.walk(ast.Tuple(getattr(statement, "targets", []))))
            assigned = [name.id for name in names if name in targets and name.id in bound]
            guarded: Any = ast.parse(f"with {_CHAPTER}.guard({bound}, {assigned}): pass").body[0]
            guarded.body, cell.body[place] = [statement], guarded
        return ast.Module(cell.body + ending, [])

    @contextmanager
    def guard(self, bound: Sequence[str], assigned: Sequence[str]) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            message = " ".join(str(error).split())
            if isinstance(error, claims.CheckError):
                self.outdated.append(message.removeprefix("does not hold: "))
            elif isinstance(error, NameError) and error.name in self.lost:
                self.notes = self.notes or [_SKIPPED]
            elif isinstance(error, InputError):
                self.notes.append(f"**InputError:** {literal(message)}")
            else:
                cause = literal(f"{type(error).__name__}: {message}")
                self.notes.append(f"One step here does not run with your changes ({cause}).")
            self.failed, self.lost = True, self.lost | set(bound)
            # An earlier run's value must not stand in for the one that failed.
            for name in assigned:
                self.shell.user_ns.pop(name, None)

    def value(self) -> Any:
        shown, self.kept = self.kept, None
        if not (isinstance(shown, claims.Claim) and self.failed):
            return shown
        self.notes.append(f"**No verdict on {shown.name or shown.id} in this run,** {_WITHHELD}")
        return None

    def require(self, template: str, values: Sequence[Any]) -> None:
        phrase = " ".join(filled(template, *values).split())
        if phrase not in self.phrases:
            raise claims.CheckError(f"the text does not say '{phrase}': run make sync")

    def compare(self, template: str, values: Sequence[Any]) -> None:
        template = " ".join(template.split())
        try:
            phrase = " ".join(filled(template, *values).split())
        except (ValueError, OverflowError):
            phrase = ""  # The new values do not fit the sentence at all.
        if phrase in self.phrases:
            return
        shape = ".*".join(map(re.escape, FIELD.split(template)[::2]))
        alike = [stated for stated in self.phrases if re.fullmatch(shape, stated)]
        closest = get_close_matches(phrase, alike, n=1, cutoff=0)
        original = _quotation(closest[0] if closest else FIELD.sub("…", template))
        self.outdated.append(f"{original} (now {_quotation(phrase)})" if phrase else original)

    def show_notes(self, result: Any) -> None:
        # Folded cells, which start with a comment, say only once that they were skipped.
        said = [_SKIPPED] if self.skipped and result.info.raw_cell.startswith("#") else []
        self.skipped = self.skipped or _SKIPPED in self.notes
        lines = [f"{note}\n>" for note in dict.fromkeys(self.notes) if note not in said]
        if self.outdated:
            lines += [_OUTDATED, *(f"- {line}" for line in dict.fromkeys(self.outdated))]
        if lines:
            text = "\n".join(f"> {line}" for line in lines).removesuffix("\n>")
            self.shell.display_pub.publish({"text/markdown": text, "text/plain": text})
        self.outdated, self.notes = [], []
