"""Small games, solved in exact fractions by a search that shares nothing with the solver.

Users are taken in one order, and slots in the order of a falling surplus, since renumbering either
changes nothing.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import combinations_with_replacement, product
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import nnls

from gridlib.game import Game

USERS = 3
SLOTS = 3
DEMAND = 4
CAP = 2
SURPLUS = 4
# With up to three slots, the best total consists of sixths. ``Fleet.best_total`` confirms it.
PARTS = 6

Row = tuple[Fraction, ...]
# From a slot, to a slot, and the least rise in price between them that keeps the user from it.
Move = tuple[int, int, Fraction]


def vectors(values: Sequence[int], slots: int, total: int) -> NDArray[np.int64]:
    """Every list of ``slots`` entries from the range ``values`` that adds up to ``total``."""
    first = np.stack(np.meshgrid(*[values] * (slots - 1)), axis=-1).reshape(-1, slots - 1)
    rows = np.column_stack([first, total - first.sum(axis=1)])
    return np.asarray(rows[np.isin(rows[:, -1], values)])


@dataclass(frozen=True)
class Fleet:
    """Users with whole demands and caps, in a window of two or three slots.

    Parameters
    ----------
    demand, cap
        One whole number for each user.
    slots
        The number of slots, T.

    Examples
    --------
    >>> from gridlib.small_games import Fleet
    >>> Fleet(demand=(4, 2), cap=(2, 4), slots=3).best_total(surplus=(5, 1, 0))
    (Fraction(4, 1), Fraction(3, 2), Fraction(1, 2))
    """

    demand: tuple[int, ...]
    cap: tuple[int, ...]
    slots: int

    @cached_property
    def totals(self) -> NDArray[np.int64]:
        """The totals, counted in sixths, of all schedules whose entries are sixths."""
        shape = (PARTS * sum(self.demand) + 1,) * self.slots
        places = np.zeros(1, dtype=int)
        for need, most in zip(self.demand, self.cap, strict=True):
            own = vectors(range(PARTS * most + 1), self.slots, PARTS * need)
            places = np.unique(np.add.outer(places, np.ravel_multi_index(tuple(own.T), shape)))
        return np.column_stack(np.unravel_index(places, shape))

    def surpluses(self) -> Iterator[tuple[int, ...]]:
        """Every surplus of whole numbers from 0 to 4 that never rises."""
        return combinations_with_replacement(range(SURPLUS, -1, -1), self.slots)

    def best_total(self, surplus: Sequence[int]) -> Row:
        """The total with the least cost among all real schedules.

        Parameters
        ----------
        surplus
            One whole number for each slot.

        Returns
        -------
        tuple of Fraction
            The users' energy in each slot.
        """
        supplies = self.totals - PARTS * np.array(surplus)
        best = np.argmin((supplies**2).sum(axis=1))
        # The totals include every corner of the reachable set, and the cost is convex. So the
        # best of them is the best of all if the cost does not fall towards any other.
        if ((supplies - supplies[best]) @ supplies[best]).min() < 0:
            raise ArithmeticError(f"the best total of {self} does not consist of sixths")
        return tuple(Fraction(int(entry), PARTS) for entry in self.totals[best])

    def split(self, total: Row, scale: Sequence[Fraction]) -> list[Row]:
        """The schedules that add up to ``total`` with the least sum of squares over the scale.

        They are guessed in floats and rounded to fractions. Here they are confirmed to be
        feasible, and ``lowest_price`` finds a price only if they have the least sum.

        Parameters
        ----------
        total
            A total that the users can reach.
        scale
            One positive fraction for each slot.

        Returns
        -------
        list of tuple
            Each user's energy in each slot, in fractions.
        """
        users = len(self.demand)
        each = np.eye(users * self.slots)
        heavy = 1e6
        grid = each.reshape(users, self.slots, -1)
        sums = np.vstack([grid.sum(axis=1), grid.sum(axis=0)])
        # The unknowns are the entries and the room above each. The constraints weigh heavily.
        rules = np.block([[sums, 0 * sums], [each, each]])
        needs = np.array([*self.demand, *total, *np.repeat(self.cap, self.slots)], dtype=float)
        squares = np.hstack([each / np.tile(np.sqrt(np.array(scale, float)), users), 0 * each])
        solved, _ = nnls(np.vstack([heavy * rules, squares]), np.append(heavy * needs, 0 * each[0]))
        guess = solved[: len(each)].reshape(users, self.slots)
        schedule = [tuple(Fraction(x).limit_denominator(10**4) for x in row) for row in guess]
        found = [*map(sum, schedule), *map(sum, zip(*schedule, strict=True))]
        inside = all(
            0 <= x <= most for row, most in zip(schedule, self.cap, strict=True) for x in row
        )
        if found != [*self.demand, *total] or not inside:
            raise ArithmeticError(f"found no exact schedules of {self} that add up to {total}")
        return schedule

    def _moves(self, schedule: Sequence[Row], scale: Sequence[Fraction]) -> Iterator[Move]:
        """Each move that a user's bounds allow: from a slot with energy to one with room."""
        for row, most in zip(schedule, self.cap, strict=True):
            own = [energy / scale[slot] for slot, energy in enumerate(row)]
            sources = [slot for slot, energy in enumerate(row) if energy > 0]
            sinks = [slot for slot, energy in enumerate(row) if energy < most]
            for source, sink in product(sources, sinks):
                if source != sink:
                    yield source, sink, own[source] - own[sink]

    def lowest_price(self, schedule: Sequence[Row], scale: Sequence[Fraction], floor: Any) -> Row:
        """Start at ``floor``, and raise any price that tempts a user until none does.

        Parameters
        ----------
        schedule, scale
            The answer of ``split``, and the scale that it was given.
        floor
            The least price that any slot may have.

        Returns
        -------
        tuple of Fraction
            The price in each slot.
        """
        moves = list(self._moves(schedule, scale))
        price = [Fraction(floor)] * self.slots
        for _ in range(self.slots):
            before = price.copy()
            for source, sink, rise in moves:
                price[sink] = max(price[sink], price[source] + rise)
            if price == before:
                return tuple(price)
        raise ArithmeticError(f"no price holds {self} at the schedules {schedule}")

    def is_equilibrium(
        self, schedule: Sequence[Row], offset: Sequence[Fraction], scale: Sequence[Fraction]
    ) -> bool:
        """Whether no allowed move leads to a slot with a lower marginal cost.

        Parameters
        ----------
        schedule
            Each user's energy in each slot, in fractions.
        offset, scale
            The tariff (28), in fractions.

        Returns
        -------
        bool
            The answer, with no rounding.
        """
        slots = zip(zip(*schedule, strict=True), offset, scale, strict=True)
        price = [sum(taken, added) / width for taken, added, width in slots]
        return all(
            price[sink] - price[source] >= rise
            for source, sink, rise in self._moves(schedule, scale)
        )


def fleets() -> Iterator[Fleet]:
    """Every fleet of up to three users whose demands, of up to 4, fit their caps of 1 or 2.

    Returns
    -------
    iterator of Fleet
        Each fleet once, in windows of two and of three slots.

    Examples
    --------
    >>> from gridlib.small_games import fleets
    >>> next(fleets()).demand
    (1,)
    """
    for slots, users in product(range(2, SLOTS + 1), range(1, USERS + 1)):
        kinds = product(range(1, DEMAND + 1), range(1, CAP + 1))
        able = [(need, most) for need, most in kinds if need <= slots * most]
        for chosen in combinations_with_replacement(able, users):
            demand, cap = zip(*chosen, strict=True)
            yield Fleet(demand, cap, slots)


def random_game(seed: int) -> Game:
    """A game of four users and five slots, in floats. Its target may or may not be reachable.

    Parameters
    ----------
    seed
        The same seed gives the same game.

    Returns
    -------
    Game
        Everybody is present throughout, and there is no regular demand.

    Examples
    --------
    >>> from gridlib.small_games import random_game
    >>> random_game(seed=0).n_users
    4
    """
    rng = np.random.default_rng(seed)
    users, slots = 4, 5
    demand = rng.uniform(1, 5, users)
    surplus = rng.normal(0, rng.uniform(0.3, 3), slots)
    caps = demand / slots * rng.uniform(1, 4, users)
    return Game(renewable=surplus, regular=np.zeros(slots), demand=demand, cap=caps)
