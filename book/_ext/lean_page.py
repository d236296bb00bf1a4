"""The generated parts of "The proofs in Lean": the sections of ``Statements.lean``."""

import re
from pathlib import Path

PAGE = "book/lean"
STATEMENTS = Path(__file__).parents[1] / "lean/Statements.lean"
HEADING = re.compile(r"^-- # (.+)\n", re.MULTILINE)


def block(name: str) -> str:
    _, *parts = HEADING.split(STATEMENTS.read_text(encoding="utf-8"))
    sections = dict(zip(parts[::2], parts[1::2], strict=True))
    return f"```lean4\n{sections[name].strip()}\n```"
