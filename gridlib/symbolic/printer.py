"""Expressions as TeX in the paper's symbols, in the order in which they were written."""

import re
from collections.abc import Iterator
from typing import Any

from sympy import Integer, Mul, Pow, Sum, preorder_traversal, sympify
from sympy.printing.latex import LatexPrinter

from gridlib.symbolic.symbols import p, q
from gridlib.symbolic.terms import (
    SIZES,
    Choice,
    Entry,
    Expr,
    Index,
    Over,
    differs,
    is_named,
    simplifying,
    tidied,
)


def _is_divisor(factor: Expr) -> bool:
    return bool(factor.is_Pow and factor.exp.is_Integer and factor.exp < 0)


def _product(factors: list[Expr]) -> Expr:
    return Mul(*(factor for factor in factors if factor != 1), evaluate=False)


def _signed(expr: Expr) -> tuple[bool, Expr]:
    """Whether ``expr`` starts with a minus sign, and what follows that sign."""
    if expr.is_Number:
        return bool(expr < 0), abs(expr)
    if expr.is_Mul:
        negative, first = _signed(expr.args[0])
        if negative:
            return True, _product([first, *expr.args[1:]])
    return False, expr


def _bracketed(text: str) -> str:
    return rf"\left({text}\right)"


def _parts(expr: Expr) -> Iterator[Expr]:
    for part in preorder_traversal(expr):
        yield part
        for inner in part.differentiates if is_named(part) else ():
            yield from _parts(inner)


def _look(name: str) -> str:
    """A name without the braces and spaces that do not show in print."""
    return re.sub(r"[{} ]", "", name)


def _outline(name: str) -> str:
    """A name without its subscripts, superscripts, accents and what it holds in brackets."""
    before = None
    while name != before:
        before = name
        name = re.sub(r"([_^]?)\{([^{}]*)\}", lambda x: "" if x[1] else f" {x[2]} ", name)
        name = re.sub(r"\([^(){}]*\)|\[[^][{}]*\]|\\\|[^{}]*?\\\|", "", name)
    return re.sub(r"[_^] *(%s|\\[a-zA-Z]+|.)|\\(tilde|hat|bar|math[a-z]+)\b|'", "", name)


def _is_loose(name: str) -> bool:
    """Whether a name, such as "w - r", would fall apart beside a factor or after a minus."""
    return bool(re.search(r"[-+=<>/]|\\(pm|mp|sum|prod|min|max)", _outline(name)))


def _primed(name: str, primes: str) -> str:
    if primes and _is_loose(name):
        return _bracketed(name) + primes
    stem, bracket, rest = name.partition("(")
    return f"{{{stem}}}{primes}{bracket}{rest}" if primes else name


def _filled(template: str, places: list[str]) -> str:
    """A bare subscript holds one character, and a command runs on into a letter after it."""
    text, *pieces = template.split("%s")
    # An index outside every subscript and bracket, as in "2 %s", needs brackets of its own.
    exposed = "%s" in _outline(template)
    for place, piece in zip(places, pieces, strict=True):
        cut_short = text.rstrip().endswith(("_", "^")) and len(place) > 1
        runs_on = re.search(r"\\[a-zA-Z]+$", text) and place[0].isalpha()
        place = _bracketed(place) if exposed and _is_loose(place) else place
        text += (f"{{{place}}}" if cut_short or runs_on else place) + piece
    return text


def _has_usual_range(own: Expr) -> bool:
    """Whether a reader can tell the range unaided: all users, all slots, or all but the last."""
    return bool(own.first == 1 and (own.last in SIZES or own in (p, q)))


class Printer(LatexPrinter):  # type: ignore[misc]
    """Prints the ``expressions`` of one display. Primes part different things of one name."""

    printmethod = "_in_the_papers_symbols"

    def __init__(self, *expressions: Expr) -> None:
        super().__init__({"mat_delim": "("})
        self.primes: dict[Expr, str] = {}
        self.sorted_by_sympy = False
        taken = {size.name for size in SIZES}
        entries = [x for e in expressions for x in (list(e) if e.is_Matrix else [e])]
        for part in (part for entry in entries for part in _parts(entry)):
            named = is_named(part) and not part.differentiates
            if named or isinstance(part, Index):
                thing = part.func if named else part
                if thing not in self.primes:
                    name, primes = thing.latex if named else thing.name, ""
                    while _look(_primed(name, primes)) in taken:
                        primes += "'"
                    self.primes[thing] = primes
                    taken.add(_look(_primed(name, primes)))

    @simplifying()
    def text(self, expr: Expr) -> str:
        """The TeX for an expression, a relation or a matrix."""
        expr = sympify(expr)
        before = self.sorted_by_sympy
        is_single = not (expr.is_Matrix or expr.is_Relational)
        self.sorted_by_sympy = is_single and tidied(expr) == expr
        try:
            return str(self._print(expr))
        finally:
            self.sorted_by_sympy = before

    @simplifying()
    def terms(self, expr: Expr) -> list[tuple[str, Expr]]:
        """The TeX of each term of ``expr``, signed after the first, with the term itself."""
        if not expr.is_Add:
            return [(self.text(expr), expr)]
        self.sorted_by_sympy = tidied(expr) == expr
        return self._signed_terms(expr)

    def _terms(self, expr: Expr) -> list[Expr]:
        first, *rest = expr.args
        if len(rest) == 1 and not self.sorted_by_sympy:
            return [*self._terms(first), *rest] if first.is_Add else [first, *rest]
        # SymPy stores a number first, which suits 1 + 1/n but not n + 1.
        keep = len(rest) == 1 and (not first.is_Number or _is_divisor(rest[0]))
        terms = expr.args if keep else sorted(expr.as_ordered_terms(), key=lambda x: x.has(Sum))
        return sorted(terms, key=lambda term: _signed(term)[0])

    def _signed_terms(self, expr: Expr) -> list[tuple[str, Expr]]:
        found: list[tuple[str, Expr]] = []
        for term in self._terms(expr):
            negative, size = _signed(term)
            plus = "+ " if found else ""
            sign = "- " if negative else plus
            found.append((sign + self._operand(size), term))
        return found

    def _print_Add(self, expr: Expr, order: str | None = None) -> str:
        return " ".join(text for text, _ in self._signed_terms(expr))

    def _operand(self, expr: Expr) -> str:
        text = str(self._print(expr))
        loose = expr.is_Add or (is_named(expr) and _is_loose(expr.latex))
        return _bracketed(text) if loose or _signed(expr)[0] else text

    def _factors(self, expr: Expr) -> list[Expr]:
        """The factors in print order. A divisor divides all that stands before it."""
        if not expr.is_Mul:
            return [expr]
        if not self.sorted_by_sympy and (len(expr.args) == 2 or tidied(expr) != expr):
            return [*self._factors(expr.args[0]), *expr.args[1:]]
        number, rest = expr.as_coeff_Mul(rational=True)
        others = list(Mul.make_args(rest))
        below = [Pow(number.q, -1, evaluate=False)] if number.q != 1 else []
        below += [factor for factor in others if _is_divisor(factor)]
        # As in the paper, a fraction stands before a sum, not around it.
        sums = [factor for factor in others if isinstance(factor, Sum)]
        above = [factor for factor in others if factor not in below + sums]
        above.sort(key=lambda factor: factor.is_Add)
        return ([Integer(number.p)] if number.p != 1 else []) + above + below + sums

    def _ends_open(self, expr: Expr) -> bool:
        """Whether a factor after ``expr`` would seem to lie inside a sum or a minimum."""
        if expr.is_Mul:
            return self._ends_open(self._factors(expr)[-1])
        return isinstance(expr, Sum) or (
            isinstance(expr, Choice) and isinstance(expr.args[0], Over)
        )

    def _side_by_side(self, factors: list[Expr], text: str = "") -> str:
        if len(factors) == 1 and not text:
            return str(self._print(factors[0]))
        for place, factor in enumerate(factors, start=1):
            own = self._operand(factor)
            if place < len(factors) and self._ends_open(factor) and not _signed(factor)[0]:
                own = _bracketed(own)
            mixed_number = text[-1:].isdigit() and own.startswith(r"\frac") and own[6].isdigit()
            joint = r" \cdot " if own[0].isdigit() or mixed_number else " "
            text = text + joint + own if text else own
        return text or "1"

    def _print_Mul(self, expr: Expr) -> str:
        negative, size = _signed(expr)
        if negative:
            return f"- {self._operand(size)}"
        factors = self._factors(expr)
        text, above = "", []
        while factors:
            if not _is_divisor(factors[0]):
                above.append(factors.pop(0))
                continue
            below = []
            while factors and _is_divisor(factors[0]):
                base, exponent = factors.pop(0).args
                below.append(base if exponent == -1 else Pow(base, -exponent, evaluate=False))
            fraction = rf"\frac{{{self._side_by_side(above)}}}{{{self._side_by_side(below)}}}"
            text, above = f"{text} {fraction}".lstrip(), []
        return self._side_by_side(above, text)

    def _print_Pow(self, expr: Expr) -> str:
        if _is_divisor(expr):
            return self._print_Mul(expr)
        base, exponent = expr.args
        text = str(self._print(base))
        if is_named(base) and re.fullmatch(r" *(\\[a-zA-Z]+|\w?) *", _outline(text)):
            only_subscripted = re.fullmatch(r"\\?[A-Za-z]+_(\w|\{[^{}]*\})", text)
            text = text if only_subscripted else f"{{{text}}}"
        elif not (base.is_Symbol or (base.is_Integer and base >= 0)):
            text = _bracketed(text)
        return f"{text}^{{{self._print(exponent)}}}"

    def _print_Relational(self, expr: Expr) -> str:
        sign = SIGNS[expr.rel_op.replace("==", "=")]
        return f"{self.text(expr.lhs)} {sign} {self.text(expr.rhs)}"

    def _print_MatrixBase(self, expr: Expr) -> str:
        rows = r" \\ ".join(" & ".join(map(self.text, row)) for row in expr.tolist())
        return rf"\begin{{pmatrix}}{rows}\end{{pmatrix}}"

    def _print_AppliedUndef(self, expr: Expr, exp: str | None = None) -> str:
        if not is_named(expr):
            return str(self._print_Function(expr, exp))
        if expr.differentiates:
            return self._derivative(expr)
        places = [tidied(value) for value in expr.args]
        # Two places side by side, as in C_{pq}, would run together if one were T - 1 or 12.
        crowded = any(not (x.is_Symbol or (x.is_Integer and 0 <= x < 10)) for x in places)
        return self.entry(expr.func, [self.text(place) for place in places], crowded)

    def entry(self, name: Expr, places: list[str], crowded: bool = False) -> str:
        """The TeX for an unknown or a definition, given the TeX of its indices."""
        template = _primed(name.latex, self.primes.get(name, ""))
        return _filled(template.replace("%s%s", "%s,%s") if crowded else template, places)

    def _derivative(self, expr: Expr) -> str:
        varying, entry = expr.func.differentiates
        pairs = zip(expr.func.indices, map(tidied, expr.args), strict=True)
        moved = {old: new for old, new in pairs if old != new}
        # New indices go into a name. A sum might capture them, so elsewhere they follow a bar.
        if is_named(varying):
            varying = varying.xreplace(moved)
            entry = entry.xreplace(moved)
            moved = {}
        above, below = self.text(varying), self._operand(entry)
        above = above if is_named(varying) and not _is_loose(varying.latex) else _bracketed(above)
        text = rf"\frac{{\partial {above}}}{{\partial {below}}}"
        at = ", ".join(f"{self.text(old)} = {self.text(new)}" for old, new in moved.items())
        return rf"\left.{text}\right|_{{{at}}}" if at else text

    def _print_Dummy(self, expr: Expr) -> str:
        return str(expr.name + self.primes.get(expr, ""))

    def _print_KroneckerDelta(self, expr: Expr) -> str:
        # The paper keeps the letter delta for the forecast error.
        return "[{} = {}]".format(*(self.text(tidied(side)) for side in expr.args))

    def _print_Sum(self, expr: Expr) -> str:
        body, signs = expr.function, []
        for summed, first, last in reversed(expr.limits):
            name = self._print(summed)
            limits = f"_{{{name}={self.text(first)}}}^{{{self.text(last)}}}"
            factors = list(Mul.make_args(body))
            skips = [x for x in factors if x.func == differs and x.args[0] == summed]
            if skips and (first, last) == (summed.first, summed.last) and _has_usual_range(summed):
                factors.remove(skips[0])
                body = _product(factors)
                limits = rf"_{{{name} \ne {self.text(skips[0].args[1])}}}"
            signs.append(rf"\sum{limits}")
        return " ".join([*signs, self._operand(body)])

    def _print_Choice(self, expr: Expr, **_: Any) -> str:
        if isinstance(expr.args[0], Over):
            body, own = expr.args[0].args
            ends = (own,) if _has_usual_range(own) else (own.first, own, own.last)
            below = r" \le ".join(map(self.text, ends))
            return f"{expr.command}_{{{below}}} {self._operand(body)}"
        return str(expr.command + _bracketed(r",\; ".join(map(self._print, expr.args))))

    _print_Least = _print_Greatest = _print_Clip = _print_Choice


def _for_sympy(entry: Expr, printer: Any, exp: str | None = None) -> str:
    text = Printer(entry).text(entry)
    if exp is None:
        return _bracketed(text) if _is_loose(entry.latex) else text
    return f"{_bracketed(text)}^{{{exp}}}"


# SymPy's own printer, which shows a bare expression in a notebook, asks each entry for its TeX.
Entry._latex = _for_sympy

SIGNS = {"=": "=", ":=": ":=", "!=": r"\ne", ">=": r"\ge", ">": ">", "<=": r"\le", "<": "<"}
