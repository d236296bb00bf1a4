import os
import shutil
import sys

import nbformat
import pytest
from jupytext import TextFileContentsManager

from book.tools.commands.sync import sync
from book.tools.contents import ROOT
from book.tools.opening_cell import END, START
from book.tools.pairs import inputs, read_script
from book.tools.running import NotebookError

SCRIPT = f"""\
# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Title

# %% tags=["remove-cell"]
{START}{END}

# %% tags=["hide-input"]
# The answer
print(6 * 7)


# %% [markdown]
# The formatter may leave two blank lines above a cell.
"""


@pytest.fixture(scope="module")
def synced(tmp_path_factory):
    script = tmp_path_factory.mktemp("pair") / "chapter.py"
    script.write_text(SCRIPT)
    sync(script)
    return script.with_suffix(".ipynb").read_bytes()


@pytest.fixture
def pair(tmp_path, synced):
    script, notebook = tmp_path / "chapter.py", tmp_path / "chapter.ipynb"
    script.write_text(SCRIPT)
    notebook.write_bytes(synced)
    return script, notebook


def edit(path, code):
    path.write_text(path.read_text().replace("6 * 7", code))


def test_a_second_run_elsewhere_changes_no_byte(pair, synced):
    sync(pair[0])
    assert (pair[0].read_text(), pair[1].read_bytes()) == (SCRIPT, synced)


@pytest.mark.parametrize("side", [0, 1], ids=["script", "notebook"])
def test_an_edit_to_either_file_is_kept_even_if_the_other_is_newer(pair, side):
    script, notebook = pair
    edit(pair[side], "6 * 8")
    pair[1 - side].touch()
    assert inputs(read_script(script)) != inputs(nbformat.read(notebook, 4))
    sync(script)
    assert script.read_text() == SCRIPT.replace("6 * 7", "6 * 8")
    assert nbformat.read(notebook, 4).cells[2].outputs[0].text == "48\n"


def test_edits_to_both_files_are_refused_and_both_kept(pair):
    edit(pair[0], "6 * 8")
    edit(pair[1], "6 * 9")
    before = [path.read_bytes() for path in pair]
    with pytest.raises(NotebookError, match="both changed"):
        sync(pair[0])
    assert [path.read_bytes() for path in pair] == before


def test_a_failed_check_stops_sync_and_leaves_the_saved_notebook_alone(pair, synced):
    edit(pair[0], "__import__('gridlib.claims').claims.check(False, 'it is flat')")
    with pytest.raises(NotebookError, match="does not hold: it is flat"):
        sync(pair[0])
    assert pair[1].read_bytes() == synced


def test_jupyterlab_opens_the_pair_and_saves_both_files(pair, tmp_path):
    shutil.copy(ROOT / "pyproject.toml", tmp_path)
    (tmp_path / "notebooks").mkdir()
    script, _ = (path.rename(tmp_path / "notebooks" / path.name) for path in pair)
    os.utime(script, (0, 0))
    contents = TextFileContentsManager(root_dir=str(tmp_path))
    model = contents.get("notebooks/chapter.ipynb")
    model["content"].cells[2].source = "# The answer\nprint(6 * 8)"
    contents.save(model, "notebooks/chapter.ipynb")
    assert script.read_text() == SCRIPT.replace("6 * 7", "6 * 8")


def test_without_this_gridlib_the_first_cell_says_how_to_install_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "gridlib.chapter", None)
    with pytest.raises(ImportError, match=r"%pip install PATH.*unrelated package"):
        exec(START + END, {})
