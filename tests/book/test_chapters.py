"""The saved notebooks: what nbval would let through."""

import ast
import json
import re
from functools import cache

import nbformat
import pytest

from book.tools import jobs
from book.tools.contents import ROOT, pages
from book.tools.opening_cell import listed
from book.tools.pairs import fingerprint, inputs, read_script
from book.tools.records import read_chapter
from book.tools.ties import loose_ends
from gridlib.claims import SYMBOLIC

FOLDER = ROOT / "notebooks"
NAMES = sorted({path.stem for kind in ("*.py", "*.ipynb") for path in FOLDER.glob(kind)})
chapters = pytest.mark.parametrize("name", NAMES)


@cache
def saved(name):
    return nbformat.read(FOLDER / f"{name}.ipynb", as_version=4)


def outputs(name):
    return [output for cell in saved(name).cells for output in cell.get("outputs", [])]


def test_the_contents_list_every_notebook_and_no_other():
    assert {page for page in pages() if page.startswith("notebooks/")} == {
        f"notebooks/{name}" for name in NAMES
    }


@chapters
def test_the_pair_has_not_drifted(name):
    assert inputs(saved(name)) == inputs(read_script(FOLDER / f"{name}.py")), "run make sync"
    assert fingerprint(saved(name)) == saved(name).metadata["synced"], "run make sync"


@chapters
def test_every_cell_was_executed_once_and_in_order(name):
    counts = [cell.execution_count for cell in saved(name).cells if cell.cell_type == "code"]
    assert counts == list(range(1, len(counts) + 1)), "run make sync"


@chapters
def test_outputs_hold_no_error_warning_or_local_path(name):
    for output in outputs(name):
        assert output.output_type != "error"
        assert output.get("name") != "stderr"
        shown = output.get("text") or output.data.get("text/plain", "")
        assert str(ROOT / "gridlib") not in shown
        assert not re.search(r"/tmp/|site-packages| at 0x[0-9a-f]+", shown)


@chapters
def test_every_figure_has_alt_text(name):
    for output in outputs(name):
        if "image/png" in output.get("data", {}):
            assert output.metadata.get("image/png", {}).get("alt"), json.dumps(output.metadata)


@chapters
def test_every_number_and_display_in_the_prose_is_tied_or_marked(name):
    assert loose_ends(saved(name), FOLDER / f"{name}.py", listed(saved(name))) == []


@chapters
def test_each_cell_keeps_to_its_job(name):
    assert jobs.faults(read_chapter(name, saved(name))) == []


@chapters
def test_exercises_are_numbered_from_one(name):
    headings = [cell.source for cell in saved(name).cells if cell.source.startswith("### Exercise")]
    numbers = [heading.partition(":")[0] for heading in headings]
    assert numbers == [f"### Exercise {k}" for k in range(1, len(headings) + 1)]


@chapters
def test_a_chapter_imports_nothing_private_and_nothing_of_the_checkout(name):
    for node in ast.walk(ast.parse((FOLDER / f"{name}.py").read_text("utf-8"))):
        if isinstance(node, ast.Import | ast.ImportFrom):
            assert not re.search(r"[ .]_|^\w+ (book|tests|scripts)\b", ast.unparse(node))


@chapters
def test_each_symbolic_verdict_says_what_sympy_covers(name):
    for output in read_chapter(name, saved(name)).outputs:
        if output.verdict and SYMBOLIC in output.verdict.evidence:
            assert output.verdict.covers, output.verdict.id
