"""The trusted base: a normal form for sums over symbolic n and T, and a reading of signs.

Products are multiplied out, what does not depend on an index leaves its sum, and each sum that
remains gets one standard name. A fraction under a sum is cancelled by long division.
An identity is proved when nothing is left of left - right.
Every step replaces an expression by an equal one; whatever has no such step is refused.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache, lru_cache, reduce
from itertools import count, permutations

from sympy import Add, Eq, Function, Ge, Gt, KroneckerDelta, Mul, Ne, S, Sum, default_sort_key

from gridlib.symbolic.terms import (
    SIZES,
    Expr,
    Index,
    NameWithoutIndices,
    T,
    UnsupportedError,
    at_least,
    differs,
    free_indices,
    index,
    is_named,
    is_pattern,
    outermost,
    position,
    tidied,
)

Scope = dict[Expr, Expr]
UNKNOWN, NONNEGATIVE, POSITIVE = range(3)
SUMMED = "summed"
Block, Inverse, Power = Function("Block"), Function("Inverse"), Function("Power")


def _product(factors: Iterable[Expr]) -> Expr:
    def times(left: Expr, right: Expr) -> Expr:
        return Add(*(a * b for a in Add.make_args(left) for b in Add.make_args(right)))

    return reduce(times, factors, S.One)


def _within(value: Expr, first: Expr, last: Expr) -> bool:
    return at_least(value, first) and at_least(last, value)


def _within_when_large(value: Expr, first: Expr, last: Expr) -> bool:
    """Whether a fixed place, such as 2 or n - 1, is in range once n and T are large enough."""
    enough = sum(abs(each.as_coeff_Add()[0]) for each in (value, first, last))
    large = {size: size + enough for size in SIZES}
    return not free_indices(value) and _within(*(x.xreplace(large) for x in (value, first, last)))


def _at(expr: Expr, scope: Scope) -> Expr:
    return position(position(expr).xreplace(scope))


def _outermost_in(expr: Expr, scope: Scope) -> tuple[Expr, Expr, Expr, Expr]:
    """The body and index of a sum, and the values of its limits, which must be in order."""
    body, summed, start, end = outermost(expr)
    first, last = _at(start, scope), _at(end, scope)
    if not _within(first, 1, last + 1):
        raise UnsupportedError(f"a sum from {start} to {end} may run backwards or start below 1")
    return body, summed, first, last


def _match(pattern: Expr, expr: Expr, scope: Scope) -> Scope | None:
    """The values of the pattern's indices that turn it into ``expr``, if they are in range."""
    if not free_indices(pattern):
        return {} if tidied(expr) == tidied(pattern) else None
    if expr.func != pattern.func:
        return None
    values = {own: _at(value, scope) for own, value in zip(pattern.args, expr.args, strict=True)}
    return values if all(_within(values[own], own.first, own.last) for own in values) else None


def _match_sum(pattern: Expr, entry: Expr, summed: Expr) -> Scope | None:
    """The values of the pattern's free indices that make it the whole sum of ``entry``."""
    if not isinstance(pattern, Sum):
        return None
    body, over, *limits = outermost(pattern)
    values = _match(body, entry, {})
    if not values or values.pop(over) != summed or limits != [1, summed.last]:
        return None
    return None if any(value.has(summed) for value in values.values()) else values


def _is_general_entry(expr: Expr) -> bool:
    """Whether it is a name at indices that differ, and whose ranges depend on no other index."""
    return (
        is_named(expr)
        and len({own for own in expr.args if isinstance(own, Index)}) == len(expr.args)
        and not any(free_indices(own.first) or free_indices(own.last) for own in expr.args)
    )


def _is_usable_equation(given: Expr) -> bool:
    """Whether it gives the value of an unknown, or of its whole sum over one index."""
    if not isinstance(given, Eq) or set(free_indices(given)) != set(free_indices(given.lhs)):
        return False
    entry = given.lhs
    if isinstance(entry, Sum):
        entry, summed, first, last = outermost(entry)
        if summed not in entry.args or (first, last) != (summed.first, summed.last):
            return False
    return _is_general_entry(entry) and entry.func.body is None


def _is_usable_sign(given: Expr) -> bool:
    """Whether it compares a constant or one named entry with zero."""
    if not isinstance(given, Gt | Ge | Ne) or given.rhs != 0:
        return False
    return not free_indices(given) or _is_general_entry(given.lhs)


def _require_hypothesis(given: Expr) -> None:
    """Raise unless ``given`` has one of the forms that the package's docstring lists."""
    if not (_is_usable_equation(given) or _is_usable_sign(given)):
        raise UnsupportedError(f"cannot use the hypothesis {given}: see help(gridlib.symbolic)")
    require_in_range(given, {})


def _require_exists(entry: Expr, scope: Scope) -> None:
    places = zip(entry.args, entry.func.sizes, strict=True)
    if not all(_within(_at(place, scope), 1, size) for place, size in places):
        raise UnsupportedError(f"an index of {entry} may be out of range")


def require_in_range(expr: Expr, scope: Scope) -> None:
    """Raise if an unknown or a definition in ``expr`` may be read outside its range."""
    if isinstance(expr, NameWithoutIndices):
        raise UnsupportedError(f"{expr} lacks its indices: call it with one for each dot")
    if isinstance(expr, Sum):
        body, summed, first, last = _outermost_in(expr, scope)
        require_in_range(body, {**scope, summed: index(SUMMED, last, first)})
    elif not is_named(expr):
        for part in expr.args:
            require_in_range(part, scope)
    elif expr.func.body is None:
        _require_exists(expr, scope)
    elif expr.func != differs:
        values = {own: _at(x, scope) for own, x in zip(expr.func.indices, expr.args, strict=True)}
        for own, value in values.items():
            span = value, _at(own.first, values), _at(own.last, values)
            if not _within(*span) and not (is_pattern(expr.func) and _within_when_large(*span)):
                where = "the line before" if hasattr(expr.func, "is_placement") else expr
                raise UnsupportedError(
                    f"an index of {where} may be out of range: "
                    f"{own.name} was defined from {own.first} to {own.last}"
                )
        for part in (expr.func.body, *expr.differentiates):
            require_in_range(part, values)


@cache
def _standard_index(place: int, last: Expr) -> Expr:
    return index(f"standard {place}", last)


def _namings(body: Expr, summed: set[Expr]) -> Iterator[Expr]:
    # A sum in a denominator of the body keeps its own indices, which these must not capture.
    taken = {own.name for own in body.free_symbols}
    for order in permutations(summed):
        places = (place for place in count() if _standard_index(place, T).name not in taken)
        names = {old: _standard_index(next(places), old.last) for old in order}
        yield Block(body.xreplace(names), *names.values())


def _opened(block: Expr) -> tuple[Expr, set[Expr]]:
    """The body of a block, in fresh indices, and those indices."""
    fresh = {old: index(SUMMED, old.last) for old in block.args[1:]}
    return block.args[0].xreplace(fresh), set(fresh.values())


def _degree(term: Expr, base: Expr) -> Expr:
    return term.as_powers_dict().get(base, 0)


def _without_denominators(expr: Expr) -> Expr:
    """``expr`` times its denominators. None of them is zero, so it vanishes when ``expr`` does."""
    while inverses := {base for base in _bases(expr) if base.func == Inverse}:
        chosen = max(inverses, key=default_sort_key)
        (denominator,) = chosen.args
        powers = {term: _degree(term, chosen) for term in Add.make_args(expr)}
        most = max(0, *powers.values())
        cleared = [
            _product([term / chosen**power] + [denominator] * (most - power))
            for term, power in powers.items()
        ]
        expr = Add(*cleared)
    return expr


def _is_never_zero(factor: Expr) -> bool:
    """For a factor of a normal form, in which only what is not zero has a negative power."""
    base, power = factor.as_base_exp()
    return bool(base.is_Rational or base in SIZES or base.func == Inverse or power < 0)


def _leading(denominator: Expr, summed: set[Expr]) -> tuple[Expr, Expr] | None:
    """An entry that varies with the sum, and the one term that has its highest power.

    Long division divides by the rest of that term, which therefore must not be able to be zero.
    """
    terms = Add.make_args(denominator)
    for entry in sorted(filter(is_named, _bases(denominator)), key=default_sort_key):
        highest = max(_degree(term, entry) for term in terms)
        leading, *others = (term for term in terms if _degree(term, entry) == highest)
        never_zero = all(map(_is_never_zero, Mul.make_args(leading / entry**highest)))
        if entry.free_symbols & summed and highest > 0 and never_zero and not others:
            return entry, leading
    return None


def _long_division(body: Expr, inverse: Expr, entry: Expr, leading: Expr) -> Expr:
    """``body``, with ``leading / denominator`` written as ``1 - rest / denominator`` throughout.

    Each round lowers the power of ``entry`` or of ``inverse`` in a term, so the rounds end.
    """
    fraction = leading * inverse
    its_value = 1 - _product([inverse.args[0] - leading, inverse])

    def divides(term: Expr) -> bool:
        return all(_degree(term, base) >= _degree(fraction, base) for base in (entry, inverse))

    while found := [term for term in Add.make_args(body) if divides(term)]:
        body += Add(*(_product([term / fraction, its_value]) - term for term in found))
    return body


@dataclass(frozen=True)
class Algebra:
    """Reasoning under the hypotheses ``given``. A scope maps indices to their present values."""

    given: tuple[Expr, ...] = ()

    def __post_init__(self) -> None:
        for hypothesis in self.given:
            _require_hypothesis(hypothesis)

    def _equations(self) -> Iterator[tuple[Expr, Expr, "Algebra"]]:
        """Each equation, with the algebra that lacks it, so that rewriting comes to an end."""
        for used in self.given:
            if isinstance(used, Eq):
                yield used.lhs, used.rhs, Algebra(tuple(h for h in self.given if h != used))

    def vanishes(self, *sides: Expr, scope: Scope | None = None) -> bool:
        """Whether the two sides are shown equal for all n, T, unknowns and free indices."""
        left, right = (self.normal(x, scope) if scope else normal_form(self, x) for x in sides)
        scope = scope or {}
        rest = _without_denominators(left - right)
        rest = _without_denominators(self._cancelled_under_sums(rest))
        for delta in sorted(_bases(rest), key=default_sort_key):
            if isinstance(delta, KroneckerDelta):
                a, b = delta.args if isinstance(delta.args[0], Index) else delta.args[::-1]
                if not (at_least(a, b + 1) or at_least(b, a + 1)):
                    if not isinstance(a, Index) or b.has(a):
                        return False
                    equal = {own: value.xreplace({a: b}) for own, value in scope.items()}
                    if not self.vanishes(*sides, scope={a: b, **equal}):
                        return False
                rest = rest.xreplace({delta: S.Zero})
        return bool(rest == 0)

    def _cancelled_under_sums(self, expr: Expr) -> Expr:
        """A normal form in which each block has had its fractions cancelled."""
        values = {base: self._cancelled(base) for base in _bases(expr) if base.func == Block}

        def with_values(factor: Expr) -> Expr:
            base, power = factor.as_base_exp()
            return _product([values[base]] * power) if base in values and power > 0 else factor

        terms = Add.make_args(expr)
        return Add(*(_product(map(with_values, Mul.make_args(term))) for term in terms))

    def _cancelled(self, block: Expr) -> Expr:
        body, summed = block.args[0], set(block.args[1:])
        inverses = [base for base in _bases(body) if base.func == Inverse]
        for inverse in sorted(inverses, key=default_sort_key):
            if (leading := _leading(inverse.args[0], summed)) is not None:
                body = _long_division(body, inverse, *leading)
        if body == block.args[0]:
            return block
        return self._sum(*_opened(Block(body, *block.args[1:])))

    def normal(self, expr: Expr, scope: Scope) -> Expr:
        """``expr`` as a sum of products of entries, deltas, blocks, inverses and powers."""
        if expr.is_Rational or expr in SIZES or isinstance(expr, Index):
            return scope.get(expr, expr)
        if expr.is_Add or expr.is_Mul:
            parts = [self.normal(part, scope) for part in expr.args]
            return Add(*parts) if expr.is_Add else _product(parts)
        if expr.is_Pow:
            return self._power(expr.base, expr.exp, scope)
        if isinstance(expr, KroneckerDelta):
            return KroneckerDelta(*(_at(side, scope) for side in expr.args))
        if isinstance(expr, Sum):
            body, summed, first, last = _outermost_in(expr, scope)
            whole = self._up_to(last, body, summed, scope)
            return whole - self._up_to(first - 1, body, summed, scope)
        if not is_named(expr):
            raise UnsupportedError(f"{expr} is not built from unknowns, sums and exact numbers")
        values = [_at(value, scope) for value in expr.args]
        if expr.func.body is not None:
            return self.normal(expr.func.body, dict(zip(expr.func.indices, values, strict=True)))
        _require_exists(expr, scope)
        for left, right, others in self._equations():
            if (matched := _match(left, expr, scope)) is not None:
                return others.normal(right, matched)
        return expr.func(*values)

    def _power(self, base: Expr, exponent: Expr, scope: Scope) -> Expr:
        value = self.normal(base, scope)
        if exponent.is_Integer and exponent >= 0:
            return _product([value] * int(exponent))
        if value == 0 or not self.nonzero(base, scope):
            raise UnsupportedError(f"{base} may be zero: add a hypothesis that it is not")
        if exponent.is_Integer and base.is_Mul and all(self.nonzero(x, scope) for x in base.args):
            return _product(self._power(factor, exponent, scope) for factor in base.args)
        if exponent.is_Integer:
            return Inverse(value) ** -exponent if value.is_Add else value**exponent
        if value.is_Add or value.free_symbols:
            raise UnsupportedError(f"{base} must be a single constant to have a symbolic exponent")
        parts = _at(exponent, scope).as_coefficients_dict().items()
        return Mul(*((value if part == 1 else Power(value, part)) ** k for part, k in parts))

    def _up_to(self, last: Expr, body: Expr, summed: Expr, scope: Scope) -> Expr:
        """The sum from 1 to ``last``. One to T - 1 becomes the sum to T less its last term."""
        shift, whole = last.as_coeff_Add()
        ends = [self.normal(body, {**scope, summed: whole + k}) for k in _between(int(shift))]
        correction = Add(*ends) if shift > 0 else -Add(*ends)
        if whole == 0:
            return correction
        if not at_least(whole, 1) or any(own.name == SUMMED for own in whole.free_symbols):
            raise UnsupportedError(
                f"a limit of the sum over {summed} depends on an outer sum, or may be below 1"
            )
        fresh = index(SUMMED, whole)
        return self._sum(self.normal(body, {**scope, summed: fresh}), {fresh}) + correction

    def _sum(self, body: Expr, summed: set[Expr]) -> Expr:
        return Add(*(self._sum_term(term, summed) for term in Add.make_args(body)))

    def _sum_term(self, term: Expr, summed: set[Expr]) -> Expr:
        if not summed or term == 0:
            return term
        factors = Mul.make_args(term)
        for factor in factors:
            block, power = factor.as_base_exp()
            if block.func == Block and power > 0 and block.free_symbols & summed:
                body, inner = _opened(block)
                return self._sum(term / block * body, summed | inner)
        for own in sorted(summed, key=default_sort_key):
            using = [factor for factor in factors if own in factor.free_symbols]
            for delta in using:
                if isinstance(delta, KroneckerDelta) and own in delta.args:
                    other = Add(*delta.args) - own
                    if not other.has(own) and _within(other, 1, own.last):
                        return self._sum(term.xreplace({own: other}), summed - {own})
            for left, right, others in self._equations():
                if len(using) == 1 and (matched := _match_sum(left, using[0], own)) is not None:
                    value = _product([term / using[0], others.normal(right, matched)])
                    return others._sum(value, summed - {own})
        linked = {min(summed, key=default_sort_key)}
        for _ in summed:
            inside = [factor for factor in factors if factor.free_symbols & linked]
            linked = linked.union(*(factor.free_symbols & summed for factor in inside))
        named = min(_namings(Mul(*inside), linked), key=default_sort_key)
        outside = Mul(*(factor for factor in factors if factor not in inside))
        # Where no factor varies, ``linked`` is one index, and the sum counts its values.
        value = named if inside else next(iter(linked)).last
        return _product([value, self._sum(outside, summed - linked)])

    def _assumed(self, kind: Expr, expr: Expr, scope: Scope) -> bool:
        facts = (fact.lhs for fact in self.given if type(fact) is kind)
        return any(_match(fact, expr, scope) is not None for fact in facts)

    def nonzero(self, expr: Expr, scope: Scope) -> bool:
        """Whether ``expr`` is known never to be zero."""
        if self._assumed(Ne, expr, scope) or self.sign(expr, scope) == POSITIVE:
            return True
        if expr.is_Mul or expr.is_Pow:
            return all(self.nonzero(x, scope) for x in (expr.args if expr.is_Mul else [expr.base]))
        return bool(expr.is_Rational and expr != 0)

    def sign(self, expr: Expr, scope: Scope) -> int:
        """What the form of ``expr`` shows, term by term: POSITIVE, NONNEGATIVE or UNKNOWN."""
        if self._assumed(Gt, expr, scope):
            return POSITIVE
        assumed = NONNEGATIVE if self._assumed(Ge, expr, scope) else UNKNOWN
        return max(assumed, self._visible_sign(expr, scope))

    def _visible_sign(self, expr: Expr, scope: Scope) -> int:
        if expr.is_Rational:
            if expr < 0:
                return UNKNOWN
            return POSITIVE if expr > 0 else NONNEGATIVE
        if not expr.has(Function, Sum):
            value = expr.xreplace(scope)
            if at_least(value, 0):
                return POSITIVE if at_least(value, 1) else NONNEGATIVE
        if expr.is_Add or expr.is_Mul:
            signs = [self.sign(part, scope) for part in expr.args]
            return max(signs) if expr.is_Add and UNKNOWN not in signs else min(signs)
        if expr.is_Pow and expr.exp.is_Integer and expr.exp.is_even:
            return POSITIVE if self.nonzero(expr.base, scope) else NONNEGATIVE
        if expr.is_Pow:
            return self.sign(expr.base, scope)
        if isinstance(expr, Sum):
            body, summed, first, last = _outermost_in(expr, scope)
            each = self.sign(body, {**scope, summed: index(SUMMED, last, first)})
            return each if at_least(last, first) else min(each, NONNEGATIVE)
        if isinstance(expr, KroneckerDelta) or expr.func == differs:
            return NONNEGATIVE
        if is_named(expr) and expr.func.body is not None:
            values = [_at(value, scope) for value in expr.args]
            return self.sign(expr.func.body, dict(zip(expr.func.indices, values, strict=True)))
        return POSITIVE if is_named(expr) and expr.func.positive else UNKNOWN


@lru_cache(maxsize=256)
def normal_form(algebra: Algebra, expr: Expr) -> Expr:
    """It raises if an index may leave its range, or a denominator may be zero."""
    require_in_range(expr, {})
    return algebra.normal(expr, {})


def _between(shift: int) -> range:
    """The offsets of the terms by which sums up to x and up to x + shift differ."""
    return range(1, shift + 1) if shift > 0 else range(shift + 1, 1)


def _bases(expr: Expr) -> set[Expr]:
    return {f.as_base_exp()[0] for term in Add.make_args(expr) for f in Mul.make_args(term)}
