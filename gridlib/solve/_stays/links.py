"""The linear system of a step, for users with stays.

A change of prices moves a user's energy between the slots in which they are free, and so *links*
that user to those slots. The system's matrix is the Laplacian of this graph of users and slots.

How it is solved depends on the game. Few users make a small dense matrix, once the slots are
eliminated. Very short stays make a band matrix of the slots, so only the other users count as many
or few. With many users, sparse LU factors what is left when the slots are eliminated, if stays are
long, or the users, if crowds are large. It runs in order of time, so that the factors grow only in
proportion to the horizon. Conjugate gradients take the rough steps that are easy for them.

References
----------
Hager (1989). Updating the inverse of a matrix. SIAM Review 31, 221-239. It reviews the Woodbury
identity, which turns the system of slots into one of users.
"""

from functools import cached_property, partial

import numpy as np
from scipy.linalg import cho_solve_banded, cholesky_banded, lu_factor, lu_solve
from scipy.sparse import csc_array, csr_array
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import splu

from gridlib.arrays import Array, Indices, Mask
from gridlib.solve._linear import DIAGONAL_MARGIN, Operator, conjugate_gradients
from gridlib.solve._stays.entries import Entries

# While no slot is linked more strongly than this, the diagonal is preconditioner enough.
WELL_CONDITIONED = 200
# A stay of up to WIDEST_BAND slots fits the band matrix. One of more than LONGEST_FACTORED would
# fill the sparse factors of the slots, and is left to conjugate gradients.
WIDEST_BAND, LONGEST_FACTORED = 8, 512
# Dense matrices are the faster way up to SMALL_PRODUCT multiplications, and up to DENSE_GAIN times
# as many as sparse ones need.
SMALL_PRODUCT, DENSE_GAIN = 2**24, 20


class Links:
    """The graph of users and slots. ``slope`` is each entry's rise of energy as its price falls."""

    def __init__(self, entries: Entries, slope: Array | Mask) -> None:
        self.entries, self.slope = entries, slope
        self.user_sum = np.add.reduceat(slope, entries.start, dtype=float)
        self.user_sum[self.user_sum == 0] = 1

    @cached_property
    def by_user(self) -> csr_array:
        """The slopes as a sparse table of users by slots."""
        entries, linked = self.entries, np.flatnonzero(self.slope > 0)
        edges = np.searchsorted(linked, np.append(entries.start, self.slope.size)).astype(np.int32)
        strength = self.slope.take(linked).astype(float, copy=False)
        slot = entries.slot.take(linked).astype(np.int32)
        return csr_array((strength, slot, edges), (entries.demand.size, entries.n_slots))

    @cached_property
    def by_slot(self) -> csc_array:
        return self.by_user.T

    @cached_property
    def slot_sum(self) -> Array:
        return np.asarray(self.by_slot @ np.ones(self.user_sum.size))

    @cached_property
    def groups(self) -> tuple[Indices, Indices]:
        """A label for each slot and for each user: its connected component, or *group*."""
        users, slots = self.by_user.shape
        edges = np.append(np.zeros(slots, np.int32), self.by_user.indptr)
        graph = csr_array((self.by_user.data, self.by_user.indices, edges), (slots + users,) * 2)
        labels = connected_components(graph, directed=False)[1].astype(np.intp)
        return labels[:slots], labels[slots:]

    def slot_of_each_user(self) -> Indices:
        """One of the slots to which each user is linked. Every user must have one."""
        return self.by_user.indices[self.by_user.indptr[:-1]].astype(np.intp)

    def group_means(self, values: Array) -> Array:
        """For each slot, the mean of ``values`` over the slots of its group."""
        group = self.groups[0]
        return np.asarray(np.bincount(group, values)[group] / np.bincount(group)[group])

    def inverse(self, extra: Array | float, accuracy: float) -> Operator:
        """A function from ``right`` to the rise of prices at which the fall of the total, plus
        ``extra`` times the rise, is ``right``. Only conjugate gradients stop at ``accuracy``."""
        crowd, length = self.entries.crowd, self.entries.length
        # To eliminate a slot or a user costs the square of its number of links.
        slots_cost, users_cost = crowd @ crowd, length @ np.minimum(length, LONGEST_FACTORED)

        def are_few(users: int) -> bool:
            dense_cost = users**2 * (users + crowd.size)
            return dense_cost <= max(SMALL_PRODUCT, DENSE_GAIN * int(min(slots_cost, users_cost)))

        if are_few(length.size):
            return self._dense_inverse(extra)
        if are_few(int(np.count_nonzero(length > WIDEST_BAND))):
            return self._banded_inverse(extra)
        diagonal = DIAGONAL_MARGIN * self.slot_sum + extra

        def product(rise: Array) -> Array:
            levels = self.by_user @ rise / self.user_sum
            return np.asarray(diagonal * rise - self.by_slot @ levels)

        if (self.slot_sum <= WELL_CONDITIONED * extra).all():
            own = diagonal - self.by_slot.power(2) @ (1 / self.user_sum)
            return partial(conjugate_gradients, product, lambda x: x / own, accuracy=accuracy)
        if slots_cost < users_cost:
            return self._inverse_without_slots(diagonal)
        if length.max() <= LONGEST_FACTORED:
            return _schur_inverse(diagonal, self.by_user, self.user_sum)
        short = np.flatnonzero(length <= LONGEST_FACTORED)
        nearly = _schur_inverse(diagonal, self.by_user[short], self.user_sum[short])
        return partial(conjugate_gradients, product, nearly, accuracy=accuracy)

    def _dense_inverse(self, extra: Array | float) -> Operator:
        table = self.entries.table(self.slope, np.ones(self.user_sum.size, dtype=bool))
        root = (DIAGONAL_MARGIN * table.sum(axis=0) + extra) ** -0.5
        table *= root  # in place, since a second table is slow to allocate
        levels = _lu_inverse(np.diag(self.user_sum) - table @ table.T)
        return lambda right: root * (root * right + levels(table @ (root * right)) @ table)

    def _banded_inverse(self, extra: Array | float) -> Operator:
        """Eliminate the users with short stays, and then the slots."""
        entries, is_long = self.entries, self.entries.length > WIDEST_BAND
        table = entries.table(self.slope, is_long)
        scaled = self.slope * entries.of_users(~is_long / np.sqrt(self.user_sum))
        # Row k of the band holds the links from each slot to the slot k later.
        band = np.zeros((entries.length[~is_long].max(), entries.n_slots))
        band[0] = extra + table.sum(axis=0)
        for gap in range(1, len(band)):
            pairs = scaled[:-gap] * scaled[gap:] * (entries.user[:-gap] == entries.user[gap:])
            band[gap] = -np.bincount(entries.slot[:-gap], pairs, entries.n_slots)
            band[0] -= band[gap]
            band[0, gap:] -= band[gap, :-gap]
        band[0] *= DIAGONAL_MARGIN
        factor = cholesky_banded(band, lower=True, check_finite=False)
        of_band = partial(cho_solve_banded, (factor, True), check_finite=False)
        if not is_long.any():
            return of_band
        spread = of_band(table.T)
        levels = _lu_inverse(np.diag(self.user_sum[is_long]) - table @ spread)
        return lambda right: of_band(right) + spread @ levels(right @ spread)

    def _inverse_without_slots(self, diagonal: Array) -> Operator:
        # In order of departure, a user who stays throughout fills only the last row.
        order = np.argsort(self.entries.slot[self.entries.start] + self.entries.length)
        by_user = self.by_user[order]
        by_slot = by_user.T.tocsr()
        levels = _schur_inverse(self.user_sum[order], by_slot, diagonal)
        return lambda right: (right + by_slot @ levels(by_user @ (right / diagonal))) / diagonal


def _lu_inverse(matrix: Array) -> Operator:
    return partial(lu_solve, lu_factor(matrix, check_finite=False), check_finite=False)


def _schur_inverse(kept: Array, links: csr_array, eliminated: Array) -> Operator:
    """The inverse of ``diag(kept) - links.T @ diag(1 / eliminated) @ links``."""
    shares = links.data / eliminated.repeat(np.diff(links.indptr))
    shared = links.T @ csr_array((shares, links.indices, links.indptr), links.shape)
    every = np.arange(kept.size + 1, dtype=np.int32)
    # ``shared`` is symmetric, and to transpose it is the quickest way to sort its entries.
    matrix = csc_array((kept, every[:-1], every)) - shared.T.tocsc()
    # The matrix is positive definite, so no rows need to be swapped.
    return splu(matrix, "NATURAL", diag_pivot_thresh=0, relax=1, panel_size=1).solve
