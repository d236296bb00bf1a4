"""A chapter in a reader's hands goes on after a failure. Anywhere else a failure raises."""

import pytest
from IPython.core.interactiveshell import InteractiveShell
from IPython.utils.capture import capture_output
from traitlets.config import Config

from gridlib import claims
from gridlib.chapter import STRICT, begin

OPENING = r'''
from gridlib import Game
from gridlib.chapter import begin
from gridlib.claims import *

begin(r"""
the cost is 8 in all
x = \frac{3}{4}$ here
""")
'''
VERDICT = "record('Lemma 1', 'It is so.', HOLDS, check(True, 'it is so'))"


@pytest.fixture
def run(monkeypatch, tmp_path):
    """Run a cell, and return whether Run All would go on, and what the cell shows."""
    monkeypatch.delenv(STRICT, raising=False)
    monkeypatch.setattr(claims, "listeners", [])
    settings = Config({"HistoryManager": {"enabled": False}})
    shell = InteractiveShell.instance(config=settings, ipython_dir=str(tmp_path))

    def cell(source):
        with capture_output() as shown:
            result = shell.run_cell(source)
        texts = [output.data["text/plain"] for output in shown.outputs]
        return result.success, shown.stdout + "\n".join(texts)

    yield cell
    shell.cleanup()
    InteractiveShell.clear_instance()


def test_with_the_original_numbers_there_is_no_note_and_no_phrase(run):
    run(OPENING)
    assert run("quoted('the cost is {} in all', 8)\ntyped('in 2016')") == (True, "")
    assert run("cost = 8\ncost + 1")[1].endswith(": 9\n")
    assert "Lemma 1: holds" in run(VERDICT)[1]


@pytest.mark.parametrize(
    ("call", "note"),
    [
        (
            "'the cost is {} in all', 98 / 9",
            "“the cost is 8 in all” (now “the cost is 98/9 in all”)",
        ),
        ("'the cost is {} in all', 2**0.5", "“the cost is 8 in all”"),
        ("'the cost is {} in all', 1, 2", "“the cost is 8 in all”"),
    ],
)
def test_a_phrase_that_no_longer_fits_is_named(run, call, note):
    run(OPENING)
    went_on, shown = run(f"quoted({call})")
    assert went_on
    assert "describes the original numbers" in shown
    assert shown.endswith(note)


def test_a_formula_that_a_phrase_cuts_in_two_is_closed(run):
    run(OPENING)
    assert "“$x_1 = 2$ here”" in run("quoted('x_1 = {}$ here', 2)")[1]


def test_each_failed_check_is_named_and_the_rest_of_the_cell_runs(run):
    run(OPENING)
    went_on, shown = run("check(False, 'it is flat')\nclose(1, 2, 'it is two')\n'the end'")
    assert went_on
    assert all(part in shown for part in ("- it is flat", "- it is two", "the end"))


@pytest.mark.parametrize("failure", ["check(False, 'it is flat')", "1 / 0", "unknown_name"])
def test_no_verdict_follows_a_failure_until_the_chapter_starts_again(run, failure):
    run(OPENING)
    assert run(failure)[0]
    shown = run(VERDICT)[1]
    assert "No verdict on Lemma 1" in shown
    assert "holds" not in shown
    run(OPENING)
    assert "Lemma 1: holds" in run(VERDICT)[1]


def test_data_that_makes_no_game_gets_one_line_and_leaves_no_older_game_behind(run):
    run(OPENING)
    run("game = Game(renewable=[1], regular=[1], demand=[1], cap=[1])")
    went_on, shown = run("game = Game(renewable=[1], regular=[1], demand=[-1], cap=[1])\ngame")
    assert went_on
    assert shown.startswith("> **InputError:** demand of user 1")
    assert "\n" not in shown
    assert "Skipped" in run("game.n_users")[1]


def test_a_typo_is_named_even_after_a_failure(run):
    run(OPENING)
    run("check(False, 'it is flat')")
    assert "pritn" in run("pritn(1)")[1]


def test_folded_cells_say_only_once_that_they_were_skipped(run):
    run(OPENING)
    run("for slot in [1]:\n    cost = 1 / 0")
    assert "Skipped" in run("# Draw the cost\ncost")[1]
    assert run("# Tabulate the cost\ncost") == (True, "")
    assert "Skipped" in run("cost")[1]


@pytest.mark.parametrize(
    "cell",
    [
        "%time cost = 8",
        "%%time\ncost = 8\ncost",
        "(cost := 8)",
        "def pay():\n    global cost\n    cost = 8\npay()",
        "import asyncio\ncost = 8\nawait asyncio.sleep(0)",
    ],
)
def test_a_cell_of_the_readers_own_binds_names_as_in_any_notebook(run, cell):
    run(OPENING)
    assert run(cell)[0]
    assert run("print(cost)") == (True, "8\n")


def test_a_refusal_that_is_expected_is_no_failure(run):
    run(OPENING)
    run("with refused('one is two'):\n    close(1, 2, 'equal')")
    assert "Lemma 1: holds" in run(VERDICT)[1]


@pytest.mark.parametrize("failure", ["check(False, 'no')", "quoted('the cost is {} in all', 9)"])
def test_the_build_and_the_tests_still_stop(run, monkeypatch, failure):
    monkeypatch.setenv(STRICT, "1")
    run(OPENING)
    assert run("quoted('the cost is {} in all', 8)") == (True, "")
    assert not run(failure)[0]


def test_a_check_raises_in_a_notebook_of_ones_own(run):
    assert not run("from gridlib.claims import check\ncheck(False, 'no')")[0]


def test_a_check_raises_in_a_chapter_that_is_run_as_a_program():
    begin("")
    with pytest.raises(claims.CheckError):
        claims.check(False, "no")
