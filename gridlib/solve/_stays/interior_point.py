"""The leader's program with stays, by Mehrotra's predictor-corrector interior-point method.

Each entry has two *slacks*, its distances from 0 and from its cap. Each bound *pushes* on the entry
with a multiplier. At the solution, a bound pushes only where its slack is 0. The method keeps all
slacks and pushes positive, and lets their products fall to 0 together. It never has to guess which
entries are at a bound, and so it takes about as many steps on any two games of one kind and size.

References
----------
Mehrotra (1992). On the implementation of a primal-dual interior point method. SIAM Journal on
Optimization 2, 575-601.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from gridlib.arrays import Array
from gridlib.solve._stays.links import Links
from gridlib.solve._stays.program import STEP_ACCURACY, WEIGHT, Attempt, Program
from gridlib.solve.newton import GOAL, Prices

MAX_STEPS = 500
# A step goes at most this share of the way to where a slack or a push would be 0.
TO_BOUNDARY = 0.999
# A share of a demand that a sum of entries may miss by rounding alone.
ROUNDING = 1e-14
# An entry's rise adds to its slack above 0, and takes from its slack below the cap.
SIGN = np.array([[1.0], [-1.0]])


@dataclass(frozen=True)
class _Point:
    """Where the method stands. ``slack`` and ``push`` have a row for 0 and a row for the cap."""

    prices: Prices
    levels: Prices
    slack: Array
    push: Array

    @property
    def taken(self) -> Array:
        return np.asarray(self.slack[0])


class _Step(NamedTuple):
    """The rise of the prices and levels, and the growth of each slack and push as a share of it."""

    prices: Array
    levels: Array
    slack_growth: Array
    push_growth: Array


class _Equations:
    """The conditions for a solution, made linear at one point and factored once."""

    def __init__(self, program: Program, point: _Point) -> None:
        entries, prices, levels = program.entries, point.prices, point.levels
        self.entries, self.point = entries, point
        self.slope = 1 / (1 + (point.push / point.slack).sum(axis=0))
        self.links = Links(entries, self.slope)
        self.inverse = self.links.inverse(WEIGHT, STEP_ACCURACY)
        # How much more each entry would hold if no bound pushed.
        self.wish = entries.of_users(levels.high) - entries.of_slots(prices.high)
        self.wish += entries.of_users(levels.low) - entries.of_slots(prices.low)
        self.wish -= point.taken
        self.excess = entries.sum_by_slot(point.taken) - program.surplus - WEIGHT * prices.high
        # A user whose entries are all at bounds cannot make up for rounding, and must not try.
        unmet = entries.demand - entries.sum_by_user(point.taken)
        self.unmet = unmet * (np.abs(unmet) > ROUNDING * entries.demand)

    def _meet_demands(self, rise: Array) -> Array:
        """The rise of the levels that meets every demand. Its effect is added to ``rise``."""
        levels = (self.unmet - self.entries.sum_by_user(rise)) / self.links.user_sum
        rise += self.slope * self.entries.of_users(levels)
        return levels

    def step(self, aim: Array | float) -> _Step:
        """Newton's step towards the point at which each slack times its push is ``aim``."""
        entries, slack = self.entries, self.point.slack
        aimed_push = aim / slack
        rise = self.slope * (self.wish + (aimed_push[0] - aimed_push[1]))
        levels = self._meet_demands(rise)
        prices = self.inverse(self.excess + entries.sum_by_slot(rise))
        rise -= self.slope * entries.of_slots(prices)
        levels += self._meet_demands(rise)
        slack_growth = SIGN * rise
        slack_growth /= slack
        push_growth = aimed_push / self.point.push
        push_growth -= 1
        push_growth -= slack_growth
        return _Step(prices, levels, slack_growth, push_growth)


def _start(program: Program) -> _Point:
    """Uniform use, at one price, with equal products as large as the prices will come to need."""
    entries = program.entries
    room = entries.sum_by_user(entries.cap) / entries.demand
    shares = [entries.of_users(1 / room), entries.of_users((room - 1) / room)]
    slack = entries.cap * np.array(shares)
    supply, load = entries.sum_by_slot(slack[0]) - program.surplus, slack[0].mean()
    product = load * (load + supply.std() / WEIGHT)
    price = supply.mean() / WEIGHT
    prices, levels = np.full(supply.size, price), np.full(room.size, price)
    return _Point(Prices.of(prices), Prices.of(levels), slack, product / slack)


def _length(growth: Array, to_boundary: float) -> float:
    """The longest step, up to 1, by which nothing loses more than the share ``to_boundary``."""
    return to_boundary / max(-float(growth.min()), to_boundary)


def _advance(program: Program, point: _Point) -> _Point:
    """Predict how far the products could fall. The better that goes, the lower the step aims."""
    equations = _Equations(program, point)
    products, predictor = point.slack * point.push, equations.step(aim=0.0)
    length = min(_length(predictor.slack_growth, 1), _length(predictor.push_growth, 1))
    # Newton's step ignores that slack and push change at once. The corrector allows for it.
    ignored, mean = products * predictor.slack_growth * predictor.push_growth, products.mean()
    share_left = 1 - length + length**2 * ignored.mean() / mean
    step = equations.step(aim=share_left**3 * mean - ignored)
    primal, dual = _length(step.slack_growth, TO_BOUNDARY), _length(step.push_growth, TO_BOUNDARY)
    return _Point(
        point.prices + dual * step.prices,
        point.levels + dual * step.levels,
        point.slack * (1 + primal * step.slack_growth),
        point.push * (1 + dual * step.push_growth),
    )


def interior_point(program: Program) -> Attempt:
    """Step on until, at every bound, either the slack or the push is as good as 0."""
    point, steps = _start(program), 0
    while steps < MAX_STEPS and np.minimum(point.slack, point.push).max() > GOAL * program.unit:
        point, steps = _advance(program, point), steps + 1
    return Attempt(point.prices, steps)
