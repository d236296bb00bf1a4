"""The users' Nash equilibrium under any tariff."""

from functools import partial

import numpy as np

from gridlib.arrays import Array
from gridlib.game import Equilibrium, Game, Tariff
from gridlib.solve._answers import AnsweringUsers
from gridlib.solve._stays.users import UsersWithStays
from gridlib.solve.chunked import ChunkedUsers
from gridlib.solve.intervals import IntervalUsers
from gridlib.solve.newton import Prices, crowd, mean_load, newton

# The pull towards flat prices starts at the largest crowd over CROWD_PER_PULL. Each stage divides
# it by RELEASE, and it is dropped at WEAKEST_PULL.
CROWD_PER_PULL, RELEASE, WEAKEST_PULL = 50, 20, 2
# A stage with a pull is solved to this share of the mean load, plus the rounding of the offset.
STAGE_ERROR, OFFSET_ROUNDING = 0.1, 1e-12


def _idle_prices(offset: Array, scale: Array) -> Prices:
    """The prices offset / scale of an idle fleet, with what the division rounds away."""
    high = offset / scale
    if (scale == 1).all():
        return Prices.of(high)
    low = map(_rounded_away, offset.tolist(), scale.tolist(), high.tolist())
    return Prices(high, np.array(list(low)))


def _rounded_away(offset: float, scale: float, quotient: float) -> float:
    """offset / scale - quotient in whole numbers: ``Fraction`` would cancel at every step."""
    (a, b), (c, d), (e, f) = map(float.as_integer_ratio, (offset, scale, quotient))
    return (a * d * f - b * c * e) / (b * c * f)


def nash_equilibrium(game: Game, tariff: Tariff) -> Equilibrium:
    """The unique Nash equilibrium of the users' game (2) under a tariff (28).

    At the equilibrium, no user can lower their bill by changing their own schedule alone.

    Parameters
    ----------
    game
        The users, with or without stays. The grid's supply and demand do not change their answer.
    tariff
        The price rule, with one offset and one scale for each slot.

    Returns
    -------
    Equilibrium
        The users' total, schedules and bills, the price, and the leader's cost.

    Raises
    ------
    InputError
        If the tariff and the game differ in their number of slots, or in their order.
    ConvergenceError
        If the total is not found to 2e-9 g_N / T.

    Notes
    -----
    A semismooth Newton method finds the T prices at which the users' total reproduces those
    prices. With everybody present, a step costs about O((n + T) log T) if the scale is constant,
    and O(nT) otherwise. With stays it grows with the slots of all stays added up.

    References
    ----------
    Equations (2), (3) and (28) of the paper.

    Qi and Sun (1993). A nonsmooth version of Newton's method. Mathematical Programming 58,
    353-367.

    Examples
    --------
    >>> from gridlib import Game, Tariff, nash_equilibrium
    >>> game = Game(renewable=[5, 1, 0], regular=[0, 0, 0], demand=[4, 2], cap=[2, 4])
    >>> nash_equilibrium(game, Tariff(offset=[0, 3, 6], scale=[1, 1, 1])).schedule.round(2)
    array([[2.  , 1.67, 0.33],
           [1.67, 0.33, 0.  ]])
    """
    game.require_tariff(tariff)
    # A constant scale multiplies all bills alike, so it can be replaced by 1.
    scale = tariff.scale if np.ptp(tariff.scale) else np.ones(game.n_slots)
    users: AnsweringUsers
    if game.has_stays:
        users = UsersWithStays(game, scale)
    else:
        users = ChunkedUsers(game, scale) if np.ptp(scale) else IntervalUsers(game)
    idle = _idle_prices(tariff.offset, scale)
    flat = Prices.of(np.full(scale.size, (game.total_demand + tariff.offset.sum()) / scale.sum()))

    def excess_at(pull: float, prices: Prices) -> Array:
        return users.answer(prices) - scale * ((prices - idle) + pull * (prices - flat))

    def step_from(pull: float, prices: Prices, excess: Array) -> tuple[Prices, Array]:
        return prices, users.solve((1 + pull) * scale, excess)

    # A large fleet swings from one slot to another over a tiny range of prices, which Newton's
    # steps would jump across. So pull the prices towards flat, and let go in stages: a
    # continuation method.
    prices, steps, pull = flat, 0, int(crowd(game).max()) / CROWD_PER_PULL
    rough = STAGE_ERROR * mean_load(game) + OFFSET_ROUNDING * np.abs(tariff.offset).max()
    while pull > WEAKEST_PULL:
        stage = partial(excess_at, pull), partial(step_from, pull)
        prices, taken, _ = newton(game, prices, *stage, rough)
        steps, pull = steps + taken, pull / RELEASE
    _, taken, error = newton(game, prices, partial(excess_at, 0), partial(step_from, 0))
    return Equilibrium(
        game=game,
        tariff=tariff,
        flexible=users.total,
        schedule_of=users.schedule_builder(),
        route="newton",
        iterations=steps + taken,
        residual=error,
    )
