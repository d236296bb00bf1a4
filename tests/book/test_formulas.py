"""The site may break a printed formula, but must not change it."""

import re

import nbformat
import pytest
from docutils import nodes

from book.tools.contents import ROOT
from book.tools.extension.formulas import (
    ANY_BREAK,
    ROW_END,
    ROW_NUMBER,
    SAME_CONDITIONS,
    for_paper,
    for_the_site,
    hold_punctuation,
    is_product,
    mark_conditions,
    pieces,
    rows_of,
)
from gridlib.symbolic import as_written, derive, latex, spelled_out, suppose, unknown
from gridlib.symbolic.symbols import uncapped

LAYOUT = re.compile(r"\\(displaystyle|left|right|bigg?[lr]|text\{so\}\\quad)|\{\}|[&\s]")


def printed(path):
    cells = nbformat.read(path, as_version=4).cells
    shown = [out.get("data", {}) for cell in cells for out in cell.get("outputs", [])]
    texts = [data.get("text/markdown", "") for data in shown]
    displays = [tex for text in texts for tex in re.findall(r"(?s)\$\$\n(.*?)\n\$\$", text)]
    return [tex for tex in displays if " && " in tex or ROW_END in tex or ANY_BREAK.search(tex)]


@pytest.mark.parametrize("path", sorted(ROOT.glob("notebooks/*.ipynb")), ids=lambda p: p.stem)
def test_the_pieces_of_each_row_spell_the_row(path):
    for tex in printed(path):
        for row, step in zip(rows_of(tex), for_the_site(tex)[0], strict=True):
            parts = [maths.astext() for side in step[:2] for maths in side.findall(nodes.math)]
            parts = [part for part in parts if not re.fullmatch(r"\\text\{\(\w+\)\}", part)]
            whole = ANY_BREAK.sub("", ROW_NUMBER.sub("", row.partition(" && ")[0]))
            assert LAYOUT.sub("", "".join(parts)) == LAYOUT.sub("", whole)
            assert all(part.count("{") == part.count("}") for part in parts)
            assert all(part.count(r"\left") == part.count(r"\right") for part in parts)


def test_a_number_stands_at_its_own_row_on_the_site_and_on_paper():
    x = unknown("x")
    with as_written():
        chain = derive(x + x).equals(2 * x, "add $x$").numbered(5).equals(3 * x - x, "by (4)")
    tex = chain.what.strip("$\n")
    first, second = for_the_site(tex)[0]
    assert first.astext().count("(5)") == 1
    assert "tag" not in for_paper(tex)
    assert second[2].astext().endswith("by (4)")
    assumed = suppose(x >= 0, "words").what.strip("$\n")
    assert r"\leavevmode words}" in for_paper(assumed)
    assert re.search(r"2 x\\qquad\(5\) && .*add \$\{x\}\$\}", for_paper(tex))


def test_a_times_sign_can_show_only_between_two_factors():
    (correction,) = pieces(latex(spelled_out(uncapped).args[1]))
    joints = list(correction.findall(nodes.raw))
    _, *parts = correction.findall(nodes.math)
    starts = [re.search(r"\\sum|\\biggl|-", part.astext())[0] for part in parts]
    assert starts == [r"\sum", r"\biggl", "-"]
    assert ["times" in each.astext() for each in joints] == [True, True, False]


@pytest.mark.parametrize("operator", [r"\sum_{j \ne i}", r"\operatorname{clip}", r"\max_{i}", "f"])
def test_no_times_sign_parts_an_operator_from_its_argument(operator):
    assert not is_product(rf"\frac{{1}}{{T}} {operator} ", r"\biggl(x")


def test_brackets_and_stops_stay_with_their_formula():
    maths = nodes.math("", "x")
    line = nodes.paragraph("", "", nodes.Text("less ("), maths, nodes.Text("), or more"))
    hold_punctuation(maths)
    assert [part.astext() for part in line] == ["less ", "(x),", " or more"]


def test_conditions_are_shortened_only_straight_after_the_same_ones_in_the_same_section():
    def derivation(facts):
        note = [nodes.paragraph("", "", *(nodes.math("", fact) for fact in facts))]
        return nodes.container("", nodes.math_block("", "a &= b && c"), *note * bool(facts))

    first = nodes.section("", *map(derivation, ["xy", "yx", "x", "", "x"]))
    page = nodes.section("", first, nodes.section("", derivation("x")))
    mark_conditions(page)
    notes = [note.astext() for note in page.findall(nodes.paragraph)]
    assert notes == ["xy", SAME_CONDITIONS, "x", "x", "x"]
