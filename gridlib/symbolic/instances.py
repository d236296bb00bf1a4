"""Expressions at one n and T, with every sum written out. It shares no step with the algebra."""

import math
import random
from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any

import numpy as np
from sympy import Eq, KroneckerDelta, Matrix, Sum, Tuple, sympify

from gridlib.symbolic.relations import Relation
from gridlib.symbolic.terms import (
    Choice,
    Expr,
    Index,
    Over,
    T,
    UnsupportedError,
    differs,
    free_indices,
    is_named,
    is_pattern,
    n,
    name_of,
    outermost,
    simplifying,
)

Point = dict[Expr, int]


class Instance:
    """The ``sizes`` n and T, where known, and a ``source`` of values for entries of unknowns."""

    def __init__(self, sizes: Point, source: Callable[[Expr, tuple[int, ...]], Any]):
        self.sizes, self.source = sizes, source
        self.known: dict[tuple[Expr, tuple[int, ...]], Any] = {}

    def value(self, expr: Expr, at: Point) -> Any:
        """The value of ``expr`` when its free indices are as in ``at``."""
        if expr.is_Rational:
            return Fraction(expr.p, expr.q)
        if expr in at or expr in self.sizes:
            return Fraction(at[expr] if expr in at else self.sizes[expr])
        if isinstance(expr, Sum):
            body, summed, first, last = outermost(expr)
            steps = self.span(first, last, at)
            return sum((self.value(body, {**at, summed: k}) for k in steps), Fraction(0))
        if isinstance(expr, Over):
            body, own = expr.args
            return [self.value(body, {**at, own: k}) for k in self.span(own.first, own.last, at)]
        parts = [self.value(part, at) for part in expr.args]
        if isinstance(expr, Choice):
            return expr.choose(parts[0] if isinstance(expr.args[0], Over) else parts)
        if expr.is_Add or expr.is_Mul:
            return sum(parts) if expr.is_Add else math.prod(parts)
        if expr.is_Pow:
            return parts[0] ** _whole(parts[1])
        if isinstance(expr, KroneckerDelta):
            return Fraction(parts[0] == parts[1])
        if is_named(expr):
            return self.entry(expr.func, tuple(map(_whole, parts)))
        if isinstance(expr, Index):
            raise UnsupportedError(f"the index {expr} has no value: sum over it, or list it")
        raise UnsupportedError(f"{expr} is not built from unknowns, sums and exact numbers")

    def entry(self, name: Expr, place: tuple[int, ...]) -> Any:
        if (name, place) not in self.known:
            self._require_in_range(name, place)
            if name.body is None:
                self.known[name, place] = self.source(name, place)
            else:
                at = dict(zip(name.indices, place, strict=True))
                for varied in name.differentiates[1:]:
                    where = tuple(_whole(self.value(each, at)) for each in varied.args)
                    self._require_in_range(varied.func, where)
                self.known[name, place] = self.value(name.body, at)
        return self.known[name, place]

    def _require_in_range(self, name: Expr, place: tuple[int, ...]) -> None:
        if name.body is None:
            fits = all(
                1 <= k <= self.sizes.get(s, k) for k, s in zip(place, name.sizes, strict=True)
            )
        else:
            at = dict(zip(name.indices, place, strict=True))
            fits = self._runs_on(name) or all(self._allows(own, at) for own in at)
        if not fits:
            raise UnsupportedError(f"{name.written_with(*place)} is out of range at {self.sizes}")

    def _runs_on(self, name: Expr) -> bool:
        """Whether a definition may be read outside the ranges of its indices."""
        return bool(name == differs)

    def _allows(self, own: Expr, at: Point) -> bool:
        """Whether an index is in its range. Data that do not tell n or T leave its end open."""
        known = own.last.free_symbols <= {*at, *self.sizes}
        return bool(
            self.value(own.first, at) <= at[own]
            and (not known or at[own] <= self.value(own.last, at))
        )

    def span(self, first: Expr, last: Expr, at: Point) -> range:
        return range(_whole(self.value(first, at)), _whole(self.value(last, at)) + 1)

    def points(self, indices: Sequence[Expr]) -> list[Point]:
        """All values of ``indices``, each range given the indices before it."""
        found: list[Point] = [{}]
        for own in indices:
            found = [{**at, own: k} for at in found for k in self.span(own.first, own.last, at)]
        return found


def _whole(value: Any) -> int:
    if not isinstance(value, Fraction) or value.denominator != 1:
        raise UnsupportedError(f"an index or exponent must be a whole number, not {value}")
    return int(value)


class RandomInstance(Instance):
    """Small whole numbers, but for the entries that the equations among ``given`` settle."""

    def __init__(self, users: int, slots: int, given: Sequence[Expr] = (), seed: int = 0):
        super().__init__({n: users, T: slots}, self._draw)
        self.given, self.random = given, random.Random(seed)
        self.started: set[tuple[Expr, tuple[int, ...]]] = set()

    def _runs_on(self, name: Expr) -> bool:
        # The algebra has checked the ranges, and lets a fixed entry of a pattern through.
        return is_pattern(name)

    def _draw(self, name: Expr, place: tuple[int, ...]) -> Any:
        circular = (name, place) in self.started
        self.started.add((name, place))
        for equation in (h for h in self.given if isinstance(h, Eq) and not circular):
            is_sum = isinstance(equation.lhs, Sum)
            entry = outermost(equation.lhs)[0] if is_sum else equation.lhs
            at = dict(zip(entry.args, place, strict=False))
            if entry.func != name or any(at[x] not in self.span(x.first, x.last, {}) for x in at):
                continue
            if not is_sum:
                return self.value(equation.rhs, at)
            # The last term of a given sum takes what the others leave.
            _, summed, first, last = outermost(equation.lhs)
            if at[summed] == self.span(first, last, at)[-1]:
                return self.value(equation.rhs - Sum(entry, (summed, first, last - 1)), at)
        return Fraction(self.random.randint(1 if name.positive else -4, 7))

    def admissible(self) -> bool:
        """Whether every hypothesis holds, and every entry used so far has its declared sign."""
        for fact in self.given:
            for at in self.points(free_indices(fact)):
                if not fact.func(self.value(fact.lhs, at), self.value(fact.rhs, at)):
                    return False
        entries = self.known.items()
        return all(x > 0 for (name, _), x in entries if name.body is None and name.positive)


def samples(
    sides: Sequence[Expr], given: Sequence[Expr], each: int
) -> Iterator[tuple[Instance, Point, list[Fraction]]]:
    """Exact values of ``sides`` in up to ``each`` admissible instances of every small size."""
    indices = free_indices(Tuple(*sides))
    for users, slots in [(2, 2), (1, 1), (1, 2), (2, 1), (3, 3)]:
        found = 0
        for seed in range(40 * each):
            case = RandomInstance(users, slots, given, seed)
            try:
                rows = [(at, [case.value(x, at) for x in sides]) for at in case.points(indices)]
                if not case.admissible():
                    continue
            except ZeroDivisionError:
                continue
            yield from ((case, at, values) for at, values in rows)
            found += 1
            if found == each:
                break


def _array(expr: Expr, indices: Sequence[Expr], case: Instance) -> Any:
    shape = [len(case.span(own.first, own.last, {})) for own in indices]
    points = case.points(indices)
    if isinstance(expr, Relation):
        truths = [expr.holds([case.value(side, at) for side in expr.sides]) for at in points]
        return np.array(truths, dtype=bool).reshape(shape)
    return np.array([case.value(sympify(expr), at) for at in points], dtype=object).reshape(shape)


@simplifying()
def evaluate(expr: Expr, *indices: Expr, data: Mapping[Expr, Any]) -> Any:
    """The values of an expression for given data.

    Parameters
    ----------
    expr
        An expression, or a ``relation``, which gives truth values.
    indices
        Its free indices, one for each axis of the answer.
    data
        An array for each unknown. n and T are read from these, or from ``data[n]`` and ``data[T]``.

    Returns
    -------
    number or ndarray
        Exact fractions if the data are whole numbers or fractions, and otherwise floats.

    Examples
    --------
    >>> from gridlib.symbolic import evaluate
    >>> from gridlib.symbolic.symbols import g, g_N, i
    >>> evaluate(g(i) / g_N, i, data={g: [1.0, 3.0]}).tolist()
    [0.25, 0.75]
    """
    sizes = {size: data[size] for size in (n, T) if size in data}
    arrays = {}
    for key in (key for key in data if key not in (n, T)):
        name = name_of(key)
        if name.body is not None:
            raise ValueError(f"{name} is a definition: give data for the unknowns that it holds")
        arrays[name] = np.array(data[key], dtype=object)
        shape = arrays[name].shape
        for size, length in zip(name.sizes, shape, strict=False):
            sizes.setdefault(size, length)
        if shape != tuple(sizes.get(size) for size in name.sizes):
            raise ValueError(f"{name} has shape {shape}, not {name.sizes} with {sizes}")

    def source(name: Expr, place: tuple[int, ...]) -> Any:
        if name not in arrays:
            raise ValueError(f"data has no values for {name}")
        value = arrays[name][tuple(k - 1 for k in place)]
        # NumPy's own integers would overflow inside a Fraction.
        value = value.item() if isinstance(value, np.generic) else value
        return value if isinstance(value, float) else Fraction(value)

    values = _array(expr, indices, Instance(sizes, source))
    if any(isinstance(value, float) for value in values.flat):
        values = values.astype(float)
    return values[()]


@simplifying()
def written_out(expr: Expr, *indices: Expr, users: int, slots: int) -> Expr:
    """``expr`` at a small size with no sum left: a column for one index, a matrix for two.

    Parameters
    ----------
    expr
        An expression for all n and T.
    *indices
        Its free indices, at most two.
    users, slots
        The values of n and T.

    Returns
    -------
    sympy.Expr
        An expression or a matrix, in entries such as w(1).

    Examples
    --------
    >>> from gridlib.symbolic import latex, total, written_out
    >>> from gridlib.symbolic.symbols import t, w
    >>> latex(written_out(total(w(t), t), users=1, slots=2))
    'w(1) + w(2)'
    """
    values = _array(expr, indices, Instance({n: users, T: slots}, lambda name, place: name(*place)))
    return Matrix(values.tolist()) if indices else sympify(values[()])
