"""The cell that sync writes at the top of each chapter: it lists the phrases that cells tie."""

import re
from collections.abc import Iterable

import nbformat

START = '''\
# Find gridlib, and list the numbers that the text quotes. (`make sync` writes this cell.)
try:
    from gridlib.chapter import begin, guard
except ImportError:
    raise ImportError(
        "This notebook needs the book's own gridlib. Download the book's repository, run "
        "`%pip install PATH/TO/THE/REPOSITORY` in a new cell, and restart the kernel. "
        "Do not run `pip install gridlib`, which fetches an unrelated package."
    ) from None

begin(r"""
'''
WRITTEN_BY_SYNC = "`make sync` writes this cell"
END = '""")'
MARKER = '# %% tags=["remove-cell"]\n'
IN_SCRIPT = re.compile(
    rf"{re.escape(MARKER)}#[^\n]*{WRITTEN_BY_SYNC}.*?{re.escape(END)}\n", re.DOTALL
)


def find(notebook: nbformat.NotebookNode) -> int:
    return next(k for k, cell in enumerate(notebook.cells) if WRITTEN_BY_SYNC in cell.source)


def listed(notebook: nbformat.NotebookNode) -> list[tuple[int, str]]:
    """Each phrase, with the place of the cell that lists it."""
    place = find(notebook)
    text = notebook.cells[place].source.partition('begin(r"""\n')[2].removesuffix(END)
    return [(place, phrase) for phrase in text.splitlines()]


def written(script: str, phrases: Iterable[str]) -> str:
    """The script with the cell in it. A new cell goes before the first cell of code."""
    cell = MARKER + START + "".join(f"{phrase}\n" for phrase in dict.fromkeys(phrases)) + f"{END}\n"
    if IN_SCRIPT.search(script):
        return IN_SCRIPT.sub(lambda _: cell, script, count=1)
    first_code = re.compile(r"^(?=# %%(?! \[markdown\]))|\Z", re.MULTILINE)
    return first_code.sub(lambda _: f"{cell}\n", script, count=1)
