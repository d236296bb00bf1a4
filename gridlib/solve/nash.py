"""The users' Nash equilibrium under any tariff."""

from functools import partial

import numpy as np

from gridlib.arrays import Array
from gridlib.game import Equilibrium, Game, Tariff
from gridlib.solve.chunked import ChunkedUsers
from gridlib.solve.intervals import IntervalUsers
from gridlib.solve.newton import Prices, crowd, mean_load, newton


def _idle_prices(offset: Array, scale: Array) -> Prices:
    """The prices offset / scale of an idle fleet, with what the division rounds away."""
    high = offset / scale
    if (scale == 1).all():
        return Prices(high, np.zeros(scale.size))
    low = map(_rounded_away, offset.tolist(), scale.tolist(), high.tolist())
    return Prices(high, np.array(list(low)))


def _rounded_away(offset: float, scale: float, quotient: float) -> float:
    """offset / scale - quotient in whole numbers: ``Fraction`` would cancel at every step."""
    (a, b), (c, d), (e, f) = map(float.as_integer_ratio, (offset, scale, quotient))
    return (a * d * f - b * c * e) / (b * c * f)


def nash_equilibrium(game: Game, tariff: Tariff) -> Equilibrium:
    """The unique Nash equilibrium of the users' game (2) under a tariff (28).

    Newton's method finds the T prices at which the users' total reproduces those prices. With
    everybody present, a step costs about O((n + T) log T) if the scale is constant, and O(nT)
    otherwise. With stays it costs in proportion to the slots of all stays added up.

    Raises
    ------
    InputError
        If the tariff and the game differ in their number of slots.
    ConvergenceError
        If the total is not found to 2e-9 g_N / T.

    Examples
    --------
    >>> game = Game(renewable=[5, 1, 0], regular=[0, 0, 0], demand=[4, 2], cap=[2, 4])
    >>> nash_equilibrium(game, Tariff(offset=[0, 3, 6], scale=[1, 1, 1])).schedule.round(2)
    array([[2.  , 1.67, 0.33],
           [1.67, 0.33, 0.  ]])
    """
    game.require_slots("tariff", tariff.scale)
    # A constant scale multiplies all bills alike, so it can be replaced by 1.
    scale = tariff.scale if np.ptp(tariff.scale) else np.ones(game.n_slots)
    users = ChunkedUsers(game, scale) if np.ptp(scale) or game.has_stays else IntervalUsers(game)
    idle = _idle_prices(tariff.offset, scale)
    level = np.full(game.n_slots, (game.total_demand + tariff.offset.sum()) / scale.sum())
    flat = Prices(level, 0 * level)
    total = np.empty(game.n_slots)

    def excess_at(pull: float, prices: Prices) -> Array:
        total[:] = users.total(prices)
        return total - scale * ((prices - idle) + pull * (prices - flat))

    def step_from(pull: float, prices: Prices, excess: Array) -> tuple[Prices, Array]:
        return prices, users.solve((1 + pull) * scale, excess)

    # A large fleet swings from one slot to another over a tiny range of prices, which Newton's
    # steps would jump across. So pull the prices towards flat, and let go in stages.
    prices, steps, pull = flat, 0, int(crowd(game).max()) / 50
    rough = 0.1 * mean_load(game) + 1e-12 * np.abs(tariff.offset).max()
    while pull > 2:
        stage = partial(excess_at, pull), partial(step_from, pull)
        prices, taken, _ = newton(game, prices, *stage, rough)
        steps, pull = steps + taken, pull / 20
    _, taken, error = newton(game, prices, partial(excess_at, 0), partial(step_from, 0))
    return Equilibrium(
        game=game,
        tariff=tariff,
        flexible=total,
        schedule_of=users.schedule_builder(),
        route="newton",
        iterations=steps + taken,
        residual=error,
    )
