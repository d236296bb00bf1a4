"""The answers of users with stays to prices, under any scale."""

import numpy as np

from gridlib.arrays import Array
from gridlib.game import Game, SparseSchedule
from gridlib.solve._answers import AnsweringUsers
from gridlib.solve._stays.entries import Entries
from gridlib.solve._stays.links import Links
from gridlib.solve._water_filling import water_fill
from gridlib.solve.newton import Prices

STEP_ACCURACY = 1e-4


class UsersWithStays(AnsweringUsers):
    """Users who arrive and leave, under any scale."""

    def __init__(self, game: Game, scale: Array) -> None:
        self.entries, self.scale = Entries.of(game), scale
        self.level = game.demand / self.entries.sum_by_user(self.entries.of_slots(scale))
        self.anchor = np.zeros(game.n_users, dtype=np.intp)

    def answer(self, prices: Prices) -> Array:
        """Let every user answer ``prices``, and return their total in each slot."""
        self.prices = prices
        self.taken, self.free = water_fill(
            self.entries, prices, self.scale, self.level, self.anchor
        )
        self.total = self.entries.sum_by_slot(self.taken)
        return self.total

    def solve(self, extra: Array, right: Array) -> Array:
        """As ``Links.inverse``, at the latest answers."""
        slope = self.free * self.entries.of_slots(self.scale)
        return Links(self.entries, slope).inverse(extra, STEP_ACCURACY)(right)

    def schedule_builder(self) -> SparseSchedule:
        """A function that gives the schedules of any slice of users."""
        return self.entries.schedule(self.taken)
