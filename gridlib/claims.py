"""Checks that raise when they fail, and the verdicts that the book's ledger is built from."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, ClassVar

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

FOLD = "<details><summary>Checks behind this verdict</summary>"
QUOTED, TYPED = "In the text: ", "Typed in the text: "
# In one of the book's chapters, these take the phrases that would otherwise be printed.
listeners: list[Callable[[str, Sequence[Any]], None]] = []


class CheckError(AssertionError):
    """A statement was checked and did not hold."""


class _ShapeError(CheckError):
    """Two arrays could not be compared. That is a slip in a check, and refutes nothing."""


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
    refutes
        Whether it is a counterexample, which supports no verdict but ``FAILS``.
    """

    evidence: str
    what: str
    formula: str = ""
    trivial: bool = False
    refutes: ClassVar[bool] = False

    def __repr__(self) -> str:
        return f"{self.evidence}: {self.what}"

    def _repr_markdown_(self) -> Any:
        return f"*{HEADINGS[self.evidence]}:* {self.what}"


class Refused(Check):
    """A wrong variant that raised, as it should. It shows that a check is able to fail."""

    refutes = True


Covers = str | Mapping[str, Check]


def check(condition: Any, what: str, evidence: str = NUMERICAL) -> Check:
    """Raise ``CheckError`` unless a condition is true.

    Parameters
    ----------
    condition
        A truth value, or a non-empty array of them that must all be true.
    what
        The condition in words, as a statement.
    evidence
        Its kind: ``NUMERICAL``, or ``EXACT`` if no float was involved.

    Returns
    -------
    Check
        Evidence for ``record``.

    Examples
    --------
    >>> import numpy as np
    >>> from gridlib.claims import check
    >>> check(np.array([3, 1]) > 0, "both slots are used")
    numerical: both slots are used
    """
    truth = np.asarray(condition)
    if truth.dtype != bool or truth.size == 0:
        raise TypeError(f"the check '{what}' needs truth values, not {condition!r}")
    if not truth.all():
        raise CheckError(f"does not hold: {what}")
    return Check(evidence, what)


def exact(condition: Any, what: str) -> Check:
    """Check a condition that was computed in integers or rationals.

    Parameters
    ----------
    condition
        A truth value, or a non-empty array of them.
    what
        The statement that is checked, in words.

    Returns
    -------
    Check
        Evidence for ``record``.

    Examples
    --------
    >>> from gridlib.claims import exact
    >>> exact(1 + 2 == 3, "the demands add up").what
    'the demands add up'
    """
    return check(condition, what, EXACT)


def close(actual: ArrayLike, expected: ArrayLike, what: str, tolerance: float = 1e-9) -> Check:
    """Raise ``CheckError`` unless numbers are as expected.

    Parameters
    ----------
    actual, expected
        Arrays of one shape. One expected number stands for every entry.
    what
        The agreement in words, as a statement.
    tolerance
        The absolute error that each entry may have.

    Returns
    -------
    Check
        Numerical evidence for ``record``.

    Examples
    --------
    >>> from gridlib.claims import close
    >>> close([0.1 + 0.2, 0.3], 0.3, "the supply is flat")
    numerical: the supply is flat
    """
    left, right = np.asarray(actual, dtype=float), np.asarray(expected, dtype=float)
    if right.ndim and left.shape != right.shape:
        raise _ShapeError(f"does not hold: {what} (shapes {left.shape} and {right.shape})")
    if left.size == 0:
        raise ValueError(f"the check '{what}' has no numbers to compare")
    error = np.abs(left - right).max()
    if not error <= tolerance:
        raise CheckError(f"does not hold: {what} (off by {error:.3g}, allowed {tolerance:.3g})")
    return Check(NUMERICAL, what)


def printed(value: float, text: str, what: str) -> Check:
    """Raise unless ``value`` rounds to the number ``text``, to the digits that it shows.

    Parameters
    ----------
    value
        The computed number.
    text
        The number as it was printed.
    what
        What the number is.

    Returns
    -------
    Check
        Evidence for ``record``.

    Examples
    --------
    >>> from gridlib.claims import printed
    >>> printed(2 / 3, "0.67", "the share")
    numerical: the share is 0.67
    """
    rounded = number(value, len(text.partition(".")[2]))
    if rounded.replace(",", "").replace("−", "-") != text.replace(",", "").replace("−", "-"):
        raise CheckError(f"does not hold: {what} is {rounded}, not {text}")
    return Check(NUMERICAL, f"{what} is {text}")


def quoted(phrase: str, *values: Any) -> None:
    """Tie a phrase of a chapter's prose to the ``values`` that fill its fields.

    Syncing the chapter fails unless the prose holds the phrase that this prints.
    ``gridlib.display.filled`` explains the fields.

    Parameters
    ----------
    phrase
        Words of the prose, with a field for each value.
    *values
        The computed numbers.

    Examples
    --------
    >>> from gridlib.claims import quoted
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
    """Declare phrases of a chapter's prose whose numbers no cell computes, such as a year.

    Parameters
    ----------
    *phrases
        Words of the prose, with their numbers as they stand there.

    Examples
    --------
    >>> from gridlib.claims import typed
    >>> typed("the year 2016")
    Typed in the text: the year 2016
    """
    if listeners:
        return
    for phrase in phrases:
        print(f"{TYPED}{' '.join(phrase.split())}")


def argued(what: str) -> Check:
    """A step that is written out in prose, and that no machine checks.

    Parameters
    ----------
    what
        The step, in words.

    Returns
    -------
    Check
        Evidence for ``record``.

    Examples
    --------
    >>> from gridlib.claims import ARGUED, argued
    >>> argued("that a bowl has one lowest point").evidence == ARGUED
    True
    """
    return Check(ARGUED, what)


def cited(what: str) -> Check:
    """A theorem that is taken from the literature.

    Parameters
    ----------
    what
        The theorem, in words.

    Returns
    -------
    Check
        Evidence for ``record``.

    Examples
    --------
    >>> from gridlib.claims import CITED, cited
    >>> cited("Banach's fixed-point theorem").evidence == CITED
    True
    """
    return Check(CITED, what)


@contextmanager
def refused(what: str, error: type[Exception] = CheckError) -> Iterator[Check]:
    """Require the block to raise ``error``: the evidence that a check is able to fail.

    Parameters
    ----------
    what
        The false statement that the block tries.
    error
        The kind of error that it must raise.

    Yields
    ------
    Check
        For ``record``, which lists it under the verdict. It never counts as evidence.

    Examples
    --------
    >>> from gridlib.claims import close, refused
    >>> with refused("one equals two"):
    ...     close(1, 2, "equal")
    False, as expected: one equals two
    """
    try:
        yield Refused(NUMERICAL, what, trivial=True)
    except _ShapeError:
        raise
    except error:
        print(f"False, as expected: {what}")
    else:
        raise CheckError(f"this was expected to fail, but it holds: {what}")


@dataclass(frozen=True, repr=False)
class Claim:
    """A row of the ledger, as ``record`` makes it. The book reads it from the cell's output.

    Attributes
    ----------
    id, statement, verdict, uses, formal
        As they were given to ``record``.
    evidence
        The kinds of evidence that counted, strongest first.
    covers, formulas
        What SymPy proves, in words and as formulas.
    prose
        The steps that are only argued or cited.
    boxed, name, caveat
        For the verdict's box: the words that a ``Result`` has shown already, the name to show in
        place of the id, and a limit of the evidence.
    checks
        A line of Markdown for each check that passed, and for each wrong variant that was refused.
    """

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
    caveat: str = ""
    checks: tuple[str, ...] = ()

    def __repr__(self) -> str:
        return f"{self.id}: {self.verdict} [{', '.join(self.evidence)}]"

    def _repr_markdown_(self) -> tuple[str, dict[str, Any]]:
        news = self.statement.removeprefix(self.boxed).strip()
        parts = [f"**{self.name or self.id}: {self.verdict}.** {news}".strip()]
        if self.formal:
            theorems = ", ".join(f"`{theorem}`" for theorem in self.formal)
            proved = "the counterexample" if self.verdict == FAILS else "the whole claim"
            parts.append(f"Lean proves {proved}, as {theorems}.")
        in_prose = "On this page, in prose" if self.formal else "In prose only"
        notes = [self.caveat] if self.caveat else []
        notes += [f"{in_prose}: {self.prose}."] if self.prose else []
        notes += [f"It uses {', '.join(self.uses)}."] if self.uses else []
        parts.append(" ".join([*notes, f"Evidence: {', '.join(self.evidence)}."]))
        if self.checks:
            lines = "\n".join(f"- {line}" for line in self.checks)
            parts += [FOLD, lines, "</details>"]
        row = {key: getattr(self, key) for key in ("id", "statement", "verdict", "covers", "prose")}
        row |= {key: list(getattr(self, key)) for key in ("evidence", "uses", "formal")}
        return "\n\n".join(parts), {"claim": row}


def supporting(verdict: str, checks: Sequence[Check], covers: Covers = "") -> list[Check]:
    """Those of the ``checks``, and of the proofs in ``covers``, that count towards ``verdict``.

    Parameters
    ----------
    verdict, checks, covers
        As for ``record``.

    Returns
    -------
    list of Check
        All but those that are trivial and, unless the verdict is ``FAILS``, the counterexamples.

    Examples
    --------
    >>> from gridlib.claims import EXACT, HOLDS, Check, exact, supporting
    >>> supporting(HOLDS, [Check(EXACT, "x is x", trivial=True), exact(2 > 1, "two is more")])
    [exact instances: two is more]
    """
    passed = [*(covers.values() if isinstance(covers, Mapping) else ()), *checks]
    if not all(isinstance(item, Check) and item.evidence in EVIDENCE for item in passed):
        raise TypeError("each piece of evidence must be the result of one check or proof")
    return [item for item in passed if not item.trivial and (verdict == FAILS or not item.refutes)]


def _lines(verdict: str, checks: Sequence[Check], formulas: Sequence[str]) -> tuple[str, ...]:
    """What ran, for the fold under a verdict: the proofs, the other checks, the refusals."""
    refusal = "Shown to be false" if verdict == FAILS else "Wrong variant refused"
    computed = [item for item in checks if item.evidence in (EXACT, NUMERICAL)]
    passed = [item for item in computed if not item.refutes and not item.trivial]
    lines = [f"*{HEADINGS[SYMBOLIC]}:* {formula}" for formula in formulas]
    lines += [f"*{HEADINGS[item.evidence]}:* {item.what}" for item in passed]
    lines += [f"*{refusal}:* {item.what}" for item in computed if item.refutes]
    return tuple(dict.fromkeys(" ".join(line.split()) for line in lines))


def record(
    id: str,
    statement: str,
    verdict: str,
    *checks: Check,
    covers: Covers = "",
    uses: Sequence[str] = (),
    formal: Sequence[str] = (),
) -> Claim:
    """Give a verdict on a claim. The kinds of evidence are read off the checks.

    Parameters
    ----------
    id, statement
        The claim's name in the ledger, and the claim in words.
    verdict
        One of ``VERDICTS``. All but ``UNJUDGED`` need a check that ran.
    checks
        The evidence, which the verdict lists. ``prove(x, x, ...)`` does not count, and a
        ``refute`` only for ``FAILS``.
    covers
        Proofs under the words that describe them, as in ``{"the cost (18)": cost}``. They count
        as checks. A plain string is tied to no proof, and is shown as an unchecked summary.
    uses
        The ids of the claims that the proof invokes.
    formal
        The Lean theorems that prove the whole claim or, for ``FAILS``, its counterexample.

    Returns
    -------
    Claim
        A notebook shows it as the verdict's box.

    Examples
    --------
    >>> from gridlib.claims import HOLDS, exact, record
    >>> record("Sum", "Two and two make four.", HOLDS, exact(2 + 2 == 4, "by counting"))
    Sum: holds [exact instances]
    """
    if verdict not in VERDICTS:
        raise ValueError(f"the verdict on {id} must be one of {VERDICTS}, not {verdict!r}")
    for option, names in {"uses": uses, "formal": formal}.items():
        if isinstance(names, str):
            raise TypeError(f"{option} must be a list of names, not the one string {names!r}")
    counted = supporting(verdict, checks, covers)
    kinds = {item.evidence for item in counted}
    if not (kinds if verdict == UNJUDGED else kinds - {ARGUED, CITED}):
        raise CheckError(
            f"{id} has no check that ran in support of '{verdict}'. "
            "prove(x, x) does not count, and a counterexample only shows that a claim fails."
        )
    proofs = [item for item in counted if item.evidence == SYMBOLIC]
    if not all(proof.formula for proof in proofs):
        raise CheckError(f"{id} has symbolic evidence that is not from prove, derive or suppose")
    summary, described = ("", covers) if isinstance(covers, Mapping) else (covers, {})
    if (summary and not proofs) or any(proof not in proofs for proof in described.values()):
        raise CheckError(f"{id} says that SymPy proves something, but has no symbolic evidence")
    formulas = [f"{words}: {proof.formula}" for words, proof in described.items()]
    formulas += [proof.formula for proof in proofs if proof not in described.values()]
    in_words = [
        f"{item.what} (cited)" if item.evidence == CITED else item.what
        for item in counted
        if item.evidence in (ARGUED, CITED)
    ]
    return Claim(
        id,
        statement,
        verdict,
        tuple(kind for kind in EVIDENCE if kind in kinds),
        covers=summary or "; ".join(described),
        prose="; ".join(in_words),
        uses=tuple(uses),
        formulas=tuple(dict.fromkeys(formulas)),
        formal=tuple(formal),
        caveat=f"An unchecked summary of these formulas: {summary}." if summary else "",
        checks=_lines(verdict, checks, formulas),
    )
