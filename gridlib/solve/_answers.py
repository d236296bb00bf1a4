"""What Newton's method needs from the users. Three classes offer it, each for one kind of game."""

from collections.abc import Callable
from typing import Protocol

from gridlib.arrays import Array
from gridlib.solve.newton import Prices


class AnsweringUsers(Protocol):
    """The users' latest answers to prices, which add up to ``total`` in each slot."""

    total: Array

    def answer(self, prices: Prices) -> Array:
        """Let every user answer ``prices``, starting from their last answer. Return the total."""

    def solve(self, extra: Array, right: Array) -> Array:
        """Newton's step: the rise of prices at which the fall of the total, plus ``extra`` times
        the rise, is ``right``."""

    def schedule_builder(self) -> Callable[[slice], Array]:
        """A function that gives the latest schedules of any slice of users."""
