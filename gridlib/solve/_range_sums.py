"""Sums over a run of slots, when the slots are ranked from cheap to dear.

``gap(s, t)`` is the price at rank t less that at rank s. ``volume(s, t)`` is the energy that
fills ranks s to t up to the price at rank t. Neither is taken as a difference of long sums, in
which a small user would be rounded away. Few slots get a full table, and many a disjoint sparse
table, which answers any such range query from two stored entries.
"""

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from gridlib.arrays import Array, Indices, read_only
from gridlib.solve.newton import Prices

# To compare this many entries of a table is faster than to bisect its rows.
_COUNTED_AT_ONCE = 4096


class Lookup:
    """A function of two ranks that never falls as the second rises."""

    def __init__(self, at: Callable[[Indices, Indices], Array], slots: int) -> None:
        self.at, self.slots = at, slots

    def count_below(self, rows: Indices, values: Array) -> Indices:
        """For each row s, the number of ranks t at which the function is below its value."""
        position, length = np.zeros_like(rows), self.slots + 1
        while length > 1:
            half = length // 2
            position += half * (self.at(rows, position + (half - 1)) < values)
            length -= half
        return position


class _Tabulated(Lookup):
    """The same from a table, which is several times as fast."""

    def __init__(self, table: Array) -> None:
        self.table, self.flat, self.slots = table, table.ravel(), len(table)
        self.at = lambda rows, columns: table.take(rows * len(table) + columns)

    def count_below(self, rows: Indices, values: Array) -> Indices:
        if rows.size * self.slots <= _COUNTED_AT_ONCE:
            return np.asarray((self.table.take(rows, axis=0) < values[:, None]).sum(axis=1))
        row_start, length = rows * self.slots, self.slots + 1
        position = row_start.copy()
        while length > 1:
            half = length // 2
            position += half * (self.flat[half - 1 :].take(position) < values)
            length -= half
        position -= row_start
        return position


@lru_cache(maxsize=4)
def run_lengths(slots: int) -> Array:
    """At ``[s, t]``, the number of ranks from s to t, or 1 if t comes before s."""
    return read_only(np.maximum(np.arange(slots) - np.arange(slots)[:, None], 0) + 1.0)


def full_tables(ranked: Prices) -> tuple[Lookup, Lookup]:
    """The gap and the volume, from two tables of slots by slots."""
    gaps, width = ranked.above(np.arange(ranked.high.size)), run_lengths(ranked.high.size) - 1
    rises = np.concatenate([[0.0], gaps.diagonal(1)])
    return _Tabulated(gaps), _Tabulated((width * rises).cumsum(axis=1))


def disjoint_sparse_tables(ranked: Prices) -> tuple[Lookup, Lookup]:
    """The gap and the volume, from tables of T log T entries.

    Halve the ranks again and again. Two ranks first part at some middle, and the volume between
    them is put together from what was stored for each rank and that middle.
    """
    slots = ranked.high.size
    depth = (slots - 1).bit_length()
    size = 2**depth
    rises = np.zeros(size)
    rises[: slots - 1] = ranked[1:] - ranked[:-1]
    # Layer 0 serves two equal ranks, and layer k two ranks whose highest different bit is k - 1.
    part, reach = np.zeros((2, depth + 1, size))
    for layer in range(1, depth + 1):
        half = 2 ** (layer - 1)
        steps, parts, reaches = (
            row.reshape(-1, 2, half) for row in (rises, part[layer], reach[layer])
        )
        # Left of the middle: the volume from each rank up to it, and the number of those ranks.
        parts[:, 0, ::-1] = steps[:, 0, ::-1].cumsum(axis=1).cumsum(axis=1)
        reaches[:, 0] = np.arange(half, 0, -1)
        # Right of the middle: the volume from it up to each rank, and the gap.
        parts[:, 1, 1:] = (steps[:, 1, :-1] * np.arange(1, half)).cumsum(axis=1)
        reaches[:, 1, 1:] = steps[:, 1, :-1].cumsum(axis=1)
    layer_start = size * np.frexp(np.arange(size))[1].astype(np.intp)

    def volume(first: Indices, last: Indices) -> Array:
        last = np.maximum(first, last)
        start = layer_start.take(first ^ last)
        left, right = start + first, start + last
        return np.asarray(part.take(left) + part.take(right) + reach.take(left) * reach.take(right))

    return Lookup(lambda first, last: ranked[last] - ranked[first], slots), Lookup(volume, slots)
