"""The rules that keep examples, evidence and guards apart, and the code that a fold gathers."""

import pytest

from book.tools import jobs, listings
from book.tools.records import Cell, Chapter


def example(source):
    return Cell("", True, source)


def evidence(source):
    return Cell("", True, source, frozenset({"evidence"}))


def guard(line):
    return Cell("", True, f"# Guard it\nwith guard():\n    {line}", frozenset({"remove-cell"}))


def code(*cells):
    return jobs.code_cells(Chapter("sample", cells))


@pytest.mark.parametrize(
    ("cells", "fault"),
    [
        ([example("x = 1"), evidence("y = x")], "this evidence reads `x`"),
        ([example("x = 1"), evidence("x = x + 1")], "this evidence reads `x`"),
        ([example("x = 1"), evidence("def f():\n    return x")], "this evidence reads `x`"),
        ([guard("x = 1"), example("x")], "reads `x`, which a guard sets"),
        ([example("x = 1"), evidence("for x in [2]: pass"), example("x")], "both an example and"),
        ([example("quoted('it is {}', 1)")], "only a guard ties the prose"),
        ([example("check(True, 'so')")], "a check belongs in evidence"),
        ([guard("record('Lemma')")], "a verdict belongs in evidence"),
        ([example("with guard():\n    pass")], "as guard, its tags must be"),
        ([example("try:\n    1\nexcept InputError:\n    2")], "it catches InputError"),
        ([example("try:\n    1\nexcept:\n    2")], "it catches BaseException"),
        ([evidence("x = 1\n" * 41)], "cut it into cells"),
        ([evidence("x = 1\nclose(x, 1, 'so')"), evidence("record(x)")], "what `close` gives"),
        ([evidence("with refused('so'):\n    x = 1"), evidence("record(x)")], "`refused` gives"),
        ([evidence("x = 1\ny = close(x, 1, 'so')"), evidence("record(x)")], "what `close` gives"),
    ],
)
def test_a_breach_is_named(cells, fault):
    (found,) = jobs.faults(Chapter("sample", cells))
    assert fault in found


def test_cells_may_share_imports_and_names_that_each_sets_for_itself():
    cells = [
        example("import numpy as np\nfor k in [1]:\n    x = k"),
        evidence("for k in [2]:\n    y = np.sqrt(k)"),
        example("%time x + y"),
        guard("k = x + y"),
    ]
    assert jobs.faults(Chapter("sample", cells)) == []


def test_a_verdicts_program_holds_what_it_rests_on_and_no_more():
    cells = code(
        example("import math\nfrom a import b, c, record\nfrom d import *"),
        evidence("x = 0"),
        evidence("x = 1"),
        evidence("unused = c"),
        evidence("y = b(x)"),
        evidence("record(y)"),
    )
    program = listings.program(jobs.behind(cells[-1], cells), cells)
    assert program.split("\n\n\n") == [
        "from a import b, record\nfrom d import *",
        "x = 1",
        "y = b(x)",
        "record(y)",
    ]


def test_a_figures_fold_gains_the_function_that_draws_it_and_that_functions_helpers():
    def drawn(*sources):
        return listings.with_drawing_code(code(*map(example, sources))).removeprefix(sources[-1])

    earlier = "def axis(): ...\ndef other(): ...\n@styled\ndef draw(): axis()"
    shown = "\n\n\n# From an earlier cell\n@styled\ndef draw(): axis()\n\n\ndef axis(): ..."
    assert drawn(earlier, "draw(other())") == shown
    assert drawn(f"%time 2\n{earlier}", "%time 1\ndraw()") == shown
    assert drawn(f"{earlier}\ndraw()") == ""
    assert "def day(" in drawn("from gridlib.plots.day import day", "day(result)")
