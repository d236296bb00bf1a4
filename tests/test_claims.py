import numpy as np
import pytest

from gridlib.claims import (
    FAILS,
    HOLDS,
    UNJUDGED,
    CheckError,
    argued,
    check,
    close,
    exact,
    printed,
    record,
    refused,
)
from gridlib.display import literal, number, table


@pytest.mark.parametrize(
    "false_check",
    [
        lambda: check([True, False], "all"),
        lambda: exact(1 == 2, "equal"),
        lambda: close([1, 2], [1, 2.1], "near"),
        lambda: close([1, np.nan], [1, np.nan], "not a number"),
        lambda: close([1, 1], [[1], [1]], "another shape"),
        lambda: printed(0.686, "0.68", "rounded"),
        lambda: record("Lemma", "True.", HOLDS, argued("in words alone")),
    ],
)
def test_a_false_check_raises(false_check):
    with pytest.raises(CheckError):
        false_check()


@pytest.mark.parametrize("condition", [[], 0.5, "yes", (x for x in [False])])
def test_a_check_that_could_not_fail_is_an_error(condition):
    with pytest.raises(TypeError):
        check(condition, "vacuous")


def test_refused_raises_if_the_block_passes():
    with pytest.raises(CheckError, match="expected to fail"), refused("a true statement"):
        check(True, "true")


def test_a_slip_in_a_check_does_not_pass_for_a_refusal():
    with pytest.raises(CheckError, match="shapes"), refused("unequal"):
        close([1, 2], [1, 2, 3], "equal")
    with pytest.raises(ValueError, match="no numbers"), refused("empty"):
        close([], 0, "equal")


@pytest.mark.parametrize("text", ["-1.5", "−1.5"])
def test_a_printed_number_may_have_either_minus_sign(text):
    assert printed(-1.5, text, "the supply").what == f"the supply is {text}"


def test_evidence_is_read_off_the_checks():
    claim = record("Lemma", "True.", HOLDS, argued("so"), close(1, 1, "a"), exact(True, "b"))
    assert claim.evidence == ("exact instances", "numerical", "argued")
    with pytest.raises(ValueError, match="verdict"):
        record("Lemma", "True.", "probably", check(True, "a"))


def test_a_verdict_folds_a_line_for_each_check_and_each_refused_variant():
    with refused("one equals two") as wrong:
        close(1, 2, "equal")
    claim = record("Lemma", "True.", HOLDS, close(1, 1, "a"), exact(True, "b"), wrong, argued("so"))
    assert [line.rpartition("* ")[2] for line in claim.checks] == ["a", "b", "one equals two"]
    assert "refused" in claim.checks[-1]
    shown, _, folded = claim._repr_markdown_()[0].partition("<details>")
    assert [line for line in claim.checks if line in shown or line not in folded] == []


def test_a_refused_variant_is_no_evidence():
    with refused("one equals two") as wrong:
        close(1, 2, "equal")
    with pytest.raises(CheckError):
        record("Lemma", "True.", HOLDS, wrong)


def test_display_is_alike_on_every_machine():
    assert number(np.nextafter(0.125, 0)) == number(np.nextafter(0.125, 1))
    assert table(["a", "b"], [[literal("$|x"), -1e-16]]).text.endswith(r"| \$\|x | 0.00 |")


def test_a_verdict_names_its_lean_theorems_and_its_prose_is_no_longer_alone():
    checks = exact(True, "a case"), argued("the last step")
    text, data = record("Lemma", "True.", HOLDS, *checks, formal=["lemma_1"])._repr_markdown_()
    assert "Lean proves the whole claim, as `lemma_1`." in text
    assert "only" not in text
    assert data["claim"]["formal"] == ["lemma_1"]
    text, data = record("Lemma", "True.", HOLDS, *checks)._repr_markdown_()
    assert "In prose only: the last step." in text
    assert data["claim"]["formal"] == []
    failing = record("Lemma", "False.", FAILS, *checks, formal=["lemma_1_fails"])
    assert "Lean proves the counterexample, as" in failing._repr_markdown_()[0]
    with pytest.raises(TypeError, match="formal must be a list"):
        record("Lemma", "True.", HOLDS, *checks, formal="lemma_1")


def test_a_claim_that_is_not_judged_needs_a_reason_but_no_check():
    assert record("Remark", "Good.", UNJUDGED, argued("no model")).evidence == ("argued",)
    with pytest.raises(CheckError):
        record("Remark", "Good.", UNJUDGED)
