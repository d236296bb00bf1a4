r"""Lay out printed formulas so that they wrap with the page, and label the typed ones.

``gridlib.symbolic`` writes TeX that JupyterLab shows as it is. MathJax breaks no lines, so on the
site each row is cut at its ``\allowbreak`` marks, and a step's reason becomes ordinary text.
"""

import re

from docutils import nodes

from book.tools.ties import TYPED_DISPLAY
from gridlib.symbolic.typeset import BREAK, CHECKED, NUMBERED, REASON, ROW_END, SO, TURN

TAG = re.compile(r"(?:% )?\\tag\{([^{}]+)\}")
ROW_NUMBER = re.compile(rf"{re.escape(NUMBERED)}\([^()]+\)$")
ANY_BREAK = re.compile(f"{re.escape(BREAK)}|{re.escape(TURN)}")
WORDS = re.compile(r"\\text\{([^{}]*)\}")
# In characters of TeX: about what a phone can show on one line.
LONG_TERM = 110
TYPED_LABEL = "typed: no cell checks this display"
# The style sheet draws this soft hyphen as a times sign.
TIMES_IF_WRAPPED = '<span class="times">&shy;</span>'
SAME_CONDITIONS = "Under the same conditions."


def parts_of(term: str, displayed: bool) -> list[str]:
    """A long term, cut before a sum and at its outer brackets, which get a fixed size."""
    if len(term) < LONG_TERM or r"\begin" in term:
        return [term]
    size = "bigg" if displayed and (r"\frac" in term or r"\sum" in term) else "big"
    text, braces, brackets = "", 0, 0
    for token in re.split(r"(\\left\(|\\right\)|\\[{}]|[{}]| [+-] | \\sum)", term):
        braces += (token == "{") - (token == "}")
        brackets += (token == r"\left(") - (token == r"\right)")
        if braces == 0 and token == r"\left(" and brackets == 1:
            token = BREAK * (len(text) > LONG_TERM / 3) + rf"\{size}l("
        elif braces == 0 and token == r"\right)" and brackets == 0:
            token = rf"\{size}r)"
        elif braces == 0 and brackets <= 1 and token in (" + ", " - ", r" \sum") and len(text) > 20:
            token = BREAK + token
        text += token
    return text.split(BREAK)


def is_product(before: str, after: str) -> bool:
    """Whether two parts of a term are factors. A function's name or a sum's limits is none."""
    while (outer := re.sub(r"\{[^{}]*\}", "", before)) != before:
        before = outer
    return before.rstrip().endswith((")", r"\frac")) and not after.startswith((" + ", " - "))


def pieces(tex: str, style: str = r"\displaystyle ") -> list[nodes.Element]:
    """A box for each term and bracketed factor, which wraps inside only if it alone is too long."""
    found: list[nodes.Element] = []
    for place, term in enumerate(ANY_BREAK.split(tex.strip()) if tex.strip() else []):
        first, *rest = parts = parts_of(term, displayed=bool(style))
        # The empty group keeps the space around a sign that starts a piece.
        lead = "{}" if place or re.match(r"[:=<>]|\\[lgn]e\b", first) else ""
        box = nodes.inline("", "", nodes.math("", style + lead + first), classes=["term"])
        found.append(box)
        for before, part in zip(parts, rest, strict=False):
            if is_product(before, part):
                box += nodes.raw("", TIMES_IF_WRAPPED, format="html")
                if part.startswith(r"\big"):
                    factor = nodes.inline("", "", classes=["term"])
                    box += factor
                    box = factor
            else:
                box += nodes.raw("", "<wbr>", format="html")
            box += nodes.math("", style + "{}" + part)
    return found


def rows_of(tex: str) -> list[str]:
    body = TAG.sub("", tex).strip().removeprefix(r"\begin{aligned}")
    return body.removesuffix(r"\end{aligned}").strip().split(ROW_END)


def halves(row: str) -> tuple[str, str]:
    """What stands before and after the point at which rows are aligned."""
    left, *right = re.split(r"(?:^|(?<!\\\\) )&(?=\S)", row, maxsplit=1)
    return (left, right[0]) if right else ("", left)


def reason(note: str) -> nodes.paragraph:
    text = nodes.paragraph(classes=["reason"])
    if note.startswith(CHECKED):
        mark = (
            '<span class="proved" role="img" aria-label="Proved:" title="Proved by SymPy">✓</span>'
        )
        text += nodes.raw("", mark, format="html")
    for place, part in enumerate(WORDS.split(note.removeprefix(CHECKED))):
        if part:
            text += nodes.Text(part) if place % 2 else nodes.math("", part)
    return text


def number_of(tex: str) -> list[nodes.Node]:
    """As maths, in the type of the numbers that MathJax sets, and not linked to itself."""
    return [
        nodes.inline("", "", nodes.math("", rf"\text{{({tag})}}"), classes=["number"])
        for tag in TAG.findall(tex)
    ]


def for_the_site(tex: str) -> nodes.container:
    is_derivation = REASON in tex
    grid = nodes.container(classes=["rows"])
    for row in rows_of(tex):
        formula, _, note = row.partition(REASON)
        formula, numbered = ROW_NUMBER.subn("", formula)
        left, right = halves(formula)
        line = nodes.container(classes=["step"])
        if ANY_BREAK.search(left):
            line["classes"].append("long-left")
        so = [nodes.inline("", "so", classes=["so"])] if left.startswith(SO) else []
        line += nodes.paragraph("", "", *so, *pieces(left.removeprefix(SO)), classes=["left"])
        number = number_of(tex) if numbered else []
        line += nodes.paragraph("", "", *pieces(right), *number, classes=["right"])
        if is_derivation:
            line += reason(note)
        grid += line
    if is_derivation:
        return nodes.container("", grid, classes=["formula", "derivation"])
    return nodes.container("", grid, *number_of(tex), classes=["formula"])


def for_paper(tex: str) -> str:
    def boxed(note: re.Match[str]) -> str:
        words = WORDS.split(note[1].removeprefix(CHECKED))
        text = "".join(x if place % 2 else x and f"${x}$" for place, x in enumerate(words))
        mark = r"\llap{$\checkmark$\,}" if note[1].startswith(CHECKED) else ""
        style = r"\raggedright\footnotesize\leavevmode "
        return rf"{REASON}\quad\parbox{{0.25\linewidth}}{{{style}{mark}{text}}}"

    if REASON in tex:
        tex = TAG.sub("", tex)
    return re.sub(REASON + r"(.*?)(?= \\\\\[0\.4em\]$|$)", boxed, tex, flags=re.MULTILINE)


def label_typed(document: nodes.document) -> None:
    for display in list(document.findall(nodes.math_block)):
        if TYPED_DISPLAY.search(display.astext()):
            display[:] = [nodes.Text(TYPED_DISPLAY.sub("", display.astext()))]
            label = nodes.container("", nodes.paragraph("", TYPED_LABEL), classes=["typed"])
            display.parent.insert(display.parent.index(display) + 1, label)


def hold_punctuation(maths: nodes.Element) -> None:
    """A browser would part a formula from the bracket before it, or the full stop after it."""
    line, place = maths.parent, maths.parent.index(maths)
    held = nodes.inline("", "", maths.deepcopy(), classes=["held"])
    after = line[place + 1] if place + 1 < len(line) else None
    if isinstance(after, nodes.Text) and (marks := re.match(r"(\u2019s|[,.;:?)])+", after)):
        held += nodes.Text(marks[0])
        line[place + 1] = nodes.Text(after[marks.end() :])
    before = line[place - 1] if place else None
    if isinstance(before, nodes.Text) and before.endswith("("):
        held.insert(0, nodes.Text("("))
        line[place - 1] = nodes.Text(before[:-1])
    if len(held) > 1:
        line[place] = held


def mark_conditions(document: nodes.document) -> None:
    """Find the note under each derivation, and shorten one that repeats the derivation before."""
    last: tuple[nodes.Element, set[str]] | None = None
    for display in list(document.findall(nodes.math_block)):
        if REASON not in display.astext():
            continue
        note = display.next_node(descend=False, siblings=True)
        if not isinstance(note, nodes.paragraph):
            last = None
            continue
        note["classes"].append("conditions")
        passage = display.parent
        while isinstance(passage, nodes.container):
            passage = passage.parent
        stated = passage, {maths.astext() for maths in note.findall(nodes.math)}
        if stated == last:
            note[:] = [nodes.Text(SAME_CONDITIONS)]
        last = stated


def is_boxed(display: nodes.math_block) -> bool:
    """In a result's box, a phone has no room for a number beside even a short formula."""
    return "result" in display.parent["classes"] and bool(TAG.search(display.astext()))


def lay_out(document: nodes.document, on_paper: bool) -> None:
    mark_conditions(document)
    for display in list(document.findall(nodes.math_block)):
        tex = display.astext()
        if on_paper:
            display[:] = [nodes.Text(for_paper(tex))]
        elif REASON in tex or ROW_END in tex or ANY_BREAK.search(tex) or is_boxed(display):
            display.replace_self(for_the_site(tex))
    if on_paper:
        return
    for maths in list(document.findall(nodes.math)):
        if ANY_BREAK.search(maths.astext()):
            *_, ending = terms = pieces(maths.astext(), style="")
            maths.replace_self(terms)
            hold_punctuation(ending)
        elif len(maths.astext()) < LONG_TERM / 2:
            hold_punctuation(maths)
