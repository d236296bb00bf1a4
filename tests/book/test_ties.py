"""A wrong number or a typed formula in a chapter's prose must be named."""

import random
import re
from fractions import Fraction

import nbformat
import numpy as np
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from book.tools.commands.sync import sync
from book.tools.contents import ROOT
from book.tools.opening_cell import listed
from book.tools.running import NotebookError
from book.tools.ties import loose_ends, numbers, take_phrases
from gridlib.claims import quoted
from gridlib.display import filled

CHAPTERS = sorted((ROOT / "notebooks").glob("*.py"))


@pytest.mark.parametrize(
    ("prose", "found"),
    [
        ("It costs 0.68, or 25% of 1,024, and not −3.", ["0.68", "25%", "1,024", "−3"]),
        (r"So $x = 2$, $(1, -4)$ and $\frac34$.", ["2", "1", "-4", "34"]),
        (r"With $3 d_1 = 1$ and $\kappa = 0.5 x$.", ["3", "1", "0.5"]),
        (r"Both $2 g_i + 1$ and $\frac12 x^2$ have $\rho < 1$ and $w(3) \ge 0$.", []),
        ("By (12), Lemma A.1, Figures 2 and 3, user 2 and `f(4)` in [it](a-4.md).", []),
        ("In slot 2, 5 units, and user 1's 7.", ["5", "7"]),
        ("A slot 15 minutes long, a step 0.5 long, the car 11 kW.", ["15", "0.5", "11"]),
        ("1. A list.\n\n```{exercise} Pay 6\n:label: ex-1\n```", ["6"]),
    ],
)
def test_quantities_are_told_from_labels_and_formulas(prose, found):
    assert [prose[start:end] for start, end in numbers(prose)] == found


def faults(tmp_path, prose, *phrases):
    printed = "".join(f"In the text: {phrase}\n" for phrase in phrases)
    cell = new_code_cell("pass", outputs=[new_output("stream", text=printed)])
    notebook = new_notebook(cells=[new_markdown_cell(prose), cell])
    script = tmp_path / "chapter.py"
    script.write_text(f"# %% [markdown]\n# {prose}\n\n# %%\npass\n")
    return loose_ends(notebook, script, take_phrases(notebook))


def test_a_phrase_ties_its_numbers_however_they_are_spaced(tmp_path):
    prose = r"It is $(\frac34,\frac{1}{12})$, or $5\%$."
    assert faults(tmp_path, prose, r"it is $(\frac{3}{4}, \frac{1}{12})$, or $5%$") == []


@pytest.mark.parametrize(
    ("prose", "phrase", "message"),
    [
        ("It costs 35.", "costs 3", "chapter.py:2: no cell ties 35"),
        ("It costs 3.5.", "costs 3", "no cell ties 3.5"),
        ("It is -3 units.", "3 units", "no cell ties -3"),
        ("It costs 3, and then 4.", "costs 3", "no cell ties 4"),
        ("It costs nothing.", "costs 3", "chapter.py:5: this cell computes 'costs 3'"),
        ("It costs 3.", "3", "would fit anywhere"),
        ("It costs 3: $$a = b$$", "costs 3", "print this display"),
    ],
)
def test_what_is_loose_is_named(tmp_path, prose, phrase, message):
    assert message in "\n".join(faults(tmp_path, prose, phrase))


@pytest.mark.parametrize("script", CHAPTERS, ids=lambda path: path.stem)
def test_a_changed_number_in_a_chapter_is_named_with_its_line(script):
    notebook = nbformat.read(script.with_suffix(".ipynb"), as_version=4)
    prose = [cell for cell in notebook.cells if cell.cell_type == "markdown"]
    places = [(cell, span) for cell in prose for span in numbers(cell.source)]
    for cell, (start, end) in random.Random(script.stem).sample(places, min(len(places), 4)):
        right = cell.source
        wrong = re.sub(r"\d(?=\D*$)", lambda d: str((int(d[0]) + 3) % 10), right[start:end])
        cell.source = right[:start] + wrong + right[end:]
        found = loose_ends(notebook, script, listed(notebook))
        cell.source = right
        assert found, right[max(start - 30, 0) : end]
        assert all(re.match(rf"{script.name}:\d+: ", fault) for fault in found)


def test_sync_fails_on_a_wrong_number_and_names_its_line(tmp_path):
    script = tmp_path / "chapter.py"
    script.write_text(
        "# %% [markdown]\n# # Title\n#\n# The answer is 41.\n\n"
        "# %%\nfrom gridlib.claims import quoted\n\nquoted('the answer is {}', 6 * 7)\n"
    )
    with pytest.raises(NotebookError, match=r"chapter.py:4: no cell ties 41(.|\n)*answer is 42"):
        sync(script)


@pytest.mark.parametrize(
    ("field", "value", "text"),
    [
        ("{}", np.int64(1024), "1,024"),
        ("{}", 2.5000000000001, "2.5"),
        ("{}", 2 / 3, r"\frac{2}{3}"),
        ("{}", [Fraction(-1, 2), -1e-17], r"(-\frac{1}{2}, 0)"),
        ("{:/}", 0.5625, "9/16"),
        ("{:.1%}", 0.2529, "25.3%"),
        ("{:words}", 10, "ten"),
    ],
)
def test_fields(field, value, text):
    assert filled(field, value) == text


@pytest.mark.parametrize("call", [("is {}", 2**0.5), ("is {} {}", 1), ("is 3",), ("{:words}", 99)])
def test_a_quotation_that_could_mislead_is_refused(call):
    with pytest.raises(ValueError, match=r"digits|fields|no value|no word"):
        quoted(*call)
