"""The verdicts that the notebooks record, and ``claims.json``."""

import json
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.util import logging

from book._ext.claim_list import REQUIRED
from book._ext.outputs import anchor

LEAN_RECORD = "book/lean/checked.json"
logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class Row:
    """A verdict, with the page and the id of the cell that gives it. Its texts are Markdown."""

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

    @classmethod
    def of(cls, claim: dict[str, Any], page: str, cell: str = "") -> "Row":
        known = {key: claim[key] for key in cls.__dataclass_fields__ if key in claim}
        return cls(**known | {"page": page, "cell": cell})


def saved(root: Path) -> Iterator[Row]:
    """The verdicts in the saved notebooks."""
    for path in sorted(root.glob("notebooks/*.ipynb")):
        for cell in json.loads(path.read_text(encoding="utf-8"))["cells"]:
            for output in cell.get("outputs", []):
                if claim := output.get("metadata", {}).get("text/markdown", {}).get("claim"):
                    yield Row.of(claim, f"notebooks/{path.stem}", cell.get("id", ""))


def recorded(env: BuildEnvironment) -> list[Row]:
    """The verdicts in the notebooks that this build has read."""
    return [row for data in env.metadata.values() for row in data.get("claims", [])]


def listed(rows: Iterable[Row]) -> list[Row]:
    """The rows that ``claim_list`` names, in its order."""
    found = {row.id: row for row in rows}
    return [found[name] for name in REQUIRED if name in found]


def circles(rows: Sequence[Row]) -> list[str]:
    try:
        TopologicalSorter({row.id: row.uses for row in rows}).prepare()
    except CycleError as error:
        return [f"the reasoning is circular: {' uses '.join(reversed(error.args[1]))}"]
    return []


def faults(rows: Sequence[Row]) -> list[str]:
    counts = Counter(row.id for row in rows)
    unknown = [(row.id, used) for row in rows for used in row.uses if used not in REQUIRED]
    return [
        *[f"no notebook records a verdict on {name}" for name in REQUIRED if not counts[name]],
        *[f"{name} is recorded {count} times" for name, count in counts.items() if count > 1],
        *[f"{name} is not in claim_list.py" for name in counts if name not in REQUIRED],
        *[f"{name} uses {used}, which is not in claim_list.py" for name, used in unknown],
        *circles(rows),
    ]


def lean_faults(rows: Sequence[Row], root: Path) -> list[str]:
    """Where a verdict names other theorems than those that ``make lean`` checked for its claim."""
    theorems = json.loads((root / LEAN_RECORD).read_text(encoding="utf-8"))["theorems"]
    found = []
    for row in rows:
        checked = sorted(name for name, entry in theorems.items() if entry["claim"] == row.id)
        if sorted(row.formal) != checked:
            found.append(f"{row.id} has formal={list(row.formal)}, but Lean checked {checked}")
    return found


def collect(app: Sphinx, document: nodes.document) -> None:
    page = app.env.docname
    boxes = [node for node in document.findall(nodes.container) if "claim" in node]
    app.env.metadata[page]["claims"] = [Row.of(box["claim"], page) for box in boxes]


def verify(app: Sphinx, env: BuildEnvironment) -> None:
    rows = recorded(env)
    for fault in [*faults(rows), *lean_faults(rows, Path(app.srcdir))]:
        logger.warning(fault, type="ledger")


def write_json(app: Sphinx, error: Exception | None) -> None:
    if error is None and app.builder.format == "html":
        rows = [
            {key: getattr(row, key) for key in ("id", "statement", "verdict", "evidence")}
            | {"page": f"{app.builder.get_target_uri(row.page)}#{anchor(row.id)}"}
            | {"formal": list(row.formal)}
            for row in listed(recorded(app.env))
        ]
        text = json.dumps(rows, indent=2, ensure_ascii=False)
        Path(app.outdir, "claims.json").write_text(text + "\n", encoding="utf-8")


def setup(app: Sphinx) -> None:
    app.connect("doctree-read", collect)
    app.connect("env-check-consistency", verify)
    app.connect("build-finished", write_json)
