"""A second build runs only what changed, and can never show a stale result."""

from pathlib import Path

import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

import gridlib
from book.tools import cache
from book.tools.contents import ROOT
from book.tools.running import NotebookError, execute


@pytest.fixture
def library(tmp_path):
    (tmp_path / "library/data").mkdir(parents=True)
    (tmp_path / "library/data/number.txt").write_text("1")
    return tmp_path / "library"


def test_only_changed_code_or_a_changed_library_runs_a_chapter_again(tmp_path, library):
    number = library / "data/number.txt"

    def build(prose="Text.", factor=1):
        code = f"print({factor} / int(open({str(number)!r}).read()))"
        notebook = new_notebook(cells=[new_markdown_cell(prose), new_code_cell(code)])
        ran = cache.run_all({"notebooks/sample": notebook}, tmp_path / "outputs", [library])
        return bool(ran), notebook.cells[0].source, notebook.cells[1].outputs[0].text

    assert build() == (True, "Text.", "1.0\n")
    assert build(prose="Other.") == (False, "Other.", "1.0\n")
    assert build(factor=3) == (True, "Text.", "3.0\n")
    number.write_text("0")
    for _ in range(2):
        with pytest.raises(NotebookError, match="ZeroDivisionError"):
            build(factor=3)


@pytest.mark.parametrize(
    "change",
    [
        lambda folder: (folder / "data/number.txt").write_text("2"),
        lambda folder: (folder / "data/number.txt").rename(folder / "number.txt"),
        lambda folder: (folder / "data/number.txt").unlink(),
        lambda folder: (folder / "new.py").touch(),
    ],
)
def test_any_change_to_the_library_counts(library, change):
    before = cache.digest_of([library])
    (library / "__pycache__").mkdir()
    (library / "__pycache__/compiled.pyc").touch()
    assert cache.digest_of([library]) == before
    change(library)
    assert cache.digest_of([library]) != before


def test_the_pins_and_the_installed_versions_count(tmp_path, monkeypatch):
    assert {Path(gridlib.__file__).parent, ROOT / "requirements.txt"} <= set(cache.SOURCES)
    monkeypatch.setattr(cache.running, "execute", lambda notebook, name: None)
    (pins := tmp_path / "pins.txt").write_text("numpy==2.0")

    def runs():
        return bool(cache.run_all({"sample": new_notebook()}, tmp_path / "outputs", [pins]))

    assert [runs(), runs()] == [True, False]
    pins.write_text("numpy==2.1")
    assert runs()
    (tmp_path / "extra-1.dist-info").mkdir()
    (tmp_path / "extra-1.dist-info/METADATA").write_text("Name: extra\nVersion: 1\n")
    monkeypatch.syspath_prepend(tmp_path)
    assert runs()


def test_outputs_are_not_kept_if_the_library_changed_while_they_were_made(
    tmp_path, library, monkeypatch
):
    monkeypatch.setattr(cache.running, "execute", lambda *_, name: (library / "new.py").touch())
    with pytest.raises(NotebookError, match="The library changed while sample ran"):
        cache.run_all({"sample": new_notebook()}, tmp_path / "outputs", [library])
    assert not (tmp_path / "outputs").exists()


def test_a_kernel_imports_the_library_that_is_watched_and_skips_no_cell(tmp_path, monkeypatch):
    (tmp_path / "gridlib.py").touch()
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    cell = new_code_cell("import gridlib\nprint(gridlib.__file__)")
    cell.metadata.tags = ["skip-execution"]
    execute(new_notebook(cells=[cell]), name="sample")
    assert cell.outputs[0].text.strip() == gridlib.__file__
