"""A semismooth Newton method with a line search, on one price per slot.

The users' total is piecewise linear in the prices, so Newton's step is exact once it starts on
the right piece. The line search gets it there.

References
----------
Qi and Sun (1993). A nonsmooth version of Newton's method. Mathematical Programming 58, 353-367.

Dekker (1971). A floating-point technique for extending the available precision. Numerische
Mathematik 18, 224-242.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from gridlib.arrays import Array, Indices
from gridlib.errors import ConvergenceError
from gridlib.game import Game

# Both in units of the mean load. Between the two, Newton stops as soon as it no longer gains.
GOAL, ENOUGH = 1e-12, 2e-9
MAX_STEPS, MAX_TRIALS = 500, 60
# A trial step that takes this share off the error is accepted. Any other is moved at least this
# share away from both ends of its bracket.
MARGIN = 0.1


@dataclass(frozen=True)
class Prices:
    """One price per slot, held as the sum of two floats (double-double arithmetic).

    A user answers to differences of prices that are about n times smaller than the prices.
    One float would round those differences away for a small user in a large fleet.
    """

    high: Array
    low: Array

    @classmethod
    def of(cls, values: Array) -> Self:
        """Exactly these prices."""
        return cls(values, np.zeros(values.size))

    def __add__(self, step: Array) -> Self:
        high, lost = _two_sum(self.high, step)
        return type(self)(*_two_sum(high, lost + self.low))

    def __sub__(self, other: Self) -> Array:
        return (self.high - other.high) + (self.low - other.low)

    def __getitem__(self, slots: Indices | slice) -> Self:
        return type(self)(self.high[slots], self.low[slots])

    @cached_property
    def order(self) -> Indices:
        """The slots from cheap to dear."""
        return np.lexsort((self.low, self.high))

    def above(self, slots: Indices) -> Array:
        """One row for each of ``slots``: by how much every price lies above that slot's."""
        return (self.high - self.high[slots, None]) + (self.low - self.low[slots, None])


def _two_sum(a: Array, b: Array) -> tuple[Array, Array]:
    """Knuth's sum: the rounded a + b, and exactly what the rounding lost."""
    total = a + b
    b_part = total - a
    return total, (a - (total - b_part)) + (b - b_part)


def ranks(order: Indices) -> Indices:
    """Each slot's place in ``order``."""
    return np.argsort(order)


def crowd(game: Game) -> Indices:
    """The number of users who are present in each slot."""
    if not game.has_stays:
        return np.full(game.n_slots, game.n_users)
    come = np.bincount(game.stays.first_slot, minlength=game.n_slots + 1)
    go = np.bincount(game.stays.end_slot, minlength=game.n_slots + 1)
    return (come - go).cumsum()[:-1]


def mean_load(game: Game) -> float:
    """The unit of the tolerances: g_N / T, where T leaves out the slots with nobody present."""
    return game.total_demand / int(np.count_nonzero(crowd(game)))


def newton(
    game: Game,
    prices: Prices,
    excess_at: Callable[[Prices], Array],
    step_from: Callable[[Prices, Array], tuple[Prices, Array]],
    rough: float = 0.0,
) -> tuple[Prices, int, float]:
    """Move the prices until no slot has excess demand, or none has more than ``rough``.

    Return the prices, the steps taken and the largest excess left. Below ``ENOUGH`` mean loads,
    a step that no longer gains is the last.
    ``excess_at`` is the gradient of a concave function. Its last call is at the solution.
    ``step_from`` is given the latest prices and excess, and returns a start and a direction.
    """
    unit = mean_load(game)
    excess, best = excess_at(prices), np.inf
    for steps in range(MAX_STEPS):
        error = float(np.abs(excess).max())
        if error <= max(GOAL * unit, rough) or best / 2 < error <= ENOUGH * unit:
            return prices, steps, error
        best = min(best, error)
        start, direction = step_from(prices, excess)
        good_enough = max((1 - MARGIN) * best, ENOUGH * unit)
        prices, excess = _line_search(start, direction, excess, excess_at, good_enough)
    raise ConvergenceError(
        f"Newton's method left an error of {best / unit:.1e} g_N/T after {MAX_STEPS} steps; "
        f"it must reach {ENOUGH:.0e}. The game has an equilibrium, so this is a limit of gridlib's "
        "solver. Try gridlib.solve.reference, which uses CVXPY."
    )


def _line_search(
    start: Prices,
    direction: Array,
    excess: Array,
    excess_at: Callable[[Prices], Array],
    good_enough: float,
) -> tuple[Prices, Array]:
    """Take the whole step unless it passes the maximum; then close in on that by false position.

    Only slopes are compared, because rounding swamps the function's values near the solution.
    """
    first_slope = float(excess @ direction)
    short, short_slope, long, long_slope = 0.0, first_slope, 1.0, 0.0
    length = 1.0
    for trial in range(MAX_TRIALS):
        prices = start + length * direction
        excess = excess_at(prices)
        slope = float(excess @ direction)
        climbed = slope >= 0 and (trial == 0 or slope <= first_slope / 2)
        if climbed or first_slope <= 0 or np.abs(excess).max() <= good_enough:
            break
        if slope > 0:
            short, short_slope = length, slope
        else:
            long, long_slope = length, slope
        share = (1 - MARGIN) * short_slope / (short_slope - long_slope)
        length = short + (long - short) * min(max(share, MARGIN), 1 - MARGIN)
    return prices, excess
