"""The prover's messages call things what the reader calls them."""

import re

import pytest

from gridlib.symbolic import (
    UnsupportedError,
    clip,
    define,
    derivative,
    evaluate,
    minimum,
    prove,
    suppose,
    total,
)
from gridlib.symbolic.symbols import bill, g, i, j, nu, r, s, t, w, w_star


def against_itself(expr, **options):
    return prove(expr, expr, "itself", **options)


MISTAKES = {
    r"\tilde w^*(t) may be zero": lambda: against_itself(total(w(t) / w_star(t), t)),
    "w(t) may be zero": lambda: against_itself(derivative(total(1 / w(t), t), w(s))),
    "an index of w(t + 1)": lambda: against_itself(w(t + 1)),
    "a limit of the sum over j": lambda: against_itself(total(total(g(j), j, last=i), i)),
    "a sum from i to j": lambda: against_itself(total(total(g(j), j, first=i, last=j), i)),
    "the hypothesis r(t)*w(t) > 0": lambda: against_itself(w(t), given=[r(t) * w(t) > 0]),
    "minimum(g_{i}, over=i) is not": lambda: against_itself(minimum(g(i), over=i)),
    "clip(g_{i}, 0, 1) is not": lambda: against_itself(clip(g(i), 0, 1)),
    "w(·) lacks its indices": lambda: against_itself(w),
    "w(·) takes exactly 1 argument": lambda: w(t, s),
    "'NameWithoutIndices' and 'int'": lambda: w + 1,
    "f depends on {t}": lambda: define("f", (), w(t)),
    r"how u_{i}^f depends on \nu_{i}(t)": lambda: bill(i).diff(nu(i, t)),
    r"derivative(u_{i}^f, \nu_{i}(t)) is not an entry": lambda: derivative(
        w(t), derivative(bill(i), nu(i, t))
    ),
    "multiplies by r(t)": lambda: suppose(w(t) >= 0, "a").so(w(t) * r(t) >= 0, "b", times=r(t)),
    "the index t has no value": lambda: evaluate(w(t), data={w: [1]}),
    "no values for w(·)": lambda: evaluate(w(t), t, data={r: [1]}),
    r"\tilde w^*(·) is a definition": lambda: evaluate(w_star(t), t, data={w_star: [1]}),
}


@pytest.mark.parametrize("expected", MISTAKES)
def test_a_message_shows_no_inner_name(expected):
    with pytest.raises((UnsupportedError, TypeError, ValueError)) as raised:
        MISTAKES[expected]()
    assert expected in str(raised.value)
    assert not re.search(r"#\d|%s|\b_[a-zA-Z]|summed|standard|Block|Inverse", str(raised.value))
