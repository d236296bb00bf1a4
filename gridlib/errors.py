"""The errors that gridlib raises, and the check that every list of numbers passes."""

import numpy as np
from numpy.typing import ArrayLike

from gridlib.arrays import Array, Mask, read_only

# Squares and quotients of numbers between 1 / LARGEST and LARGEST neither overflow nor vanish.
LARGEST = 1e100


class InputError(ValueError):
    """Bad input. The message names the argument, the user or slot (from 1), and the mend."""


class ConvergenceError(RuntimeError):
    """A solver stopped short of its tolerance, and so returns nothing."""


def require(valid: Mask, name: str, values: Array, item: str, mend: str) -> None:
    """Raise an ``InputError`` that names the first entry which is not valid."""
    if valid.all():
        return
    faults = np.flatnonzero(~valid)
    first = faults[0]
    more = f" (and {faults.size - 1} more)" if faults.size > 1 else ""
    raise InputError(
        f"{name} of {item} {first + 1} (index {first}) is {values[first]:.10g}{more}: {mend}."
    )


def as_vector(name: str, values: ArrayLike, item: str, *, infinite: bool = False) -> Array:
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
    require(~np.isnan(vector), name, vector, item, "replace the missing value (NaN) by a number")
    if not infinite:
        require(np.abs(vector) <= LARGEST, name, vector, item, "give a finite number up to 1e100")
    return read_only(vector)
