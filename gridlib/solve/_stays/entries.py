"""An *entry* is one slot of one user's stay. A game with stays keeps its numbers by entry."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from gridlib.arrays import Array, Indices, Mask, runs
from gridlib.game import Game, SparseSchedule
from gridlib.solve.newton import ranks


@dataclass(frozen=True)
class Entries:
    """All entries in one list, user after user.

    ``demand`` and ``length`` hold one number for each user, ``cap`` and ``slot`` one for each
    entry. The methods ``of_...`` spread numbers over the entries, and ``sum_by_...`` add them up.
    """

    demand: Array
    cap: Array
    slot: Indices
    length: Indices
    n_slots: int

    @classmethod
    def of(cls, game: Game) -> Self:
        user, slot = game.stays.entries()
        length = np.bincount(user)
        return cls(game.demand, game.caps_in(user, slot), slot, length, game.n_slots)

    @cached_property
    def start(self) -> Indices:
        """Where each user's entries begin."""
        return np.asarray(self.length.cumsum() - self.length)

    @cached_property
    def crowd(self) -> Indices:
        """The number of users who are present in each slot."""
        return np.bincount(self.slot, minlength=self.n_slots)

    @cached_property
    def user(self) -> Indices:
        """The user of each entry."""
        return self.of_users(np.arange(self.length.size))

    def of_users(self, values: NDArray[Any]) -> NDArray[Any]:
        return np.repeat(values, self.length)

    def of_slots(self, values: NDArray[Any]) -> NDArray[Any]:
        return values.take(self.slot)

    def sum_by_user(self, entries: NDArray[Any], weight: Array | None = None) -> Array:
        """Each user's sum of the entries, with one ``weight`` for each slot."""
        terms = entries if weight is None else entries * self.of_slots(weight)
        return np.add.reduceat(terms, self.start)

    def sum_by_slot(self, entries: Array) -> Array:
        return np.asarray(np.bincount(self.slot, entries, self.n_slots), dtype=float)

    def largest(self, entries: Array) -> Array:
        return np.maximum.reduceat(entries, self.start)

    def slot_of_least(self, entries: Array) -> Indices:
        is_least = entries == -self.of_users(self.largest(-entries))
        return np.maximum.reduceat(self.slot * is_least, self.start)

    def table(self, entries: NDArray[Any], is_chosen: Mask) -> Array:
        """The entries of the chosen users, as a table of those users by slots."""
        length, first = self.length[is_chosen], self.slot[self.start[is_chosen]]
        lengths = np.column_stack([first, length, self.n_slots - first - length])
        is_present = np.tile([False, True, False], length.size).repeat(lengths.ravel())
        table = np.zeros(is_present.size)
        table[is_present] = entries if is_chosen.all() else entries[self.of_users(is_chosen)]
        return table.reshape(length.size, self.n_slots)

    def schedule(self, taken: Array) -> SparseSchedule:
        """The schedules in which the users take this much in each entry."""
        edges = np.append(self.start, taken.size)
        shape = self.length.size, self.n_slots
        return SparseSchedule(csr_array((taken, self.slot, edges), shape))

    def select(self, users: Indices) -> tuple[Self, Indices]:
        """These users alone, and where their entries stand among all."""
        length = self.length[users]
        entries = runs(self.start[users], length)
        cap, slot = self.cap.take(entries), self.slot.take(entries)
        return type(self)(self.demand[users], cap, slot, length, self.n_slots), entries

    def present_in(self, is_chosen: Mask) -> tuple[Self, Indices, Indices]:
        """The users who are present in a chosen slot, with their slots numbered afresh.

        Also return where their entries and their slots stand among all.
        """
        first, so_far = self.slot[self.start], np.append(0, is_chosen.cumsum())
        some, entries = self.select(np.flatnonzero(so_far[first + self.length] > so_far[first]))
        is_kept = is_chosen | (some.crowd > 0)
        slots, number = np.flatnonzero(is_kept), is_kept.cumsum() - 1
        return replace(some, slot=some.of_slots(number), n_slots=slots.size), entries, slots

    def last_rank(self, rank: Indices) -> Indices:
        """The rank of the slot in which each user finishes, if they fill slots in order of rank."""
        # One sort of the keys user * T + rank orders the slots of every user at once.
        key_type: Any = np.int32 if self.length.size * self.n_slots < 2**31 else np.int64
        base = np.arange(self.length.size, dtype=key_type) * key_type(self.n_slots)
        ranked = np.sort(self.of_users(base) + self.of_slots(rank.astype(key_type)))
        whole, ends = self.largest(self.cap), (self.start, self.start + self.length - 1)
        place = np.minimum(np.ceil(self.demand / whole), self.length).astype(np.intp) - 1
        # A stay's first and last slot may hold less than the others, and so push the end on.
        for _ in ends:
            reached, room = ranked[self.start + place] - base, (place + 1) * whole
            for end in ends:
                room -= (whole - self.cap[end]) * (rank[self.slot[end]] <= reached)
            place = np.minimum(place + (room < self.demand), self.length - 1)
        return np.asarray(ranked[self.start + place] - base, dtype=np.intp)

    def margin(self, order: Indices, scale: Array) -> tuple[Indices, Array]:
        """The slot in which each user finishes if they fill the slots in ``order``, and a level
        above its price at which that slot and all before it are full."""
        rank = ranks(order)
        last = self.last_rank(rank)
        filled = self.of_slots(rank) <= self.of_users(last)
        return order[last], self.largest(self.cap / self.of_slots(scale) * filled)

    def filled_in_order(self, order: Indices) -> Array:
        """The total if every user takes the slots in this order at full cap, until done.

        This greedy filling gives a vertex of the set of reachable totals.
        """
        rank = ranks(order)
        last = self.last_rank(rank)
        full = self.cap * (self.of_slots(rank) < self.of_users(last))
        rest = np.maximum(self.demand - self.sum_by_user(full), 0)
        return self.sum_by_slot(full) + np.bincount(order[last], rest, self.n_slots)
