"""The kinds of array that gridlib passes around, and two small tools for them."""

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]


def read_only(values: Array) -> Array:
    """Lock ``values`` against writing, and return it."""
    values.flags.writeable = False
    return values


def runs(first: Indices, length: Indices) -> Indices:
    """The runs ``first, first + 1, ...`` of these lengths, one after another.

    >>> import numpy as np
    >>> from gridlib.arrays import runs
    >>> runs(np.array([5, 1]), np.array([3, 2]))
    array([5, 6, 7, 1, 2])
    """
    ends = length.cumsum()
    return np.asarray(np.arange(ends[-1]) + np.repeat(first - (ends - length), length))
