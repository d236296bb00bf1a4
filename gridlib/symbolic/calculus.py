"""Derivatives by one entry of an unknown, through definitions and sums."""

from sympy import Add, KroneckerDelta, Mul, S, Sum, Tuple, sympify

from gridlib.symbolic.terms import (
    Expr,
    UnsupportedError,
    at_least,
    define,
    free_indices,
    index,
    is_named,
    outermost,
    placed,
    simplifying,
    unknowns_in,
)


def _slope(expr: Expr, entry: Expr, scope: dict[Expr, Expr]) -> Expr:
    if entry.func not in unknowns_in(expr):
        return S.Zero
    if expr.is_Add:
        return Add(*(_slope(term, entry, scope) for term in expr.args))
    if expr.is_Mul:
        values = [placed(factor, scope) for factor in expr.args]
        return Add(
            *(
                Mul(*values[:k], _slope(factor, entry, scope), *values[k + 1 :])
                for k, factor in enumerate(expr.args)
            )
        )
    if expr.is_Pow and expr.exp.is_Integer:
        lowered = placed(expr.base, scope) ** (expr.exp - 1)
        return expr.exp * lowered * _slope(expr.base, entry, scope)
    if isinstance(expr, Sum):
        body, summed, *limits = outermost(expr)
        first, last = (limit.xreplace(scope) for limit in limits)
        fresh = index(summed.name, last, first)
        return Sum(_slope(body, entry, {**scope, summed: fresh}), (fresh, first, last))
    if not is_named(expr):
        raise UnsupportedError(f"cannot differentiate {expr}")
    places = [place.xreplace(scope) for place in expr.args]
    if expr.func.body is not None:
        return _slope(expr.func.body, entry, dict(zip(expr.func.indices, places, strict=True)))
    return Mul(*(KroneckerDelta(*pair) for pair in zip(places, entry.args, strict=True)))


@simplifying()
def derivative(expr: Expr, entry: Expr) -> Expr:
    r"""A partial derivative, through definitions and sums.

    Parameters
    ----------
    expr
        What is differentiated.
    entry
        The one entry of an unknown that varies. All else is held fixed, and hypotheses apply only
        afterwards. A proof says so if one of them mentions that unknown.

    Returns
    -------
    Expr
        It prints as a derivative, and stands for its value in a proof.

    Examples
    --------
    >>> from gridlib.symbolic import derivative, latex, prove
    >>> from gridlib.symbolic.symbols import bill, i, nu, price, t, w_tilde
    >>> marginal = derivative(bill(i), nu(i, t))
    >>> print(latex(marginal))
    \frac{\partial u_{i}^f}{\partial \nu_{i}(t)}
    >>> prove(marginal, price(t) + nu(i, t) / w_tilde(t), "the marginal cost").evidence
    'symbolic (all n and T)'
    """
    expr = sympify(expr)
    if not is_named(entry) or entry.func.body is not None:
        raise UnsupportedError(f"{entry} is not an entry of an unknown, so it cannot vary alone")
    ends = zip(entry.args, entry.func.sizes, strict=True)
    if any(at_least(0, place) or at_least(place, size + 1) for place, size in ends):
        raise UnsupportedError(f"an index of {entry} is out of range")
    own = tuple(free_indices(Tuple(expr, entry)))
    name = define("%s" * len(own), own, _slope(expr, entry, {}))
    result = name(*own) if own else name
    result.func.differentiates = (expr, entry)
    return result
