"""The leader's optimum when users have stays, by the method of multipliers.

One sort no longer gives the optimum, so it is found together with its prices, which are the
multipliers of an augmented Lagrangian. A stage raises each slot's price by its controllable supply
over a ``weight``, with the users' answer taken into account, and the weight shrinks from stage to
stage. Slots that users link settle at one level of controllable supply, while the prices of
unlinked slots drift apart. After a good start, the first stage only confirms the optimum.

References
----------
Hestenes (1969). Multiplier and gradient methods. Journal of Optimization Theory and
Applications 4, 303-320.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from gridlib.arrays import Array
from gridlib.errors import ConvergenceError
from gridlib.game import Game
from gridlib.solve._stays.active_set import first_prices
from gridlib.solve._stays.lowest import Bounds
from gridlib.solve._stays.users import UsersWithStays
from gridlib.solve.newton import ENOUGH, GOAL, Prices, mean_load, newton, ranks

# Each stage divides the weight by SHRINK. It starts with a step at a share of that weight.
SHRINK, START_SHARE, LEAST_WEIGHT, MAX_STAGES = 8, 1e-3, 2.0**-42, 40
# The first stage is solved to FIRST_ERROR mean loads, and each later one to GAIN times the error.
FIRST_ERROR, GAIN = 1e-3, 0.01
# In mean loads: the error that ends the stages at once, the distance that counts as at a bound, and
# the most that a stage may leave. The optimum compares two slots, so a stage must be more exact.
EXACT, AT_BOUND, STAGE_ENOUGH = 10 * GOAL, 100 * GOAL, ENOUGH / 4


class Optimum(NamedTuple):
    """The users at the leader's optimum. ``steps`` counts the linear systems that were solved."""

    users: UsersWithStays
    bounds: Bounds
    steps: int
    error: float


def leader_optimum(game: Game) -> Optimum:
    """Bring the users of a game with stays to the total with the least cost."""
    ones, unit = np.ones(game.n_slots), mean_load(game)
    users = UsersWithStays(game, ones)
    entries = users.entries
    surplus = _shortened(game.surplus, 2 * entries.sum_by_slot(entries.cap).max())

    def excess_at(target: Array, weight: float, centre: Prices, prices: Prices) -> Array:
        return users.answer(prices) - target - weight * (prices - centre)

    def step_from(weight: float, prices: Prices, excess: Array) -> tuple[Prices, Array]:
        return prices, users.solve(weight * ones, excess)

    prices, target, weight, steps = first_prices(entries, surplus)
    centre, rough, best = prices, FIRST_ERROR * unit, np.inf
    for _ in range(MAX_STAGES):
        stage = partial(excess_at, target, weight, centre), partial(step_from, weight)
        prices, taken, _ = newton(game, prices, *stage, rough, STAGE_ENOUGH)
        steps += taken
        bounds = Bounds(entries, users.taken, AT_BOUND * unit)
        supply = bounds.links.group_means(users.total - surplus)
        target = surplus + supply
        # At the optimum supply is level within each group, and no user can move to a lower one.
        error = max(float(np.abs(users.total - target).max()), bounds.largest_drop(supply))
        if error <= EXACT * unit or best / 2 < error <= ENOUGH * unit:
            return Optimum(users, bounds, steps, error)
        best, rough = min(best, error), GAIN * error
        weight = max(weight / SHRINK, LEAST_WEIGHT)
        # The whole of a group drifts as one. Adding that to the centre keeps the steps small.
        centre = prices + supply / weight
        prices = centre + users.solve(START_SHARE * weight * ones, users.total - target)
        steps += 1
    raise ConvergenceError(
        f"the leader's optimum was missed by {best / unit:.1e} g_N/T after {MAX_STAGES} stages; it "
        f"must be met to {ENOUGH:.0e}. Check the input for values of wildly different sizes."
    )


def _shortened(surplus: Array, longest: float) -> Array:
    """The surplus, centred, with each drop between its sorted values cut to ``longest``.

    A drop that the users cannot bridge has the same effect whatever its size, and a long one
    would round a small fleet away.
    """
    order = np.argsort(surplus)
    rises = np.minimum(np.diff(surplus[order], prepend=surplus.min()), longest)
    shortened: Array = rises.cumsum()[ranks(order)]
    return np.asarray(shortened - shortened.mean())
