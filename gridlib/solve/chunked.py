"""All users' answers to prices under a scale that varies, a chunk of users at a time.

Everybody is present throughout. Between two calls, only one bit for each user and slot is kept:
whether the user is free there, that is, takes more than nothing and less than their cap.
"""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from gridlib.arrays import Array, Indices
from gridlib.errors import InputError
from gridlib.fleet import marginal_rank
from gridlib.game import MAX_VARYING_ENTRIES, Game, chunks
from gridlib.solve._answers import AnsweringUsers
from gridlib.solve._linear import FEW_SLOTS, conjugate_gradients
from gridlib.solve._water_filling import Table, water_fill
from gridlib.solve.newton import Prices

# A product passes over all users and slots, so a rough step is the cheapest.
STEP_ACCURACY = 1e-3


class ChunkedUsers(AnsweringUsers):
    """Users who are present throughout, under a scale that varies."""

    def __init__(self, game: Game, scale: Array) -> None:
        if game.n_users * game.n_slots > MAX_VARYING_ENTRIES:
            raise InputError(
                f"a scale that varies is too much for {game.n_users:,} users who are present in "
                f"all {game.n_slots:,} slots; the limit is {MAX_VARYING_ENTRIES:,} for their "
                "product: use a constant scale or longer slots, or merge similar users."
            )
        self.users = Table(game.demand, game.usable_cap[:, None], marginal_rank(game))
        self.scale, self.level = scale, game.demand / scale.sum()
        self.anchor = np.zeros(game.n_users, dtype=np.intp)

    def answer(self, prices: Prices) -> Array:
        """Let every user answer ``prices``, and return their total in each slot."""
        self.prices, self._free = prices, []
        self.total = np.zeros(self.scale.size)
        for chunk in chunks(self.level.size, self.scale.size):
            some, _ = self.users.select(chunk)
            taken, free = water_fill(
                some, prices, self.scale, self.level[chunk], self.anchor[chunk]
            )
            self.total += taken.sum(axis=0)
            self._free.append((np.packbits(free), free.shape))
        return self.total

    def _free_tables(self) -> Iterator[tuple[Array, Array]]:
        """For each chunk, 1 where a user is free, and each user's sum of the scale over those."""
        for bits, shape in self._free:
            free = np.unpackbits(bits, count=np.prod(shape)).reshape(shape).astype(float)
            yield free, np.maximum(free @ self.scale, self.scale.min())

    def solve(self, extra: Array, right: Array) -> Array:
        """The rise of prices at which the fall of the total, plus ``extra`` times the rise, is
        ``right``."""
        scale = self.scale
        if scale.size <= FEW_SLOTS:
            links = np.zeros((scale.size, scale.size))
            for free, weight in self._free_tables():
                free /= np.sqrt(weight)[:, None]
                links += free.T @ free
            links *= scale * scale[:, None]
            np.fill_diagonal(links, 0)
            return np.asarray(np.linalg.solve(np.diag(links.sum(axis=1) + extra) - links, right))
        diagonal, own = extra.copy(), np.zeros(scale.size)
        for free, weight in self._free_tables():
            diagonal += scale * free.sum(axis=0)
            own += scale * (scale * (1 / weight @ free))

        def product(rise: Array) -> Array:
            tables = self._free_tables()
            shared = sum(free @ (scale * rise) / weight @ free for free, weight in tables)
            return diagonal * rise - scale * shared

        return conjugate_gradients(product, lambda x: x / (diagonal - own), right, STEP_ACCURACY)

    def schedule_builder(self) -> Callable[[slice], Array]:
        """A function that gives the schedules of any slice of users."""
        return partial(_schedules, self.prices, self.scale, self.anchor, self.level, self.users.cap)


def _schedules(
    prices: Prices, scale: Array, anchor: Indices, level: Array, cap: Array, users: slice
) -> Array:
    wanted = (level[users, None] - prices.above(anchor[users])) * scale
    return np.clip(wanted, 0, cap[users])
