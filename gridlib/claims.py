"""Checks that raise when they fail, and the verdicts that the book's ledger is built from."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from gridlib.display import filled, number

SYMBOLIC, EXACT, NUMERICAL = "symbolic (all n and T)", "exact instances", "numerical"
ARGUED, CITED = "argued", "cited"
HEADINGS = {
    SYMBOLIC: "Proved for all $n$ and $T$",
    EXACT: "Checked exactly",
    NUMERICAL: "Checked numerically",
    ARGUED: "Argued",
    CITED: "Cited",
}
EVIDENCE = tuple(HEADINGS)

HOLDS, REMARK = "holds", "holds with a remark"
FITTED, FAILS = "consistent (fitted curves)", "does not hold as stated"
UNJUDGED = "not judged"
VERDICTS = (HOLDS, REMARK, FITTED, FAILS, UNJUDGED)

QUOTED, TYPED = "In the text: ", "Typed in the text: "
# In one of the book's chapters, these take the phrases that would otherwise be printed.
listeners: list[Callable[[str, Sequence[Any]], None]] = []


class CheckError(AssertionError):
    """A statement was checked and did not hold."""


@dataclass(frozen=True, repr=False)
class Check:
    """One piece of evidence.

    Attributes
    ----------
    evidence
        Its kind.
    what
        What it shows, as Markdown.
    formula
        The formula that it established, with its hypotheses, as a verdict lists it.
    trivial
        Whether it only says that a thing equals itself. A verdict does not count it.
    """

    evidence: str
    what: str
    formula: str = ""
    trivial: bool = False

    def __repr__(self) -> str:
        return f"{self.evidence}: {self.what}"

    def _repr_markdown_(self) -> Any:
        return f"*{HEADINGS[self.evidence]}:* {self.what}"


def check(condition: Any, what: str, evidence: str = NUMERICAL) -> Check:
    """Raise unless ``condition``, a truth value or a non-empty array of them, is all true."""
    truth = np.asarray(condition)
    if truth.dtype != bool or truth.size == 0:
        raise TypeError(f"the check '{what}' needs truth values, not {condition!r}")
    if not truth.all():
        raise CheckError(f"does not hold: {what}")
    return Check(evidence, what)


def exact(condition: Any, what: str) -> Check:
    """Check a condition that was computed in integers or rationals."""
    return check(condition, what, EXACT)


def close(actual: ArrayLike, expected: ArrayLike, what: str, tolerance: float = 1e-9) -> Check:
    """Raise unless every entry is within the absolute ``tolerance`` of the expected one."""
    left, right = np.asarray(actual, dtype=float), np.asarray(expected, dtype=float)
    if right.ndim and left.shape != right.shape:
        raise CheckError(f"does not hold: {what} (shapes {left.shape} and {right.shape})")
    error = np.abs(left - right).max()
    if not error <= tolerance:
        raise CheckError(f"does not hold: {what} (off by {error:.3g}, allowed {tolerance:.3g})")
    return Check(NUMERICAL, what)


def printed(value: float, text: str, what: str) -> Check:
    """Raise unless ``value`` rounds to the number ``text``, to the digits that it shows.

    >>> printed(2 / 3, "0.67", "the share")
    numerical: the share is 0.67
    """
    rounded = number(value, len(text.partition(".")[2]))
    if rounded.replace(",", "") != text.replace(",", ""):
        raise CheckError(f"does not hold: {what} is {rounded}, not {text}")
    return Check(NUMERICAL, f"{what} is {text}")


def quoted(phrase: str, *values: Any) -> None:
    """Tie a phrase of a chapter's prose to the ``values`` that fill its fields.

    Syncing the chapter fails unless the prose holds the phrase that this prints.
    ``gridlib.display.filled`` explains the fields.

    >>> quoted("the users take {} at a cost of {:.2f}", [3, 1], 2 / 3)
    In the text: the users take (3, 1) at a cost of 0.67
    """
    if not values:
        raise ValueError(f"'{phrase}' quotes no value: use typed() if no cell computes it")
    for listener in listeners:
        listener(phrase, values)
    if not listeners:
        print(f"{QUOTED}{' '.join(filled(phrase, *values).split())}")


def typed(*phrases: str) -> None:
    """Declare phrases of a chapter's prose whose numbers no cell computes, such as a year."""
    if listeners:
        return
    for phrase in phrases:
        print(f"{TYPED}{' '.join(phrase.split())}")


def argued(what: str) -> Check:
    """A step that is written out in prose, and that no machine checks."""
    return Check(ARGUED, what)


def cited(what: str) -> Check:
    """A theorem that is taken from the literature."""
    return Check(CITED, what)


@contextmanager
def refused(what: str, error: type[Exception] = CheckError) -> Iterator[None]:
    """Require the block to raise ``error``: the evidence that a check is able to fail.

    >>> with refused("one equals two"):
    ...     close(1, 2, "equal")
    False, as expected: one equals two
    """
    try:
        yield
    except error:
        print(f"False, as expected: {what}")
    else:
        raise CheckError(f"was accepted, but should have been refused: {what}")


@dataclass(frozen=True, repr=False)
class Claim:
    """A row of the ledger. The book reads it from the metadata of the cell's output."""

    id: str
    statement: str
    verdict: str
    evidence: tuple[str, ...]
    covers: str = ""
    prose: str = ""
    uses: tuple[str, ...] = ()
    formulas: tuple[str, ...] = ()
    boxed: str = ""
    formal: Sequence[str] = ()
    name: str = ""

    def __repr__(self) -> str:
        return f"{self.id}: {self.verdict} [{', '.join(self.evidence)}]"

    def _repr_markdown_(self) -> tuple[str, dict[str, Any]]:
        news = self.statement.removeprefix(self.boxed).strip()
        parts = [f"**{self.name or self.id}: {self.verdict}.** {news}".strip()]
        if self.formal:
            theorems = ", ".join(f"`{theorem}`" for theorem in self.formal)
            parts.append(f"Lean proves the whole claim, as {theorems}.")
        if self.covers:
            parts.append(f"SymPy proves {self.covers}{':' if self.formulas else '.'}")
        if self.formulas:
            parts.append("\n".join(f"- {formula}" for formula in self.formulas))
        in_prose = "On this page, in prose" if self.formal else "In prose only"
        notes = [f"{in_prose}: {self.prose}."] if self.prose else []
        notes += [f"It uses {', '.join(self.uses)}."] if self.uses else []
        parts.append(" ".join([*notes, f"Evidence: {', '.join(self.evidence)}."]))
        row = {key: getattr(self, key) for key in ("id", "statement", "verdict", "covers", "prose")}
        row |= {key: list(getattr(self, key)) for key in ("evidence", "uses", "formal")}
        return "\n\n".join(parts), {"claim": row}


def record(
    id: str,
    statement: str,
    verdict: str,
    *checks: Check,
    covers: str = "",
    uses: Sequence[str] = (),
    formal: Sequence[str] = (),
) -> Claim:
    """Give a verdict on a claim. The evidence is read off the checks; one must have run.

    ``covers`` says in a phrase what SymPy proves, and ``uses`` names the claims that the proof
    invokes. What is only prose is read off the ``argued`` and ``cited`` checks.
    """
    if verdict not in VERDICTS:
        raise ValueError(f"the verdict on {id} must be one of {VERDICTS}, not {verdict!r}")
    if not all(isinstance(item, Check) and item.evidence in EVIDENCE for item in checks):
        raise TypeError(f"the evidence for {id} must be results of checks")
    for option, names in {"uses": uses, "formal": formal}.items():
        if isinstance(names, str):
            raise TypeError(f"{option} must be a list of names, not the one string {names!r}")
    counted = [item for item in checks if not item.trivial]
    kinds = {item.evidence for item in counted}
    if not (kinds if verdict == UNJUDGED else kinds - {ARGUED, CITED}):
        raise CheckError(f"{id} has no check that ran, or only such as prove(x, x)")
    if covers and SYMBOLIC not in kinds:
        raise CheckError(f"{id} says that SymPy proves {covers}, but has no symbolic evidence")
    in_words = [
        item.what + " (cited)" * (item.evidence == CITED)
        for item in counted
        if item.evidence in (ARGUED, CITED)
    ]
    proved = [item.formula for item in counted if item.formula and item.evidence == SYMBOLIC]
    return Claim(
        id,
        statement,
        verdict,
        tuple(kind for kind in EVIDENCE if kind in kinds),
        covers=covers,
        prose="; ".join(in_words),
        uses=tuple(uses),
        formal=tuple(formal),
        formulas=tuple(dict.fromkeys(proved)),
    )
