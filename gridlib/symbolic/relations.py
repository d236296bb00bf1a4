"""Equations and inequalities, kept with their sides as written."""

import operator
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from sympy import Rel, Tuple, sympify

from gridlib.symbolic.terms import Expr, free_indices, simplifying, tidied

COMPARISONS = {
    "=": operator.eq,
    "!=": operator.ne,
    ">=": operator.ge,
    ">": operator.gt,
    "<=": operator.le,
    "<": operator.lt,
}


@dataclass(frozen=True)
class Relation:
    """Sides with a sign between each two, such as ``0 < x <= y``. Make one with ``relation``."""

    sides: tuple[Expr, ...]
    signs: tuple[str, ...]

    @property
    def indices(self) -> list[Expr]:
        return free_indices(Tuple(*self.sides))

    def links(self) -> list["Relation"]:
        """The relations between neighbouring sides."""
        return [Relation(self.sides[k : k + 2], (sign,)) for k, sign in enumerate(self.signs)]

    def holds(self, values: Sequence[Any]) -> bool:
        """Whether the relation is true when its sides have these values."""
        steps = zip(values, self.signs, values[1:], strict=False)
        return all(COMPARISONS[sign](left, right) for left, sign, right in steps)

    @simplifying()
    def gap(self) -> Expr:
        """For two sides: the greater less the smaller, or else the left less the right."""
        left, right = self.sides
        return right - left if self.signs[0].startswith("<") else left - right

    def says(self, other: "Relation") -> bool:
        """For two sides each: whether ``other`` is this one, up to the order of its terms."""
        kinds = [each.signs[0].replace("<", ">") for each in (self, other)]
        own, wanted = ([tidied(side) for side in each.sides] for each in (self, other))
        if kinds[0] != kinds[1] and kinds != [">", ">="]:
            return False
        turned = self.signs[0].startswith("<") != other.signs[0].startswith("<")
        same, swapped = own == wanted, own == wanted[::-1]
        return (swapped if turned else same) or (kinds[0] == "=" and swapped)


def relation(*parts: Any) -> Relation:
    """A chain such as ``relation(0, "<", x, "<=", y)``, or a SymPy ``Eq`` or inequality alone.

    Parameters
    ----------
    *parts
        Sides, with a sign such as ``"<="`` between each two.

    Returns
    -------
    Relation
        A statement for ``show``, ``verify`` or ``suppose``. Nothing is checked yet.

    Examples
    --------
    >>> from gridlib.symbolic import relation
    >>> from gridlib.symbolic.symbols import g, i
    >>> relation(0, "<", g(i)).sides[0]
    0
    """
    if len(parts) == 1 and isinstance(parts[0], Relation):
        return parts[0]
    if len(parts) == 1 and isinstance(parts[0], Rel):
        parts = parts[0].lhs, parts[0].rel_op.replace("==", "="), parts[0].rhs
    signs = parts[1::2]
    if not signs or len(parts) % 2 == 0 or not all(str(sign) in COMPARISONS for sign in signs):
        raise ValueError(
            f"{parts} is not a relation: give sides with one of {', '.join(COMPARISONS)} between "
            "each two. SymPy turns an Eq into True or False unless it is made in as_written()."
        )
    return Relation(tuple(sympify(side) for side in parts[::2]), signs)
