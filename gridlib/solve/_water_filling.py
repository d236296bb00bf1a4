"""Each user's exact answer to given prices, by water-filling.

A user takes ``clip(scale * (level - price), 0, cap)`` in each slot, at the one level that meets
their demand. They are *free* in a slot if the clip changes nothing there. To find the level is a
continuous quadratic knapsack problem, solved here for many users at once by Newton's method,
safeguarded by bisection.

The level is measured from the price in an *anchor*, the slot in which the user would finish at
full cap. That keeps the level as small as the user is.

References
----------
Cominetti, Mascarenhas and Silva (2012). A Newton's method for the continuous quadratic knapsack
problem. https://optimization-online.org/2012/08/3571/
"""

from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from gridlib.arrays import Array, Indices, Mask
from gridlib.errors import ConvergenceError
from gridlib.solve._stays.entries import Entries
from gridlib.solve.newton import ENOUGH, Prices

DEMAND_TOLERANCE, MAX_LEVEL_STEPS = 1e-13, 300
# Factors on a level: the room above its highest value, the narrowest bracket that floats resolve,
# and how far it may be off when it gets a better anchor.
HEADROOM, NARROWEST, DOUBT = 1.001, 1e-15, 1e-14


class Table(NamedTuple):
    """Users who are always present: the methods of ``Entries``, on a table of users by slots."""

    demand: Array
    cap: Array
    last_rank: Indices

    def of_users(self, values: NDArray[Any]) -> NDArray[Any]:
        return values[:, None]

    def of_slots(self, values: NDArray[Any]) -> NDArray[Any]:
        return values

    def sum_by_user(self, entries: NDArray[Any], weight: Array | None = None) -> Array:
        weights = np.ones(entries.shape[1]) if weight is None else weight
        return np.asarray(entries.astype(float, copy=False) @ weights)

    def slot_of_least(self, entries: Array) -> Indices:
        return np.asarray(entries.argmin(axis=1))

    def select(self, users: Indices | slice) -> tuple[Self, Indices | slice]:
        return type(self)(self.demand[users], self.cap[users], self.last_rank[users]), users

    def margin(self, order: Indices, scale: Array) -> tuple[Indices, Array]:
        narrowest = np.minimum.accumulate(scale[order])[self.last_rank]
        return order[self.last_rank], self.cap[:, 0] / narrowest


Layout = Table | Entries


def water_fill(
    users: Layout, prices: Prices, scale: Array, level: Array, anchor: Indices
) -> tuple[Array, Mask]:
    """Move ``level`` and ``anchor`` in place. Return what is taken, and where users are free."""
    anchor[:], high = users.margin(prices.order, scale)
    high *= HEADROOM
    np.clip(level, 0, high, out=level)
    gaps = _gaps(users, prices, anchor)
    taken, free, miss = _search(users, gaps, scale, level, np.zeros(level.size), high)

    # If the scale spans many orders of magnitude, a level can lie too far from its anchor to
    # be resolved. The price nearest to it is then a better anchor.
    rough = np.flatnonzero(miss > DEMAND_TOLERANCE)
    if rough.size:
        some, entries = users.select(rough)
        doubt = DOUBT * level[rough]
        nearest = some.slot_of_least(np.abs(some.of_users(level[rough]) - gaps[entries]))
        finer = level[rough] - (prices[nearest] - prices[anchor[rough]])
        taken[entries], free[entries], miss = _search(
            some, _gaps(some, prices, nearest), scale, finer, finer - doubt, finer + doubt
        )
        level[rough], anchor[rough] = finer, nearest
        if not miss.max() <= ENOUGH:
            raise ConvergenceError("a user's demand was not met: narrow the scale's range.")
    return taken, free


def _search(
    users: Layout, gaps: Array, scale: Array, level: Array, low: Array, high: Array
) -> tuple[Array, Mask, Array]:
    """Move each ``level`` in place by Newton's method, bisecting when it leaves the bracket.

    Return what ``_taken`` does, and the share of each demand that is still missed.
    """
    taken, free = _taken(users, gaps, level, scale)
    excess, slope = users.sum_by_user(taken) - users.demand, users.sum_by_user(free, scale)
    todo = np.flatnonzero(np.abs(excess) > DEMAND_TOLERANCE * users.demand)
    for _ in range(MAX_LEVEL_STEPS):
        old, over = level[todo], excess[todo]
        below = low[todo] = np.where(over < 0, old, low[todo])
        above = high[todo] = np.where(over > 0, old, high[todo])
        new = old - over / np.maximum(slope[todo], scale.min())
        inside = (below < new) & (new < above) & (slope[todo] > 0)
        resolvable = (new != old) & (above - below > NARROWEST * np.abs(old))
        todo = todo[resolvable]
        if not todo.size:
            break
        level[todo] = np.where(inside, new, (below + above) / 2)[resolvable]
        some, entries = users.select(todo)
        now_taken, now_free = _taken(some, gaps[entries], level[todo], scale)
        taken[entries], free[entries] = now_taken, now_free
        excess[todo] = some.sum_by_user(now_taken) - some.demand
        slope[todo] = some.sum_by_user(now_free, scale)
        todo = todo[np.abs(excess[todo]) > DEMAND_TOLERANCE * some.demand]
    return taken, free, np.abs(excess) / users.demand


def _gaps(users: Layout, prices: Prices, anchor: Indices) -> Array:
    """By how much the price of each entry lies above that in its user's anchor."""
    if isinstance(users, Table) and anchor.size > prices.high.size:
        return prices.above(np.arange(prices.high.size)).take(anchor, axis=0)
    gaps: Array = users.of_slots(prices.high) - users.of_users(prices.high[anchor])
    gaps += users.of_slots(prices.low) - users.of_users(prices.low[anchor])
    return gaps


def _taken(users: Layout, gaps: Array, level: Array, scale: Array) -> tuple[Array, Mask]:
    """The entries at these levels, and whether each lies between 0 and its cap."""
    wanted = users.of_users(level) - gaps
    wanted *= users.of_slots(scale)
    taken = np.maximum(wanted, 0)
    np.minimum(taken, users.cap, out=taken)
    return taken, taken == wanted
