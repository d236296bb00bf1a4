"""The quick way to solve the leader's program with stays: the primal-dual active-set method.

Each round takes every entry as empty, free or full, solves the linear equations that result, and
corrects the entries that come out wrong. There is no line search, in which one hard night would
hold up all the others. Home charging usually settles in about twenty rounds. Long stays often swing
to and fro instead, so the rounds have a budget, and give up when it is spent.

References
----------
Hintermüller, Ito and Kunisch (2002). The primal-dual active set strategy as a semismooth Newton
method. SIAM Journal on Optimization 13, 865-888.

Júdice and Pires (1994). A block principal pivoting algorithm for large-scale strictly monotone
linear complementarity problems. Computers & Operations Research 21, 587-596.
"""

import numpy as np
from numpy.typing import NDArray

from gridlib.arrays import Array, Indices
from gridlib.solve._stays.entries import Entries
from gridlib.solve._stays.links import Links
from gridlib.solve._stays.program import STEP_ACCURACY, WEIGHT, Attempt, Program
from gridlib.solve.newton import Prices, ranks

States = NDArray[np.int8]
EMPTY, FREE, FULL = 0, 1, 2
# A free entry may pass a bound by this share of its cap, so that rounding changes no state.
SLACK = 1e-10
# The first guess halves a weight from FIRST_WEIGHT, or more in a large crowd, to LAST_WEIGHT.
FIRST_WEIGHT, CROWD_PER_WEIGHT, LAST_WEIGHT = 6.0, 32, 0.01
# The budget: so many rounds in all, and after the first guess so many passes over the entries.
MAX_ROUNDS, MAX_PASSES = 200, 15
# After so many rounds without progress, only one entry of each group is corrected at a time.
PATIENCE = 3
# Up to this many slots, no stay counts as long.
LONG_STAY = 200


def is_worth_trying(program: Program) -> bool:
    """The rounds seldom settle if a typical entry's stay is long, and a third of the horizon."""
    length = program.entries.length
    return bool(length @ length / length.sum() <= max(LONG_STAY, program.entries.n_slots / 3))


class _Model:
    """The users' answers to any prices, if every entry kept its ``state``."""

    def __init__(self, entries: Entries, state: States) -> None:
        self.entries, self.state, self.links = entries, state, Links(entries, state == FREE)
        full = entries.cap * (state == FULL)
        self.full_total = entries.sum_by_slot(full)
        self.rest = entries.demand - entries.sum_by_user(full)

    def levels(self, prices: Array) -> Array:
        return np.asarray((self.rest + self.links.by_user @ prices) / self.links.user_sum)

    def total(self, prices: Array) -> Array:
        free_total = self.links.by_slot @ self.levels(prices) - self.links.slot_sum * prices
        return np.asarray(self.full_total + free_total)

    def wanted(self, prices: Array) -> Array:
        """What each entry would hold at its user's level, if it had no bounds."""
        wanted = self.entries.of_users(self.levels(prices))
        wanted -= self.entries.of_slots(prices)
        return wanted

    def corrected(self, wanted: Array) -> States:
        """Each state moved one step towards ``wanted``, so that none jumps between bounds."""
        share, is_free = wanted / self.entries.cap, self.state == FREE
        rises = (is_free & (share > 1 + SLACK)) | ((self.state == EMPTY) & (share > 0))
        falls = (is_free & (share < -SLACK)) | ((self.state == FULL) & (share < 1))
        return np.asarray(self.state + rises.view(np.int8) - falls.view(np.int8))

    def worst_of_each_group(self, wrong: Indices, wanted: Array) -> Indices:
        """Of the ``wrong`` entries of each group's users, the one that is furthest off."""
        state, cap = self.state[wrong], self.entries.cap[wrong]
        held = np.clip(wanted[wrong], cap * (state == FULL), cap * (state != EMPTY))
        worst_first = wrong[np.argsort(-np.abs(wanted[wrong] - held))]
        group = self.links.groups[1][self.entries.user[worst_first]]
        return worst_first[np.unique(group, return_index=True)[1]]


def _keep_a_slot_free(entries: Entries, state: States, prices: Prices) -> None:
    """A user needs a free slot to have a level. Let those without fill their cheapest slots."""
    stuck = np.flatnonzero(~np.logical_or.reduceat(state == FREE, entries.start))
    if stuck.size:
        some, theirs = entries.select(stuck)
        rank = ranks(prices.order)
        state[theirs] = FREE + np.sign(some.of_users(some.last_rank(rank)) - some.of_slots(rank))


def _first_guess(program: Program) -> tuple[States, Array, int]:
    """States and prices from one round at each of some larger weights, and the number of rounds.

    A large weight keeps the prices close together, so the entries reach their bounds gradually.
    """
    entries, surplus = program.entries, program.surplus
    state = np.full(entries.slot.size, FREE, dtype=np.int8)
    prices, rounds = np.zeros(entries.n_slots), 0
    weight = max(FIRST_WEIGHT, entries.crowd.max() / CROWD_PER_WEIGHT)
    while weight > LAST_WEIGHT:
        model = _Model(entries, state)
        # A rough solution will do at first. Its error in the prices grows as the weight shrinks.
        inverse = model.links.inverse(weight, accuracy=min(weight**2 / 2, 0.1))
        prices += inverse(model.total(prices) - surplus - weight * prices)
        state = model.corrected(model.wanted(prices))
        _keep_a_slot_free(entries, state, Prices.of(prices))
        weight, rounds = weight / 2, rounds + 1
    return state, prices - model.links.group_means(prices), rounds


def active_set(program: Program) -> Attempt:
    """Correct the first guess until no entry is wrong, or the budget is spent.

    A price is kept in two parts, since one float cannot hold both: the huge ``shared`` part of its
    group, and its ``own`` difference from that. Prices can move only in the groups of a wrong
    entry's slot and user, so a round takes only the users who are present there.
    """
    entries, surplus = program.entries, program.surplus
    state, own, rounds = _first_guess(program)
    shared, group = np.zeros(entries.n_slots), np.zeros(entries.n_slots, dtype=np.intp)
    may_move = np.ones(entries.n_slots, dtype=bool)
    passes, fewest_wrong, last_progress = 0.0, np.inf, rounds
    while rounds < MAX_ROUNDS and passes < MAX_PASSES:
        part, theirs, slots = entries.present_in(may_move)
        rounds, passes = rounds + 1, passes + theirs.size / state.size
        model, moves = _Model(part, state[theirs]), may_move[slots]
        links = model.links

        supply = model.total(own[slots]) - surplus[slots]
        level = links.group_means(supply)
        levelled = own[slots] + links.inverse(WEIGHT, STEP_ACCURACY)((supply - level) * moves)
        own[may_move] = (levelled - links.group_means(levelled))[moves]
        shared[may_move] = level[moves] / WEIGHT
        group[may_move] = group.max() + 1 + links.groups[0][moves]

        free_slot = slots[links.slot_of_each_user()]
        wanted = model.wanted(own[slots])
        wanted += part.of_users(shared[free_slot]) - part.of_slots(shared[slots])
        corrected = model.corrected(wanted)
        wrong = np.flatnonzero(corrected != model.state)
        if not wrong.size:
            return Attempt(Prices.of(shared) + own, rounds)
        if wrong.size < fewest_wrong:
            fewest_wrong, last_progress = wrong.size, rounds
        if rounds - last_progress >= PATIENCE:
            worst = model.worst_of_each_group(wrong, wanted)
            others = np.setdiff1d(wrong, worst)
            corrected[others] = model.state[others]
        _keep_a_slot_free(part, corrected, Prices.of(shared[slots]) + own[slots])
        state[theirs] = corrected

        changed = np.append(wrong, np.flatnonzero(corrected != model.state))
        touched = np.append(slots[part.slot[changed]], free_slot[part.user[changed]])
        may_move = np.isin(group, group[touched], kind="table")
    return Attempt(None, rounds)
