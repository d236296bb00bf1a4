"""The leader's optimum when users have stays.

One sort no longer gives the optimum, so it is found together with its prices, from ``program``.
The active-set method goes first, because it is quick where it works. The interior-point method
stands behind it. Neither is trusted: the users answer the prices exactly, and that answer is
checked against the conditions for an optimum. Every loop has a limit, so the steps have one too.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from gridlib.arrays import Array
from gridlib.errors import ConvergenceError
from gridlib.game import Game
from gridlib.solve._stays.active_set import active_set, is_worth_trying
from gridlib.solve._stays.entries import Entries
from gridlib.solve._stays.interior_point import interior_point
from gridlib.solve._stays.lowest import Bounds
from gridlib.solve._stays.program import STEP_ACCURACY, WEIGHT, Attempt, Program
from gridlib.solve._stays.users import UsersWithStays
from gridlib.solve.newton import ENOUGH, GOAL, Prices, mean_load, ranks

# An entry counts as at a bound within so many mean loads of it.
AT_BOUND = 100 * GOAL


class Optimum(NamedTuple):
    """The users at the leader's optimum. ``steps`` counts the linear systems that were set up."""

    users: UsersWithStays
    bounds: Bounds
    steps: int
    error: float


def leader_optimum(game: Game) -> Optimum:
    """Bring the users of a game with stays to the total with the least cost."""
    users, unit = UsersWithStays(game, np.ones(game.n_slots)), mean_load(game)
    surplus = _shortened(game.surplus, 2 * users.entries.sum_by_slot(users.entries.cap).max())
    steps = 0
    for prices, taken in _attempts(users.entries, surplus, unit):
        steps += taken
        if prices is None:
            continue
        found = _finish(users, surplus, prices, unit)
        steps += found.steps
        if found.error <= ENOUGH * unit:
            return found._replace(steps=steps)
    raise ConvergenceError(
        f"the solver stopped {found.error / unit:.1e} g_N/T from the leader's optimum after "
        f"{steps} steps, and must come within {ENOUGH:.0e}. The game has an optimum, so this is a "
        "limit of gridlib's solver. Try gridlib.solve.reference, which uses CVXPY."
    )


def _attempts(entries: Entries, surplus: Array, unit: float) -> Iterator[Attempt]:
    """Run one method after the other, for as long as asked. The last always gives prices."""
    program = Program.of(entries, surplus, unit)
    if program is None:
        supply = entries.sum_by_slot(entries.cap) - surplus
        yield Attempt(Prices.of(supply / WEIGHT), steps=0)
        return
    if is_worth_trying(program):
        yield active_set(program)
    yield interior_point(program)


def _finish(users: UsersWithStays, surplus: Array, prices: Prices, unit: float) -> Optimum:
    """Let the users answer. If their supply is not quite level, try one step that levels it."""
    bounds, uneven, error = _check(users, surplus, prices, unit)
    if error <= GOAL * unit:
        return Optimum(users, bounds, 0, error)
    levelled = prices + bounds.links.inverse(WEIGHT, STEP_ACCURACY)(uneven)
    bounds, _, new_error = _check(users, surplus, levelled, unit)
    if new_error > error:
        bounds, _, new_error = _check(users, surplus, prices, unit)
    return Optimum(users, bounds, 1, new_error)


def _check(
    users: UsersWithStays, surplus: Array, prices: Prices, unit: float
) -> tuple[Bounds, Array, float]:
    """The answer's bounds, each slot's supply above its group's mean, and the largest error.

    At the optimum supply is level within each group, and no user can move to a lower one.
    """
    supply = users.answer(prices) - surplus
    bounds = Bounds(users.entries, users.taken, AT_BOUND * unit)
    level = bounds.links.group_means(supply)
    uneven = supply - level
    return bounds, uneven, max(float(np.abs(uneven).max()), bounds.largest_drop(level))


def _shortened(surplus: Array, longest: float) -> Array:
    """The surplus, centred, with each drop between its sorted values cut to ``longest``.

    A drop that the users cannot bridge has the same effect whatever its size, and a long one
    would round a small fleet away.
    """
    order = np.argsort(surplus)
    rises = np.minimum(np.diff(surplus[order], prepend=surplus.min()), longest)
    shortened: Array = rises.cumsum()[ranks(order)]
    return np.asarray(shortened - shortened.mean())
