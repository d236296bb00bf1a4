"""The linear system of a step, for users with stays.

A change of prices moves a user's energy between the slots in which they are free, and so *links*
that user to those slots. The system's matrix is the Laplacian of this graph of users and slots.

A small game eliminates the slots with dense matrices. In a large one, early steps are easy for
conjugate gradients. Later steps eliminate the slots if stays are long, and the users if crowds are
large. Sparse LU factors the Schur complement that is left. It runs in order of time, so that the
factors grow only in proportion to the horizon.

References
----------
Hager (1989). Updating the inverse of a matrix. SIAM Review 31, 221-239. It reviews the Woodbury
identity, which turns the system of slots into one of users.
"""

from functools import cached_property

import numpy as np
from scipy.sparse import csc_array, csr_array
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import splu

from gridlib.arrays import Array, Indices, Mask
from gridlib.solve._linear import DIAGONAL_MARGIN, Operator, conjugate_gradients
from gridlib.solve._stays.entries import Entries

# While no slot is linked more strongly than this, the diagonal is preconditioner enough.
WELL_CONDITIONED = 200
# A longer stay would fill the factors of the slots, and is left to conjugate gradients.
LONGEST_FACTORED = 512
# Up to so many multiplications, dense matrices are faster than sparse ones.
SMALL_PRODUCT = 2**24


class Links:
    """The graph of users and slots. ``slope`` is each entry's rise of energy as its price falls."""

    def __init__(self, entries: Entries, slope: Array | Mask) -> None:
        self.entries, is_linked = entries, slope > 0
        linked, so_far = np.flatnonzero(is_linked), is_linked.cumsum(dtype=np.int32)
        edges = np.append(np.int32(0), so_far[entries.start + entries.length - 1])
        strength = slope.take(linked).astype(float, copy=False)
        slot = entries.slot.take(linked).astype(np.int32)
        self.by_user = csr_array((strength, slot, edges), (entries.demand.size, entries.n_slots))
        self.by_slot = self.by_user.T
        self.slot_sum = self.by_slot @ np.ones(entries.demand.size)
        self.user_sum = self.by_user @ np.ones(entries.n_slots)
        self.user_sum[self.user_sum == 0] = 1

    @cached_property
    def groups(self) -> tuple[Indices, Indices]:
        """A label for each slot and for each user: its connected component, or *group*."""
        users, slots = self.by_user.shape
        edges = np.append(np.zeros(slots, np.int32), self.by_user.indptr)
        graph = csr_array((self.by_user.data, self.by_user.indices, edges), (slots + users,) * 2)
        labels = connected_components(graph, directed=False)[1].astype(np.intp)
        return labels[:slots], labels[slots:]

    def group_means(self, values: Array) -> Array:
        """For each slot, the mean of ``values`` over the slots of its group."""
        group = self.groups[0]
        return np.asarray(np.bincount(group, values)[group] / np.bincount(group)[group])

    def solve(self, extra: Array, right: Array, accuracy: float = 1e-6) -> Array:
        """The rise of prices at which the fall of the total, plus ``extra`` times the rise, is
        ``right``. Only conjugate gradients stop at ``accuracy``; a factorisation is exact."""
        diagonal = DIAGONAL_MARGIN * self.slot_sum + extra
        crowd, length = self.entries.crowd, self.entries.length
        if length.size**2 * (length.size + crowd.size) <= SMALL_PRODUCT:
            table = self.by_user.toarray()
            table *= diagonal**-0.5  # in place, since a second table is slow to allocate
            matrix = np.diag(self.user_sum) - table @ table.T
            levels = np.linalg.solve(matrix, self.by_user @ (right / diagonal))
            return np.asarray((right + self.by_slot @ levels) / diagonal)

        def product(rise: Array) -> Array:
            levels = self.by_user @ rise / self.user_sum
            return np.asarray(diagonal * rise - self.by_slot @ levels)

        if (self.slot_sum <= WELL_CONDITIONED * extra).all():
            own = diagonal - self.by_slot.power(2) @ (1 / self.user_sum)
            return conjugate_gradients(product, lambda rest: rest / own, right, accuracy)
        # To eliminate a slot or a user costs the square of its number of entries.
        if crowd @ crowd < length @ np.minimum(length, LONGEST_FACTORED):
            # In order of departure, a user who stays throughout fills only the last row.
            order = np.argsort(self.entries.slot[self.entries.start] + length)
            links = self.by_user[order]
            inverse = _schur_inverse(self.user_sum[order], links.T.tocsr(), diagonal)
            return np.asarray((right + links.T @ inverse(links @ (right / diagonal))) / diagonal)
        if length.max() <= LONGEST_FACTORED:
            return _schur_inverse(diagonal, self.by_user, self.user_sum)(right)
        short = np.flatnonzero(length <= LONGEST_FACTORED)
        inverse = _schur_inverse(diagonal, self.by_user[short], self.user_sum[short])
        return conjugate_gradients(product, inverse, right, accuracy)


def _schur_inverse(kept: Array, links: csr_array, eliminated: Array) -> Operator:
    """The inverse of ``diag(kept) - links.T @ diag(1 / eliminated) @ links``."""
    shares = links.data / eliminated.repeat(np.diff(links.indptr))
    shared = links.T @ csr_array((shares, links.indices, links.indptr), links.shape)
    every = np.arange(kept.size + 1, dtype=np.int32)
    # ``shared`` is symmetric, and to transpose it is the quickest way to sort its entries.
    matrix = csc_array((kept, every[:-1], every)) - shared.T.tocsc()
    # The matrix is positive definite, so no rows need to be swapped.
    return splu(matrix, "NATURAL", diag_pivot_thresh=0, relax=1, panel_size=1).solve
