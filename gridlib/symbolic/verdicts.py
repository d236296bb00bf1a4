"""Prove a statement for all n and T, refute it by a counterexample, or check it on cases."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import cycle
from typing import Any, Literal, Self

import numpy as np
from sympy import Rel, S, Tuple, sympify

from gridlib.claims import EXACT, NUMERICAL, SYMBOLIC, Check, CheckError, check
from gridlib.symbolic.algebra import NONNEGATIVE, POSITIVE, UNKNOWN, Algebra, require_in_range
from gridlib.symbolic.instances import Instance, evaluate, samples
from gridlib.symbolic.printer import Printer
from gridlib.symbolic.relations import Relation, relation
from gridlib.symbolic.terms import (
    SIZES,
    Expr,
    T,
    UnsupportedError,
    divisors_in,
    free_indices,
    is_named,
    n,
    names_in,
    simplifying,
    tidied,
    unknowns_in,
)
from gridlib.symbolic.typeset import Line, in_line, latex, show

Sign = Literal["nonnegative", "positive"] | None
_LEAST_SIGN = {None: UNKNOWN, "nonnegative": NONNEGATIVE, "positive": POSITIVE}
_AGAINST_ZERO = {"nonnegative": ">=", "positive": ">"}


@dataclass(frozen=True, repr=False)
class Established(Check):
    """Evidence on formulas. A ``Result`` looks for those of its box among the ``relations``."""

    relations: tuple[Relation, ...] = ()


class Refusal(Established):
    """A counterexample. The false formula is not displayed, lest a reader take it for true."""

    refutes = True

    def _repr_markdown_(self) -> str:
        return f"**False, as expected:** {self.what}"


@dataclass(frozen=True, repr=False)
class Proof(Established):
    """A relation that is proved for all n and T, with all that it rests on.

    ``relied_on`` are the unknowns whose declared sign it read, and ``divisors`` what it divided by.
    Only a chain of steps has ``lines`` and a ``tag``.
    """

    lines: tuple[Line, ...] = ()
    ends: tuple[Expr, str, Expr] = (S.Zero, "=", S.Zero)
    given: tuple[Expr, ...] = ()
    supposed: tuple[Relation, ...] = ()
    tag: int | str | None = None
    relied_on: frozenset[Expr] = frozenset()
    divisors: frozenset[Expr] = frozenset()

    def _repr_markdown_(self) -> tuple[str, dict[str, bool]]:
        return rf"$\checkmark$ {self.what}", {"sympy": True}

    @property
    def conclusion(self) -> Relation:
        """What the last line has shown."""
        return relation(*self.ends)

    def stating(self, stated: Relation, what: str, signs: Iterable[Expr]) -> Self:
        """This proof as a verdict lists it: ``stated``, its hypotheses and the declared ``signs``.

        Relations that merely repeat a hypothesis are dropped.
        """
        facts = [*self.supposed, *map(relation, self.given)]
        printer = Printer(*(side for each in (stated, *facts) for side in each.sides))
        note = conditions(printer, stated, facts, signs)
        formula = f"${in_line(printer, stated)}$" + (f", {note}" if note else "")
        new = tuple(each for each in self.relations if not any(fact.says(each) for fact in facts))
        trivial = is_trivial(stated, facts)
        return replace(self, what=what, formula=formula, relations=new, trivial=trivial)


def _varied_in(*expressions: Expr) -> set[Expr]:
    """The entries by which the ``expressions`` differentiate."""
    return {name.differentiates[1] for name in names_in(*expressions) if name.differentiates}


def _any_entry(printer: Printer, name: Expr) -> str:
    letters = {n: cycle("ijk"), T: cycle("tsu")}
    return printer.entry(name, [next(letters[size]) for size in name.sizes])


def _listed(items: Sequence[str]) -> str:
    *others, last = items
    return f"{', '.join(others)} and {last}" if others else last


def conditions(
    printer: Printer, stated: Relation, given: Sequence[Relation], relied_on: Iterable[Expr] = ()
) -> str:
    """The ranges and the hypotheses under which ``stated`` holds, in words and TeX.

    ``relied_on`` are the unknowns whose declared sign the proof may have used.
    """
    assumed = [side for fact in given for side in fact.sides]
    involved = [*stated.sides, *assumed]
    ranges = [
        rf"${printer.text(own.first)} \le {printer.text(own)} \le {printer.text(own.last)}$"
        for own in free_indices(Tuple(*involved))
        if own.first != 1 or own.last not in SIZES
    ]
    facts = [in_line(printer, fact) for fact in given]
    facts += sorted(f"{_any_entry(printer, name)} > 0" for name in relied_on if name.positive)
    # A hypothesis that ties two unknowns would seem to make one move with the other.
    tied = unknowns_in(*(side for side in assumed if not _varied_in(side)))
    varied = {f"${printer.text(x)}$" for x in _varied_in(*involved) if x.func in tied}
    notes = {
        "for %s": ranges,
        "given %s": [f"${fact}$" for fact in dict.fromkeys(facts)],
        "with all else held fixed in differentiating by %s": sorted(varied),
    }
    return ", ".join(words % _listed(items) for words, items in notes.items() if items)


def is_trivial(stated: Relation, given: Sequence[Relation]) -> bool:
    """Whether ``stated`` only repeats a side, a definition or a hypothesis."""

    def readings(side: Expr) -> set[Expr]:
        defined = is_named(side) and side.func.body is not None and side.args == side.func.indices
        named_only = defined and not side.differentiates
        return {tidied(side)} | (readings(side.func.body) if named_only else set())

    return all(
        bool(readings(link.sides[0]) & readings(link.sides[1]))
        or any(fact.says(link) for fact in given)
        for link in stated.links()
    )


def _unknowns(case: Instance) -> str:
    entries = [(name(*at), x) for (name, at), x in case.known.items() if name.body is None]
    return ", ".join(sorted(f"${latex(entry)} = {x}$" for entry, x in entries))


def _seek_counterexample(
    sides: Sequence[Expr], what: str, given: Sequence[Expr], sign: Sign, each: int
) -> None:
    """Raise if the statement is false in one of up to ``each`` instances of every small size."""
    tried = False
    for case, at, (left, right) in samples(sides, given, each):
        tried = True
        if left != right or (sign and left < 0) or (sign == "positive" and left == 0):
            printer = Printer(*at)
            place = {**case.sizes, **at}
            where = ", ".join(f"${printer.text(own)} = {k}$" for own, k in place.items())
            found = f"the sides are ${left}$ and ${right}$" if left != right else f"it is ${left}$"
            listed = _unknowns(case)
            data = f"\nThe unknowns are {listed}." if listed else ""
            raise CheckError(f"does not hold: {what}. At {where} {found}.{data}")
    if not tried:
        raise UnsupportedError("no small instance meets the hypotheses: do they conflict?")


def decide(left: Expr, right: Expr, what: str, given: tuple[Expr, ...], sign: Sign) -> None:
    """Raise as ``prove`` does, unless the algebra and a few small instances both agree."""
    sides = (left, right)
    algebra = Algebra(given)
    for side in sides:
        require_in_range(side, {})
    _seek_counterexample(sides, what, given, sign, each=1)
    if not (algebra.vanishes(*sides) and algebra.sign(right, {}) >= _LEAST_SIGN[sign]):
        _seek_counterexample(sides, what, given, sign, each=12)
        raise UnsupportedError(f"found neither a proof nor a counterexample: {what}")


def hypotheses(given: Iterable[Expr]) -> tuple[Expr, ...]:
    """Read ``given`` once, since an iterator cannot be read again."""
    return (given,) if isinstance(given, Rel) else tuple(given)


@simplifying()
def prove(
    left: Expr, right: Expr, what: str, given: Iterable[Expr] = (), sign: Sign = None
) -> Proof:
    r"""Prove ``left = right`` for all n, T, unknowns and free indices.

    Parameters
    ----------
    left, right
        The two sides.
    what
        The statement in words.
    given
        Hypotheses, in the forms that ``help(gridlib.symbolic)`` lists.
    sign
        Also prove that the value is "nonnegative" or "positive". That is read from the form of
        ``right``, so write it as a sum of squares or of terms of known sign.

    Returns
    -------
    Proof
        Evidence for a verdict. In ``using``, it gives its sign if it has one, or else its identity.

    Raises
    ------
    CheckError
        If the statement is false. The message holds an exact counterexample.
    UnsupportedError
        If there is neither a proof nor a counterexample.

    Examples
    --------
    >>> from gridlib.symbolic import prove
    >>> from gridlib.symbolic.symbols import g_N
    >>> print(prove(g_N, g_N, "the users need energy", sign="positive").formula)
    $g_{\mathcal N} > 0$, given $g_{i} > 0$
    """
    if sign not in list(_LEAST_SIGN):
        raise ValueError(f"sign must be 'nonnegative', 'positive' or None, not {sign!r}")
    left, right, given = sympify(left), sympify(right), hypotheses(given)
    decide(left, right, what, given, sign)
    stated = relation(left, "=", right)
    facts = [relation(fact) for fact in given]
    proved = [stated]
    if sign:
        proved += [relation(side, _AGAINST_ZERO[sign], 0) for side in (left, right)]
        stated = proved[1] if left == right else relation(left, "=", right, _AGAINST_ZERO[sign], 0)
    relied_on = frozenset(unknowns_in(left, right, *given) if sign else ())
    note = conditions(Printer(*stated.sides, *given), stated, facts, relied_on)
    proof = Proof(
        SYMBOLIC,
        what,
        relations=tuple(proved),
        ends=(left, _AGAINST_ZERO[sign], S.Zero) if sign else (left, "=", right),
        given=given,
        relied_on=relied_on,
        divisors=divisors_in(left, right),
    )
    heading = f"{what}, {note}" if note else what
    return proof.stating(stated, f"{heading}:\n\n{show(stated).text}", relied_on)


def refute(
    left: Expr, right: Expr, what: str, given: Iterable[Expr] = (), sign: Sign = None
) -> Check:
    """Find an exact counterexample to a statement, or raise.

    Parameters
    ----------
    left, right, what, given, sign
        As for ``prove``.

    Returns
    -------
    Check
        The counterexample. It supports no verdict but ``FAILS``.

    Examples
    --------
    >>> from gridlib.symbolic import n, refute
    >>> refute(n, 1, "there is one user").what
    'there is one user. At $n = 2$, $T = 2$ the sides are $2$ and $1$.'
    """
    try:
        prove(left, right, what, given, sign)
    except CheckError as error:
        found = str(error).removeprefix("does not hold: ").splitlines()[0]
        # With a sign, either of two statements may be the false one.
        stated = () if sign else (relation(left, "=", right),)
        return Refusal(EXACT, found, relations=stated)
    raise CheckError(f"was proved, but should have been refused: {what}")


@simplifying()
def verify(
    statement: Expr, cases: Iterable[Mapping[Expr, Any]], what: str, tolerance: float = 1e-9
) -> Check:
    """Check a relation on some cases, or raise ``CheckError``. It proves nothing.

    Parameters
    ----------
    statement
        An equation, an inequality or a ``relation``.
    cases
        Each is a ``data`` for ``evaluate``.
    what
        The statement in words.
    tolerance
        With floats, sides this close count as equal.

    Returns
    -------
    Check
        Evidence, which is exact if the data are.

    Examples
    --------
    >>> from gridlib.symbolic import relation, verify
    >>> from gridlib.symbolic.symbols import g, g_N, i
    >>> verify(relation(g(i), "<", g_N), [{g: [1, 2]}], "nobody needs it all")
    exact instances: nobody needs it all
    """
    stated = relation(statement)
    evidence = EXACT
    truths: dict[Relation, list[bool]] = {link: [] for link in stated.links()}
    for data in [cases] if isinstance(cases, Mapping) else cases:
        if any(x != x for value in data.values() for x in np.array(value, dtype=object).flat):
            raise ValueError(f"a case of '{what}' holds NaN, which is not a number to compare")
        for link, found in truths.items():
            sides = [np.ravel(evaluate(side, *link.indices, data=data)) for side in link.sides]
            rounded = any(side.dtype == float for side in sides)
            evidence = NUMERICAL if rounded else evidence
            for left, right in zip(*(side.tolist() for side in sides), strict=True):
                equal = left == right or (rounded and abs(left - right) <= tolerance)
                found.append(link.holds([0, 0] if equal else [left, right]))
    for found in truths.values():
        check(np.array(found, dtype=bool), what)
    return Established(evidence, what, trivial=is_trivial(stated, ()), relations=tuple(truths))
