"""Two ways to hold one number for each user and each slot of their stay: an *entry*.

Both offer the same few operations, so that the users' answers are worked out in one way.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from gridlib.arrays import Array, Indices, runs
from gridlib.game import Game


@dataclass(frozen=True)
class Table:
    """Users who are present throughout. The entries are a table of users by slots."""

    demand: Array
    cap: Array
    last_rank: Indices

    def of_users(self, values: NDArray[Any]) -> NDArray[Any]:
        return values[:, None]

    def of_slots(self, values: NDArray[Any]) -> NDArray[Any]:
        return values

    def per_user(self, entries: NDArray[Any], weight: Array | None = None) -> Array:
        """Each user's sum of the entries, with one ``weight`` for each slot."""
        weights = np.ones(entries.shape[1]) if weight is None else weight
        return np.asarray(entries.astype(float, copy=False) @ weights)

    def per_slot(self, entries: Array) -> Array:
        return np.asarray(entries.sum(axis=0))

    def slot_of_least(self, entries: Array) -> Indices:
        return np.asarray(entries.argmin(axis=1))

    def select(self, users: Indices) -> tuple[Self, Indices]:
        """These users alone, and where their entries stand among all."""
        return type(self)(self.demand[users], self.cap[users], self.last_rank[users]), users

    def margin(self, order: Indices, rank: Indices, scale: Array) -> tuple[Indices, Array]:
        """The slot in which each user finishes if they fill the slots in ``order``, and a level
        above its price at which that slot and all before it are full."""
        narrowest = np.minimum.accumulate(scale[order])[self.last_rank]
        return order[self.last_rank], self.cap[:, 0] / narrowest


@dataclass(frozen=True)
class Stays:
    """Users who come and go. The entries are one list: each user's own slots, user after user."""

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

    def of_users(self, values: NDArray[Any]) -> NDArray[Any]:
        return np.repeat(values, self.length)

    def of_slots(self, values: NDArray[Any]) -> NDArray[Any]:
        return values.take(self.slot)

    def per_user(self, entries: NDArray[Any], weight: Array | None = None) -> Array:
        """Each user's sum of the entries, with one ``weight`` for each slot."""
        terms = entries if weight is None else entries * self.of_slots(weight)
        return np.add.reduceat(terms, self.start)

    def per_slot(self, entries: Array) -> Array:
        return np.asarray(np.bincount(self.slot, entries, self.n_slots), dtype=float)

    def largest(self, entries: Array) -> Array:
        return np.maximum.reduceat(entries, self.start)

    def slot_of_least(self, entries: Array) -> Indices:
        is_least = entries == -self.of_users(self.largest(-entries))
        return np.maximum.reduceat(self.slot * is_least, self.start)

    def select(self, users: Indices) -> tuple[Self, Indices]:
        """These users alone, and where their entries stand among all."""
        length = self.length[users]
        entries = runs(self.start[users], length)
        cap, slot = self.cap.take(entries), self.slot.take(entries)
        return type(self)(self.demand[users], cap, slot, length, self.n_slots), entries

    def last_rank(self, rank: Indices) -> Indices:
        """The rank of the slot in which each user finishes, if they fill slots in order of rank."""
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

    def margin(self, order: Indices, rank: Indices, scale: Array) -> tuple[Indices, Array]:
        """As ``Table.margin``."""
        last = self.last_rank(rank)
        filled = self.of_slots(rank) <= self.of_users(last)
        return order[last], self.largest(self.cap / self.of_slots(scale) * filled)

    def filled_in_order(self, order: Indices) -> Array:
        """The total if every user takes the slots in this order at full cap, until done."""
        rank = ranks(order)
        last = self.last_rank(rank)
        full = self.cap * (self.of_slots(rank) < self.of_users(last))
        rest = np.maximum(self.demand - self.per_user(full), 0)
        return self.per_slot(full) + np.bincount(order[last], rest, self.n_slots)


def ranks(order: Indices) -> Indices:
    """Each slot's place in ``order``."""
    rank = np.empty_like(order)
    rank[order] = np.arange(order.size)
    return rank
