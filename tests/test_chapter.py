"""In a reader's hands, a guard turns a failure into a note. Everywhere else a failure raises."""

import pytest
from IPython.core.interactiveshell import InteractiveShell
from IPython.utils.capture import capture_output
from traitlets.config import Config

from gridlib import chapter, claims
from gridlib.chapter import STRICT, begin, guard

OPENING = r'''
from gridlib import Game
from gridlib.chapter import begin, guard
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
    monkeypatch.setattr(chapter, "_reading", chapter._Reading())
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


def guarded(*lines):
    return "with guard():\n" + "".join(f"    {line}\n" for line in lines)


def test_a_guard_names_its_phrases_and_its_failed_check_in_one_note(run):
    run(OPENING)
    went_on, shown = run(guarded("quoted('the cost is {} in all', 9)", "check(False, 'it is so')"))
    assert went_on
    assert shown.count("describes the original numbers") == 1
    assert "(now “the cost is 9 in all”)\n> - it is so\n> - perhaps more of the passage" in shown
    assert run(guarded("quoted('the cost is {} in all', 8)")) == (True, "")
    assert "Lemma 1: holds" in run(VERDICT)[1]


def test_a_guard_that_cannot_run_says_why(run):
    run(OPENING)
    went_on, shown = run(guarded("[][2]"))
    assert went_on
    assert "cannot be worked out again (IndexError: list index out of range)" in shown


@pytest.mark.parametrize(
    ("failure", "error"),
    [
        ("x = x[5]", "IndexError"),
        ("check(False, 'it is flat')", "CheckError"),
        ("x = Game(renewable=[1], regular=[1], demand=[-1], cap=[1])", "InputError"),
    ],
)
def test_any_other_cell_fails_as_in_any_notebook(run, failure, error):
    run(OPENING)
    went_on, shown = run(f"x = [1]\n{failure}\nx = 'the next line'")
    assert not went_on
    assert error in shown
    assert run("print(x)") == (True, "[1]\n")


@pytest.mark.parametrize("failure", ["check(False, 'no')", "quoted('the cost is {} in all', 9)"])
def test_the_build_and_the_tests_stop_in_a_guard(run, monkeypatch, failure):
    monkeypatch.setenv(STRICT, "1")
    run(OPENING)
    assert run(guarded("quoted('the cost is {} in all', 8)")) == (True, "")
    assert not run(guarded(failure))[0]


def test_a_check_raises_in_a_notebook_of_ones_own(run):
    assert not run("from gridlib.claims import check\ncheck(False, 'no')")[0]


def test_a_guard_raises_in_a_chapter_that_is_run_as_a_program():
    begin("")
    with pytest.raises(claims.CheckError), guard():
        claims.check(False, "no")
