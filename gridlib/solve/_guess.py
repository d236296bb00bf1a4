"""A quick first guess at the prices that steer users with stays to the leader's optimum.

It seeks prices at which the total is ``surplus + weight * prices``, for a shrinking weight. Each
round takes every entry as empty, free or full, solves the linear equations that result, and
corrects the entries that come out wrong. That need not end, and Newton's method checks the
result. But where a line search would let one hard night hold up all the others, here a year
takes hardly more rounds than a week.
"""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from gridlib.arrays import Array, Indices
from gridlib.solve._layouts import Stays, ranks
from gridlib.solve._linear import Links
from gridlib.solve.newton import Prices

EMPTY, FREE, FULL = 0, 1, 2
SAFE_WEIGHT, SMALL_WEIGHT, LAST_WEIGHT = 2.0**-3, 2.0**-7, 2.0**-14
MAX_ROUNDS, PATIENCE = 60, 4
# A free entry may pass a bound by this share of its cap, so that rounding changes no state.
SLACK = 1e-7

States = NDArray[np.int8]


class _Model:
    """The users' answers to any prices, if every entry kept its state."""

    def __init__(self, stays: Stays, state: States) -> None:
        self.stays, self.state, self.free = stays, state, state == FREE
        self.links = Links(stays, self.free, np.ones(stays.n_slots))
        full = stays.cap * (state == FULL)
        self.full_total, self.rest = stays.per_slot(full), stays.demand - stays.per_user(full)

    def levels(self, prices: Array) -> Array:
        return np.asarray((self.rest + self.links.by_user @ prices) / self.links.count)

    def total(self, prices: Array) -> Array:
        free = self.links.by_slot @ self.levels(prices) - self.links.free_users * prices
        return np.asarray(self.full_total + free)

    def solve(self, surplus: Array, weight: float, start: Array) -> Array:
        excess = self.total(start) - surplus - weight * start
        # A rough solution will do at first. Its error in the prices grows as the weight shrinks.
        return start + self.links.solve(
            np.full(start.size, weight), excess, min(weight**2 / 2, 0.1)
        )

    def corrected(self, prices: Array, may_change: NDArray[np.bool_] | None = None) -> States:
        """The states at these prices. None jumps from bound to bound: it is first tried as free."""
        stays = self.stays
        share = stays.of_users(self.levels(prices))
        share -= stays.of_slots(prices)
        share /= stays.cap
        rises = (share > 1 + SLACK) & self.free | (share > 0) & (self.state == EMPTY)
        falls = (share < -SLACK) & self.free | (share < 1) & (self.state == FULL)
        change = rises.view(np.int8) - falls.view(np.int8)
        state: States = self.state + (change if may_change is None else change * may_change)
        # A user needs a free slot to have a level. Those left without fill their cheapest slots.
        stuck = np.flatnonzero(~np.logical_or.reduceat(state == FREE, stays.start))
        if stuck.size:
            some, entries = stays.select(stuck)
            rank = ranks(np.argsort(prices))
            cheaper = some.of_users(some.last_rank(rank)) - some.of_slots(rank)
            state[entries] = FREE + np.sign(cheaper)
        return state

    def users_near(self, entries: Indices) -> Indices:
        """All who are present in a slot that is linked to the slot or the user of an entry."""
        slot_group, user_group = self.links.groups
        users = np.searchsorted(self.stays.start, entries, side="right") - 1
        near = np.isin(
            slot_group, np.append(slot_group[self.stays.slot[entries]], user_group[users])
        )
        first, so_far = self.stays.slot[self.stays.start], np.append(0, near.cumsum())
        return np.flatnonzero(so_far[first + self.stays.length] > so_far[first])


def guess(stays: Stays, surplus: Array, weight: float) -> tuple[Prices, Array, float, int]:
    """Return prices, the total that they aim at, their weight, and the rounds over all users.

    If the states do not settle, these are from an early round, at whose weight Newton's method
    can start safely.
    """
    prices, state = np.zeros(stays.n_slots), np.full(stays.slot.size, FREE, dtype=np.int8)
    safe, rounds = (prices, weight), 0
    while weight > LAST_WEIGHT:
        model = _Model(stays, state)
        prices = model.solve(surplus, weight, prices)
        state, rounds = model.corrected(prices), rounds + 1
        safe = (prices, weight) if weight >= SAFE_WEIGHT else safe
        weight /= 2 if weight > SMALL_WEIGHT else 16

    model, prices, more = _settle(stays, state, surplus, prices)
    if more == MAX_ROUNDS:
        prices, weight = safe
        return Prices(prices, 0 * prices), surplus + weight * prices, weight, rounds + more
    # With the states known, one more step levels the supply within each group.
    supply = model.total(prices - model.links.group_means(prices)) - surplus
    level = model.links.group_means(supply)
    step = model.links.solve(np.full(supply.size, LAST_WEIGHT**2 / 64), supply - level)
    return Prices(prices, 0 * prices) + step, surplus + level, LAST_WEIGHT, rounds + more + 1


def _settle(
    stays: Stays, state: States, surplus: Array, prices: Array, is_part: bool = False
) -> tuple[_Model, Array, int]:
    """Play rounds at the last weight until no state changes, or the rounds run out."""
    fewest, stalled, coins = np.inf, 0, np.random.default_rng(0)
    for rounds in range(1, MAX_ROUNDS + 1):
        model = _Model(stays, state)
        prices = model.solve(surplus, LAST_WEIGHT, prices)
        state = model.corrected(prices)
        changed = np.flatnonzero(state != model.state)
        if not changed.size:
            return model, prices, rounds
        fewest, stalled = min(fewest, changed.size), 0 if changed.size < fewest else stalled + 1
        if stalled >= PATIENCE:
            # Correcting only some of the wrong entries breaks a cycle.
            state = model.corrected(prices, coins.random(state.size) < 0.5)
            fewest = np.inf
        elif not is_part and (users := model.users_near(changed)).size < stays.demand.size / 2:
            # The last wrong entries lie in a few nights, which are settled as a small game.
            part, entries = stays.select(users)
            slots, renumbered = np.unique(part.slot, return_inverse=True)
            part = replace(part, slot=renumbered, n_slots=slots.size)
            others = model.total(prices)[slots] - _Model(part, model.state[entries]).total(
                prices[slots]
            )
            left = surplus[slots] - others
            state[entries] = _settle(part, state[entries], left, prices[slots], True)[0].state
    return model, prices, MAX_ROUNDS
