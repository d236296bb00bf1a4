"""The cell that sync writes at the top of each chapter: it lists the phrases that cells tie."""

import re
from collections.abc import Iterable

import nbformat

START = '''\
# Let Run All go on after you change a number. (`make sync` writes this cell.)
from gridlib.chapter import begin

begin(r"""
'''
END = '""")'
MARKER = '# %% tags=["remove-cell"]\n'
IN_SCRIPT = re.compile(rf"{re.escape(MARKER + START)}.*?{re.escape(END)}\n", re.DOTALL)


def find(notebook: nbformat.NotebookNode) -> int:
    return next(k for k, cell in enumerate(notebook.cells) if cell.source.startswith(START))


def listed(notebook: nbformat.NotebookNode) -> list[tuple[int, str]]:
    """Each phrase, with the place of the cell that lists it."""
    place = find(notebook)
    text = notebook.cells[place].source.removeprefix(START).removesuffix(END)
    return [(place, phrase) for phrase in text.splitlines()]


def written(script: str, phrases: Iterable[str]) -> str:
    """The script with the cell in it. A new cell goes before the first cell of code."""
    cell = MARKER + START + "".join(f"{phrase}\n" for phrase in dict.fromkeys(phrases)) + f"{END}\n"
    if IN_SCRIPT.search(script):
        return IN_SCRIPT.sub(lambda _: cell, script, count=1)
    first_code = re.compile(r"^(?=# %%(?! \[markdown\]))|\Z", re.MULTILINE)
    return first_code.sub(lambda _: f"{cell}\n", script, count=1)
