r"""Statements as displays, broken into lines that fit a page.

Each row of a display is one line of its source. ``\allowbreak`` marks where a narrow screen may
break a row, and ``TURN`` where paper does.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

from sympy import Rel, Sum, sympify

from gridlib.display import Markdown
from gridlib.symbolic.printer import SIGNS, Printer
from gridlib.symbolic.relations import Relation, relation
from gridlib.symbolic.terms import Choice, Entry, Expr, name_of, simplifying, spelled_out

# In characters. CHAIN_ROOM is what a derivation's reason leaves of a line for the formula.
PHONE_WIDTH, CHAIN_ROOM, LINE_WIDTH = 22, 52, 64
BREAK, TURN = r" \allowbreak ", r" \\ &\qquad {} "
REASON = " && "
ROW_END = " \\\\[0.4em]\n"
# In a derivation: before a line that follows, before a line's number, before a proved reason.
SO, NUMBERED, CHECKED = r"\text{so}\quad ", r"\qquad", r"\checkmark\ "


def latex(expr: Expr) -> str:
    """The TeX for an expression, a relation or a matrix.

    Parameters
    ----------
    expr
        What to typeset.

    Returns
    -------
    str
        The TeX, without dollar signs.

    Examples
    --------
    >>> from gridlib.symbolic import latex
    >>> from gridlib.symbolic.symbols import r, t, w
    >>> latex(w(t) - r(t))
    'w(t) - r(t)'
    """
    if isinstance(expr, Relation):
        return in_line(Printer(*expr.sides), expr)
    expr = sympify(expr)
    return Printer(expr).text(expr)


def width(expr: Expr) -> float:
    """A rough printed width, in characters."""
    if expr.is_Matrix:
        return sum(max(map(_width, expr[:, k])) + 2 for k in range(expr.cols))
    return _width(expr)


@lru_cache(maxsize=4096)
@simplifying()
def _width(expr: Expr) -> float:
    if isinstance(expr, Sum):
        return 3 * len(expr.limits) + width(expr.function)
    if expr.is_Add or isinstance(expr, Choice):
        return sum(width(term) + 1 for term in expr.args)
    if expr.is_Mul:
        below = [x.base for x in expr.args if x.is_Pow and x.exp.is_negative]
        above = [x for x in expr.args if not (x.is_Pow and x.exp.is_negative)]
        return max(sum(map(width, above)), sum(map(width, below)))
    if expr.is_Pow:
        return width(expr.base) + 1
    return len(re.sub(r"\\(tilde|hat|bar|math\w+)|[{}_^ ]|(?<=\\\w)[a-z]+|\\", "", latex(expr)))


def run_on(printer: Printer, sides: Sequence[Expr], signs: Sequence[str], room: float) -> str:
    """Each side after its sign, with a turn of the line whenever ``room`` is used up."""
    joint = BREAK if sum(map(width, sides)) > PHONE_WIDTH else " "
    text, used = "", 0.0
    for sign, side in zip(signs, sides, strict=True):
        for place, (term, expr) in enumerate(printer.terms(side)):
            if used > 12 and used + width(expr) > room:
                text, used = text + TURN, 4
            elif text:
                # A lone digit or letter would be stranded at the end of a line.
                text += joint if len(text) > 1 else " "
            text += f"{SIGNS[sign]} {term}" if sign and place == 0 else term
            used += width(expr) + 2
    return text


def in_line(printer: Printer, stated: Relation) -> str:
    """A relation with no turn of the line."""
    return run_on(printer, stated.sides, ["", *stated.signs], float("inf"))


def aligned(rows: Sequence[str], tag: int | str | None = None) -> str:
    """A display of ``rows``, numbered ``tag`` as a whole."""
    body = ROW_END.join(rows)
    if len(rows) > 1 or "&" in re.sub(r"\\begin\{pmatrix\}.*?\\end\{pmatrix\}", "", body):
        body = f"\\begin{{aligned}}\n{body}\n\\end{{aligned}}"
    return "\n".join(["$$", body, *([rf"\tag{{{tag}}}"] if tag else []), "$$"])


def _row(printer: Printer, stated: Relation, alone: bool) -> str:
    left, *rest = stated.sides
    if alone and sum(map(width, stated.sides)) <= LINE_WIDTH:
        return in_line(printer, stated)
    if width(left) > PHONE_WIDTH:
        return "&" + run_on(printer, stated.sides, ["", *stated.signs], LINE_WIDTH)
    return f"{printer.text(left)} &{run_on(printer, rest, stated.signs, LINE_WIDTH - width(left))}"


@dataclass(frozen=True)
class Line:
    """One line of a derivation. ``left`` is None where it continues the line above.

    A line is ``checked`` if it was proved, ``opens`` a chain of equations or inequalities,
    ``follows`` as a new relation after "so", and is ``numbered`` if it bears the paper's number.
    """

    left: Expr
    sign: str
    right: Expr
    reason: str
    checked: bool = True
    opens: bool = False
    follows: bool = False
    numbered: bool = False


def _as_text(reason: str) -> str:
    parts = reason.split("$")
    if len(parts) % 2 == 0 or re.search(r"[{}&%#_^\\]", "".join(parts[::2])):
        raise ValueError(f"the reason '{reason}' must be plain words, with maths between $ signs")
    return "".join(
        f"{{{part}}}" if place % 2 else rf"\text{{{part}}}"
        for place, part in enumerate(parts)
        if part
    )


def _chain_row(printer: Printer, line: Line, tag: int | str | None) -> str:
    if line.opens and width(line.left) > PHONE_WIDTH:
        start = run_on(printer, [line.left], [""], CHAIN_ROOM)
        return f"&{start}{ROW_END}{_chain_row(printer, replace(line, left=None, opens=False), tag)}"
    left = "" if line.left is None else run_on(printer, [line.left], [""], float("inf"))
    room = CHAIN_ROOM - (0 if line.left is None else min(width(line.left), PHONE_WIDTH))
    right = run_on(printer, [line.right], [line.sign], room)
    so = SO if line.follows else ""
    mark = CHECKED if line.checked else ""
    number = f"{NUMBERED}({tag})" if line.numbered else ""
    return f"{so}{left} &{right}{number}{REASON}{mark}{_as_text(line.reason)}".strip()


def with_reasons(printer: Printer, lines: Sequence[Line], tag: int | str | None) -> str:
    """A derivation as one display, with each line's reason beside it."""
    text = aligned([_chain_row(printer, line, tag) for line in lines])
    # A real tag would stand beside the middle row. This one only gives the site its anchor.
    return text if tag is None else text.replace("\n", f"\n% \\tag{{{tag}}}\n", 1)


@dataclass(frozen=True, repr=False)
class Display(Markdown):
    """Typeset formulas. Those that are not definitions are its ``relations``."""

    relations: tuple[Relation, ...] = ()


def _stated(item: Expr) -> Relation:
    if isinstance(item, tuple):
        if len(item) != 2:
            raise ValueError(f"an equation is a pair, not {len(item)} things: use relation()")
        return relation(item[0], "=", item[1])
    if isinstance(item, Relation | Rel):
        return relation(item)
    body, name = spelled_out(name_of(item)), name_of(item)
    return Relation((name(*name.indices), body), (":=",))


@simplifying()
def show(*items: Expr, tag: int | str | None = None) -> Display:
    r"""Typeset formulas as one display. It proves nothing.

    Parameters
    ----------
    items
        Definitions, relations, and pairs ``(left, right)``, which stand for equations.
    tag
        The paper's number.

    Returns
    -------
    Display
        A notebook shows it, and a ``Result`` takes it for its box.

    Examples
    --------
    >>> from gridlib.symbolic import show
    >>> from gridlib.symbolic.symbols import g_N
    >>> print(show(g_N).text)
    $$
    g_{\mathcal N} := \sum_{j=1}^{n} g_{j}
    $$
    """
    stated = [_stated(item) for item in items]
    printer = Printer(*(side for each in stated for side in each.sides))
    rows = [_row(printer, each, alone=len(stated) == 1) for each in stated]
    relations = tuple(each for each in stated if each.signs != (":=",))
    return Display(aligned(rows, tag), relations, metadata={"sympy": True})


@simplifying()
def problem(
    objective: Expr,
    *constraints: Expr,
    over: Expr,
    where: Sequence[Expr] = (),
    tag: int | str | None = None,
) -> Display:
    r"""Typeset the problem of making ``objective`` least. It proves nothing.

    Parameters
    ----------
    objective
        A definition, which is spelled out, or an expression.
    constraints
        The lines after "subject to", each as ``show`` takes it.
    over
        An entry of the variable. Its slot is left off, so ``nu(i, t)`` is user i's schedule.
    where
        Definitions to add at the end.
    tag
        The paper's number.

    Returns
    -------
    Display
        A notebook shows it.

    Examples
    --------
    >>> from gridlib.symbolic import problem
    >>> from gridlib.symbolic.symbols import bill, i, nu, on_demand, t
    >>> print(problem(bill(i), on_demand, over=nu(i, t)).text)
    $$
    \begin{aligned}
    \min_{\nu_{i}}\quad &u_{i}^f := \sum_{t=1}^{T} \pi(t) \nu_{i}(t) \\[0.4em]
    \text{subject to}\quad &\sum_{t=1}^{T} \nu_{i}(t) = g_{i}
    \end{aligned}
    $$
    """
    if not isinstance(over, Entry):
        raise ValueError(f"over must be an entry of the variable, such as nu(i, t), not {over!r}")
    is_definition = getattr(name_of(objective), "body", None) is not None
    goal = _stated(objective) if is_definition else Relation((sympify(objective),), ())
    groups = [goal], [_stated(item) for item in constraints], [_stated(item) for item in where]
    printer = Printer(*(side for group in groups for each in group for side in each.sides), over)
    variable = printer.text(over).partition("(")[0]
    labels = rf"\min_{{{variable}}}\quad ", r"\text{subject to}\quad ", r"\text{where}\quad "
    rows = []
    for label, group in zip(labels, groups, strict=True):
        for place, each in enumerate(group):
            line = run_on(printer, each.sides, ["", *each.signs], LINE_WIDTH - len("subject to"))
            rows.append(f"&{line}" if place else f"{label}&{line}")
    return Display(aligned(rows, tag), metadata={"sympy": True})
