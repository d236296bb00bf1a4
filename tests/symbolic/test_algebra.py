"""The algebra alone, without the search for counterexamples that ``prove`` puts before it."""

from contextlib import contextmanager
from itertools import product

import pytest
from hypothesis import given, reject, settings
from hypothesis import strategies as st
from sympy import Eq, Float, KroneckerDelta, Max, Ne, Rational, S, Sum, Symbol, sqrt, sympify

from gridlib.symbolic import T, UnsupportedError, define, index, n, total, unknown
from gridlib.symbolic.algebra import NONNEGATIVE, POSITIVE, UNKNOWN, Algebra, Block, Inverse, Power
from gridlib.symbolic.instances import RandomInstance
from gridlib.symbolic.symbols import (
    W,
    bill,
    g,
    g_N,
    i,
    j,
    k,
    nu,
    nu_star,
    on_demand,
    p,
    q,
    r,
    r_tilde,
    s,
    t,
    w,
    w_star,
    w_tilde,
)
from gridlib.symbolic.terms import at_least, free_indices

delta = KroneckerDelta
x, link = unknown("x"), unknown("a_{%s%s}", T, T)
weighted = define("y(%s)", (t,), total(link(t, s) * w(s), s))
SIZES = [(1, 1), (1, 2), (2, 1), (2, 3), (3, 2)]


def equal(left, right, *hypotheses):
    return Algebra(hypotheses).vanishes(sympify(left), sympify(right))


slots, users = st.sampled_from([t, s, p, T, S.One]), st.sampled_from([i, j, n])
leaves = st.one_of(
    st.sampled_from([n, T, x, t, S(2), Rational(-1, 3), 1 / (n + 1), 1 / W, g_N, 2**t]),
    st.builds(w, slots),
    st.builds(weighted, slots),
    st.builds(lambda slot: 1 / w_tilde(slot), slots),
    st.builds(lambda slot: 1 / (1 + w_tilde(slot)), slots),
    st.builds(lambda slot: 1 / (W + w_tilde(slot)), slots),
    st.builds(nu, users, slots),
    st.builds(link, slots, slots),
    st.builds(delta, slots, slots),
    st.builds(delta, users, users),
)
SUMS = [
    lambda body: total(body, t),
    lambda body: total(body, s),
    lambda body: total(body, p),
    lambda body: total(body, i),
    lambda body: total(body, j, skip=i),
    lambda body: total(body, t, first=2),
    lambda body: total(body, j, last=i - 1),
]


def grown(parts):
    return st.one_of(
        st.builds(lambda a, b: a + b, parts, parts),
        st.builds(lambda a, b: a * b, parts, parts),
        st.builds(lambda a: a**2, leaves),
        st.builds(lambda add, a, b: add(a * b), st.sampled_from(SUMS), parts, leaves),
    )


expressions = st.recursive(leaves, grown, max_leaves=4)
hypotheses = st.sampled_from([(), (on_demand,), (Eq(total(w(t), t), x), Eq(link(t, s), r(s)))])


@contextmanager
def supported():
    try:
        yield
    except UnsupportedError:
        reject()


def plain(normal):
    """A normal form as an ordinary expression, which can be evaluated."""
    for helper, meaning in [
        (Inverse, lambda value: 1 / value),
        (Power, lambda base, exponent: base**exponent),
        (Block, total),
    ]:
        normal = normal.replace(helper, meaning)
    return normal


def explicit(*sides, given=()):
    """The exact values of the sides at every point of a few small instances."""
    indices = sorted({a for e in sides for a in free_indices(e)}, key=lambda a: a.dummy_index)
    for seed, size in enumerate(SIZES):
        case = RandomInstance(*size, given, seed)
        assert case.admissible()
        for at in case.points(indices):
            yield [case.value(side, at) for side in sides]


@settings(max_examples=200, deadline=None)
@given(expressions, hypotheses)
def test_the_normal_form_and_the_sign_agree_with_explicit_sums(expr, assumed):
    with supported():
        algebra = Algebra(assumed)
        normal, sign = plain(algebra.normal(expr, {})), algebra.sign(expr, {})
        for before, after in explicit(expr, normal, given=assumed):
            assert before == after
            assert {UNKNOWN: True, NONNEGATIVE: before >= 0, POSITIVE: before > 0}[sign]


@settings(max_examples=100, deadline=None)
@given(
    expressions, st.sampled_from([(t, s), (t, p), (p, T), (i, j), (n, n + 1), (T - 1, T)]), leaves
)
def test_a_near_miss_is_accepted_only_if_explicit_sums_agree(expr, change, factor):
    left, right = factor * expr, factor * expr.xreplace(dict([change]))
    with supported():
        if equal(left, right):
            assert all(a == b for a, b in explicit(left, right))


@settings(max_examples=30, deadline=None)
@given(leaves, leaves, leaves)
def test_laws_of_sums_are_proved_and_their_corruptions_are_not(a, b, c):
    f = define("f(%s,%s,%s,%s,%s)", (t, s, p, i, j), a * b + c)
    body = f(t, s, p, i, j)
    laws = [
        (total(body, t, s, j), total(body, j, s, t)),
        (total(body, t), total(f(q, s, p, i, j), q) + f(T, s, p, i, j)),
        (total(body, j), total(body, j, skip=i) + f(t, s, p, i, i)),
        (total(delta(t, s) * body, t), f(s, s, p, i, j)),
        (total(body, t, s), total(f(s, t, p, i, j), t, s)),
    ]
    for left, right in laws:
        assert equal(left, right)
        assert not equal(left, right + delta(T, 1))


def crowd(slot):
    return total(w_tilde(s) / (w_tilde(s) + w_tilde(slot)), s)


# All are positive. Some hold a sum over the very index of the sum that they will stand in.
DENOMINATORS = [
    w_tilde(t) + total(w_tilde(t), t) / T,
    w_tilde(t) ** 2 / (n + 1) + w_tilde(t) + total(nu(j, t) ** 2, j),
    w_tilde(t) + w_tilde(s),
    x**2 * w_tilde(t) + 1,
    1 / w_tilde(t) + g(i),
    crowd(t),
    crowd(t) + w_tilde(t),
]
denominators = st.sampled_from(DENOMINATORS)


@settings(max_examples=15, deadline=None)
@given(denominators, denominators, leaves, st.sampled_from(SUMS), st.sampled_from(SUMS[:3]))
def test_cancelling_under_a_sum_keeps_its_value(above, below, factor, outer, inner):
    expr, algebra = outer(inner(factor * above / (below + 1)) / below), Algebra()
    with supported():
        cancelled = plain(algebra._cancelled_under_sums(algebra.normal(expr, {})))
    assert all(before == after for before, after in explicit(expr, cancelled))


@pytest.mark.parametrize("below", DENOMINATORS[:3])
def test_a_fraction_cancels_under_a_sum_and_a_near_miss_does_not(below):
    same = define("d(%s,%s)", (t, s), below)(t, s)
    assert equal(total(w(t) * same**2 / below, t), total(w(t) * below, t))
    assert not equal(total(w(t) * same**2 / (below + 1), t), total(w(t) * below, t))
    assert not equal(total(w(t) * same / below**2, t), total(w(t), t))


def test_a_sum_in_a_denominator_keeps_its_index_apart_from_the_outer_one():
    by_row, by_column, diagonal = (
        total(w(t) / (1 + total(entry**2, s)), t) for entry in (link(t, s), link(s, t), link(s, s))
    )
    assert equal(by_row, total(w(s) / (1 + total(link(s, t) ** 2, t)), s))
    assert not equal(by_row, by_column)
    assert not equal(by_row, diagonal)


def test_long_division_does_not_divide_by_what_may_be_zero():
    algebra = Algebra()
    normal = algebra.normal(total(w_tilde(t) / (x**2 * w_tilde(t) + 1), t), {})
    assert algebra._cancelled_under_sums(normal) == normal


UNDER_NINE_AND_ELEVEN = (
    Eq(w_tilde(t), w_star(t)),
    Eq(r_tilde(t), (1 + 1 / n) * w_star(t)),
    Eq(nu(i, t), nu_star(i, t)),
)


def test_a_bill_under_the_papers_price():
    assert equal(bill(i), (2 + 1 / n) * g(i), *UNDER_NINE_AND_ELEVEN)
    for wrong in [2 * g(i), (2 + 1 / T) * g(i), (2 + 1 / n) * g(j), (2 + 1 / n) * g_N / n]:
        assert not equal(bill(i), wrong, *UNDER_NINE_AND_ELEVEN)


def test_a_sum_divides_by_the_target_only_if_that_is_not_zero():
    sides = 2 * total(w(t) / w_star(t), t), total(2 * w(s) / w_star(s), s)
    assert equal(*sides, w_star(t) > 0)
    assert not equal(sides[0], total(2 * r(t) / w_star(t), t), w_star(t) > 0)
    for too_weak in [(), (w_star(t) >= 0,), (w_star(p) > 0,)]:
        with pytest.raises(UnsupportedError, match="may be zero"):
            equal(*sides, *too_weak)


below, above = index("j", i), index("j", n, first=i + 1)


@pytest.mark.parametrize(
    ("left", "right"),
    [
        (total(1, p), T - 1),
        (total(1, j, skip=i), n - 1),
        (total(w(t), t, first=T + 1), 0),
        (total(delta(p, T) * w(p), p), 0),
        (total(delta(p, t) * w(p), p), (1 - delta(t, T)) * w(t)),
        (total(delta(p, q) * w(p), p), w(q)),
        (delta(i, j) * g(i), delta(i, j) * g(j)),
        (delta(below, above), 0),
        (total(w(t) * total(w(t), t), t), total(w(s), s) ** 2),
        (total(w(s) * weighted(s), s), total(w(t) * link(t, s) * w(s), t, s)),
        (total(g(j), j, last=i) + total(g(j), j, first=i + 1), g_N),
        (total(total(nu(j, t), j) ** 2, t), total(nu(i, t) * nu(j, t), t, i, j)),
        (total(w_tilde(t) / W, t), 1),
        (1 / (1 + 1 / (1 + W)), (1 + W) / (2 + W)),
        (2 ** (i - j + 1), 2 * 2**i / 2**j),
    ],
)
def test_true_at_the_edges(left, right):
    assert equal(left, right)
    assert all(a == b for a, b in explicit(sympify(left), sympify(right)))


@pytest.mark.parametrize(
    ("left", "right", "assumed"),
    [
        (total(delta(p, t) * w(p), p), w(t), ()),
        (total(delta(t, s + 1), t), 1, ()),
        (total(delta(j, k), j, last=i), 1, ()),
        (total(total(nu(j, t), j) ** 2, t), total(nu(j, t) ** 2, t, j), ()),
        (delta(T, 1), 0, ()),
        (delta(t, T), 0, ()),
        (delta(i, j) * g(i), delta(i, j) * g(k), ()),
        (weighted(s), total(link(s, s) * w(s), s), ()),
        (total(link(t, s) * w(t), t, s), total(link(t, s) * w(s), t, s), ()),
        (total(link(t, t), t), 1, (Eq(total(link(t, s), s), 1),)),
        (total(link(t, s), t), 1, (Eq(total(link(t, s), s), 1),)),
        (total(nu(i, p), p), g(i), (on_demand,)),
        (total(nu(i, t) ** 2, t), g(i) ** 2, (on_demand,)),
        (total(nu(i, t), t, last=s), g(i), (on_demand,)),
        (total(w(t), t), 0, (Eq(w(p), 0),)),
        (total(w(t), t), 0, (Eq(total(w(p), p), 0),)),
        (unknown("z"), unknown("z"), ()),
        (w(t), r(t), (Eq(w(t), r(t) * w(t)), Eq(r(t), w(t) ** 2))),
    ],
)
def test_false_at_the_edges(left, right, assumed):
    assert not equal(left, right, *assumed)


@pytest.mark.parametrize(
    "expr",
    [
        1 / w(t),
        1 / (n - 1),
        1 / (T - t),
        1 / total(w_tilde(p), p),
        1 / total(g(j), j, skip=i),
        define("f", (), 1 / x) * x,
        w(t + 1),
        w(i),
        w(t / 2),
        total(w(t), t, last=T - 2),
        total(w(t), t, last=T + 1),
        total(total(g(j), j, last=i), i),
        total(1 / total(nu(j, t) ** 2, j), t),
        Sum(x, (Symbol("m"), 1, T)),
        Symbol("n"),
        Float(0.5),
        sqrt(W),
        Max(x, 0),
        x**t,
        2**x,
    ],
)
def test_what_is_not_safe_is_refused_even_against_itself(expr):
    with pytest.raises(UnsupportedError):
        equal(expr, expr)


def test_a_hypothesis_on_a_sum_leaves_a_weighted_sum_alone():
    assert equal(total(nu(i, t) * w(t), t), total(nu(i, s) * w(s), s), on_demand)


def test_a_hypothesis_allows_a_division_only_within_its_range():
    assert equal(w(p) * (1 + 1 / w(p)), w(p) + 1, Ne(w(q), 0))
    with pytest.raises(UnsupportedError, match="may be zero"):
        equal(w(t) * (1 + 1 / w(t)), w(t) + 1, Ne(w(q), 0))


@pytest.mark.parametrize(
    "hypothesis",
    [
        Eq(x, g(i)),
        Eq(w(t) + r(t), 0),
        Eq(link(t, t), 0),
        Eq(g(below), 1),
        Eq(weighted(t), 0),
        Eq(total(w(t), t, last=s), 0),
        w(t) - r(t) > 0,
        x > 1,
        S.false,
    ],
)
def test_other_forms_of_hypothesis_are_refused(hypothesis):
    with pytest.raises(UnsupportedError, match="cannot use the hypothesis"):
        Algebra((hypothesis,))


@pytest.mark.parametrize(
    ("expr", "sign"),
    [
        (W, POSITIVE),
        (total(w_tilde(p), p), NONNEGATIVE),
        (total(w(t) ** 2 / w_tilde(t), t), NONNEGATIVE),
        (T - p, POSITIVE),
        (T - t, NONNEGATIVE),
        (T - n, UNKNOWN),
        (w(t) ** 3, UNKNOWN),
        (g(i) - g(j), UNKNOWN),
    ],
)
def test_signs(expr, sign):
    assert Algebra().sign(expr, {}) == sign


def test_comparisons_of_indices_are_never_wrong():
    values = [S.One, n, T - 1, i, i + 1, below, above, p, n - i, i * i]
    shown = [(a, b) for a, b in product(values, repeat=2) if at_least(a, b)]
    assert (above, i + 1) in shown
    assert (above, below) in shown
    assert all(a >= b for pair in shown for a, b in explicit(*pair))


def test_declarations_that_could_mislead_are_refused():
    for declare in [
        lambda: define("f", (), w(t)),
        lambda: define("f(%s,%s)", (t, t), w(t)),
        lambda: index("m", n, first=0),
        lambda: unknown("z(%s)", T - 1),
    ]:
        with pytest.raises(UnsupportedError):
            declare()
