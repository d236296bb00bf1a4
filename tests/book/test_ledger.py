"""Each way in which the chapters can fall short of the declared claims and equations."""

import re
from dataclasses import replace

import pytest

from book.tools import ledger
from book.tools.records import saved_book

BOOK = saved_book()


def with_changes(changes):
    return [replace(verdict, **changes.get(verdict.id, {})) for verdict in BOOK.verdicts]


def test_the_book_has_no_fault():
    assert [*ledger.faults(BOOK.verdicts), *ledger.equation_faults(BOOK.equations)] == []
    assert [str(number) for number in range(1, 48)] == ledger.NUMBERS


@pytest.mark.parametrize(
    ("changes", "faults"),
    [
        (
            {"Remark 2": {"id": "Lemma 9.9"}},
            ["no notebook records a verdict on Remark 2", "Lemma 9.9 is not in claims.toml"],
        ),
        ({"Remark 2": {"id": "Table II"}}, ["on Remark 2", "Table II is recorded 2 times"]),
        ({"Lemma 4.1": {"uses": ["Lemma 9"]}}, ["Lemma 4.1 uses Lemma 9, which is not in claims"]),
        ({"Lemma 4.1": {"uses": ["Lemma 4.1"]}}, ["circular: Lemma 4.1 uses Lemma 4.1"]),
        (
            {"Remark 1": {"uses": ["Remark 2"]}, "Remark 2": {"uses": ["Remark 1"]}},
            ["circular: .*Remark 1 uses Remark 2"],
        ),
        ({"Theorem 3.1": {"formal": []}}, [r"formal=\[\], but Lean checked \['theorem_3_1'\]"]),
        ({"Lemma 4.1": {"formal": ["theorem_3_1"]}}, [r"but Lean checked \[\]"]),
    ],
)
def test_a_fault_of_the_verdicts_is_named(changes, faults):
    for fault, found in zip(faults, ledger.faults(with_changes(changes)), strict=True):
        assert re.search(fault, found)


def test_a_result_of_the_book_needs_a_name_and_a_place(monkeypatch):
    monkeypatch.setitem(ledger.CLAIMS, "Book result A", ledger.Declared("own", "Something"))
    (fault,) = ledger.faults(BOOK.verdicts)
    assert "Book result A needs a name and a place" in fault


def test_a_missing_unknown_or_twice_given_number_is_named():
    first = BOOK.equations[0]
    without = [equation for equation in BOOK.equations if equation.number != "37"]
    assert list(ledger.equation_faults(without)) == ["no chapter displays (37)"]
    (fault,) = ledger.equation_faults([*BOOK.equations, replace(first, tex="a = b")])
    assert f"({first.number}) is given to two formulas" in fault
    (fault,) = ledger.equation_faults([*BOOK.equations, replace(first, number="99")])
    assert "(99), which the paper does not have" in fault
