import pytest

from gridlib.claims import (
    EXACT,
    FAILS,
    FITTED,
    HOLDS,
    REMARK,
    SYMBOLIC,
    CheckError,
    check,
    exact,
    record,
)
from gridlib.symbolic import Result, prove, refute, relation, show, unknown, verify

x, y = unknown("x"), unknown("y")
square = prove((x + 1) ** 2, x**2 + 2 * x + 1, "a square")
product = prove((x + y) * (x - y), x**2 - y**2, "a product")
counterexample = refute(x**2, x, "a square is its root")
false_claim = Result("R", "A square is its root.", show((x**2, x)))


@pytest.mark.parametrize(
    ("id", "box", "verdict"),
    [
        ("Book result N", "With caps (Book result N)", "With caps (Book result N)"),
        ("Lemma 4.1", "Lemma 4.1: with caps", "Lemma 4.1"),
    ],
)
def test_only_the_books_own_results_lead_with_their_name(id, box, verdict):
    result = Result(id, "True.", title="with caps")
    text, data = result.record(HOLDS, exact(True, "a case"), formal=["a"])._repr_markdown_()
    assert result._repr_markdown_()[0].startswith(f"```{{admonition}} {box}\n")
    assert text.startswith(f"**{verdict}: holds.**")
    assert (data["claim"]["id"], data["claim"]["formal"]) == (id, ["a"])


@pytest.mark.parametrize("verdict", [HOLDS, REMARK, FITTED])
def test_a_counterexample_supports_no_verdict_that_holds(verdict):
    with pytest.raises(CheckError, match="no check that ran"):
        Result("R", "In words.").record(verdict, counterexample)
    with pytest.raises(CheckError, match="no check establishes"):
        false_claim.record(verdict, counterexample, square)
    assert record("R", "In words.", verdict, counterexample, square).evidence == (SYMBOLIC,)


def test_a_counterexample_to_the_formula_in_the_box_shows_that_it_fails():
    assert false_claim.record(FAILS, counterexample).evidence == (EXACT,)
    with pytest.raises(CheckError, match="no check establishes"):
        false_claim.record(FAILS, refute(x, y, "another formula"))


def test_an_unrelated_proof_does_not_make_a_verified_formula_symbolic():
    at_one = verify(relation(x**2, "=", x), [{x: 1}], "at 1")
    for claim in (
        false_claim.record(HOLDS, at_one, square),
        false_claim.record(HOLDS, at_one, covers={"a square": square}),
    ):
        assert claim.evidence == (EXACT,)
        assert "on examples only" in claim._repr_markdown_()[0]


def test_every_link_of_a_chain_must_be_proved_for_the_evidence_to_be_symbolic():
    chain = relation((x + 1) ** 2, "=", x**2 + 2 * x + 1, ">=", 1)
    at_one = verify(chain, [{x: 1}], "at 1")
    assert Result("R", "", show(chain)).record(HOLDS, square, at_one).evidence == (EXACT,)
    proved = Result("R", "", show(((x + 1) ** 2, x**2 + 2 * x + 1))).record(HOLDS, square, at_one)
    assert proved.evidence == (SYMBOLIC, EXACT)


def test_the_words_for_a_proof_come_and_go_with_it():
    both = record("R", "", HOLDS, product, covers={"the square": square, "the product": product})
    assert both.covers == "the square; the product"
    assert both.formulas == (f"the square: {square.formula}", f"the product: {product.formula}")
    one = record("R", "", HOLDS, covers={"the square": square})
    assert "product" not in str(one._repr_markdown_())


@pytest.mark.parametrize("no_proof", [exact(True, "a case"), counterexample, prove(x, x, "itself")])
def test_covers_takes_only_proofs(no_proof):
    with pytest.raises(CheckError, match="no symbolic evidence"):
        record("R", "", HOLDS, square, covers={"everything": no_proof})
    with pytest.raises(TypeError, match="one check or proof"):
        record("R", "", HOLDS, covers={"both": [square, product]})


def test_words_that_are_tied_to_no_proof_are_not_put_in_sympys_mouth():
    claim = record("R", "", HOLDS, square, covers="the square and the product")
    text = claim._repr_markdown_()[0]
    assert claim.covers == "the square and the product"
    assert "An unchecked summary of these formulas: the square and the product." in text
    assert [square.formula in line for line in claim.checks] == [True]


def test_a_truth_value_cannot_pass_for_a_proof():
    with pytest.raises(CheckError, match="not from prove"):
        record("R", "", HOLDS, check(True, "for all n", SYMBOLIC))
