"""A result's statement, which stands once and serves both its box and its row in the ledger."""

from collections.abc import Sequence
from dataclasses import replace

from gridlib.claims import Check, CheckError, Claim, record
from gridlib.symbolic.typeset import Display, latex
from gridlib.symbolic.verdicts import Established


class Result:
    """A lemma, proposition or theorem. A notebook shows it as a box.

    Parameters
    ----------
    id
        Its name in the ledger.
    statement
        The claim in words, as Markdown.
    formulas
        What ``show`` returns. The box prints them, and the verdict needs evidence for each.
    title
        A few words for the box. They follow one of the paper's ids, and lead one of the book's.
    """

    def __init__(self, id: str, statement: str, *formulas: Display, title: str = "") -> None:
        if not all(isinstance(formula, Display) for formula in formulas):
            raise TypeError(f"the formulas of {id} must come from show()")
        self.id, self.statement, self.formulas, self.title = id, statement, formulas, title

    def __repr__(self) -> str:
        return "\n\n".join([f"{self.id}: {self.statement}", *map(repr, self.formulas)])

    @property
    def name(self) -> str:
        """What a reader calls it: the book's own results go by their titles, not their letters."""
        if self.title and self.id.startswith("Book result "):
            return f"{self.title[0].upper()}{self.title[1:]} ({self.id})"
        return self.id

    def _repr_markdown_(self) -> tuple[str, dict[str, bool]]:
        heading = f"{self.id}: {self.title}" if self.title and self.name == self.id else self.name
        body = "\n\n".join([self.statement, *(formula.text for formula in self.formulas)])
        return f"```{{admonition}} {heading}\n:class: result\n{body}\n```", {"sympy": True}

    def record(
        self,
        verdict: str,
        *checks: Check,
        remark: str = "",
        covers: str = "",
        uses: Sequence[str] = (),
        formal: Sequence[str] = (),
    ) -> Claim:
        """Give the verdict, as ``gridlib.claims.record`` does. The row ends with ``remark``.

        Raises
        ------
        CheckError
            If a formula of the box is not one that ``checks`` have proved or verified.
        """
        known = [
            stated
            for check in checks
            if isinstance(check, Established) and not check.trivial
            for stated in check.relations
        ]
        for shown in (each for formula in self.formulas for each in formula.relations):
            if not all(any(fact.says(link) for fact in known) for link in shown.links()):
                raise CheckError(f"{self.id} shows {latex(shown)}, which no check establishes")
        statement = f"{self.statement} {remark}".strip()
        claim = record(
            self.id, statement, verdict, *checks, covers=covers, uses=uses, formal=formal
        )
        return replace(claim, boxed=self.statement, name=self.name)
