"""All users' answers to prices under any scale and with any stays, a chunk of users at a time.

A user takes ``clip(scale * (level - price), 0, cap)`` in each slot of their stay. The level is
measured from the price in an anchor, the user's marginal slot, which keeps it as small as the
user is.
"""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
from scipy.sparse import csr_array

from gridlib.arrays import Array, Indices, Mask
from gridlib.errors import ConvergenceError, InputError
from gridlib.fleet import marginal_rank
from gridlib.game import MAX_VARYING_ENTRIES, Game, SparseSchedule, chunks
from gridlib.solve._layouts import Stays, Table, ranks
from gridlib.solve._linear import FEW_SLOTS, Links, conjugate_gradients
from gridlib.solve.newton import ENOUGH, Prices, laplacian

DEMAND_TOLERANCE = 1e-13
MAX_LEVEL_STEPS = 300


class ChunkedUsers:
    """The users' latest answers. Each call of ``total`` starts from the ones before."""

    def __init__(self, game: Game, scale: Array) -> None:
        self.demand, self.cap, self.slot_scale = game.demand, game.usable_cap, scale
        self.anchor = np.zeros(game.n_users, dtype=np.intp)
        self.level = game.demand / scale.sum()
        self.stays = Stays.of(game) if game.has_stays else None
        if self.stays:
            self.level = game.demand / self.stays.per_user(self.stays.of_slots(scale))
        elif game.n_users * game.n_slots <= MAX_VARYING_ENTRIES:
            self.marginal = marginal_rank(game)
        else:
            raise InputError(
                f"a scale that varies is too much for {game.n_users:,} users who are present in "
                f"all {game.n_slots:,} slots; the limit is {MAX_VARYING_ENTRIES:,} for their "
                "product: use a constant scale or longer slots, or merge similar users."
            )

    def _chunks(self) -> Iterator[tuple[slice, Table | Stays]]:
        if self.stays:
            yield slice(None), self.stays
            return
        for users in chunks(self.demand.size, self.slot_scale.size):
            yield users, Table(self.demand[users], self.cap[users, None], self.marginal[users])

    def total(self, prices: Prices) -> Array:
        """Let every user answer ``prices``, and return their total in each slot."""
        self.prices, self.order = prices, prices.order()
        self.rank = ranks(self.order)
        total = np.zeros(self.slot_scale.size)
        self._free = []
        for users, layout in self._chunks():
            taken, free = self._answer(layout, self.level[users], self.anchor[users])
            total += layout.per_slot(taken)
            self._free.append((np.packbits(free), free.shape))
        if self.stays:
            self.taken, self.free = taken, free
        return total

    def _answer(self, layout: Table | Stays, level: Array, anchor: Indices) -> tuple[Array, Mask]:
        """Move ``level`` and ``anchor`` in place. Return the entries, and which are free."""
        anchor[:], high = layout.margin(self.order, self.rank, self.slot_scale)
        high *= 1.001
        np.clip(level, 0, high, out=level)
        gaps = _gaps(layout, self.prices, anchor)
        taken, free, miss = self._search(layout, gaps, level, np.zeros(level.size), high)

        # If the scale spans many orders of magnitude, a level can lie too far from its anchor to
        # be resolved. The price nearest to it is then a better anchor.
        rough = np.flatnonzero(miss > DEMAND_TOLERANCE)
        if rough.size:
            some, entries = layout.select(rough)
            doubt = 1e-14 * level[rough]
            nearest = some.slot_of_least(np.abs(some.of_users(level[rough]) - gaps[entries]))
            finer = level[rough] - (self.prices[nearest] - self.prices[anchor[rough]])
            taken[entries], free[entries], miss = self._search(
                some, _gaps(some, self.prices, nearest), finer, finer - doubt, finer + doubt
            )
            level[rough], anchor[rough] = finer, nearest
            if not miss.max() <= ENOUGH:
                raise ConvergenceError("a user's demand was not met: narrow the scale's range.")
        return taken, free

    def _search(
        self, layout: Table | Stays, gaps: Array, level: Array, low: Array, high: Array
    ) -> tuple[Array, Mask, Array]:
        """Move each ``level`` in place by Newton's method, bisecting when it leaves the bracket.

        Return what ``_taken`` does, and the share of each demand that is still missed.
        """
        scale, demand = self.slot_scale, layout.demand
        least = scale.min()
        taken, free = _taken(layout, gaps, level, scale)
        excess, slope = layout.per_user(taken) - demand, layout.per_user(free, scale)
        todo = np.flatnonzero(np.abs(excess) > DEMAND_TOLERANCE * demand)
        for _ in range(MAX_LEVEL_STEPS):
            old, over = level[todo], excess[todo]
            below = low[todo] = np.where(over < 0, old, low[todo])
            above = high[todo] = np.where(over > 0, old, high[todo])
            new = old - over / np.maximum(slope[todo], least)
            inside = (below < new) & (new < above) & (slope[todo] > 0)
            resolvable = (new != old) & (above - below > 1e-15 * np.abs(old))
            todo = todo[resolvable]
            if not todo.size:
                break
            level[todo] = np.where(inside, new, (below + above) / 2)[resolvable]
            some, entries = layout.select(todo)
            taken[entries], free[entries] = now, is_free = _taken(
                some, gaps[entries], level[todo], scale
            )
            excess[todo] = some.per_user(now) - some.demand
            slope[todo] = some.per_user(is_free, scale)
            todo = todo[np.abs(excess[todo]) > DEMAND_TOLERANCE * some.demand]
        return taken, free, np.abs(excess) / demand

    def _free_tables(self) -> Iterator[tuple[Array, Array]]:
        """For each chunk, 1 where a user is free, and each user's sum of the scale over those."""
        for bits, shape in self._free:
            free = np.unpackbits(bits, count=np.prod(shape)).reshape(shape).astype(float)
            yield free, np.maximum(free @ self.slot_scale, self.slot_scale.min())

    def curvature(self) -> Array:
        """Minus the derivative of the total by the prices, with slots in ranked order."""
        scale = self.slot_scale
        if self.stays:
            linked = Links(self.stays, self.free, scale)
            free = linked.by_user.toarray().astype(float)
            links = free.T @ (free / linked.free_scale[:, None])
        else:
            links = np.zeros((scale.size, scale.size))
            for free, weight in self._free_tables():
                free /= np.sqrt(weight)[:, None]
                links += free.T @ free
        links *= scale * scale[:, None]
        return laplacian(links[np.ix_(self.order, self.order)])

    def solve(self, extra: Array, right: Array) -> Array:
        """The rise of prices at which the fall of the total, plus ``extra`` times the rise, is
        ``right``."""
        scale = self.slot_scale
        if self.stays:
            return Links(self.stays, self.free, scale).solve(extra, right)
        if scale.size <= FEW_SLOTS:
            matrix = self.curvature() + np.diag(extra[self.order])
            return np.asarray(np.linalg.solve(matrix, right[self.order]))[self.rank]
        diagonal, own = extra.copy(), np.zeros(scale.size)
        for free, weight in self._free_tables():
            diagonal += scale * free.sum(axis=0)
            own += scale * (scale * (1 / weight @ free))

        def product(rise: Array) -> Array:
            tables = self._free_tables()
            shared = sum(free @ (scale * rise) / weight @ free for free, weight in tables)
            return diagonal * rise - scale * shared

        return conjugate_gradients(product, lambda rest: rest / (diagonal - own), right, 1e-3)

    def schedule_builder(self) -> Callable[[slice], Array]:
        """A function that gives the schedules of any slice of users."""
        if not self.stays:
            answers = self.anchor, self.level, self.cap
            return partial(_schedules, self.prices, self.slot_scale, *answers)
        edges = np.append(self.stays.start, self.taken.size)
        shape = self.demand.size, self.slot_scale.size
        return SparseSchedule(csr_array((self.taken, self.stays.slot, edges), shape))


def _gaps(layout: Table | Stays, prices: Prices, anchor: Indices) -> Array:
    """By how much the price of each entry lies above that in its user's anchor."""
    if isinstance(layout, Table) and anchor.size > prices.high.size:
        return prices.above(np.arange(prices.high.size)).take(anchor, axis=0)
    gaps: Array = layout.of_slots(prices.high) - layout.of_users(prices.high[anchor])
    gaps += layout.of_slots(prices.low) - layout.of_users(prices.low[anchor])
    return gaps


def _taken(layout: Table | Stays, gaps: Array, level: Array, scale: Array) -> tuple[Array, Mask]:
    """The entries at these levels, and whether each lies between 0 and its cap."""
    wanted = layout.of_users(level) - gaps
    wanted *= layout.of_slots(scale)
    taken = np.maximum(wanted, 0)
    np.minimum(taken, layout.cap, out=taken)
    return taken, taken == wanted


def _schedules(
    prices: Prices, scale: Array, anchor: Indices, level: Array, cap: Array, users: slice
) -> Array:
    wanted = (level[users, None] - prices.above(anchor[users])) * scale
    return np.clip(wanted, 0, cap[users, None])
