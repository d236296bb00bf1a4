"""Newton's linear systems, with no table of slots by slots.

A user is *free* in a slot if they take more than nothing and less than their cap there. A change
of prices moves a user's energy between their free slots only, and so links those slots.
"""

from collections.abc import Callable
from functools import cached_property, partial

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.linalg import cho_solve_banded, cholesky_banded
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import LinearOperator, cg

from gridlib.arrays import Array, Indices, Mask
from gridlib.solve._layouts import Stays

# Up to this many slots, a table of slots by slots is small and is the fastest way.
FEW_SLOTS = 200
# The band holds users whose free slots lie within the first of these widths. It grows to the
# second only for many users, and only while it has at most so many entries.
USUAL_BAND, WIDEST_BAND, BAND_ENTRIES = 128, 512, 2**24
# While no slot is linked more strongly than this, the diagonal will do in place of the band.
WELL_CONDITIONED = 200
MAX_PRODUCTS = 2_000

Operator = Callable[[Array], Array]


def conjugate_gradients(
    product: Operator, approximate_inverse: Operator, right: Array, accuracy: float = 1e-6
) -> Array:
    """Solve ``product(x) = right``. If it stops short, x is still a direction of ascent."""
    size = float(np.abs(right).max()) or 1.0
    shape = (right.size, right.size)
    matrix, inverse = (
        LinearOperator(shape, f, dtype=float) for f in (product, approximate_inverse)
    )
    solution, _ = cg(matrix, right / size, rtol=accuracy, maxiter=MAX_PRODUCTS, M=inverse)
    return np.asarray(solution * size)


def banded_inverse(lower_band: Array) -> Operator:
    factor = cholesky_banded(lower_band, overwrite_ab=True, lower=True, check_finite=False)
    return partial(cho_solve_banded, (factor, True), check_finite=False)


class Links:
    """How users with stays link the slots in which they are free."""

    def __init__(self, stays: Stays, free: Mask, scale: Array) -> None:
        self.slot, self.scale = stays.slot.compress(free), scale
        self.count = np.add.reduceat(free.view(np.uint8), stays.start, dtype=np.int32)
        self.edges = np.append(np.int32(0), self.count.cumsum(dtype=np.int32))
        entries = np.ones(self.slot.size), self.slot.astype(np.int32), self.edges
        self.by_user: csr_array = csr_array(entries, (self.count.size, scale.size))
        self.by_slot = self.by_user.T
        self.free_users = np.bincount(self.slot, minlength=scale.size)
        self.is_plain = bool((scale == 1).all())
        free_scale = self.count if self.is_plain else np.asarray(self.by_user @ scale)
        self.free_scale: Array = np.maximum(free_scale, scale.min())

    @cached_property
    def groups(self) -> tuple[Indices, Indices]:
        """A label for each slot and for each user, shared by all that a chain of links joins."""
        slots = self.scale.size
        edges, size = np.append(np.zeros(slots, np.int32), self.edges), slots + self.count.size
        graph = csr_array((self.by_user.data, self.by_user.indices, edges), (size, size))
        labels = connected_components(graph, directed=False)[1].astype(np.intp)
        return labels[:slots], labels[slots:]

    def group_means(self, values: Array) -> Array:
        """For each slot, the mean of ``values`` over the slots of its group."""
        group = self.groups[0]
        return np.asarray(np.bincount(group, values)[group] / np.bincount(group)[group])

    def solve(self, extra: Array, right: Array, accuracy: float = 1e-6) -> Array:
        """The rise of prices at which the fall of the total, plus ``extra`` times the rise, is
        ``right``.

        A banded matrix holds the links of all but the longest stays. Conjugate gradients add those.
        """
        scale = self.scale
        # The margin keeps the matrix positive definite in spite of rounding.
        diagonal = (1 + 1e-13) * scale * self.free_users + extra

        def product(rise: Array) -> Array:
            levels = self.by_user @ (scale * rise) / self.free_scale
            return np.asarray(diagonal * rise - scale * (self.by_slot @ levels))

        own = diagonal - scale * (scale * (self.by_slot @ (1 / self.free_scale)))
        if (own <= WELL_CONDITIONED * extra).all():
            return conjugate_gradients(product, lambda rest: rest / own, right, accuracy)
        band, is_whole = self._band()
        band[0] = own
        inverse = banded_inverse(band)
        return (
            inverse(right) if is_whole else conjugate_gradients(product, inverse, right, accuracy)
        )

    def _band(self) -> tuple[Array, bool]:
        """Minus the link between slots t and t + k at ``[k, t]``, and whether that is all links.

        A user is free in a few runs of slots. So the links are the running sums, along both axes,
        of a matrix that has entries only where runs begin and end.
        """
        slots, slot = self.scale.size, self.slot
        if not slot.size:
            return np.zeros((1, slots)), True
        begins = np.append(True, np.diff(slot, append=-1) != 1)
        begins[self.edges] = True
        begin = np.flatnonzero(begins)
        corner = np.column_stack([slot[begin[:-1]], slot[begin[1:] - 1] + 1]).ravel()
        edges = 2 * np.searchsorted(begin, self.edges)
        span = corner[edges[1:] - 1] - corner.take(edges[:-1], mode="clip")
        narrow = (self.count > 0) & (span <= _band_limit(span[self.count > 0], slots))
        width = int(span[narrow].max(initial=1))

        # Strengths in whole grains add up exactly, so that no link is left between strangers.
        strength = narrow / self.free_scale
        grain = np.spacing(4 * strength.max() * self.free_users.max() + np.finfo(float).tiny)
        corners = np.diff(edges)
        strength = np.repeat(np.floor(strength / grain) * grain, corners)
        last = np.repeat(edges[1:] * narrow, corners)
        band = np.zeros((width, slots))
        left = np.flatnonzero(strength)
        for step in range(1, corners[narrow].max(initial=0)):
            left = left[left + step < last[left]]
            place = (corner[left + step] - corner[left] - 1) * slots + corner[left]
            np.add.at(band.ravel(), place, (-1) ** step * strength[left])
        for k in range(width - 2, 0, -1):
            band[k] += band[k + 1]
        for k in range(width - 2, 0, -1):
            band[k, 1:] += band[k + 1, :-1]
        if not self.is_plain:
            later = sliding_window_view(np.append(self.scale, np.zeros(width - 1)), slots)
            band *= self.scale
            band *= later
        return band, bool((narrow | (self.count == 0)).all())


def _band_limit(span: Indices, slots: int) -> int:
    """The widest span to hold. A wide band is dear, but each user left out may cost a product."""
    widest = min(WIDEST_BAND, BAND_ENTRIES // slots)
    long, too_long = np.count_nonzero(span > USUAL_BAND), np.count_nonzero(span > widest)
    return widest if long > 2 * too_long + 8 else min(widest, USUAL_BAND)
