"""Text that notebooks show: numbers that print alike on every machine, and small tables."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from numbers import Rational
from typing import Any

import numpy as np

FIELD = re.compile(r"\{(?::(\.\d+[f%]|/|words))?\}")
_COUNTING = "zero one two three four five six seven eight nine ten eleven twelve"
_WORDS = {Fraction(count): word for count, word in enumerate(_COUNTING.split())}


@dataclass(frozen=True, repr=False)
class Markdown:
    """Text that a notebook typesets as Markdown. The book's website reads its ``metadata``.

    Attributes
    ----------
    text
        The Markdown source.
    metadata
        What the notebook stores beside the output.
    """

    text: str
    metadata: dict[str, Any] = field(default_factory=dict, kw_only=True, compare=False)

    def __repr__(self) -> str:
        return self.text

    def _repr_markdown_(self) -> str | tuple[str, dict[str, Any]]:
        return (self.text, self.metadata) if self.metadata else self.text


def number(value: float, digits: int = 2) -> str:
    """Round for display, with no minus sign on a zero.

    Parameters
    ----------
    value
        The number to show.
    digits
        The decimals to keep.

    Returns
    -------
    str
        The number, with commas between the thousands.

    Examples
    --------
    >>> from gridlib.display import number
    >>> number(-1e-17), number(1234.5678, 1)
    ('0.00', '1,234.6')
    """
    # The first rounding drops the last bits, which decide a tie such as 0.125 by machine.
    return f"{float(f'{value:.11g}'):z,.{digits}f}"


def _in_field(value: Any, form: str) -> str:
    if isinstance(value, str):
        return value
    if np.ndim(value):
        return f"({', '.join(_in_field(entry, form) for entry in value)})"
    if form.endswith("f"):
        return number(float(value), int(form[1:-1]))
    if form.endswith("%"):
        return number(100 * float(value), int(form[1:-1])) + "%"
    if isinstance(value, Rational):
        near = Fraction(int(value.numerator), int(value.denominator))
    else:
        near = Fraction(float(value)).limit_denominator(10**4)
    if abs(float(near) - float(value)) > 1e-9:
        raise ValueError(f"{value} is no simple fraction: give its digits, as in {{:.2f}}")
    if form == "words":
        if near not in _WORDS:
            raise ValueError(f"there is no word for {value}: show it in digits")
        return _WORDS[near]
    if near.denominator == 1:
        return f"{near.numerator:,}"
    if form == "/":
        return str(near)
    if isinstance(value, Rational) or 10**4 % near.denominator:
        sign = "-" if near < 0 else ""
        return rf"{sign}\frac{{{abs(near.numerator)}}}{{{near.denominator}}}"
    return f"{float(near):,}"


def filled(phrase: str, *values: Any) -> str:
    r"""Put ``values`` into the fields of ``phrase``, and leave TeX's braces alone.

    ``{}`` shows a number exactly, ``{:/}`` as a fraction with a slash, ``{:.2f}`` and ``{:.0%}``
    rounded, and ``{:words}`` spelled out. A list fills one field, in brackets.

    Parameters
    ----------
    phrase
        Text with one field for each value.
    *values
        Numbers, lists of numbers or strings.

    Returns
    -------
    str
        The phrase with its fields filled.

    Examples
    --------
    >>> from fractions import Fraction
    >>> from gridlib.display import filled
    >>> print(filled(r"{:words} take $\bar{x} = {}$, or {:.0%}", 2, [Fraction(3, 4), 2.5], 0.301))
    two take $\bar{x} = (\frac{3}{4}, 2.5)$, or 30%
    """
    fields = len(FIELD.findall(phrase))
    if fields != len(values):
        raise ValueError(f"'{phrase}' has {fields} fields, but there are {len(values)} values")
    waiting = iter(values)
    return FIELD.sub(lambda found: _in_field(next(waiting), found[1] or ""), phrase)


def literal(text: str) -> str:
    """Escape a user's text, so that Markdown shows it as it was typed.

    Parameters
    ----------
    text
        Any text, such as a name from a file.

    Returns
    -------
    str
        The same, with a backslash before each of Markdown's special characters.

    Examples
    --------
    >>> from gridlib.display import literal
    >>> len("a*b"), len(literal("a*b"))
    (3, 4)
    """
    return re.sub(r"([\\`*_{}\[\]<>$|&#~!])", r"\\\1", text)


def _in_cell(value: Any, digits: int) -> str:
    if isinstance(value, list | np.ndarray) and np.ndim(value):
        return f"({', '.join(_in_cell(entry, digits) for entry in value)})"
    return number(value, digits) if isinstance(value, float) else str(value)


def table(header: Sequence[str], rows: Iterable[Sequence[object]], digits: int = 2) -> Markdown:
    """A table whose cells are Markdown. Floats, also in lists, keep ``digits`` decimals.

    Parameters
    ----------
    header
        The columns' titles.
    rows
        One sequence of cells for each row, as long as the header.
    digits
        The decimals of each float.

    Returns
    -------
    Markdown
        The table, which a notebook typesets.

    Examples
    --------
    >>> from gridlib.display import table
    >>> table(["Slot", "Price"], [(1, 2.5)])
    | Slot | Price |
    | --- | --- |
    | 1 | 2.50 |
    """
    lines = [list(header), ["---"] * len(header)]
    for row in rows:
        if len(row) != len(header):
            raise ValueError(f"the row {row!r} does not have the header's {len(header)} cells")
        lines.append([_in_cell(cell, digits) for cell in row])
    return Markdown("\n".join(f"| {' | '.join(line)} |" for line in lines))
