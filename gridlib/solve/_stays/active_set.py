"""A quick start for the leader's problem with stays, by the primal-dual active-set method.

It seeks prices at which the total is ``surplus + weight * prices``. As the weight shrinks, that
total tends to the leader's optimum. Each round takes every entry as empty, free or full, solves
the linear equations that result, and corrects the entries that come out wrong. There is no line
search, in which one hard night would hold up all the others.

On long stays the plain method swings to and fro: a round cuts the last link between two groups of
slots, their prices leap apart, and the next round frees far too many entries. So, as a safeguard
of our own, an entry that reaches a bound keeps a faint link, which fades from round to round.
Nothing proves that the rounds end. They only supply a start, which ``multipliers`` then checks.

References
----------
Hintermüller, Ito and Kunisch (2002). The primal-dual active set strategy as a semismooth Newton
method. SIAM Journal on Optimization 13, 865-888.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gridlib.arrays import Array, Indices
from gridlib.solve._stays.entries import Entries
from gridlib.solve._stays.links import Links
from gridlib.solve.newton import Prices, ranks

States = NDArray[np.int8]
EMPTY, FREE, FULL = 0, 1, 2
# A free entry may pass a bound by SLACK times its cap, so that rounding changes no state. A user
# is rigid if their caps exceed their demand by less than the share RIGID, which is mere rounding.
SLACK, RIGID = 1e-7, 1e-12

# The weight starts at the largest crowd over CROWD_PER_WEIGHT, or at FIRST_WEIGHT if that is more.
# Newton's method can start from any weight down to SAFE_WEIGHT, if the rounds do not end.
CROWD_PER_WEIGHT, FIRST_WEIGHT, SAFE_WEIGHT, LAST_WEIGHT = 32, 6.0, 2.0**-3, 2.0**-18
# A safe weight is divided by FIRST_SHRINK. A smaller one is divided by PACE over the changes of
# state per user, but by no less than SLOWEST and no more than FASTEST.
FIRST_SHRINK, PACE, SLOWEST, FASTEST = 2, 3, 1.2, 48
# So small a weight leaves the supply level within each group, up to rounding.
LEVELLING_WEIGHT = 2.0**-34
# No step is solved less exactly than to the share ROUGHEST_STEP.
MAX_ROUNDS, ROUGHEST_STEP = 500, 0.1

# Each round keeps a share of a faint link: the median stay over LONG_STAY, but at most MOST_KEPT.
# The share grows with the rounds at the last weight. Its limit grows too, half way to LATE_KEPT in
# LATE rounds, since a fixed limit lets the same leaps come back for ever. Stays of up to SHORT_STAY
# slots do without faint links, but try them in every second run of PATIENCE such rounds.
SHORT_STAY, LONG_STAY, MOST_KEPT, LATE_KEPT, LATE, PATIENCE = 40, 1_600, 0.25, 0.75, 60, 20
# A faint link ends below FAINTEST times the weight. It keeps the rounds going while it carries
# more than NEGLIGIBLE times its user's mean load.
FAINTEST, NEGLIGIBLE = 0.01, 1e-4


class _Guess(NamedTuple):
    """Each entry has a state, and is taken to hold ``base + slope * (level - price)``."""

    state: States
    slope: Array
    base: Array


def _plain_guess(entries: Entries, state: States) -> _Guess:
    """The guess with these states and no faint links."""
    return _Guess(state, (state == FREE).astype(float), entries.cap * (state == FULL))


class _Model:
    """The users' answers to any prices, if a guess were right."""

    def __init__(self, entries: Entries, guess: _Guess) -> None:
        self.entries, self.guess, self.links = entries, guess, Links(entries, guess.slope)
        self.base_total = entries.sum_by_slot(guess.base)
        self.rest = entries.demand - entries.sum_by_user(guess.base)

    def levels(self, prices: Array) -> Array:
        return np.asarray((self.rest + self.links.by_user @ prices) / self.links.user_sum)

    def total(self, prices: Array) -> Array:
        moved = self.links.by_slot @ self.levels(prices) - self.links.slot_sum * prices
        return np.asarray(self.base_total + moved)

    def step(self, excess: Array, weight: float) -> Array:
        # A rough solution will do at first. Its error in the prices grows as the weight shrinks.
        accuracy = min(weight**2 / 2, ROUGHEST_STEP)
        return self.links.solve(np.full(excess.size, weight), excess, accuracy)

    def corrected(self, prices: Array, weight: float, age: int = 0) -> tuple[_Guess, Indices]:
        """The next guess, and the entries at which the present one was wrong.

        ``age`` counts the rounds at the last weight.
        """
        entries, old = self.entries, self.guess
        levels = self.levels(prices)
        new = _plain_guess(entries, _next_states(entries, old.state, levels, prices))
        is_wrong = new.state != old.state
        median_stay = np.median(entries.length)
        if weight < SAFE_WEIGHT and (median_stay > SHORT_STAY or age // PATIENCE % 2 == 1):
            faint = np.flatnonzero((old.slope > 0) & (new.state != FREE))
            wanted = levels[entries.user[faint]] - prices[entries.slot[faint]]
            load = (entries.demand / entries.length)[entries.user[faint]]
            carried = old.base[faint] + old.slope[faint] * wanted - new.base[faint]
            is_wrong[faint] |= np.abs(carried) > NEGLIGIBLE * load
            # The further an entry lies beyond its bound, the faster its link fades.
            nearness = load / np.maximum(load, np.abs(wanted - new.base[faint]))
            limit = (LATE * MOST_KEPT + age * LATE_KEPT) / (LATE + age)
            kept = np.minimum((median_stay * nearness + age**2) / LONG_STAY, limit)
            slope = kept * old.slope[faint]
            slope[slope < FAINTEST * weight] = 0
            new.slope[faint] = slope
            new.base[faint] -= slope * wanted
        return new, np.flatnonzero(is_wrong)


def _next_states(entries: Entries, state: States, levels: Array, prices: Array) -> States:
    """Move each state one step towards what its user wants, so that none jumps between bounds."""
    share, is_free = entries.of_users(levels), state == FREE
    share -= entries.of_slots(prices)
    share /= entries.cap
    rises = (is_free & (share > 1 + SLACK)) | ((state == EMPTY) & (share > 0))
    falls = (is_free & (share < -SLACK)) | ((state == FULL) & (share < 1))
    moved: States = state + rises.view(np.int8) - falls.view(np.int8)
    # A user needs a free slot to have a level. Those left without fill their cheapest slots.
    stuck = np.flatnonzero(~np.logical_or.reduceat(moved == FREE, entries.start))
    if stuck.size:
        some, theirs = entries.select(stuck)
        rank = ranks(np.argsort(prices))
        moved[theirs] = FREE + np.sign(some.of_users(some.last_rank(rank)) - some.of_slots(rank))
    return moved


def first_prices(entries: Entries, surplus: Array) -> tuple[Prices, Array, float, int]:
    """Return prices, the total that they aim at, their weight, and the rounds that it took."""
    # Users with no choice count as regular demand. One is kept if there are no others.
    room = entries.sum_by_user(entries.cap) / entries.demand
    is_rigid = room < min(1 + RIGID, room.max())
    left = surplus - entries.sum_by_slot(entries.cap * entries.of_users(is_rigid / room))
    entries, _ = entries.select(np.flatnonzero(~is_rigid))

    guess = _plain_guess(entries, np.full(entries.slot.size, FREE, dtype=np.int8))
    prices, rounds = np.zeros(entries.n_slots), 0
    weight = max(entries.crowd.max() / CROWD_PER_WEIGHT, FIRST_WEIGHT)
    while True:
        model, rounds = _Model(entries, guess), rounds + 1
        prices = prices + model.step(model.total(prices) - left - weight * prices, weight)
        guess, wrong = model.corrected(prices, weight)
        if weight >= SAFE_WEIGHT:
            safe_start = Prices.of(prices), surplus + weight * prices, weight
            weight /= FIRST_SHRINK
        elif weight > LAST_WEIGHT:
            changes = np.count_nonzero(guess.state != model.guess.state) / entries.demand.size
            shrink = PACE / np.clip(changes, PACE / FASTEST, PACE / SLOWEST)
            weight = max(weight / shrink, LAST_WEIGHT)
        else:
            break

    last_rounds = _settle(model, wrong, guess, left, prices)
    if last_rounds == MAX_ROUNDS:
        return *safe_start, rounds + last_rounds
    # With the states known, one more step levels the supply within each group.
    model = _Model(entries, _plain_guess(entries, guess.state))
    supply = model.total(prices - model.links.group_means(prices)) - left
    level = model.links.group_means(supply)
    step = model.links.solve(np.full(supply.size, LEVELLING_WEIGHT), supply - level)
    return Prices.of(prices) + step, surplus + level, LAST_WEIGHT, rounds + last_rounds + 1


def _settle(model: _Model, wrong: Indices, guess: _Guess, surplus: Array, prices: Array) -> int:
    """Go on from the latest model and its ``wrong`` entries, at the last weight, until none is.

    Prices can move only in the groups of a wrong entry's slot and user, so a round takes only the
    users present there. Change ``guess`` and ``prices`` in place, and return the number of rounds.
    """
    entries, group = model.entries, model.links.groups[0]
    part, slots = entries, np.arange(entries.n_slots)
    for rounds in range(MAX_ROUNDS):
        if not wrong.size:
            return rounds
        links = model.links.by_user
        slot_of_user = links.indices[links.indptr[part.user[wrong]]]
        touched: Indices = np.append(part.slot[wrong], slot_of_user)
        may_move = np.isin(group, group[slots[touched]], kind="table")
        part, theirs, slots = entries.present_in(may_move)
        model = _Model(part, _Guess(guess.state[theirs], guess.slope[theirs], guess.base[theirs]))
        excess = model.total(prices[slots]) - surplus[slots] - LAST_WEIGHT * prices[slots]
        prices[slots] += model.step(excess * may_move[slots], LAST_WEIGHT)
        corrected, wrong = model.corrected(prices[slots], LAST_WEIGHT, age=rounds)
        guess.state[theirs], guess.slope[theirs], guess.base[theirs] = corrected
        group[may_move] = group.max() + 1 + model.links.groups[0][may_move[slots]]
    return MAX_ROUNDS
