"""``make sync``: bring each chapter's two files in step, run it, and refresh what is generated."""

import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import jupytext
import nbformat

from book.tools import jobs, opening_cell, pages
from book.tools.contents import ROOT
from book.tools.pairs import CONFIG, fingerprint, read_script
from book.tools.records import read_chapter, saved_book
from book.tools.running import WORKERS, NotebookError, execute
from book.tools.ties import loose_ends, take_phrases

SOLUTION = "#### Solution"
IN_PLACE_OF_OPENING = f"""
from runpy import run_path
from gridlib.chapter import guard
run_path({str(ROOT / "book/tools/commands/legibility.py")!r})["measure_pictures"](get_ipython())
"""
KERNEL = {"display_name": "Python 3 (ipykernel)", "language": "python", "name": "python3"}


def notebook_was_edited(script: Path, paired: Path) -> bool:
    """Tell the edited side by the fingerprint of the last sync, since clones have no file times."""
    if not paired.exists() or not script.exists():
        return paired.exists()
    notebook = nbformat.read(paired, as_version=4)
    synced, in_script = notebook.metadata.get("synced"), fingerprint(read_script(script))
    if fingerprint(notebook) in (synced, in_script):
        return False
    if in_script == synced:
        return True
    raise NotebookError(
        f"{script.name} and {paired.name} differ, and both changed since the last sync. "
        "Put what you want to keep into one, delete the other, and sync again."
    )


def fold_for_jupyterlab(cell: nbformat.NotebookNode) -> None:
    """JupyterLab ignores the tags by which the site hides a cell, and has its own way to fold."""
    if cell.source == SOLUTION:
        cell.metadata["jp-MarkdownHeadingCollapsed"] = True
    tags = set(cell.metadata.get("tags", []))
    # The output stays in sight, since it may be an error or a guard's note.
    if tags & {"hide-input", "hide-cell", "remove-input", "remove-cell"}:
        cell.metadata["jupyter"] = {"source_hidden": True}


def sync(script: Path) -> None:
    paired = script.with_suffix(".ipynb")
    if notebook_was_edited(script, paired):
        edited = nbformat.read(paired, as_version=4)
        edited.metadata = nbformat.from_dict({"kernelspec": KERNEL})
        text = jupytext.writes(edited, fmt="py:percent", config=CONFIG)
        script.write_text(text, encoding="utf-8", newline="\n")
    before = [path.exists() and path.read_bytes() for path in (script, paired)]
    text = opening_cell.written(script.read_text(encoding="utf-8"), [])
    notebook = jupytext.reads(text, fmt="py:percent", config=CONFIG)
    for index, cell in enumerate(notebook.cells):
        cell.id = f"cell-{index}"
        fold_for_jupyterlab(cell)
    # Without its opening cell a chapter prints its phrases, which that cell is then to list.
    opening = notebook.cells[opening_cell.find(notebook)]
    opening.source = IN_PLACE_OF_OPENING
    notebook.metadata = nbformat.from_dict({"kernelspec": KERNEL})
    execute(notebook, name=script.name)
    phrases = take_phrases(notebook)
    if [path.exists() and path.read_bytes() for path in (script, paired)] != before:
        raise NotebookError(f"{script.stem} was saved while it ran. Sync again.")
    text = opening_cell.written(text, [phrase for _, phrase in phrases])
    rewritten = jupytext.reads(text, fmt="py:percent", config=CONFIG)
    opening.source = rewritten.cells[opening_cell.find(rewritten)].source
    notebook.metadata["synced"] = fingerprint(notebook)
    paired.write_text(nbformat.writes(notebook) + "\n", encoding="utf-8", newline="\n")
    # The script comes second: JupyterLab may refuse to open a notebook that is newer.
    script.write_text(text, encoding="utf-8", newline="\n")
    faults = loose_ends(notebook, script, phrases)
    faults += jobs.faults(read_chapter(script.name, notebook))
    if faults:
        raise NotebookError("\n".join(faults))


def report(script: Path) -> bool:
    try:
        sync(script)
    except NotebookError as error:
        print(error, file=sys.stderr)
        return False
    print(f"synced {script.stem}")
    return True


def write_generated_files() -> None:
    book = saved_book()
    for path, text in pages.files(book).items():
        path.write_text(text, encoding="utf-8", newline="\n")
    (ROOT / "book/day.png").write_bytes(pages.opening_picture(book))


def main(names: list[str]) -> None:
    folder = ROOT / "notebooks"
    known = sorted({path.stem for kind in ("*.py", "*.ipynb") for path in folder.glob(kind)})
    if unknown := [name for name in names if name not in known]:
        sys.exit(f"There is no chapter {', '.join(unknown)}. Choose from: {', '.join(known)}.")
    with ThreadPoolExecutor(WORKERS) as pool:
        synced = list(pool.map(report, [folder / f"{name}.py" for name in names or known]))
    write_generated_files()
    sys.exit(0 if all(synced) else 1)


if __name__ == "__main__":
    main(sys.argv[1:])
