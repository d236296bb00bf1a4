"""The generated parts of "The proofs in Lean": the sections of ``Statements.lean``."""

import re

from book.tools.contents import ROOT
from book.tools.records import Book

PAGE = "book/lean"
STATEMENTS = ROOT / "book/lean/Statements.lean"
HEADING = re.compile(r"^-- # (.+)\n", re.MULTILINE)


def block(name: str, book: Book, built: bool) -> str:
    _, *parts = HEADING.split(STATEMENTS.read_text(encoding="utf-8"))
    sections = dict(zip(parts[::2], parts[1::2], strict=True))
    return f"```lean4\n{sections[name].strip()}\n```"
