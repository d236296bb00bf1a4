"""Run the chapters for a build, side by side, and keep their outputs until something changes.

MyST-NB and jupyter-cache do not serve here. They run one notebook at a time, in whichever kernel
is called python3, and their key is a notebook's code alone: after a change to the library, they
would show an old verdict.
"""

import hashlib
import json
import sys
from collections.abc import Iterable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from importlib.metadata import distributions
from pathlib import Path

import nbformat
from nbformat import NotebookNode

import gridlib
from book.tools import kernels, running
from book.tools.contents import ROOT

# Besides its own code, these files and the installed packages decide what a chapter shows.
SOURCES = [
    Path(gridlib.__file__).parent,
    ROOT / "requirements.txt",
    Path(kernels.__file__),
    Path(running.__file__),
]


def installed() -> list[str]:
    return [sys.version, *sorted(f"{each.name} {each.version}" for each in distributions())]


def digest_of(sources: Iterable[Path]) -> str:
    """Changes with any file at or below ``sources``."""
    digest = hashlib.sha256()
    for source in sources:
        for path in [source, *sorted(source.rglob("*"))]:
            if path.is_file() and "__pycache__" not in path.parts:
                digest.update(path.relative_to(source).as_posix().encode())
                digest.update(hashlib.sha256(path.read_bytes()).digest())
    return digest.hexdigest()


def run_all(
    notebooks: Mapping[str, NotebookNode], folder: Path, sources: Sequence[Path] = SOURCES
) -> list[str]:
    """Put fresh outputs into each notebook. Return the pages that had to be run for that."""
    versions, files = installed(), digest_of(sources)

    def refresh(page: str) -> bool:
        code = [cell for cell in notebooks[page].cells if cell.cell_type == "code"]
        key = [versions, files, *(cell.source for cell in code)]
        path = folder / f"{page}.json"
        kept = json.loads(path.read_text("utf-8")) if path.exists() else {}
        if kept.get("key") == key:
            for cell, outputs in zip(code, kept["outputs"], strict=True):
                cell.outputs = nbformat.from_dict(outputs)
            return False
        running.execute(notebooks[page], name=page)
        if digest_of(sources) != files:
            raise running.NotebookError(f"The library changed while {page} ran. Build again.")
        path.parent.mkdir(parents=True, exist_ok=True)
        # A build that is interrupted must not leave half a file.
        draft = path.with_suffix(".draft")
        text = json.dumps({"key": key, "outputs": [cell.outputs for cell in code]})
        draft.write_text(text, encoding="utf-8")
        draft.replace(path)
        return True

    # The longest go first, so that no core waits for a slow one at the end.
    pages = sorted(notebooks, key=lambda page: -len(notebooks[page].cells))
    with ThreadPoolExecutor(running.WORKERS) as pool:
        return [page for page, ran in zip(pages, pool.map(refresh, pages), strict=True) if ran]
