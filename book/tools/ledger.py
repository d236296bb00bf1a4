"""The claims and equations that the book must check, and where its chapters fall short of that."""

import json
import tomllib
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from graphlib import CycleError, TopologicalSorter

from docutils import nodes

from book.tools.contents import ROOT
from book.tools.records import Equation, Verdict


@dataclass(frozen=True)
class Declared:
    """An entry of ``book/claims.toml``, which explains the fields."""

    whose: str
    says: str
    name: str = ""
    graph: Mapping[str, Sequence[int]] = field(default_factory=dict)
    counterexample: str = ""


_claims = tomllib.loads((ROOT / "book/claims.toml").read_text("utf-8"))
CLAIMS = {id: Declared(whose, **_claims[whose][id]) for whose in _claims for id in _claims[whose]}

_equations = tomllib.loads((ROOT / "book/equations.toml").read_text("utf-8"))
SECTIONS: dict[str, dict[str, str]] = _equations["sections"]
NUMBERS = [number for section in SECTIONS.values() for number in section]
DEFINITIONS = {str(number) for number in _equations["definitions"]}


def lean_theorems() -> dict[str, str]:
    """Each theorem that ``make lean`` checked, with the claim that it settles."""
    theorems = json.loads((ROOT / "book/lean/checked.json").read_text("utf-8"))["theorems"]
    return {name: entry["claim"] for name, entry in theorems.items()}


def anchor(claim: str) -> str:
    """Where the verdict stands in its chapter."""
    return nodes.make_id(f"claim {claim}")


def listed(verdicts: Iterable[Verdict]) -> list[Verdict]:
    """The verdicts on the declared claims, in the ledger's order."""
    found = {verdict.id: verdict for verdict in verdicts}
    return [found[claim] for claim in CLAIMS if claim in found]


def faults(verdicts: Sequence[Verdict]) -> Iterator[str]:
    counts = Counter(verdict.id for verdict in verdicts)
    for claim in CLAIMS:
        if claim not in counts:
            yield f"no notebook records a verdict on {claim}"
        if CLAIMS[claim].whose == "own" and not (CLAIMS[claim].name and CLAIMS[claim].graph):
            yield f"{claim} needs a name and a place in a graph, in claims.toml"
    for claim, count in counts.items():
        if count > 1:
            yield f"{claim} is recorded {count} times"
        if claim not in CLAIMS:
            yield f"{claim} is not in claims.toml"
    theorems = lean_theorems()
    for verdict in verdicts:
        for used in verdict.uses:
            if used not in CLAIMS:
                yield f"{verdict.id} uses {used}, which is not in claims.toml"
        checked = sorted(name for name, claim in theorems.items() if claim == verdict.id)
        if sorted(verdict.formal) != checked:
            yield f"{verdict.id} has formal={list(verdict.formal)}, but Lean checked {checked}"
    try:
        TopologicalSorter({verdict.id: verdict.uses for verdict in verdicts}).prepare()
    except CycleError as error:
        yield f"the reasoning is circular: {' uses '.join(reversed(error.args[1]))}"


def equation_faults(equations: Iterable[Equation]) -> Iterator[str]:
    first: dict[str, Equation] = {}
    for equation in equations:
        earlier = first.setdefault(equation.number, equation)
        if equation.number not in NUMBERS:
            yield f"{equation.page} displays ({equation.number}), which the paper does not have"
        elif equation.tex != earlier.tex:
            yield f"({equation.number}) is given to two formulas: {earlier.page}, {equation.page}"
    yield from (f"no chapter displays ({number})" for number in NUMBERS if number not in first)


def as_json(verdicts: Iterable[Verdict]) -> str:
    """The text of the site's ``claims.json``."""
    rows = [
        {
            "id": verdict.id,
            "statement": verdict.statement,
            "verdict": verdict.verdict,
            "evidence": verdict.evidence,
            "page": f"{verdict.page}.html#{anchor(verdict.id)}",
            "formal": verdict.formal,
        }
        for verdict in listed(verdicts)
    ]
    return json.dumps(rows, indent=2, ensure_ascii=False) + "\n"
