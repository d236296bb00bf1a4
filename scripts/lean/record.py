"""``book/lean/checked.json``: which theorems Lean accepted, and from which sources."""

import hashlib
import json
from collections.abc import Mapping, Sequence
from pathlib import Path

ROOT = Path(__file__).parents[2]
SOURCES = ROOT / "book/lean"
RECORD = SOURCES / "checked.json"
# Each theorem, with the row of the ledger that it belongs to.
CLAIMS = {
    "proposition_3_1": "Proposition 3.1",
    "proposition_3_2": "Proposition 3.2",
    "proposition_3_3": "Proposition 3.3",
    "theorem_3_1": "Theorem 3.1",
    "corollary_3_1": "Corollary 3.1",
    "theorem_3_2": "Theorem 3.2",
    "exactness_of_27_fails": "Exactness of (27)",
    "book_result_d": "Book result D",
    "book_result_f": "Book result F",
    "book_result_j": "Book result J",
}


def toolchain(folder: Path = SOURCES) -> str:
    return (folder / "lean-toolchain").read_text(encoding="utf-8").strip()


def digests(folder: Path = SOURCES) -> dict[str, str]:
    """The SHA-256 of each file that the build reads, under its path within ``folder``."""
    paths = [*folder.rglob("*.lean"), folder / "lakefile.toml", folder / "lean-toolchain"]
    names = sorted(path.relative_to(folder).as_posix() for path in paths)
    return {
        name: hashlib.sha256((folder / name).read_bytes()).hexdigest()
        for name in names
        if not name.startswith(".")
    }


def text(folder: Path, axioms: Mapping[str, Sequence[str]]) -> str:
    """The record of a build in ``folder``, whose theorems rest on these axioms."""
    if unmatched := sorted(axioms.keys() ^ CLAIMS.keys()):
        names = ", ".join(unmatched)
        raise SystemExit(f"Statements.lean and CLAIMS in scripts/lean/record.py differ in {names}.")
    theorems = {
        name: {"claim": claim, "axioms": sorted(axioms[name])} for name, claim in CLAIMS.items()
    }
    record = {"toolchain": toolchain(folder), "sources": digests(folder), "theorems": theorems}
    return json.dumps(record, indent=2) + "\n"
