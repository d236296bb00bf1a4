"""The lowest prices at which users with stays all keep their schedules, at a scale of 1.

Each rule on the prices bounds a difference of two of them. Such a system of difference constraints
is a problem of shortest paths, which Dijkstra's algorithm solves.

References
----------
Dijkstra (1959). A note on two problems in connexion with graphs. Numerische Mathematik 1,
269-271.
"""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from gridlib.arrays import Array, Indices
from gridlib.solve._stays.entries import Entries
from gridlib.solve._stays.links import Links
from gridlib.solve._stays.users import UsersWithStays

# No more than MOST_DOUBT of a user's demand is put down to the solver's error. A grain is the
# spacing of floats at HEADROOM times the prices' span, and a slack is shortened by ROUNDING. If the
# span shrinks by more than REFINE, the prices are lowered again with a finer grain.
MOST_DOUBT, HEADROOM, ROUNDING, REFINE = 1e-9, 4, 1e-15, 10


class Bounds:
    """Which entries are at a bound, and the groups of slots and users that the others link.

    An entry within ``doubt`` of a bound, the solver's error, counts as at that bound.
    """

    def __init__(self, entries: Entries, taken: Array, doubt: float) -> None:
        margin = entries.of_users(np.minimum(doubt, MOST_DOUBT * entries.demand))
        self.entries = entries
        self.used, self.room = taken > margin, taken < entries.cap - margin
        self.links = Links(entries, self.used & self.room)

    def largest_drop(self, values: Array) -> float:
        """The most by which ``values`` fall from a slot that a user uses to one with room."""
        in_slot = self.entries.of_slots(values)
        highest = self.entries.largest(np.where(self.used, in_slot, -np.inf))
        lowest = -self.entries.largest(np.where(self.room, -in_slot, -np.inf))
        return float((highest - lowest).max())


def lowest_prices(users: UsersWithStays, bounds: Bounds) -> Array:
    """Lower the prices that ``users`` last answered as far as they can go, and count from 0.

    A user's level must stay at or above price plus energy in a full slot, and at or below the
    price in an empty one. The prices and levels of a group can only fall together. So a group
    falls by its shortest distance from the floor, along edges as long as those rules are slack.
    """
    group, user_group = bounds.links.groups
    size = int(max(group.max(), user_group.max())) + 2
    floor = size - 1
    base_slot = np.empty(size, dtype=np.intp)
    base_slot[user_group], base_slot[group] = users.anchor, np.arange(group.size)
    base_slot[floor] = users.prices.order[0]
    base = users.prices[base_slot]
    price = users.prices - base[group]
    level = (users.prices[users.anchor] - base[user_group]) + users.level

    bound = np.flatnonzero(bounds.used ^ bounds.room)
    slot, is_full = bounds.entries.slot[bound], bounds.used[bound]
    user = bounds.entries.user[bound]
    above_level = price[slot] + users.taken[bound] - level[user]
    tail, head, slack_between_bases = _shortest_of_each_pair(
        np.append(np.where(is_full, group[slot], user_group[user]), np.full(group.size, floor)),
        np.append(np.where(is_full, user_group[user], group[slot]), group),
        np.append(np.where(is_full, -above_level, above_level), price),
    )
    row_starts = np.searchsorted(tail, np.arange(size + 1)).astype(np.int32)

    lowest = (base[group] - base[floor:]) + price
    while True:
        # Lengths in whole grains add up exactly, however far the prices have drifted apart.
        span = lowest.max() + users.taken.max()
        grain = float(np.spacing(HEADROOM * span))
        slack = np.maximum((base[head] - base[tail]) + slack_between_bases, 0)
        grains: Array = np.floor(slack * (1 - ROUNDING) / grain)
        graph = csr_array((grains, head.astype(np.int32), row_starts), (size, size))
        base += -grain * np.nan_to_num(dijkstra(graph, indices=[floor])[0], posinf=0)
        lowest = (base[group] - base[floor:]) + price
        if span <= REFINE * (lowest.max() + users.taken.max()):
            return np.asarray(lowest - lowest.min())


def _shortest_of_each_pair(
    tail: Indices, head: Indices, length: Array
) -> tuple[Indices, Indices, Array]:
    """One edge for each pair of ends, sorted by tail."""
    size = int(max(tail.max(), head.max())) + 1
    pairs, which = np.unique(tail * size + head, return_inverse=True)
    shortest = np.full(pairs.size, np.inf)
    np.minimum.at(shortest, which, length)
    return pairs // size, pairs % size, shortest
