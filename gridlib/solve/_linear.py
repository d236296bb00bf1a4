"""Preconditioned conjugate gradients, which solve a Newton step without forming its matrix.

References
----------
Hestenes and Stiefel (1952). Methods of conjugate gradients for solving linear systems.
Journal of Research of the National Bureau of Standards 49, 409-436.
"""

from collections.abc import Callable

import numpy as np
from scipy.sparse.linalg import LinearOperator, cg

from gridlib.arrays import Array

# Up to this many slots, a table of slots by slots is small and is the fastest way.
FEW_SLOTS = 200
MAX_PRODUCTS = 2_000
# A diagonal times this keeps its matrix positive definite in spite of rounding.
DIAGONAL_MARGIN = 1 + 1e-13

Operator = Callable[[Array], Array]


def conjugate_gradients(
    product: Operator, preconditioner: Operator, right: Array, accuracy: float
) -> Array:
    """Solve ``product(x) = right``. If it stops short, x is still a direction of ascent."""
    size = float(np.abs(right).max()) or 1.0
    shape = (right.size, right.size)
    matrix = LinearOperator(shape, product, dtype=float)
    inverse = LinearOperator(shape, preconditioner, dtype=float)
    solution, _ = cg(matrix, right / size, rtol=accuracy, maxiter=MAX_PRODUCTS, M=inverse)
    return np.asarray(solution * size)
