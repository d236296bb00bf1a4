"""A chain of steps: each line has its reason, and each link is proved for all n and T."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import Any, Self

from sympy import Rel, S, Sum, Tuple, sympify

from gridlib.claims import SYMBOLIC, CheckError
from gridlib.symbolic.algebra import NONNEGATIVE, POSITIVE, Algebra, normal_form, require_in_range
from gridlib.symbolic.printer import Printer
from gridlib.symbolic.relations import Relation, relation
from gridlib.symbolic.terms import (
    Expr,
    UnsupportedError,
    at_least,
    divisors_in,
    free_indices,
    is_named,
    placed,
    simplifying,
    tidied,
    total,
    unknowns_in,
)
from gridlib.symbolic.typeset import Line, with_reasons
from gridlib.symbolic.verdicts import Proof, conditions, decide, hypotheses


def _joined(first: str, second: str) -> str:
    """The sign between the ends of a chain with these two signs."""
    if "=" in (first, second):
        return second if first == "=" else first
    if first[0] != second[0]:
        raise UnsupportedError(f"a chain with both {first} and {second} shows nothing")
    return second if first.endswith("=") else first


def _as_hypothesis(stated: Relation) -> Expr | None:
    """The relation as the algebra can use it, if it has one of the forms that it knows."""
    left, right = stated.sides
    own_entry = is_named(left) and left.func.body is not None and left.args == left.func.indices
    if own_entry and stated.signs == ("=",) and isinstance(left.func.body, Sum):
        left = left.func.body
    fact = Rel(left, right, "==" if stated.signs == ("=",) else stated.signs[0], evaluate=False)
    try:
        Algebra((fact,))  # Refuses a hypothesis of any other form.
    except UnsupportedError:
        return None
    return fact


def _require_some(indices: Iterable[Expr], kept: Sequence[Expr], reason: str) -> None:
    """What holds for all values of an index says nothing where that index has none."""
    for own in indices:
        if own not in kept and not at_least(own.last, own.first):
            raise UnsupportedError(
                f"'{reason}' drops the index {own.name}, which may have no value"
            )


def _link(
    step: Relation,
    carried: Sequence[tuple[Expr, str]],
    given: tuple[Expr, ...],
    margin: Expr,
    what: str,
) -> Expr:
    """Prove ``step``, where each of ``carried`` is a gap with its known sign.

    Returns the amount by which it holds, whose sign was read.
    """
    left, right = step.sides
    (sign,) = step.signs
    algebra = Algebra(given)
    # Raise if a denominator may be zero, before SymPy's arithmetic can cancel it.
    for side in step.sides:
        normal_form(algebra, side)
    if sign.startswith("<"):
        left, right = right, left
    if sign == "=" and any(kind != "=" for _, kind in carried):
        raise UnsupportedError(f"{what} derives an equation from an inequality")
    choices = [(gap, -gap) if kind == "=" else (gap,) for gap, kind in carried]
    options = [right + sum(gaps) if gaps else right for gaps in product(*choices)]
    strict = sign in ("<", ">") and not any(kind in ("<", ">") for _, kind in carried)
    extra = S.Zero if margin is None else margin
    exact = next((x for x in options if algebra.vanishes(left, x + extra)), None)
    try:
        if sign == "=" or margin is not None or (exact is not None and not strict):
            decide(left, (options[0] if exact is None else exact) + extra, what, given, None)
        else:
            rests = [tidied(left) - tidied(option) for option in options]
            extra = max(rests, key=lambda each: algebra.sign(each, {}))
        if sign != "=":
            decide(extra, extra, what, given, "positive" if strict else "nonnegative")
    except CheckError:
        if not carried and (margin is None or exact is not None):
            raise
        # A counterexample to the arithmetic need not meet the earlier lines, so it refutes no line.
        raise CheckError(
            f"does not follow as written: {what}. The line may still be true: "
            "check it, and what times, over, at, using and margin do to the lines before it."
        ) from None
    return extra


@dataclass(frozen=True, repr=False)
class Derivation(Proof):
    """Lines that follow from one another. Start one with ``derive`` or ``suppose``.

    Each method proves one more line and returns the longer chain. It raises as ``prove`` does,
    and names the line by its reason. All of them take these options:

    ``given``
        More hypotheses, from this line on.
    ``using``
        Earlier proofs. Their conclusions are added to this step or substituted into it,
        and their hypotheses are inherited.
    ``margin``
        In an inequality, the amount by which it holds, written so that its sign shows. It is
        needed only where subtracting the two sides does not show that.
    """

    def _repr_markdown_(self) -> tuple[str, dict[str, bool]]:
        return self.what, {"sympy": True}

    @simplifying()
    def _with(self, **changes: Any) -> Self:
        """The chain after ``changes``, typeset again."""
        new = replace(self, **changes)
        given = [relation(fact) for fact in new.given]
        sides = [x for line in new.lines for x in (line.left, line.right) if x is not None]
        in_sight = [
            relation(line.left, line.sign, line.right) for line in new.lines[:1] if not line.opens
        ]
        inherited = [fact for fact in new.supposed if fact not in in_sight]
        printer = Printer(*sides, *new.given, *(x for fact in inherited for x in fact.sides))
        text = with_reasons(printer, new.lines, new.tag)
        shown, noted = Relation(tuple(sides), ()), [*inherited, *given]
        if note := conditions(printer, shown, noted, new._signs_beside(shown, noted)):
            text += f"\n\nThis holds {note}."
        signs = new._signs_beside(new.conclusion, [*new.supposed, *given])
        return new.stating(new.conclusion, text, signs)

    def _signs_beside(self, stated: Relation, facts: Sequence[Relation]) -> frozenset[Expr]:
        """The declared signs to list. A denominator in sight is understood not to be zero."""
        in_sight = divisors_in(*(side for each in (stated, *facts) for side in each.sides))
        return self.relied_on | unknowns_in(*(self.divisors - in_sight))

    def _extended(
        self,
        line: Line,
        ends: tuple[Expr, str, Expr],
        step: Relation,
        carried: Sequence[tuple[Expr, str]],
        given: Iterable[Expr] = (),
        using: Iterable[Proof] = (),
        margin: Expr = None,
    ) -> Self:
        used = tuple(using) if isinstance(using, Iterable) else (using,)
        what = f"the step '{line.reason}'"
        if not all(isinstance(each, Proof) for each in used):
            raise TypeError(f"{what} can use only what prove, derive or suppose returns")
        if margin is not None and step.signs == ("=",):
            raise ValueError(f"{what} is an equation, so it has no margin")
        inherited = [fact for each in used for fact in each.given]
        facts = tuple(dict.fromkeys([*self.given, *hypotheses(given), *inherited]))
        conclusions = [each.conclusion for each in used]
        gaps = [(each.gap(), each.signs[0]) for each in conclusions]
        margin = None if margin is None else sympify(margin)
        written = [*step.sides, *(() if margin is None else (margin,))]
        premises = [side for each in conclusions for side in each.sides]
        involved = free_indices(Tuple(*written, *premises, *(gap for gap, _ in carried)))
        _require_some(involved, relation(*ends).indices, line.reason)

        rules = [_as_hypothesis(each) for each in conclusions]
        try:
            amount = _link(step, [*carried, *gaps], facts, margin, what)
        except (CheckError, UnsupportedError):
            if all(rule is None for rule in rules):
                raise
            added = [gap for gap, rule in zip(gaps, rules, strict=True) if rule is None]
            substituted = tuple(rule for rule in rules if rule is not None)
            amount = _link(step, [*carried, *added], facts + substituted, margin, what)
        supposed = [*self.supposed, *(fact for each in used for fact in each.supposed)]
        return self._with(
            lines=(*self.lines, line),
            ends=ends,
            given=facts,
            supposed=tuple(dict.fromkeys(supposed)),
            relied_on=self.relied_on.union(unknowns_in(amount), *(each.relied_on for each in used)),
            divisors=self.divisors.union(divisors_in(*written), *(each.divisors for each in used)),
            relations=(*self.relations, relation(*ends)),
        )

    @simplifying()
    def _continued(self, sign: str, expr: Expr, reason: str, options: dict[str, Any]) -> Self:
        (left, so_far, last) = self.ends
        expr = sympify(expr)
        line = Line(None if self.lines else left, sign, expr, reason, opens=not self.lines)
        ends = (left, _joined(so_far, sign), expr)
        return self._extended(line, ends, relation(last, sign, expr), [], **options)

    def equals(self, expr: Expr, reason: str, **options: Any) -> Self:
        """The last right side equals ``expr``.

        Parameters
        ----------
        expr
            The next right side.
        reason
            What stands beside the line: plain words, with maths between $ signs.
        **options
            ``given``, ``using`` and ``margin``, as the class describes them.

        Returns
        -------
        Derivation
            The chain with this line added.
        """
        return self._continued("=", expr, reason, options)

    def at_least(self, expr: Expr, reason: str, strictly: bool = False, **options: Any) -> Self:
        """The last right side is at least ``expr``.

        Parameters
        ----------
        expr, reason, **options
            As for ``equals``.
        strictly
            Whether the inequality is strict.

        Returns
        -------
        Derivation
            The chain with this line added.
        """
        return self._continued(">" if strictly else ">=", expr, reason, options)

    def at_most(self, expr: Expr, reason: str, strictly: bool = False, **options: Any) -> Self:
        """The last right side is at most ``expr``.

        Parameters
        ----------
        expr, reason, **options
            As for ``equals``.
        strictly
            Whether the inequality is strict.

        Returns
        -------
        Derivation
            The chain with this line added.
        """
        return self._continued("<" if strictly else "<=", expr, reason, options)

    @simplifying()
    def so(
        self,
        statement: Expr,
        reason: str,
        times: Expr = 1,
        over: Expr = (),
        at: Mapping[Expr, Expr] | None = None,
        **options: Any,
    ) -> Self:
        """A new relation follows from the conclusion so far, by doing the same to both its sides.

        Moving terms across needs no option.

        Parameters
        ----------
        statement
            One equation or inequality.
        times, over, at
            The sides are taken ``at`` the given values of their indices, multiplied by ``times``,
            and added up ``over`` one index or several.
        reason, **options
            As for ``equals``.

        Returns
        -------
        Derivation
            The chain with this line added.
        """
        stated = _two_sided(statement)
        before = self.conclusion
        own = tuple(before.indices)
        kind = before.signs[0]
        times = sympify(times)
        if stray := set(at or {}) - set(own):
            raise ValueError(f"the line before '{reason}' has no free index {stray}")
        options["given"] = hypotheses(options.get("given", ()))
        algebra = Algebra(self.given + options["given"])
        normal_form(algebra, times)
        gap = placed(before.gap(), at, *own) if at else before.gap()
        summed = tuple(over) if isinstance(over, Iterable) else (over,)
        gap = total(times * gap, *summed) if summed else times * gap
        left_free = set(own) - {*summed, *(at or {})}
        _require_some([*left_free, *set(free_indices(times)) - set(summed)], stated.indices, reason)
        if set(summed) & set(free_indices(Tuple(gap, *left_free))):
            raise UnsupportedError(f"'{reason}' adds over an index that limits another")
        chain = replace(self, divisors=self.divisors | divisors_in(times))
        if kind != "=":
            chain = replace(chain, relied_on=self.relied_on | unknowns_in(times))
            known = algebra.sign(times, {})
            if known < NONNEGATIVE:
                raise UnsupportedError(f"'{reason}' multiplies by {times}, which may be negative")
            strict = known == POSITIVE and all(at_least(x.last, x.first) for x in summed)
            kind = kind if strict else ">="
        left, right = stated.sides
        (sign,) = stated.signs
        line = Line(left, sign, right, reason, follows=True)
        return chain._extended(line, (left, sign, right), stated, [(gap, kind)], **options)

    def recall(self, reason: str) -> Self:
        """Start a new display from this conclusion.

        Parameters
        ----------
        reason
            Where the conclusion stands in the text.

        Returns
        -------
        Derivation
            A chain of one line, with the same hypotheses.
        """
        return self._with(lines=(Line(*self.ends, reason, checked=not self.trivial),), tag=None)

    def numbered(self, tag: int | str) -> Self:
        """Give the last line one of the paper's numbers.

        Parameters
        ----------
        tag
            The number, such as 19.

        Returns
        -------
        Derivation
            The same chain, which the site links to by that number.
        """
        if self.tag is not None:
            raise ValueError(f"this display is already ({self.tag}): start another with recall()")
        *earlier, last = self.lines
        return self._with(lines=(*earlier, replace(last, numbered=True)), tag=tag)


def _two_sided(statement: Expr) -> Relation:
    stated = relation(statement)
    if len(stated.signs) != 1 or stated.signs == ("!=",):
        raise ValueError("a line must be one equation or one inequality")
    return stated


def derive(start: Expr, given: Iterable[Expr] = ()) -> Derivation:
    """Begin a chain of proved steps at an expression.

    Parameters
    ----------
    start
        The left side of the first line.
    given
        Hypotheses, as for ``prove``.

    Returns
    -------
    Derivation
        Continue it with ``equals``, ``at_least`` or ``at_most``.

    Examples
    --------
    >>> from gridlib.symbolic import as_written, derive, total
    >>> from gridlib.symbolic.symbols import g, g_N, j, nu, nu_N, on_demand, t
    >>> with as_written():
    ...     shared = (
    ...         derive(total(nu_N(t), t), given=[on_demand])
    ...         .equals(total(nu(j, t), j, t), "swap the sums")
    ...         .equals(total(g(j), j), "each user meets their demand")
    ...         .at_least(0, "demands are positive")
    ...     )
    >>> shared.evidence
    'symbolic (all n and T)'
    """
    ends = (sympify(start), "=", sympify(start))
    return Derivation(SYMBOLIC, "", trivial=True, ends=ends, given=hypotheses(given))


@simplifying()
def suppose(statement: Expr, reason: str, given: Iterable[Expr] = ()) -> Derivation:
    r"""Begin a chain of proved steps at an assumption, which a verdict lists as a hypothesis.

    Parameters
    ----------
    statement
        An equation or inequality, assumed for all values of its indices.
    reason
        What stands beside that line. It gets no check mark.
    given
        More hypotheses, as for ``prove``.

    Returns
    -------
    Derivation
        Continue it with ``so``.

    Examples
    --------
    >>> from gridlib.symbolic import suppose, unknown
    >>> a, b = unknown("a"), unknown("b", positive=True)
    >>> print(suppose(a / b >= 0, "assumed").so(a >= 0, "multiply", times=b).formula)
    $a \ge 0$, given $\frac{a}{b} \ge 0$ and $b > 0$
    """
    stated = _two_sided(statement)
    require_in_range(Tuple(*stated.sides), {})
    ends = (stated.sides[0], stated.signs[0], stated.sides[1])
    chain = Derivation(SYMBOLIC, "", ends=ends, given=hypotheses(given), supposed=(stated,))
    return chain._with(lines=(Line(*ends, reason, checked=False),))
