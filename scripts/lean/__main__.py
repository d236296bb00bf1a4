"""``python -m scripts.lean``: check the proofs from scratch, and write ``checked.json``."""

import json
import shutil
import sys

from . import comparison, record
from .toolchain import VERSION, LeanError, lake, programs

BUILD = record.ROOT / "_build/lean"


def main() -> None:
    programs()
    shutil.rmtree(BUILD, ignore_errors=True)
    shutil.copytree(record.SOURCES, BUILD, ignore=shutil.ignore_patterns(".*", "*.json"))

    print(f"Building the proofs with Lean {VERSION}.", flush=True)
    lake(BUILD, "build")
    print("Replaying them in Lean's kernel.", flush=True)
    lake(BUILD, "env", "leanchecker", "Statements", "Proofs", "Examples")
    print(f"Comparing the definitions with gridlib on {comparison.GAMES} games.", flush=True)
    comparison.compare(BUILD)

    axioms = json.loads((BUILD / ".lake/axioms.json").read_text(encoding="utf-8"))
    record.RECORD.write_text(record.text(BUILD, axioms), encoding="utf-8", newline="\n")
    print(f"Recorded {len(axioms)} theorems in {record.RECORD.relative_to(record.ROOT)}.")


if __name__ == "__main__":
    try:
        main()
    except LeanError as error:
        sys.exit(str(error))
