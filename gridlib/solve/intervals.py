"""All users' answers to prices under a constant scale, with no table of users by slots.

Rank the slots from cheap to dear. A user takes ``clip(level - price, 0, cap)``: the cap before
some rank ``first``, nothing from some rank ``stop`` on, and in between ``top`` less the rise in
price since ``first``. Those three numbers are the whole schedule. This is water-filling, in which
each user finds their interval of ranks by bisection in tables that all users share.
"""

from collections.abc import Callable
from functools import partial

import numpy as np
from scipy.linalg import solveh_banded

from gridlib.arrays import Array, Indices
from gridlib.fleet import marginal_rank
from gridlib.game import Game, chunks
from gridlib.solve._answers import AnsweringUsers
from gridlib.solve._linear import DIAGONAL_MARGIN, FEW_SLOTS, conjugate_gradients
from gridlib.solve._range_sums import Lookup, disjoint_sparse_tables, full_tables, run_lengths
from gridlib.solve.newton import Prices, ranks

STEP_ACCURACY = 1e-5


class IntervalUsers(AnsweringUsers):
    """Users who are present throughout, under a constant scale."""

    def __init__(self, game: Game) -> None:
        self.demand, self.cap, self.slots = game.demand, game.usable_cap, game.n_slots
        self.marginal = marginal_rank(game)
        self.first = np.zeros(game.n_users, dtype=np.intp)
        self.stop = np.full(game.n_users, self.slots, dtype=np.intp)
        self.top, self.bottom = np.empty(game.n_users), np.empty(game.n_users)

    def answer(self, prices: Prices) -> Array:
        """Let every user answer ``prices``, and return their total in each slot."""
        slots, self.prices, self.order = self.slots, prices, prices.order
        self.rank, ranked = ranks(self.order), prices[self.order]
        self.rises = ranked[1:] - ranked[:-1]
        tables = full_tables if slots <= FEW_SLOTS else disjoint_sparse_tables
        lookups = *tables(ranked), np.concatenate([[np.inf], self.rises, [np.inf]])
        # drops[k] is the fall of the total from rank k - 1 to rank k.
        drops, joining = np.zeros(slots + 1), np.zeros(slots + 1)
        for users in chunks(self.demand.size, 8):
            self._find_intervals(users, *lookups)
            first, stop = self.first[users], self.stop[users]
            drops += np.bincount(first, self.cap[users] - self.top[users], slots + 1)
            drops += np.bincount(stop, self.bottom[users], slots + 1)
            joining[1:] += np.bincount(first, minlength=slots)
            joining -= np.bincount(stop, minlength=slots + 1)
        self.spanning = joining.cumsum()[1:-1]
        drops[1:-1] += self.spanning * self.rises
        self.total: Array = drops[:0:-1].cumsum()[::-1][self.rank]
        return self.total

    def _find_intervals(self, users: slice, gap: Lookup, volume: Lookup, rise_to: Array) -> None:
        demand, cap, marginal = self.demand[users], self.cap[users], self.marginal[users]
        first, stop = self.first[users], self.stop[users]
        top, bottom = self.top[users], self.bottom[users]

        # Late in Newton's method few intervals change, so try the old ones first.
        last = stop - 1
        bottom[:] = (demand - first * cap - volume.at(first, last)) / (stop - first)
        top[:] = bottom + gap.at(first, last)
        wrong = (bottom < 0) | (bottom > rise_to.take(stop))
        wrong |= (top > cap) & (first < marginal)
        wrong |= cap - top > rise_to.take(first)

        # Any guess of the capped ranks gives a level at or below the true one. So after one
        # correction the level, and with it the number of capped ranks, can only rise.
        todo = wrong.nonzero()[0]
        corrected = False
        while todo.size:
            begin, limit = first[todo], cap[todo]
            rest = demand[todo] - begin * limit
            last = np.maximum(volume.count_below(begin, rest) - 1, begin)
            depth = (rest - volume.at(begin, last)) / (last + 1 - begin)
            height = depth + gap.at(begin, last)
            stop[todo], top[todo], bottom[todo] = last + 1, height, depth
            capped = np.minimum(gap.count_below(begin, height - limit), marginal[todo])
            moved = capped > begin if corrected else capped != begin
            todo, corrected = todo[moved], True
            first[todo] = capped[moved]

    def _onward_links(self) -> Array:
        """At ``[s, t]`` with s < t: the energy that moves to rank t as the price at s rises."""
        slots, count = self.slots, np.zeros(self.slots**2)
        for users in chunks(self.demand.size, 4):
            count += np.bincount(self.first[users] * slots + self.stop[users] - 1, None, slots**2)
        shared = count.reshape(slots, slots) / run_lengths(slots)
        ending_later = shared[:, ::-1].cumsum(axis=1)[:, ::-1]
        return np.where(run_lengths(slots) > 1, ending_later.cumsum(axis=0), 0)

    def solve(self, extra: Array, right: Array, bridges: Array | None = None) -> Array:
        """The rise of prices at which the fall of the total, plus ``extra`` times the rise, is
        ``right``. ``bridges`` are further links, from each rank to the next."""
        extra, right = extra[self.order], right[self.order]
        bridges = np.zeros(self.slots - 1) if bridges is None else bridges
        if self.slots > FEW_SLOTS:
            return self._solve_by_products(extra, right, bridges)[self.rank]
        onward = self._onward_links() + np.diag(bridges, 1)
        links = onward + onward.T
        laplacian = np.diag(links.sum(axis=1) + extra) - links
        return np.asarray(np.linalg.solve(laplacian, right))[self.rank]

    def _solve_by_products(self, extra: Array, right: Array, bridges: Array) -> Array:
        """Conjugate gradients. By running sums, a product with the matrix costs O(n + T)."""
        pairs, count = np.unique(self.first * (self.slots + 1) + self.stop, return_counts=True)
        first, stop = np.divmod(pairs, self.slots + 1)
        first, stop, count = (values[stop - first > 1] for values in (first, stop, count))
        share = count / (stop - first)

        def spread(values: Array | Indices) -> Array:
            """For each rank, the sum of ``values`` over the intervals that hold it."""
            begun, ended = (np.bincount(end, values, self.slots + 1) for end in (first, stop))
            return np.asarray((begun - ended).cumsum()[:-1], dtype=float)

        diagonal = spread(count) + extra

        def product(rise: Array) -> Array:
            so_far, flow = np.append(0, rise.cumsum()), bridges * np.diff(rise)
            fall = diagonal * rise - spread(share * (so_far[stop] - so_far[first]))
            fall[:-1] -= flow
            fall[1:] += flow
            return np.asarray(fall)

        # A rough change of prices meets about the diagonal. A smooth one meets a chain, whose
        # link below rank k has the strength (k - first)(stop - k) / 2 for each user who spans it.
        own = diagonal - spread(share) + _on_both_sides(bridges)
        slope = spread(count * (first + stop - 1) / 2) - np.arange(self.slots) * spread(count)
        chain = np.maximum(slope.cumsum()[:-1], 0) + bridges
        band = np.array([DIAGONAL_MARGIN * _on_both_sides(chain) + extra, np.append(-chain, 0)])
        smooth = partial(solveh_banded, band, lower=True, check_finite=False)
        return conjugate_gradients(product, lambda x: x / own + smooth(x), right, STEP_ACCURACY)

    def largest_drops(self) -> Array:
        """For each rank but the last, the most that any user's energy falls to the next rank."""
        drops = np.zeros(self.slots + 1)
        for users in chunks(self.demand.size, 8):
            np.maximum.at(drops, self.first[users], self.cap[users] - self.top[users])
            np.maximum.at(drops, self.stop[users], self.bottom[users])
        return np.where(self.spanning > 0, self.rises, drops[1:-1])

    def schedule_builder(self) -> Callable[[slice], Array]:
        """The schedules of any slice of users, from a function that keeps no T by T table."""
        return partial(_schedules, self.prices, self.order[self.first], self.top, self.cap)


def _on_both_sides(links: Array) -> Array:
    """For each rank, the sum of its links to the rank before and the rank after."""
    return np.asarray(np.append(links, 0) + np.append(0, links))


def _schedules(prices: Prices, first_slot: Indices, top: Array, cap: Array, users: slice) -> Array:
    anchors, row_of = np.unique(first_slot[users], return_inverse=True)
    rows: Array = prices.above(anchors)[row_of]
    np.subtract(top[users, None], rows, out=rows)
    return np.clip(rows, 0, cap[users, None], out=rows)
