"""What is printed must mean what is proved, in the order in which it was written."""

import operator
import re
from fractions import Fraction

import pytest
from hypothesis import given, reject, settings
from hypothesis import strategies as st
from sympy import Rational, S

from gridlib.symbolic import (
    T,
    as_written,
    define,
    derivative,
    evaluate,
    index,
    latex,
    minimum,
    n,
    problem,
    prove,
    relation,
    show,
    total,
    unknown,
)
from gridlib.symbolic.printer import Printer
from gridlib.symbolic.symbols import C, g, i, p, r, s, t, w
from gridlib.symbolic.terms import tidied

a, b, c = NAMES = [unknown(letter) for letter in "abc"]
VALUES = {"a": Fraction(7, 3), "b": Fraction(-11, 5), "c": Fraction(13)}
OPERATIONS = [operator.add, operator.sub, operator.mul, operator.truediv]
OPERATIONS += [lambda x, _: -x, lambda x, _: x**2, lambda x, _: x**-2, lambda x, _: 1 / x]
recipes = st.recursive(
    st.sampled_from([*NAMES, S(1), S(2), S(-3), Rational(2, 3), Rational(-1, 2)]),
    lambda parts: st.tuples(st.sampled_from(OPERATIONS), parts, parts),
    max_leaves=7,
)


def built(recipe):
    return recipe[0](*map(built, recipe[1:])) if isinstance(recipe, tuple) else recipe


def read(tex):
    """The value that a reader would give to ``tex``."""
    assert not re.search(r"[-+] [-+]|\d \d|(?<![{^])\d \\frac\{\d", tex), tex
    text = tex.replace(r"\left", "").replace(r"\right", "").replace(r"\cdot", "*")
    while "{" in text:
        before = text
        text = re.sub(r"\\frac\{([^{}]*)\}\{([^{}]*)\}", r"((\1)/(\2))", text)
        text = re.sub(r"(?<![c}])\{([abc])\}(?=\^)|\^\{([^{}]*)\}", power, text)
        assert text != before, tex
    text = re.sub(r"(?<=[\w)]) (?=[\w(])", " * ", text)
    return eval(re.sub(r"\d+", r"Fraction(\g<0>)", text), {"Fraction": Fraction, **VALUES})


def power(found):
    return found[1] or f"**({found[2]})"


@settings(max_examples=200)
@given(recipes)
def test_the_tex_has_the_value_of_the_expression(recipe):
    with as_written():
        expr = built(recipe)
    try:
        value = evaluate(expr, data=dict(zip(NAMES, VALUES.values(), strict=True)))
    except ZeroDivisionError:
        reject()
    assert read(latex(expr)) == value
    assert read(latex(tidied(expr))) == value


@pytest.mark.parametrize(
    ("write", "tex"),
    [
        (lambda: w(t) - r(t) + a, "w(t) - r(t) + a"),
        (lambda: c + b + a - a, "c + b + a - a"),
        (lambda: 1 + 1 / n, r"1 + \frac{1}{n}"),
        (lambda: (n + 1) / n * w(t), r"\frac{n + 1}{n} w(t)"),
        (lambda: b * a / (2 * c), r"\frac{b a}{2 c}"),
        (lambda: 2 * (b + a), r"2 \left(b + a\right)"),
        (lambda: a - (b - c), r"a - \left(b - c\right)"),
        (
            lambda: 1 / T * total(w(s) - r(s), s),
            r"\frac{1}{T} \sum_{s=1}^{T} \left(w(s) - r(s)\right)",
        ),
        (lambda: b * total(w(t), t) * a, r"b \left(\sum_{t=1}^{T} w(t)\right) a"),
        (lambda: total(w(t), t) ** 2, r"\left(\sum_{t=1}^{T} w(t)\right)^{2}"),
        (lambda: minimum(g(i), over=i) * a, r"\left(\min_{i} g_{i}\right) a"),
        (lambda: C(p, T - 1), "C_{p,T - 1}"),
    ],
)
def test_the_order_is_the_one_written(write, tex):
    with as_written():
        assert latex(write()) == tex


def test_two_indices_of_one_name_never_print_alike():
    shown = prove(total(w(t), index("t", T)), T * w(t), "a constant sum").what
    assert r"\sum_{t'=1}^{T} w(t)" in shown or r"\sum_{t=1}^{T} w(t')" in shown
    assert latex(total(w(t), index("T", T))) == r"\sum_{T'=1}^{T} w(t)"


def test_two_unknowns_of_one_name_never_print_alike():
    assert latex(w(t) - unknown("w(%s)", T)(t)) in ("w(t) - {w}'(t)", "{w}'(t) - w(t)")


def test_an_index_stays_inside_a_subscript_that_has_no_braces():
    x, y = unknown("x_%s", T), unknown(r"\Delta%s", T)
    assert [latex(x(at)) for at in (t, p + 1, 12)] == ["x_t", "x_{p + 1}", "x_{12}"]
    assert latex(y(t)) == r"\Delta{t}"
    assert latex(C(1, 12)) == "C_{1,12}"


def test_names_that_look_alike_in_print_get_different_primes():
    with as_written():
        assert latex(g(i) - unknown("g_%s", n)(i)) == "g_{i} - {g_i}'"
        assert latex(w(t) + w(index("t'", T)) + w(index("t", T))) == "w(t) + w(t') + w(t'')"


def test_an_unusual_range_shows_under_a_skipping_sum_and_a_minimum():
    late = index("u", T, first=2)
    assert latex(total(w(late), late, skip=t)) == r"\sum_{u=2}^{T} [u \ne t] w(u)"
    assert latex(minimum(w(late), over=late)) == r"\min_{2 \le u \le T} w(u)"


def test_a_sum_inside_a_derivative_neither_captures_nor_moves():
    slope = derivative(total(w(s) ** 2, s), w(t)).func
    taken = r"\frac{\partial \left(\sum_{s=1}^{T} {w(s)}^{2}\right)}{\partial w(t)}"
    assert latex(slope(t)) == taken
    assert latex(slope(s)) == rf"\left.{taken}\right|_{{t = s}}"
    assert latex(slope(T)) == rf"\left.{taken}\right|_{{t = T}}"
    slope = derivative(total(w(t) ** 2, t), w(t)).func
    assert latex(slope(T)).endswith(
        r"\sum_{t=1}^{T} {w(t)}^{2}\right)}{\partial w(t)}\right|_{t = T}"
    )


def test_a_bare_expression_shows_in_a_notebook():
    assert (g(i) ** 2 + w(t))._repr_latex_() == r"$\displaystyle \left(g_{i}\right)^{2} + w(t)$"


@pytest.mark.parametrize("item", [derivative(w(t) * r(t), w(t)), (a, b, c)])
def test_show_refuses_what_it_would_garble(item):
    with pytest.raises(ValueError, match=r"no right side|is a pair"):
        show(item)


def test_a_power_stands_over_a_subscript_and_beside_a_superscript():
    assert latex(g(i) ** 2) == "g_{i}^{2}"
    assert latex(unknown("x^*") ** 2) == "{x^*}^{2}"


def test_no_line_may_end_after_a_lone_zero():
    with as_written():
        long = total((w(t) + r(t)) * (w(t) - r(t)), t) + total(w(t) * r(t), t)
        text = latex(relation(0, "<=", long))
    assert text.startswith(r"0 \le \sum")
    assert r"\allowbreak +" in text


@pytest.mark.parametrize("name", ["w - r", "{w - r}", "-w", "w/r", r"\sum_t w(t)", r"w \pm r"])
def test_a_name_that_would_fall_apart_gets_brackets(name):
    x, held = define(name, (), a - b), rf"\left({name}\right)"
    with as_written():
        uses = [2 * x, x * c, c - x, -x, x**2, total(x, t), derivative(x, a), minimum(x, over=t)]
    assert [tex for tex in map(latex, uses) if held not in tex] == []
    assert held in (2 * x)._repr_latex_()
    assert latex(x) == name


@pytest.mark.parametrize("name", [r"\operatorname{Var}(w - r)", "C^{-1}", r"\nu_{-i}", "x^+"])
def test_a_sign_within_a_name_needs_no_brackets(name):
    assert latex(2 * unknown(name)) == f"2 {name}"


def test_a_name_of_several_symbols_stays_whole_under_a_power_and_round_an_index():
    assert latex(unknown(r"\alpha x") ** 2) == r"\left(\alpha x\right)^{2}"
    assert latex(unknown(r"\tilde x_{%s}", n)(i) ** 2) == r"{\tilde x_{i}}^{2}"
    assert latex(define("2 %s", (t,), 2 * t)(p + 1)) == r"2 \left(p + 1\right)"
    assert latex(C(p + 1, p)) == "C_{p + 1,p}"


def test_a_problem_lists_its_constraints_and_asserts_none():
    display = problem(total(w(t) ** 2, t), w(t) >= a, (total(w(t), t), b), over=w(t), tag=6)
    assert display.text.splitlines()[2:-1] == [
        r"\min_{w}\quad &\sum_{t=1}^{T} {w(t)}^{2} \\[0.4em]",
        r"\text{subject to}\quad &w(t) \ge a \\[0.4em]",
        r"&\sum_{t=1}^{T} w(t) = b",
        r"\end{aligned}",
        r"\tag{6}",
    ]
    assert display.relations == ()
    with pytest.raises(ValueError, match="over must be an entry"):
        problem(a, over="a")


def test_a_failure_leaves_the_printer_as_it_was(monkeypatch):
    printer = Printer()
    monkeypatch.setattr(printer, "entry", lambda *_: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        printer.text(w(t))
    assert printer.sorted_by_sympy is False
