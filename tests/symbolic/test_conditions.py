"""A proof shows all that it rests on, and reads no entry that a game may lack."""

import pytest
from sympy import Eq, Ne

from gridlib.claims import exact
from gridlib.symbolic import (
    T,
    UnsupportedError,
    as_written,
    define,
    derivative,
    derive,
    evaluate,
    index,
    prove,
    refute,
    relation,
    suppose,
    total,
    unknown,
    verify,
)
from gridlib.symbolic.symbols import g, i, p, r, t, w, w_tilde

a, b, c = (unknown(letter) for letter in "abc")
P, Q = unknown("P", positive=True), unknown("Q", positive=True)
hidden = define("h", (), P + 1)


@pytest.mark.parametrize(
    "chain",
    [
        lambda: suppose(a / P >= 0, "").so(a >= 0, "", times=P),
        lambda: suppose(a * P >= 0, "").so(a >= 0, "", times=1 / P),
        lambda: suppose(a / hidden > 0, "").so(a > 0, "", times=hidden),
        lambda: suppose(Eq(a * P, 0), "").so(Eq(a, 0), "", times=1 / P),
        lambda: suppose(Eq(a * P / (P + Q), 0), "").so(Eq(a, 0), "", times=(P + Q) / P),
        lambda: derive(a, given=[Eq(a, P)]).at_least(0, "", margin=P),
        lambda: suppose(Eq(a, P), "").so(a > 0, ""),
        lambda: suppose(a >= P, "").so(a >= 0, ""),
        lambda: derive(a).at_least(0, "", using=prove(a, P, "", [Eq(a, P)], sign="positive")),
    ],
)
def test_a_declared_sign_that_a_step_uses_is_listed_wherever_the_result_goes(chain):
    proof = chain()
    left, sign, right = proof.ends
    later = suppose(Eq(b, c), "").so(relation(left + b, sign, right + c), "", using=proof)
    for each in (proof, proof.recall("above"), later):
        assert "$P > 0$" in each.what
        assert "$P > 0$" in each.formula


def test_a_denominator_needs_its_sign_listed_only_once_it_is_out_of_sight():
    with as_written():
        chain = derive(a).equals(a * P / P, "expand").equals(b, "put in", given=[Eq(a, b)])
    assert "P > 0" not in chain.what
    assert "P > 0" in chain.formula
    assert "P > 0" not in derive((a + b) / P).equals(a / P + b / P, "split").formula


def test_a_denominator_in_one_slot_does_not_vouch_for_another():
    ratio = define("q(%s)", (t,), w(t) / w_tilde(t))
    chain = suppose(Eq(ratio(1) * w_tilde(T), 0), "").so(Eq(ratio(1), 0), "", times=1 / w_tilde(T))
    assert r"$\tilde w(t) > 0$" in chain.formula


def test_the_range_of_a_hypothesis_is_listed():
    late = index("u", T, first=2)
    chain = suppose(Eq(w(late), 0), "").so(Eq(total(w(late), late), 0), "add", over=late)
    assert r"$2 \le u \le T$" in chain.what
    assert r"$2 \le u \le T$" in chain.formula


earlier = index("e", i, first=2)


@pytest.mark.parametrize(
    "reading",
    [
        lambda: suppose(Eq(a + w(p), w(p), evaluate=False), "").so(Eq(a, 0), "", at={p: T + 5}),
        lambda: suppose(a + w(p) >= w(p), "").so(a >= 0, "", at={p: 1}),
        lambda: suppose(a + w(t) >= w(t), "").so(a >= 0, "", at={t: 0}),
        lambda: suppose(a + w(T + 1) >= w(T + 1), ""),
        lambda: suppose(g(i) + g(earlier) >= g(earlier) + a, "").so(
            total(g(i) - a, i) + g(earlier) >= g(earlier), "", over=i
        ),
        lambda: prove(a + a, 2 * a, "", given=[Ne(w(T + 1), 0)]),
        lambda: derivative(w(t), w(T + 1)),
        lambda: derivative(w(t), w(0)),
        lambda: prove(derivative(r(t), w(t + 1)), 0, ""),
        lambda: prove(derivative(w(1), w(2)), 0, ""),
        lambda: prove(derivative(r(T + 1), w(t)), 0, ""),
        lambda: prove(derivative(w(1), w(t)).func(T + 1), 0, ""),
        lambda: evaluate(derivative(w(1), w(3)), data={w: [1, 2]}),
    ],
)
def test_an_index_is_checked_even_if_its_entry_cancels(reading):
    with pytest.raises(UnsupportedError, match=r"out of range|limits another"):
        reading()


def test_an_index_that_cancels_may_be_placed_within_its_range():
    assert suppose(a + w(t) >= w(t), "").so(a >= 0, "", at={t: T}).conclusion.sides == (a, 0)
    assert evaluate(derivative(w(2) ** 2, w(2)), data={w: [1, 5]}) == 10


slope = derivative(a, b)


@pytest.mark.parametrize(
    "proof",
    [
        lambda: prove(slope, 0, "", given=[Eq(a, 2 * b)]),
        lambda: prove(slope, 0, "", given=[Eq(a, c), Eq(b, c)]),
        lambda: prove(define("D", (), slope), 0, "", given=[Eq(a, 2 * b)]),
        lambda: derive(slope, given=[Eq(a, 2 * b)]).equals(0, ""),
        lambda: suppose(Eq(a, 2 * b), "").so(Eq(slope + a, 2 * b), "").recall(""),
    ],
)
def test_a_derivative_under_a_tie_says_what_it_holds_fixed(proof):
    for text in (proof().what, proof().formula):
        assert "with all else held fixed in differentiating by $b$" in text


def test_a_derivative_with_no_tie_needs_no_note():
    assert "fixed" not in prove(derivative(a * b, b), 3, "", given=[Eq(a, 3)]).formula


def test_a_step_can_use_what_prove_returns_and_inherits_its_hypotheses():
    doubled = prove(a + b, 2 * b, "", given=[Eq(a, b)])
    assert derive(a + b + c).equals(2 * b + c, "", using=[doubled]).formula.endswith("$a = b$")
    square = prove(a**2 - 2 * a + 1, (a - 1) ** 2, "", sign="nonnegative")
    assert derive(a**2 + 1).at_least(2 * a, "", using=square).conclusion.signs == (">=",)


@pytest.mark.parametrize(
    "no_proof",
    [verify(Eq(a, b), [{a: 1, b: 1}], ""), refute(a, b, ""), exact(True, ""), Eq(a, b), "above"],
)
def test_a_step_can_use_nothing_but_a_proof(no_proof):
    for using in (no_proof, [no_proof]):
        with pytest.raises(TypeError, match="can use only what prove, derive or suppose returns"):
            derive(a).equals(b, "so", using=using)
