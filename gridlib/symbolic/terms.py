"""The words that statements are written in: indices, unknowns, definitions and sums."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import lru_cache
from itertools import count
from typing import Any, TypeAlias

from sympy import Dummy, Function, KroneckerDelta, Mul, Pow, Sum, Symbol, Tuple, sympify
from sympy.core.function import AppliedUndef, UndefinedFunction
from sympy.core.parameters import evaluate

Expr: TypeAlias = Any

n = Symbol("n", integer=True, positive=True)
T = Symbol("T", integer=True, positive=True)
SIZES = (n, T)
_serial = count()


class UnsupportedError(Exception):
    """The algebra cannot decide. This says nothing on whether the statement is true."""


@contextmanager
def as_written() -> Iterator[None]:
    """Keep the expressions of this block as they are typed, with nothing sorted or cancelled.

    They print in that order, and are proved in that form.

    Examples
    --------
    >>> from gridlib.symbolic import as_written, latex
    >>> from gridlib.symbolic.symbols import r, t, w
    >>> with as_written():
    ...     kept = w(t) + r(t) - w(t)
    >>> latex(kept)
    'w(t) + r(t) - w(t)'
    """
    with evaluate(False):
        yield


@contextmanager
def simplifying() -> Iterator[None]:
    """SymPy's ordinary arithmetic, which the algebra needs even inside ``as_written``."""
    with evaluate(True):
        yield


@lru_cache(maxsize=4096)
def tidied(expr: Expr) -> Expr:
    """What SymPy would have made of an expression that was kept as written."""
    with simplifying():
        return expr.func(*map(tidied, expr.args)) if expr.args else expr


def _varied(rule: dict[Expr, Expr]) -> Expr | None:
    """The entry by which SymPy's ``diff`` is differentiating, which it swaps for a dummy first."""
    swapped = [old for old, new in rule.items() if is_named(old) and type(new) is Dummy]
    return swapped[0] if swapped and len(rule) == 1 else None


def _refuse_diff(expr: Expr, varied: Expr) -> None:
    raise UnsupportedError(
        f"SymPy's diff cannot see how {expr} depends on {varied}: use gridlib.symbolic.derivative"
    )


class Index(Dummy):  # type: ignore[misc]
    """A whole number that runs from ``first`` to ``last``. Make one with ``index``."""

    first: Expr
    last: Expr

    def _sympystr(self, printer: Any) -> str:
        return str(self.name)

    def _xreplace(self, rule: dict[Expr, Expr]) -> Expr:
        # Outside every entry, an index may be the one of a sum that binds the varied entry.
        if (varied := _varied(rule)) is not None and varied.has(self):
            _refuse_diff(f"a sum over {self.name}", varied)
        return super()._xreplace(rule)


class Entry(AppliedUndef):  # type: ignore[misc]
    """An unknown or a definition at given indices. It stops ``diff`` where that would be wrong."""

    # For a derivative: what is differentiated, and by which entry.
    differentiates: tuple[Expr, ...] = ()

    def _sympystr(self, printer: Any) -> str:
        """What ``str`` gives, and so every message: the name that the reader knows."""
        if self.differentiates:
            return "derivative({}, {})".format(*self.differentiates)
        if hasattr(self, "is_placement"):
            value = self.body.xreplace(dict(zip(self.indices, self.args, strict=True)))
            return str(value) if is_named(value) else f"({value})"
        return str(self.func.written_with(*self.args))

    def _xreplace(self, rule: dict[Expr, Expr]) -> Expr:
        varied = _varied(rule)
        if varied is None or varied == self:
            return super()._xreplace(rule)
        pairs = zip(self.args, varied.args, strict=False)
        apart = self.func == varied.func and any(
            at_least(a, b + 1) or at_least(b, a + 1) for a, b in pairs
        )
        independent = apart and self.func.body is None
        if unknowns_in(self) & unknowns_in(varied) and not independent:
            _refuse_diff(self, varied)
        return self, False

    @property
    def free_symbols(self) -> set[Expr]:
        hidden = set() if self.func.body is None else self.func.body.free_symbols & set(SIZES)
        return set(super().free_symbols) | hidden

    def _eval_derivative(self, symbol: Expr) -> Expr:
        if symbol in self.free_symbols:
            raise UnsupportedError(f"{symbol} is a whole number, so {self} has no derivative in it")
        return super()._eval_derivative(symbol)


def names_in(*expressions: Expr) -> set[Expr]:
    """The unknowns and definitions in the ``expressions``, also through their definitions."""
    own = {entry.func for expr in expressions for entry in expr.atoms(Entry)}
    return own.union(*(names_in(name.body) for name in own if name.body is not None))


def unknowns_in(*expressions: Expr) -> set[Expr]:
    """The unknowns that the ``expressions`` depend on."""
    return {name for name in names_in(*expressions) if name.body is None}


def divisors_in(*expressions: Expr) -> frozenset[Expr]:
    """The factors that the ``expressions`` divide by, also through their definitions."""
    powers = {x for expr in expressions for x in expr.atoms(Pow) if not x.exp.is_nonnegative}
    found = {factor for power in powers for factor in Mul.make_args(tidied(power.base))}
    for entry in {x for expr in expressions for x in expr.atoms(Entry) if x.body is not None}:
        at = dict(zip(entry.indices, entry.args, strict=True))
        found |= {each.xreplace(at) for each in divisors_in(entry.body)}
    return frozenset(found)


@lru_cache(maxsize=4096)
@simplifying()
def at_least(left: Expr, right: Expr) -> bool:
    """Whether the ranges of the indices show that ``left >= right`` for all n and T."""
    # Most questions compare an index with an end of its own range.
    if (
        left == right
        or right == getattr(left, "first", None)
        or left == getattr(right, "last", None)
    ):
        return True
    gap = (tidied(sympify(left)) - tidied(sympify(right))).expand()
    while gap.free_symbols:
        # A range mentions only older indices, so the newest is moved to its worst end first.
        newest = max(gap.free_symbols, key=lambda symbol: getattr(symbol, "dummy_index", -1))
        first, last = (newest.first, newest.last) if isinstance(newest, Index) else (1, None)
        slope = gap.coeff(newest)
        linear = slope.is_Rational and not (gap - slope * newest).has(newest)
        if not linear or not (isinstance(newest, Index) or newest in SIZES):
            return False
        if slope < 0 and last is None:
            return False
        gap = gap + slope * ((first if slope > 0 else last) - newest)
    return bool(gap.is_Rational and gap >= 0)


def position(expr: Expr) -> Expr:
    """Return ``expr`` if it is a whole number by its form, such as ``T - 1`` or ``i + 1``."""
    if isinstance(expr, Index):
        return expr
    expr = tidied(sympify(expr))
    for term, factor in expr.as_coefficients_dict().items():
        if not (factor.is_Integer and (term == 1 or term in SIZES or isinstance(term, Index))):
            raise UnsupportedError(f"{expr} is not a sum of indices, n, T and whole numbers")
    return expr


@simplifying()
def index(name: str, last: Expr, first: Expr = 1) -> Expr:
    """An index from ``first`` to ``last``; these may mention n, T and other indices.

    Parameters
    ----------
    name
        The letter that it prints as.
    last, first
        The ends of its range, both included.

    Returns
    -------
    sympy.Expr
        The index. ``total`` sums over its range.

    Examples
    --------
    >>> from gridlib.symbolic import index, n
    >>> index("m", n - 1).last
    n - 1
    """
    if not at_least(position(first), 1):
        raise UnsupportedError(f"the index {name} may be below 1: start it at 1 or later")
    made = Index(name, integer=True, positive=True)
    made.first, made.last = position(first), position(last)
    return made


def free_indices(expr: Expr) -> list[Expr]:
    """The indices that ``expr`` does not sum over, and those in their ranges, oldest first."""
    found = {symbol for symbol in expr.free_symbols if isinstance(symbol, Index)}
    for symbol in list(found):
        found.update(free_indices(symbol.first), free_indices(symbol.last))
    return sorted(found, key=lambda symbol: symbol.dummy_index)


class NameWithoutIndices(UndefinedFunction):  # type: ignore[misc]
    """An unknown or a definition before it is called. Python's errors name it by this class."""

    def __hash__(cls) -> int:
        # Every name is unique, so it can serve as the hash, which SymPy is slow to work out.
        return hash(cls.__name__)

    def __repr__(cls) -> str:
        return cls.written_with(*"·" * cls.latex.count("%s"))

    def written_with(cls, *places: object) -> str:
        """The name in plain text, with these in the places of its indices."""
        text: str = cls.latex.replace("%s%s", "%s,%s")
        for place in places:
            text = text.replace("%s", str(place), 1)
        return text


@simplifying()
def _named(latex: str, arity: int, **meaning: Any) -> Expr:
    if latex.count("%s") != arity:
        raise ValueError(f"{latex} needs one %s for each of its {arity} indices")
    # SymPy takes functions of one name to be equal, so a cell run twice needs a new name.
    function = NameWithoutIndices(f"{latex}#{next(_serial):06}", bases=(Entry,), nargs=arity)
    for key, value in {"latex": latex, **meaning}.items():
        setattr(function, key, value)
    return function if arity else function()


def unknown(latex: str, *sizes: Expr, positive: bool = False) -> Expr:
    """Arbitrary real numbers, one for each value of some indices.

    Parameters
    ----------
    latex
        Its name in print, with one ``%s`` for each index.
    sizes
        For each index, ``n`` or ``T``: it runs from 1 to that.
    positive
        Whether every entry is above zero. A proof that uses this lists it as a hypothesis.

    Returns
    -------
    Expr
        A name to call with indices, or the number itself if there are none.

    Examples
    --------
    >>> from gridlib.symbolic import T, latex, unknown
    >>> latex(unknown("x(%s)", T)(1))
    'x(1)'
    """
    if not set(sizes) <= set(SIZES):
        raise UnsupportedError(f"the sizes of {latex} must be n or T")
    return _named(latex, len(sizes), sizes=sizes, positive=positive, body=None)


def define(latex: str, indices: tuple[Expr, ...], body: Expr) -> Expr:
    """A name that stands for an expression in every proof.

    Parameters
    ----------
    latex
        Its name in print, with one ``%s`` for each index.
    indices
        The free indices of ``body``.
    body
        What it stands for.

    Returns
    -------
    Expr
        A name to call with indices, which no sum in ``body`` can capture. With no indices, the
        value itself.

    Examples
    --------
    >>> from gridlib.symbolic import define, evaluate
    >>> from gridlib.symbolic.symbols import r, t, w
    >>> surplus = define("s(%s)", (t,), w(t) - r(t))
    >>> int(evaluate(surplus(2), data={w: [5, 9], r: [4, 4]}))
    5
    """
    body = sympify(body)
    if len({each for each in indices if isinstance(each, Index)}) != len(indices):
        raise UnsupportedError(f"the arguments of {latex} must be different indices")
    if stray := body.free_symbols - {*indices, *SIZES}:
        raise UnsupportedError(f"{latex} depends on {stray}: list an index, or use unknown()")
    return _named(latex, len(indices), indices=indices, body=body)


def placed(expr: Expr, values: Mapping[Expr, Expr], *indices: Expr) -> Expr:
    """``expr`` with ``values`` for its indices, by a definition, so that no sum captures one.

    The definition also takes ``indices``, so that their values must be in range as well.
    """
    own = tuple(free_indices(Tuple(expr, *indices)))
    name = define("%s" * len(own), own, expr)
    name_of(name).is_placement = True
    return name(*(values.get(each, each) for each in own)) if own else name


def is_pattern(name: Expr) -> bool:
    """Whether a definition is a table of plain numbers, whose formula runs on past its edge."""
    return not hasattr(name, "is_placement") and not unknowns_in(name.body)


def is_named(expr: Expr) -> bool:
    """Whether ``expr`` is an entry of an unknown or of a definition."""
    return isinstance(expr, Entry)


def name_of(item: Expr) -> Expr:
    """The unknown or definition itself, given it or one of its entries."""
    return item.func if is_named(item) else item


def spelled_out(definition: Expr) -> Expr:
    """The right side of a definition, in the indices with which it was defined.

    Parameters
    ----------
    definition
        What ``define`` returned, or that name with its own indices.

    Returns
    -------
    sympy.Expr
        What the name stands for.

    Examples
    --------
    >>> from gridlib.symbolic import define, n, spelled_out
    >>> spelled_out(define("m", (), n + 1))
    n + 1
    """
    name = name_of(definition)
    if getattr(name, "body", None) is None:
        raise ValueError(f"{definition} is not a definition")
    if name.differentiates:
        raise ValueError("a derivative has no right side to show: write one down, and prove it")
    if is_named(definition) and definition.args != name.indices:
        raise ValueError(f"{definition} was defined with the indices {name.indices}: use those")
    return name.body


_pair = index("a", n), index("b", n)
differs = define(r"[%s \ne %s]", _pair, 1 - KroneckerDelta(*_pair))


def total(
    body: Expr, *indices: Expr, first: Expr = None, last: Expr = None, skip: Expr = None
) -> Expr:
    r"""A sum over indices.

    Parameters
    ----------
    body
        What is added up.
    indices
        Each runs over its own range. The first is outermost.
    first, last
        Other limits, for a single index.
    skip
        A value to leave out, for a single index.

    Returns
    -------
    Expr
        The sum, not written out.

    Examples
    --------
    >>> from gridlib.symbolic import latex, total
    >>> from gridlib.symbolic.symbols import g, i, j
    >>> print(latex(total(g(j), j, skip=i)))
    \sum_{j \ne i} g_{j}
    """
    if len(indices) != 1 and (first, last, skip) != (None, None, None):
        raise ValueError("first, last and skip need exactly one index")
    for each in reversed(indices):
        limits = each.first if first is None else first, each.last if last is None else last
        ends = [tidied(sympify(limit)) for limit in limits]
        body = _sum(sympify(body if skip is None else differs(each, skip) * body), (each, *ends))
    return body


@simplifying()
def _sum(body: Expr, limits: tuple[Expr, Expr, Expr]) -> Expr:
    """SymPy's own ``Sum`` multiplies its body by 1, which would undo ``as_written``."""
    made = Sum(body, limits)
    made._args = (body.function if isinstance(body, Sum) else body, *made.limits)
    return made


class Choice(Function):  # type: ignore[misc]
    """A least, greatest or clipped value. It prints and evaluates, but the algebra refuses it.

    Each kind prints as its ``command``, and its ``choose`` picks the value from a list of numbers.
    """

    def _sympystr(self, printer: Any) -> str:
        return f"{self.made_by}({', '.join(map(str, self.args))})"


class Least(Choice):
    made_by = "minimum"
    command, choose = r"\min", min


class Greatest(Choice):
    made_by = "maximum"
    command, choose = r"\max", max


class Clip(Choice):
    made_by = "clip"
    command = r"\operatorname{clip}"

    def choose(self, numbers: list[Any]) -> Any:
        return min(max(numbers[0], numbers[1]), numbers[2])


class Over(Choice):
    """The values of an expression at all values of an index."""

    def _sympystr(self, printer: Any) -> str:
        return "{}, over={}".format(*self.args)

    @property
    def free_symbols(self) -> set[Expr]:
        body, own = self.args
        return set(body.free_symbols - {own} | own.first.free_symbols | own.last.free_symbols)


def minimum(*values: Expr, over: Expr = None) -> Expr:
    """The least of ``values``, or of one value ``over`` an index. Not for use in a proof.

    Parameters
    ----------
    *values
        Several expressions, or one that holds the index ``over``.
    over
        An index, whose whole range is searched.

    Returns
    -------
    sympy.Expr
        An expression to show or to evaluate.

    Examples
    --------
    >>> from gridlib.symbolic import evaluate, minimum
    >>> from gridlib.symbolic.symbols import g, i
    >>> float(evaluate(minimum(g(i), over=i), data={g: [4, 2]}))
    2.0
    """
    return Least(*values) if over is None else Least(Over(*values, over))


def maximum(*values: Expr, over: Expr = None) -> Expr:
    """The greatest of ``values``, or of one value ``over`` an index. Not for use in a proof.

    Parameters
    ----------
    *values
        Several expressions, or one that holds the index ``over``.
    over
        An index, whose whole range is searched.

    Returns
    -------
    sympy.Expr
        An expression to show or to evaluate.

    Examples
    --------
    >>> from gridlib.symbolic import evaluate, maximum
    >>> from gridlib.symbolic.symbols import g, i
    >>> float(evaluate(maximum(g(i), over=i), data={g: [4, 2]}))
    4.0
    """
    return Greatest(*values) if over is None else Greatest(Over(*values, over))


def clip(value: Expr, low: Expr, high: Expr) -> Expr:
    """``value``, or the nearer of ``low`` and ``high`` if it lies outside. Not for a proof.

    Parameters
    ----------
    value
        Any expression.
    low, high
        Its bounds.

    Returns
    -------
    sympy.Expr
        An expression to show or to evaluate.

    Examples
    --------
    >>> from gridlib.symbolic import clip, evaluate, total
    >>> from gridlib.symbolic.symbols import g, i
    >>> float(evaluate(total(clip(g(i), 0, 3), i), data={g: [4, 2]}))
    5.0
    """
    return Clip(value, low, high)


@lru_cache(maxsize=4096)
@simplifying()
def outermost(expr: Expr) -> tuple[Expr, Expr, Expr, Expr]:
    """The body, index and two limits of a sum. SymPy stores nested sums as one."""
    *inner, (summed, first, last) = expr.limits
    if not isinstance(summed, Index):
        raise UnsupportedError(f"the sum over {summed} needs an index made by index()")
    return Sum(expr.function, *inner) if inner else expr.function, summed, first, last
