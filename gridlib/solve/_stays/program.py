"""The one quadratic program whose prices bring users with stays to the leader's optimum.

Over all feasible schedules, it minimises

    sum(entry ** 2) + sum(supply ** 2) / WEIGHT,    where supply = total - surplus.

The weight is so small that the second sum, the leader's cost, comes first. Among the schedules with
the least cost, the first sum then picks the one that users choose under a constant scale. The
multiplier of a slot is its price, ``supply / WEIGHT``. So slots with the same supply have prices
close together, and all others lie too far apart for any user to trade between them.
"""

from typing import NamedTuple, Self

import numpy as np

from gridlib.arrays import Array
from gridlib.solve._stays.entries import Entries
from gridlib.solve.newton import Prices

# About 1e-12. A supply that should be level varies by this times the differences of its prices.
WEIGHT = 2.0**-40
# A user is rigid if their caps exceed their demand by less than this share, which is mere rounding.
RIGID = 1e-12
# Where a step is left to conjugate gradients, they solve it to this share.
STEP_ACCURACY = 1e-8


class Program(NamedTuple):
    """The users who have a choice, and the surplus that the others leave to them.

    ``unit`` is the game's mean load, in which the tolerances count.
    """

    entries: Entries
    surplus: Array
    unit: float

    @classmethod
    def of(cls, entries: Entries, surplus: Array, unit: float) -> Self | None:
        """The program of these users, or None if not one of them has a choice."""
        room = entries.sum_by_user(entries.cap) / entries.demand
        is_rigid = room < 1 + RIGID
        if is_rigid.all():
            return None
        if not is_rigid.any():
            return cls(entries, surplus, unit)
        rigid_total = entries.sum_by_slot(entries.cap * entries.of_users(is_rigid / room))
        return cls(entries.select(np.flatnonzero(~is_rigid))[0], surplus - rigid_total, unit)


class Attempt(NamedTuple):
    """What a method made of the program: its prices, or None if it gave up, and its steps."""

    prices: Prices | None
    steps: int
