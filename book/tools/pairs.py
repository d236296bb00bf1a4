"""A chapter's two files, its script and its notebook, and whether they agree."""

import hashlib
import json
from collections.abc import Iterator, Mapping
from pathlib import Path

import jupytext
from jupytext.config import load_jupytext_configuration_file
from nbformat import NotebookNode

from book.tools.contents import ROOT

CONFIG = load_jupytext_configuration_file(str(ROOT / "pyproject.toml"))


def inputs(notebook: NotebookNode) -> list[tuple[str, str, list[str]]]:
    """What the two files of a pair must agree on."""
    return [(c.cell_type, c.source, c.metadata.get("tags", [])) for c in notebook.cells]


def fingerprint(notebook: NotebookNode) -> str:
    return hashlib.sha256(json.dumps(inputs(notebook)).encode()).hexdigest()[:16]


def read_script(script: Path) -> NotebookNode:
    notebook: NotebookNode = jupytext.read(script, fmt="py:percent", config=CONFIG)
    return notebook


def faults(notebooks: Mapping[str, NotebookNode], root: Path) -> Iterator[str]:
    """The build reads the notebooks, and would pass over an edit to a script in silence."""
    for page, notebook in notebooks.items():
        script = root / f"{page}.py"
        if script.exists() and inputs(read_script(script)) != inputs(notebook):
            yield f"{page}.py differs from its notebook: run make sync ONLY={script.stem}"
