"""Prove a statement for all n and T, refute it by a counterexample, or check it on cases."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import cycle
from typing import Any, Literal

import numpy as np
from sympy import Eq, Tuple, sympify

from gridlib.claims import EXACT, NUMERICAL, SYMBOLIC, Check, CheckError, check
from gridlib.symbolic.algebra import NONNEGATIVE, POSITIVE, Algebra, require_in_range
from gridlib.symbolic.instances import Instance, evaluate, samples
from gridlib.symbolic.printer import Printer
from gridlib.symbolic.relations import Relation, relation
from gridlib.symbolic.terms import (
    SIZES,
    Expr,
    T,
    UnsupportedError,
    is_named,
    n,
    simplifying,
    tidied,
    unknowns_in,
)
from gridlib.symbolic.typeset import in_line, latex, show

Sign = Literal["nonnegative", "positive"] | None
_SIGNS = {None: (0, ""), "nonnegative": (NONNEGATIVE, ">="), "positive": (POSITIVE, ">")}


@dataclass(frozen=True, repr=False)
class Established(Check):
    """Evidence on formulas. A ``Result`` looks for those of its box among the ``relations``."""

    relations: tuple[Relation, ...] = ()

    def _repr_markdown_(self) -> Any:
        if self.refutes:
            # The false formula is not displayed, lest a reader take it for true.
            return f"**False, as expected:** {self.what}"
        if self.evidence != SYMBOLIC:
            return super()._repr_markdown_()
        return rf"$\checkmark$ {self.what}", {"sympy": True}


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

    ``relied_on`` are unknowns whose declared sign may matter, whatever ``stated`` mentions.
    """
    ranges = [
        rf"${printer.text(own.first)} \le {printer.text(own)} \le {printer.text(own.last)}$"
        for own in stated.indices
        if own.first != 1 or own.last not in SIZES
    ]
    notes = [f"for {_listed(ranges)}"] if ranges else []
    facts = [in_line(printer, fact) for fact in given]
    signed = {*relied_on}
    if set(stated.signs) != {"="}:
        signed |= unknowns_in(Tuple(*stated.sides))
    facts += sorted(f"{_any_entry(printer, name)} > 0" for name in signed if name.positive)
    assumed = [f"${fact}$" for fact in dict.fromkeys(facts)]
    return ", ".join(notes + ([f"given {_listed(assumed)}"] if assumed else []))


def with_conditions(
    stated: Relation, given: Sequence[Relation], relied_on: Iterable[Expr] = ()
) -> str:
    """A formula and its hypotheses on one line, as a verdict lists it."""
    printer = Printer(*(side for each in (stated, *given) for side in each.sides))
    note = conditions(printer, stated, given, relied_on)
    return f"${in_line(printer, stated)}$" + (f", {note}" if note else "")


@simplifying()
def is_trivial(stated: Relation, given: Sequence[Relation]) -> bool:
    """Whether ``stated`` only repeats a side, a definition or a hypothesis."""

    def readings(side: Expr) -> set[Expr]:
        defined = is_named(side) and side.func.body is not None and side.args == side.func.indices
        named_only = defined and not hasattr(side.func, "differentiates")
        return {tidied(side)} | (readings(side.func.body) if named_only else set())

    return all(
        bool(readings(link.sides[0]) & readings(link.sides[1]))
        or any(fact.says(link) for fact in given)
        for link in stated.links()
    )


def not_assumed(reached: Iterable[Relation], given: Sequence[Relation]) -> tuple[Relation, ...]:
    """Those of ``reached`` that do not merely repeat a hypothesis."""
    return tuple(each for each in reached if not any(fact.says(each) for fact in given))


def _unknowns(case: Instance) -> str:
    entries = [(name(*at), x) for (name, at), x in case.known.items() if name.body is None]
    return ", ".join(sorted(f"${latex(entry)} = {x}$" for entry, x in entries))


def _counterexample(sides: Sequence[Expr], given: Sequence[Expr], sign: Sign, each: int) -> str:
    """Describe an instance where the statement is false; empty if those tried all agree."""
    tried = False
    for case, at, (left, right) in samples(sides, given, each):
        tried = True
        if left != right or (sign and left < 0) or (sign == "positive" and left == 0):
            printer, place = Printer(*at), {**case.sizes, **at}
            where = ", ".join(f"${printer.text(own)} = {k}$" for own, k in place.items())
            found = f"the sides are ${left}$ and ${right}$" if left != right else f"it is ${left}$"
            data = _unknowns(case)
            return f"At {where} {found}." + (f"\nThe unknowns are {data}." if data else "")
    if not tried:
        raise UnsupportedError("no small instance meets the hypotheses: do they conflict?")
    return ""


def decide(left: Expr, right: Expr, what: str, given: tuple[Expr, ...], sign: Sign) -> None:
    """Raise as ``prove`` does, unless the algebra and a few small instances both agree."""
    sides, algebra = (left, right), Algebra(given)
    for side in sides:
        require_in_range(side, {})
    if found := _counterexample(sides, given, sign, each=1):
        raise CheckError(f"does not hold: {what}. {found}")
    if algebra.vanishes(*sides) and algebra.sign(right, {}) >= _SIGNS[sign][0]:
        return
    if found := _counterexample(sides, given, sign, each=12):
        raise CheckError(f"does not hold: {what}. {found}")
    raise UnsupportedError(f"found neither a proof nor a counterexample: {what}")


def hypotheses(given: Iterable[Expr]) -> tuple[Expr, ...]:
    """Read ``given`` once, since an iterator cannot be read again."""
    return (given,) if isinstance(given, Eq) or hasattr(given, "rel_op") else tuple(given)


@simplifying()
def prove(
    left: Expr, right: Expr, what: str, given: Iterable[Expr] = (), sign: Sign = None
) -> Check:
    """Prove ``left = right`` for all n, T, unknowns and free indices that meet ``given``.

    With ``sign``, also prove that the value has that sign. It is read from the form of ``right``,
    so write that as a sum of squares or of terms of known sign.

    Raises
    ------
    CheckError
        If the statement is false. The message holds an exact counterexample.
    UnsupportedError
        If there is neither a proof nor a counterexample.
    """
    if sign not in list(_SIGNS):
        raise ValueError(f"sign must be 'nonnegative', 'positive' or None, not {sign!r}")
    left, right, given = sympify(left), sympify(right), hypotheses(given)
    decide(left, right, what, given, sign)
    stated, facts = relation(left, "=", right), [relation(fact) for fact in given]
    proved = [stated]
    if sign:
        proved += [relation(side, _SIGNS[sign][1], 0) for side in (left, right)]
        stated = proved[1] if left == right else relation(left, "=", right, _SIGNS[sign][1], 0)
    signed = unknowns_in(Tuple(*given)) if sign else set()
    note = conditions(Printer(*stated.sides, *given), stated, facts, signed)
    return Established(
        SYMBOLIC,
        f"{what}{', ' if note else ''}{note}:\n\n{show(stated).text}",
        formula=with_conditions(stated, facts, signed),
        trivial=is_trivial(stated, facts),
        relations=not_assumed(proved, facts),
    )


def refute(
    left: Expr, right: Expr, what: str, given: Iterable[Expr] = (), sign: Sign = None
) -> Check:
    """Require ``prove`` to refuse the statement as false, and show the counterexample."""
    try:
        prove(left, right, what, given, sign)
    except CheckError as error:
        found = str(error).removeprefix("does not hold: ").splitlines()[0]
        stated = relation(left, _SIGNS[sign][1], 0) if sign else relation(left, "=", right)
        return Established(EXACT, found, refutes=True, relations=(stated,))
    raise CheckError(f"was proved, but should have been refused: {what}")


@simplifying()
def verify(
    statement: Expr, cases: Iterable[Mapping[Expr, Any]], what: str, tolerance: float = 1e-9
) -> Check:
    """Check a relation on ``cases``, each a ``data`` for ``evaluate``. It proves nothing.

    The check is exact if the data are. With floats, each side may be off by ``tolerance``.
    """
    stated, evidence = relation(statement), EXACT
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
