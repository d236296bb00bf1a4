"""A result's statement, which stands once and serves both its box and its row in the ledger."""

from collections.abc import Sequence
from dataclasses import replace

from gridlib.claims import SYMBOLIC, Check, CheckError, Claim, Covers, record, supporting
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

    Examples
    --------
    >>> from gridlib.claims import HOLDS
    >>> from gridlib.symbolic import Result, prove, show, total
    >>> from gridlib.symbolic.symbols import g_N, nu_N, on_demand, t
    >>> sides = total(nu_N(t), t), g_N
    >>> lemma = Result("Lemma", "The totals add up to the demand.", show(sides))
    >>> lemma.record(HOLDS, covers={"the identity": prove(*sides, "sum", given=[on_demand])})
    Lemma: holds [symbolic (all n and T)]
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
        covers: Covers = "",
        uses: Sequence[str] = (),
        formal: Sequence[str] = (),
    ) -> Claim:
        """Give the verdict, as ``gridlib.claims.record`` does.

        The evidence is called symbolic only if every formula of the box is proved.

        Parameters
        ----------
        verdict, *checks, covers, uses, formal
            As for ``gridlib.claims.record``.
        remark
            Words to add to the statement in the ledger.

        Returns
        -------
        Claim
            A notebook shows it as the verdict's box.

        Raises
        ------
        CheckError
            If a formula of the box is neither proved nor verified, nor, for ``FAILS``, refuted.
        """
        known = [
            (fact, check.evidence)
            for check in supporting(verdict, checks, covers)
            if isinstance(check, Established)
            for fact in check.relations
        ]
        shown = [each for formula in self.formulas for each in formula.relations]
        on_examples = []
        for link in (link for each in shown for link in each.links()):
            kinds = {kind for fact, kind in known if fact.says(link)}
            if not kinds:
                raise CheckError(f"{self.id} shows {latex(link)}, which no check establishes")
            if SYMBOLIC not in kinds:
                on_examples.append(f"${latex(link)}$")
        statement = f"{self.statement} {remark}".strip()
        claim = record(
            self.id, statement, verdict, *checks, covers=covers, uses=uses, formal=formal
        )
        if on_examples and SYMBOLIC in claim.evidence:
            evidence = tuple(kind for kind in claim.evidence if kind != SYMBOLIC)
            caveat = f"{claim.caveat} SymPy checks {' and '.join(on_examples)} on examples only."
            claim = replace(claim, evidence=evidence, caveat=caveat.strip())
        return replace(claim, boxed=self.statement, name=self.name)
