"""The errors and warnings of gridlib, and the check that every list of numbers passes."""

import inspect
import warnings
from numbers import Real
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from gridlib.arrays import Array, Mask, read_only

# Squares and quotients of numbers between 1 / LARGEST and LARGEST neither overflow nor vanish.
LARGEST = 1e100
# The packages whose code can stand between a user's line and a warning.
_ON_THE_WAY = ("gridlib", "dataclasses")

# A pandas index, or None. It goes untyped so that pandas need not be imported.
PandasIndex: TypeAlias = Any


class InputError(ValueError):
    """Bad input. The message names the argument, the user or slot (from 1), and the mend.

    Examples
    --------
    >>> from gridlib import Game, InputError
    >>> try:
    ...     Game(renewable=[5, 3], regular=1, demand=[4, 0], cap=4)
    ... except InputError as error:
    ...     print(error)
    demand of user 2 (index 1) is 0: give a positive demand, or leave the user out.
    """


class ConvergenceError(RuntimeError):
    """A solver stopped short of its tolerance, and so returns nothing."""


def warn(message: str) -> None:
    """Give a warning at the line of the user's program that led to it."""
    # Python 3.12 does this with ``skip_file_prefixes``.
    frame = inspect.currentframe()
    level = 1
    while frame and frame.f_globals.get("__name__", "").split(".")[0] in _ON_THE_WAY:
        frame = frame.f_back
        level += 1
    warnings.warn(message, stacklevel=level)


def is_number(value: object) -> bool:
    """Whether it is one real number that ``float`` takes. True and False are none."""
    if isinstance(value, int):
        return not isinstance(value, bool) and abs(value) < LARGEST**2
    return isinstance(value, Real)


def fitting(labels: PandasIndex, size: int) -> PandasIndex:
    """The ``labels`` if there is one for each of ``size`` entries, and None otherwise."""
    return labels if labels is not None and len(labels) == size else None


def name_entry(item: str, position: int, labels: PandasIndex = None) -> str:
    """Name a user or slot by its number from 1, its index from 0, and its label if it has one.

    >>> from gridlib.errors import name_entry
    >>> name_entry("user", 1), name_entry("user", 1, ["Ann", "Bob"])
    ('user 2 (index 1)', 'user 2 (index 1, labelled Bob)')
    """
    if labels is None or str(labels[position]) == str(position):
        return f"{item} {position + 1} (index {position})"
    return f"{item} {position + 1} (index {position}, labelled {labels[position]})"


def require(
    valid: Mask, name: str, values: Any, item: str, mend: str, labels: PandasIndex = None
) -> None:
    """Raise an ``InputError`` that names the first entry which is not valid."""
    if valid.all():
        return
    faults = np.flatnonzero(~valid)
    value = values[faults[0]]
    shown = f"{value:.10g}" if isinstance(value, float) else value
    more = f" (and {faults.size - 1} more)" if faults.size > 1 else ""
    entry = name_entry(item, faults[0], fitting(labels, valid.size))
    raise InputError(f"{name} of {entry} is {shown}{more}: {mend}.")


def as_vector(
    name: str, values: ArrayLike, item: str, *, infinite: bool = False, labels: PandasIndex = None
) -> Array:
    """Return a read-only copy of ``values``, which hold one real number per ``item``."""
    wanted = f"give a list, array or Series with one number per {item}"
    try:
        if np.asarray(values).dtype.kind in "cmM":
            raise TypeError("it holds complex numbers or times")
        vector: Array = np.array(values, dtype=np.float64)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{name} cannot be read as real numbers ({error}): {wanted}.") from error
    if vector.ndim != 1:
        raise InputError(f"{name} has shape {vector.shape}: {wanted}.")
    if vector.size == 0:
        raise InputError(f"{name} is empty: {wanted}.")
    if np.ma.isMaskedArray(values):
        vector[np.ma.getmaskarray(values)] = np.nan
    if np.abs(vector).max() <= LARGEST:
        return read_only(vector)
    mend = "replace the missing value (NaN) by a number"
    require(~np.isnan(vector), name, vector, item, mend, labels)
    if not infinite:
        mend = "give a finite number up to 1e100"
        require(np.abs(vector) <= LARGEST, name, vector, item, mend, labels)
    return read_only(vector)
