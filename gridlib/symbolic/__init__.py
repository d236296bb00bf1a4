r"""Proofs of identities and signs that hold for every number of users n and of slots T.

Statements are SymPy expressions built from ``index``, ``unknown``, ``define``, ``total``,
``KroneckerDelta`` and exact numbers. ``gridlib.symbolic.symbols`` has the paper's own: users
``i, j, k``, slots ``t, s``, slots before the last ``p, q``, and ``nu(i, t)``, ``g(i)``, ``bill(i)``
and so on. There ``g``, ``cap`` and ``w_tilde`` are positive. A free index means "for all".

>>> from gridlib.symbolic import prove, refute, total
>>> from gridlib.symbolic.symbols import g_N, nu_N, on_demand, t
>>> prove(total(nu_N(t), t), g_N, "the slots share the demand", given=[on_demand]).evidence
'symbolic (all n and T)'
>>> refute(total(nu_N(t), t), g_N, "without the users' constraints").evidence
'exact instances'

An inequality is proved through an identity whose right side shows its sign:

>>> from gridlib.symbolic import T, define, evaluate, prove, total, unknown
>>> from gridlib.symbolic.symbols import t
>>> x = unknown("x(%s)", T)
>>> mean = define(r"\bar x", (), total(x(t), t) / T)
>>> spread = total((x(t) - mean) ** 2, t)
>>> proof = prove(total(x(t) ** 2, t) - T * mean**2, spread, "Cauchy", sign="nonnegative")
>>> evaluate(spread, data={x: [1, 2, 4]})
Fraction(14, 3)

A hypothesis in ``given`` holds for all values of its indices, and has one of three forms:

- ``Eq(r_tilde(t), 2 * w_tilde(t))`` replaces an unknown;
- ``Eq(total(nu(i, t), t), g(i))`` replaces the sum of an unknown over one index;
- ``e > 0``, ``e >= 0`` or ``Ne(e, 0)``, where ``e`` has no free index or is one named entry, such
  as ``w_star(t)``. It applies where ``e`` is written the same way.

A sum may divide by something that varies with it, such as the target ``w_star(t)``, given that this
is not zero. The fraction cancels if some unknown in the denominator has a factor made only of
numbers, n and T, as ``w(t)`` has in the target. Otherwise cancel it yourself, in a step before
the sum. So under (9) and (11), a bill is in proportion to the user's demand:

>>> from gridlib.symbolic import n, prove, total
>>> from gridlib.symbolic.symbols import g, i, j, nu_star, t, w_star
>>> price = 1 + 1 / n + total(nu_star(j, t), j) / w_star(t)
>>> bill = total(price * nu_star(i, t), t)
>>> prove(bill, (2 + 1 / n) * g(i), "the bill", given=[w_star(t) > 0]).evidence
'symbolic (all n and T)'

Substitute by calling a definition or through a hypothesis, never with SymPy's ``subs``, which lets
a sum capture an index. Differentiate with ``derivative``; SymPy's ``diff`` raises where it would
miss a definition or a sum.

``derive`` and ``suppose`` start a chain of such proofs, which shows as one aligned derivation.
A mark says that a line follows from what was supposed; its ``formula`` lists all of that, and
each declared sign that it used. A denominator that a formula shows is understood not to be zero.
Inside ``with as_written():`` expressions keep the order and the form in which they are typed.

A false statement raises ``CheckError`` with an exact counterexample. ``UnsupportedError`` means
undecided: a denominator that may be zero, an index that may leave its range, a limit that depends
on an outer sum, a function such as ``Max``, or a sum with a closed form such as 1 + ... + T.
A definition with no unknown in it may be read at a fixed place, such as column 2, that a small n or
T lacks; its formula then gives the value.
Outside ``as_written`` SymPy cancels ``x / x`` at once. Either way, what is proved is what is shown.
"""

from gridlib.symbolic.calculus import derivative
from gridlib.symbolic.derivations import Derivation, derive, suppose
from gridlib.symbolic.instances import evaluate, written_out
from gridlib.symbolic.relations import relation
from gridlib.symbolic.results import Result
from gridlib.symbolic.terms import (
    T,
    UnsupportedError,
    as_written,
    clip,
    define,
    index,
    maximum,
    minimum,
    n,
    spelled_out,
    total,
    unknown,
)
from gridlib.symbolic.typeset import latex, problem, show
from gridlib.symbolic.verdicts import prove, refute, verify

__all__ = [
    "Derivation",
    "Result",
    "T",
    "UnsupportedError",
    "as_written",
    "clip",
    "define",
    "derivative",
    "derive",
    "evaluate",
    "index",
    "latex",
    "maximum",
    "minimum",
    "n",
    "problem",
    "prove",
    "refute",
    "relation",
    "show",
    "spelled_out",
    "suppose",
    "total",
    "unknown",
    "verify",
    "written_out",
]
